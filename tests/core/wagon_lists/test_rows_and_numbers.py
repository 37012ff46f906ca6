"""Which rows are vehicles, which of them are one vehicle, and what their numbers are."""

import pytest

from kocnik.base.errors import InputError
from kocnik.trains.vehicle_number import digits
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.core.wagon_lists.made_up import (
    HEADINGS,
    NUMBERS,
    ROWS,
    WAGONS,
    answering,
    but_second,
    notes,
    read,
    table,
    with_cell,
)
from tests.core.wagon_lists.samples import with_check_digit, workbook
from tests.core.wagon_lists.writers import (
    LEFT,
    UP,
    WRITERS,
    Struck,
    as_pdf,
    as_xlsx,
    book_of,
    saved,
)


def pieces(number, *ends):
    whole = digits(number)
    return [whole[start:end] for start, end in zip((0, *ends), (*ends, 12), strict=True)]


def numbered(write):
    return [HEADINGS, *([row[0], write(*pieces(row[1], 2, 4, 8, 11)), *row[2:]] for row in ROWS)]


@pytest.mark.parametrize(
    "form",
    [
        "{} RIV {} HR-HŽC {} {}-{}",
        "{} TEN G1 {} D-VTG {} {}-{}",
        "{} TEN-RIV\n{} A-RCW\n{} {}-{}",
        "{}RIV{}HŽ{}{}{}",
        "{} {} {} {}-{} SI-SŽTP",
        "CZ-ČDC {} {} {} {} - {}",
        "{}.{}.{}.{}/{}",
        "Vagon {} {} {} {}-{}",
        "{} РИВ {} СРБ-ЖС {} {}-{}",
    ],
)
def test_numbers_with_their_painted_letters(form):
    assert read(numbered(form.format)) == WAGONS


def test_a_class_or_a_remark_beside_the_number():
    assert read(with_cell("Broj vagona", f"{NUMBERS[1]} Tads")) == but_second(series="Tads")
    assert read(with_cell("Broj vagona", f"{NUMBERS[1]} (NE KOČI)"))[1].brake == "isolated"


SPLIT = {
    "under one heading": ([["Broj vagona", LEFT, LEFT, LEFT, LEFT]], (2, 4, 8, 11)),
    "named pieces": ([["Režim", "Vlasnik", "Serija", "Redni broj", "K. br."]], (2, 4, 8, 11)),
    "counted digits": (
        [["Wagennummer", LEFT, LEFT, LEFT], ["1-2", "3-4", "5-11", "12"]],
        (2, 4, 11),
    ),
    "check digit apart": ([["Číslo vozu", "KČ"]], (11,)),
    "fours": ([["Kocsiszám", "", ""]], (4, 8)),
    "a box for each digit": ([["Numero carro", *[LEFT] * 11]], tuple(range(1, 12))),
}


@pytest.mark.parametrize("kind", ["csv", "xlsx", "pdf"])
@pytest.mark.parametrize("shape", SPLIT)
def test_numbers_split_over_columns(shape, kind):
    (upper, *lower), ends = SPLIT[shape]
    headings = [[HEADINGS[0], *upper, *HEADINGS[2:]], *([UP, *row, *[UP] * 6] for row in lower)]
    rows = [[row[0], *map(int, pieces(row[1], *ends)), *row[2:]] for row in ROWS]
    assert read([*headings, *rows], WRITERS[kind]) == WAGONS


def test_split_numbers_with_columns_of_letters_between():
    rows = [
        [row[0], a, "RIV", b, "HR-HŽC", c, d, "-", e, *row[2:]]
        for row in ROWS
        for a, b, c, d, e in [pieces(row[1], 2, 4, 8, 11)]
    ]
    assert read([[*HEADINGS[:2], *[""] * 7, *HEADINGS[2:]], *rows]) == WAGONS


@pytest.mark.parametrize("kind", WRITERS)
def test_a_lost_leading_zero(kind):
    number = with_check_digit("01782252915")
    rows = with_cell("Broj vagona", int(digits(number)))
    assert read(rows, WRITERS[kind]) == but_second(number=number)


def test_eleven_digits_that_lack_something_else_get_no_zero():
    rows = with_cell("Broj vagona", digits(NUMBERS[1])[:11])
    assert read(rows)[1].number == digits(NUMBERS[1])[:11]
    assert "is not a 12-digit number" in notes(rows)[0]


def behind(*engine, series=""):
    rows = table(Serija=[""] * 4) if series else table()
    return [rows[0], ["", *engine, 4, 15.76, "", "", "P", "", *[series] * bool(series)], *rows[1:]]


