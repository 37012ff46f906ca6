"""The table of a PDF file, as a grid.

A page has no cells, only text at places. Where rules box the text in, the boxes are the cells.
Elsewhere the columns are the stretches that the vehicles' rows fill, across all the pages.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from kocnik.wagon_lists.formats.lines import MAX_COLUMNS, MAX_ROWS, Grid, Run, Span
from kocnik.wagon_lists.formats.opening import refused_as
from kocnik.wagon_lists.formats.pdf_page import read_pages
from kocnik.wagon_lists.formats.pdf_phrases import (
    NEAR,
    Phrase,
    Sheet,
    drawn_rows,
    is_figure,
    joined,
    text_lines,
    upright_sheet,
)
from kocnik.wagon_lists.preview import refusal
from kocnik.wagon_lists.words.headings import heading_key
from kocnik.wagon_lists.words.numbers import holds_number

_SCANNED_SHARE = 0.3
_MAX_PHRASES = 20_000
_DEEPEST_HEADINGS = 6
# Points by which the columns that did not fit on a page are set to the right of the others.
_PAGE_STEP = 20_000

_Stretch = tuple[float, float]


@dataclass
class _Cell:
    """`bottom` is where its box ends, if it has one."""

    phrases: list[Phrase]
    left: float
    right: float
    bottom: float | None = None


@dataclass
class _Row:
    y: float
    cells: list[_Cell]
    boxed: bool = False
    comments: list[str] = field(default_factory=list)
    page: int = 0

    @property
    def texts(self) -> list[str]:
        return [" ".join(each.text for each in cell.phrases) for cell in self.cells]

    @property
    def has_number(self) -> bool:
        return holds_number(" ".join(self.texts))

    @property
    def figures(self) -> int:
        return sum(is_figure(written) for written in self.texts)

    @property
    def headings(self) -> int:
        return 0 if self.figures else sum(bool(heading_key(written)) for written in self.texts)


def pdf_grid(data: bytes) -> Grid:
    with refused_as("pdf.damaged"):
        pages = read_pages(data)
        sheets = [upright_sheet(page) for page in pages]
        if sum(len(sheet.phrases) for sheet in sheets) > _MAX_PHRASES:
            raise refusal("pdf.too-large")
        paged = [_rows(sheet) for sheet in sheets]
        if sum(map(len, paged)) > MAX_ROWS:
            raise refusal("too-many-rows", limit=MAX_ROWS)
        for number, (page, rows) in enumerate(zip(pages, paged, strict=True), 1):
            if page.pictured > _SCANNED_SHARE and not any(row.figures > 1 for row in rows):
                raise refusal("pdf.scanned", page=number)
        if not any(paged):
            raise refusal("pdf.no-text")
        grid = Grid()
        spans: list[Span] = []
        for table in _tables(_side_by_side(paged)):
            _fill(grid, spans, table)
        grid.merge(spans)
        return grid


def _rows(sheet: Sheet) -> list[_Row]:
    boxes: dict[tuple[float, float], _Cell] = {}
    loose = []
    for phrase in sheet.phrases:
        # Text that is too long for its cell runs on over the next, so its start tells.
        x = min(phrase.x, phrase.left + phrase.size)
        left, right = sheet.uprights.around(x, phrase.middle)
        top, bottom = sheet.levels.around(phrase.middle, x)
        if left is None or right is None or top is None or bottom is None:
            loose.append(phrase)
        else:
            boxes.setdefault((top, left), _Cell([], left, right, bottom)).phrases.append(phrase)
    rows = [
        _Row(top, [boxes[place] for place in places], boxed=True)
        for top, places in groupby(sorted(boxes), key=lambda place: place[0])
    ]
    if not _are_cells(rows, loose):
        rows, loose = [], sheet.phrases
    rows += _open_rows(loose)
    rows.sort(key=lambda row: row.y)
    for y, note in sheet.comments if rows else ():
        min(rows, key=lambda row: abs(row.cells[-1].phrases[0].middle - y)).comments.append(note)
    return rows


def _open_cell(phrases: list[Phrase]) -> _Cell:
    return _Cell(phrases, min(each.left for each in phrases), max(each.right for each in phrases))


def _open_rows(phrases: Sequence[Phrase]) -> list[_Row]:
    """A vehicle's cells may be wrapped or centred, so the order of drawing tells its row best."""
    vehicles = []
    for cells in drawn_rows(phrases):
        row = _Row(0, list(map(_open_cell, cells)))
        if len(cells) > 2 and row.has_number and row.figures:
            row.y = next(cell[0].middle for cell in cells if is_figure(cell[0].text))
            vehicles.append(row)
    taken = {id(each) for row in vehicles for cell in row.cells for each in cell.phrases}
    return [*vehicles, *_left_over(vehicles, [each for each in phrases if id(each) not in taken])]


