"""Working each record out again, and passing on to the tablets only what is confirmed.

This runs after the record is committed, so nothing that goes wrong here can lose it.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Literal

from sqlite_utils import Database

from kocnik.procedure.sealing import differences
from kocnik.record import Record
from kocnik.result import RulebookRef
from kocnik.rulebook import Rulebook
from kocnik.sheet import handover_of_record
from kocnik_app.office import audit, clock, ledger, reference, rulebooks
from kocnik_app.office.database import one, rows, value, writing
from kocnik_app.office.search import CORRECTED

State = Literal["pending", "same", "differs", "no-tables", "failed"]
RECENT_SECONDS = 2 * clock.DAY
_BATCH = 20


def _judge(
    record: Record, find_rulebook: Callable[[RulebookRef], Rulebook | None]
) -> tuple[State, list[str]]:
    try:
        rulebook = find_rulebook(record.plan.rulebook)
        if rulebook is None:
            return "no-tables", []
        fields = differences(record, rulebook)
    except Exception:
        # A record is outside input: whatever it breaks, it is flagged and the next one goes on.
        audit.log.exception("Record %s could not be recomputed", record.id)
        return "failed", []
    return ("differs" if fields else "same"), fields


def _publish_recent(db: Database, sheet_id: str) -> None:
    """Offers a train to the conductors as its latest test left it, if that one is confirmed."""
    latest = one(
        db,
        f"""SELECT number, ended_at, recomputed FROM records WHERE sheet_id = ? AND tests != ''
        AND NOT {CORRECTED} ORDER BY ended_at DESC, sequence DESC LIMIT 1""",
        sheet_id,
    )
    if latest and latest["recomputed"] == "same":
        record = ledger.record(db, latest["number"])
        expires_at = min(latest["ended_at"], clock.now()) + RECENT_SECONDS
        if record.train.vehicles and expires_at > clock.now():
            reference.put(db, "recent", sheet_id, handover_of_record(record), expires_at)
            return
    reference.delete(db, "recent", sheet_id)


def recompute(db: Database, numbers: Iterable[int]) -> None:
    """Of these ledger entries, the records that are not confirmed yet."""
    query = "SELECT 1 FROM records WHERE number = ? AND recomputed != 'same'"
    waiting = [number for number in numbers if value(db, query, number)]
    find_rulebook = cache(partial(rulebooks.rulebook, db))
    for start in range(0, len(waiting), _BATCH):
        records = {number: ledger.record(db, number) for number in waiting[start : start + _BATCH]}
        judged = {number: _judge(record, find_rulebook) for number, record in records.items()}
        with writing(db):
            for number, (state, fields) in judged.items():
                db.execute(
                    "UPDATE records SET recomputed = ?, differences = ? WHERE number = ?",
                    [state, " ".join(fields), number],
                )
            for sheet_id in {record.sheet_id for record in records.values()}:
                _publish_recent(db, sheet_id)


def recompute_unsettled(db: Database) -> None:
    """Those that a stop interrupted, and those that new tables or a new release may settle."""
    query = "SELECT number FROM records WHERE recomputed != 'same' AND recomputed != 'differs'"
    recompute(db, [number for (number,) in rows(db, query)])
