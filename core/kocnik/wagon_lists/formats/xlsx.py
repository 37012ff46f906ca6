"""Excel's XLSX, through openpyxl.

Its public ways of reading either leave out merged cells, hidden rows and comments, or make an
object for every cell that a range names. So the sheets go through its own parser, row by row.
"""

import io
import posixpath
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.packaging.relationship import get_dependents
from openpyxl.styles import cell_style
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet._reader import WorkSheetParser

from kocnik.wagon_lists.formats.lines import (
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_SHEETS,
    Grid,
    Run,
    Span,
    cell_text,
)
from kocnik.wagon_lists.formats.opening import xml_root
from kocnik.wagon_lists.preview import refusal

_MAX_MERGES = 30_000

# openpyxl prints a line when a style is missing. Redirecting the output would take other threads'.
vars(cell_style)["print"] = lambda *_: None


def xlsx_grids(parts: Mapping[str, bytes]) -> list[Grid]:
    if sum(part.count(b"mergeCell ") for part in parts.values()) > _MAX_MERGES:
        raise refusal("too-many-elements", limit=_MAX_MERGES)
    # Packed again without compression, so that no false size can mislead openpyxl.
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as stored:
        for name, content in parts.items():
            stored.writestr(name, content)
    book: Any = load_workbook(file, read_only=True, keep_links=False, rich_text=True)
    if len(book.worksheets) > MAX_SHEETS:
        raise refusal("too-many-sheets", limit=MAX_SHEETS)
    sheets = {
        each._worksheet_path: each for each in book.worksheets if each.sheet_state == "visible"
    }
    return [_grid(book, sheet, parts) for sheet in sheets.values()]


def _grid(book: Any, sheet: Any, parts: Mapping[str, bytes]) -> Grid:
    grid, comments = Grid(sheet.title), _comments(book, sheet, parts)
    parser: Any = WorkSheetParser(
        io.BytesIO(parts[sheet._worksheet_path]),
        sheet._shared_strings,
        data_only=True,
        epoch=book.epoch,
        date_formats=book._date_formats,
        timedelta_formats=book._timedelta_formats,
        rich_text=True,
    )
    for number, cells in parser.parse():
        values = {
            min(cell["column"] - 1, MAX_COLUMNS): list(_runs(book, cell))
            for cell in cells
            if cell["value"] not in (None, "")
        }
        hidden = parser.row_dimensions.get(str(number), {}).get("hidden") in ("1", "true")
        row = map(values.get, range(max(values, default=-1) + 1))
        grid.add(number, row, comments=comments.get(number, ()), hidden=hidden)
        if grid.fault or number > 2 * MAX_ROWS:
            break
    merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
    grid.merge(Span(m.min_row, m.max_row, m.min_col - 1, m.max_col - 1) for m in merged)
    return grid


def _runs(book: Any, cell: Mapping[str, Any]) -> Iterator[Run]:
    struck = crossed = False
    if (cell["style_id"] or 0) < len(book._cell_styles):
        style = book._cell_styles[cell["style_id"] or 0]
        struck = style.fontId < len(book._fonts) and bool(book._fonts[style.fontId].strike)
        if style.borderId < len(book._borders):
            border = book._borders[style.borderId]
            drawn = border.diagonal and border.diagonal.style
            crossed = bool(drawn and (border.diagonalUp or border.diagonalDown))
    value = cell["value"]
    for part in value if isinstance(value, CellRichText) else [value]:
        if isinstance(part, TextBlock):
            yield Run(part.text, crossed or bool(part.font.strike))
        else:
            yield Run(cell_text(part), crossed or struck)


def _comments(book: Any, sheet: Any, parts: Mapping[str, bytes]) -> dict[int, list[str]]:
    comments = defaultdict(list)
    links = "{}/_rels/{}.rels".format(*posixpath.split(sheet._worksheet_path))
    for link in get_dependents(book._archive, links) if links in parts else ():
        if link.Type.endswith("/comments") and link.target in parts:
            for comment in xml_root(parts[link.target]).iter("comment"):
                row = coordinate_to_tuple(comment.attrib["ref"].partition(":")[0])[0]
                comments[row].append("".join(each.text or "" for each in comment.iter("t")))
            break
    return comments
