"""The same list under the headings of each language, in one row or several."""

import pytest

from kocnik.wagon_lists.words import vocabulary
from kocnik.wagon_lists.words.headings import heading_key
from tests.core.wagon_lists.made_up import HEADINGS, ROWS, WAGONS, answering, read, table
from tests.core.wagon_lists.writers import LEFT, UP, WRITERS, as_csv

# Each in the order: ordinal, number, axles, length, tare, load, position, braked mass.
ONE_ROW = """
Rb|Vagon br.|Br. osov.|Duž. preko odbojnika [m]|Vlastita masa vagona u tonama|Masa tereta|Režim kočenja|Stvarna KM
Red. broj|Individualni broj kola|Broj osovina|Dužina kola (m)|Sopstvena masa kola|Neto masa tovara|Vrsta kočnice|Kočena masa kola
Р. бр.|Број кола|Бр. осовина|Дужина преко одбојника (м)|Сопствена маса (т)|Маса товара (т)|Положај мењача Г/П|Кочна маса (т)
Редни број|Број вагона|Осовине|Дужина|Тара|Терет|Кочница|Стварна кочна маса
Zap. št.|Št. vagona|Št. osi|Dolžina čez odbojnike|Lastna teža|Teža tovora v tonah|Položaj zavore|Zavorna teža
Zaporedna številka|Številka vozila|Osi|Dolžina vagona (m)|Tara vagona|Neto masa|Način zaviranja|Dejanska zavorna masa
Lfd. Nr.|Wagen-Nr.|Achszahl|Länge über Puffer|Eigengewicht|Ladungsgewicht|Bremsstellung|Bremsgewicht
Pos.|Fahrzeugnummer|Anzahl der Achsen|LüP [m]|Eigenmasse [t]|Gewicht der Ladung|Bremsart|Bremsgew. t
Reihung|Waggonnummer|Radsätze|Laenge|Leergewicht|Nettogewicht|Bremse|Bremsmasse
Nr.|Wagen|Achsen|Wagenlänge|Wagengewicht|Ladegewicht|Bremsstellung G/P|Brems-gewicht
Poř.|Číslo vozu|Nápravy|Délka přes nárazníky|Vlastní hmotnost|Hmotnost zásilky|Režim brzdění|Brzdící hmotnost
P. č.|Označení vozu|Poč. náprav|Délka vozu v m|Hmotnost prázdného vozu|Náklad (t)|Poloha brzdy|Brzdná váha
Por. č.|Číslo vozňa|Počet náprav|Dĺžka|Vlastná hmotnosť|Hmotnosť nákladu|Brzda|Brzdiaca váha
Sorszám|Kocsiszám|Tengelyszám|Hossz (m)|Saját tömeg (t)|Rakomány tömege (t)|Féknem|Féksúly (t)
Ssz.|Pályaszám|Tengelyek száma|Ütközők közötti hossz|Önsúly|Rakománytömeg|Fékállás|Fékezett tömeg
S.sz.|Kocsi száma|Tengely|Kocsihossz|Tára|Nettó tömeg|Fék|Féktömeg
N.|Numero carro|Assi|Lunghezza (m)|Tara (t)|Carico (t)|Freno|Massa frenata (t)
Progr.|Marcatura veicolo|N. assi|Lunghezza tra i respingenti|Peso a vuoto|Peso netto|Regime di frenatura|Peso frenato
Pos|N° carro|Numero degli assi|Lungh.|Massa a vuoto|Massa del carico|Tipo freno|Massa frenata reale
Seq.|Wagon ID|No. of axles|Length o. buffers|Tare wt.|Load wt.|Brake pos.|Actual brake weight
R. br. / Nr.|Broj vagona / Wagennummer|Osovine / Achsen|Duljina / Länge|Tara / Eigengewicht|Teret / Ladung|Kočnica / Bremse|Kočna masa / Bremsgewicht
1. R. br.|2. Broj vagona|3. Osovine / Essieux|4. Duljina|5. Tara|6. Teret|7. Kočnica|8. Kočna masa 1)
"""  # noqa: E501


@pytest.mark.parametrize("headings", ONE_ROW.strip().splitlines(), ids=lambda each: each[:30])
def test_headings_in_each_language(headings):
    assert read([headings.split("|"), *ROWS]) == WAGONS


