"""What is particular to each format: files of real programs, refusals, and the limits."""

import base64
import io
import struct
import zipfile
from pathlib import Path

import pytest
from fpdf import FPDF
from pypdf import PdfWriter
from pypdf.annotations import Text
from pypdf.generic import StreamObject

from kocnik.base.errors import InputError
from kocnik.wagon_lists.wagon_list import read_wagon_list
from kocnik.wire.handover import qr_png
from tests.core.wagon_lists.made_up import HEADINGS, ROWS, WAGONS, but_second, table
from tests.core.wagon_lists.test_questions import repacked
from tests.core.wagon_lists.writers import WRITERS, as_html, as_pdf, as_xls, ods_of

SAVED = Path(__file__).with_name("saved")


@pytest.mark.parametrize("file", sorted(SAVED.iterdir()), ids=lambda file: file.name)
def test_the_made_up_list_as_a_real_program_saved_it(file):
    expected = but_second(brake="isolated") if "struck" in file.name else WAGONS
    assert read_wagon_list(file.read_bytes()).vehicles == expected


def rewritten(change, data=None):
    writer, file = PdfWriter(clone_from=io.BytesIO(data or as_pdf(table()))), io.BytesIO()
    change(writer)
    writer.write(file)
    return file.getvalue()


def drawing(operators):
    def change(writer):
        stream = StreamObject()
        stream.set_data(operators(writer.pages[0].get_contents().get_data()))
        writer.pages[0].replace_contents(stream.flate_encode())

    return rewritten(change)


def scan(*, read_by_machine=False):
    pdf = FPDF()
    pdf.add_page()
    pdf.image(io.BytesIO(qr_png("Demo")), 0, 0, 210, 297)
    pdf.set_font("Helvetica")
    pdf.text(10, 10, "Scanned by Demo")
    if read_by_machine:
        with pdf.local_context(text_mode="INVISIBLE"):
            for at, cell in enumerate(ROWS[0]):
                pdf.cell(45 if at == 1 else 18, 10, str(cell))
    return bytes(pdf.output())


def test_a_page_that_is_drawn_on_its_side():
    turned = drawing(lambda operators: b"0 1 -1 0 600 0 cm " + operators)
    assert read_wagon_list(turned).vehicles == WAGONS


def test_a_note_and_a_pen_stroke_on_a_pdf():
    # The second wagon's row is 14 points high, and ends 62 points under the top of the page.
    note = Text(rect=(500, 535, 510, 545), text="ne koči")
    noted = rewritten(lambda writer: writer.add_annotation(0, note))
    assert read_wagon_list(noted).vehicles == but_second(brake="isolated", remark="ne koči")
    stroked = drawing(lambda operators: operators + b" 348 537 m 366 543 l S")
    assert read_wagon_list(stroked).vehicles == but_second(brake="isolated")


def test_a_pdf_that_only_forbids_changes():
    protected = rewritten(lambda writer: writer.encrypt("", "owner", algorithm="RC4-128"))
    assert read_wagon_list(protected).vehicles == WAGONS


def test_a_report_typed_in_columns():
    pdf = FPDF("L")
    pdf.add_page()
    pdf.set_font("Courier", size=8)
    headings = ["Nr.", "Wagen", "Achsen", "Laenge", "Tara", "Ladung", "Bremse", "Bremsgewicht"]
    for at, row in enumerate([headings, *ROWS]):
        pdf.text(10, 10 + 4 * at, "".join(f"{cell!s:<18}" for cell in row))
    assert read_wagon_list(bytes(pdf.output())).vehicles == WAGONS


@pytest.mark.parametrize(
    "page",
    [
        as_html(table()).decode().encode("utf-16"),
        as_html(table()).decode().encode("cp1250"),
        b"<TABLE" + as_html(table()).partition(b"<table")[2],
        as_html(table()).replace(b"<body>", b"<body><table><tr><td><h1>Popis</h1>") + b"</table>",
        b"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: base64\n\n"
        + base64.encodebytes(as_html(table())),
    ],
    ids=["utf-16", "windows-1250", "only a table", "inside a layout table", "web archive"],
)
def test_a_web_page_however_it_is_saved(page):
    assert read_wagon_list(page).vehicles == WAGONS


