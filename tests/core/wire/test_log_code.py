import random
from datetime import timedelta
from pathlib import Path
from uuid import UUID

import pytest

from kocnik.base.errors import InputError
from kocnik.legacy.first_release import entries_of_handover
from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik.wire.handover import link_to, qr_png
from kocnik.wire.log_code import log_code, read_offer
from kocnik.wire.proofs import LogProof, key_id
from tests.core.wagon_lists.samples import train_with_every_key, varied_train
from tests.support.days import Device
from tests.support.device import FakeKeys

APP = "https://kocnik.example/tablet/"


def texts(log):
    return sorted(entry.text for entry in log)


def ordinary_day(typed):
    """50 wagons, from a list or typed one by one; three tests by two people; a dozen changes."""
    chance, train = random.Random(1), varied_train(50)

    def uuid():
        return UUID(int=chance.getrandbits(128)).hex

    def later(device, *done, record=None):
        device.at += timedelta(seconds=chance.randint(0, 200))
        return device.do(*done, record=record)

    def test(device, letters, **keys):
        record, procedure = uuid()[:16], "full" if letters == "A" else "shortened"
        later(device, acts.Started(procedure=procedure, tests=tuple(letters)), record=record)
        return later(device).test(letters, record=record, **keys)

    yard = Device(uuid()[:12], Log(uuid()[:16]))
    yard.do(acts.Formed(train=train.changed(vehicles=()) if typed else train, station="Demo Luka"))
    for vehicle in train.vehicles if typed else ():
        later(yard, acts.Added(behind=(yard.status.ids or [None])[-1], vehicles=[vehicle]))
    for position in chance.sample(range(2, 50), 8):
        later(yard, acts.Changed(vehicle=yard.vehicle(position), values={"load_t": position + 0.5}))
    later(yard, acts.Placed(station="Demo Luka", track="12"))
    later(yard, acts.Changed(vehicle=yard.vehicle(9), values={"brake": "isolated"}))
    test(yard, "A", means="stationary-plant")
    later(test(yard, "CD"), acts.Departed())
    road = yard.copy(uuid()[:12])
    later(road, acts.Placed(station="Demo Glavni"), acts.Removed(vehicles=[road.vehicle(20)]))
    return test(later(road, acts.Reported(event="driver-changed")), "CD", by="conductor").log


@pytest.mark.parametrize("typed", [False, True], ids=["from a list", "typed"])
def test_fifty_wagons_and_their_day_fit_a_qr_code(typed):
    log = ordinary_day(typed)
    blank = LogProof.to_sign({entry.id: place < 5 for place, entry in enumerate(log)})
    signed = FakeKeys().sign("tablet", [blank.statement])
    proof = blank.changed(key=key_id(signed["public"]), signature=signed["signatures"][0])
    link = link_to(log_code(log, proof), APP)
    assert read_offer(link).proof == proof
    print(len(log), "entries,", len(link), "characters")
    assert qr_png(link).startswith(b"\x89PNG") and texts(read_offer(link).content) == texts(log)


@pytest.mark.parametrize("train", [train_with_every_key(), varied_train(499)], ids=["keys", "long"])
def test_nothing_is_lost(train):
    device = Device.forming(train)
    device.do(acts.Removed(vehicles=device.status.ids[:9]))
    device.do(acts.Added(vehicles=[each.changed(tare_t=9) for each in train.vehicles[:9]]))
    assert texts(read_offer(log_code(device.log)).content) == texts(device.log)


def test_a_code_of_the_first_release_becomes_a_log():
    handover = read_offer(Path(__file__).with_name("handover-1.txt").read_bytes()).content
    status = Device(log=Log(handover.sheet_id, entries_of_handover(handover))).status
    assert status.train == handover.train and status.full_test == handover.full_test
    # The code does not say by what means test A was made.
    assert {"C", "D"} <= set(status.tests)


def test_any_changed_digit_and_any_cut_is_noticed():
    code = log_code(Device.forming(varied_train(2)).test().log)
    for at in range(3, len(code), 7):
        changed = code[:at] + str((int(code[at]) + 1) % 10) + code[at + 1 :]
        for spoiled in (changed, code[:at]):
            with pytest.raises(InputError, match="damaged"):
                read_offer(spoiled)
