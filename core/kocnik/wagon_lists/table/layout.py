"""Finds a wagon list's tables and their headings, and reads the rows under them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, takewhile

from kocnik.wagon_lists.formats.lines import MAX_COLUMNS, MAX_ROWS, Grid, GridLine
from kocnik.wagon_lists.preview import Inquiry, label, refusal, said
from kocnik.wagon_lists.table.column import Column
from kocnik.wagon_lists.table.columns import SHARED, settle_columns
from kocnik.wagon_lists.table.heading_rows import (
    headed_columns,
    known,
    may_be_headings,
    numbers_columns,
    only_qualifies,
)
from kocnik.wagon_lists.words import numbers, vocabulary
from kocnik.wagon_lists.words.cells import Cell, Row

__all__ = ["MAX_TITLE_ROWS", "Column", "Layout", "find_layout", "is_total", "read_rows"]

MAX_TITLE_ROWS = 40
_DEEPEST_HEADINGS = 5
_MAX_TABLES = 100
_MAX_WEIGHED_CELLS = 40_000
_ROWS_TO_JUDGE_BY = 500
_FIGURE = re.compile(r"[0-9][0-9.,]*")


@dataclass(frozen=True)
class Layout:
    """`others` are further tables under other headings. `asides` are the rows of no table."""

    grid: Grid
    columns: Sequence[Column]
    body: Sequence[GridLine]
    others: Sequence["Layout"] = ()
    asides: Sequence[GridLine] = ()
    # Which of the blocks that stand side by side it is. Their rows are counted on from the last's.
    block: int = 0

    @property
    def score(self) -> tuple[int, int]:
        """Columns understood; among lists without headings, the finest split."""
        understood = max(known(each.columns) for each in (self, *self.others))
        filled = max(
            (sum(map(bool, line.cells)) for line in self.body if _is_numbered(line)), default=0
        )
        return (understood, 0) if understood > 1 else (1, filled)


def find_layout(grid: Grid) -> Layout | None:
    """The tables under rows of known headings, or else the rows that look like vehicles."""
    if (headed := _headed_tables(grid)) is None:
        return None
    tables, asides = headed
    numbered = [table for table in tables if any(map(_is_numbered, table.body))]
    if not numbered and (unheaded := _without_known_headings(grid, by_number=bool(tables))):
        return unheaded
    if not tables:
        return None
    # A table of totals has the same headings as one of vehicles, but no vehicle in it.
    kept = [each for each in tables if each in numbered or _has_short_numbers(each)]
    kept = kept or [max(tables, key=lambda table: known(table.columns))]
    asides += [line for table in tables if table not in kept for line in table.body]
    kept = [block for table in kept for block in _blocks(table)]
    return replace(kept[0], others=kept[1:], asides=sorted(asides, key=lambda line: line.number))


def _blocks(table: Layout) -> list[Layout]:
    """A printed form may go on to the right, under the same headings again."""
    keyed = [column for column in table.columns if column.key]
    starts = [column.index for column in keyed if column.heading == keyed[0].heading]
    spans = [range(*ends) for ends in pairwise((0, *starts[1:], MAX_COLUMNS))]
    keys = [{column.key for column in keyed if column.index in span} for span in spans]
    if len(spans) < 2 or any(len(each & keys[0]) < 3 or "number" not in each for each in keys):
        return [table]
    return [
        replace(
            table,
            columns=[each if each.index in span else Column(each.index) for each in table.columns],
            body=[part for line in table.body if any((part := _within(line, span)).cells)],
            block=block,
        )
        for block, span in enumerate(spans)
    ]


def _within(line: GridLine, span: range) -> GridLine:
    cells = [cell if index in span else "" for index, cell in enumerate(line.cells[: span.stop])]
    return replace(line, cells=cells)


def _is_numbered(line: GridLine) -> bool:
    return any(map(numbers.digits_of, line.cells)) or numbers.holds_number(_padded(line))


def _padded(line: GridLine) -> str:
    """The row as one text, in which a split number may be found though a piece lost its zeros."""
    whole = " ".join(filter(None, line.cells))[:300]
    pieces = r"\b([0-9]{1,2}) ([0-9]{2}) ([0-9]{2,4}) ([0-9]{1,3}) ([0-9])\b"
    found = (each.groups() for each in re.finditer(f"(?={pieces})", whole))
    return " | ".join([*(numbers.joined(each, (2, 2, 4, 3, 1)) for each in found), whole][-4:])


def _has_short_numbers(table: Layout) -> bool:
    """As of locomotives in a table of their own."""
    columns = [each for each in table.columns if each.key in ("number", "series")]
    texts = (line.cell(column.index) for column in columns for line in table.body)
    return any(re.search("[0-9]{3}[ -]?[0-9]{3}", written) for written in texts)


def _headed_tables(grid: Grid) -> tuple[list[Layout], list[GridLine]] | None:
    """None where there are so many rows of words that it is no list."""
    lines = [line for line in grid.lines if "".join(line.cells).strip("-=:+|`_ ")]
    tables: list[tuple[list[Column], list[GridLine]]] = []
    asides: list[GridLine] = []
    body = asides
    last_headings: list[Sequence[str]] = []
    at, weighed = 0, 0
    while at < len(lines) and (tables or at < MAX_TITLE_ROWS):
        # Headings that are printed again on each page begin no new table.
        if tables and _texts(lines[at : at + len(last_headings)]) == last_headings:
            at += len(last_headings)
            continue
        block = _wordy_rows(lines, at)
        weighed += len(block) ** 2 * max((len(line.cells) for line in block), default=0)
        if weighed > _MAX_WEIGHED_CELLS or len(tables) > _MAX_TABLES:
            return None
        found = _headings_in(block, strictly=bool(tables))
        if not found:
            body.append(lines[at])
            at += 1
            continue
        start = at + found[1]
        body += lines[at:start]
        columns, at = _with_qualifiers(found[0], lines, start, at + found[2])
        last_headings = _texts(lines[start:at])
        if not tables or not _repeat(columns, tables[-1][0]):
            body = []
            tables.append((columns, body))
    return [Layout(grid, *table) for table in tables], asides


def _texts(lines: Sequence[GridLine]) -> list[Sequence[str]]:
    return [line.cells for line in lines]


def _with_qualifiers(
    columns: list[Column], lines: Sequence[GridLine], start: int, stop: int
) -> tuple[list[Column], int]:
    """Takes in the rows below that only qualify the headings, and says where they end."""
    while stop < min(len(lines), start + _DEEPEST_HEADINGS + 2) and only_qualifies(lines[stop]):
        stop += 1
        columns = headed_columns(lines[start:stop])
    return columns, stop


def _wordy_rows(lines: Sequence[GridLine], at: int) -> list[GridLine]:
    # A row of one cell is a title, unless that cell stands further right, over its column.
    if not any(lines[at].cells[1:]):
        return []
    return list(takewhile(may_be_headings, lines[at : at + _DEEPEST_HEADINGS]))


def _repeat(columns: Sequence[Column], earlier: Sequence[Column]) -> bool:
    return {(c.index, c.key, c.unit) for c in columns if c.key} == {
        (c.index, c.key, c.unit) for c in earlier if c.key
    }


def _headings_in(
    rows: Sequence[GridLine], *, strictly: bool
) -> tuple[list[Column], int, int] | None:
    """The best headings in these rows, and from which to which of them they reach."""
    if not any(known(headed_columns([row])) for row in rows[:2]):
        return None
    choices = [
        (headed_columns(rows[start:stop]), start, stop)
        for start, stop in combinations(range(len(rows) + 1), 2)
    ]

    def merit(choice: tuple[list[Column], int, int]) -> tuple[int, int, int]:
        columns, start, stop = choice
        doubled = sum(bool(c.key) and c.key not in SHARED for c in columns) - known(columns)
        return 2 * known(columns) - doubled, sum(bool(c.heading) for c in columns), start - stop

    columns, start, stop = max(choices, key=merit)
    if start and len(rows) == _DEEPEST_HEADINGS:
        # They may reach further down than was looked.
        return None
    names_vehicles = any(column.key == "number" for column in columns)
    least = 3 if strictly and not names_vehicles else 2
    return (columns, start, stop) if known(columns) >= least else None


def _without_known_headings(grid: Grid, *, by_number: bool) -> Layout | None:
    lines = grid.lines
    firsts = _first_vehicle_rows(grid, by_number=by_number)
    if not firsts:
        return None
    # A title may name a vehicle too, in a shorter row.
    widest = max(_width(lines[at]) for at in firsts)
    start = next(at for at in firsts if _width(lines[at]) > widest / 2)
    # The locomotive, with its shorter number, may stand in the rows before.
    while start and _is_short_numbered(lines[start - 1], lines[start]):
        start -= 1
    stop = start - 1 if start and numbers_columns(lines[start - 1]) else start
    top = stop
    while top > max(0, stop - 2) and _looks_like_headings(lines[top - 1], widest, top == stop):
        top -= 1
    return Layout(grid, headed_columns(lines[top:stop]), lines[start:], asides=lines[:top])


def _first_vehicle_rows(grid: Grid, *, by_number: bool) -> list[int]:
    """Those near the top that have a vehicle's number or, failing that, several figures."""
    lines = grid.lines[:MAX_TITLE_ROWS]
    numbered = [at for at, line in enumerate(lines) if _is_numbered(line)]
    if by_number and not any(_width(lines[at]) > 3 for at in numbered):
        return []
    if numbered:
        return numbered
    figured = [at for at, line in enumerate(lines) if _figures(line) > 2]
    return [] if len(figured) < 2 or grid.delimiter == "," else figured


