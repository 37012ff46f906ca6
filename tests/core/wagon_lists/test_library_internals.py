"""The private parts of openpyxl, pypdf and xlrd that the readers lean on.

Nothing of Kočnik is imported, so that each test still runs when a reader can no longer be loaded.
"""

import inspect
import io
from contextlib import contextmanager
from datetime import date, timedelta

import openpyxl
import pypdf
import pytest
import xlwt
from fpdf import FPDF
from openpyxl.styles import Border, Font, Side


@contextmanager
def leaning_on(part, reader):
    try:
        yield
    except Exception as error:
        pytest.fail(
            f"{part} has gone or changed ({error!r}). Adapt wagon_lists/formats/{reader} and "
            "docs/wagon-lists.md, or keep the library's earlier version."
        )


@pytest.fixture
def book():
    made = openpyxl.Workbook()
    sheet = made.active
    sheet.append(["Eas", date(2026, 1, 2), timedelta(hours=30)])
    sheet["A1"].font = Font(strike=True)
    sheet["A1"].border = Border(diagonal=Side("thin"), diagonalUp=True)
    sheet.merge_cells("D1:E1")
    sheet.row_dimensions[1].hidden = True
    made.save(file := io.BytesIO())
    return openpyxl.load_workbook(file, read_only=True)


def test_openpyxl_tells_where_a_sheet_lies(book):
    with leaning_on("openpyxl's _worksheet_path or _archive", "xlsx.py"):
        assert book.active._worksheet_path in book._archive.namelist()


def test_openpyxl_parses_a_sheet_row_by_row(book):
    with leaning_on("openpyxl's WorkSheetParser or what it is given", "xlsx.py"):
        from openpyxl.worksheet._reader import WorkSheetParser

        parser = WorkSheetParser(
            book._archive.open(book.active._worksheet_path),
            book.active._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
            rich_text=True,
        )
        [(number, [word, day, span, *_])] = parser.parse()
        assert (number, word["column"], word["value"], word["style_id"]) == (1, 1, "Eas", 1)
        assert (day["value"].day, span["value"]) == (2, timedelta(hours=30))
        assert parser.row_dimensions["1"]["hidden"] == "1"
        assert [(m.min_col, m.max_col) for m in parser.merged_cells.mergeCell] == [(4, 5)]


def test_openpyxl_tells_what_is_struck_or_crossed_out(book):
    with leaning_on("openpyxl's _cell_styles, _fonts or _borders", "xlsx.py"):
        style = book._cell_styles[1]
        assert book._fonts[style.fontId].strike
        assert book._borders[style.borderId].diagonalUp


def test_openpyxl_prints_a_missing_style_where_we_silence_it():
    with leaning_on("The print in openpyxl.styles.cell_style", "xlsx.py"):
        from openpyxl.styles import cell_style

        assert "print(" in inspect.getsource(cell_style)


def test_pypdf_gives_each_character_and_its_width():
    made = FPDF()
    made.add_page()
    made.set_font("Courier")
    made.cell(text="E")
    [resource] = pypdf.PdfReader(io.BytesIO(made.output())).pages[0]["/Resources"]["/Font"].values()
    with leaning_on("pypdf.generic._font.Font", "pdf_page.py"):
        from pypdf.generic._font import Font as PdfFont

        font = PdfFont.from_font_resource(resource.get_object())
        letter, space = font.decode(b"E ")
        assert "".join(font.get_unicode_characters(letter)) == "E"
        # Every character of Courier is 600 thousandths of the size wide.
        assert font.get_advance(letter, font_size=10) == 6000
        assert font.get_spacing(space, character_spacing=1, word_spacing=2) == 3
        assert len(font.character_map) + len(font.character_widths) > 0


def test_xlrd_shows_where_a_stream_lies():
    made = xlwt.Workbook()
    made.add_sheet("List").write(0, 0, "Eas")
    made.save(file := io.BytesIO())
    with leaning_on("xlrd.compdoc.CompDoc", "xls.py"):
        from xlrd.compdoc import CompDoc

        document = CompDoc(file.getvalue(), logfile=io.StringIO())
        entry = document._dir_search(["Workbook"])
        assert entry in document.dirlist and (entry.name, entry.first_SID) == ("Workbook", 0)
        assert (document.min_size_std_stream, list(document.SSAT)) == (4096, [])
        memory, start, length = document.locate_named_stream("Workbook")
        assert (memory[start : start + 2], length) == (b"\x09\x08", entry.tot_size)
