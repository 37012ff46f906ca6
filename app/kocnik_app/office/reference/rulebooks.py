"""The sets of tables, all kept for ever, and the rulebook that new tests use."""

from importlib.metadata import version

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import POLICY_WITH_RULES, Policy, TableFiles
from kocnik.rulebooks import editions
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.ref import RulebookName, RulebookRef
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.rulebooks.tables import builtin_tables, read_table_set, tables_hash, validate_tables
from kocnik_app.office import clock
from kocnik_app.office.reference import operator_rules, reference_data
from kocnik_app.office.reference.earlier_tablets import stopping_tables
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import Row, rows, value, writing

_POLICY = "office"


def table_sets(db: Database) -> list[Row]:
    return rows(db, "SELECT * FROM table_sets ORDER BY rowid DESC")


def table_files(db: Database, sha256: str) -> dict[str, str] | None:
    tables = reference_data.get(db, "tables", sha256, TableFiles)
    return tables.files if tables else None


# Sets are named by their hash, so a rulebook once read holds for every database that has its set.
_read: dict[RulebookRef, Rulebook] = {}


def rulebook(db: Database, ref: RulebookRef) -> Rulebook | None:
    """Of the edition that `ref` names. None if the office lacks that, the tables or the rules."""
    if ref.rules:
        rules = operator_rules.versions(db).named(ref.rules.sha256)
        book = rulebook(db, ref.changed(rules=None))
        # The hash does not vouch for the words beside it, which papers print.
        return book.with_rules(rules) if book and rules and rules.ref == ref.rules else None
    sha256 = ref.tables_sha256
    if ref in _read and value(db, "SELECT 1 FROM table_sets WHERE sha256 = ?", sha256):
        return _read[ref]
    files = table_files(db, sha256) or editions.earlier_tables(sha256)
    if not files or not editions.is_known(ref.edition):
        return None
    _read[ref] = load_rulebook(ref.name, files, ref.edition)
    return _read[ref]


def todays(db: Database, ref: RulebookRef) -> Rulebook | None:
    """The same text under today's edition. A release's own tables give way to this release's."""
    if editions.earlier_tables(ref.tables_sha256):
        return load_rulebook(ref.name)
    return rulebook(db, ref.changed(edition=editions.current()))


def chosen(db: Database) -> RulebookRef:
    policy = reference_data.get(db, "policy", POLICY_WITH_RULES, Policy)
    policy = policy or reference_data.get(db, "policy", _POLICY, Policy)
    return policy.rulebook if policy else load_rulebook().ref


def chosen_rulebook(db: Database) -> Rulebook:
    """Under today's edition and the operator's rules in force. The policy names neither, so that
    a tablet of 1.0.0 can read it.
    """
    ref = chosen(db).changed(edition=editions.current())
    book, rules = rulebook(db, ref) or load_rulebook(ref.name), operator_rules.in_force(db)
    return book.with_rules(rules) if rules else book


def _keep(db: Database, files: dict[str, str], label: str, *, built_in: bool) -> str:
    sha256 = tables_hash(files)
    db.execute(
        "INSERT OR IGNORE INTO table_sets VALUES (?, ?, ?, ?)",
        [sha256, label, built_in, clock.now()],
    )
    reference_data.put(db, "tables", sha256, TableFiles(files=files))
    return sha256


def _send_down(db: Database, name: RulebookName, sha256: str) -> None:
    policy = Policy(rulebook=RulebookRef(name=name, tables_sha256=sha256))
    if not operator_rules.may_be_stricter(db):
        reference_data.put(db, "policy", _POLICY, policy)
        reference_data.delete(db, "policy", POLICY_WITH_RULES)
        return
    files = stopping_tables()
    stop = Policy(rulebook=RulebookRef(name=name, tables_sha256=tables_hash(files)))
    reference_data.put(db, "policy", POLICY_WITH_RULES, policy)
    reference_data.put(db, "tables", stop.rulebook.tables_sha256, TableFiles(files=files))
    reference_data.put(db, "policy", _POLICY, stop)


def save_rules(db: Database, actor: str, rules: OperatorRules, seen: str | None = None) -> None:
    """`seen` is how many versions he knew of. Saving the newest again changes nothing."""
    with writing(db):
        versions, ref = operator_rules.versions(db).versions, chosen(db)
        if versions[-1:] == (rules,):
            return
        if seen not in (None, str(len(versions))):
            raise InputError.of("office-rules.changed-meanwhile")
        operator_rules.append(db, rules)
        _send_down(db, ref.name, ref.tables_sha256)
        audit.note(db, actor, "rules-saved", f"{rules.document} {rules.ref.sha256}")


def keep_built_in(db: Database) -> None:
    """An office that uses a release's own tables moves on to those of each new release."""
    with writing(db):
        sha256 = _keep(db, builtin_tables(), f"Kočnik {version('kocnik')}", built_in=True)
        ref = chosen(db)
        if value(db, "SELECT built_in FROM table_sets WHERE sha256 = ?", ref.tables_sha256):
            _send_down(db, ref.name, sha256)
            if ref.tables_sha256 != sha256:
                audit.note(db, audit.SYSTEM, "rulebook-chosen", f"{ref.name} {sha256}")


def upload(db: Database, actor: str, data: bytes, label: str) -> str:
    """Validates and keeps a set. It is not used until it is chosen."""
    files = read_table_set(data)
    with writing(db):
        sha256 = _keep(db, files, label, built_in=False)
        audit.note(db, actor, "tables-added", f"{label} {sha256}")
    return sha256


def can_be_chosen(table_set: Row) -> bool:
    """An earlier release's own tables are kept only for the records that name them."""
    return not table_set["built_in"] or table_set["sha256"] == tables_hash(builtin_tables())


def choose(db: Database, actor: str, name: RulebookName, sha256: str) -> None:
    offered = {table_set["sha256"] for table_set in table_sets(db) if can_be_chosen(table_set)}
    files = table_files(db, sha256) if sha256 in offered else None
    if files is None:
        raise InputError.of("office.rulebook.unknown-set")
    validate_tables(files)
    with writing(db):
        _send_down(db, name, sha256)
        audit.note(db, actor, "rulebook-chosen", f"{name} {sha256}")