SEVERAL_ROWS = {
    "groups": [
        ["R. br.", "Vagon", LEFT, LEFT, "Masa (t)", LEFT, "Kočnica", LEFT],
        [UP, "broj", "osovine", "duljina (m)", "vagona", "tereta", "vrsta", "masa (t)"],
    ],
    "title, groups, units and column numbers": [
        ["Wagenliste"],
        ["Zug", 45112, "Datum", "2.3.2026"],
        ["Nr.", "Wagennummer", "Achsen", "LüP", "Gewicht", LEFT, "Bremse", LEFT],
        [UP, UP, UP, UP, "Eigen", "Ladung", "Stellung", "Gewicht"],
        ["", "", "", "m", "t", "t", "", "t"],
        [1, 2, 3, 4, 5, 6, 7, 8],
    ],
    "broken over two rows": [
        ["Zap.", "Številka", "Število", "Dolžina", "Lastna", "Masa", "Vrsta", "Zavorna"],
        ["št.", "vagona", "osi", "(m)", "masa", "tovora", "zavore", "masa"],
    ],
    "one language under the other": [
        HEADINGS,
        ["Sorszám", "Kocsiszám", "Tengely", "Hossz", "Önsúly", "Rakomány", "Fék", "Féksúly"],
    ],
    "wrapped": [[heading.replace(" ", "\n") for heading in HEADINGS]],
    "a group that says nothing": [
        ["R. br.", "Podaci o vagonu", LEFT, LEFT, LEFT, LEFT, "Podaci o kočenju", LEFT],
        [UP, *HEADINGS[1:]],
    ],
    "under a block of the train's figures": [
        ["Broj vlaka:", "45123", "", "Lokomotiva:", "1141 105"],
        ["Duljina vlaka (m)", "Masa vlaka (t)", "Broj osovina", "Kočna masa (t)"],
        [66, 238, 14, 188],
        HEADINGS,
    ],
}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("shape", SEVERAL_ROWS)
def test_headings_in_several_rows(shape, kind):
    assert read([*SEVERAL_ROWS[shape], *ROWS], WRITERS[kind]) == WAGONS


MEANINGS = {
    "hand_brake": "ručno KM|Ručna KM (t)|Handbremsgewicht|Festhaltekraft kN|Ročna zavora|"
    "Ruční brzda|Kézifék|Rögzítőfék|Freno a mano|Ручна кочна маса|Feststellbremse (ja/nein)",
    "loaded_t": "pun KM|KM tovareno|KM (puno)|Bremsgewicht beladen|Zavorna masa naloženo|"
    "Brzdicí váha ložený|Féksúly rakott|Massa frenata carico|КМ товарено",
    "empty_t": "prazan KM|KM prazno|Bremsgewicht leer|Brzdicí váha prázdný|Féksúly üres|"
    "Massa frenata vuoto",
    "changeover_t": "Umstellgewicht|Přestavná hmotnost|Átállítási tömeg|Preklopna masa (t)",
    "braked_t:G": "G|KM G|G (t)|Bremsgewicht G|Féksúly (G)|Massa frenata G|Кочна маса Г",
    "braked_t:R+Mg": "R+Mg|Bremsgewicht R + Mg",
    "gross_t": "Gesamtgewicht|Celková hmotnost|Skupna masa|Elegytömeg|Peso lordo|Бруто",
    "dangerous_goods": "UN|UN-Nr.|UN br.|RID razred|Broj opasnosti|Kemler|Gefahrgut|Gefahrnummer|"
    "Nevarno blago|Nebezpečné věci|Veszélyes áru|UN szám|Merci pericolose|N. ONU|Опасне материје|"
    "Listice opasnosti|Hazard ID|RID/UN|Gefahrzettel",
    "remark": "Primjedbe|Opombe|Bemerkungen|Poznámka|Megjegyzés|Note|Annotazioni|Напомена|Remarks",
    "container": "Kontejner|Containernummer|Číslo kontejneru|Konténerszám|UTI",
    "max_speed_kmh": "Höchstgeschwindigkeit|Vmax km/h|Nejvyšší rychlost|Velocità massima|Hitrost",
    "isolated": "Bremse aus|Brzda vypnuta|Fék kiiktatva|Freno isolato|Zavora izključena",
    "unused": "Uputni kolodvor|Versandbahnhof|NHM|Vrsta robe",
    None: "Masa|Masa po osovini|Potrebna kočna masa|Bremshundertstel|Postotak kočenja|Nosivost|"
    "Masa vlaka|Achslast|Lastgrenze|Dozvoljena duljina tereta",
}


