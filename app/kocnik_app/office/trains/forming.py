"""The office forms each day's trains from the timetable, and keeps them true to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product

from sqlite_utils import Database

from kocnik.base.texts import local
from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.catalogues.routes import corrected, laid_over
from kocnik.catalogues.timetable import Departure, departure_on, departures, train_id_on
from kocnik.log import acts
from kocnik.log.edits import changed_values
from kocnik.log.entries import Entry, Log
from kocnik.log.replay import replay_of
from kocnik.trains.train import Train
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import logs
from kocnik_app.office.storage.database import rows, set_setting, setting, value, writing
from kocnik_app.office.trains import board, consists, journeys, statuses
from kocnik_app.office.trains.statuses import Judged

# No login can be taken for it.
ACTOR = "vozni red"
# A night shift sees its whole morning, and a daily train is not listed beside tomorrow's.
AHEAD_SECONDS = 16 * clock.HOUR
LATE_SECONDS = 2 * clock.HOUR
_EVERY_SECONDS = 10 * clock.MINUTE
_FORMED_AT = "timetable-formed-at"
_VERSIONS_TRIED = 20
_Plans = tuple[dict[str, TimetableEntry], dict[str, Route]]


def _plans(db: Database) -> _Plans:
    entries = reference_data.items(db, "timetable", TimetableEntry)
    return entries, reference_data.items(db, "route", Route)


def keep_up(db: Database) -> None:
    """For whoever is about to show or send the trains. It mostly has nothing to do."""
    query = "SELECT 1 FROM reference WHERE kind = 'timetable' AND json_extract(data, '$.days') > ''"
    is_due = abs(clock.now() - int(setting(db, _FORMED_AT) or 0)) >= _EVERY_SECONDS
    if is_due and value(db, query):
        form_due(db)


def form_due(db: Database) -> None:
    """A train that has a log is never formed again, nor one that was planned otherwise."""
    now = clock.now()
    until = max(now + AHEAD_SECONDS, board.day_of(clock.moment(now))[1] - 1)
    with writing(db):
        entries = reference_data.items(db, "timetable", TimetableEntry).values()
        for each in departures(entries, clock.moment(now - LATE_SECONDS), clock.moment(until)):
            if logs.heard_at(db, each.train_id) is not None:
                _reopen(db, each)
            elif not board.of_number(db, each.entry.train_number, each.at):
                form(db, each)
        set_setting(db, _FORMED_AT, str(now))


def form(db: Database, departure: Departure) -> None:
    formed = departure.formed(journeys.route_named(db, departure.entry.route))
    consists.enter(db, ACTOR, Log(departure.train_id), [formed])


def _is_untouched(log: Log) -> bool:
    return all((entry.worker, entry.device) == (ACTOR, logs.OFFICE) for entry in log)


def author_for(log: Log, actor: str) -> str:
    """A train that only follows the lists stays the timetable's own."""
    return ACTOR if _is_untouched(log) else actor


def _reopen(db: Database, departure: Departure) -> None:
    """One that the timetable itself withdrew, and now calls for again."""
    if value(db, "SELECT stage FROM trains WHERE id = ?", departure.train_id) != "closed":
        return
    if _is_untouched(log := logs.read(db, departure.train_id)):
        formed = departure.formed(journeys.route_named(db, departure.entry.route))
        done = consists.acts_between(log, formed.train, departure.place)
        consists.enter(db, ACTOR, log, [*done, *consists.reopening(log)])


@contextmanager
def following(db: Database, actor: str) -> Iterator[None]:
    """What the block changes of routes and the timetable reaches each train that has not left."""
    query = """SELECT id FROM trains WHERE listed_until > ?
        AND stage NOT IN ('closed', 'ended', 'arrived', 'departed')"""
    with writing(db):
        before = _plans(db)
        yield
        if (now := _plans(db)) == before:
            return
        for (train_id,) in rows(db, query, clock.now()):
            judged = statuses.judge(db, train_id)
            if judged and not judged.status.has_left:
                author = author_for(judged.log, actor)
                done = list(_corrections(judged, before, now))
                consists.enter(db, author, judged.log, done, whatever_its_size=True)
        form_due(db)


