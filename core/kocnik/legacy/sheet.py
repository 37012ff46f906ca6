"""A train as a tablet keeps it: the consist, what is known of its tests, and its one timeline."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal

from pydantic import AwareDatetime

from kocnik.base.model import Id, Model, Name
from kocnik.legacy.consist_changes import events_between
from kocnik.procedure.due import Due, Happening, events, hours_since, tests_due
from kocnik.records.record import FullTest, LastTest, Outcome, Record
from kocnik.records.run import ProcedureId, TestLetter
from kocnik.trains.identity import identity
from kocnik.trains.train import Speed, Train
from kocnik.wire.handover import Handover

EntryKind = Literal["created", "received", "changed", "tested", "corrected"]


class TimelineItem(Model):
    kind: EntryKind
    at: AwareDatetime
    events: tuple[Name, ...] = ()
    record_id: Id | None = None
    procedure: ProcedureId | None = None
    tests: tuple[TestLetter, ...] = ()
    outcome: Outcome | None = None


class Sheet(Model):
    """`tested` is the consist at its last passed test; `reported` happened since, unseen in it."""

    id: Id
    train: Train
    station: Name = ""
    track: Name = ""
    tested: Train | None = None
    reported: tuple[Happening, ...] = ()
    full_test: FullTest | None = None
    last_test: LastTest | None = None
    received: bool = False
    slowed_from_kmh: Speed | None = None
    timeline: tuple[TimelineItem, ...] = ()


def new_sheet(sheet_id: str, train: Train, station: str, now: datetime) -> Sheet:
    return Sheet(
        id=sheet_id, train=train, station=station, timeline=[TimelineItem(kind="created", at=now)]
    )


def merged(happenings: Iterable[Happening]) -> tuple[Happening, ...]:
    """One for each event. An unknown place stays unknown, whatever else names one."""
    places: dict[str, set[int] | None] = {}
    for happening in happenings:
        known = places.get(happening.event, set())
        both_known = known is not None and happening.vehicles
        places[happening.event] = {*(known or ()), *happening.vehicles} if both_known else None
    return tuple(Happening(event=e, vehicles=sorted(where or ())) for e, where in places.items())


def untested_events(sheet: Sheet) -> tuple[Happening, ...]:
    if sheet.tested is None:
        return sheet.reported or (Happening(event="formed"),)
    return merged([*sheet.reported, *events_between(sheet.tested, sheet.train)])


def due_for(sheet: Sheet, happened: Iterable[Happening], now: datetime) -> Due:
    hours = hours_since(sheet.full_test.at if sheet.full_test else None, now)
    return tests_due([each.event for each in happened], hours, sheet.train.kind == "multiple-unit")


def _event_names(sheet: Sheet) -> tuple[str, ...]:
    return tuple(happening.event for happening in untested_events(sheet))


def with_train(sheet: Sheet, train: Train, now: datetime) -> Sheet:
    """The sheet after an edit. Changes since the last test share one entry of the timeline."""
    reported = sheet.reported
    if list(map(identity, train.vehicles)) != list(map(identity, sheet.train.vehicles)):
        reported = tuple(Happening(event=happening.event) for happening in reported)
    slowed_from = sheet.slowed_from_kmh if train.speed_kmh == sheet.train.speed_kmh else None
    sheet = sheet.changed(train=train, reported=reported, slowed_from_kmh=slowed_from)
    return _with_change_noted(sheet, now)


def with_reported(sheet: Sheet, happened: Iterable[Happening], now: datetime) -> Sheet:
    return _with_change_noted(sheet.changed(reported=merged([*sheet.reported, *happened])), now)


def _with_change_noted(sheet: Sheet, now: datetime) -> Sheet:
    if sheet.tested is None:
        return sheet
    timeline = list(sheet.timeline)
    if timeline and timeline[-1].kind == "changed":
        timeline.pop()
    if sheet.train != sheet.tested or sheet.reported:
        timeline.append(TimelineItem(kind="changed", at=now, events=_event_names(sheet)))
    return sheet.changed(timeline=timeline)


def _last_test(record: Record) -> LastTest:
    return LastTest(
        tests=record.plan.tests,
        at=record.ended_at,
        outcome=record.outcome,
        station=record.plan.station,
        tester=record.signer.name,
    )


def _events_left_by(record: Record) -> tuple[str, ...]:
    """A test that did not pass settles nothing, and may itself call for test A."""
    if record.outcome == "passed":
        return ()
    in_doubt = record.outcome == "failed" or not record.plan.events
    return (*record.plan.events, *(["doubt"] if in_doubt else []))


def with_record(sheet: Sheet, record: Record) -> Sheet:
    plan = record.plan
    entry = TimelineItem(
        kind="corrected" if record.corrects else "tested",
        at=record.signer.at,
        record_id=record.id,
        procedure=plan.procedure,
        tests=plan.tests,
        outcome=record.outcome,
    )
    sheet = sheet.changed(timeline=(*sheet.timeline, entry))
    if record.corrects:
        return sheet
    sheet = sheet.changed(train=record.train, station=plan.station, track=plan.track)
    if not plan.tests:
        return sheet
    return sheet.changed(
        tested=record.train,
        reported=merged(Happening(event=name) for name in _events_left_by(record)),
        full_test=record.full_test,
        last_test=_last_test(record),
        received=False,
    )


def handover_of(sheet: Sheet, now: datetime) -> Handover:
    return Handover(
        sheet_id=sheet.id,
        train=sheet.train,
        station=sheet.station,
        made_at=now,
        full_test=sheet.full_test,
        last_test=sheet.last_test,
        events=_event_names(sheet),
    )


def handover_of_record(record: Record) -> Handover:
    tested = bool(record.plan.tests)
    return Handover(
        sheet_id=record.sheet_id,
        train=record.train,
        station=record.plan.station,
        made_at=record.ended_at,
        full_test=record.full_test if tested else None,
        last_test=_last_test(record) if tested else None,
        events=_events_left_by(record),
    )


def received_sheet(handover: Handover, known: Sheet | None, now: datetime) -> Sheet:
    """`known` is this tablet's own sheet of the same train, whose timeline goes on."""
    last = handover.last_test
    # An event from a later release that this one cannot weigh is treated as the gravest.
    names = [name if name in events() else "doubt" for name in handover.events]
    if last and last.outcome != "passed" and not names:
        names = ["doubt"]
    return Sheet(
        id=handover.sheet_id,
        train=handover.train,
        station=handover.station,
        tested=handover.train if last or handover.full_test else None,
        reported=merged(Happening(event=name) for name in names),
        full_test=handover.full_test,
        last_test=last,
        received=True,
        timeline=(*(known.timeline if known else ()), TimelineItem(kind="received", at=now)),
    )
