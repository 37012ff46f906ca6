"""What a remark, a label or a strange column says is acted on, or waits for a person to read it."""

from pathlib import Path

import pytest

from kocnik.trains.hazards import hazards_written
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.core.wagon_lists.made_up import NUMBERS, read, table
from tests.core.wagon_lists.writers import as_csv

HAND_BRAKES = ("Ručna kočnica", ["da"] * 4)
MESSAGE = (Path(__file__).with_name("lists-2") / "25-taf-restrictions.xml").read_text("utf-8")


def listed(cells, heading="Napomena"):
    return table(HAND_BRAKES, (heading, cells))


def second(remark, heading="Napomena"):
    return read(listed(["", remark, "", ""], heading))[1]


def each_of(remarks):
    return pytest.mark.parametrize("remark", [each.strip() for each in remarks.split("|")])


def unread(vehicles):
    return [at for at, each in enumerate(vehicles) if "remark" in each.unknown]


@each_of("""hamulec wyłączony|hamulec nieczynny|Hamulec wył.|frână izolată|
frana defecta|frein isolé|
brzda je vypnutá|brzda mimo prevádzky|R1|listica R1|Muster R 1|K + R1|K, R1""")
@pytest.mark.parametrize(
    "heading", ["Napomena", "RID / Napomena", "Listica", "RID", "Gefahrgut/Bemerkung"]
)
def test_the_brake_is_out(remark, heading):
    wagon = second(remark, heading)
    assert (wagon.brake, wagon.dangerous_goods, wagon.unknown) == ("isolated", False, ())


@each_of("""sama otkočuje|kočnica sama otkočuje|сама откочује|
zavora sama popušča|Bremse löst selbsttätig|
il freno si sfrena da solo|a fék magától old|brzda samovolně odbrzďuje|hamulec samoczynnie luzuje|
frâna slăbește singură|brake releases by itself""")
def test_the_brake_releases_by_itself(remark):
    wagon = second(remark)
    assert (wagon.brake, wagon.defects, wagon.unknown) == ("on", ("self-releasing",), ())


@each_of("""Vmax 60|vmax60|V=60|max. 60 km/h|60km/h|ograničenje brzine na 60 km/h|najveća brzina 60|
hitrost omejena na 60 km/h|Hg 60|velocità massima 60|max. sebesség 60 km/h|rychlost 60 km/h|
prędkość maksymalna 60|viteza maximă 60 km/h|speed limit 60|Vmax 80/60|prazan, Vmax: 60""")
def test_the_speed_is_limited(remark):
    assert (second(remark).max_speed_kmh, second(remark).unknown) == (60, ())


def test_a_remark_never_raises_a_speed():
    rows = table(Vmax=[80] * 4, Napomena=["", "Vmax 100", "Vmax 60", ""])
    assert [each.max_speed_kmh for each in read(rows)] == [80, 80, 60, 80]


@each_of("""otkačen|otkačen u Demo Polju|isključen iz sastava|izbačena iz voza|odpet v Demo Mestu|
in Demostadt ausgesetzt|scartato a Demopoli|kisorozva|vůz vyřazen|vozeň vyradený|wagon odczepiony|
wyłączony ze składu|vagon detașat|set out at Demo Yard""")
def test_the_wagon_was_set_out(remark):
    preview = read_wagon_list(as_csv(listed(["", remark, "", ""])))
    assert len(preview.vehicles) == 3
    assert f"{NUMBERS[1]} is left out" in preview.notes[0].message("en")


@each_of("""vidi brzojav 417|otkačiti u Demo Polju|bit će otkačen u Demo Polju|
nije otkačen|otkačen?|
otkačen, vraćen u Demo Luci|U|listica U|R2|60|!|*|jarru suljettu|ravna mjesta|
oštećen|ležaj neispravan|
spuštalica 5 km/h|Vmax 120 samo prazan|UN 1203 jarru suljettu|nije prazan|
vrata neispravna, ležaj grije""")
def test_anything_else_waits_to_be_read(remark):
    wagon = second(remark)
    assert (wagon.unknown, wagon.remark, wagon.max_speed_kmh) == (("remark",), remark, None)


@each_of("""K|M|listica K|prazan, neočišćen|plomba 123456|vrata neispravna|nicht ablaufen lassen|
bez uwag|kočnica ispravna|MSKU 123456-7|oštećena stepenica""")
def test_a_harmless_remark_asks_nothing(remark):
    wagon = second(remark)
    assert (wagon.unknown, wagon.brake, wagon.dangerous_goods) == ((), "on", False)


@pytest.mark.parametrize(
    "heading",
    [
        "Primatelj",
        "Vrsta robe",
        "Empfänger",
        "Odbiorca",
        "Marfă",
        "Stacja przeznaczenia",
        "Consignee",
        "Goods",
    ],
)
def test_a_harmless_column_asks_nothing(heading):
    preview = read_wagon_list(as_csv(listed(["Demo A", "Demo B", "", "Demo C"], heading)))
    assert (preview.remarks, unread(preview.vehicles)) == ((), [])


