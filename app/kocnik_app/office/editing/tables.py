"""Workers, stations, routes and timetables as CSV or XLSX, with a column for each form field.

A route takes one row for each section.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from kocnik.base.decoding import check_size, decode_text
from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Model
from kocnik.base.spreadsheet import Cell
from kocnik.base.texts import LANGUAGES, Language
from kocnik.wagon_lists.formats.grid import Grid, GridLine, text_grids, workbook_grids
from kocnik.wagon_lists.preview import Label, PlacedProblem, excerpt, label
from kocnik.wagon_lists.wagon_list import MAX_BYTES
from kocnik.wagon_lists.words.vocabulary import folded
from kocnik_app.office.editing import forms
from kocnik_app.office.editing.forms import Field, Form, Group, Typed
from kocnik_app.office.editing.kinds import Kind, TypedItem, entry_of

_HEADING_WITHIN_LINES = 10


@dataclass(frozen=True)
class Table:
    entries: list[TypedItem]
    ignored_headings: list[str]
    lacking: tuple[Field, ...] = ()


@dataclass(frozen=True)
class _Layout:
    grid: Grid
    heading: GridLine
    columns: dict[int, tuple[Group, Field]]


def _columns(form: Form) -> list[tuple[Group, Field]]:
    return [(group, each) for group in form for each in group.fields]


def _path(group: Group, each: Field, place: int) -> str:
    return f"{group.rows}[{place}].{each.path}" if group.rows else each.path


def rows_of(form: Form, items: Iterable[Model], language: Language) -> Iterator[list[Cell]]:
    """A PIN's column is always empty: only its hash is known, and that never leaves by file."""
    yield [each.label(language) for _, each in _columns(form)]
    for item in items:
        typed = forms.typed_of(item, language)
        for place in range(1, max([1, *(g.row_count(typed) for g in form if g.rows)]) + 1):
            row = [each for g in form for each in (g.row(place) if g.rows else g.fields)]
            yield [each.shown(typed, language) for each in row]


def _layouts(form: Form, grids: Iterable[Grid]) -> Iterator[_Layout]:
    by_heading = {
        folded(spelling): (group, each)
        for group, each in reversed(_columns(form))
        for spelling in (each.path, *map(each.name, LANGUAGES), *map(each.label, LANGUAGES))
    }
    for grid in grids:
        for line in grid.lines[:_HEADING_WITHIN_LINES]:
            named = ((index, by_heading.get(folded(cell))) for index, cell in enumerate(line.cells))
            yield _Layout(grid, line, {index: column for index, column in named if column})


def _layout(form: Form, data: bytes) -> _Layout:
    check_size(len(data), MAX_BYTES)
    grids = workbook_grids(data) if data.startswith(b"PK") else text_grids(decode_text(data))
    layout = max(_layouts(form, grids), key=lambda each: len(each.columns), default=None)
    found = [each for _, each in layout.columns.values()] if layout else []
    problems = [
        PlacedProblem(f"office.table.{cause}-column", {"name": each.label})
        for _, each in _columns(form)
        if (
            cause := "double"
            if found.count(each) > 1
            else each.required and each not in found and "no"
        )
    ]
    if layout is None or problems:
        raise InputError(*problems)
    if layout.grid.fault:
        raise InputError(layout.grid.fault)
    return layout


def _items(layout: _Layout) -> Iterator[tuple[list[int], Typed]]:
    """Each item's rows, and its text. A route's name may be left out after its first row."""
    lines: list[int] = []
    typed: Typed = {}
    has_rows = any(group.rows for group, _ in layout.columns.values())
    for line in (line for line in layout.grid.lines if line.number > layout.heading.number):
        own = {each.path: line.cell(i) for i, (g, each) in layout.columns.items() if not g.rows}
        if not (has_rows and typed and all(own[path] in ("", typed[path]) for path in own)):
            if typed:
                yield lines, typed
            lines, typed = [], own
        lines.append(line.number)
        if len(lines) > forms.MAX_ROWS:
            raise InputError(_at(line.number, Problem("input.too-many", {"limit": forms.MAX_ROWS})))
        typed |= _row_cells(layout, line, len(lines))
    if typed:
        yield lines, typed


def _row_cells(layout: _Layout, line: GridLine, place: int) -> dict[str, str]:
    return {
        _path(group, each, place): line.cell(index)
        for index, (group, each) in layout.columns.items()
        if group.rows
    }


def _at(row: int, problem: Problem) -> Problem:
    return PlacedProblem(
        "office.table.at", {"cause": problem.message}, place=label("at.row", row=row)
    )


def _row_of(problem: Problem, lines: list[int]) -> int:
    place = re.search(r"\[([0-9]+)\]", str(problem.values.get(forms.AT_PATH, "")))
    return lines[min(int(place[1]), len(lines)) - 1] if place else lines[0]


def _kept_in_rows(group: Group, lacking: list[Field], typed: Typed, held: Typed) -> Typed:
    """A row is known by its name, or by its place where no name says otherwise."""

    def names(filling: Typed) -> list[str]:
        places = range(1, group.row_count(filling) + 1)
        return [filling.get(_path(group, group.fields[0], place), "") for place in places]

    old, new, is_named = names(held), names(typed), group.fields[0] not in lacking
    kept: Typed = {}
    for was, name in enumerate(old, 1):
        values = {each.path: held.get(_path(group, each, was), "") for each in lacking}
        if old == new or (not is_named and len(old) == len(new)):
            place = was
        elif name and old.count(name) == new.count(name) == 1:
            place = new.index(name) + 1
        elif lost := [each for each in lacking if values[each.path]]:
            raise InputError(PlacedProblem("office-edits.unmatched", {"names": labels_of(lost)}))
        else:
            continue
        kept |= {_path(group, each, place): values[each.path] for each in lacking}
    return kept


def labels_of(fields: Iterable[Field]) -> Label:
    return lambda language: ", ".join(each.label(language) for each in fields)


def _with_held(form: Form, lacking: tuple[Field, ...], typed: Typed, held: Typed) -> Typed:
    """What the file has no column for stays as it is."""
    kept: Typed = {}
    for group in form:
        own = [each for each in group.fields if each in lacking]
        if group.rows:
            kept |= _kept_in_rows(group, own, typed, held)
        else:
            kept |= {each.path: held.get(each.path, "") for each in own}
    return kept | typed


def read_table(
    kind: Kind, form: Form, data: bytes, held: Callable[[str], Model | None] = lambda _: None
) -> Table:
    """All the rows or none: every problem is told at once, each with its row and column.

    `held` gives the stored item of a key.
    """
    form = tuple(replace(group, names_rows=False) for group in form)
    layout = _layout(form, data)
    given = [each for _, each in layout.columns.values()]
    lacking = tuple(each for _, each in _columns(form) if each not in given)
    entries: dict[str, TypedItem] = {}
    problems: list[Problem] = []
    for lines, typed in _items(layout):
        try:
            entry = entry_of(kind, form, typed, checked=False)
            before = forms.typed_of(item, "en") if (item := held(entry.key)) else {}
            entry = entry_of(kind, form, _with_held(form, lacking, typed, before))
            if entries.setdefault(entry.key, entry) is not entry:
                raise InputError.of("office.table.twice", name=entry.key)
        except InputError as error:
            problems += [_at(_row_of(problem, lines), problem) for problem in error.problems]
    if problems or not entries:
        raise InputError(*problems or [Problem("office.table.no-rows")])
    headings = enumerate(layout.heading.cells)
    ignored = [excerpt(cell) for index, cell in headings if cell and index not in layout.columns]
    return Table(list(entries.values()), ignored, lacking)