def _width(line: GridLine) -> int:
    return sum(map(bool, line.cells))


def _figures(line: GridLine) -> int:
    return sum(bool(_FIGURE.fullmatch(cell[:40])) for cell in line.cells)


def _is_short_numbered(line: GridLine, following: GridLine) -> bool:
    places = [at for at, cell in enumerate(following.cells) if numbers.digits_of(cell)]
    return any(re.search("[0-9]{3}[ -]?[0-9]{3}", line.cell(at)) for at in places)


def _looks_like_headings(line: GridLine, width: int, lowest: bool) -> bool:
    filled = sum(map(bool, line.cells))
    return may_be_headings(line) and (filled > width / 2 or (lowest and filled > 1))


def read_rows(layout: Layout, inquiry: Inquiry) -> list[Row]:
    """The rows under the headings; none while it is unclear what a column holds."""
    rows = []
    for count, table in enumerate((layout, *layout.others), 1):
        headings = [column.heading for column in table.columns]
        body = [
            line
            for line in table.body
            if list(line.cells) != headings and not numbers_columns(line)
        ]
        sample = _typical_rows(body[:_ROWS_TO_JUDGE_BY])
        columns = _widened(table, sample)
        columns = settle_columns(columns, sample, inquiry, f"table-{count}-" if count > 1 else "")
        rows += [_row(line, columns, table.block) for line in body]
        if table.block == 1 and body and all(column.key != "ordinal" for column in columns):
            inquiry.warnings.append(said("note.blocks"))
    return [] if inquiry.questions else rows