@pytest.mark.parametrize(
    "rows",
    [
        behind("92 81 2043 037-8"),
        behind("91 81 A-ÖBB 1142 023-9"),
        behind("Lok. 92 81 2043 037-8"),
        behind("Lok ÖBB 2043 037"),
        behind("92 81 2043 037-8", series="2043"),
        behind("91 72 1141 105-3", series="1 141 100"),
        behind("Vectron 193 215"),
    ],
)
def test_a_foreign_locomotive_gets_no_croatian_series(rows):
    engine, *wagons = read(rows)
    assert (engine.type, engine.series, tuple(wagons)) == ("traction", None, WAGONS)


@pytest.mark.parametrize(
    "rows",
    [
        behind("91 78 HR-HŽC 1141 214-2"),
        behind("HŽ 1141 214"),
        behind("917811412142", series="1141"),
    ],
)
def test_a_croatian_locomotive_gets_its_series(rows):
    assert read(rows)[0].series == "1 141 200"


def test_a_short_number_of_no_known_series_is_asked_about():
    assert answering(behind("1116 123-4"), "What kind of vehicle", "traction")[0].type == "traction"


def with_containers(*rows, heading="Kontejner"):
    """The second wagon's 50.8 t in the given rows."""
    others = [[*row, "ZZAU0000001" if heading else ""] for row in ROWS]
    return [[*HEADINGS, heading], others[0], *rows, *others[2:]]


OWN, BRAKE = ROWS[1][:5], ROWS[1][6:]
CONTAINERS = {
    "all repeated": [[*OWN, 30.3, *BRAKE, "ZZAU1"], [*OWN, 20.5, *BRAKE, "ZZAU2"]],
    "ordinals count on": [[*OWN, 30.3, *BRAKE, "ZZAU1"], [9, *OWN[1:], 20.5, *BRAKE, "ZZAU2"]],
    "left blank": [[*OWN, 30.3, *BRAKE, "ZZAU1"], [*[""] * 5, 20.5, "", "", "ZZAU2"]],
    "only the number": [
        [*OWN, 30.3, *BRAKE, "ZZAU1"],
        ["", OWN[1], "", "", 0, 20.5, "", 0, "ZZAU2"],
    ],
    "merged": [[*OWN, 30.3, *BRAKE, "ZZAU1"], [*[UP] * 5, 20.5, UP, UP, "ZZAU2"]],
    "load merged too": [[*OWN, 50.8, *BRAKE, "ZZAU1"], [*[UP] * 8, "ZZAU2"]],
    "ditto": [[*OWN, 30.3, *BRAKE, "ZZAU1"], [*["-||-"] * 5, 20.5, "-||-", "-||-", "ZZAU2"]],
    "under the wagon's own row": [
        [*OWN, "", *BRAKE, ""],
        [*[""] * 5, 30.3, "", "", "ZZAU1"],
        [*[""] * 5, 20.5, "", "", "ZZAU2"],
    ],
}


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods", "html", "pdf", "open-pdf"])
@pytest.mark.parametrize("shape", CONTAINERS)
def test_one_row_for_each_container(shape, kind):
    assert read(with_containers(*CONTAINERS[shape]), WRITERS[kind]) == WAGONS


@pytest.mark.parametrize(("load", "answer"), [(25.4, "add"), (50.8, "once")])
def test_equal_loads_may_be_each_containers_or_the_wagons(load, answer):
    rows = with_containers([*OWN, load, *BRAKE, "ZZAU1"], [*OWN, load, *BRAKE, "ZZAU2"])
    assert answering(rows, "per container, or of the whole wagon", answer) == WAGONS


def test_a_row_that_stands_twice_is_asked_about():
    assert answering([HEADINGS, *ROWS[:2], *ROWS[1:]], "repeats that of row 3", "once") == WAGONS


def test_what_any_containers_row_says_holds_for_the_wagon():
    rows = with_containers([*OWN, 30.3, *BRAKE, ""], [*OWN, 20.5, *BRAKE, 1263], heading="UN")
    assert read(rows)[1] == WAGONS[1].changed(hazards=[{"un_number": "1263"}])


def test_rows_of_one_wagon_that_disagree_are_refused():
    rows = with_containers([*OWN, 30.3, *BRAKE, "ZZAU1"], [*OWN, 20.5, "P", 0, "ZZAU2"])
    with pytest.raises(InputError, match="«0» disagrees with row 3"):
        read(rows)


