"""The rulebook that the office judged by at a past moment."""

from datetime import datetime

from sqlite_utils import Database

from kocnik.catalogues.reference import POLICY_WITH_RULES, Policy
from kocnik.rulebooks import editions
from kocnik.rulebooks.operator_rules.versions import RuleVersions
from kocnik.rulebooks.rulebook import Rulebook
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.storage.database import value

_HISTORY = "SELECT data FROM reference_history WHERE kind = ? AND key = ?"


def _held(db: Database, kind: str, key: str, at: datetime) -> str | None:
    query = f"{_HISTORY} AND since <= ? ORDER BY since DESC, number DESC"
    data: str | None = value(db, query, kind, key, int(at.timestamp()))
    return data


def rulebook_at(db: Database, at: datetime) -> Rulebook:
    """Before the office's first choice, that choice."""
    policy = (
        _held(db, "policy", POLICY_WITH_RULES, at)
        or _held(db, "policy", "office", at)
        or value(db, f"{_HISTORY} ORDER BY since, number", "policy", "office")
    )
    ref = Policy.model_validate_json(policy).rulebook if policy else rulebooks.chosen(db)
    book = rulebooks.rulebook(db, ref.changed(edition=editions.of_tables(ref.tables_sha256)))
    rules = RuleVersions.model_validate_json(_held(db, "rules", "office", at) or "{}").at(at)
    book = book or rulebooks.chosen_rulebook(db).regulation
    return book.with_rules(rules) if rules else book
