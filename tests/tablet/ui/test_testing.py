import hashlib
import sqlite3
from datetime import timedelta

import pytest

from kocnik.base.texts import local
from kocnik.catalogues.reference import PinHash, Worker
from kocnik_app.tablet.services import clock
from tests.support.trains import freight_train, locomotive, train_of, unit_7123, wagon
from tests.tablet.ui.pilot import Pilot

PIN = PinHash(
    salt="00", iterations=1, digest=hashlib.pbkdf2_hmac("sha256", b"2468", b"\0", 1).hex()
)


@pytest.fixture
def walking(pilot):
    return pilot.open_train(freight_train(3)).tap("Proba A").begin()


def test_a_defect_takes_three_taps_and_skm_follows(walking):
    walking.walk_to("Provjera zakočenosti")
    assert "SKM 200 t" in walking.text
    walking.tap("Kvar", "Ne koči", "Kočnica isključena")
    assert "SKM 152 t" in walking.text and "Vozilo 3 od 4" in walking.text
    assert "SKM 200 t" in walking.tap("Poništi").text


def test_a_bouncing_glove_confirms_one_vehicle(walking):
    walking.tap("Obavljeno", "Ispravno").tap("Ispravno", pause_s=0.1)
    assert "Vozilo 3 od 4" in walking.text


def test_readings_wait_for_the_timer(walking):
    walking.walk_to("Pokreni mjerenje").tap("Pokreni mjerenje, 60 s").wait(59)
    assert "Upiši" not in walking.buttons
    walking.wait(1)
    walking.type("4,6").tap("Upiši")
    assert "Znak „Zakoči”" in walking.text
    assert walking.walk_to().sign().record.readings[0].within_limits


def test_the_timer_runs_on_while_the_tablet_sleeps(walking, monkeypatch):
    walking.walk_to("Pokreni mjerenje").tap("Pokreni mjerenje")
    later = clock.now() + timedelta(seconds=61)
    monkeypatch.setattr(clock, "now", lambda: later)
    walking.wait(0)
    assert "Upiši" in walking.buttons


def test_a_leaking_train_offers_no_way_on_but_the_defect(walking):
    walking.walk_to("Pokreni mjerenje").tap("Vrijeme je mjerio").type("4,5").tap("Upiši")
    assert "izvan granica" in walking.text
    assert not {"Obavljeno", "Upiši", "Na potpis"} & set(walking.buttons)
    walking.tap("Što učiniti?", "Kočnica isključena", "5375 002")
    assert "Pokreni mjerenje, 60 s" in walking.buttons


@pytest.mark.parametrize(
    ("choice", "outcome"), [("neuspješna", "failed"), ("prekinuta", "abandoned")]
)
def test_a_test_ended_early_is_recorded_and_the_train_still_needs_one(walking, choice, outcome):
    walking.tap("Obavljeno", "Završi probu ranije").fill("Razlog", "Nema zraka").tap(choice).sign()
    assert (walking.record.outcome, walking.record.observations[-1].note) == (outcome, "Nema zraka")
    assert "POTREBNA PROBA A" in walking.text
    assert "POTREBNA PROBA A" in walking.tap("Početni zaslon").text


def test_a_finished_test_of_a_no_go_train_says_so_and_leads_to_remedies(walking):
    walking.walk_to("Provjera zakočenosti").tap(
        "Ispravno", "Ispravno", "Kvar", "Ne koči", "Kočnica isključena"
    )
    assert "ali vlak ne smije krenuti" in walking.walk_to().sign().text
    walking.tap("Što učiniti", "Primijeni rješenje 1", "Natrag", "Natrag")
    assert "POTREBNA PROBA C + D" in walking.text


