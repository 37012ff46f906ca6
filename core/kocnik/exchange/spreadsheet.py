"""Rows as CSV or XLSX that Excel opens properly, and in which no text becomes a formula.

Both writers take the rows one at a time, so memory stays flat. The first row is the headings.
"""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import IO

from kocnik.texts import Language, local, number

Cell = str | int | Decimal | datetime | None

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_CHUNK_CHARACTERS = 64_000
# What Excel would take for a formula, and what would pass for one already guarded.
_FORMULA = re.compile(r"[\s']*[=+\-@＝＋－＠]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_chunks(rows: Iterable[Sequence[Cell]], language: Language = "hr") -> Iterator[bytes]:
    """Marked UTF-8, in local time. Croatian Excel expects semicolons and decimal commas."""
    yield codecs.BOM_UTF8
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=";" if language == "hr" else ",")
    for row in rows:
        writer.writerow(_csv_text(cell, language) for cell in row)
        if buffer.tell() >= _CHUNK_CHARACTERS:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def write_xlsx(
    rows: Iterable[Sequence[Cell]],
    file: IO[bytes],
    *,
    title: str = "Kočnik",
    widths: Sequence[int] = (),
) -> None:
    """`widths` are in characters; a column without one is as wide as its heading needs."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)

    def written(value: Cell, font: Font | None = None) -> object:
        if isinstance(value, datetime):
            cell = WriteOnlyCell(sheet, local(value).replace(tzinfo=None))
            cell.number_format = "d.m.yyyy. hh:mm"
            return cell
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, printable(value))
        cell.data_type = "s"
        if font:
            cell.font = font
        return cell

    remaining = iter(rows)
    headings = next(remaining, ())
    sheet.freeze_panes = "A2"
    for index, heading in enumerate(headings):
        width = widths[index] if index < len(widths) else max(18, len(str(heading)) + 2)
        sheet.column_dimensions[get_column_letter(index + 1)].width = width
    sheet.append([written(heading, Font(bold=True)) for heading in headings])
    for row in remaining:
        sheet.append([written(value) for value in row])
    book.save(file)


def printable(value: str) -> str:
    """The text without the control characters that XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", value)


def unguarded(value: str) -> str:
    """Takes off the apostrophe that `csv_chunks` put before a text that looks like a formula."""
    return value[1:] if value.startswith("'") and _FORMULA.match(value) else value


def _csv_text(cell: Cell, language: Language) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime):
        return f"{local(cell):%Y-%m-%d %H:%M:%S}"
    if isinstance(cell, str):
        return ("'" if _FORMULA.match(cell) else "") + printable(cell)
    return number(cell, language)
