import csv
import io
import itertools
from datetime import UTC, datetime
from decimal import Decimal

import openpyxl
import pytest

from kocnik.base.spreadsheet import csv_chunks, unguarded
from kocnik.base.xlsx import xlsx_chunks

FORMULAS = ["=1+1", "+385", "-2+3", "@SUM(A1)", "\t=1", " =1", "'=1"]
SUMMER_NIGHT = datetime(2026, 7, 1, 22, 30, tzinfo=UTC)


def test_croatian_csv_has_a_mark_semicolons_decimal_commas_and_local_time():
    rows = [["Kočna masa", "a;b"], [Decimal("-23.80"), 4, None, SUMMER_NIGHT]]
    expected = '\ufeffKočna masa;"a;b"\r\n-23,8;4;;2026-07-02 00:30:00\r\n'
    assert b"".join(csv_chunks(rows)).decode() == expected


def test_english_csv_has_commas_and_decimal_points():
    assert b"".join(csv_chunks([[Decimal("23.8"), 4]], "en")).decode("utf-8-sig") == "23.8,4\r\n"


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_formula_stays_text_in_csv_and_reads_back(formula):
    written = b"".join(csv_chunks([[formula]])).decode("utf-8-sig")
    [[cell]] = csv.reader(io.StringIO(written), delimiter=";")
    assert cell == "'" + formula
    assert unguarded(cell) == formula


def test_csv_is_sent_before_the_rows_end():
    endless = itertools.repeat(["x" * 100])
    assert len(list(itertools.islice(csv_chunks(endless), 3))) == 3


def sheet_of(rows):
    return openpyxl.load_workbook(io.BytesIO(b"".join(xlsx_chunks(rows)))).active


def test_xlsx_is_sent_before_the_rows_end():
    rows = ([number] for number in range(1_000_000))
    assert len(list(itertools.islice(xlsx_chunks(rows), 3))) == 3
    assert next(rows)[0] < 20_000


def test_xlsx_keeps_markup_spaces_and_the_place_of_each_cell():
    words = " <b>Čakovec</b> & Đakovo\r\n"
    sheet = sheet_of([["a"] * 28, [words, *[None] * 26, Decimal("1E+2")]])
    assert [sheet[place].value for place in ("A2", "B2", "AB2")] == [words, None, 100]
    assert (sheet["A1"].font.bold, sheet["A2"].font.bold, sheet.freeze_panes) == (True, False, "A2")


def test_xlsx_keeps_text_as_text_and_figures_as_figures():
    figures = [Decimal("23.8"), SUMMER_NIGHT]
    headings, row = sheet_of([["=A1"], ["=1+1", "#N/A", "a\x00b", *figures]]).rows
    assert (headings[0].value, headings[0].data_type) == ("=A1", "s")
    assert [cell.data_type for cell in row] == ["s", "s", "s", "n", "d"]
    assert [cell.value for cell in row[:4]] == ["=1+1", "#N/A", "a\ufffdb", 23.8]
    assert row[4].value.isoformat() == "2026-07-02T00:30:00"