def _left_over(vehicles: Sequence[_Row], phrases: Sequence[Phrase]) -> list[_Row]:
    """Gives the vehicles those cells that were drawn apart from their rows. The rest are rows."""
    vehicles = sorted(vehicles, key=lambda row: row.y)
    heights = [row.y for row in vehicles]

    def given(block: list[Phrase]) -> bool:
        cell = _open_cell(block)
        first = bisect_left(heights, block[0].middle - NEAR)
        level = vehicles[first : bisect_left(heights, block[-1].middle + NEAR)]
        if len(level) != 1 or any(
            c.left < cell.right and cell.left < c.right for c in level[0].cells
        ):
            return False
        level[0].cells = sorted([*level[0].cells, cell], key=lambda each: each.left)
        return True

    blocks = [block for row in drawn_rows(phrases) for block in row if not given(block)]
    rest = text_lines(each for block in blocks for each in block if not given([each]))
    return [_Row(line[0].middle, [_open_cell([each]) for each in line]) for line in rest]


def _are_cells(rows: Sequence[_Row], loose: Sequence[Phrase]) -> bool:
    """Not so where the rules frame only the whole table, its columns or its headings."""
    if any(_are_several_values(cell.phrases) for row in rows for cell in row.cells):
        return False
    # Nor where the outer columns have no outer rule.
    inside = joined(((row.y, row.cells[0].bottom or row.y) for row in rows if row.figures), 0)
    beside = any(top < each.middle < bottom for each in loose for top, bottom in inside)
    return bool(inside or not any(is_figure(each.text) for each in loose)) and not beside


def _are_several_values(phrases: Sequence[Phrase]) -> bool:
    figures = sum(is_figure(each.text) for each in phrases)
    return figures > 1 or sum(holds_number(each.text) for each in phrases) > 1


def _side_by_side(paged: Sequence[list[_Row]]) -> list[_Row]:
    """A spreadsheet prints the columns that do not fit on further pages, at the same heights."""
    for number, rows in enumerate(paged):
        for row in rows:
            row.page = number
    whole: list[list[_Row]] = []
    firsts: list[list[_Row]] = []
    for numbered, group in groupby(paged, key=lambda rows: any(row.has_number for row in rows)):
        pages = list(group)
        if numbered:
            firsts = pages
        # Page for page, or there is no telling which goes with which.
        while (
            not numbered and 0 < len(firsts) <= len(pages) and _goes_on_beside(firsts[0], pages[0])
        ):
            for first, rows in zip(firsts, pages, strict=False):
                _set_beside(first, rows)
            pages = pages[len(firsts) :]
        whole += pages
    return [row for rows in whole for row in rows]


def _level_with(row: _Row, rows: Sequence[_Row]) -> _Row | None:
    level = (each for each in rows if abs(each.y - row.y) <= NEAR and each.boxed == row.boxed)
    return next(level, None)


def _goes_on_beside(first: Sequence[_Row], rows: Sequence[_Row]) -> bool:
    partners = [(row, partner) for row in rows if (partner := _level_with(row, first))]
    headed = any(row.headings and partner.headings > 1 for row, partner in partners)
    filled = sum(partner.has_number and row.figures > 0 for row, partner in partners)
    return headed or filled > max(1, len(rows) / 2)


def _set_beside(first: list[_Row], rows: Sequence[_Row]) -> None:
    _shift_past(first, rows)
    unboxed = [row for row in rows if not row.boxed]
    loose = [each for row in unboxed for cell in row.cells for each in cell.phrases]
    vehicles = [row for row in first if row.has_number and not row.boxed]
    first[0].comments += [note for row in unboxed for note in row.comments]
    for row in (*(each for each in rows if each.boxed), *_left_over(vehicles, loose)):
        near = min(first, key=lambda each: abs(each.y - row.y))
        if abs(near.y - row.y) <= NEAR:
            near.cells += row.cells
            near.comments += row.comments
        else:
            first.append(replace(row, page=near.page))
    first.sort(key=lambda row: row.y)


