"""Rows as a workbook of one sheet, sent as they come. The first row is the headings.

openpyxl gives no byte before the last row, and a proxy would not wait so long for a large export.
"""

import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from html import escape
from itertools import zip_longest

from kocnik.base.spreadsheet import Cell, printable
from kocnik.base.stream_buffer import StreamBuffer
from kocnik.base.texts import local, zone_mark

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DAY_ZERO = datetime(1899, 12, 30)  # noqa: DTZ001
_PLAIN, _HEADING, _TIME = range(3)

_CONTENT_TYPES = f"""<Types xmlns="{_SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>
<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_TYPE}.worksheet+xml"/>
</Types>"""
_STYLES = f"""<styleSheet {_MAIN}>
<numFmts count="1"><numFmt numFmtId="164" formatCode="d.m.yyyy. hh:mm"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""
_FROZEN_HEADINGS = """<sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>
</sheetView></sheetViews>"""


def xlsx_chunks(rows: Iterable[Sequence[Cell]], widths: Sequence[int] = ()) -> Iterator[bytes]:
    """`widths` are in characters; a column without one is as wide as its heading needs."""
    buffer = StreamBuffer()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in _fixed_parts().items():
            with archive.open(name, "w") as part:
                part.write((_DECLARATION + xml).encode())
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for xml in _sheet(iter(rows), widths):
                sheet.write(xml.encode())
                if chunk := buffer.take():
                    yield chunk
    yield buffer.take()


def _fixed_parts() -> dict[str, str]:
    sheets = '<sheets><sheet name="Kočnik" sheetId="1" r:id="worksheet"/></sheets>'
    views = "<bookViews><workbookView/></bookViews>"
    return {
        "[Content_Types].xml": _CONTENT_TYPES,
        "_rels/.rels": _links(officeDocument="xl/workbook.xml"),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}">{views}{sheets}</workbook>',
        "xl/_rels/workbook.xml.rels": _links(
            worksheet="worksheets/sheet1.xml", styles="styles.xml"
        ),
        "xl/styles.xml": _STYLES,
    }


def _links(**targets: str) -> str:
    links = "".join(
        f'<Relationship Id="{kind}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _sheet(rows: Iterator[Sequence[Cell]], widths: Sequence[int]) -> Iterator[str]:
    headings = next(rows, ("",))
    yield f"{_DECLARATION}<worksheet {_MAIN}>{_FROZEN_HEADINGS}<cols>"
    for column, (heading, given) in enumerate(zip_longest(headings, widths), 1):
        width = given or max(18, len(str(heading)) + 2)
        yield f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
    yield f"</cols><sheetData>{_row(1, headings, _HEADING)}"
    for number, cells in enumerate(rows, 2):
        yield _row(number, cells, _PLAIN)
    yield "</sheetData></worksheet>"


def _row(number: int, cells: Sequence[Cell], style: int) -> str:
    written = "".join(
        f'<c r="{_letters(column)}{number}" {_content(cell, style)}</c>'
        for column, cell in enumerate(cells)
        if cell is not None and cell != ""
    )
    return f'<row r="{number}">{written}</row>'


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _content(cell: str | int | Decimal | datetime, style: int) -> str:
    """A text is typed as one, so it never becomes a formula."""
    if isinstance(cell, datetime) and zone_mark(cell):
        # A spreadsheet's own times have no zone.
        cell = f"{local(cell):%Y-%m-%d %H:%M:%S}{zone_mark(cell)}"
    if isinstance(cell, str):
        words = escape(printable(cell), quote=False).replace("\r", "&#13;")
        return f's="{style}" t="inlineStr"><is><t xml:space="preserve">{words}</t></is>'
    if isinstance(cell, datetime):
        days = (local(cell).replace(tzinfo=None) - _DAY_ZERO) / timedelta(days=1)
        return f's="{_TIME}"><v>{days}</v>'
    return f's="{style}"><v>{Decimal(cell):f}</v>'
