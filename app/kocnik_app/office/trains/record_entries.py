"""What a train's log must be told of its records, and of a consist prepared under 1.0.0.

A train is told when it is next looked at, so a large archive does not hold up an update.
"""

from collections.abc import Mapping

from sqlite_utils import Database

from kocnik.legacy.first_release import entries_of_record
from kocnik.log import acts
from kocnik.log.entries import Author, Entry, Log, make_entry
from kocnik.log.of_tests import is_doubted, is_logged, tested
from kocnik.procedure.contradictions import contradictions
from kocnik.records.record import Record
from kocnik_app.office import clock
from kocnik_app.office.records import record_proofs
from kocnik_app.office.storage import audit, ledger, logs
from kocnik_app.office.storage.database import Row, rows, value

_THE_OFFICE = Author(device=logs.OFFICE)
_DOUBTS = {
    "barred-worker": acts.Doubted(why="worker"),
    "revoked-tablet": acts.Doubted(why="tablet"),
}


def is_in(log: Log, record_id: str) -> bool:
    """Whether the log holds this record's outcome."""
    return any(
        entry.record == record_id and isinstance(entry.act, acts.Tested | acts.Corrected)
        for entry in log
    )


def _entries(record: Record, original: Record | None, received_at: int) -> list[Entry]:
    try:
        return entries_of_record(record, original)
    except Exception:
        # A record is outside input. Whatever else in it is broken, a failure stops its train.
        audit.log.exception("Record %s gives no entries", record.id)
        if record.outcome != "failed":
            return []
        failure, at = tested(record.plan, "failed", ()), clock.moment(received_at)
        return [make_entry(record.sheet_id, failure, at, _THE_OFFICE, (), record.id, True)]


def failure_in(record: Record, received_at: int) -> list[Entry]:
    """For a failed test that nothing else tells of. It brings no earlier test A along."""
    alone = {"id": record.corrects or record.id, "corrects": None, "full_test": None}
    return _entries(record.model_copy(update=alone), None, received_at)


def _is_confirmed(db: Database, record: Record, row: Row) -> bool:
    """1.0.0 confirmed its records without looking for contradictions."""
    if row["recomputed"] == "same" and (parts := contradictions(record)):
        update = "UPDATE records SET recomputed = 'differs', differences = ? WHERE number = ?"
        db.execute(update, [" ".join(parts), row["number"]])
        return False
    return bool(row["recomputed"] == "same")


def _news_in(db: Database, record: Record, row: Row) -> list[Entry]:
    is_failure, confirmed = record.outcome == "failed", _is_confirmed(db, record, row)
    may_be_news = is_failure or record.corrects or not is_logged(record)
    if confirmed and not may_be_news:
        return []
    log, found = logs.read(db, record.sheet_id), list[Entry]()
    if may_be_news and not is_in(log, record.id):
        number = value(db, "SELECT number FROM records WHERE id = ?", record.corrects)
        # A test A that only a doubted record tells of must not settle anything.
        told = record if confirmed else record.model_copy(update={"full_test": None})
        found += _entries(told, ledger.record(db, number) if number else None, row["received_at"])
    if is_failure and record.corrects and not is_in(log, record.corrects):
        found += failure_in(record, row["received_at"])
    found = [entry.marked(not record_proofs.is_vouched_for(row, record)) for entry in found]
    if not confirmed and _is_newly_doubted(log, record, row):
        at, doubt = clock.moment(row["received_at"]), _DOUBTS.get(row["recomputed"], acts.Doubted())
        found += log.merged(found).next_entries([doubt], at, _THE_OFFICE, record.id)
    return found


def _is_newly_doubted(log: Log, record: Record, row: Row) -> bool:
    """Of a record that is not confirmed: a pass that can no longer be proved."""
    may_be_proved = record_proofs.may_yet_be_proved(row, record)
    return record.outcome == "passed" and not may_be_proved and not is_doubted(log, record.id)


def untold(db: Database, train_id: str) -> list[Row]:
    return rows(
        db,
        """SELECT number, recomputed, origin, received_at, sender, imported_by
        FROM records JOIN ledger USING (number)
        WHERE sheet_id = ? AND NOT told AND recomputed != 'pending' ORDER BY number""",
        train_id,
    )


def tell_records(db: Database, train_id: str, at_hand: Mapping[int, Record]) -> int:
    """Gives how many entries that made. `at_hand` are records already parsed, by number."""
    count = 0
    for row in untold(db, train_id):
        record = at_hand.get(row["number"]) or ledger.record(db, row["number"])
        if news := _news_in(db, record, row):
            count += logs.store(db, news, row["sender"], row["received_at"])
        db.execute("UPDATE records SET told = 1 WHERE number = ?", [row["number"]])
    return count
