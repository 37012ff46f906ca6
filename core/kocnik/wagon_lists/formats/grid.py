"""The cells of a CSV file, a pasted text or a workbook, as text and within limits."""

import csv
import io
import re
from collections.abc import Iterator

from kocnik.wagon_lists.formats.lines import (
    MAX_CELL_CHARACTERS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_SHEETS,
    Grid,
    GridLine,
)
from kocnik.wagon_lists.formats.opening import (
    MAX_PARTS,
    MAX_UNPACKED_BYTES,
    refused_as,
    unpacked,
    xml_root,
)
from kocnik.wagon_lists.preview import label, refusal, said

__all__ = [
    "MAX_CELL_CHARACTERS",
    "MAX_COLUMNS",
    "MAX_PARTS",
    "MAX_ROWS",
    "MAX_SHEETS",
    "MAX_UNPACKED_BYTES",
    "Grid",
    "GridLine",
    "text_grids",
    "workbook_grids",
]

_DELIMITERS = ("\t", ";", ",", "|")


def text_grids(content: str) -> Iterator[Grid]:
    """The text split in each way that it may be meant. The headings will tell which is right."""
    lines = io.StringIO(content.rstrip(), newline=None).readlines()
    if len(lines) > 2 * MAX_ROWS:
        raise refusal("too-many-rows", limit=MAX_ROWS)
    for delimiter in _DELIMITERS:
        if delimiter in content:
            yield _split(lines, delimiter)
    aligned = _split([re.sub(r"\s{2,}", "\t", line.strip()) for line in lines], "\t")
    aligned.delimiter = " "
    yield aligned


def _split(lines: list[str], delimiter: str) -> Grid:
    grid = Grid(delimiter=delimiter)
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
    """One grid for each visible sheet of an XLSX or ODS file."""
    with refused_as("bad-workbook"):
        parts = unpacked(data)
        if "content.xml" in parts:
            from kocnik.wagon_lists.formats.ods import ods_grids

            styles = [xml_root(parts["styles.xml"])] if "styles.xml" in parts else []
            return ods_grids(xml_root(parts["content.xml"]), *styles)
        if "word/document.xml" in parts:
            raise refusal("text-document")
        from kocnik.wagon_lists.formats.xlsx import xlsx_grids

        return xlsx_grids(parts)