def test_a_containers_own_mass_is_load():
    rows = table(("Tara kontejnera (t)", ["", 4, "", ""]))
    assert answering(rows, "Does the load already count it", "apart") == but_second(load_t=54.8)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "html", "excel-xml", "pdf"])
def test_a_cell_merged_over_several_wagons(kind):
    rows = with_cell("Osovine", UP, with_cell("Kočnica", UP))
    assert read(rows, WRITERS[kind]) == WAGONS


UNDER = {
    "numbered": [[number] for number in range(5, 12)],
    "numbered, with formulas": [[f"{n}.", "", 0, 0, 0, 0, "", 0] for n in range(5, 9)],
    "numbered, printed in advance": [[n, "", 4, "", "", "", "P", "-"] for n in range(5, 9)],
    "sums by caption": [["", "Broj osovina", 14], ["", "Duljina vlaka", "", 65.88], ["Vagona:", 4]],
    "sums in the wrong columns": [["Masa vlaka:", "", 238.2, "t", "SKM:", 188, "t"]],
    "German sum": [["", "Summe", 14, 65.88, 85.9, 152.3, "", 188]],
    "Hungarian sum": [["Összesen:", "", 14, 65.88, 85.9, 152.3, "", 188]],
    "sum by a strange word": [["", "Razem", 14, 65.88, 85.9, 152.3, "", 188]],
    "signatures": [
        ["Popisao:", "Demo Popisivač", "", "", "Pregledao:", "________"],
        ["", "(potpis)", "", "", "", "M. P."],
        ["Zagreb, 2. 3. 2026. u 14:30"],
        ["", "Tel. 01 378 2999"],
    ],
    "first and last": [["Prvi vagon:", NUMBERS[0]], ["Zadnji vagon:", NUMBERS[3]]],
    "a table of totals": [[""], ["Broj vagona", "Osovine", "Duljina", "Bruto"], [4, 14, 66, 238]],
}


@pytest.mark.parametrize("kind", ["csv", "xlsx", "pdf", "open-pdf"])
@pytest.mark.parametrize("shape", UNDER)
def test_rows_under_the_vehicles(shape, kind):
    assert read([*table(), *UNDER[shape]], WRITERS[kind]) == WAGONS


def test_a_wagon_without_a_number_is_still_a_wagon():
    assert read(with_cell("Broj vagona", "")) == but_second(number=None)


def test_pages_with_titles_headings_and_carried_sums():
    page = [["Popis vagona za vlak 45123"], HEADINGS]
    carried = ["", "Prijenos", 8, 34.78, 48.2, 105.3, "", 114]
    rows = [*page, *ROWS[:2], carried, ["Stranica 1 od 2"], *page, carried, *ROWS[2:]]
    assert read(rows) == WAGONS
    assert not [note for note in notes(rows) if "total" in note]


@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize("repeated", [0, 1])
@pytest.mark.parametrize("align", "LCR")
def test_a_pdf_of_several_pages(ruled, repeated, align):
    rows = table(UN=["", "", "", ""], Napomena=["", "vrata\nzavarena", "", ""])

    def write(each):
        return as_pdf(each, ruled=ruled, repeated=repeated, align=align, rows_on_page=3)

    assert read(rows, write) == but_second(remark="vrata zavarena")


@pytest.mark.parametrize("kind", WRITERS)
def test_locomotives_in_a_table_of_their_own(kind):
    engines = [
        ["Lokomotiva", "Kočnica", "Duljina (m)", "Osovine"],
        ["1141 105", "P", 15.5, 4],
        [""],
    ]
    engine, *wagons = read([*engines, *table()], WRITERS[kind])
    assert (engine.series, engine.axles, tuple(wagons)) == ("1 141 100", 4, WAGONS)


def test_sheets_may_be_the_pages_of_one_list():
    book = workbook([HEADINGS, *ROWS[:2]], [HEADINGS, *ROWS[2:]])
    assert read_wagon_list(book, {"sheet": "all"}).vehicles == WAGONS


def test_a_struck_row_may_be_a_wagon_set_out_or_a_brake_that_is_out():
    rows = [HEADINGS, ROWS[0], list(map(Struck, ROWS[1])), *ROWS[2:]]
    assert answering(rows, "struck through", "left-out", as_xlsx) == (WAGONS[0], *WAGONS[2:])
    assert answering(rows, "struck through", "in-train", as_xlsx) == but_second(brake="isolated")


def test_a_hidden_row_is_asked_about():
    def write(rows):
        book = book_of(rows)
        book.active.row_dimensions[3].hidden = True
        return saved(book)

    assert answering(table(), "is hidden", "left-out", write) == (WAGONS[0], *WAGONS[2:])
