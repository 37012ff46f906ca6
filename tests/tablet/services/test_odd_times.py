"""The nights when the clocks change, and what a fast clock has dated in the register."""

import asyncio
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from kocnik.base.errors import InputError
from kocnik.wire.protocol import Change, Changes
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists.forming import departure_at
from kocnik_app.tablet.services.consists.reporting import time_on_paper
from kocnik_app.tablet.services.register import Register
from kocnik_app.tablet.storage.store import Store
from tests.support.trains import wagon

NOON, FAST = datetime(2027, 1, 5, 12, tzinfo=UTC), timedelta(hours=3)
MINUTE = timedelta(minutes=1)


def test_a_typed_time_on_those_nights(monkeypatch):
    night = datetime(2027, 10, 31, tzinfo=UTC)
    monkeypatch.setattr(clock, "now", lambda: night)
    assert departure_at("02:30") == departure_at("02:30 CEST") == night + 30 * MINUTE
    assert departure_at("02:30 CET") == night + 90 * MINUTE
    night = datetime(2027, 3, 28, 2, tzinfo=UTC)
    with pytest.raises(InputError, match="no such time"):
        time_on_paper(0, Decimal(2), Decimal(30))
    night -= timedelta(hours=4)
    assert departure_at("02:30") is None


@pytest.mark.parametrize("device_is_ahead", [FAST, timedelta()], ids=["corrected", "set-by-hand"])
def test_an_edit_in_the_office_beats_an_earlier_one_by_a_fast_clock(monkeypatch, device_is_ahead):
    store, vehicle = Store(), wagon(1)
    register = Register(store)

    def read(length, at):
        monkeypatch.setattr(clock, "now", lambda: at)
        register.remember([vehicle.changed(length_m=length)], read=True)

    async def play():
        async with store.saving():
            read(11, NOON + FAST)
            store.correct_clock(NOON + MINUTE + device_is_ahead, -device_is_ahead, by_office=True)
            data = vehicle.changed(length_m=12).model_dump(mode="json")
            edit = Change(kind="vehicle", key=vehicle.number, data=data, at=NOON + 2 * MINUTE)
            store.apply_changes(Changes(changes=(edit,), cursor="", more=False, reset=False))
            assert register.vehicle(vehicle.number).length_m == 12
            read(13, NOON + 3 * MINUTE)
            assert register.vehicle(vehicle.number).length_m == 13

    asyncio.run(play())
    store.close()