def answered(rows, *answers):
    """The preview after these answers, each to the last thing that waits."""
    data, given = as_csv(rows), {}
    for answer in answers:
        given[read_wagon_list(data, given).remarks[-1].id] = answer
    return read_wagon_list(data, given)


def recalling(preview, rows):
    return read_wagon_list(as_csv(rows), recall={m.key: m for m in preview.column_maps}.get)


@pytest.mark.parametrize(
    ("answer", "states"),
    [
        ("nothing", [("on", None)] * 4),
        ("brake-out", [("on", None), ("isolated", None)] * 2),
        ("speed-60", [("on", None), ("on", 60)] * 2),
        ("set-out", [("on", None)] * 2),
    ],
)
@pytest.mark.parametrize("heading", ["Napomena", "Huomautus"])
def test_one_answer_covers_like_remarks_now_and_next_time(answer, states, heading):
    rows = listed(["", "jarru suljettu", "", "Jarru  suljettu."], heading)
    assert unread(read(rows)) == [1, 3]
    first = answered(rows, answer)
    for preview in (first, recalling(first, rows)):
        assert [(each.brake, each.max_speed_kmh) for each in preview.vehicles] == states
        assert unread(preview.vehicles) == []


@pytest.mark.parametrize(("heading", "answer"), [("Napomena", "nothing"), ("Tila", "brake-out")])
def test_an_answer_says_nothing_of_another_remark_or_sender(heading, answer):
    first = answered(listed(["", "brzojav 417", "", ""], heading), answer)
    assert unread(recalling(first, listed(["brzojav 418", "", "", ""], heading)).vehicles) == [0]
    assert unread(recalling(first, listed(["brzojav 417", "", "", ""], "Opaska")).vehicles) == [0]


def test_one_answer_covers_a_whole_column_whatever_it_holds_next_time():
    first = answered(listed(["a1", "b2", "ne", ""], "Tila"), "nothing")
    assert unread(first.vehicles) == []
    again = recalling(first, listed(["c3", "Bremse aus", "", "d4"], "Tila")).vehicles
    assert (unread(again), again[1].brake) == ([], "isolated")


def test_a_columns_values_can_be_told_apart():
    vehicles = answered(listed(["da", "ne", "da", "da"], "Kunnossa"), "each", "brake-out").vehicles
    assert (unread(vehicles), vehicles[1].brake) == ([0, 2, 3], "isolated")


def test_a_footnote_is_read_like_a_remark():
    rows = [
        *table(HAND_BRAKES),
        [],
        [f"Vagon {NUMBERS[1]}: Vmax 60"],
        [f"{NUMBERS[2]} vidi brzojav"],
    ]
    assert (read(rows)[1].max_speed_kmh, unread(read(rows))) == (60, [2])


@pytest.mark.parametrize(
    ("columns", "written"),
    [
        ({"RID": "33/1203"}, "33/1203"),
        ({"RID": "1"}, ""),
        ({"RID": "benzin"}, ""),
        ({"RID": "33/1203 (3), 80/1830 (8)"}, "33/1203 (3); 80/1830 (8)"),
        ({"UN broj": "1203", "Broj opasnosti": "33", "RID klasa": "3"}, "33/1203 (3)"),
        ({"UN-Nr.": "1203, 1830", "Gefahrnummer": "33, 80"}, "33/1203; 80/1830"),
        ({"UN": "1203", "RID masa (kg)": "2400"}, "UN 1203"),
        ({"RID / Napomena": "1203"}, "UN 1203"),
        ({"Listica": "6.1"}, "(6.1)"),
        ({"Napomena": "UN 1203 benzin, klasa 3"}, "UN 1203 (3)"),
        ({"Napomena": "X423/1428 RID 4.3"}, "X423/1428 (4.3)"),
        ({"Roba": "UN 1965 propan"}, "UN 1965"),
    ],
)
def test_dangerous_goods_keep_their_numbers(columns, written):
    wagon = read(table(HAND_BRAKES, *((h, ["", cell, "", ""]) for h, cell in columns.items())))[1]
    assert (wagon.dangerous_goods, hazards_written(wagon.hazards), wagon.unknown) == (
        True,
        written,
        (),
    )


@pytest.mark.parametrize(
    ("code", "brake", "unknown"),
    [
        ("18", "isolated", ()),
        ("15", "on", ()),
        *((code, "on", ("remark",)) for code in ("32", "41", "50", "63", "77")),
    ],
)
def test_a_messages_restriction_codes(code, brake, unknown):
    wagon = read_wagon_list(MESSAGE.replace(">09<", f">{code}<")).vehicles[0]
    assert (wagon.brake, wagon.unknown) == (brake, unknown)
