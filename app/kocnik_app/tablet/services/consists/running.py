"""A train on its way: the stations that it reaches, and the end of its working."""

from kocnik.log import acts
from kocnik.log.status import Status
from kocnik.trains import route
from kocnik_app.tablet.services.consists import forming, offering
from kocnik_app.tablet.services.workspace import Workspace


def is_running(now: Status) -> bool:
    """Or it may be: not everybody notes a departure."""
    return (now.has_left or offering.was_tested(now)) and not (now.has_ended or now.closed)


def stations_ahead(now: Status) -> list[str]:
    return route.stations_ahead(now.train.sections) if is_running(now) else []


def ends_at_a_named_station(now: Status) -> bool:
    return bool(now.train.sections and now.train.sections[-1].to)


async def reach(workspace: Workspace, train_id: str, station: str) -> None:
    await workspace.trains.do(train_id, acts.Reached(station=station))


async def arrive(workspace: Workspace, train_id: str) -> None:
    """Where its sections do not say. The station that it left must not stand in for this one."""
    now, done = workspace.trains.status(train_id), list[acts.Act]([acts.Arrived()])
    if not stations_ahead(now):
        entry = workspace.register.known_timetable.get(now.train.timetable or "")
        done.append(acts.Placed(station=entry.to_station if entry else ""))
    elif now.departed_at:
        done.append(acts.Placed())
    await workspace.trains.do(train_id, *done)


async def note_test_at(workspace: Workspace, train_id: str, station: str) -> None:
    """A test at a later station says that it was reached, but not one that it may pass twice."""
    now, log = workspace.trains.status(train_id), workspace.trains.log(train_id)
    stood_at = [e.act.station for e in log if isinstance(e.act, acts.Formed | acts.Reached)]
    stood_at += [now.full_test.station] if now.full_test and not now.has_left else []
    has_not_moved = route.same_station(station, now.place.station) and any(
        route.same_station(station, each) for each in stood_at
    )
    ahead = [each for each in stations_ahead(now) if route.same_station(each, station)]
    if ahead and not has_not_moved:
        track = now.place.track if route.same_station(station, now.place.station) else ""
        kept = [acts.Placed(station=ahead[0], track=track)] if track else []
        await workspace.trains.do(train_id, acts.Reached(station=ahead[0]), *kept)


async def disband(workspace: Workspace, train_id: str) -> None:
    forming.check_free(workspace, train_id)
    await workspace.trains.do(train_id, acts.Closed(why="disbanded"))


def bankers(now: Status) -> list[str]:
    pairs = zip(now.ids, now.train.vehicles, strict=True)
    return [name for name, vehicle in pairs if vehicle.role == "banker"]
