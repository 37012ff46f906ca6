"""A table's cells, and CSV that Excel opens properly, in which no text becomes a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from kocnik.base.texts import Language, local, number, zone_mark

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
        return f"{local(cell):%Y-%m-%d %H:%M:%S}{zone_mark(cell)}"
    if isinstance(cell, str):
        return ("'" if _FORMULA.match(cell) else "") + printable(cell)
    return number(cell, language)
