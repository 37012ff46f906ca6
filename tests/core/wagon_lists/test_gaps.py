"""What a list does not say is unknown, and never 0 or no."""

import pytest

from kocnik.trains.train import Train
from kocnik.wagon_lists.export import wagon_list_csv
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.core.wagon_lists.made_up import HEADINGS, WAGONS, read, table, with_cell

HAND_BRAKES = ("Ručna kočnica", ["da"] * 4)


def blank(heading, *columns):
    return with_cell(heading, "", table(HAND_BRAKES, *columns))


@pytest.mark.parametrize(
    ("answer", "load", "unknown"), [("later", None, ("load_t",)), ("empty", 0, ())]
)
def test_one_answer_settles_all_the_blank_loads(answer, load, unknown):
    rows = blank("Teret (t)")
    rows[4][5] = ""
    vehicles = read(rows, **{"no-load": answer})
    assert [(each.load_t, each.unknown) for each in vehicles[1::2]] == [(load, unknown)] * 2


@pytest.mark.parametrize(
    "rows",
    [
        blank("Teret (t)", ("Bruto (t)", [77.8, 24.9, 14.6, 70.1])),
        blank("Teret (t)", ("Roba", ["žito", "prazan", "", "žito"])),
        blank("Teret (t)", ("Napomena", ["", "leer", "", ""])),
        blank("Teret (t)", ("Prazno/tovareno", ["tov.", "prazno", "prazno", "tov."])),
        [*blank("Teret (t)"), ["Ukupno", "", 14, "", 85.9, 101.5]],
    ],
    ids=["gross", "goods", "remark", "mark", "total"],
)
def test_the_list_may_show_that_a_blank_load_is_none(rows):
    assert (read(rows)[1].load_t, read(rows)[1].unknown) == (0, ())


def test_a_total_that_is_larger_shows_no_such_thing():
    rows = [*blank("Teret (t)"), ["Ukupno", "", 14, "", 85.9, 152.3]]
    assert read(rows, **{"no-load": "later"})[1].unknown == ("load_t",)


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("Osovine", "axles"),
        ("Duljina (m)", "length_m"),
        ("Tara (t)", "tare_t"),
        (HEADINGS[-1], "braked_t"),
    ],
)
def test_any_other_blank_figure_is_unknown(heading, key):
    assert [each.unknown for each in read(blank(heading))] == [(), (key,), (), ()]


@pytest.mark.parametrize(
    ("cells", "unknown"),
    [
        (["x", "", "", "x"], []),
        (["da", "-", "ne", "da"], []),
        (["da", "", "ne", "da"], [1]),
        (["x", "?", "", "x"], [1]),
        (["", "", "", ""], [0, 1, 2, 3]),
    ],
)
def test_no_word_on_a_hand_brake_is_unknown(cells, unknown):
    vehicles = read(table(("Ručna kočnica", cells)))
    assert [at for at, each in enumerate(vehicles) if each.unknown == ("hand_brake",)] == unknown


def test_a_figure_typed_into_an_exports_blank_cell_is_known():
    wagon = WAGONS[0].changed(load_t=None, unknown=["load_t", "hand_brake"])
    written = wagon_list_csv(Train(kind="freight", vehicles=[wagon])).decode("utf-8-sig")
    assert read_wagon_list(written).vehicles == (wagon,)
    assert read_wagon_list(written.replace("23,3;;", "23,3;54,5;")).vehicles == WAGONS[:1]
