"""A dispensation lifts one finding, as far as it went, from one working, and nothing else."""

import pytest

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.entries import OFFICE, Log
from kocnik.log.status import status
from kocnik.log.story import read_story
from kocnik.log.timeline import timeline
from kocnik.log.waiving import dispensing
from kocnik.rulebooks.rulebook import load_rulebook
from tests.support.days import Device, hours, story_file, told
from tests.support.rules import under
from tests.support.trains import freight_train, locomotive, train_of, wagon

BARE = [wagon(serial, hand_brake=False) for serial in range(1, 6)]
TRAIN = train_of(locomotive(), *BARE)
A = (0, "test", {"tests": ["A"]})
WHY = {"reason": "Skids ride along", "authority": "Order 12 (made up)"}


def waive(finding="hand-brakes"):
    return 1, "dispense", {"finding": finding, **WHY}


def put(position=None, **values):
    return 2, "set", {"position": position, "values": values}


def rules(now):
    return {each.rule for each in now.reasons}


def test_it_is_a_condition_of_the_leave():
    assert rules(told(TRAIN, A)) == {"hand-brakes"}
    now = told(TRAIN, A, waive())
    assert now.is_conditional and [each.kind for each in now.conditions] == ["dispensation"]
    assert "dispensation" in now.headline("en").lower()
    assert all(each in now.detail("hr") for each in WHY.values())
    assert now.result.holding.skidded_axles
    assert all(each.source.startswith(("U ", "P ")) for each in now.result.findings)


def test_it_holds_under_an_operators_rules_too():
    rules = under('[set]\nleave_valid_hours = { value = 12, clause = "5.4" }')
    story = read_story(story_file(TRAIN, A, waive()), rules)
    assert status(story.log(), rules, story.now).is_dispensed


def test_hand_brakes_cannot_be_waived_where_no_table_gives_the_skids():
    with pytest.raises(InputError) as refused:
        told(TRAIN.changed(speed_kmh=40, sections=[{"gradient_permille": 26}]), A, waive())
    assert "steeper than the table" in refused.value.problems[0].cause("en")


JOINED = {"position": 7, "vehicles": [wagon(9, load_t=0)], "tested_at": hours(0).isoformat()}
ROUTE = {"speed_kmh": 80, "stopping_distance_m": 1000, "sections": [{"gradient_permille": -8}]}
LAST = (1.5, "remove", {"positions": [6]})
ENDS = {
    "withdrawn": [(2, "withdraw", {"finding": "hand-brakes"})],
    "another wagon": [LAST, (2, "add", {"position": 3, "vehicles": [wagon(9, hand_brake=False)]})],
    "steeper": [put(sections=[{"gradient_permille": -9}])],
    "faster": [put(speed_kmh=85)],
    "heavier": [put(3, load_t=41)],
    "joined": [LAST, (2, "add", JOINED | {"position": 3})],
    "next working": [(2, "depart"), (3, "next", {"loads": "same", "values": ROUTE})],
}


@pytest.mark.parametrize("name", ENDS)
def test_it_covers_no_more_than_it_did(name):
    now = told(TRAIN, A, waive(), *ENDS[name])
    assert "hand-brakes" in rules(now) and not now.conditions


def test_it_covers_a_lesser_breach_and_a_departure_on_it_renews_the_leave():
    assert told(TRAIN, A, waive(), put(3, load_t=30)).may_leave
    assert told(TRAIN, A, waive(), (10, "depart")).until == hours(34)


def long_train(length_m):
    wagons = [wagon(serial, length_m=length_m / 20, load_t=0) for serial in range(1, 21)]
    return train_of(locomotive(), *wagons, speed_kmh=100)


def test_no_train_outruns_its_length_factor():
    with pytest.raises(InputError, match="length factor"):
        told(long_train(712), A, waive("too-long"))


def test_a_train_may_not_grow_on_it():
    wagons = [wagon(n, length_m=31, load_t=0, max_speed_kmh=120) for n in range(1, 21)]
    train = train_of(locomotive(), *wagons, speed_kmh=110)
    assert told(train, A, waive("too-long")).is_conditional
    assert "too-long" in rules(told(train, A, waive("too-long"), put(2, length_m=31.5)))


def given(device, **keys):
    now = device.status
    act = dispensing(now.train, now.ids, load_rulebook(), "hand-brakes", **WHY)
    return device.do(act.changed(**keys))


def test_only_the_offices_own_entry_waives():
    tablet = Device.forming(TRAIN).test()
    office = given(tablet.copy(OFFICE))
    assert office.status.may_leave
    assert "hand-brakes" in given(tablet.copy("other")).rules
    tablet.log = tablet.log.merged(each.marked(unverified=True) for each in office.last)
    assert {*tablet.do(acts.Compared()).rules} == {"hand-brakes"}
    assert any(line.void for line in timeline(tablet.log, "en"))
    assert Device("x", Log("train", [*tablet.log, *office.log])).status.may_leave


def test_a_split_that_the_office_had_not_heard_of_ends_it():
    tablet = Device.forming(TRAIN).test()
    office = tablet.copy(OFFICE)
    tablet.do(acts.Removed(vehicles=[tablet.vehicle(6)], split=True)).test("D")
    office.at = hours(1)
    assert "hand-brakes" in given(office).hear(tablet).rules


SHORT = freight_train(timetable_percent=150)


@pytest.mark.parametrize("finding", ["brake-short", "formed", "lapsed", "unknown-figure", "time"])
def test_nothing_else_can_be_waived_even_by_an_entry_that_says_so(finding):
    with pytest.raises(InputError, match="never"):
        told(SHORT, waive(finding))
    office = Device.forming(SHORT, OFFICE)
    wide = {"vehicles": office.status.ids, "excess": 9999, "speed_kmh": 400, "mass_t": 9999}
    extent = acts.Extent(key=finding, gradient_permille=99, **wide)
    office.do(acts.Dispensed(finding=finding, extents=[extent], **WHY))
    assert office.rules == ["brake-short", "formed"]


@pytest.mark.parametrize(
    ("lines", "now", "left"),
    [
        ([waive()], 2, "formed"),
        ([A, waive(), (2, "event", {"event": "driver-changed"})], 3, "driver-changed"),
        ([A, waive(), put(timetable_percent=150)], 3, "brake-short"),
        ([A, waive()], 24.5, "lapsed"),
    ],
)
def test_it_leaves_every_other_stop_standing(lines, now, left):
    found = told(TRAIN, *lines, now=now)
    assert (found.may_leave, rules(found)) == (False, {left})
