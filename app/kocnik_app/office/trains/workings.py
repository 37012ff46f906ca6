"""A train past its departure: stations, arrival, its next working, and disbanding."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import TimetableEntry
from kocnik.catalogues.timetable import Departure, leaving
from kocnik.log import acts
from kocnik.log.by_number import same_number
from kocnik.log.edits import changed_values
from kocnik.log.entries import Author, Log
from kocnik.log.next_working import earlier_ids, id_after, later_ids, next_working
from kocnik.log.status import Status
from kocnik.trains import consist_edits
from kocnik.trains.identity import number_key
from kocnik.trains.journeys import CARGO
from kocnik.trains.route import JOURNEY_KEYS, same_station, stations_ahead, without_journey
from kocnik.trains.train import Train
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import audit, logs
from kocnik_app.office.storage.database import rows, writing
from kocnik_app.office.trains import consists, forming, journeys, statuses
from kocnik_app.office.trains.statuses import Judged, Listed

_WAITING = """SELECT * FROM trains WHERE listed_until > ? AND planned
    AND stage IN ('planned', 'may-not-leave') AND NOT json_extract(card, '$.tested')
    ORDER BY departs_at IS NULL, departs_at"""


@dataclass(frozen=True)
class Onward:
    """The vehicles go `into` a planned train, or on as a new one of this `number`.

    `journey` and `place` are the new one's, where they are not to come from the timetable.
    """

    into: str = ""
    number: str = ""
    journey: Train | None = None
    place: acts.Placed | None = None
    same_loads: bool = False
    reverse: bool = False


def _open(db: Database, train_id: str) -> Judged:
    judged = statuses.judge(db, train_id)
    if judged is None or judged.status.closed:
        raise InputError.of("timetable.closed")
    return judged


def _enter(db: Database, actor: str, judged: Judged, act: acts.Act) -> None:
    made = consists.enter(db, actor, judged.log, [act], whatever_its_size=True)
    audit.note(db, actor, "data-saved", f"prepared {judged.status.train.number}", entered=made)


def reach(db: Database, actor: str, train_id: str, station: str) -> None:
    """Said twice, it is entered once."""
    with writing(db):
        judged = _open(db, train_id)
        now = judged.status
        if now.has_left and same_station(now.place.station, station):
            return
        if now.arrived_at:
            raise InputError.of("timetable.has-arrived")
        ahead = stations_ahead(now.train.sections)
        if not station or (ahead and not any(same_station(each, station) for each in ahead)):
            raise InputError.of("timetable.not-ahead", stations=", ".join(ahead) or "–")
        _enter(db, actor, judged, acts.Reached(station=station))


def arrive(db: Database, actor: str, train_id: str) -> None:
    with writing(db):
        judged = _open(db, train_id)
        if not judged.status.arrived_at:
            _enter(db, actor, judged, acts.Arrived())


def disband(db: Database, actor: str, train_id: str) -> None:
    with writing(db):
        judged = statuses.judge(db, train_id)
        if judged and not judged.status.closed:
            _enter(db, actor, judged, acts.Closed(why="disbanded"))


def station_of(db: Database, now: Status) -> str:
    """Where its vehicles stand. Empty for a train that has left, where nobody has said."""
    if not now.arrived_at:
        return "" if now.departed_at else now.place.station
    entry = journeys.entry_named(db, now.train.timetable)
    end = now.train.sections[-1].to if now.train.sections else ""
    return end or (entry.to_station if entry else "")


def waiting_for(db: Database, now: Status) -> list[Listed]:
    """The planned trains that its vehicles could go on as."""
    station = station_of(db, now)
    return [
        each
        for each in map(statuses.listed_of, rows(db, _WAITING, clock.now()))
        if each.card.train_id != now.train_id
        and (not station or not each.card.station or same_station(each.card.station, station))
    ]


def _departure(db: Database, now: Status, number: str) -> Departure | None:
    entry = reference_data.get(db, "timetable", number, TimetableEntry)
    since = clock.moment(clock.now()) - timedelta(seconds=forming.LATE_SECONDS)
    found = leaving([entry], entry.from_station, since) if entry else []
    return next((each for each in found if each.train_id != now.train_id), None)


def _planned_as(db: Database, now: Status, number: str) -> str:
    """The train that waits under this number, so that it gets no twin."""
    waiting = (each.card for each in waiting_for(db, now) if same_number(each.card.number, number))
    cards, departure = list(waiting), _departure(db, now, number)
    if departure and not cards and logs.heard_at(db, departure.train_id) is None:
        forming.form(db, departure)
        return departure.train_id
    at = clock.moment(clock.now())
    nearest = min(cards, key=lambda card: abs((card.departs_at or at) - at), default=None)
    return nearest.train_id if nearest else ""


def go_on(db: Database, actor: str, train_id: str, onward: Onward) -> str:
    """Gives the id of the next working. Asked again, it gives the same and enters nothing."""
    with writing(db):
        if made := _made_already(db, train_id, onward):
            return made
        earlier = _open(db, train_id)
        now = earlier.status
        if not (onward.into or onward.number):
            raise InputError.of("timetable.no-next")
        into = onward.into or _planned_as(db, now, onward.number)
        plan = _open(db, into).status if into else None
        later = logs.read(db, into or id_after(train_id))
        if later and (plan is None or into == train_id or not _waits(plan, later)):
            raise InputError.of("timetable.not-waiting")
        journey = plan.train if plan else onward.journey or _journey(db, now, onward.number)
        entries = next_working(
            earlier.log,
            now,
            later,
            clock.moment(clock.now()),
            Author(actor[:80], logs.OFFICE),
            journey=journey,
            place=onward.place or acts.Placed(station=station_of(db, now)),
            same_loads=onward.same_loads,
            reverse=onward.reverse,
        )
        statuses.add(db, entries, logs.OFFICE)
        made_now = _open(db, later.train_id)
        stated = journey if plan else journey.changed(vehicles=())
        consists.enter(db, actor, made_now.log, list(_as_planned(db, made_now.status, stated)))
        audit.note(db, actor, "data-saved", f"prepared {now.train.number} > {journey.number}")
    return later.train_id


def _made_already(db: Database, train_id: str, onward: Onward) -> str | None:
    asked = statuses.find(db, train_id)
    for name in later_ids(logs.read(db, train_id)) if asked and asked.card.closed else ():
        later = statuses.find(db, name)
        if later and (name == onward.into or same_number(later.card.number, onward.number)):
            return name
    return None


def _waits(now: Status, log: Log) -> bool:
    is_begun = now.full_test or now.last_test or now.under_test or now.has_left
    return not (is_begun or now.closed or now.arrived_at or earlier_ids(log))


def _journey(db: Database, now: Status, number: str) -> Train:
    blank = without_journey(now.train).changed(vehicles=(), regime=now.train.regime)
    keys = {"number": number, "kind": blank.kind, "regime": blank.regime}
    return blank.changed(**journeys.completed(db, keys, blank))


def _as_planned(db: Database, now: Status, plan: Train) -> Iterator[acts.Act]:
    """The vehicles bring their kind of train and their loads, but what the plan states wins."""
    entry = journeys.entry_named(db, plan.timetable)
    says_regime = entry is None or entry.regime or plan.kind != now.train.kind
    head = now.train.changed(
        kind=plan.kind, regime=plan.regime if says_regime else now.train.regime
    )
    if values := changed_values(now.train, head):
        yield acts.Changed(values=values)
    listed = {number_key(each): each for each in plan.vehicles if each.type == "wagon"}
    for name, vehicle in zip(now.ids, now.train.vehicles, strict=True):
        told = listed.get(number_key(vehicle)) if number_key(vehicle) else None
        if told and "load_t" not in told.unknown:
            cargo = {key: getattr(told, key) for key in CARGO if key not in told.unknown}
            unknown = [key for key in vehicle.unknown if key not in cargo]
            if values := changed_values(vehicle, vehicle.changed(**cargo, unknown=unknown)):
                yield acts.Changed(vehicle=name, values=values)


def _numbers(train: Train) -> list[str]:
    return list(map(number_key, train.vehicles))


def tested_as(db: Database, judged: Judged) -> list[tuple[Status, bool]]:
    """The trains whose test A this one can inherit, each with whether it must be reversed."""
    wanted = _numbers(judged.status.train)
    if not wanted or not all(wanted) or not _waits(judged.status, judged.log):
        return []
    query = """SELECT id FROM trains WHERE listed_until > ? AND json_extract(card, '$.tested')
        AND json_extract(card, '$.vehicles') = ?
        AND stage IN ('arrived', 'may-leave', 'conditional', 'test-owed')"""
    others = (statuses.judge(db, name) for (name,) in rows(db, query, clock.now(), len(wanted)))
    return [
        (now, _numbers(now.train) != wanted)
        for now in (each.status for each in others if each)
        if now.full_test
        and (now.arrived_at or not now.has_left)
        and wanted in (_numbers(now.train), _numbers(consist_edits.turned(now.train)))
    ]


def is_next_working(now: Status, number: str) -> bool:
    """A train that has left keeps its number to the end of its working."""
    return now.has_left and now.train.number not in ("", number)


def renumber(db: Database, actor: str, now: Status, train: Train, place: acts.Placed) -> str:
    """`train` and `place` are as they were typed for one that has left. Its loads are the same."""
    moved = {key: each for key, each in place if each != getattr(now.place, key)}
    place = acts.Placed(station=station_of(db, now)).changed(**moved)
    onward = Onward(number=train.number, journey=train, place=place, same_loads=True)
    with writing(db):
        later = _open(db, go_on(db, actor, now.train_id, onward))
        # What else he changed in the same form holds for the next working.
        typed = changed_values(now.train, train)
        if rest := {key: each for key, each in typed.items() if key not in JOURNEY_KEYS}:
            consists.enter(db, actor, later.log, [acts.Changed(values=rest)])
    return later.log.train_id
