"""The traction units of annex XV."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from kocnik.trains.train import Marking

MASS_COLUMNS: dict[str, Marking] = {
    "g_t": "G",
    "p_t": "P",
    "r_t": "R",
    "r_h_t": "R+H",
    "r_mg_t": "R+Mg",
    "r_h_mg_t": "R+H+Mg",
}
DEAD_KIND = "multiple_unit_dead"
_CLASS_DIGITS = 4
_UNITS_IN_SUBSERIES = 100


@dataclass(frozen=True)
class Series:
    """`speeds` are by position ("" for any), then by stopping distance."""

    name: str
    kind: Literal["locomotive", "multiple-unit"]
    service_mass_t: Decimal
    loaded_mass_t: Decimal | None
    braked_t: Mapping[Marking, Decimal]
    dead_braked_t: Mapping[Marking, Decimal]
    speeds: Mapping[str, Mapping[int, int]]

    @property
    def positions(self) -> tuple[Marking, ...]:
        return tuple(self.braked_t)

    def top_speed(self, position: str | None, distance_m: int | None) -> int | None:
        """Running alone. A position or a distance that is not printed gets the cautious value."""
        row = self.speeds.get(position or "")
        rows = [row] if row else self.speeds.values()
        return min((_speed_at(row, distance_m or 0) for row in rows), default=None)


def _speed_at(speeds: Mapping[int, int], distance_m: int) -> int:
    return speeds[
        max((shorter for shorter in speeds if shorter <= distance_m), default=min(speeds))
    ]


def series_name(row: Mapping[str, str]) -> str:
    return f"{row['series']} {row['subseries']}".strip()


def _braked_masses(row: Mapping[str, str]) -> dict[Marking, Decimal]:
    return {mark: Decimal(row[column]) for column, mark in MASS_COLUMNS.items() if row[column]}


def parse_series(masses: str, speeds: str) -> dict[str, Series]:
    speeds_of: dict[str, dict[str, dict[int, int]]] = defaultdict(dict)
    for row in csv.DictReader(speeds.splitlines()):
        by_distance = speeds_of[series_name(row)].setdefault(row["position"], {})
        by_distance[int(row["stopping_distance_m"])] = int(row["speed_kmh"])
    rows = list(csv.DictReader(masses.splitlines()))
    dead = {series_name(row): _braked_masses(row) for row in rows if row["kind"] == DEAD_KIND}
    return {
        name: Series(
            name=name,
            kind="locomotive" if row["kind"] == "locomotive" else "multiple-unit",
            service_mass_t=Decimal(row["service_mass_t"]),
            loaded_mass_t=Decimal(row["loaded_mass_t"]) if row["loaded_mass_t"] else None,
            braked_t=_braked_masses(row),
            dead_braked_t=dead.get(name, {}),
            speeds=speeds_of[name],
        )
        for row in rows
        if row["kind"] != DEAD_KIND
        for name in [series_name(row)]
    }


def _compact(name: str) -> str:
    return re.sub(r"[\s.\-–/]", "", name)


def _covers(series: Series, unit: str) -> bool:
    """Whether a unit's own three digits fall in this subseries, such as 100 or 301-350."""
    subseries = _compact(series.name)[_CLASS_DIGITS:]
    if not subseries:
        return True
    if not subseries.isdecimal():
        return False
    first = int(subseries[:3])
    return first <= int(unit) <= int(subseries[3:] or first + _UNITS_IN_SUBSERIES - 1)


def match_series(known: Iterable[Series], text: str) -> Series | None:
    """By name, by a unit's own number, or by class alone where its subseries have one mass."""
    wanted = _compact(text)
    class_, unit = wanted[:_CLASS_DIGITS], wanted[_CLASS_DIGITS:]
    family = [series for series in known if _compact(series.name)[:_CLASS_DIGITS] == class_]
    for series in family:
        if _compact(series.name) == wanted:
            return series
    if re.fullmatch("[0-9]{3}", unit):
        return next((series for series in family if _covers(series, unit)), None)
    figures = [replace(series, name="", speeds={}) for series in family]
    if unit or not family or any(other != figures[0] for other in figures):
        return None
    return min(family, key=lambda series: series.top_speed(None, None) or 0)
