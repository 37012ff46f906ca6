"""A list with one item a row, from CSV or XLSX as people save them. All its rows, or none."""

import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from kocnik.base.decoding import check_size, decode_text
from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Model
from kocnik.base.resources import ASSETS
from kocnik.base.texts import LANGUAGES, Language, text
from kocnik.trains.trainfile import problems_of
from kocnik.wagon_lists.formats.grid import Grid, GridLine, text_grids, workbook_grids
from kocnik.wagon_lists.preview import MAX_MESSAGES, Label, PlacedProblem, excerpt
from kocnik.wagon_lists.words.cells import Cell
from kocnik.wagon_lists.words.vocabulary import UNITS, measure_of, split_heading

MAX_BYTES = 1_000_000
HEADINGS_WITHIN_LINES = 10

M = TypeVar("M", bound=Model)
Cells = Mapping[str, Cell]


@dataclass(frozen=True)
class Listed(Generic[M]):
    """`notes` name the columns that were passed over."""

    items: tuple[M, ...]
    notes: tuple[Problem, ...]


@dataclass(frozen=True)
class Shape(Generic[M]):
    """`name` is the list's table in operator_lists.toml. `item` makes one of a row's cells."""

    name: str
    required: tuple[str, ...]
    max_items: int
    item: Callable[[Cells, Label], M]
    key: Callable[[M], str]
    more_headings: Mapping[str, str]


@cache
def spellings(group: str) -> dict[str, list[str]]:
    source = (ASSETS / "operator_lists.toml").read_text(encoding="utf-8")
    return dict(tomllib.loads(source)[group])


def refused(key: str, place: Label | None = None, /, **values: object) -> InputError:
    return InputError(PlacedProblem(f"operator.{key}", values, place=place))


def bad_cell(key: str, cell: Cell) -> InputError:
    return refused(key, cell.place, value=excerpt(cell.text))


def validated(model: type[M], fields: Mapping[str, Any], cells: Cells, row: Label) -> M:
    """Each problem is told at the cell that caused it."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        problems = [
            PlacedProblem(each.key, each.values, place=cells[key].place if key in cells else row)
            for each in problems_of(error)
            for key in [(each.field_name or "").replace(".", ":").partition("[")[0]]
        ]
        raise InputError(*problems) from None


def read_list(data: bytes, shape: Shape[M]) -> Listed[M]:
    check_size(len(data), MAX_BYTES)
    grids = workbook_grids(data) if data.startswith(b"PK") else text_grids(decode_text(data))
    grid, headings, columns = _find_headings(grids, shape)
    # A table over several pages repeats its headings.
    lines = [
        line
        for line in grid.lines
        if line.number > headings.number and line.cells != headings.cells
    ]
    if len(lines) > shape.max_items:
        raise refused("too-many", limit=shape.max_items)
    if grid.fault:
        raise InputError(grid.fault)
    if not lines:
        raise refused("no-rows")
    unread = (each for index, each in enumerate(headings.cells) if each and index not in columns)
    notes = tuple(Problem("operator.ignored", {"heading": excerpt(each)}) for each in unread)
    return Listed(_items(lines, headings, columns, shape), notes)


def _find_headings(grids: Iterable[Grid], shape: Shape[M]) -> tuple[Grid, GridLine, dict[int, str]]:
    names = spellings(shape.name)
    keys = {split_heading(each)[0]: key for key in names for each in (key, *names[key])}
    keys |= shape.more_headings
    found = []
    for grid in grids:
        for line in grid.lines[:HEADINGS_WITHIN_LINES]:
            named = enumerate(keys.get(split_heading(cell)[0]) for cell in line.cells)
            columns = {index: key for index, key in named if key}
            if set(shape.required) <= set(columns.values()):
                found.append((grid, line, columns))
    if not found:

        def required(language: Language) -> str:
            return ", ".join(names[key][LANGUAGES.index(language)] for key in shape.required)

        raise refused("no-headings", lines=HEADINGS_WITHIN_LINES, columns=required)
    grid, line, columns = max(found, key=lambda each: len(each[2]))
    _check_headings(line, columns)
    return grid, line, columns


def _check_headings(line: GridLine, columns: Mapping[int, str]) -> None:
    seen: dict[str, str] = {}
    for index, key in columns.items():
        heading, unit = excerpt(line.cells[index]), split_heading(line.cells[index])[1]
        if key in seen:
            raise refused("heading-twice", first=seen[key], second=heading)
        if unit and UNITS[unit][0] != measure_of(key):
            raise refused("wrong-unit", heading=heading)
        if key == "braked_t":
            raise refused("no-position", heading=heading)
        seen[key] = heading


def _cells(
    line: GridLine, headings: GridLine, columns: Mapping[int, str], row: Label
) -> dict[str, Cell]:
    if stray := next(filter(None, line.cells[len(headings.cells) :]), None):
        raise refused("stray-cell", row, value=excerpt(stray))
    return {
        key: Cell(
            " ".join(line.cell(index).split()),
            partial(text, "operator.at-cell", row=line.number, heading=excerpt(heading)),
            split_heading(heading)[1] or measure_of(key),
        )
        for index, key in columns.items()
        for heading in [headings.cells[index]]
    }


def _items(
    lines: Sequence[GridLine], headings: GridLine, columns: Mapping[int, str], shape: Shape[M]
) -> tuple[M, ...]:
    items: list[M] = []
    rows_by_key: dict[str, int] = {}
    problems: list[Problem] = []
    for line in lines:
        row = partial(text, "operator.at-row", row=line.number)
        try:
            cells = _cells(line, headings, columns, row)
            if not any(cell.filled for cell in cells.values()):
                continue  # A row that is only numbered.
            item = shape.item(cells, row)
            first = rows_by_key.setdefault(shape.key(item).casefold(), line.number)
            if first != line.number:
                raise refused("repeated", row, value=excerpt(shape.key(item)), row=first)
            items.append(item)
        except InputError as error:
            problems += error.problems
        if len(problems) >= MAX_MESSAGES:
            break
    if problems or not items:
        raise InputError(*problems[:MAX_MESSAGES] or [Problem("operator.no-rows")])
    return tuple(items)
