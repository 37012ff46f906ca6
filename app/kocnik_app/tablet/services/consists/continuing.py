"""The workings that a train's vehicles can go on as, and going on as one."""

from dataclasses import dataclass
from datetime import timedelta

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.catalogues.routes import laid_over, reverse_of
from kocnik.catalogues.timetable import Departure, departures, leaving
from kocnik.log import acts
from kocnik.log.by_number import same_number
from kocnik.log.history import history_of
from kocnik.log.next_working import earlier_ids, id_after, next_working
from kocnik.log.status import Status, status
from kocnik.trains.route import same_station, without_journey
from kocnik.trains.train import Train
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists import forming, offering, timetable
from kocnik_app.tablet.services.workspace import Workspace

OFFERED = 8
# A working that should have left longer ago is found by its number.
LATE = timedelta(hours=1)
_HALF_A_DAY = timedelta(hours=12)


@dataclass(frozen=True)
class Working:
    """`journey` has its number, kind, route and speed. With no `place` it starts where they are."""

    train_id: str
    journey: Train
    place: acts.Placed | None = None


def can_go_on(now: Status) -> bool:
    return bool(now.ids) and not now.closed and (now.has_left or offering.was_tested(now))


def has_loads(now: Status) -> bool:
    return any(vehicle.type == "wagon" for vehicle in now.train.vehicles)


def _is_free(workspace: Workspace, train_id: str) -> bool:
    """Not yet formed, or only planned."""
    trains = workspace.trains
    if not trains.has(train_id):
        return True
    now = trains.status(train_id)
    is_used = now.has_left or now.closed or now.under_test or offering.was_tested(now)
    return not (is_used or earlier_ids(trains.log(train_id)))


def _is_a_plan(workspace: Workspace, train_id: str) -> bool:
    """A report by number has a log too, but no route or speed to go on with."""
    log = workspace.trains.log(train_id)
    return not any(isinstance(each.act, acts.Formed) and each.act.under_way for each in log)


def planned(workspace: Workspace, train_id: str) -> Working:
    now = workspace.trains.status(train_id)
    return Working(train_id, now.train, now.place)


def _of_departure(workspace: Workspace, departure: Departure) -> Working:
    if workspace.trains.has(departure.train_id):
        return planned(workspace, departure.train_id)
    formed = departure.formed(timetable.route_of(workspace, departure.entry))
    return Working(departure.train_id, formed.train, departure.place)


def _suits(entry: TimetableEntry, train: Train) -> bool:
    return train.kind == "light-engine" or (entry.kind == "freight") == (train.kind == "freight")


def from_timetable(workspace: Workspace, now: Status) -> list[Working]:
    """Those that leave its station, or any station if nobody has said where it is."""
    known = workspace.register.timetable("")
    entries = [each for each in known if _suits(each, now.train)]
    since, station = clock.now() - LATE, now.place.station
    found = (
        leaving(entries, station, since)
        if station
        else departures(entries, since, since + _HALF_A_DAY)
    )
    workings: list[Working] = []
    for each in found:
        is_another = each.train_id != now.train_id
        if len(workings) < OFFERED and is_another and _is_free(workspace, each.train_id):
            workings.append(_of_departure(workspace, each))
    return workings


def numbered(workspace: Workspace, now: Status, number: str) -> Working:
    """The train of that number that is planned or in the timetable, or else a new one."""
    if not (number := number.strip()):
        raise InputError.of("procedure.number-missing")
    at, entry = clock.now(), workspace.register.known_timetable.get(number)
    for each in departures([entry] if entry else [], at - _HALF_A_DAY, at + _HALF_A_DAY):
        if each.train_id != now.train_id and _is_free(workspace, each.train_id):
            return _of_departure(workspace, each)
    for row in workspace.store.logs.listing(""):
        away_s = abs((row.departs_at or row.active_at) - at.timestamp())
        is_meant = same_number(row.number, number) and away_s < _HALF_A_DAY.total_seconds()
        is_meant = is_meant and row.train_id != now.train_id and _is_a_plan(workspace, row.train_id)
        if is_meant and _is_free(workspace, row.train_id):
            return planned(workspace, row.train_id)
    bare = without_journey(now.train).changed(vehicles=(), number=number)
    journey = timetable.with_entry(workspace, bare, entry) if entry else bare
    return Working(id_after(now.train_id), journey)


def _route_run(workspace: Workspace, now: Status) -> Route | None:
    """With the sections that are behind it. None where it was changed on the way."""
    log = workspace.trains.log(now.train_id)
    history = history_of(log)
    moves = (
        each
        for each in history.entries
        if isinstance(each.act, acts.Reached | acts.Arrived) and each.id not in history.taken_back
    )
    first = next(moves, None)
    then = status(log.known_at(first.parents), workspace.rulebook, clock.now()) if first else now
    whole, left = ((each.planned or each.train).sections for each in (then, now))
    distance = then.train.stopping_distance_m
    if not (left and distance and then.place.station and whole[-len(left) :] == left):
        return None
    name = then.train.route or ""
    return Route(
        name=name, stopping_distance_m=distance, sections=whole, from_station=then.place.station
    )


def way_back(workspace: Workspace, now: Status) -> Working | None:
    """Its number and its speed are still to be given."""
    if (run := _route_run(workspace, now)) is None:
        return None
    back = reverse_of(run)
    saved = workspace.register.known_routes.get(back.name) if back.name != run.name else None
    bare = without_journey(now.train).changed(vehicles=())
    later_id, place = id_after(now.train_id), now.place.changed(departs_at=None)
    if saved and same_station(saved.from_station, back.from_station):
        return Working(later_id, laid_over(bare, route=saved), place)
    # It names no route, or a correction of the way out would be laid over it.
    return Working(later_id, laid_over(bare, route=back).changed(route=bare.route), place)


def _as_it_runs(workspace: Workspace, train: Train, journey: Train) -> Train:
    """The working gives the kind, though a unit stays a unit, and its entry may give a regime."""
    entry = workspace.register.known_timetable.get(journey.timetable or "")
    kind = train.kind if train.kind == "multiple-unit" else journey.kind
    return train.changed(kind=kind, regime=(entry and entry.regime) or train.regime)


async def go_on(
    workspace: Workspace, train_id: str, working: Working, *, reverse: bool, same_loads: bool
) -> str:
    """Gives the id of the next working."""
    trains, later_id = workspace.trains, working.train_id
    forming.check_free(workspace, train_id)
    forming.check_free(workspace, later_id)
    await trains.finish_typing()
    if not _is_free(workspace, later_id):
        raise InputError.of("journey.taken", number=working.journey.number)
    later, earlier, now = trains.log(later_id), trains.log(train_id), trains.status(train_id)
    if now.closed:
        raise InputError.of("journey.over", number=now.train.number)
    at, author = clock.now(), trains.author()
    *own, closed = next_working(
        earlier,
        now,
        later,
        at,
        author,
        journey=working.journey,
        place=working.place,
        same_loads=same_loads,
        reverse=reverse,
    )
    begun = trains.status_with(later_id, own)
    train = _as_it_runs(workspace, begun.train, working.journey)
    edits = forming.becoming(begun, train, same_vehicles=True).edits
    own += later.merged(own).next_entries(edits, at, author)
    await trains.keep(later_id, [*own, closed])
    return later_id
