"""Series of traction beside annex XV: typical figures of ours, and an operator's own.

None of them enters a calculation by itself. They are what a new vehicle starts from, and hold
once someone has compared them with the vehicle.
"""

import csv
from collections.abc import Iterable
from functools import cache
from typing import Annotated

from pydantic import Field, StringConstraints

from kocnik.base.model import Figure, Model, Name, Note
from kocnik.base.resources import ASSETS
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.number_meaning import HOME, Meaning, TractionKind
from kocnik.trains.train import (
    MAX_DISTRIBUTORS,
    OF_A_SERIES,
    Axles,
    BogieSpeed,
    Distributor,
    Marking,
    Speed,
    Vehicle,
)
from kocnik.trains.vehicle_edits import as_built

_Class = Annotated[str, StringConstraints(pattern=r"^[0-9]{3,4}$")]


class TractionType(Model):
    """A number belongs to it by `classes`, and by `country` and `units` where they are given.

    A class of four digits is digits 5 to 8 of the number; one of three is digits 6 to 8.
    `units` is a range of digits 9 to 11, such as 301-311.
    """

    name: Annotated[Name, Field(min_length=1, max_length=70)]
    kind: TractionKind = "locomotive"
    country: Annotated[str, StringConstraints(pattern=r"^[A-Z]{2}$")] | None = None
    classes: tuple[_Class, ...] = Field(default=(), max_length=20)
    units: Annotated[str, StringConstraints(pattern=r"^[0-9]{3}-[0-9]{3}$")] | None = None
    axles: Axles | None = None
    length_m: Annotated[Figure, Field(gt=0, le=300)] | None = None
    tare_t: Annotated[Figure, Field(ge=1, le=500)] | None = None
    max_speed_kmh: Speed | None = None
    braked_t: dict[Marking, Annotated[Figure, Field(gt=0, le=1000)]] = Field(default_factory=dict)
    # Its bogies, where the braked masses are given for each.
    distributors: tuple[Distributor, ...] = Field(default=(), max_length=MAX_DISTRIBUTORS)
    bogie_speeds: tuple[BogieSpeed, ...] = Field(default=(), max_length=MAX_DISTRIBUTORS)
    note: Note = ""

    @property
    def key(self) -> str:
        """Tells it from the other entries of a list."""
        return " ".join(filter(None, (self.name, self.units, self.country)))

    def covers(self, number: Meaning) -> bool:
        first, _, last = (self.units or "000-999").partition("-")
        classes = {number.series} if number.short else {number.series, number.series[1:]}
        return (
            not set(self.classes).isdisjoint(classes)
            and number.traction in (None, self.kind)
            and self.country in (None, number.country)
            and first <= number.unit <= last
        )

    def vehicle(self, rulebook: Rulebook, number: Meaning | None = None) -> Vehicle:
        """A `guessed` vehicle. Annex XV supplies what it lacks only where it is Croatian."""
        country = number.country if number else self.country or HOME
        series = self.name
        if country != HOME and rulebook.find_series(series):
            series = f"{country or 'UIC'} {series}"
        elif country == HOME and (listed := rulebook.find_series(self._unit(number))):
            series = listed.name
        return Vehicle(
            type="traction",
            series=series,
            guessed=True,
            **{name: getattr(self, name) for name in OF_A_SERIES},
        )

    def _unit(self, number: Meaning | None) -> str:
        """A unit of it, as annex XV is asked for one."""
        return number.series + number.unit if number else self.name + (self.units or "")[:3]


class OwnSeries(Model):
    """An operator's whole list, as the office sends it to the tablets."""

    items: tuple[TractionType, ...] = ()


@cache
def typical_types() -> tuple[TractionType, ...]:
    """From public sources. They have no braked masses, and no mass where annex XV has one."""
    lines = (ASSETS / "traction_catalogue.csv").read_text(encoding="utf-8").splitlines()
    return tuple(
        TractionType.model_validate(
            {key: cell for key, cell in row.items() if cell} | {"classes": row["classes"].split()}
        )
        for row in csv.DictReader(lines)
    )


def types_outside_annex(rulebook: Rulebook) -> list[TractionType]:
    """Locomotives first."""
    listed = {name[:5] for name in rulebook.series}
    others = (each for each in typical_types() if each.name not in listed)
    return sorted(others, key=lambda each: each.kind != "locomotive")


def type_of(number: Meaning, types: Iterable[TractionType]) -> TractionType | None:
    """The entry that names this unit most closely."""
    covering = (each for each in types if each.covers(number))
    return max(covering, key=lambda each: (bool(each.units), bool(each.country)), default=None)


def with_figures_of(typical: Vehicle, other: Vehicle) -> Vehicle:
    """What was read from another unit replaces a guess, but never the operator's bogies."""
    built = as_built(other)
    read = {key: value for key in OF_A_SERIES if (value := getattr(built, key))}
    if typical.distributors or built.distributors:
        source = typical if typical.distributors else built
        read |= {key: getattr(source, key) for key in ("braked_t", "distributors", "bogie_speeds")}
    return typical.changed(**read)


def typical_of(series: str, rulebook: Rulebook) -> Vehicle:
    """A `guessed` vehicle of a series of annex XV, with the axles and length that are typical."""
    figures = "".join(filter(str.isdecimal, series))
    number = Meaning("traction", HOME, figures[:4], figures[4:7] or "000")
    typical = type_of(number, typical_types())
    vehicle = typical.vehicle(rulebook, number) if typical else Vehicle(type="traction")
    return vehicle.changed(series=series, guessed=True)
