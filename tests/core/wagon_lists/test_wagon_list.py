"""One list, saved in the ways that people save it, gives the same vehicles."""

import csv
import io
import unicodedata
from decimal import Decimal

import pytest

from kocnik.trains.train import Vehicle
from kocnik.wagon_lists.wagon_list import read_wagon_list
from kocnik.wagon_lists.words import vocabulary
from tests.core.wagon_lists.samples import PLAIN_LIST, varied_train, workbook

PLAIN = PLAIN_LIST.read_text(encoding="utf-8")
HEADINGS, *ROWS = csv.reader(io.StringIO(PLAIN))
ENGLISH = [
    *("No.", "Wagon number", "Axles", "Length [m]", "Tare", "Load"),
    *("Brake", "Braked weight (t)", "Handbrake"),
]
TOTAL = ["Ukupno", "", "18", "81.78", "107.5", "168.55", "", "168", ""]


def wagon(number, axles, length_m, tare_t, load_t, braked_t, **fields):
    figures = {"axles": axles, "length_m": length_m, "tare_t": tare_t, "load_t": load_t}
    fields = {"position": "P"} | fields
    return Vehicle(type="wagon", number=number, braked_t={"P": braked_t}, **figures, **fields)


WAGONS = (
    wagon("31 78 5375 101-2", 4, 15.74, 24, 56, 58, hand_brake=True),
    wagon("31 78 5375 102-0", 4, 15.74, 23.8, 0, 24),
    wagon("21 78 2460 015-9", 2, 15.5, 16.4, 12.3, 27, hand_brake=True),
    wagon("33 78 7850 240-6", 4, 14.9, 23.1, 61.5, 58, brake="isolated", position=None),
    wagon("31 78 4552 033-5", 4, 19.9, 20.2, 38.75, 59, hand_brake=True),
)


def joined(rows, separator=";"):
    return "\r\n".join(separator.join(row) for row in rows)


def in_kilograms(write):
    headings = [heading.replace("(t)", "(kg)").replace("(m)", "u cm") for heading in HEADINGS]
    factors = {3: 100, 4: 1000, 5: 1000, 7: 1000}
    return [
        headings,
        *(
            [
                write(int(Decimal(c) * factors[at])) if at in factors else c
                for at, c in enumerate(row)
            ]
            for row in ROWS
        ),
    ]


def as_numbers(row):
    bare = [cell.replace(" ", "").replace("-", "") for cell in row]
    return [float(cell) if cell[:1].isdigit() else cell for cell in bare]


