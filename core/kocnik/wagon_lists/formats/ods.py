"""OpenDocument spreadsheets, packed or flat.

The libraries for them drop struck text and merged cells, or unroll repeated rows without a limit.
"""

from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from kocnik.wagon_lists.formats.lines import MAX_COLUMNS, MAX_ROWS, MAX_SHEETS, Grid, Run, Span
from kocnik.wagon_lists.formats.opening import check_elements, marked_text
from kocnik.wagon_lists.preview import refusal

_CELLS = ("table-cell", "covered-table-cell")
_BLANKS = {"s": " ", "tab": " ", "line-break": "\n"}
_STRIKES = ("text-line-through-style", "diagonal-bl-tr", "diagonal-tl-br")
_DEEPEST_STYLE = 20


def ods_grids(content: Element, *other_styles: Element) -> list[Grid]:
    if content.find("body/spreadsheet") is None:
        raise refusal("bad-workbook" if content.find("body/text") is None else "text-document")
    tables = content.findall("body/spreadsheet/table")
    if len(tables) > MAX_SHEETS:
        raise refusal("too-many-sheets", limit=MAX_SHEETS)
    styles = {
        style.get("name", ""): style
        for root in (*other_styles, content)
        for style in root.iter("style")
    }
    strikes = {name: says for name in styles if (says := _strikes(name, styles)) is not None}
    hidden = {
        name for name, style in styles.items() if style.find("*[@display='false']") is not None
    }
    shown = [table for table in tables if table.get("style-name") not in hidden]
    check_elements(sum(_unrolled_size(row) for table in shown for row in table.iter("table-row")))
    return [_grid(table, strikes) for table in shown]


def _unrolled_size(row: Element) -> int:
    """In elements, with a long text counted as many. Repeats past a table's limits are not read."""
    cells = sum(
        min(_count(cell, "columns-repeated"), MAX_COLUMNS + 1)
        * (sum(1 + len(each.text or "") // 100 for each in cell.iter()) - 1 or 1)
        for cell in row
        if len(cell) or cell.get("value")
    )
    return cells * min(_count(row, "rows-repeated"), MAX_ROWS + 1)


def _strikes(name: str, styles: Mapping[str, Element]) -> bool | None:
    """None where neither the style nor its parents say."""
    for _ in range(_DEEPEST_STYLE):
        if name not in styles:
            break
        lines = [part.get(key) for part in styles[name] for key in _STRIKES if key in part.attrib]
        if lines:
            return any(line != "none" for line in lines)
        name = styles[name].get("parent-style-name", "")
    return None


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(f"number-{name}", "1")))


def _grid(table: Element, strikes: Mapping[str, bool]) -> Grid:
    grid, spans, number = Grid(table.get("name", "")), [], 1
    column_styles: list[str] = []
    for column in table.iter("table-column"):
        repeats = min(_count(column, "columns-repeated"), MAX_COLUMNS - len(column_styles))
        column_styles += [column.get("default-cell-style-name", "")] * repeats
    for row in table.iter("table-row"):
        cells, row_spans = _row_cells(row, number, column_styles, strikes)
        spans += row_spans
        comments = [
            " ".join("".join(each.itertext()) for each in note.findall("p"))
            for note in row.iter("annotation")
        ]
        hidden = row.get("visibility", "visible") != "visible"
        for repeat in range(_count(row, "rows-repeated")):
            before = len(grid.lines)
            grid.add(number + repeat, cells, comments=comments, hidden=hidden)
            if len(grid.lines) == before:
                break
        if grid.fault:
            break
        number += _count(row, "rows-repeated")
    grid.merge(spans)
    return grid


def _row_cells(
    row: Element, number: int, column_styles: list[str], strikes: Mapping[str, bool]
) -> tuple[list[list[Run] | None], list[Span]]:
    values: dict[int, list[Run]] = {}
    spans, at = [], 0
    for cell in (each for each in row if each.tag in _CELLS):
        repeats = _count(cell, "columns-repeated")
        if cell.tag == "table-cell" and (cell.find("p") is not None or cell.get("value")):
            for index in range(min(at, MAX_COLUMNS), min(at + repeats, MAX_COLUMNS + 1)):
                inherited = row.get("default-cell-style-name") or "".join(
                    column_styles[index : index + 1]
                )
                struck = strikes.get(cell.get("style-name", inherited), False)
                values[index] = list(_runs(cell, struck, strikes))
            rows, columns = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            spans.append(Span(number, number + rows - 1, at, at + columns - 1))
        at += repeats
    return [values.get(index) for index in range(max(values, default=-1) + 1)], spans


def _runs(cell: Element, struck: bool, strikes: Mapping[str, bool]) -> Iterator[Run]:
    # The paragraph holds only what the cell shows, which may be rounded.
    if value := cell.get("value"):
        yield Run(f"{float(value):.15g}", struck)
        return
    for paragraph in cell.findall("p"):
        for written, around in marked_text(paragraph):
            own = (strikes.get(each.get("style-name", "")) for each in reversed(around))
            innermost = next((says for says in own if says is not None), struck)
            yield Run(_BLANKS.get(around[-1].tag, written), innermost)
        yield Run("\n")
