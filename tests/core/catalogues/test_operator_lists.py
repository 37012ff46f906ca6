"""An operator's own series and damage codes. The figures and codes are made up."""

import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES
from kocnik.catalogues.operator_lists.damage_codes import codes_for, read_damage_codes
from kocnik.catalogues.operator_lists.series import read_series
from kocnik.catalogues.series import TractionType

SERIES = """Serija;Vrsta;Država;Osovine;Duljina (m);Masa (t);Najveća brzina;Kočna masa P;R+E+Mg
Čigra 193;;;4;18,98;90;160;95;
6 112;EMV;78;10;75;139;;-;280,5
"""
READ = (
    TractionType(
        name="Čigra 193", classes=["193"], axles=4, length_m="18.98", tare_t=90,
        max_speed_kmh=160, braked_t={"P": 95},
    ),
    TractionType(
        name="6 112", kind="multiple-unit", country="HR", classes=["6112"], axles=10, length_m=75,
        tare_t=139, braked_t={"R+E+Mg": Decimal("280.5")},
    ),
)  # fmt: skip
CODES = """Šifra;Opis;Neispravnosti
9.9;Ostalo;
3.10;Oštećena spojnica;Propušta zrak, damage
3.2.1;Istrošen umetak;worn-blocks
"""


def workbook(rows):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(output)
    return output.getvalue()


def refusal(read, content):
    with pytest.raises(InputError) as caught:
        read(content if isinstance(content, bytes) else content.encode())
    assert caught.value.message("hr") != caught.value.message("en")
    return caught.value.message("en")


@pytest.mark.parametrize(
    "saved",
    [
        SERIES.encode("cp1250"),
        SERIES.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
        SERIES.replace(",", ".").replace(";", ",").encode("utf-8-sig"),
        f"sep=;\nNaše serije;;\n\n{SERIES};;;;\n{SERIES.splitlines()[0]}".encode(),
        SERIES.replace("(t)", "[kg]").replace(";90;", ";90.000;").replace("139", "139 t").encode(),
        workbook(line.split(";") for line in SERIES.splitlines()),
    ],
    ids=["windows", "unicode text", "commas", "title and pages", "kilograms", "xlsx"],
)
def test_series_read_the_same_however_they_were_saved(saved):
    listed = read_series(saved)
    assert (listed.items, listed.notes) == (READ, ())


def test_a_column_that_is_not_read_is_named():
    listed = read_series(b'Series,Class,Units,Axles,Colour\nDemo,"193, 1 216",1-20,4,red')
    assert (listed.items[0].classes, listed.items[0].units) == (("193", "1216"), "001-020")
    assert '"Colour" is not recognised' in listed.notes[0].message("en")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "It takes at least the columns: Series"),
        ("Serija;Osovine\n", "no row under the headings"),
        ("Serija;Masa;Tara\nA;1;1", '"Masa" and "Tara" mean the same'),
        ("Serija;Kočna masa\nA;90", "does not say which position"),
        ("Serija;Masa (m)\nA;90", "cannot be in that unit"),
        ("Serija;Masa\nA;90000", 'Row 2, column "Masa": 90000 t is impossible'),
        ("Serija;Masa\nA;90\nB;teška", 'Row 3, column "Masa": «teška» is not a number'),
        ("Serija;Masa\n;90", 'Row 2, column "Serija": this is missing'),
        ("Serija;Masa\nA;", 'the series "A" has no figure'),
        ("Serija;Masa\nA;90\n\na;80", 'Row 4: "a" is in row 2 already'),
        ("Serija;Masa;P\nA;90;950", 'column "P": a braked mass of 950 t is impossible'),
        ("Serija;Masa;P\nA;90;0", 'column "P": must be above 0'),
        ("Serija,Masa\nA,90,5", '"5" stands in a column with no heading'),
        ("Serija;Vrsta\nA;vagon", "neither a locomotive nor"),
        ("Serija;Država\nA;XX", "no known country code"),
        ("Serija;Class\nA;19", "no class of three or four digits"),
        ("Serija;Units\nA;20-1", "no range of units"),
        ("Serija;Masa\n" + "A;90\n" * 501, "the limit is 500"),
        (" " * 1_000_001, "1000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_list_of_series_is_refused_with_its_place(content, message):
    assert message in refusal(read_series, content)


def test_damage_codes_stay_text_and_are_offered_where_they_fit():
    codes = read_damage_codes(CODES.encode("cp1250")).items

    def offered(defect, typed=""):
        return [each.code for each in codes_for(codes, defect, typed)]

    assert offered("air-leak") == offered("damage") == ["3.10", "9.9"]
    assert offered("no-mg") == ["9.9"]
    assert offered("worn-blocks", "ISTROSEN") == offered("worn-blocks", "3.") == ["3.2.1"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Šifra\n1", "the columns: Code, Description"),
        ("Šifra;Opis\n3.2.2001;x", "is a date"),
        ("Šifra;Opis\n03.vlj;x", "is a date"),
        (workbook([["Šifra", "Opis"], [date(2001, 2, 3), "x"]]), "is a date"),
        ("Šifra;Opis\n1;", 'Row 2, column "Opis": this is missing'),
        ("Šifra;Opis\n1;a\n1;b", "is in row 2 already"),
        (f"Šifra;Opis\n{'1' * 21};a", "longer than 20 characters"),
        ("Šifra;Opis;Defects\n1;a;damage, hrđa", '"hrđa" is none of the app\'s defects'),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "xlsx",
)
def test_a_bad_list_of_codes_is_refused_with_its_place(content, message):
    assert message in refusal(read_damage_codes, content)


@given(st.data(), st.sampled_from([(read_series, SERIES), (read_damage_codes, CODES)]))
def test_any_damage_to_a_list_gives_items_or_a_message(data, sample):
    read, content = sample
    at = data.draw(st.integers(0, len(content)))
    junk = data.draw(st.text('0123456789;,."\n-e{}č ', max_size=8))
    try:
        assert read((content[:at] + junk + content[at + 2 :]).encode()).items
    except InputError as error:
        assert all(error.message(language) for language in LANGUAGES)
