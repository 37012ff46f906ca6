"""However a list says that a brake is out or a load is dangerous, it is never passed over."""

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Border, Side

from kocnik.base.errors import InputError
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
    with_hand_brakes_known,
)
from tests.core.wagon_lists.writers import UP, WRITERS, Struck, as_xlsx, book_of, saved

MASS = "Kočna masa (t)"
SECOND_IS_OUT = ["on", "isolated", "on", "on"]


def states(vehicles):
    return [vehicle.brake for vehicle in vehicles]


def remarked(remark, heading="Napomena"):
    return table((heading, ["", remark, "", ""]))


OUT = """kočnica neispravna|KOČNICA ISKLJUČENA!|isklj. koč.|neispr. kočnica|kvar na kočnici|ne koči|
kočnica ne radi|kočnica nije ispravna|nekočen|vrata zavarena, kočnica isključena u Zagrebu|
zračna kočnica van funkcije|ručna kočnica ispravna; zračna isključena|кочница искључена|
неисправна кочница|zavora izključena|okvara zavore|zavora ne deluje|Bremse aus|Bremse ausgeschaltet|
Druckluftbremse unbrauchbar|Bremse defekt (R1)|ungebremst|Bremse außer Betrieb|brzda vypnuta|
vadná brzda|nebrzdí|fék kiiktatva|fékhibás|a fék nem működik|freno isolato|freno guasto|
freno escluso|freno non funzionante|brake cut out|brakes off|air brake not working"""
UNCLEAR = """isključena|neispravna|aus|bez kočnice|ohne Bremse|senza freno|fék nélkül|samo vod|
kočnica?|provjeriti kočnicu|kočnica nije isključena|kočnica bila isključena|Bremsstörung|
ručna i zračna kočnica neispravna|kočnica isključena, sada uključena|ep kočnica ne radi|
Bremse schwergängig|Leitungswagen|kočnica, neispravna|
rasporednik pušta|brez zavore|KI"""
HARMLESS = """oštećena stepenica|Plane neu|vrata neispravna|kočnica ispravna|Bremse i.O.|
nove kočne papuče|Bremssohlen neu|grijanje isključeno|Tür defekt|za Kočevje|
ručna kočnica pritegnuta|prazan, neočišćen|fekete ponyva|nije RID|plomba 33/12|
ne smije na spuštalicu|porta guasta"""


def each_of(remarks):
    return pytest.mark.parametrize("remark", [each.strip() for each in remarks.split("|")])


@each_of(OUT)
def test_a_remark_says_that_the_brake_is_out(remark):
    assert read(remarked(remark)) == but_second(brake="isolated", remark=remark)
    assert (
        f"«Napomena»: it says «{remark}», so the brake of {NUMBERS[1]}"
        in notes(remarked(remark))[0]
    )


@each_of(UNCLEAR)
def test_a_remark_that_may_say_so_is_asked_about(remark):
    vehicles = answering(remarked(remark), f"«Napomena»: it says «{remark}»", "isolated")
    unknown = [] if remark.startswith("ručna i") else ["hand_brake"]
    assert vehicles == but_second(brake="isolated", remark=remark, unknown=unknown)


@each_of(HARMLESS)
def test_any_other_remark_is_shown_at_its_wagon(remark):
    assert read(remarked(remark)) == but_second(remark=remark)


@each_of("Schrott aus Linz|rok 30/2026|a kocsi ajtaja sérült")
def test_a_remark_that_is_not_understood_changes_no_brake_and_no_load(remark):
    assert read(remarked(remark)) == but_second(remark=remark, unknown=["remark", "hand_brake"])


@pytest.mark.parametrize("heading", ["Uwagi", "Uputni kolodvor", "", "Mängel", "Vrsta robe"])
def test_the_remark_may_stand_in_any_column(heading):
    vehicles = read(remarked("Bremse aus", heading))
    assert states(vehicles) == SECOND_IS_OUT
    assert vehicles[1].remark.endswith("Bremse aus")


def test_what_matters_survives_the_cut_of_a_long_remark():
    rows = table(Opis=["", "riječ " * 60, "", ""], Napomena=["", "ne koči", "", ""])
    remark = read(rows)[1].remark
    assert (remark[:18], len(remark)) == ("ne koči; Opis: rij", 200)


