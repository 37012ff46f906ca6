"""Splitting and joining the sheets of release 1.0.0."""

from datetime import datetime

from kocnik.braking.levers import with_levers as with_levers
from kocnik.legacy.sheet import Sheet, new_sheet, untested_events, with_reported, with_train
from kocnik.procedure.due import Happening
from kocnik.trains import scope
from kocnik.trains.consist_edits import inserted, with_vehicles
from kocnik.trains.train import Train


def _carried(sheet: Sheet) -> list[Happening]:
    return [Happening(event=happening.event) for happening in untested_events(sheet)]


def _rebased(sheet: Sheet, train: Train, happened: list[Happening], now: datetime) -> Sheet:
    """Splitting and joining have tests of their own, so they are not read as added wagons."""
    if sheet.tested is None:
        return with_train(sheet, train, now)
    return with_reported(sheet.changed(train=train, tested=train, reported=()), happened, now)


def split(sheet: Sheet, position: int, rear_id: str, now: datetime) -> tuple[Sheet, Sheet]:
    """The front part, and a new train of the vehicles from `position` on."""
    vehicles, carried = sheet.train.vehicles, _carried(sheet)
    front = with_vehicles(sheet.train, vehicles[: position - 1])
    rear = with_vehicles(sheet.train, vehicles[position - 1 :]).changed(number="")
    rear_sheet = new_sheet(rear_id, rear, sheet.station, now).changed(
        track=sheet.track,
        tested=sheet.tested,
        full_test=sheet.full_test,
        last_test=sheet.last_test,
        received=sheet.received,
    )
    return (
        _rebased(sheet, front, [*carried, Happening(event="split-same-loco")], now),
        _rebased(rear_sheet, rear, [*carried, Happening(event="split-new-loco")], now),
    )


def joined(sheet: Sheet, rear: Sheet, now: datetime) -> Sheet:
    """`rear` without its locomotives, behind the last wagon. The older test A counts (U 28.5)."""
    joint = max(scope.walked(sheet.train), default=len(sheet.train.vehicles)) + 1
    added = [rear.train.vehicles[position - 1] for position in scope.walked(rear.train)]
    train = inserted(sheet.train, joint, *added)
    if rear.tested is None or not added:
        return with_train(sheet, train, now)
    both = sheet.full_test and rear.full_test and (sheet.full_test, rear.full_test)
    sheet = sheet.changed(full_test=min(both, key=lambda test: test.at) if both else None)
    joining = Happening(event="trains-joined", vehicles=(joint,))
    return _rebased(sheet, train, [*_carried(sheet), *_carried(rear), joining], now)
