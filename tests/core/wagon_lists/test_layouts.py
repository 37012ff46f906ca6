"""Lists that hold more than one plain table of one train, and headings in further languages."""

# ruff: noqa: E501

import pytest

from kocnik.braking.calculation.top_speed import top_speed
from kocnik.rulebooks.rulebook import load_rulebook
from tests.core.wagon_lists.made_up import HEADINGS, ROWS, WAGONS, question_of, read, table
from tests.core.wagon_lists.samples import with_check_digit
from tests.core.wagon_lists.writers import as_csv, as_xlsx

ENGINE = [with_check_digit("91781141105"), 4, 15.5, 82, "", "P", 56]
TOTAL = ["Ukupno", "", 14, 65.88, 85.9, 152.3, "", 188]
AGAIN = [[at, *row[1:]] for at, row in enumerate(ROWS[2:], 1)]


@pytest.mark.parametrize(
    "rows",
    [
        table(Zugnummer=[45001, 45001, 45003, 45003]),
        table(("Nr pociągu", [45001, "", 45003, ""])),
        [["Vlak 45001"], HEADINGS, *ROWS[:2], ["Vlak 45003"], *AGAIN],
        [["Train no.", 45001], HEADINGS, *ROWS[:2], [], ["Train no.", 45003], HEADINGS, *AGAIN],
    ],
)
def test_two_trains_are_a_question(rows):
    assert "45001, 45003" in question_of(rows).message("en")
    assert (read(rows, train="45001"), read(rows, train="45003")) == (WAGONS[:2], WAGONS[2:])


def test_ordinals_that_start_again_may_be_another_train():
    rows = [HEADINGS, *ROWS[:2], *AGAIN]
    assert read(rows, train=list(question_of(rows).options)[1]) == WAGONS[2:]
    assert read(rows, train="all") == WAGONS


def test_one_trains_number_and_its_mass_ask_nothing():
    assert read([["Masa vlaka 238"], *table(Vlak=[45001] * 4)]) == WAGONS


@pytest.mark.parametrize("write", [as_csv, as_xlsx])
@pytest.mark.parametrize("gap", [[], [""]])
def test_blocks_side_by_side(write, gap):
    def form(*lines):
        return [[each for row in line for each in (*row, *gap)] for line in lines]

    a, b, c, d = ROWS
    assert read(form([HEADINGS] * 2, [a, d], [b], [c]), write) == WAGONS
    assert read(form([HEADINGS] * 4, [a, b, c, d]), write) == WAGONS
    assert read(form([HEADINGS] * 2, [a, b], [c, d]), write, order="ordinals") == WAGONS


@pytest.mark.parametrize(
    "below",
    [
        [TOTAL, ["Lok.", *ENGINE]],
        [TOTAL, [5, *ENGINE]],
        [["", *ENGINE]],
        [[], HEADINGS, [1, *ENGINE]],
    ],
)
def test_a_locomotive_listed_apart_is_asked_about(below):
    rows = [*table(), *below]
    assert "1141" in question_of(rows).message("en")
    assert read(rows, engine="head")[1:] == read(rows, engine="rear")[:-1] == WAGONS


@pytest.mark.parametrize(
    "headings",
    [
        "L.p.|Nr wagonu|Ilość osi|Długość wagonu (m)|Tara wagonu (t)|Ciężar ładunku (t)|Hamulec|Ciężar hamujący (t)",
        "Nr. crt.|Număr vagon|Număr osii|Lungime (m)|Tara (t)|Masa încărcăturii (t)|Regim de frânare|Masa frânată (t)",
        "Por. č.|Číslo vozňa|Počet náprav|Dĺžka (m)|Vlastná hmotnosť (t)|Hmotnosť nákladu (t)|Režim brzdenia|Brzdiaca váha (t)",
        "Nr. / No. / N°|Wagen / Wagon / Vaunu|Achsen / Axles / Akselit|Länge / Length / Pituus (m)|Tara / Tare / Taara|Ladung / Load / Kuorma|Bremse / Brake / Jarru|Bremsgewicht / Braked weight / Jarrupaino",
        "Rb\nNo.|Vagon\nWagon\nVaunu|Osovine\nAssi\nAkselit|Duljina\nLunghezza\nPituus|Tara\nTare\nTaara|Teret\nCarico\nKuorma|Kočnica\nFreno\nJarru|Kočna masa\nMassa frenata\nJarrupaino",
    ],
)  # fmt: skip
def test_headings_in_other_languages_and_in_several(headings):
    assert read([headings.split("|"), *ROWS], as_xlsx) == WAGONS


@pytest.mark.parametrize(
    "columns",
    [
        {"Vmax leer": 120, "Vmax beladen": 100},
        {"V max. pr.": 120, "V max. tov.": 100},
        {"Prędkość ładowny": 100, "Prędkość próżny": 120},
        {"Brzina prazno/tovareno": "120/100"},
    ],
)
def test_the_top_speed_goes_by_the_load_and_is_the_lower_while_that_is_unknown(columns):
    rows = table(*((heading, [cell] * 4) for heading, cell in columns.items()))
    rows[4][5] = "?"
    assert [each.max_speed_kmh for each in read(rows)] == [100, 100, 120, 100]
    empty = read(rows)[2]
    later = (empty, empty.changed(load_t=30), empty.changed(load_t=None, unknown=["load_t"]))
    assert [top_speed(each, load_rulebook()).speed_kmh for each in later] == [120, 100, 100]


@pytest.mark.parametrize(
    "heading",
    ["Tara Auflieger", "Trailer tare (t)", "Tara UTI", "Masa własna naczepy", "Tara semirimorchio"],
)
def test_a_load_units_tare_is_part_of_the_load(heading):
    rows = table((heading, [7, 4, "", ""]))
    loads = [float(each.load_t) for each in read(rows, **{"container-tare": "apart"})]
    assert loads == [61.5, 54.8, 0, 47]


def test_ordinals_that_a_spreadsheet_saved_with_a_decimal():
    assert read([["Nr.", *HEADINGS[1:]], *([f"{row[0]}.0", *row[1:]] for row in ROWS)]) == WAGONS