def test_the_user_can_overrule_a_remark():
    assert states(read(remarked("ne koči"), **{"remark-3": "on"})) == ["on"] * 4


def test_a_broken_hand_brake_is_not_the_air_brake():
    rows = table(
        ("Ručna kočnica", ["ne", "da", "ne", "ne"]), Napomena=["", "Handbremse defekt", "", ""]
    )
    assert read(rows) == with_hand_brakes_known(but_second(remark="Handbremse defekt"))


@pytest.mark.parametrize("kind", WRITERS)
def test_a_struck_braked_mass(kind):
    rows = with_cell(MASS, Struck(56))
    assert read(rows, WRITERS[kind]) == but_second(brake="isolated")
    assert "«56» is struck through" in notes(rows, WRITERS[kind])[0]


@pytest.mark.parametrize("cell", [0, "0,0", "0 t", "isklj.", "aus", "56 (isključena)", "~~56~~"])
def test_other_ways_of_voiding_a_braked_mass(cell):
    assert states(read(with_cell(MASS, cell))) == SECOND_IS_OUT


@pytest.mark.parametrize("cell", ["-", "X", "(56)", "/"])
def test_a_mark_in_place_of_a_braked_mass_is_asked_about(cell):
    assert (
        states(answering(with_cell(MASS, cell), f"it says «{cell}»", "isolated")) == SECOND_IS_OUT
    )


@pytest.mark.parametrize(
    "cell",
    ["X", "aus", "P - isklj.", "vypnuta", "kiiktatva", "isolato", "P (ne radi)", "искључена"],
)
def test_the_brakes_own_column_says_so(cell):
    assert states(read(with_cell("Kočnica", cell))) == SECOND_IS_OUT


def test_a_struck_position_is_asked_about():
    rows = with_cell("Kočnica", Struck("P"))
    assert states(answering(rows, "«P» is struck through", "isolated", as_xlsx)) == SECOND_IS_OUT


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Bremse aus", ["", "x", "", ""]),
        ("Kočnica ispravna", ["da", "ne", "da", "da"]),
        ("Bremse ein/aus", ["ein", "aus", "ein", "ein"]),
        ("Stav brzdy", ["zapnuta", "vypnuta", "zapnuta", "zapnuta"]),
        ("Kočene osovine", [4, 0, 2, 4]),
    ],
)
def test_a_column_of_its_own_says_so(heading, cells):
    assert states(read(table((heading, cells)))) == SECOND_IS_OUT


def test_a_tick_that_only_one_wagon_lacks():
    rows = table(("Kočnica ispravna", ["x", "", "x", "x"]))
    assert states(answering(rows, "the cell is empty", "isolated")) == SECOND_IS_OUT


@pytest.mark.parametrize("cells", [(0, 0), ("", 0), ("", Struck(56)), (Struck(50), Struck(56))])
def test_no_mass_stands_in_any_positions_column(cells):
    rows = [[*HEADINGS[:6], "KM G", "KM P"], [*ROWS[0][:6], "", 58], [*ROWS[1][:6], *cells]]
    assert states(read(rows, as_xlsx)) == SECOND_IS_OUT[:2]


def test_marks_that_only_a_workbook_has():
    def changed(change):
        book = book_of(table())
        change(book.active["H3"])
        return read_wagon_list(saved(book)).vehicles

    struck = TextBlock(InlineFont(strike=True), "56")
    crossed = Border(diagonal=Side("thin"), diagonalUp=True)
    note = Comment("kočnica isključena", "Demo")
    assert changed(lambda c: setattr(c, "value", CellRichText(struck))) == but_second(
        brake="isolated"
    )
    assert changed(lambda c: setattr(c, "value", CellRichText(struck, " 26"))) == but_second(
        braked_t={"P": 26}
    )
    assert changed(lambda c: setattr(c, "border", crossed)) == but_second(brake="isolated")
    assert states(changed(lambda c: setattr(c, "comment", note))) == SECOND_IS_OUT


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "html", "excel-xml", "pdf"])
def test_a_remark_merged_over_two_wagons_is_of_both(kind):
    rows = table(Napomena=["", "ne koči", UP, ""])
    assert states(read(rows, WRITERS[kind])) == ["on", "isolated", "isolated", "on"]


