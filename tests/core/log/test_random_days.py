"""Seeded random days, against a plain tally of what U 26 and 28 ask."""

import random
from datetime import timedelta

import pytest

from kocnik.log import acts
from kocnik.log.edits import edits_between
from kocnik.log.entries import Log
from kocnik.log.status import status
from kocnik.log.timeline import timeline
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.wire.log_code import log_code, read_offer
from tests.support.days import Device
from tests.support.random_days import random_act
from tests.support.trains import freight_train, wagon


@pytest.mark.parametrize("seed", range(4))
def test_no_day_ends_in_leave_with_a_test_owed(seed):
    chance, cleared = random.Random(seed), 0
    for _ in range(15):
        device, owed = Device.forming(freight_train(5)), {("A", None)}
        for serial in range(10, 35):
            before = device.status
            act, raises = random_act(chance, before, serial)
            now = device.do(act).status
            if isinstance(act, acts.Tested) and act.outcome == "passed" and act.by == "inspector":
                letters = () if act.yard_only else act.tests
                owed = {
                    (test, name)
                    for test, name in owed
                    if "A" not in letters
                    and not (test in letters and (name is None or name in act.checked))
                }
            braked = {
                name for name, each in zip(now.ids, now.train.vehicles, strict=True) if each.braked
            }
            owed = {(test, name) for test, name in owed | raises if name is None or name in now.ids}
            still = {test for test, name in owed if name is None or name in braked}
            assert not (now.may_leave and still), (act, owed)
            assert "A" in now.tests or still <= set(now.tests), (act, owed)
            cleared += now.may_leave
    assert cleared > 20


def three_devices(chance, steps=40):
    first = Device.forming(freight_train(5), "one")
    devices = [first, first.copy("two"), first.copy("three")]
    for device in devices:
        device.at += timedelta(hours=chance.uniform(-3, 3))
    for serial in range(10, 10 + steps):
        device = chance.choice(devices)
        if chance.random() < 0.3:
            device.hear(chance.choice(devices))
        if chance.random() < 0.15:
            device.do(acts.TakenBack(entries=[chance.choice(list(device.log)).id]))
        else:
            device.do(random_act(chance, device.status, serial)[0], record=f"r{serial}")
    return devices


@pytest.mark.parametrize("seed", range(12))
def test_logs_merged_in_any_order_give_one_status(seed):
    chance = random.Random(seed)
    devices = three_devices(chance)
    entries = [entry for device in devices for entry in device.log]
    found = []
    for _ in range(4):
        chance.shuffle(entries)
        log = Log("train", entries)
        lines = [line.words for line in timeline(log, "hr")]
        found.append((status(log, load_rulebook(), devices[0].at), lines))
    assert all(each == found[0] for each in found)
    assert sorted(each.text for each in read_offer(log_code(log)).content) == sorted(
        e.text for e in log
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_failure_stands_against_all_that_did_not_know_of_it(seed):
    failing, *others = three_devices(random.Random(seed), 20)
    failing.test("D", outcome="failed")
    for other in others:
        other.hear(*others).do(acts.Confirmed()).test()
    assert "A" in failing.hear(*others).status.tests


@pytest.mark.parametrize("seed", range(30))
def test_the_edits_between_two_trains_lead_from_one_to_the_other(seed):
    chance, device = random.Random(seed), Device.forming(freight_train(7))
    before = device.status
    vehicles = [each for each in before.train.vehicles[1:] if chance.random() < 0.8]
    vehicles += [wagon(serial, number=None) for serial in range(chance.randint(0, 3))]
    (chance.shuffle if seed % 2 else list.reverse)(vehicles)
    vehicles[0] = vehicles[0].changed(load_t=1)
    wanted = before.train.changed(vehicles=[before.train.vehicles[0], *vehicles], speed_kmh=70)
    assert device.do(*edits_between(before.train, before.ids, wanted)).status.train == wanted
