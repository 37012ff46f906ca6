"""Changing a train. Where it matters, the worker says whether it changed or was entered wrong."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from kocnik.base.errors import InputError
from kocnik.base.texts import local, moments_at, zone_mark
from kocnik.braking.remedies import Remedy
from kocnik.catalogues.routes import laid_over
from kocnik.log import acts
from kocnik.log.edits import added_at, as_mistakes, changed_values, edits_between, moved_to
from kocnik.log.edits import exchanging as exchanging
from kocnik.log.entries import Entry
from kocnik.log.status import Status
from kocnik.trains import consist_edits, scope
from kocnik.trains.identity import is_another
from kocnik.trains.journeys import for_next_journey
from kocnik.trains.route import without_journey
from kocnik.trains.train import Train, Vehicle
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.drafts import VehicleDraft
from kocnik_app.tablet.services.workspace import Workspace, new_id

LATEST_DELAY = timedelta(hours=6)


@dataclass(frozen=True)
class Change:
    """`entered` is a vehicle that he has just read off its markings.

    `looked` names the one whose figures he compared with them.
    """

    train_id: str
    edits: Sequence[acts.AnyEdit]
    correction: Sequence[acts.AnyEdit] | None = None
    entered: Vehicle | None = None
    ends_draft: bool = False
    looked: str | None = None
    # It is the whole of a change that was reported.
    ends_report: bool = False

    def as_acts(self, mistake: bool) -> Sequence[acts.AnyEdit]:
        return as_mistakes(self.correction or self.edits) if mistake else self.edits


def may_edit(workspace: Workspace, train_id: str) -> bool:
    """Not under test, and not past an unfinished vehicle."""
    return train_id not in workspace.runs and not workspace.drafts.vehicle(train_id)


def check_free(workspace: Workspace, train_id: str) -> None:
    if not may_edit(workspace, train_id):
        raise InputError.of("consist.under-test" if train_id in workspace.runs else "consist.draft")


def _forming(workspace: Workspace, act: acts.Formed) -> list[Entry]:
    return workspace.trains.entries_for(new_id(), [act])


async def form(workspace: Workspace, train: Train, under_way: bool = False) -> str:
    """A train met on its way is not at the tablet's own station."""
    station = "" if under_way else workspace.settings.station
    entries = _forming(workspace, acts.Formed(train=train, station=station, under_way=under_way))
    train_id = entries[0].train_id

    def hold_back() -> None:
        if under_way and not (train.number or train.vehicles):
            workspace.store.logs.hold_back(train_id)

    await workspace.trains.keep(train_id, entries, hold_back)
    return train_id


async def form_like(workspace: Workspace, earlier_id: str) -> str:
    """Of a train that has left, the route is that of another run, or only what was left of it."""
    earlier = workspace.trains.status(earlier_id)
    train = for_next_journey(earlier.train)
    return await form(workspace, without_journey(train) if earlier.has_left else train)


def adding(now: Status, position: int, *vehicles: Vehicle) -> Change:
    consist_edits.inserted(now.train, position, *vehicles)  # Refuses too long a train.
    return Change(now.train_id, [added_at(now.ids, position, vehicles)])


def removing(now: Status, names: Sequence[str]) -> Change:
    return Change(now.train_id, [acts.Removed(vehicles=tuple(names))])


def moving(now: Status, name: str, to: int) -> Change:
    return Change(now.train_id, [moved_to(now.ids, name, to)])


def turning(now: Status) -> Change:
    return Change(now.train_id, [acts.Reversed()])


def vehicle_named(now: Status, name: str) -> Vehicle:
    if name not in now.ids:
        raise InputError.of("consist.vehicle-gone")
    return now.train.vehicles[now.ids.index(name)]


def changing(now: Status, name: str, vehicle: Vehicle) -> Change:
    """Another number or series is another vehicle, unless it had been entered wrong."""
    before = vehicle_named(now, name)
    values = changed_values(before, vehicle)
    edits: list[acts.AnyEdit] = [acts.Changed(vehicle=name, values=values)] if values else []
    real = exchanging(name, vehicle) if is_another(before, vehicle) and not now.untested else edits
    return Change(now.train_id, real, edits)


