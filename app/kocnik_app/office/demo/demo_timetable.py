"""The demo's made-up day: a unit that shuttles between two stations, and a freight train."""

from sqlite_utils import Database

from kocnik.base.resources import ASSETS
from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.catalogues.routes import reverse_of
from kocnik.catalogues.timetable import WEEKDAYS, usual_consist
from kocnik.trains.train import Section, Vehicle
from kocnik.trains.trainfile import read_train
from kocnik_app.office.reference import reference_data
from kocnik_app.office.trains import forming

_OUT = Route(
    name="Demo Glavni – Demo Luka",
    stopping_distance_m=1000,
    from_station="Demo Glavni",
    sections=[
        Section(name="Glavni – Polje", to="Demo Polje", gradient_permille=3),
        Section(name="Polje – Luka", to="Demo Luka", gradient_permille=-6),
    ],
)
_BACK = reverse_of(_OUT)
_SHUTTLE_HOURS = (5, 8, 11, 14, 17, 20)


def _consist(name: str) -> tuple[Vehicle, ...]:
    return usual_consist(read_train((ASSETS / "demo" / f"{name}.json").read_bytes()).vehicles)


def _daily(number: int, route: Route, hour: int) -> TimetableEntry:
    return TimetableEntry(
        train_number=str(number),
        kind="multiple-unit",
        speed_kmh=100,
        route=route.name,
        days=WEEKDAYS,
        departs=f"{hour:02}:10",
        arrives=f"{hour:02}:55",
        from_station=route.from_station,
        to_station=route.sections[-1].to,
    )


def add(db: Database) -> None:
    """Only the shuttle's first working has a consist. The others wait for that unit."""
    first, *others = (
        _daily(8001 + index, _BACK if index % 2 else _OUT, hour)
        for index, hour in enumerate(_SHUTTLE_HOURS)
    )
    freight = _daily(46001, _OUT, 22).changed(kind="freight", speed_kmh=80)
    for route in (_OUT, _BACK):
        reference_data.put(db, "route", route.name, route)
    for entry in (
        first.changed(consist=_consist("multiple-unit")),
        *others,
        freight.changed(consist=_consist("freight")),
    ):
        reference_data.put(db, "timetable", entry.train_number, entry)
    forming.form_due(db)
