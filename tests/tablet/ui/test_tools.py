import io

import pytest
from pypdf import PdfReader

from kocnik.rulebooks.tables import builtin_tables
from kocnik.wire.handover import link_to
from kocnik_app.tablet.ui.theme import PALETTES
from tests.support.trains import freight_train, locomotive, train_of
from tests.tablet.ui.pilot import Pilot

LIST = """Broj vagona;Osovine;Duljina (m);Tara (t);Teret (t);Kočnica;Kočna masa (t)
31 78 5375 101-2;4;15,74;24;56;P;58
"""


def downloaded(pilot):
    return pilot.web_page.downloads.popitem()[1]


def test_an_import_is_previewed_before_it_changes_anything(pilot):
    pilot.web_page.file_to_pick = "popis.csv", LIST.encode("cp1250")
    pilot.open_train(train_of(locomotive())).tap(
        "Više radnji", "Popis vagona", "Uvezi vagone", "Odaberi datoteku"
    )
    assert "teret 56 t" in pilot.text and len(pilot.train.vehicles) == 1
    assert len(pilot.tap("Zamijeni vagone").train.vehicles) == 2
    assert len(pilot.tap("Poništi").train.vehicles) == 1


def test_pasted_text_that_cannot_be_read_stays_to_be_mended(pilot):
    wrong = LIST.replace(";24;", ";x;")
    pilot.tap("Uvezi popis", "Zalijepi tekst").fill("Popis", wrong).tap("Gotovo")
    assert pilot.app.notice[0] == "stop" and pilot.value("Popis") == wrong
    pilot.fill("Popis", LIST).tap("Gotovo", "Uzmi kao novi vlak")
    assert pilot.train.vehicles[0].tare_t == 24


def test_what_is_ambiguous_is_asked(pilot):
    without_unit = LIST.replace("Teret (t)", "Teret").replace(";56;", ";56000;")
    pilot.tap("Uvezi popis", "Zalijepi tekst").fill("Popis", without_unit).tap("Gotovo")
    assert "Uzmi kao novi vlak" not in pilot.buttons
    assert pilot.tap("kg", "Uzmi kao novi vlak").train.vehicles[0].load_t == 56


@pytest.mark.parametrize("form", ["Excel", "CSV", "Datoteka vlaka"])
def test_an_export_imports_again(pilot, form):
    pilot.open_train(freight_train(2)).tap(
        "Više radnji", "Popis vagona", "Izvezi popis", form, "Natrag"
    )
    pilot.web_page.file_to_pick = "popis", downloaded(pilot)
    pilot.tap("Uvezi popis", "Odaberi datoteku", "Uzmi kao novi vlak")
    assert [each.load_t for each in pilot.train.vehicles[1:]] == [40, 40]


def test_a_taf_message_asks_for_its_codes(pilot):
    pilot.open_train(freight_train(2)).tap(
        "Više radnji", "Popis vagona", "Izvezi popis", "TAF", "Spremi"
    )
    assert "Provjerite polje: Šifra prijevoznika" in pilot.text
    for label, code in {
        "prijevoznika": "0001",
        "upravitelja": "0002",
        "polaznog": "1",
        "krajnjeg": "2",
    }.items():
        pilot.fill(label, code)
    assert b"TrainCompositionMessage" in downloaded(pilot.tap("Spremi"))


def test_the_composition_report_lists_the_wagons(pilot):
    pilot.open_train(freight_train(2)).tap("Više radnji", "SE-2", "SE-2", "Spremi")
    assert "31 78 5375 002" in PdfReader(io.BytesIO(downloaded(pilot))).pages[0].extract_text()


@pytest.mark.parametrize("by", ["link", "file"])
def test_a_handed_over_train_is_received_not_tested(pilot, by):
    pilot.pass_test_a(freight_train(3)).tap("Vlak 40101", "Više radnji", "Predaj vlak")
    assert "QR kod" in pilot.text
    other = Pilot().knows(pilot)
    if by == "link":
        link = link_to(pilot.code(), "https://kocnik.example/")
        other.do(lambda: other.web_page.emit("link", link.partition("#")[2]))
    else:
        other.web_page.file_to_pick = "vlak.txt", downloaded(pilot.tap("Spremi kao datoteku"))
        other.tap("Uvezi popis", "Odaberi datoteku")
    other.tap("Preuzmi vlak")
    assert other.status.may_leave and "vrijedi još" in other.text
    assert other.train == pilot.train and other.device.store.record_rows(1) == []
    other.close()


def test_a_damaged_link_is_refused(pilot):
    pilot.do(lambda: pilot.web_page.emit("link", "h=K1AAAAAAAAAAAA"))
    assert pilot.app.notice[0] == "stop" and "Vlak " not in pilot.text


def test_shunting_as_in_example_5_of_annex_xiv(pilot):
    pilot.tap("Osiguranje i manevriranje", "Manevriranje lokomotivom")
    pilot.type("40").tap("Dalje").type("10").tap("Dalje").type("30").tap("Lokomotiva", "2 132 100")
    assert "ručnih kočnica: 4." in pilot.text and "2 132 100: 5 " in pilot.text


def test_securing_names_vehicles_of_the_train(pilot):
    pilot.open_train(freight_train(5)).tap("Više radnji", "Osiguranje")
    pilot.type("10").tap("Dalje").type("60")
    # U 57.3: 24 axles at 16 a hand brake.
    assert "ručnih kočnica: 2." in pilot.text and "na vozilima: 2, 3." in pilot.text


def test_a_test_keeps_the_tables_that_it_started_with(pilot):
    pilot.open_train(freight_train(3)).tap("Proba A").begin()
    before = pilot.workspace.rulebook.ref
    table = builtin_tables()["brake_percentages.csv"]
    stricter = table.replace("\n1000,0,R/P,90,44", "\n1000,0,R/P,90,45")
    pilot.web_page.file_to_pick = "brake_percentages.csv", stricter.encode()
    pilot.back().back().tap(
        "Postavke", "Učitaj novije tablice", "Uputa 278", "Natrag", "Vlak 40101"
    )
    assert pilot.workspace.rulebook.ref.tables_sha256 != before.tables_sha256
    assert pilot.walk_to().sign().record.plan.rulebook == before


def test_english_with_decimal_points(pilot):
    alone = train_of(locomotive(tare_t=82.5, position="R"))
    pilot.tap("Postavke", "English", "Back").open_train(alone)
    assert "Q+L 82.5 t" in pilot.text and "TEST A OWED" in pilot.text


def luminance(colour):
    channels = [int(colour[start : start + 2], 16) / 255 for start in (1, 3, 5)]
    red, green, blue = (
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@pytest.mark.parametrize("palette", PALETTES.values(), ids=PALETTES)
def test_every_text_has_a_contrast_of_seven(palette):
    inks = [palette.ink, palette.quiet, *palette.strong.values()]
    pairs = [(ink, ground) for ink in inks for ground in (palette.page, *palette.ground.values())]
    pairs += palette.signal.values()
    for pair in [*pairs, *((palette.on_strong, fill) for fill in palette.strong.values())]:
        dark, light = sorted(map(luminance, pair))
        assert (light + 0.05) / (dark + 0.05) >= 7, pair
