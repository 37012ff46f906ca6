"""Finds a wagon list's headings, and settles what each column holds and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from kocnik.exchange import vocabulary
from kocnik.exchange.cells import Cell, Row, figure_readings, full_number
from kocnik.exchange.grid import Grid, Line
from kocnik.exchange.preview import Inquiry, Label, choices, excerpt, label, refusal, said, verbatim

MAX_TITLE_ROWS = 40

_USUAL = ("number", "axles", "length_m", "tare_t", "load_t", "brake", "braked_t", "hand_brake")
_STAND_INS = {"gross_t": "load_t", "position": "brake", "empty_t": "braked_t", "max_t": "braked_t"}
_OF_BRAKES = re.compile(r"koc|brak|isklj|isolat")
# No vehicle weighs or measures this much, so such a column must be in a smaller unit.
_TOO_MUCH = {"t": 1000, "m": 300}


@dataclass(frozen=True)
class Column:
    index: int
    heading: str = ""
    key: str | None = None
    unit: str | None = None

    @property
    def letter(self) -> str:
        high, low = divmod(self.index, 26)
        return (chr(64 + high) if high else "") + chr(65 + low)

    @property
    def name(self) -> str:
        heading = excerpt(" ".join(self.heading.split()))
        return f"{self.letter} «{heading}»" if heading else self.letter

    def cell(self, line: Line) -> Cell:
        place = label("at.cell", row=line.number, column=self.name)
        return Cell(line.cell(self.index), place, self.unit)

    def filled(self, lines: Sequence[Line]) -> list[Cell]:
        cells = (self.cell(line) for line in lines if line.cell(self.index))
        return [cell for cell in cells if cell.filled]


@dataclass(frozen=True)
class Layout:
    grid: Grid
    columns: Sequence[Column]
    body: Sequence[Line]

    @property
    def score(self) -> tuple[int, int]:
        """Columns understood; among lists without headings, the finest split."""
        known = _known(self.columns)
        return known, len(self.columns) if known == 1 else 0


def find_layout(grid: Grid) -> Layout | None:
    """The table under the best row of headings, or else the rows that have a vehicle number."""
    best = None
    for index, line in enumerate(grid.lines[:MAX_TITLE_ROWS]):
        if any(map(full_number, line.cells)):
            break
        above = grid.lines[index - 1].cells if index else ()
        layout = Layout(grid, _columns(above, line.cells), grid.lines[index + 1 :])
        is_lower_half = _known(_columns((), line.cells)) > 0
        if is_lower_half and _known(layout.columns) > (_known(best.columns) if best else 1):
            best = layout
    return _with_units_row(best) if best else _without_headings(grid)


def _known(columns: Sequence[Column]) -> int:
    return len({column.key for column in columns if column.key})


def _columns(above: Sequence[str], headings: Sequence[str]) -> list[Column]:
    """The row above may name groups of columns, or hold headings that span both rows."""
    columns, group = [], ""
    spans = bool(above) and not any(re.search("[0-9]", heading) for heading in headings)
    for index in range(max(len(headings), len(above) if spans else 0)):
        heading = headings[index] if index < len(headings) else ""
        upper = above[index] if index < len(above) and spans else ""
        group = upper or group
        name, unit = vocabulary.split_heading(heading)
        group_name, group_unit = vocabulary.split_heading(group if name else upper)
        key = vocabulary.column_key(group_name + name) or vocabulary.column_key(name)
        if key and group_unit and vocabulary.UNITS[group_unit][0] == vocabulary.measure_of(key):
            unit = unit or group_unit
        columns.append(Column(index, heading if name else f"{upper} {heading}".strip(), key, unit))
    return columns


def _with_units_row(layout: Layout) -> Layout:
    if not layout.body:
        return layout
    parts = [vocabulary.split_heading(layout.body[0].cell(c.index)) for c in layout.columns]
    if not any(unit for _, unit in parts) or any(re.search("[0-9]", name) for name, _ in parts):
        return layout
    columns = [
        replace(column, unit=column.unit or unit)
        for column, (_, unit) in zip(layout.columns, parts, strict=True)
    ]
    return Layout(layout.grid, columns, layout.body[1:])


def _without_headings(grid: Grid) -> Layout | None:
    for start, line in enumerate(grid.lines[:MAX_TITLE_ROWS]):
        for index, written in enumerate(line.cells):
            if full_number(written):
                width = max(len(other.cells) for other in grid.lines[start:])
                columns = [Column(at, key="number" if at == index else None) for at in range(width)]
                # The locomotive, with its shorter number, may stand in the rows before.
                while start and re.search("[0-9]{3}", grid.lines[start - 1].cell(index)):
                    start -= 1
                return Layout(grid, columns, grid.lines[start:])
    return None


def read_rows(layout: Layout, inquiry: Inquiry) -> list[Row]:
    """The rows under the headings; none while it is unclear what a column holds."""
    headings = [column.heading for column in layout.columns]
    body = [line for line in layout.body if not _repeats(line, headings)]
    sample = [line for line in body if sum(map(bool, line.cells)) > len(headings) / 2] or body
    sample = [line for line in sample if not is_total(line.cells)]
    columns = _without_doubles([_by_content(c, sample) for c in layout.columns], inquiry)
    taken = {column.key.partition(":")[0] for column in columns if column.key}
    lacking = set(_USUAL) - taken - {_STAND_INS[key] for key in taken & _STAND_INS.keys()}
    columns = [
        column if column.key else _asked_about(column, sample, taken, lacking, inquiry)
        for column in columns
    ]
    columns = [_with_unit(column, sample, inquiry) for column in _without_doubles(columns, inquiry)]
    if inquiry.questions:
        return []
    return [_row(line, columns) for line in body]


def is_total(texts: Sequence[str]) -> bool:
    """Whether a word such as "Ukupno" stands in a row that has no vehicle's number."""
    first_words = (vocabulary.tokens(written[:40])[:1] for written in texts)
    named = any(vocabulary.meaning("total", words[0]) for words in first_words if words)
    return named and not any(map(full_number, texts))