@pytest.mark.parametrize("key", MEANINGS)
def test_what_a_heading_means(key):
    headings = MEANINGS[key].split("|")
    assert {each: heading_key(each) for each in headings} == dict.fromkeys(headings, key)


def test_no_word_stands_under_two_terms():
    terms = vocabulary.word_file("wagon-list-headings")["terms"]
    words = [word for each in terms.values() for word in set(each.split())]
    assert {word for word in words if words.count(word) > 1} == set()


def by_position(cell):
    return [[*row[:6], *(cell(row, each) for each in "GPR")] for row in ROWS]


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("unused", ["", 0, "-"])
def test_the_filled_column_tells_the_position(unused, kind):
    headings = [[*HEADINGS[:6], "Kočna masa (t)", LEFT, LEFT], [*[UP] * 6, "G", "P", "R"]]
    rows = by_position(lambda row, position: row[7] if row[6] == position else unused)
    assert read([*headings, *rows], WRITERS[kind]) == WAGONS


def test_a_tick_tells_the_position():
    rows = by_position(lambda row, position: "x" if row[6] == position else "")
    rows = [[*row, plain[7]] for row, plain in zip(rows, ROWS, strict=True)]
    assert read([[*HEADINGS[:6], "G", "P", "R", "Bremsgewicht"], *rows]) == WAGONS


def test_masses_for_both_positions_do_not_say_how_the_brake_is_set():
    rows = [[*HEADINGS[:6], "KM G", "KM P"], [*ROWS[0][:6], 52, 58]]
    [wagon] = answering(rows, "«58» is given, but no brake position", "G")
    assert (wagon.position, wagon.braked_t) == ("G", {"G": 52, "P": 58})
    paired = [[*HEADINGS[:7], "Kočna masa G/P"], [*ROWS[0][:7], "52/58"]]
    assert read(paired)[0].braked_t == {"G": 52, "P": 58}


def test_position_and_mass_in_one_cell():
    assert read([HEADINGS[:7], *([*row[:6], f"{row[6]} {row[7]}"] for row in ROWS)]) == WAGONS


def test_axles_counted_as_empty_or_loaded():
    headings = [[*HEADINGS[:2], "Achsen", LEFT, *HEADINGS[3:]], [UP, UP, "leer", "beladen"]]
    rows = [
        [*r[:2], *(("", r[2]) if r[5] else (r[2], "")), *r[3:5], r[5] or "", *r[6:]] for r in ROWS
    ]
    assert read([*headings, *rows]) == WAGONS


def test_the_wagons_mass_is_its_gross_mass_beside_a_tare():
    rows = [[*row[:5], round(row[4] + row[5], 1), *row[6:]] for row in ROWS]
    assert read([[*HEADINGS[:5], "Masa vagona (t)", *HEADINGS[6:]], *rows]) == WAGONS


def test_a_wagons_mass_that_may_be_gross_is_asked_about():
    rows = [[*row[:4], round(row[4] + row[5], 1), *row[5:]] for row in ROWS]
    rows.insert(0, [*HEADINGS[:4], "Masa vagona (t)", *HEADINGS[5:]])
    assert answering(rows, "«Masa vagona (t)»: what does", "gross_t") == WAGONS


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Ladung", ["Schrott", "Getreide", "", "Diesel"]),
        ("Tip kočnice", ["KE-GP", "O-GP", "KE-GP-A", "DK-GP"]),
        ("Neto (t)", [row[5] for row in ROWS]),
        ("Bremse", [""] * 4),
    ],
)
def test_a_second_column_of_a_like_name_needs_no_question(heading, cells):
    assert read(table((heading, cells))) == WAGONS


def test_positions_in_cyrillic():
    rows = [[*row[:6], {"P": "П", "G": "Г"}[row[6]], row[7]] for row in ROWS]
    assert read([HEADINGS, *rows]) == WAGONS
    rows[0][6] = "\u0420"
    assert answering([HEADINGS, *rows], "looks like a Latin P", "P") == WAGONS


@pytest.mark.parametrize(
    ("line", "encoding"),
    [(2, "cp1251"), (3, "iso8859-5"), (6, "cp1252"), (10, "cp852"), (14, "cp1250"), (18, "cp1252")],
)
def test_headings_in_a_code_page(line, encoding):
    rows = [ONE_ROW.strip().splitlines()[line].split("|"), *ROWS]
    assert read(rows, lambda each: as_csv(each).decode("utf-8-sig").encode(encoding)) == WAGONS
