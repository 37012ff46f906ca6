"""Which of the last trains other rules would judge differently. Nothing is stored."""

from typing import NamedTuple

from sqlite_utils import Database

from kocnik.log.status import Status, status
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik_app.office import clock
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.storage import audit, logs
from kocnik_app.office.storage.database import rows

LAST_TRAINS = 100


class Difference(NamedTuple):
    before: Status
    after: Status
    active_at: int


class Trial(NamedTuple):
    tried: int
    differences: list[Difference]


def _judgement(found: Status) -> object:
    findings = found.result.findings if found.result else ()
    return found.state, {each.rule for each in findings if each.severity == "block"}


def try_rules(db: Database, rules: OperatorRules) -> Trial:
    """Against those in force. A train that is still in the yard is judged now, and any other as
    of its last entry.
    """
    query = f"""SELECT id, active_at, listed_until > ? AND stage NOT IN ('closed', 'departed')
        FROM trains ORDER BY active_at DESC LIMIT {LAST_TRAINS}"""
    today, tried, differences = rulebooks.chosen_rulebook(db), 0, []
    books = today, today.with_rules(rules)
    for train_id, active_at, in_the_yard in rows(db, query, clock.now()):
        at = clock.moment(clock.now() if in_the_yard else active_at)
        try:
            log = logs.read(db, train_id)
            before, after = (status(log, book, at) for book in books)
        except Exception:
            # Entries are outside input. Such a train is stopped under any rules.
            audit.log.exception("Train %s cannot be judged", train_id)
            continue
        tried += 1
        if _judgement(before) != _judgement(after):
            differences.append(Difference(before, after, active_at))
    return Trial(tried, differences)
