"""The first walk as the consist check."""

import asyncio
import io
import random
from decimal import Decimal

import pytest
from PIL import Image
from pypdf import PdfReader

from kocnik.catalogues.operator_lists.damage_codes import DamageCodes
from kocnik.trains.vehicle_number import painted
from kocnik_app.office.records import photos
from kocnik_app.office.storage import database
from kocnik_app.tablet.sync.sync_loop import Sync
from tests.releases.make import enrol
from tests.support.trains import freight_train, locomotive, train_of, wagon, wagon_number
from tests.tablet.ui.pilot import Pilot
from tests.tablet.ui.test_entry import MANUAL, numbers


@pytest.fixture
def walking(pilot):
    """At the second of four wagons."""
    pilot.open_train(freight_train(4)).tap("Proba A", "Vučnim vozilom").begin()
    pilot.tap("Obavljeno", "Ispravno").taps = 0
    return pilot


def jpeg(colour):
    file = io.BytesIO()
    Image.new("RGB", (64, 48), colour).save(file, "JPEG")
    return file.getvalue()


def test_the_walk_shows_what_the_list_claims_and_what_is_counted(pilot):
    listed = wagon(braked_t={}, load_device=MANUAL | {"lever": "loaded"})
    pilot.open_train(train_of(locomotive(), listed)).tap("Proba A").begin().tap("Obavljeno")
    for claim in ("Tara 20 t", "Teret 40 t", "tovareno 50 t", "Mjenjač: tovareno", "se 50 t"):
        assert claim in pilot.text


@pytest.mark.parametrize(
    ("taps", "order", "kind"),
    [
        (["nema u vlaku"], [1, 3, 4], "missing"),
        (["Drugi redoslijed", "5375 004"], [1, 4, 2, 3], "moved"),
        (["naopako"], [4, 3, 2, 1], "reversed"),
    ],
)
def test_a_wrong_list_is_put_right_in_three_taps_and_owes_no_test(walking, taps, order, kind):
    assert walking.tap("Nije tako", *taps).taps <= 3
    record = walking.walk_to().sign().record
    assert numbers(record.train) == numbers(walking.train) == [None, *order]
    assert [each.kind for each in record.list_differences] == [kind] and not record.defects
    assert walking.says_may_leave


@pytest.mark.parametrize(
    ("choice", "order"), [("drugi vagon", [1, 9, 3, 4]), ("Prekobrojan", [1, 9, 2, 3, 4])]
)
def test_an_unlisted_wagon_takes_three_taps_and_is_confirmed_singly(walking, choice, order):
    walking.tap("Nije tako", choice).type(wagon_number(9)).type("35").tap("Potvrdi")
    assert walking.taps == 3 + 12 + 2
    assert "Predloženi podatci" in walking.text and "Sve ispravno do…" not in walking.buttons
    record = walking.walk_to().sign().record
    assert numbers(record.train) == [None, *order] and record.train.vehicles[2].load_t == 35
    assert (
        walking.says_may_leave and not walking.workspace.register.vehicle(wagon_number(9)).guessed
    )


def test_a_typed_number_that_is_listed_elsewhere_is_out_of_order(walking):
    walking.tap("Nije tako", "drugi vagon").type(wagon_number(4))
    assert numbers(walking.walk_to().sign().train) == [None, 1, 4, 2, 3]


def test_another_figure_changes_the_verdict_at_once(walking):
    assert "PROBA U TIJEKU" in walking.text
    walking.tap("Teret 40 t").type("400").tap("Potvrdi")
    assert "NE SMIJE KRENUTI" in walking.text and "Q+L 682 t" in walking.text
    assert "PROBA U TIJEKU" in walking.tap("Poništi").text


def test_a_sweep_stops_at_a_guessed_wagon(pilot):
    train = train_of(locomotive(), wagon(1), wagon(2), wagon(3, guessed=True), wagon(4))
    pilot.open_train(train).tap("Proba A").begin().tap("Obavljeno", "Sve ispravno", "Do kraja")
    assert "Vozilo 4 od 5" in pilot.text and "Predloženi podatci" in pilot.text


def test_he_starts_at_the_rear_and_nothing_is_skipped(pilot):
    pilot.open_train(freight_train(4)).tap("Proba A").begin().tap("Obavljeno")
    pilot.tap("Crtež vlaka", "Na drugom kraju")
    assert "Vozilo 5 od 5 · prema čelu" in pilot.text
    pilot.tap("Ispravno", "Crtež vlaka", "5375 001", "Ispravno")
    assert "Pregled prve strane" in pilot.text
    assert pilot.walk_to().sign().record.walks[0].singly == (2, 3, 4, 5)


def test_a_train_with_no_list_is_built_on_the_first_walk(pilot):
    pilot.open_train(train_of(locomotive())).tap("Proba A bez popisa", "Vučnim vozilom").begin()
    pilot.tap("Obavljeno", "Krećem s kraja").taps = 0
    for serial in (3, 2, 1):
        pilot.tap("Sljedeće vozilo").type(wagon_number(serial)).tap("Prazan")
        assert "Tara" in pilot.text
        pilot.tap("Ručna kočnica", "Slaže se s natpisima")
    assert pilot.taps == 3 * (12 + 4)
    assert "Pregled druge strane" in pilot.tap("To je bilo zadnje").text
    assert numbers(pilot.walk_to().sign().train) == [None, 1, 2, 3] and pilot.says_may_leave