def entering(now: Status, draft: VehicleDraft, vehicle: Vehicle) -> Change:
    """A finished draft. Only what he changed in it is changed, whatever else has been since."""
    if not draft.replaces:
        change = adding(now, draft.position, vehicle)
    else:
        name = draft.vehicle_id or now.ids[min(draft.position, len(now.ids)) - 1]
        standing = vehicle_named(now, name)
        keys = changed_values(draft.before or standing, vehicle)
        change = changing(
            now, name, standing.changed(**{key: getattr(vehicle, key) for key in keys})
        )
    return replace(change, entered=vehicle, ends_draft=True)


def becoming(now: Status, train: Train, same_vehicles: bool = False) -> Change:
    ids = now.ids if same_vehicles else None
    return Change(now.train_id, edits_between(now.train, now.ids, train, ids))


def taking_list(now: Status, listed: Sequence[Vehicle], instead: bool) -> Change:
    """A list without locomotives replaces only what they haul."""
    train = now.train
    if instead:
        brings_own = any(not vehicle.hauled for vehicle in listed)
        kept = [] if brings_own else [each for each in train.vehicles if not each.hauled]
        train = consist_edits.with_vehicles(train, kept)
    position = len(train.vehicles) - sum(each.role == "banker" for each in train.vehicles) + 1
    if not instead:
        return adding(now, position, *listed)
    return becoming(now, consist_edits.inserted(train, position, *listed))


def why_matters(workspace: Workspace, change: Change) -> bool:
    """Whether the train would owe other tests if this were only a correction."""
    trains = workspace.trains
    if not change.edits or trains.status(change.train_id).untested:
        return False
    real, corrected = (
        trains.status_with(change.train_id, trains.entries_for(change.train_id, done))
        for done in (change.as_acts(False), change.as_acts(True))
    )
    return (real.tests, real.check) != (corrected.tests, corrected.check)


def end_of_report(workspace: Workspace, train_id: str) -> list[acts.Act]:
    """His own. Only with none does he finish another's report, and never another's open form."""
    trains = workspace.trains
    log, device = trains.log(train_id), trains.author().device
    waiting = (e.entry for e in trains.status(train_id).reasons if e.rule == "unentered")
    standing = [log[name] for name in waiting if name]
    own = [entry for entry in standing if entry.device == device]
    open_form = acts.Reported(event="being-edited", entering=True)
    if not any(entry.act != open_form for entry in own):
        own += [entry for entry in standing if entry.act != open_form]
    reports = tuple(entry.id for entry in own)
    return [acts.Entered(reports=reports)] if reports else []


async def apply(workspace: Workspace, change: Change, mistake: bool = False) -> None:
    if change.train_id in workspace.runs:
        raise InputError.of("consist.under-test")

    def note_entered() -> None:
        if change.entered:
            workspace.register.remember([change.entered], read=True)
        if change.ends_draft:
            workspace.drafts.vehicles.delete(change.train_id)

    done: list[acts.Act] = [*change.as_acts(mistake)]
    done += [acts.Looked(vehicles=(change.looked,))] if change.looked else []
    if change.ends_report:
        done += end_of_report(workspace, change.train_id)
    draft = workspace.drafts.vehicle(change.train_id) if change.ends_draft else None
    ending = [acts.Entered(reports=(draft.report,))] if draft and draft.report else []
    entries = workspace.trains.entries_for(change.train_id, [*done, *ending])
    own, lasting = entries[: len(done)], entries[len(done) :]
    await workspace.trains.keep(change.train_id, own, note_entered, lasting)


async def type_into_train(
    workspace: Workspace, train_id: str, field: str, **values: object
) -> None:
    def edits(before: Status) -> Sequence[acts.Act]:
        return becoming(before, before.train.changed(**values), same_vehicles=True).edits

    await workspace.trains.type(train_id, field, edits)


def renumbered(now: Status, number: str) -> Train:
    """Before its departure. Figures that were typed for a tested train are still its own."""
    if now.untested or now.train.timetable:
        return laid_over(now.train, number=number)
    return now.train.changed(number=number)


