"""A screen that is open follows its train."""

from datetime import timedelta

import pytest

from kocnik.log import acts
from kocnik_app.tablet.services import clock
from tests.support.trains import freight_train
from tests.tablet.ui.pilot import Pilot
from tests.tablet.ui.test_people_and_time import WORKER

NEWS = [acts.Closed(), acts.Changed(values={"speed_kmh": 120})]


def news_comes(pilot, train_id, act):
    trains = pilot.workspace.trains

    async def arrive():
        async with pilot.device.store.saving():
            trains.write(trains.entries_for(train_id, [act]))
        pilot.device.sync.on_change()

    pilot.do(arrive)


def time_passes(pilot, monkeypatch, until):
    monkeypatch.setattr(clock, "now", lambda: until + timedelta(seconds=1))
    pilot.wait(1)


def at_the_end(pilot):
    pilot.open_train(freight_train(1)).tap("Proba A", "Vučnim vozilom").begin()
    return pilot.walk_to().fill_heading()


def with_pin(pilot):
    pilot.from_office("worker", WORKER.id, WORKER)
    pilot.open_train(freight_train(1)).tap("Proba A", "Vučnim vozilom")
    pilot.fill("Kolodvor", "Demo Ranžirni").tap("Započni probu", WORKER.name)
    return pilot.walk_to().fill_heading().to_signing()


@pytest.mark.parametrize("act", NEWS, ids=["cancelled", "changed"])
def test_signing_says_before_the_pin_that_the_train_has_changed(pilot, act):
    assert with_pin(pilot).type("12").says_may_leave
    news_comes(pilot, pilot.train_id, act)
    assert not pilot.says_may_leave and "u međuvremenu promijenjen" in pilot.text
    assert pilot.buttons == ["Natrag", "Pogledaj promjene"]
    assert not pilot.tap("Pogledaj promjene").says_may_leave
    assert not pilot.tap("Preuzmi promjene").says_may_leave


def test_the_receiver_is_told_before_he_signs(pilot):
    at_the_end(pilot).to_signing().draw_signature().tap("Potpiši")
    news_comes(pilot, pilot.train_id, acts.Closed())
    assert "Vlak je otkazan" in pilot.text and "Primio" not in pilot.buttons


def test_the_promise_lapses_on_the_signing_screen(pilot, monkeypatch):
    assert at_the_end(pilot).to_signing().says_may_leave
    time_passes(pilot, monkeypatch, clock.now() + timedelta(days=2))
    assert not pilot.says_may_leave


@pytest.mark.parametrize("taps", [(), ("Vlak ",), ("Zapisi", "Potpuna proba")], ids=str)
def test_leave_lapses_in_the_second_after_a_screen_opens(pilot, monkeypatch, taps):
    until = pilot.pass_test_a(freight_train(1)).status.changes_at
    pilot.wait(1)
    assert pilot.tap(*taps).says_may_leave
    time_passes(pilot, monkeypatch, until)
    assert not pilot.says_may_leave and "Spremni za polazak" not in pilot.text


def test_a_scanned_code_follows_the_office_before_it_is_taken(pilot):
    train_id = pilot.pass_test_a(freight_train(1)).train_id
    code = pilot.knows(pilot).code()
    pilot.do(lambda: pilot.web_page.emit("link", f"h={code}"))
    assert "Preuzmi vlak" in pilot.buttons and pilot.says_may_leave
    news_comes(pilot, train_id, acts.Closed())
    assert not pilot.says_may_leave


def test_on_a_low_phone_the_pad_and_the_keypad_take_turns():
    phone = Pilot(size=(320, 568))
    assert "Polje za potpis" not in with_pin(phone).type("12").text
    assert "1" not in phone.tap("Dodaj potpis prstom").buttons
    phone.draw_signature().tap("Dalje na PIN").type("34")
    signer = phone.tap("Potpiši").record.signer
    assert signer.pin_checked and signer.strokes
    phone.close()