@pytest.mark.parametrize(
    "footer",
    [
        [[f"Napomena: vagon {NUMBERS[1]} ima isključenu kočnicu"]],
        [["", NUMBERS[1], "Bremse aus"]],
        [["Vagon 0834 087 ne koči."]],
        [["Isključene kočnice:"], ["", NUMBERS[1]]],
    ],
)
def test_a_footnote_names_the_wagon(footer):
    assert states(read([*table(), [""], *footer])) == SECOND_IS_OUT


@pytest.mark.parametrize("footer", ["Kočnica isključena na vagonu pod r. br. 2", "* Bremse aus"])
def test_a_footnote_that_points_at_a_wagon_is_asked_about(footer):
    rows = [*with_cell(MASS, "56*"), [footer]]
    assert states(answering(rows, footer, "isolated")) == SECOND_IS_OUT


def test_a_footnote_that_names_no_wagon_is_the_first_warning():
    assert "not of which vehicle" in notes([*table(), [""], ["Jedan vagon ne koči"]])[0]


@pytest.mark.parametrize(
    "footer", ["Isključene kočnice: nema", "Broj isključenih kočnica: 0", "Kočna masa: 188 t"]
)
def test_a_footer_that_reports_no_failure(footer):
    assert read([*table(), [footer]]) == WAGONS


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("UN", ["", 1202, "", ""]),
        ("UN-Nr.", ["-", "UN 1203", "-", "-"]),
        ("RID", ["ne", "da", "ne", "ne"]),
        ("RID", [0, "X338/1717", 0, 0]),
        ("Razred opasnosti", ["", "4.1", "", ""]),
        ("Gefahrgut", ["nein", "Benzin", "kein RID", ""]),
        ("Veszélyes áru", ["nem", "igen", "nem", "nem"]),
        ("Опасна роба", ["не", "30/1202", "", ""]),
        ("Vrsta robe", ["žito", "dizel, UN1202", "", "otpad"]),
        ("Napomena", ["", "RID 3", "", ""]),
        ("Napomena", ["", "80/1824", "", ""]),
        ("Note", ["", "merci pericolose", "", ""]),
    ],
)
def test_dangerous_goods(heading, cells):
    assert [each.dangerous_goods for each in read(table((heading, cells)))] == [0, 1, 0, 0]


def test_any_of_several_columns_tells_of_dangerous_goods():
    rows = table(RID=["", "", "", "x"], UN=["", 1202, "", ""], Kemler=["", 30, "", ""])
    assert [each.dangerous_goods for each in read(rows)] == [0, 1, 0, 1]


def by_load(load, loaded=58, empty=24, *lever):
    headings = [*HEADINGS[:7], "KM pun", "KM prazan", *["Ručica"] * len(lever)]
    return [headings, [*ROWS[0][:5], load, "P", loaded, empty, *lever]]


@pytest.mark.parametrize(
    ("rows", "braked"),
    [
        (by_load(54.5), 58),
        (by_load(0), 24),
        (by_load(20, 58, ""), 58),
        (by_load(54.5, "", 24), 24),
        (by_load(20, 58, 24, "prazno"), 24),
        (by_load(0, 58, 24, "tovareno"), 24),
        (by_load(54.5, 58, Struck(24)), 58),
        ([HEADINGS, [*ROWS[0][:7], "58/24"]], 58),
    ],
)
def test_empty_or_loaded_without_a_changeover_mass(rows, braked):
    assert read(rows)[0].braked_t == {"P": braked}


def test_a_wagon_that_is_neither_empty_nor_full_is_asked_about():
    assert answering(by_load(20), "no changeover mass", "empty")[0].braked_t == {"P": 24}


def test_an_empty_wagon_does_not_get_the_loaded_mass_unasked():
    [wagon] = answering(by_load(0, 58, ""), "only the loaded braked mass", "continuous")
    assert (wagon.load_device.max_t, wagon.braked_t) == (58, {})


def test_a_struck_loaded_mass_on_a_loaded_wagon():
    assert states(answering(by_load(54.5, Struck(58)), "struck through", "isolated")) == [
        "isolated"
    ]
    assert states(read(by_load(54.5, 0, 0))) == ["isolated"]


def test_swapped_masses_are_refused():
    with pytest.raises(InputError, match="swapped"):
        read(by_load(54.5, 24, 58))
