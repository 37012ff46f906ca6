"""The versions of the operator's own rules. All are kept for ever, and all go to the tablets."""

from functools import lru_cache

from sqlite_utils import Database

from kocnik.rulebooks.operator_rules.limits import LISTS
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.operator_rules.versions import RuleVersions
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage.database import value


def versions(db: Database) -> RuleVersions:
    return _read(value(db, "SELECT data FROM reference WHERE kind = 'rules' AND key = 'office'"))


@lru_cache(maxsize=4)
def _read(data: str | None) -> RuleVersions:
    return RuleVersions.model_validate_json(data or "{}")


def in_force(db: Database) -> OperatorRules | None:
    return versions(db).at(clock.moment(clock.now()))


def coming(db: Database) -> list[OperatorRules]:
    return versions(db).coming(clock.moment(clock.now()))


def append(db: Database, rules: OperatorRules) -> None:
    reference_data.put(
        db, "rules", "office", RuleVersions(versions=(*versions(db).versions, rules))
    )


def may_be_stricter(db: Database) -> bool:
    """Whether rules that hold, or will, could stop a train that the regulation lets go."""
    ahead = filter(None, [in_force(db), *coming(db)])
    return any(key not in LISTS for rules in ahead for key in rules.set)