def test_openpyxl_prints_nothing(capsys):
    styles = "xl/styles.xml"
    unsound = repacked(
        lambda parts: parts | {styles: parts[styles].replace(b'l" xfId="0', b'l" xfId="9')}
    )
    with pytest.raises(InputError):
        read_wagon_list(unsound)
    assert capsys.readouterr() == ("", "")


def zipped(**parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def sectors_in_a_circle():
    """A small workbook lies in short sectors, whose table here leads from the first to itself."""
    data = bytearray((SAVED / "libreoffice-struck.xls").read_bytes())
    [sector] = struct.unpack_from("<i", data, 60)
    struct.pack_into("<i", data, 512 * (sector + 1), 0)
    return bytes(data)


def ods_row(cell="", row=""):
    written = f"<table:table-cell {cell}><text:p>1</text:p></table:table-cell>"
    return ods_of(f"<table:table-row {row}>{written}</table:table-row>")


REFUSED = {
    "a photo": (lambda: b"\xff\xd8\xff\xe0" + bytes(3_000_000), "This is a photo"),
    "a screenshot": (lambda: qr_png("Demo"), "This is a photo"),
    "a phone's photo": (lambda: b"\0\0\0\x18ftypheic" + bytes(99), "This is a photo"),
    "a scan": (scan, "Page 1 of this PDF is a scan"),
    "a scan read by a machine": (lambda: scan(read_by_machine=True), "is a scan"),
    "a scanned second page": (
        lambda: rewritten(lambda writer: writer.append(io.BytesIO(scan()))),
        "Page 2 of this PDF is a scan",
    ),
    "a large scan": (lambda: scan() + bytes(2_000_000), "limit is 2000 kB. So large a PDF is"),
    "a blank PDF": (lambda: drawing(lambda _: b""), "holds no text"),
    "a letter": (lambda: as_pdf([["Dobar dan"], ["Lijep pozdrav"]]), "No table of vehicles"),
    "a cut PDF": (lambda: as_pdf(table())[:900], "damaged or cut short"),
    "a locked PDF": (
        lambda: rewritten(lambda writer: writer.encrypt("demo", algorithm="RC4-128")),
        "password",
    ),
    "many pages": (
        lambda: rewritten(lambda writer: [writer.add_blank_page() for _ in range(40)]),
        "more than 40 pages",
    ),
    "a PDF that swells": (lambda: drawing(lambda _: b" " * 20_000_000), "too large"),
    "a Word document": (lambda: zipped(**{"word/document.xml": "<a/>"}), "text document"),
    "a locked ODS": (lambda: zipped(**{"META-INF/manifest.xml": "<encryption-data/>"}), "password"),
    "repeated rows": (lambda: ods_row(row='table:number-rows-repeated="999999999"'), "2000 rows"),
    "repeated cells": (lambda: ods_row('table:number-columns-repeated="999999999"'), "100 columns"),
    "an ODS that swells": (lambda: ods_of(" " * 11_000_000), "too large when unpacked"),
    "many elements": (lambda: ods_of("<a/>" * 400_000), "more than 300000 elements"),
    "a cut XLS": (lambda: as_xls(table())[:2000], "not a sound old"),
    "an XLS in a circle": (sectors_in_a_circle, "not a sound old"),
    "a cut page": (lambda: as_html(table())[:-60], "cut short"),
    "a deep page": (lambda: b"<table><tr><td>" * 50_000, "cut short or damaged"),
    "a page of broken tags": (lambda: b"<table>" + b"<a " * 200_000, "cut short or damaged"),
}


@pytest.mark.parametrize("what", REFUSED)
def test_it_is_refused_as_what_it_is(what):
    make, words = REFUSED[what]
    with pytest.raises(InputError) as refusal:
        read_wagon_list(make())
    assert words in refusal.value.message("en")
    assert refusal.value.message("hr") != refusal.value.message("en")


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "html", "excel-xml"])
@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([HEADINGS, ROWS[0], *[[]] * 2000, ROWS[1]], "more than 2000 rows"),
        ([HEADINGS, ROWS[0] + ["x"] * 100], "more than 100 columns"),
        ([HEADINGS, [*ROWS[0], "x" * 10_001]], "more than 10000 characters"),
    ],
    ids=["rows", "columns", "cell"],
)
def test_the_limits_of_a_table_hold_in_each_format(rows, words, kind):
    with pytest.raises(InputError, match=words):
        read_wagon_list(WRITERS[kind](rows))