def lays_a_plan(entry: Entry) -> bool:
    act = entry.act
    if isinstance(act, acts.Changed) and act.vehicle is None:
        return bool(act.values.get("route") or act.values.get("timetable"))
    return isinstance(act, acts.Formed) and bool(act.train.route or act.train.timetable)


def correct_late(db: Database, entry: Entry) -> None:
    """It `lays_a_plan`, and has just come from a tablet that may have missed a correction."""
    known, act = logs.read(db, entry.train_id).known_at([entry.id]), entry.act
    laid = act.train if isinstance(act, acts.Formed) else replay_of(known).lineup.head
    before = _planned_by(db, laid.changed(vehicles=()))
    judged = statuses.judge(db, entry.train_id) if before else None
    if before and judged and not (judged.status.has_left or judged.status.closed):
        done = list(_corrections(judged, before, _plans(db)))
        consists.enter(db, ACTOR, judged.log, done, whatever_its_size=True)


def _planned_by(db: Database, train: Train) -> _Plans | None:
    """With the versions of its entry and route that fit it best. None where today's do."""
    number, name = train.timetable, train.route
    entries = reference_data.replaced(db, "timetable", number, TimetableEntry, _VERSIONS_TRIED)
    routes = reference_data.replaced(db, "route", name, Route, _VERSIONS_TRIED)
    todays = journeys.entry_named(db, number), journeys.route_named(db, name)

    def fit(plan: tuple[TimetableEntry | None, Route | None]) -> int:
        laid = laid_over(train, *plan)
        is_its_route = plan[0] is not None and (plan[0].route or "") == name
        return is_its_route + sum(each == getattr(train, key) for key, each in laid)

    best = max(product([todays[0], *entries], [todays[1], *routes]), key=fit)
    if best == todays:
        return None
    (entry, route), plans = best, _plans(db)
    return plans[0] | ({number: entry} if entry else {}), plans[1] | (
        {name: route} if route else {}
    )


def _corrections(judged: Judged, before: _Plans, now: _Plans) -> Iterator[acts.Act]:
    train, planned = judged.status.train, judged.status.planned or judged.status.train
    was, entry = before[0].get(train.timetable), now[0].get(train.timetable)
    route = train.route
    if was and entry and route == (was.route or ""):
        route = entry.route or ""
    if (was, before[1].get(train.route)) == (entry, now[1].get(route)):
        return
    as_laid = laid_over(planned, was if entry else None, before[1].get(train.route))
    mended = corrected(planned, as_laid, laid_over(planned, entry, now[1].get(route)))
    if mended != planned:
        yield from _figures(train, planned, mended)
    if was and (departs_at := judged.status.place.departs_at):
        day = local(departs_at).date()
        if train_id_on(was.train_number, day) == judged.log.train_id:
            called_for = departure_on(entry, day) if entry else None
            yield from _of_the_day(judged, departure_on(was, day), called_for)


def _figures(train: Train, planned: Train, mended: Train) -> Iterator[acts.Act]:
    """A train that was slowed for its brakes stays slowed."""
    if values := changed_values(train, mended):
        yield acts.Changed(values=values)
    if train.speed_kmh != planned.speed_kmh and (train.speed_kmh or 0) < (mended.speed_kmh or 0):
        yield acts.Changed(values={"speed_kmh": train.speed_kmh}, slowed=True)


def _of_the_day(judged: Judged, was: Departure | None, now: Departure | None) -> Iterator[acts.Act]:
    """A train that someone has worked on keeps its vehicles, and is never withdrawn."""
    status, is_untouched = judged.status, _is_untouched(judged.log)
    if was is None or now is None:
        yield from [acts.Closed()] if was and is_untouched else []
        return
    follows = (key for key, each in was.place if each == getattr(status.place, key))
    place = status.place.changed(**{key: getattr(now.place, key) for key in follows})
    train = status.train
    if is_untouched and was.entry.consist != now.entry.consist:
        train = train.changed(vehicles=now.formed(None).train.vehicles)
    yield from consists.acts_between(judged.log, train, place)