def _typical_rows(lines: Sequence[GridLine]) -> list[GridLine]:
    numbered = [line for line in lines if _is_numbered(line)]
    widest = max(map(_width, numbered), default=0)
    full = [line for line in numbered if _width(line) > widest / 3]
    return full or [line for line in lines if not is_total(line.cells)]


def _widened(table: Layout, sample: Sequence[GridLine]) -> list[Column]:
    """Cells past the last heading are a column without one, unless a stray delimiter made them."""
    width = len(table.columns)
    longer = [line for line in sample if len(line.cells) > width]
    delimiter = table.grid.delimiter
    for line in longer if delimiter and known(table.columns) > 1 else ():
        last = line.cells[-1]
        is_value = re.match("[0-9]", last) or vocabulary.meaning("flag", last)
        if (delimiter == "," and _figures(line) > 2) or (is_value and len(longer) < len(sample)):
            place = label("at.row", row=line.number)
            raise refusal("extra-cells", place, cells=len(line.cells), headings=width)
    widest = max((len(line.cells) for line in table.body), default=0)
    return [*table.columns, *map(Column, range(width, widest))]


def is_total(texts: Sequence[str]) -> bool:
    """Whether a word such as "Ukupno" stands in a row that has no vehicle's number."""
    first_words = (vocabulary.tokens(written[:40])[:1] for written in texts)
    named = any(vocabulary.meaning("total", words[0]) for words in first_words if words)
    return named and not any(map(numbers.digits_of, texts))


def _row(line: GridLine, columns: Sequence[Column], block: int) -> Row:
    row = Row(
        line.number + block * MAX_ROWS, label("at.row", row=line.number), {}, hidden=line.hidden
    )
    for column in columns:
        key = column.key
        if key == "piece" or (key in (None, *SHARED) and not line.cell(column.index)):
            continue
        cell = column.cell(line)
        if key in ("unused", "ignore"):
            row.unused.append(cell)
        elif key is None or key == "remark":
            row.remarks.append(replace(cell, heading="") if key else replace(cell, strange=True))
        else:
            row.cells[f"{key}@{column.letter}" if key in row.cells else key] = cell
    row.remarks += [Cell(comment, row.place) for comment in line.comments]
    return row