def _shift_past(first: Sequence[_Row], rows: Sequence[_Row]) -> None:
    shift = _PAGE_STEP * (1 + max(cell.left for row in first for cell in row.cells) // _PAGE_STEP)
    for cell in (cell for row in rows for cell in row.cells):
        cell.left, cell.right = cell.left + shift, cell.right + shift
        for phrase in cell.phrases:
            phrase.left, phrase.right = phrase.left + shift, phrase.right + shift


def _tables(rows: Sequence[_Row]) -> Iterator[list[_Row]]:
    """New headings may stand over columns of other widths."""
    table: list[_Row] = []
    filled = False
    for row in rows:
        if filled and row.headings > 2:
            yield table
            table, filled = [], False
        table.append(row)
        filled = filled or row.has_number
    yield table


def _table_columns(table: list[_Row]) -> list[tuple[float, float]]:
    """By the rules where the vehicles' rows are boxed, else by the gaps."""
    numbered = [row for row in table if row.has_number and len(row.cells) > 2]
    body = numbered or [row for row in table if row.figures > 1] or table
    return _ruled_columns(table) if any(row.boxed for row in body) else _open_columns(table, body)


def _ruled_columns(table: Sequence[_Row]) -> list[tuple[float, float]]:
    edges = [cell.left for row in table if row.boxed for cell in row.cells]
    starts = [start for start, _ in joined(((edge, edge) for edge in edges), NEAR)]
    return list(zip(starts, [*starts[1:], float("inf")], strict=True))


def _fill(grid: Grid, spans: list[Span], table: list[_Row]) -> None:
    columns = _table_columns(table)
    if len(columns) > MAX_COLUMNS:
        raise refusal("pdf.too-large")
    numbers = _row_numbers(table, grid.lines[-1].number + 1 if grid.lines else 1)
    for at, row in enumerate(table):
        values: list[list[Run]] = [[] for _ in columns]
        for cell in row.cells:
            left, right = _columns_of(cell, columns)
            for phrase in cell.phrases:
                values[left] += [*phrase.runs, Run(" ")]
            below = at
            while cell.bottom and _reaches(cell.bottom, row, table[below + 1 : below + 2]):
                below += 1
            spans.append(Span(numbers[at], numbers[below], left, right))
        grid.add(numbers[at], values, comments=row.comments)


def _row_numbers(table: Sequence[_Row], first: int) -> list[int]:
    """Words that stand apart, such as a page's number, follow an empty row as in a spreadsheet."""
    numbers = [first]
    for above, row in pairwise(table):
        far = row.page != above.page or row.y - above.y > 4 * row.cells[0].phrases[0].size
        apart = not row.boxed and not row.figures and (far or above.boxed)
        numbers.append(numbers[-1] + 1 + apart)
    return numbers


def _reaches(bottom: float, row: _Row, following: Sequence[_Row]) -> bool:
    return any(each.page == row.page and each.y < bottom - NEAR for each in following)


def _overlaps(cell: _Cell, columns: Sequence[_Stretch]) -> list[int]:
    near = range(
        max(0, bisect_left(columns, (cell.left, 0)) - 1), bisect_left(columns, (cell.right, 0))
    )
    slack = NEAR if cell.bottom is not None else 0
    return [
        at
        for at in near
        if min(cell.right, columns[at][1]) - max(cell.left, columns[at][0]) > slack
    ]


def _columns_of(cell: _Cell, columns: Sequence[_Stretch]) -> tuple[int, int]:
    if under := _overlaps(cell, columns):
        return under[0], under[-1]
    gaps = [min(abs(cell.left - right), abs(cell.right - left)) for left, right in columns]
    return (gaps.index(min(gaps)),) * 2


def _open_columns(table: Sequence[_Row], body: Sequence[_Row]) -> list[_Stretch]:
    filled = joined(((cell.left, cell.right) for row in body for cell in row.cells), 0)
    kinds = dict.fromkeys(filled, "figures")
    for left, right in _lowest_headings(_heading_rows(table[: table.index(body[0])])):
        under = [each for each in kinds if left < each[1] and each[0] < right]
        if len(under) > 1:
            kinds |= dict.fromkeys(under, "both")
        elif under:
            del kinds[under[0]]
            kinds[min(left, under[0][0]), max(right, under[0][1])] = "both"
        else:
            kinds[left, right] = "heading"
    return _paired(kinds)


def _heading_rows(above: Sequence[_Row]) -> list[_Row]:
    """The rows of words that end just over the vehicles, without a title over them."""
    rows: list[_Row] = []
    for row in reversed(above[-_DEEPEST_HEADINGS:]):
        if row.figures and any(each.headings for each in rows):
            break
        if not row.figures:
            rows.append(row)
    while rows and len(rows[-1].cells) == 1:
        rows.pop()
    return rows


def _lowest_headings(rows: Sequence[_Row]) -> Iterator[_Stretch]:
    """Of headings that stand over one another: a group's parts, or a wrapped heading whole."""
    for left, right in joined(((cell.left, cell.right) for row in rows for cell in row.cells), 0):
        within = ([(c.left, c.right) for c in row.cells if left <= c.left <= right] for row in rows)
        parts = max(within, key=len)
        yield from parts if len(parts) > 1 else [(left, right)]


def _paired(kinds: dict[_Stretch, str]) -> list[_Stretch]:
    """Figures set right under a heading set left may not overlap it at all, or the other way."""
    for pair in (("heading", "figures"), ("figures", "heading")):
        ordered = sorted(kinds)
        for one, other in pairwise(ordered):
            if (kinds.get(one), kinds.get(other)) == pair:
                del kinds[one], kinds[other]
                kinds[one[0], other[1]] = "both"
    return sorted(kinds)
