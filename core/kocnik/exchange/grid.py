"""The cells of a CSV file, a pasted text or a workbook, as text and within limits."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from kocnik.errors import InputError, Problem
from kocnik.exchange.preview import label, refusal, said
from kocnik.exchange.spreadsheet import unguarded

MAX_ROWS = 2000
MAX_COLUMNS = 100
MAX_CELL_CHARACTERS = 10_000
MAX_SHEETS = 20
MAX_PARTS = 200
MAX_UNPACKED_BYTES = 10_000_000

_DELIMITERS = ("\t", ";", ",", "|")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_EXCEL_TEXT = re.compile(r'="(.*)"')


@dataclass(frozen=True)
class Line:
    """`number` is the row as a spreadsheet or an editor counts it."""

    number: int
    cells: Sequence[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass
class Grid:
    """The rows that hold something. `fault` is why the rest could not be read."""

    name: str = ""
    lines: list[Line] = field(default_factory=list)
    fault: Problem | None = None

    def add(self, number: int, values: Iterable[object]) -> None:
        cells = [_cell_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            return
        if number > MAX_ROWS:
            self.fault = said("too-many-rows", limit=MAX_ROWS)
        elif len(cells) > MAX_COLUMNS:
            self.fault = said("too-many-columns", label("at.row", row=number), limit=MAX_COLUMNS)
        elif max(map(len, cells)) > MAX_CELL_CHARACTERS:
            self.fault = said("long-cell", label("at.row", row=number), limit=MAX_CELL_CHARACTERS)
        else:
            self.lines.append(Line(number, cells))


def _cell_text(value: object) -> str:
    if value is None or value == "":
        return ""
    # Fifteen digits are what a spreadsheet shows; the rest is binary noise.
    written = f"{value:.15g}" if isinstance(value, float) else str(value)
    written = unicodedata.normalize("NFC", _INVISIBLE.sub("", written)).strip()
    quoted = _EXCEL_TEXT.fullmatch(written)
    return quoted[1] if quoted else unguarded(written)


def text_grids(content: str) -> Iterator[Grid]:
    """The text split in each way that it may be meant. The headings will tell which is right."""
    lines = io.StringIO(content.rstrip(), newline=None).readlines()
    if len(lines) > 2 * MAX_ROWS:
        raise refusal("too-many-rows", limit=MAX_ROWS)
    for delimiter in _DELIMITERS:
        if delimiter in content:
            yield _split(lines, delimiter)
    yield _split([re.sub(r"\s{2,}", "\t", line.strip()) for line in lines], "\t")


def _split(lines: list[str], delimiter: str) -> Grid:
    grid = Grid()
    # Strict, because a stray quotation mark would otherwise swallow the wagons after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    start = 1
    try:
        for cells in reader:
            grid.add(start, cells)
            if grid.fault:
                break
            start = reader.line_num + 1
    except csv.Error:
        grid.fault = said("bad-quotes", label("at.row", row=start))
    return grid


def workbook_grids(data: bytes) -> list[Grid]:
    """One grid for each visible sheet of an XLSX file."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(_unpacked(data), read_only=True, data_only=True, keep_links=False)
            if len(book.worksheets) > MAX_SHEETS:
                raise refusal("too-many-sheets", limit=MAX_SHEETS)
            grids = []
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    grids.append(grid := Grid(sheet.title))
                    # Not the size that the sheet declares, which programs often get wrong.
                    rows = sheet.iter_rows(1, 2 * MAX_ROWS, 1, MAX_COLUMNS + 1, values_only=True)
                    for number, values in enumerate(rows, 1):
                        grid.add(number, values)
            return grids
    except InputError:
        raise
    except Exception as error:
        # The zip, XML and workbook layers each have their own ways of failing on a damaged file.
        raise refusal("bad-workbook") from error


def _unpacked(data: bytes) -> io.BytesIO:
    """The archive again without compression, so that no false size in it can mislead openpyxl."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(copy, "w") as stored:
        parts = packed.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise refusal("unpacks-huge", limit=MAX_UNPACKED_BYTES // 1_000_000, parts=MAX_PARTS)
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise refusal("bad-workbook")
            with packed.open(part) as member:
                content = member.read(part.file_size)
            if b"<!DOCTYPE" in content.replace(b"\0", b""):
                raise refusal("entities")
            stored.writestr(part.filename, content)
    return copy