def test_a_consist_check_alone_is_signed_and_is_no_test(pilot):
    pilot.open_train(freight_train(2)).tap("Više radnji", "Druge probe", "sastava").begin()
    record = pilot.tap("Nije tako", "nema u vlaku").walk_to().sign().record
    assert (record.form, numbers(pilot.train)) == ("consist-report", [None, 2])
    assert "POTREBNA PROBA A" in pilot.text


def test_an_unknown_wagon_is_entered_with_its_digits_and_one_tap(pilot):
    pilot.open_train(train_of(locomotive())).tap("Dodaj vozila").type("338078400011")
    assert "Predloženi podatci" in pilot.text
    tank = pilot.tap("Dodaj prazan").train.vehicles[1]
    assert (tank.guessed, tank.axles, tank.load_t, tank.position) == (True, 4, 0, "P")


@pytest.mark.parametrize("typed", ["3178537", "3178537500", "31785375001"])
def test_a_number_of_the_wrong_length_is_remarked_on(pilot, typed):
    pilot.open_train(freight_train(1)).tap("Dodaj vozila").type(typed).tap("Kao prethodni")
    assert "12" in pilot.text
    assert "broj nije ispravan" in pilot.type("0").tap("Potvrdi", "Sva su vozila").text


def test_the_camera_confirms_the_wagon_that_is_due(walking):
    walking.web_page.camera.sees_number(painted(wagon_number(2)))
    record = walking.tap("Pročitaj broj kamerom").walk_to().sign().record
    assert [each.position for each in record.read_by_camera] == [3]


def test_the_camera_finds_that_two_are_missing(walking):
    walking.web_page.camera.sees_number(painted(wagon_number(4)))
    walking.tap("Pročitaj broj kamerom", "2 vozila prije njega nema")
    assert numbers(walking.walk_to().sign().train) == [None, 1, 4]


def test_the_camera_finds_a_wagon_that_is_not_listed(walking):
    walking.web_page.camera.sees_number(painted(wagon_number(77)))
    record = walking.tap("Pročitaj broj kamerom", "Prekobrojan", "Prazan").walk_to().sign().record
    assert [each.number for each in record.read_by_camera] == [painted(wagon_number(77))]


def test_photos_go_into_the_record_and_its_pdf(walking):
    walking.tap("Kvar", "Mehaničko")
    for colour in ("red", "blue", "green", "white"):
        walking.web_page.camera.takes_photo(jpeg(colour))
        walking.tap("Fotografiraj")
    assert "najviše 3 fotografije" in walking.text
    record = walking.tap("Ukloni fotografiju", "Kočnica isključena").walk_to().sign().record
    assert [each.sha256 for each in record.photos] == walking.device.store.photos.waiting()
    walking.tap("PDF")
    pages = PdfReader(io.BytesIO(walking.web_page.downloads.popitem()[1])).pages
    assert len(record.photos) == len(pages[-1].images) == 2


def test_the_register_is_searched_from_the_third_digit_in_both_places(pilot):
    number = wagon_number(9)
    pilot.from_office("vehicle", number, wagon(9))

    def offered_after_each_digit():
        return [any("5375 009" in each for each in pilot.type(key).buttons) for key in number[-3:]]

    pilot.open_train(freight_train(2)).tap("Dodaj vozila")
    assert offered_after_each_digit() == [False, False, True]
    pilot.back().tap("Proba A").begin().tap("Obavljeno", "Nije tako", "drugi vagon")
    assert offered_after_each_digit() == [False, False, True]


def test_back_and_reload_lose_nothing_typed(tmp_path):
    first = Pilot(tmp_path / "tablet.sqlite")
    first.open_train(freight_train(2)).tap("Proba A").begin().tap("Obavljeno")
    first.tap("Kvar", "Mehaničko").fill("Bilješka", "Puknuta poluga").back()
    assert first.tap("Dovrši", "Mehaničko").value("Bilješka") == "Puknuta poluga"
    first.back().tap("Odbaci", "Nije tako", "drugi vagon").type("31785").close()
    second = Pilot(tmp_path / "tablet.sqlite")
    assert "nije potvrđeno 31 78 5" in second.text and "31 78 5" in second.tap("Dovrši").text
    second.close()


def test_a_key_pressed_while_the_tap_before_is_stored_is_kept(pilot):
    pilot.open_train(freight_train(1)).tap("Dodaj vozila", "Kao prethodni").type("7")
    confirm, key = pilot.button("Potvrdi").on_click, pilot.button("3").on_click
    place = pilot.button("3")._i

    async def while_storing():
        async with pilot.device.store.saving():
            taps = asyncio.gather(confirm(), key())
            await asyncio.sleep(0.01)
        await taps

    pilot.do(while_storing)
    assert pilot.train.vehicles[2].load_t == Decimal(7) and "Broj vozila 3 " in pilot.text
    assert pilot.button("3")._i == place


