"""Release 1.0.0 kept no log. Its records, sheets and codes become entries, and it is sent copies.

The same record gives the same entries on every device, so they merge into one.
"""

from datetime import datetime

from kocnik.legacy.sheet import Sheet
from kocnik.log import acts
from kocnik.log.entries import Author, Entry, Log, make_entry
from kocnik.log.obligations import cause_named
from kocnik.log.of_tests import corrected, tested
from kocnik.log.status import Status
from kocnik.procedure.due import events
from kocnik.procedure.planning import inspected
from kocnik.records.record import Record
from kocnik.records.run import standing
from kocnik.trains.open_defects import for_outsiders
from kocnik.trains.train import Train
from kocnik.wire.handover import Handover

# For what only the log finds, the event of 1.0.0 that asks for the same tests.
_STAND_INS = {
    "A": "doubt",
    "B": "lever-changed",
    "C": "driver-changed",
    "D": "vehicles-removed",
    "CD": "loco-coupled",
}


class _Chain:
    def __init__(self, train_id: str, author: Author, record: str | None = None) -> None:
        self._train_id, self._author, self._record = train_id, author, record
        self.entries: list[Entry] = []

    def add(self, act: acts.Act, at: datetime) -> Entry:
        parents = [entry.id for entry in self.entries[-1:]]
        entry = make_entry(self._train_id, act, at, self._author, parents, self._record, True)
        self.entries.append(entry)
        return entry


def _checked(record: Record) -> list[int]:
    """Positions in the train as the test left it."""
    plan = record.plan
    if plan.procedure != "shortened":
        return inspected(record.train, plan.procedure)
    seen = {each.vehicle for each in standing(record.observations) if each.step == "applied"}
    gone = {d.vehicle.position for d in record.defects if d.vehicle and d.outcome == "set-out"}
    stayed = [at for at in range(1, len(plan.train.vehicles) + 1) if at not in gone]
    return [
        position
        for position, planned in enumerate(stayed[: len(record.train.vehicles)], 1)
        if planned in plan.checked or planned in seen or not plan.checked
    ]


def entries_of_record(record: Record, original: Record | None = None) -> list[Entry]:
    """All that a record tells by itself. `original` is the record that it corrects."""
    plan = record.plan
    chain = _Chain(record.sheet_id, Author(record.signer.name, record.tablet_id), record.id)
    if record.corrects:
        chain.add(corrected(record, original), record.signer.at)
        return chain.entries
    # The events of a passed test are settled, at places that the record does not tell.
    happened = [
        name for name in plan.events if record.outcome != "passed" or cause_named(name).tests == "A"
    ]
    found = acts.Copied(
        train=plan.train,
        station=plan.station,
        track=plan.track,
        full_test=None if "A" in plan.tests else record.full_test,
        events=tuple(happened),
    )
    left = chain.add(found, record.started_at)
    if record.train != plan.train:
        left = chain.add(acts.Copied(train=record.train), record.ended_at)
    checked = tuple(left.vehicle_id(position - 1) for position in _checked(record))
    chain.add(tested(plan, record.outcome, checked).changed(events=plan.events), record.ended_at)
    return chain.entries


def entries_of_handover(handover: Handover) -> list[Entry]:
    chain, last = _Chain(handover.sheet_id, Author()), handover.last_test
    # A code of 1.0.0 names no events after a test that did not pass, if it knew of none before.
    unsettled = ("doubt",) if last and last.outcome != "passed" and not handover.events else ()
    copy = acts.Copied(
        train=handover.train,
        station=handover.station,
        full_test=handover.full_test,
        last_test=last,
        events=handover.events or unsettled,
    )
    chain.add(copy, handover.made_at)
    return chain.entries


def news_in(handover: Handover, known: Log) -> list[Entry]:
    """A copy that is older than the log brings nothing, unless it tells of a failed test."""
    if all(entry.at <= handover.made_at for entry in known):
        return entries_of_handover(handover)
    last = handover.last_test
    tests = [entry.at for entry in known if isinstance(entry.act, acts.Tested)]
    if last is None or last.outcome != "failed" or last.at.replace(microsecond=0) in tests:
        return []
    chain = _Chain(handover.sheet_id, Author(last.tester))
    procedure = "full" if "A" in last.tests else "shortened"
    chain.add(acts.Tested(procedure=procedure, tests=last.tests, outcome="failed"), last.at)
    return chain.entries


def entries_of_sheet(sheet: Sheet, records: list[Record], device: str) -> list[Entry]:
    """A tablet's own train: its records there, and then the train as it was left."""
    by_id = {record.id: record for record in records}
    entries = [
        entry
        for record in records
        for entry in entries_of_record(record, by_id.get(record.corrects or ""))
    ]
    times = [*(each.at for each in sheet.timeline), *(entry.at for entry in entries)]
    chain = _Chain(sheet.id, Author(device=device))
    chain.entries = entries[-1:]
    # 1.0.0 did not pass a correction on to the train, which must not now undo it.
    tests = [record for record in records if not record.corrects]
    unchanged = bool(tests) and sheet.train == tests[-1].train
    told = acts.Copied(
        train=Train(kind=sheet.train.kind) if unchanged else sheet.tested or sheet.train,
        station="" if unchanged else sheet.station,
        track="" if unchanged else sheet.track,
        full_test=sheet.full_test,
        last_test=sheet.last_test,
    )
    at = max(times, default=datetime.fromisoformat("2000-01-01T00:00Z"))
    last = chain.add(told, at)
    if not unchanged and sheet.train != told.train:
        last = chain.add(acts.Copied(train=sheet.train), at)
    for each in sheet.reported:
        names = () if unchanged else tuple(last.vehicle_id(at - 1) for at in each.vehicles)
        chain.add(acts.Reported(event=each.event, vehicles=names), at)
    return [*entries[:-1], *chain.entries]


def handover_of_status(status: Status, at: datetime) -> Handover:
    """The train for a tablet that has not updated. It asks there for no less than it owes here."""
    names = [
        name if name in events() else _STAND_INS[cause_named(name).tests] for name in status.events
    ]
    # That tablet calculates for itself, but knows no other reason to stop a train.
    unknown_there = status.next_step not in (None, "test", "finish-test", "remedy", "complete")
    asks_a = any(cause_named(name).tests == "A" for name in names)
    is_tested = bool(status.full_test or status.last_test)
    # Nor could it mark a pass as unverified, so it is told of none.
    last_test = status.last_test
    if status.unverified and last_test and last_test.outcome == "passed":
        last_test = None
    if is_tested and not asks_a and ("A" in status.tests or unknown_there or status.deferred):
        names.append("doubt")
    elif not names and status.state == "test-owed":
        names.append("doubt")  # A test under way, or that of a towed unit.
    vehicles = map(for_outsiders, status.train.vehicles)
    readable = [each.changed(remark=None, guessed=False) for each in vehicles]
    sections = [each.changed(to="") for each in status.train.sections]
    return Handover(
        sheet_id=status.train_id,
        train=status.train.changed(vehicles=readable, sections=sections, route="", timetable=""),
        station=status.place.station,
        made_at=at,
        full_test=None if status.unverified else status.full_test,
        last_test=last_test,
        events=tuple(dict.fromkeys(names)) if is_tested else (),
    )
