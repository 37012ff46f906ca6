"""Excel 2003's XML spreadsheets, which many programs export under the name .xls."""

from collections.abc import Set
from xml.etree.ElementTree import Element

from kocnik.wagon_lists.formats.lines import MAX_COLUMNS, MAX_SHEETS, Grid, Run, Span
from kocnik.wagon_lists.formats.opening import marked_text
from kocnik.wagon_lists.preview import refusal


def excel_xml_grids(workbook: Element) -> list[Grid]:
    sheets = workbook.findall("Worksheet")
    if len(sheets) > MAX_SHEETS:
        raise refusal("too-many-sheets", limit=MAX_SHEETS)
    struck: set[str | None] = set()
    for style in workbook.iter("Style"):
        if style.find("Font[@StrikeThrough='1']") is not None or style.get("Parent") in struck:
            struck.add(style.attrib["ID"])
    shown = (each for each in sheets if "Hidden" not in each.findtext("*/Visible", ""))
    return [_grid(sheet, struck) for sheet in shown]


def _grid(sheet: Element, struck: Set[str | None]) -> Grid:
    grid, spans, number = Grid(sheet.get("Name", "")), [], 0
    for row in sheet.iterfind("Table/Row"):
        number = max(number + 1, int(row.get("Index", "0")))
        values: dict[int, list[Run]] = {}
        at = 0
        for cell in row.iterfind("Cell"):
            at = max(at, int(cell.get("Index", "0")) - 1)
            across, down = (max(0, int(cell.get(f"Merge{way}", "0"))) for way in ("Across", "Down"))
            if (data := cell.find("Data")) is not None:
                whole = cell.get("StyleID", row.get("StyleID")) in struck
                values[min(at, MAX_COLUMNS)] = [
                    Run(written, whole or any(each.tag == "S" for each in around))
                    for written, around in marked_text(data)
                ]
                spans.append(Span(number, number + down, at, at + across))
            at += across + 1
        comments = ["".join(comment.itertext()) for comment in row.iter("Comment")]
        cells = map(values.get, range(max(values, default=-1) + 1))
        grid.add(number, cells, comments=comments, hidden=row.get("Hidden") == "1")
        if grid.fault:
            break
    grid.merge(spans)
    return grid
