"""One made-up table, saved in each format that a list may come in.

A cell is a text, a figure, `Struck(...)`, or `LEFT` or `UP` where it is merged with its neighbour.
"""

import io
import zipfile
from dataclasses import dataclass
from html import escape
from pathlib import Path

import font_roboto
import openpyxl
import xlwt
from fpdf import FPDF
from openpyxl.styles import Font

LEFT, UP = object(), object()
ROBOTO = Path(font_roboto.__file__).with_name("files") / "Roboto-Regular.ttf"


@dataclass(frozen=True)
class Struck:
    value: object


@dataclass(frozen=True)
class Placed:
    row: int
    column: int
    rows: int
    columns: int
    value: object
    struck: bool

    @property
    def text(self):
        return (
            str(self.value).replace(".", ",") if isinstance(self.value, float) else str(self.value)
        )


def placed(table):
    for at, row in enumerate(table):
        for column, cell in enumerate(row):
            if cell is LEFT or cell is UP:
                continue
            across = down = 1
            while row[column + across : column + across + 1] == [LEFT]:
                across += 1
            while at + down < len(table) and table[at + down][column : column + 1] == [UP]:
                down += 1
            struck = isinstance(cell, Struck)
            yield Placed(at, column, down, across, cell.value if struck else cell, struck)


def by_row(table):
    cells = list(placed(table))
    return [[cell for cell in cells if cell.row == at] for at in range(len(table))]


def as_csv(table):
    rows = [[""] * len(row) for row in table]
    for cell in placed(table):
        written = "".join(f"{each}\u0336" for each in cell.text) if cell.struck else cell.text
        rows[cell.row][cell.column] = (
            f'"{written}"' if "\n" in written or ";" in written else written
        )
    return "\r\n".join(map(";".join, rows)).encode("utf-8-sig")


def book_of(table):
    book = openpyxl.Workbook()
    for cell in placed(table):
        top, left = cell.row + 1, cell.column + 1
        written = book.active.cell(top, left, None if cell.value == "" else cell.value)
        written.font = Font(strike=cell.struck)
        if cell.rows * cell.columns > 1:
            book.active.merge_cells(None, top, left, top + cell.rows - 1, left + cell.columns - 1)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def as_xlsx(table):
    return saved(book_of(table))


def as_xls(table):
    book = xlwt.Workbook(encoding="utf-8")
    sheet, styles = book.add_sheet("Popis"), (xlwt.easyxf(), xlwt.easyxf("font: struck_out on"))
    for cell in placed(table):
        bottom, right = cell.row + cell.rows - 1, cell.column + cell.columns - 1
        if cell.rows * cell.columns > 1:
            sheet.write_merge(cell.row, bottom, cell.column, right, cell.value, styles[cell.struck])
        else:
            sheet.write(cell.row, cell.column, cell.value, styles[cell.struck])
    return saved(book)


def ods_of(rows):
    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    content = f"""<office:document-content {spaces}><office:automatic-styles>
        <style:style style:name="struck">
        <style:text-properties style:text-line-through-style="solid"/></style:style>
        </office:automatic-styles><office:body><office:spreadsheet>
        <table:table table:name="Popis">{rows}</table:table>
        </office:spreadsheet></office:body></office:document-content>"""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", content)
    return file.getvalue()


def as_ods(table):
    rows = [["<table:covered-table-cell/>"] * len(row) for row in table]
    for cell in placed(table):
        value = "" if isinstance(cell.value, str) else f'office:value="{cell.value}"'
        style = 'table:style-name="struck"' if cell.struck else ""
        spans = (
            f'table:number-rows-spanned="{cell.rows}" table:number-columns-spanned="{cell.columns}"'
        )
        lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in cell.text.splitlines())
        rows[cell.row][cell.column] = (
            f"<table:table-cell {value} {style} {spans}>{lines}</table:table-cell>"
        )
    unused = '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    rest = f'<table:table-row table:number-rows-repeated="1048000">{unused}'
    return ods_of("".join(f"<table:table-row>{''.join(row)}{unused}" for row in rows) + rest)


def as_html(table):
    def written(cell):
        text = escape(cell.text).replace("\n", "<br>") or "&nbsp;"
        style = " class=xl65" if cell.struck else ""
        return f"<td rowspan={cell.rows} colspan={cell.columns}{style}>{text}"

    rows = "\n".join("<tr>" + "".join(map(written, row)) for row in by_row(table))
    style = "<style><!-- .xl65 {color:black; text-decoration:line-through} --></style>"
    return f"<!DOCTYPE html><html><head>{style}</head><body><table>{rows}</table></html>".encode()


def as_excel_xml(table):
    def written(cell):
        merges = f'ss:MergeAcross="{cell.columns - 1}" ss:MergeDown="{cell.rows - 1}"'
        style = 'ss:StyleID="s1"' if cell.struck else ""
        data = f"<Data>{escape(str(cell.value))}</Data>"
        return f'<Cell ss:Index="{cell.column + 1}" {merges} {style}>{data}</Cell>'

    rows = "".join(f"<Row>{''.join(map(written, row))}</Row>" for row in by_row(table))
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f"""<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>
        <Workbook xmlns="{space}" xmlns:ss="{space}">
        <Styles><Style ss:ID="s1"><Font ss:StrikeThrough="1"/></Style></Styles>
        <Worksheet ss:Name="Popis"><Table>{rows}</Table></Worksheet></Workbook>""".encode()


def as_pdf(table, *, ruled=True, align="L", rows_on_page=100, repeated=0):
    """`repeated` rows of headings stand on each page. Figures are set as `align` says."""
    pdf = FPDF("L", "pt", (595, 2000))
    pdf.set_auto_page_break(False)
    if "".join(cell.text for cell in placed(table)).isascii():
        pdf.set_font("Helvetica", size=8)
    else:
        pdf.add_font("Roboto", fname=ROBOTO)
        pdf.set_font("Roboto", size=8)
    rows = by_row(table)
    widths = [24] * max(map(len, table))
    for cell in placed(table):
        if len(table[cell.row]) > 1:
            longest = max(map(pdf.get_string_width, cell.text.split("\n")))
            for column in range(cell.column, cell.column + cell.columns):
                widths[column] = max(widths[column], (longest + 14) / cell.columns)
    height = 4 + 10 * max(cell.text.count("\n") + 1 for cell in placed(table))
    for first in range(repeated, len(rows), rows_on_page):
        pdf.add_page()
        for at, row in enumerate([*rows[:repeated], *rows[first : first + rows_on_page]]):
            for cell in row:
                x, y = 20 + sum(widths[: cell.column]), 20 + at * height
                width = sum(widths[cell.column : cell.column + cell.columns])
                if ruled and len(table[cell.row]) > 1:
                    pdf.rect(x, y, width, cell.rows * height)
                pdf.set_font(style="S" if cell.struck else "")
                for line, written in enumerate(cell.text.splitlines()):
                    pdf.set_xy(x, y + 2 + 10 * line)
                    is_text = isinstance(cell.value, str) and written != "-"
                    side = "L" if is_text and align == "R" else align
                    pdf.cell(width, 10, written, align=side if len(table[cell.row]) > 1 else "L")
        pdf.text(400, 580, f"Stranica {pdf.page}")
    return bytes(pdf.output())


WRITERS = {
    "csv": as_csv,
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
    "html": as_html,
    "excel-xml": as_excel_xml,
    "pdf": as_pdf,
    "open-pdf": lambda table: as_pdf(table, ruled=False, align="R"),
}
