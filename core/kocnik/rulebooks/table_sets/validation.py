"""Checks of a table set. A slip in a table would be a wrong "go" for every train."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import islice, pairwise

from kocnik.base.decoding import check_size
from kocnik.base.errors import InputError, Problem
from kocnik.rulebooks import table_files
from kocnik.rulebooks.table_sets.columns import COLUMNS
from kocnik.rulebooks.table_sets.figures import figure_problems
from kocnik.rulebooks.table_sets.reading import MAX_BYTES
from kocnik.rulebooks.traction import DEAD_KIND, MASS_COLUMNS, series_name

MAX_PROBLEMS = 20

_Rows = list[tuple[int, dict[str, str]]]
_Grid = dict[tuple[Decimal, int], tuple[int, float]]


def validate(files: Mapping[str, str]) -> None:
    if set(files) != set(table_files.FILE_NAMES):
        raise InputError.of("tables.incomplete", known=", ".join(table_files.FILE_NAMES))
    check_size(sum(map(len, files.values())), MAX_BYTES)
    rows = {name: _rows(name, files[name]) for name in COLUMNS}
    problems = (
        *islice(_percentage_problems(rows[table_files.PERCENTAGES]), MAX_PROBLEMS),
        *_doubtful_problems(rows[table_files.DOUBTFUL_CELLS]),
        *_traction_problems(rows[table_files.TRACTION], rows[table_files.TRACTION_SPEEDS]),
        *islice(_shunting_problems(rows[table_files.SHUNTING]), MAX_PROBLEMS),
        *figure_problems(files),
    )
    if problems:
        raise InputError(*problems[:MAX_PROBLEMS])


def _problem(key: str, file: str, **values: object) -> Problem:
    return Problem(f"tables.{key}", {"file": file, **values})


def _rows(name: str, text: str) -> _Rows:
    columns = COLUMNS[name]
    headings, *lines = text.split("\n")
    if headings != ",".join(columns):
        raise InputError(_problem("headings", name, columns=", ".join(columns)))
    rows: _Rows = []
    for number, line in ((number, line) for number, line in enumerate(lines, 2) if line):
        cells = _cells(line, quoted="note" in columns)
        if len(cells) != len(columns):
            raise InputError(_problem("cells", name, line=number, expected=len(columns)))
        row = dict(zip(columns, cells, strict=True))
        for column, cell in row.items():
            if not re.fullmatch(columns[column], cell):
                raise InputError(
                    _problem("cell", name, line=number, column=column, value=cell[:40])
                )
        rows.append((number, row))
    if not rows and name != table_files.DOUBTFUL_CELLS:
        raise InputError(_problem("no-rows", name))
    return rows


def _cells(line: str, quoted: bool) -> list[str]:
    if len(line.splitlines()) != 1:
        return []
    try:
        return next(csv.reader([line], strict=True)) if quoted else line.split(",")
    except csv.Error:
        return []


def _percentage_problems(rows: _Rows) -> Iterator[Problem]:
    by_table: dict[str, _Rows] = defaultdict(list)
    for line, row in rows:
        by_table[f"{row['stopping_distance_m']} m {row['brake']}"].append((line, row))
    for table, own in by_table.items():
        if not any(Decimal(row["gradient_permille"]) == 0 for _, row in own):
            yield _problem("no-level", table_files.PERCENTAGES, table=table)
        # A dash is stricter than any percentage.
        strictness = [float(row["percent"] or math.inf) for _, row in own]
        yield from _grid_problems(table_files.PERCENTAGES, table, own, strictness)


def _shunting_problems(rows: _Rows) -> Iterator[Problem]:
    strictness = [-float(row["axles_per_hand_brake"]) for _, row in rows]
    return _grid_problems(table_files.SHUNTING, "U 64.2", rows, strictness)


def _grid_problems(
    file: str, table: str, rows: _Rows, strictness: list[float]
) -> Iterator[Problem]:
    """Every gradient has every speed, once, and no steeper or faster cell asks for less."""
    grid: _Grid = {}
    for (line, row), value in zip(rows, strictness, strict=True):
        at = Decimal(row["gradient_permille"]), int(row["speed_kmh"])
        if at in grid:
            yield _problem("repeated", file, line=line)
        grid[at] = line, value
    gradients, speeds = sorted({at[0] for at in grid}), sorted({at[1] for at in grid})
    if len(grid) < len(gradients) * len(speeds):
        gradient, speed = next((g, s) for g in gradients for s in speeds if (g, s) not in grid)
        yield _problem("gap", file, table=table, gradient=gradient, speed=speed)
        return
    yield from _falling_cells(file, grid, gradients, speeds)


def _falling_cells(
    file: str, grid: _Grid, gradients: list[Decimal], speeds: list[int]
) -> Iterator[Problem]:
    across = ([grid[gradient, speed] for speed in speeds] for gradient in gradients)
    down = ([grid[gradient, speed] for gradient in gradients] for speed in speeds)
    for cells in (*across, *down):
        for (other, milder), (line, harder) in pairwise(cells):
            if harder < milder:
                yield _problem("falls", file, line=line, other=other)


def _doubtful_problems(rows: _Rows) -> Iterator[Problem]:
    for line, row in rows:
        for column in ("brake", "printed", "neighbours_suggest"):
            if row["speed_kmh"] and not row[column]:
                yield _problem(
                    "cell", table_files.DOUBTFUL_CELLS, line=line, column=column, value=""
                )


def _traction_problems(masses: _Rows, speeds: _Rows) -> Iterator[Problem]:
    seen: set[tuple[str, ...]] = set()
    with_speeds = {series_name(row) for _, row in speeds}
    for line, row in masses:
        name, dead = series_name(row), row["kind"] == DEAD_KIND
        if (key := (name, str(dead))) in seen:
            yield _problem("repeated", table_files.TRACTION, line=line)
        seen.add(key)
        braked_masses = sum(bool(row[column]) for column in MASS_COLUMNS)
        if not braked_masses or (dead and braked_masses > 1):
            yield _problem("braked-masses", table_files.TRACTION, line=line)
        loaded = Decimal(row["loaded_mass_t"] or 0)
        if row["kind"] == "multiple_unit" and loaded < Decimal(row["service_mass_t"]):
            yield _problem("loaded-mass", table_files.TRACTION, line=line)
        if name not in with_speeds:
            yield _problem("no-speed", table_files.TRACTION_SPEEDS, series=name)
    for line, row in speeds:
        if (cell := (series_name(row), row["position"], row["stopping_distance_m"])) in seen:
            yield _problem("repeated", table_files.TRACTION_SPEEDS, line=line)
        seen.add(cell)
