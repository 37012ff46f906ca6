"""A train is taken over at a border."""

from datetime import timedelta

import pytest

from kocnik.base.texts import local
from kocnik.forms.wording import stop_words
from kocnik.log.entries import OFFICE, Author
from kocnik.log.waiving import dispensing
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists import handing_over
from tests.core.log.test_dispensations import TRAIN, WHY
from tests.core.log.test_take_over import BOOK
from tests.support.trains import freight_train
from tests.tablet.ui.pilot import Pilot


def test_a_trusted_operators_train_owes_c_and_d(pilot, monkeypatch):
    monkeypatch.setattr(type(pilot.workspace), "rulebook", property(lambda _: BOOK))
    pilot.open_train(freight_train(3))
    pilot.tap("Više", "Popis", "Preuzimanje na granici")
    tested = local(clock.now() - timedelta(hours=2))
    pilot.tap("Danas" if tested.date() == local(clock.now()).date() else "Jučer")
    pilot.type(f"{tested:%H%M}")
    pilot.tap("Preuzmi vlak").fill("Ime i prezime", "Demo radnik 1")
    pilot.tap("Pregledač vagona", "Uzmi upisano ime")
    assert "Upišite prijevoznika" in pilot.text and pilot.status.tests == ("A",)
    pilot.tap("Demo Rail", "Preuzmi vlak")
    assert pilot.status.tests == ("C", "D")
    pilot.begin().walk_to().sign()
    assert pilot.status.may_leave and "Demo Rail" in pilot.status.grounds["vehicles"].evidence


@pytest.fixture
def other():
    other = Pilot()
    yield other
    other.close()


def test_a_code_from_another_tablet_carries_no_dispensation(pilot, other):
    train_id = pilot.open_train(TRAIN).train_id
    log, ids = pilot.workspace.trains.log(train_id), pilot.status.ids
    act = dispensing(TRAIN, ids, load_rulebook(), "hand-brakes", **WHY)
    entries = log.next_entries([act], clock.now(), Author("admin", OFFICE))
    pilot.do(lambda: pilot.workspace.trains.keep(train_id, entries))
    assert pilot.status.waived == ("hand-brakes",)
    arrival = handing_over.Receiving(other.knows(pilot).workspace, pilot.code())
    other.do(lambda: arrival.check(other.device.keyring))
    assert (arrival.checked, arrival.status.waived) == ("verified", ())


def test_a_train_with_a_dispensation_is_tested_and_leaves_on_condition(pilot):
    train_id = pilot.open_train(TRAIN).train_id
    log, ids = pilot.workspace.trains.log(train_id), pilot.status.ids
    act = dispensing(TRAIN, ids, load_rulebook(), "hand-brakes", **WHY)
    entries = log.next_entries([act], clock.now(), Author("admin", OFFICE))
    pilot.do(lambda: pilot.workspace.trains.keep(train_id, entries))
    pilot.show(train_id).tap("Proba A", "Vučnim vozilom").begin().walk_to().sign()
    assert "ne smije" not in pilot.text.lower() and "ODSTUPANJE" in pilot.text
    assert stop_words(pilot.record, "en") is None
    assert pilot.status.is_conditional and WHY["authority"] in pilot.text
