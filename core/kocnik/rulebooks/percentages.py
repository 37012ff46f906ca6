"""The tables of required percentages (annexes IX to XIII), parsed one distance at a time."""

import csv
import re
from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, TypeVar

from kocnik.trains.train import Regime

_ROWS_OF: dict[Regime, str] = {"P": "R/P", "G": "G"}
_Heading = TypeVar("_Heading", int, Decimal)


class Cell(NamedTuple):
    distance_m: int
    brake: str
    gradient_permille: Decimal
    speed_kmh: int
    percent: int | None


class _Grid(NamedTuple):
    gradients: list[Decimal]
    speeds: list[int]
    cells: dict[tuple[Decimal, int], Cell]


def next_higher(headings: Sequence[_Heading], value: Decimal | int) -> _Heading | None:
    """The first of the sorted headings that is at least `value`."""
    index = bisect_left(headings, value)
    return headings[index] if index < len(headings) else None


class Percentages:
    def __init__(self, table: str, doubtful_cells: str) -> None:
        self._table = table
        self._doubtful_cells = doubtful_cells
        self._grids: dict[tuple[int, Regime], _Grid] = {}

    @cached_property
    def distances(self) -> tuple[int, ...]:
        return tuple(sorted(map(int, set(re.findall(r"\n(\d+),", self._table)))))

    def cell(self, distance_m: int, regime: Regime, fall: Decimal, speed_kmh: int) -> Cell | None:
        """The cell at the next higher fall and speed, or None beyond the table."""
        grid = self._grids.get((distance_m, regime)) or self._parse(distance_m, regime)
        row, column = next_higher(grid.gradients, fall), next_higher(grid.speeds, speed_kmh)
        return None if row is None or column is None else grid.cells[row, column]

    def _parse(self, distance_m: int, regime: Regime) -> _Grid:
        brake = _ROWS_OF[regime]
        lines = re.findall(rf"\n{distance_m},([\d.]+),{brake},(\d+),(\d*)", self._table)
        cells = {}
        for fall, speed, percent in lines:
            at = Decimal(fall), int(speed)
            cells[at] = Cell(distance_m, brake, *at, int(percent) if percent else None)
        grid = _Grid(sorted({at[0] for at in cells}), sorted({at[1] for at in cells}), cells)
        self._grids[distance_m, regime] = grid
        return grid

    def may_be_too_low(self, cell: Cell) -> bool:
        whole_row = (cell.distance_m, cell.gradient_permille)
        return cell in self._doubtful or whole_row in self._doubtful

    @cached_property
    def _doubtful(self) -> set[tuple[object, ...]]:
        """Cells with their printed value, so that a corrected table is no longer doubted."""
        found: set[tuple[object, ...]] = set()
        for row in csv.DictReader(self._doubtful_cells.splitlines()):
            distance, fall = int(row["stopping_distance_m"]), Decimal(row["gradient_permille"])
            if not row["speed_kmh"]:
                found.add((distance, fall))
            elif int(row["printed"]) < int(row["neighbours_suggest"]):
                speed, printed = int(row["speed_kmh"]), int(row["printed"])
                found.add(Cell(distance, row["brake"], fall, speed, printed))
        return found
