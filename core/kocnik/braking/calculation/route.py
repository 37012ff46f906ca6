"""The required percentage of a section and of a route (U 55, P 62)."""

import math
from decimal import Decimal
from typing import NamedTuple

from kocnik.braking.calculation.car import ZERO
from kocnik.rulebooks.percentages import Cell
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Section, Train


class Need(NamedTuple):
    """What a section asks at `speed_kmh`. `percent` is None where the table does not allow it."""

    speed_kmh: int
    percent: int | None
    cells: tuple[Cell, ...]


def section_speed(section: Section, train_speed_kmh: int) -> int:
    return min(section.speed_kmh or train_speed_kmh, train_speed_kmh)


def section_distance(section: Section, train: Train) -> int:
    return section.stopping_distance_m or train.stopping_distance_m or 0


def section_label(section: Section, index: int) -> str:
    return section.name or str(index + 1)


def need_of(section: Section, train_speed_kmh: int, train: Train, rulebook: Rulebook) -> Need:
    speed = section_speed(section, train_speed_kmh)
    slowest, gradient = rulebook.whole("slowest_speed"), section.gradient_permille
    table_speed = max(speed, slowest)
    readings = [(gradient, slowest), (ZERO, table_speed)]
    if gradient <= 0:
        readings = [(abs(gradient), table_speed)]
    distance = section_distance(section, train)
    cells = [rulebook.percentages.cell(distance, train.regime, *reading) for reading in readings]
    printed = tuple(cell for cell in cells if cell and cell.percent is not None)
    if len(printed) < len(cells):
        return Need(speed, None, ())
    return Need(speed, max(cell.percent or 0 for cell in printed), printed)


def required_mass(total_mass_t: Decimal, percent: int) -> int:
    """PKM."""
    return math.ceil(total_mass_t * percent / 100)