def _repeats(line: Line, headings: Sequence[str]) -> bool:
    """Headings printed again on each page, or a rule drawn under them."""
    return list(line.cells) == headings or not "".join(line.cells).strip("-=:+|`_ ")


def _by_content(column: Column, sample: Sequence[Line]) -> Column:
    """A heading such as "No." or "Position" may stand over each row's place in the train."""
    if column.key not in ("number", "position", None):
        return column
    texts = [cell.text.removesuffix(".") for cell in column.filled(sample)]
    if not texts or not all(re.fullmatch("[0-9]{1,3}", written) for written in texts):
        return column
    name = vocabulary.split_heading(column.heading)[0]
    counts_up = len(texts) > 1 and [int(each) for each in texts] == list(range(1, len(texts) + 1))
    vague = name in ("broj", "br", "no", "nr", "number") or column.key == "position"
    return replace(column, key="ordinal") if vague or (counts_up and not name) else column


def _without_doubles(columns: list[Column], inquiry: Inquiry) -> list[Column]:
    """Of two columns that say the same thing the user picks one."""
    dropped = set()
    for key in dict.fromkeys(column.key for column in columns if column.key):
        same = [column for column in columns if column.key == key]
        if len(same) > 1 and key != "ignore":
            problem = said("ask.double", name=partial(vocabulary.column_name, key))
            options = {column.letter: verbatim(column.name) for column in same}
            chosen = inquiry.ask(f"which-{key}", problem, options) or same[0].letter
            dropped |= {column.index for column in same if column.letter != chosen}
    return [replace(c, key="ignore") if c.index in dropped else c for c in columns]


def _asked_about(
    column: Column, sample: Sequence[Line], taken: set[str], lacking: set[str], inquiry: Inquiry
) -> Column:
    """A strange column is left out, unless it may hold what the list lacks or tell of brakes."""
    cells = column.filled(sample)
    if not cells:
        return column
    place = label("at.column", column=column.name)
    has_figures = all(figure_readings(cell) for cell in cells)
    has_brakes = all(vocabulary.meaning("position", cell.text) for cell in cells)
    if not (
        (has_figures and lacking - {"brake", "hand_brake"})
        or ("brake" in lacking and has_brakes)
        or (lacking and not column.heading)
        or _OF_BRAKES.search(vocabulary.plain(column.heading))
    ):
        inquiry.notes.append(said("note.column-ignored", place))
        return column
    keys = [key for key in (*_USUAL, "gross_t", "isolated", "series") if key not in taken]
    options: dict[str, Label] = {key: partial(vocabulary.column_name, key) for key in keys}
    problem = said("ask.column", place, value=excerpt(cells[0].text))
    answer = inquiry.ask(f"column-{column.letter}", problem, options | choices("ignore"))
    return replace(column, key=answer)


def _with_unit(column: Column, sample: Sequence[Line], inquiry: Inquiry) -> Column:
    measure = vocabulary.measure_of(column.key or "")
    if not measure:
        return replace(column, unit=None)
    place = label("at.column", column=column.name)
    if column.unit:
        if vocabulary.UNITS[column.unit][0] != measure:
            raise refusal("wrong-unit", place, unit=column.unit, expected=measure)
        return column
    column = replace(column, unit=measure)
    figures = [readings[0] for readings in map(figure_readings, column.filled(sample)) if readings]
    if measure not in _TOO_MUCH or max(figures, default=0) < _TOO_MUCH[measure]:
        return column
    options = {unit: verbatim(unit) for unit, (of, _) in vocabulary.UNITS.items() if of == measure}
    problem = said("ask.unit", place, value=max(figures))
    return replace(column, unit=inquiry.ask(f"unit-{column.letter}", problem, options))


def _row(line: Line, columns: Sequence[Column]) -> Row:
    row = Row(line.number, label("at.row", row=line.number), {})
    if len(line.cells) > len(columns) and not is_total(line.cells):
        raise refusal("extra-cells", row.place, cells=len(line.cells), headings=len(columns))
    for column in columns:
        if column.key and column.key != "ignore":
            row.cells[column.key] = column.cell(line)
        elif line.cell(column.index):
            row.remarks.append(column.cell(line))
    return row
