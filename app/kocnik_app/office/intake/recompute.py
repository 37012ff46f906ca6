"""Working each record out again under its own edition, and then telling its train's log.

This runs after the record is committed, so nothing that goes wrong here can lose it.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Literal

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.braking.result import Result
from kocnik.procedure.contradictions import contradictions
from kocnik.procedure.sealing import differences, without_wording
from kocnik.records.record import Record
from kocnik.rulebooks import editions
from kocnik.rulebooks.ref import RulebookRef
from kocnik.rulebooks.rulebook import Rulebook
from kocnik_app.office.access import standing, tablets
from kocnik_app.office.records import record_proofs, search
from kocnik_app.office.reference import register, rulebooks
from kocnik_app.office.storage import audit, ledger
from kocnik_app.office.storage.database import rows, value, writing
from kocnik_app.office.trains import statuses

State = Literal[
    "pending", "same", "differs", "no-tables", "failed", record_proofs.Doubt, standing.Barred
]
Verdict = tuple[State, list[str]]
Replayed = Mapping[int, Verdict | None]
BATCH = 20
# In these states a pass counts, or may yet.
_ELSE_SOUND = ("same", "unknown-key", "no-signature")


def judge(record: Record, find_rulebook: Callable[[RulebookRef], Rulebook | None]) -> Verdict:
    try:
        rulebook = find_rulebook(record.plan.rulebook)
        if rulebook is None:
            return "no-tables", []
        fields = [*differences(record, rulebook), *contradictions(record)]
    except Exception:
        # A record is outside input: whatever it breaks, it is flagged and the next one goes on.
        audit.log.exception("Record %s could not be recomputed", record.id)
        return "failed", []
    return ("differs" if fields else "same"), fields


def _truly_ended_at(db: Database, number: int, record: Record) -> int | None:
    entry, claimed = ledger.entry(db, number), int(record.ended_at.timestamp())
    if entry is None:
        return None
    return tablets.true_time(claimed, entry["clock_offset_s"] or 0, entry["received_at"])


def settle(db: Database, records: Mapping[int, Record], replayed: Replayed | None = None) -> None:
    """Judges these records, given by their ledger numbers, and passes on what they tell.

    `replayed` is what `judge` has already said of some of them.
    """
    if not records:
        return
    find_rulebook = cache(partial(rulebooks.rulebook, db))
    judged = {
        number: (replayed or {}).get(number) or judge(record, find_rulebook)
        for number, record in records.items()
    }
    with writing(db):
        for number, (state, fields) in judged.items():
            # Inside the transaction, as its key or its signature may arrive at any moment.
            origin = record_proofs.origin_of(db, number, records[number])
            if origin != "signed" and origin != "unsigned":
                state, fields = origin, []
            if state in _ELSE_SOUND and (entry := ledger.entry(db, number)):
                state = standing.bar_of(db, records[number], entry) or state
            db.execute(
                """UPDATE records SET told = told AND recomputed = ?1, recomputed = ?1,
                differences = ?2, origin = ?3 WHERE number = ?4""",
                [state, " ".join(fields), origin, number],
            )
            record = records[number]
            if state == "same" and not search.corrections(db, record.id):
                register.add_seen(db, record, _truly_ended_at(db, number, record))
        for sheet_id in {record.sheet_id for record in records.values()}:
            statuses.tell(db, sheet_id, records)


def recompute(db: Database, numbers: Iterable[int], replayed: Replayed | None = None) -> None:
    """Of these ledger entries, the records that are not confirmed yet."""
    query = "SELECT 1 FROM records WHERE number = ? AND recomputed != 'same'"
    waiting = [number for number in numbers if value(db, query, number)]
    for start in range(0, len(waiting), BATCH):
        batch = waiting[start : start + BATCH]
        settle(db, {each: ledger.record(db, each) for each in batch}, replayed)


def pending(db: Database, limit: int, but_for: Iterable[int] = ()) -> list[int]:
    """The newest first."""
    query = """SELECT number FROM records WHERE recomputed != 'same' AND recomputed = 'pending'
        AND number NOT IN (SELECT value FROM json_each(?)) ORDER BY ended_at DESC LIMIT ?"""
    return [number for (number,) in rows(db, query, json.dumps([*but_for]), limit)]


def settle_trains(db: Database, train_ids: Iterable[str]) -> None:
    query = "SELECT number FROM records WHERE sheet_id = ? AND recomputed = 'pending'"
    recompute(db, [number for each in train_ids for (number,) in rows(db, query, each)])


def settle_newest(db: Database) -> bool:
    """One batch of the pending records. Gives whether there were any."""
    numbers = pending(db, BATCH)
    recompute(db, numbers)
    return bool(numbers)


def todays_result(db: Database, record: Record) -> Result | None:
    """For a record of an earlier edition: what today's rules give, where that is something else."""
    if record.result and record.plan.edition < editions.current():
        with suppress(InputError):
            rulebook = rulebooks.todays(db, record.plan.rulebook)
            result = check_train(record.train, rulebook) if rulebook else record.result
            if without_wording(result) != without_wording(record.result):
                return result
    return None


def recompute_unsettled(db: Database) -> None:
    """Those that a stop interrupted, and those that new tables or a new release may settle."""
    query = "SELECT number FROM records WHERE recomputed != 'same' AND recomputed != 'differs'"
    recompute(db, [number for (number,) in rows(db, query)])