CROATIAN = joined([HEADINGS, *ROWS]).replace(".", ",")
SAVED = {
    "plain": PLAIN.encode(),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "windows-1250": CROATIAN.encode("cp1250"),
    "utf-16 with tabs": joined([HEADINGS, *ROWS], "\t").encode("utf-16"),
    "old mac": unicodedata.normalize("NFD", PLAIN).replace("\n", "\r").encode(),
    "capitals": PLAIN.upper(),
    "no accents": PLAIN.replace("č", "c"),
    "english": joined([ENGLISH, *ROWS]).replace("isključena", "off").replace(";da", ";Yes"),
    "columns reversed": joined(row[::-1] for row in [HEADINGS, *ROWS]),
    "title and total": joined([["Popis vagona"], ["Vlak", "45123"], [], HEADINGS, *ROWS, TOTAL]),
    "unnamed total": joined([HEADINGS, *ROWS, ["", *TOTAL[1:]]]),
    "rounded total": joined([HEADINGS, *ROWS, ["", "UKUPNO:", "18", "82", "108", "168,6"]]),
    "headings on each page": joined([HEADINGS, *ROWS[:2], HEADINGS, *ROWS[2:]]),
    "separator line": "sep=;\n" + CROATIAN,
    "quoted decimal commas": joined(
        ([f'"{cell.replace(".", ",")}"' for cell in row] for row in [HEADINGS, *ROWS]), ","
    ),
    "kilograms": joined(in_kilograms(str)),
    "kilograms with points": joined(in_kilograms(lambda n: f"{n:,}".replace(",", "."))),
    "kilograms with spaces": joined(in_kilograms(lambda n: f"{n:,}".replace(",", "\u00a0"))),
    "units in a row of their own": joined(
        [
            [heading.partition(" (")[0] for heading in HEADINGS],
            ["", "", "", "cm", "[kg]", "[kg]", "", "kg"],
            *in_kilograms(str)[1:],
        ]
    ),
    "units in the cells": PLAIN.replace("24.0", "24000 kg").replace("15.5", "15.5 m"),
    "grouped headings": joined(
        [
            [*HEADINGS[:4], "Masa (t)", "", *HEADINGS[6:]],
            ["", "", "", "", "tara", "neto"],
            *ROWS,
        ]
    ),
    "gross for load": joined(
        [
            [*HEADINGS[:5], "Bruto (t)", *HEADINGS[6:]],
            *([*row[:5], str(Decimal(row[4]) + Decimal(row[5])), *row[6:]] for row in ROWS),
        ]
    ),
    "pasted in aligned columns": joined([HEADINGS, *ROWS], "   "),
    "pasted as markdown": joined([HEADINGS, ["---"] * 9, *ROWS], " | "),
    "xlsx with numbers": workbook([["Popis"], [], HEADINGS, *map(as_numbers, ROWS), TOTAL]),
    "xlsx with text": workbook([row.split(";") for row in CROATIAN.splitlines()]),
    "xlsx after a cover sheet": workbook([["Upute"]], [HEADINGS, *ROWS]),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_same_list_gives_the_same_wagons_and_no_warning(way):
    preview = read_wagon_list(SAVED[way])
    assert (preview.vehicles, preview.questions, preview.notes) == (WAGONS, (), ())


def notes_of(content):
    preview = read_wagon_list(content)
    assert preview.vehicles
    return [note.message("en") for note in preview.notes]


def test_a_total_that_disagrees_is_reported_with_its_place():
    [note] = notes_of(joined([HEADINGS, *ROWS, ["Ukupno", "", "", "", "117.5"]]))
    assert note.startswith("Row 7, column E «Tara (t)»: the total says 117.5, but")
    assert "sum to 107.5" in note


def test_subtotals_are_of_their_own_rows():
    parts = [*ROWS[:2], ["Međuzbroj", "", "8"], *ROWS[2:], ["Međuzbroj", "", "10"], TOTAL]
    assert notes_of(joined([HEADINGS, *parts])) == []


def test_a_total_that_counts_an_isolated_brake_is_reported():
    [note] = notes_of(joined([HEADINGS, *ROWS, ["Ukupno", *[""] * 6, "226"]]))
    assert "counts brakes that are off. Without them the sum is 168" in note


def test_a_lost_row_a_wrong_digit_and_a_repeated_number_are_reported():
    content = joined([HEADINGS, *ROWS[:2], *ROWS[3:]]).replace("102-0", "101-2").replace("-6", "-7")
    gap, twice, digit = notes_of(content)
    assert "ordinal 4 follows 2" in gap
    assert "Row 3" in twice and "in the list already" in twice
    assert "check digit of 33 78 7850 240-7" in digit


def test_a_footer_and_a_strange_column_are_left_out_and_named():
    rows = [[*row, "Demo Luka"] for row in ROWS]
    content = joined([[*HEADINGS, "Uputni kolodvor"], *rows, ["", "Sastavio 2. 3. 2026."]])
    assert read_wagon_list(content).vehicles == WAGONS
    column, footer = notes_of(content)
    assert "«Uputni kolodvor»: not recognised" in column
    assert "«Sastavio 2. 3. 2026.» is not a vehicle" in footer


@pytest.mark.parametrize("gap", ["", "-", "n/a"])
def test_a_missing_figure_stays_missing(gap):
    content = PLAIN.replace("23.8", gap)
    assert read_wagon_list(content).vehicles[1].tare_t is None
    assert notes_of(content) == [
        "Row 3, column E «Tara (t)»: «Tare» is missing. Enter it before the calculation."
    ]


@pytest.mark.parametrize(
    ("ordinal", "number"),
    [("", "1141-105"), ("", "Lok. 1 141 105"), ("lok", "1141105"), ("0", "91 78 1141 105-7")],
)
def test_a_locomotive_is_not_taken_for_a_wagon(ordinal, number):
    engine = [ordinal, number, "4", "15.5", "", "", "P"]
    engine_vehicle, *wagons = read_wagon_list(joined([HEADINGS, engine, *ROWS])).vehicles
    assert (engine_vehicle.type, engine_vehicle.series) == ("traction", "1 141 100")
    assert tuple(wagons) == WAGONS


def test_kinds_of_vehicle_and_their_brakes():
    content = """Vrsta;Broj;Položaj;Kočna masa P;Kočna masa R;Kočna masa R crveno;Brzač
        potiskivalica;2062-101;P
        ;61 78 2070 001-2;R+Mg;50;70;80;da
        Eanos;31 78 5375 101-2;G (isključena)
        vagon;31 78 5375 102-0;samo vod"""
    banker, coach, isolated, piped = read_wagon_list(content).vehicles
    assert (banker.type, banker.role, banker.series) == ("traction", "banker", "2 062 100")
    assert (coach.type, coach.position, coach.accelerator) == ("coach", "R+Mg", True)
    assert coach.braked_t == {"P": 50, "R": 70, "R red": 80}
    assert (isolated.series, isolated.position, isolated.brake) == ("Eanos", "G", "isolated")
    assert (piped.type, piped.brake) == ("wagon", "none")


def test_load_changeovers():
    content = """Vagon;Kočnica;Kočna masa;Prazno;Tovareno;Prekretna masa;Ručica;Najveća kočna masa
        31 78 5375 101-2;P;58;24;58;48;tovareno
        31 78 5375 102-0;P;24/58;;;48;prazno
        21 78 2460 015-9;P;27;;;;;36"""
    first, second, third = read_wagon_list(content).vehicles
    changeover = {"kind": "manual", "empty_t": 24, "loaded_t": 58, "changeover_t": 48}
    assert first.load_device.model_dump(exclude_none=True) == changeover | {"lever": "loaded"}
    assert second.load_device.model_dump(exclude_none=True) == changeover | {"lever": "empty"}
    assert dict(third.load_device) == {"kind": "continuous", "max_t": 36}
    assert first.braked_t == third.braked_t == {}


@pytest.mark.parametrize("heading", ["", "Broj vagona\n"])
def test_bare_numbers_may_be_pasted(heading):
    vehicles = read_wagon_list(f"{heading}317853751012\n31 78 5375 102-0\n").vehicles
    assert [vehicle.number for vehicle in vehicles] == ["31 78 5375 101-2", "31 78 5375 102-0"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_train_file_brings_its_train(encoding):
    train = varied_train(3)
    assert read_wagon_list(train.model_dump_json().encode(encoding)).train == train


def test_no_word_of_the_vocabulary_has_two_meanings():
    words = vocabulary._vocabulary()
    for key, headings in words["columns"].items():
        keys = {vocabulary.column_key(vocabulary.split_heading(each)[0]) for each in headings}
        assert keys == {key}
    for group, values in words["words"].items():
        for value, spellings in values.items():
            assert {vocabulary.meaning(group, word) for word in spellings} == {value}
