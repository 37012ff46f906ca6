"""A train's number, route and speed: from what was typed, its timetable entry and its route."""

from typing import Any

from sqlite_utils import Database

from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.catalogues.routes import OF_A_NUMBER, OF_A_ROUTE, laid_over
from kocnik.catalogues.timetable import leaving
from kocnik.log.acts import Placed
from kocnik.trains.train import Train
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data

_OF_A_PLAN = {*OF_A_NUMBER, *OF_A_ROUTE, "kind", "regime"}


def entry_named(db: Database, number: str) -> TimetableEntry | None:
    return reference_data.get(db, "timetable", number, TimetableEntry)


def route_named(db: Database, name: str | None) -> Route | None:
    return reference_data.get(db, "route", name, Route) if name else None


def completed(
    db: Database, typed: dict[str, Any], before: Train | None = None, *, is_next: bool = False
) -> dict[str, Any]:
    """A train's keys, with the gaps filled from its timetable entry and its `route`.

    `before` is the train that was edited. What merely still stands in the form goes with its
    number or its route. All of it goes where this `is_next` working.
    """
    number, picked = typed["number"], typed.get("route", "")
    entry, given = entry_named(db, number), dict(typed)
    is_new_route = bool(picked) and (before is None or picked != before.route)
    if before is not None:
        left_over = _left_over(before, number, entry, is_new_route)
        left_over |= {*OF_A_NUMBER, *OF_A_ROUTE} if is_next else set()
        for key in left_over & given.keys():
            if _is_unchanged(before, key, given[key]):
                del given[key]
    if is_new_route and route_named(db, picked):
        given.pop("sections", None)
    own = entry.route if entry and "sections" not in given else None
    route = route_named(db, given.get("route") or own)
    laid = laid_over(Train(kind="freight"), entry, route)
    from_plan = _OF_A_PLAN if entry else {*OF_A_ROUTE}
    filled = {key: each for key, each in laid if key in from_plan and each not in (None, "", ())}
    return filled | given


def _left_over(
    before: Train, number: str, entry: TimetableEntry | None, is_new_route: bool
) -> set[str]:
    keys = {*OF_A_ROUTE} if is_new_route else set()
    if number != before.number:
        after = laid_over(before, entry, number=number)
        keys |= {key for key in _OF_A_PLAN if getattr(after, key) != getattr(before, key)}
    return keys


def _is_unchanged(before: Train, key: str, typed: object) -> bool:
    try:
        return bool(getattr(before.changed(**{key: typed}), key) == getattr(before, key))
    except ValueError:
        return False  # It is refused later, in the form's words.


def placed(db: Database, train: Train, typed: Placed) -> Placed:
    """A new train's station and time are its entry's next, where they were left blank."""
    entry = entry_named(db, train.timetable)
    if entry is None:
        return typed
    coming = leaving([entry], entry.from_station, clock.moment(clock.now()))
    departs_at = typed.departs_at or (coming[0].at if coming else None)
    return typed.changed(station=typed.station or entry.from_station, departs_at=departs_at)


def differs_from_plan(db: Database, train: Train) -> bool:
    """Whether it has other figures than the entry and the route that it names now give."""
    entry, route = entry_named(db, train.timetable), route_named(db, train.route)
    return laid_over(train, entry, route) != train