def test_a_step_that_cannot_be_stored_is_not_taken(walking, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(walking.device.store, "add_observation", full)
    walking.tap("Obavljeno")
    assert "NIJE SPREMLJENO" in walking.text and "Punjenje" in walking.text


def test_a_restart_returns_to_the_step(tmp_path):
    first = Pilot(tmp_path / "tablet.sqlite")
    shown = first.open_train(freight_train(3)).tap("Proba A").begin().walk_to("Vozilo 3 od 4").text
    first.close()
    second = Pilot(tmp_path / "tablet.sqlite")
    assert second.text == shown
    assert ("keepAwake", True) in second.web_page.told and (
        "setQuiet",
        True,
    ) not in second.web_page.told
    second.close()


def test_a_train_under_test_cannot_be_edited(walking):
    assert walking.back().buttons[-1] == "Nastavi probu"
    assert "Dodaj vozila" not in walking.buttons


def test_a_worker_of_the_office_signs_with_his_pin(pilot):
    pilot.from_office(
        "worker", "w1", Worker(id="w1", name="Demo pregledač 1", roles=["inspector"], pin=PIN)
    )
    pilot.open_train(freight_train(1)).tap("Proba A", "Vučnim vozilom").begin("demo pregledač 1")
    assert "Odaberite ga s popisa" in pilot.text
    pilot.tap("Demo pregledač 1").walk_to().draw_signature()
    assert "PIN nije točan" in pilot.type("1111").tap("Potpiši").text
    pilot.type("2468").tap("Potpiši")
    assert pilot.record.signer.pin_checked and pilot.record.form == "journey-log"


def test_two_inspectors(pilot):
    pilot.open_train(freight_train(4)).tap("Proba A", "Dodaj drugog pregledača")
    pilot.fill("Ime i prezime", "Demo radnik 3").tap(
        "Pregledač vagona", "Uzmi upisano ime", "5375 003"
    )
    record = pilot.tap("Svaki sa svojim tabletom").begin().walk_to().sign().record
    parts = [(tester.name, tester.first, tester.last) for tester in record.plan.testers]
    assert parts == [("Demo radnik 1", 1, 3), ("Demo radnik 3", 4, 5)]
    assert record.signer.name == "Demo radnik 1"


def test_a_changed_consist_proposes_its_test(pilot):
    pilot.pass_test_a(freight_train(3)).tap("Vlak 40101", "5375 003", "Ukloni iz vlaka")
    assert "(U 28.6)" in pilot.tap("Vlak se promijenio", "Proba D").text
    assert pilot.begin().walk_to().sign().record.plan.checked == (3,)
    pilot.tap("Natrag", "Više radnji", "Povijest vlaka")
    order = ["Skraćena proba kočnica D", "5375 003", "Potpuna proba kočnica A"]
    assert sorted(order, key=pilot.text.index) == order


def test_a_conductor_without_a_consist(pilot):
    an_hour_ago = local(clock.now() - timedelta(hours=1))
    day = "Danas" if an_hour_ago.date() == local(clock.now()).date() else "Jučer"
    pilot.tap(
        "Proba bez sastava",
        "Putnički",
        "Lokomotiva…",
        "Zakopčana vozna",
        "Proba A iz putnog lista",
        day,
    )
    pilot.type(f"{an_hour_ago:%H%M}").tap("Gotovo")
    pilot.fill("Ime i prezime", "Demo radnik 1").tap("Kondukter", "Uzmi upisano ime")
    pilot.fill("Broj vlaka", "2010").begin().walk_to().sign()
    assert "SPK C" in pilot.text and "Kočna masa nije izračunana" in pilot.text
    assert (pilot.record.plan.tests, pilot.record.signer.role) == (("C", "D"), "conductor")


def test_a_correction_stands_beside_the_old_record(pilot):
    old = pilot.pass_test_a(freight_train(1)).record
    pilot.tap("Zapisi", "40101", "Ispravi zapis").fill("Kolosijek", "7").tap("Na potpis")
    assert "razlog ispravka" in pilot.text
    new = pilot.fill("Razlog ispravka", "Krivi kolosijek").sign().record
    assert (new.corrects, new.plan.track, new.observations) == (old.id, "7", old.observations)
    assert pilot.device.store.record(old.id) == old
    assert "Ovaj zapis ima ispravak" in pilot.tap("Ovo je ispravak").text


def test_the_driver_tests_a_7123(pilot):
    train = train_of(unit_7123(), kind="multiple-unit", speed_kmh=120)
    pilot.open_train(train).tap("Proba A").begin()
    for _ in range(2):
        pilot.walk_to("Izmjereno").type("1,5").tap("Upiši")
    pilot.walk_to("Izmjereno").type("3").tap("Upiši").walk_to().sign()
    assert "R+H+Mg ispravne i uključene" in pilot.text


def test_a_light_engine_is_tested_by_the_depot_check(pilot):
    pilot.open_train(train_of(locomotive(position="R"), kind="light-engine")).tap("u depou").begin()
    pilot.walk_to("Izmjereno").type("25").tap("Upiši", "Ne treba").walk_to().sign()
    assert pilot.record.form == "handover-book"
    assert "SMIJE KRENUTI Do" in pilot.tap("Početni zaslon").text


def test_a_periodic_inspection_judges_a_measurement(pilot):
    pilot.open_train(train_of(wagon())).tap("Više radnji", "Druge probe", "Periodična").begin()
    pilot.tap("Obavljeno", "Umetci od lijevanog željeza", "Ispravno").type("10").tap("Upiši")
    assert "izvan granica" in pilot.text
    pilot.tap("Što učiniti?", "Vozilo ide u radionicu").sign()
    assert (pilot.record.form, pilot.record.outcome) == ("inspection-report", "failed")


def test_help_shows_the_drawings_of_its_step(walking):
    walking.tap("Obavljeno", "Pomoć")
    assert "Otvorena; Zatvorena" in walking.text and "prilog II" in walking.text


def test_the_back_button_keeps_the_remark(walking):
    walking.walk_to().fill("Primjedba", "Kiša").back().tap("Nastavi probu")
    assert walking.sign().record.remark == "Kiša"