async def type_number(workspace: Workspace, train_id: str, number: str) -> None:
    def edits(before: Status) -> Sequence[acts.Act]:
        return becoming(before, renumbered(before, number), same_vehicles=True).edits

    await workspace.trains.type(train_id, "number", edits)


async def type_place(workspace: Workspace, train_id: str, key: str, value: object) -> None:
    def placing(before: Status) -> Sequence[acts.Act]:
        place = before.place.changed(**{key: value})
        return [] if place == before.place else [place]

    await workspace.trains.type(train_id, key, placing)


def departure_at(typed: str) -> datetime | None:
    """The next time that the clock shows this, unless it did a short while ago.

    "02:30 CET" is the second of a repeated time. None also for one that the clocks skip.
    """
    pattern = r"([01]?[0-9]|2[0-3])[:., ]?([0-5][0-9])( CES?T)?"
    if (time := re.fullmatch(pattern, typed.strip().upper())) is None:
        return None
    earliest = local(clock.now() - LATEST_DELAY)
    today = earliest.replace(hour=int(time[1]), minute=int(time[2]), second=0, microsecond=0)
    for day in (today, today + timedelta(days=1)):
        found = moments_at(day)
        if not found and day >= earliest:
            return None
        for each in found:
            is_meant = not time[3] or zone_mark(each) in ("", time[3])
            if is_meant and each.timestamp() >= earliest.timestamp():
                return each
    return None


async def apply_remedy(workspace: Workspace, train_id: str, remedy: Remedy) -> None:
    now = workspace.trains.status(train_id)
    ids = [now.ids[position - 1] for position in remedy.order]
    check_free(workspace, train_id)
    edits = edits_between(now.train, now.ids, remedy.train, ids)
    await workspace.trains.do(train_id, *map(_marked_if_slowing, edits))


def _marked_if_slowing(edit: acts.AnyEdit) -> acts.AnyEdit:
    slows = isinstance(edit, acts.Changed) and edit.values.keys() & {"speed_kmh", "sections"}
    return edit.model_copy(update={"slowed": True}) if slows else edit


def _check_known(now: Status) -> None:
    """What only the whole train's log can settle must not be lost between two trains."""
    if now.clashing or now.under_test or now.closed or now.next_step == "update":
        raise InputError.of("consist.not-settled", number=now.train.number)


async def split(workspace: Workspace, train_id: str, name: str) -> str:
    """The vehicles from that one on become a new train, whose id is given."""
    check_free(workspace, train_id)
    now = workspace.trains.status(train_id)
    _check_known(now)
    vehicle_named(now, name)
    first = now.ids.index(name)
    rear = acts.Formed(
        train=now.train.changed(number="", vehicles=now.train.vehicles[first:]),
        station=now.place.station,
        track=now.place.track,
        split_off=now.carried(list(range(first + 1, len(now.ids) + 1))),
    )
    entries = workspace.trains.entries_for(
        train_id,
        [acts.Removed(vehicles=now.ids[first:], split=True), *end_of_report(workspace, train_id)],
    )
    entries += _forming(workspace, rear)
    await workspace.trains.keep(train_id, entries)
    return entries[-1].train_id


async def join(workspace: Workspace, train_id: str, rear_id: str) -> None:
    """The other train, without its locomotives, goes behind the last wagon."""
    check_free(workspace, rear_id)
    rear, now = workspace.trains.status(rear_id), workspace.trains.status(train_id)
    _check_known(rear)
    walked = scope.walked(rear.train)
    if not walked:
        raise InputError.of("consist.nothing-to-join")
    joint = max(scope.walked(now.train), default=len(now.ids)) + 1
    [added] = adding(now, joint, *(rear.train.vehicles[position - 1] for position in walked)).edits
    entries = workspace.trains.entries_for(
        train_id, [added.changed(joined=rear.carried(walked)), *end_of_report(workspace, train_id)]
    )
    entries += workspace.trains.entries_for(rear_id, [acts.Closed(why="joined")])
    await workspace.trains.keep(train_id, entries)
