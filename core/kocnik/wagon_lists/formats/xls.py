"""Excel's old binary workbooks, through xlrd."""

import io
from collections import defaultdict
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.biffh import XLRDError
from xlrd.compdoc import CompDoc

from kocnik.wagon_lists.formats.lines import MAX_COLUMNS, MAX_SHEETS, Grid, Run, Span, cell_text
from kocnik.wagon_lists.formats.opening import refused_as
from kocnik.wagon_lists.preview import refusal

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def xls_grids(data: bytes) -> list[Grid]:
    with refused_as("old-excel"):
        try:
            book = xlrd.open_workbook(
                file_contents=_workbook_stream(data) if data.startswith(_COMPOUND_FILE) else data,
                logfile=io.StringIO(),
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
            )
        except XLRDError as error:
            raise refusal("locked" if "encrypted" in str(error) else "old-excel") from None
        if book.nsheets > MAX_SHEETS:
            raise refusal("too-many-sheets", limit=MAX_SHEETS)
        grids = []
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            if not sheet.visibility:
                grids.append(_grid(book, sheet))
            book.unload_sheet(index)
        return grids


def _workbook_stream(data: bytes) -> bytes:
    document: Any = CompDoc(data, logfile=io.StringIO())
    names = {entry.name for entry in document.dirlist}
    if "EncryptedPackage" in names:
        raise refusal("locked")
    if "WordDocument" in names:
        raise refusal("text-document")
    name = "Workbook" if "workbook" in map(str.lower, names) else "Book"
    # xlrd would follow a small stream's sectors round a circle for ever.
    entry = document._dir_search([name])
    if entry.tot_size < document.min_size_std_stream:
        seen, sector = set(), entry.first_SID
        while sector >= 0:
            if sector in seen:
                raise refusal("old-excel")
            seen.add(sector)
            sector = document.SSAT[sector]
    memory, start, length = document.locate_named_stream(name)
    return bytes(memory[start : start + length])


def _grid(book: Any, sheet: Any) -> Grid:
    grid, comments = Grid(sheet.name), defaultdict(list)
    for (row, _), note in sheet.cell_note_map.items():
        comments[row].append(note.text)
    for row in range(sheet.nrows):
        values = {
            min(column, MAX_COLUMNS): _runs(book, sheet, row, column)
            for column, value in enumerate(sheet.row_values(row))
            if value != ""
        }
        hidden = row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden)
        cells = map(values.get, range(max(values, default=-1) + 1))
        grid.add(row + 1, cells, comments=comments.get(row, ()), hidden=hidden)
        if grid.fault:
            break
    grid.merge(Span(top + 1, end, left, right - 1) for top, end, left, right in sheet.merged_cells)
    return grid


def _runs(book: Any, sheet: Any, row: int, column: int) -> list[Run]:
    cell = sheet.cell(row, column)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return [Run(xlrd.error_text_from_code[cell.value])]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return [Run(str(bool(cell.value)))]
    if cell.ctype == xlrd.XL_CELL_DATE:
        # A figure that Excel took for a date must not come back as its count of days.
        return [Run(str(xlrd.xldate_as_datetime(cell.value, book.datemode)))]
    style, written = book.xf_list[cell.xf_index], cell_text(cell.value)
    crossed = style.border.diag_line_style and (style.border.diag_up or style.border.diag_down)
    fonts = [(0, style.font_index), *sheet.rich_text_runlist_map.get((row, column), ())]
    return [
        Run(written[start:end], bool(crossed or book.font_list[font].struck_out))
        for (start, font), (end, _) in pairwise([*fonts, (len(written), 0)])
    ]
