"""Passes of release 1.0.0 that only a wrong clock lets answer for something.

Such a record has no place in its log but its time, and counts as knowing of all before it. The
office has a clock of its own and the tablet's numbering of its records, and can tell otherwise.
"""

from collections.abc import Iterator

from sqlite_utils import Database

from kocnik.log import acts
from kocnik.log.entries import Author, Entry, Log
from kocnik.log.hindsight import passed_over
from kocnik.log.history import history_of
from kocnik.log.known_tests import made_for
from kocnik.log.of_tests import is_doubted
from kocnik.procedure.contradictions import CLOCK_SLACK
from kocnik_app.office import clock
from kocnik_app.office.access.tablets import CLOCK_TOLERANCE_SECONDS
from kocnik_app.office.storage import logs
from kocnik_app.office.storage.database import Row, rows, value


def _began_by(record: Row, its_entries: list[Entry]) -> float:
    """By the office's clock. A tablet that is far behind now may not have been so then."""
    ahead = record["clock_offset_s"] or 0
    began = min(entry.at for entry in its_entries).timestamp()
    return float(began - (ahead if ahead >= -CLOCK_TOLERANCE_SECONDS else 0))


def _event_of(entry: Entry) -> str | None:
    if isinstance(entry.act, acts.Tested) and entry.act.outcome == "failed":
        return "failed"
    return entry.act.event if isinstance(entry.act, acts.Reported) else None


def _misdated(db: Database, log: Log) -> Iterator[str]:
    history = history_of(log)
    skipped = passed_over(history)
    entries = [entry for entry in history.entries if entry.id not in skipped]
    query = """SELECT id, tablet_id, sequence, received_at, clock_offset_s
        FROM records JOIN ledger USING (number) WHERE sheet_id = ?"""
    records = {row["id"]: row for row in rows(db, query, log.train_id)}
    query = "SELECT id, received_at FROM log_entries WHERE train_id = ?"
    heard_at = {row["id"]: row["received_at"] for row in rows(db, query, log.train_id)}

    def came_later(entry: Entry, test: acts.Tested, record: Row, began: float) -> bool:
        other, event = records.get(entry.record), _event_of(entry)
        if not entry.by_clock:
            # A tablet of 1.0.0 learns of it only from the office.
            return bool(event and made_for(test, event) and heard_at[entry.id] > began)
        if other and other["tablet_id"] == record["tablet_id"]:
            return isinstance(entry.act, acts.Tested) and other["sequence"] > record["sequence"]
        behind = max(-(other["clock_offset_s"] or 0), 0) if other else 0
        return event == "failed" and entry.at.timestamp() + behind > began

    for place, entry in enumerate(entries):
        test, record = entry.act, records.get(entry.record)
        if record and entry.by_clock and isinstance(test, acts.Tested) and test.outcome == "passed":
            before = entries[:place]
            began = _began_by(record, [entry, *(e for e in before if e.record == entry.record)])
            is_ahead = entry.at > clock.moment(record["received_at"]) + CLOCK_SLACK
            if is_ahead or any(came_later(each, test, record, began) for each in before):
                yield record["id"]


def tell_doubts(db: Database, train_id: str) -> None:
    """Voids such passes in the train's log."""
    query = "SELECT 1 FROM log_entries WHERE train_id = ? AND instr(text, '\"by_clock\":true')"
    if value(db, query, train_id):
        log, now = logs.read(db, train_id), clock.moment(clock.now())
        for record_id in [each for each in _misdated(db, log) if not is_doubted(log, each)]:
            doubt = log.next_entries([acts.Doubted()], now, Author(device=logs.OFFICE), record_id)
            logs.store(db, doubt, logs.OFFICE)
