"""A train is taken over at a border."""

from datetime import timedelta

from kocnik.base.texts import local
from kocnik_app.tablet.services import clock
from tests.core.log.test_take_over import BOOK
from tests.support.trains import freight_train


def test_a_trusted_operators_train_owes_c_and_d(pilot, monkeypatch):
    monkeypatch.setattr(type(pilot.workspace), "rulebook", property(lambda _: BOOK))
    pilot.open_train(freight_train(3))
    pilot.tap("Više", "Popis", "Preuzimanje na granici")
    tested = local(clock.now() - timedelta(hours=2))
    pilot.tap("Danas" if tested.date() == local(clock.now()).date() else "Jučer")
    pilot.type(f"{tested:%H%M}")
    pilot.tap("Preuzmi vlak")
    assert "Upišite prijevoznika" in pilot.text and pilot.status.tests == ("A",)
    pilot.tap("Demo Rail", "Preuzmi vlak")
    assert pilot.status.tests == ("C", "D")