def test_a_bolster_pair_has_its_link_checked(pilot):
    pair = {"bolster": {"gap_cm": 60, "joined_by": "load", "link": "two-pieces"}}
    train = train_of(locomotive(), wagon(1, **pair), wagon(2, **pair))
    pilot.open_train(train).tap("Proba A").begin().tap("Obavljeno")
    assert "dva cijevna međukomada" in pilot.text and "140 mm" in pilot.text  # U 68.1–2


def test_an_operators_damage_code_goes_into_the_note(walking):
    codes = [{"code": f"3.{number}", "text": f"Izmišljena šteta {number}"} for number in range(9)]
    walking.from_office("damage-codes", "office", DamageCodes(items=codes))
    walking.tap("Kvar", "Mehaničko", "Šifra oštećenja").fill("Šifra ili opis", "šteta 8")
    record = walking.tap("3.8", "Kočnica isključena").walk_to().sign().record
    assert "3.8 Izmišljena šteta 8." in [each.note for each in record.observations]


def test_photos_follow_their_record_and_go_on_where_the_signal_broke(walking, tmp_path):
    noise = Image.frombytes("L", (600, 600), random.Random(1).randbytes(360_000))
    noise.save(file := io.BytesIO(), "JPEG")
    walking.web_page.camera.takes_photo(file.getvalue())
    walking.tap("Nije tako", "Fotografiraj", "nema u vlaku").walk_to().sign()
    enrol(walking, tmp_path / "office.sqlite")
    office, asked = walking.web_page.office, []

    def weak_signal(path, headers, body):
        asked.append(path)
        is_lost = "offset=64000" in path and asked.count(path) == 1
        return None if is_lost else office(path, headers, body)

    walking.web_page.office = weak_signal
    walking.do(walking.device.sync.exchange)
    store = walking.device.store
    assert (store.waiting_count(), len(store.photos.waiting())) == (0, 1)
    walking.do(walking.device.sync.exchange)
    assert store.photos.waiting() == [] and sum("offset=0&" in path for path in asked) == 1
    with database.connected(tmp_path / "office.sqlite") as db:
        assert photos.image(db, walking.record.photos[0].sha256) == file.getvalue()


def test_a_photo_that_a_restored_office_lacks_goes_again_after_a_start(walking, tmp_path):
    walking.web_page.camera.takes_photo(jpeg("red"))
    walking.tap("Nije tako", "Fotografiraj", "nema u vlaku").walk_to().sign()
    enrol(walking, tmp_path / "office.sqlite")
    device, (photo,) = walking.device, walking.record.photos
    walking.do(device.sync.exchange)
    with database.connected(tmp_path / "office.sqlite") as db:
        db.execute("UPDATE photos SET content = x''")
        assert photos.image(db, photo.sha256) is None
        walking.do(Sync(device.store, device.browser).exchange)
        assert photos.image(db, photo.sha256) == jpeg("red")
    assert device.store.photos.sent() == [photo.sha256]


@pytest.mark.parametrize(
    ("answer", "owed"), [("Vlak se promijenio", ("B", "D")), ("Bilo je pogrešno upisano", ("B",))]
)
def test_a_wagon_found_after_the_test_owes_its_own_even_if_it_was_there(pilot, answer, owed):
    pilot.pass_test_a(freight_train(4)).tap("Vlak 40101", "Više radnji", "Druge probe", "sastava")
    pilot.begin().tap("Ispravno", "Nije tako", "Prekobrojan").type(wagon_number(9)).tap("Prazan")
    assert "Na potpis" not in pilot.walk_to(answer).buttons
    assert pilot.tap(answer).sign().status.tests == owed  # U 28.3


def test_a_shortened_test_does_not_excuse_a_wagon_that_has_gone(pilot):
    pilot.pass_test_a(freight_train(4)).tap("Što se dogodilo?", "Smjena strojovođe").begin()
    pilot.tap("Nije tako", "nema u vlaku").walk_to("Vlak se promijenio").tap("Vlak se promijenio")
    assert pilot.sign().status.tests == ("D",)  # U 28.6


def test_a_correction_is_of_the_train_as_found_and_outlasts_back(walking):
    walking.tap("Nije tako", "drugi vagon").type(wagon_number(9)).tap("Prazan").walk_to().sign()
    walking.tap("Ispravi zapis").fill("Razlog", "Krivi broj").tap("Ispravi broj", "5375 009")
    walking.fill("Broj vozila", wagon_number(8)).tap("Gotovo").back().tap("Ispravi zapis").sign()
    record = walking.record
    assert numbers(record.train) == numbers(walking.train) == [None, 1, 8, 3, 4]
    assert numbers(record.plan.train) == [None, 1, 2, 3, 4]
    assert [(each.rule, each.vehicles) for each in walking.status.reasons] == [("unseen", (3,))]
