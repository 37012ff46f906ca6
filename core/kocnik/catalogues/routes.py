"""Laying a route and a timetable entry over a train, and the way back of a route."""

from typing import Any

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.trains.route import same_station
from kocnik.trains.train import Section, Train

OF_A_ROUTE = ("route", "sections", "stopping_distance_m", "timetable_percent")
OF_A_NUMBER = ("timetable", "speed_kmh", "timetable_percent")
_DASH = " – "


def _blank(*keys: str) -> dict[str, Any]:
    return {key: Train.model_fields[key].default for key in keys}


def laid_over(
    train: Train,
    entry: TimetableEntry | None = None,
    route: Route | None = None,
    *,
    number: str | None = None,
) -> Train:
    """The train on that entry and route, with no figure left over from those before.

    `route` is the entry's own, or one that was picked, which beats the entry's distance and
    percentage. `number` is a new one that the timetable does not have.
    """
    values: dict[str, Any] = {}
    if entry:
        values = _blank(*OF_A_ROUTE) | _of_entry(entry, train)
    elif number is not None and number != train.number:
        gone = (*OF_A_NUMBER, *(OF_A_ROUTE if train.timetable else ())) if train.number else ()
        values = _blank(*gone) | {"number": number}
    if route:
        values |= {"route": route.name, "sections": route.sections}
        if not (entry and entry.route == route.name and entry.stopping_distance_m):
            values["stopping_distance_m"] = route.stopping_distance_m
        if not _percentage_holds(train, entry, route):
            values["timetable_percent"] = None
    return train.changed(**values)


def _of_entry(entry: TimetableEntry, train: Train) -> dict[str, Any]:
    shared = ("kind", "speed_kmh", "stopping_distance_m", "timetable_percent")
    return {key: getattr(entry, key) for key in shared} | {
        "number": entry.train_number,
        "timetable": entry.train_number,
        "regime": entry.regime or (train.regime if entry.kind == train.kind else "P"),
    }


def _percentage_holds(train: Train, entry: TimetableEntry | None, route: Route) -> bool:
    """A timetable's percentage is worked out for one line and one stopping distance."""
    if entry and entry.route:
        return entry.route == route.name
    is_same_line = entry is not None or train.sections in ((), route.sections)
    distance = (entry or train).stopping_distance_m
    return is_same_line and distance in (None, route.stopping_distance_m)


def corrected(train: Train, before: Train, now: Train) -> Train:
    """`before` and `now` are the train as an entry or a route laid it, and lays it now.

    A figure that somebody has set otherwise stays his.
    """
    keys = {*OF_A_ROUTE, *OF_A_NUMBER, "kind", "regime"}
    follows = {key for key in keys if getattr(train, key) == getattr(before, key)}
    return train.changed(**{key: getattr(now, key) for key in follows})


def _turned(name: str) -> str:
    return _DASH.join(reversed(name.split(_DASH)))


def reverse_of(route: Route, name: str | None = None) -> Route:
    """Each rise becomes a fall, and each section ends at the station where it began."""
    if not route.from_station:
        raise InputError.of("timetable.no-start", name=route.name)
    sections: list[Section] = []
    began_at = last_end = route.from_station
    for each in route.sections:
        # Several sections that name one station all lie before it.
        if not same_station(each.to, last_end):
            began_at = last_end
        last_end = each.to
        back = {"name": _turned(each.name), "gradient_permille": 0 - each.gradient_permille}
        sections.insert(0, each.changed(to=began_at, **back))
    turned = _turned(route.name) if name is None else name
    return route.changed(name=turned, from_station=last_end, sections=sections)
