"""The cases in which an event owes more, or less, than its row of U 28 says."""

from decimal import Decimal

import pytest

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.log_rules import log_rules
from kocnik.log.owed import letters_of, owed_at
from kocnik.log.replay import replay_of
from kocnik.log.status import may_go_on_running_check
from kocnik.log.story import read_story
from kocnik.procedure import due
from tests.core.log.test_readings import (
    DRIVERS_A,
    FREIGHT,
    OPEN_LINE,
    UNIT,
    WAGONS,
    A,
    add,
    event,
    made,
    put,
    remove,
)
from tests.support.days import Device, hours, story_file, told
from tests.support.trains import locomotive, train_of, unit_7123, wagon

DEPART = (1, "depart")
DEPOT = made(0, "", procedure="depot", by="driver")
ALONE = remove(2, 2, 3, 4, 5, 6), put(2, kind="light-engine", speed_kmh=60)
UNSTAFFED = (2, "running-check", {"unstaffed_station": True})
HALF = {"braked_t": {"P": 12}}
HALVED = wagon(9, braked_t={}, distributors=[HALF, HALF | {"brake": "isolated"}])
WITH_HALVED = train_of(*FREIGHT.vehicles[:2], HALVED, *FREIGHT.vehicles[2:])


def joined(hour, tested):
    return add(hour, 2, unit_7123(), tested_at=hours(tested).isoformat())


def released(*positions):
    return [event(2, "hand-released", position) for position in positions]


# A day, what it owes today, and what it owed under the second edition.
DAYS = {
    "28.7 an untested unit": (UNIT, [DRIVERS_A, add(1, 2, unit_7123())], "A", "C"),
    "28.7 left off the list": (UNIT, [DRIVERS_A, add(1, 2, unit_7123(), mistake=True)], "A", ""),
    "28.7 a unit with its test": (UNIT, [DRIVERS_A, joined(1, -22)], "C", "C"),
    "28.7 a unit whose test is old": (UNIT, [DRIVERS_A, joined(1, -23)], "A", "A"),
    "28.2 released before leaving": (FREIGHT, [A, *released(3)], "B", "B"),
    "43.6 released on the way": (FREIGHT, [A, DEPART, *released(3)], "A", "B"),
    "43.6 on the open line": (OPEN_LINE, [A, *released(3)], "A", "B"),
    "43.6 nobody says where": (FREIGHT, [A, DEPART, event(2, "hand-released")], "A", "B"),
    "48.4 and isolated": (FREIGHT, [A, DEPART, *released(3), put(2, 3, brake="isolated")], "", ""),
    "48.4 one of two isolated": (
        *(FREIGHT, [A, DEPART, *released(3, 4), put(2, 3, brake="isolated")]),
        *("A", "B"),
    ),
    "48.4 and switched on again": (
        FREIGHT,
        [A, DEPART, *released(3), put(2, 3, brake="isolated"), put(3, 3, brake="on")],
        *("A", "B"),
    ),
    "33.6 all at once": (FREIGHT, [A, event(1, "hand-released", 2, 3, 4, 5, 6)], "A", "B"),
    "33.6 one by one": (FREIGHT, [A, *released(2, 3, 4, 5, 6)], "A", "B"),
    "33.6 all but one": (FREIGHT, [A, *released(2, 3, 4, 5)], "B", "B"),
    "33.6 a test A between": (
        FREIGHT,
        [A, *released(2, 3, 4), made(2, "A"), *released(5, 6)],
        "B",
        "B",
    ),
    "26.4 run round in time": (FREIGHT, [A, (23.9, "reverse")], "CD", "CD"),
    "26.4 run round a day later": (FREIGHT, [A, (24, "reverse")], "A", "CD"),
    "28.6 a banker": (FREIGHT, [A, add(30, 7, locomotive(role="banker"))], "D", "A"),
    "26.4 frost, just tested": (FREIGHT, [A, event(0.5, "cold-stand")], "", "A"),
    "26.4 frost, and the hour ends": (FREIGHT, [A, event(0.95, "cold-stand")], "A", "A"),
    "26.4 frost, tested elsewhere": (
        FREIGHT,
        [A, (0.1, "depart"), event(0.5, "cold-stand")],
        "A",
        "A",
    ),
    "26.3 alone, checked in the depot": (FREIGHT, [DEPOT, A, *ALONE], "", "A"),
    "26.3 alone, and the book says so": (FREIGHT, [A, *ALONE, event(2, "depot-checked")], "", "A"),
    "26.3 alone, with no check known": (FREIGHT, [A, *ALONE], "A", "A"),
    "26.3 with new wagons": (FREIGHT, [DEPOT, A, ALONE[0], add(3, 2, wagon(9))], "A", "A"),
    "26.3 with another locomotive": (
        FREIGHT,
        [DEPOT, A, *ALONE, add(3, 1, locomotive())],
        "A",
        "A",
    ),
    "28.4 the brakes let go": (FREIGHT, [A, event(1, "compressor-off")], "C", "C"),
    "28.4 the brakes held": (FREIGHT, [A, event(1, "compressor-off-braked")], "", "A"),
    "28.2 entered whole": (
        WITH_HALVED,
        [A, put(1, 3, mistake=True, distributors=[], braked_t={"P": 24})],
        "B",
        "",
    ),
    "26.1 no locomotive to test with": (WAGONS, [A], "CD", ""),
}


@pytest.mark.parametrize(("train", "lines", "today", "before"), DAYS.values(), ids=DAYS)
def test_what_a_day_owes(train, lines, today, before):
    assert "".join(told(train, *lines).tests) == today
    story = read_story(story_file(train, *lines))
    owed, _ = owed_at(replay_of(story.log(), log_rules(2)), story.now)
    assert "".join(letters_of(owed)) == before


@pytest.mark.parametrize("age", [0.5, 2, 24])
@pytest.mark.parametrize("on_the_way", [False, True])
@pytest.mark.parametrize("train", [FREIGHT, UNIT], ids=["hauled", "unit"])
def test_due_agrees_with_the_log(train, on_the_way, age):
    is_unit = train is UNIT
    # A 7 123 has a day's limit of its own, which `due` is not told of.
    train = (
        train.changed(vehicles=[train.vehicles[0].changed(series="7 121")]) if is_unit else train
    )
    train = train.changed(place="en-route" if on_the_way else "origin")
    for name in due.events():
        asked = due.tests_due([name], Decimal(str(age)), is_unit, on_the_way=on_the_way)
        assert told(train, A, event(age, name), now=age).tests == asked.tests, name


def test_a_locomotive_left_alone_may_leave_once_its_list_is_confirmed():
    day = FREIGHT, DEPOT, A, *ALONE, put(2, 1, position="R")
    assert told(*day, (3, "confirm")).may_leave


def test_frost_that_is_reported_during_test_a_wants_no_second_one():
    yard = Device.forming(FREIGHT).do(acts.Started(procedure="full", tests=("A",)), record="a")
    now = yard.do(acts.Reported(event="cold-stand")).test(record="a").status
    assert now.may_leave and now.until == yard.at + (hours(1) - hours(0))


def test_what_an_abandoned_test_released_is_not_released_on_the_way():
    yard = Device.forming(FREIGHT).test().do(acts.Departed())
    yard.do(acts.Reported(event="hand-released", vehicles=[yard.vehicle(3)]), record="b")
    assert yard.status.tests == ("B",)


def test_test_a_for_a_released_brake_goes_with_the_wagons():
    debts = told(FREIGHT, A, DEPART, *released(3)).carried([3, 4]).debts
    assert [debt.test for debt in debts] == ["A"]


@pytest.mark.parametrize("name", ["overcharged", "all-hand-released", "hand-released"])
def test_u_43_6_no_running_check_clears_brakes_released_by_hand(name):
    day = OPEN_LINE, A, event(1, name, 3)
    assert not may_go_on_running_check(told(*day))
    assert told(*day, (2, "running-check")).tests == ("A",)


def test_u_25_7_at_a_station_only_if_it_is_said_to_be_unstaffed():
    day = A, DEPART, event(1.5, "pipe-reconnected", 3)
    assert told(FREIGHT, *day, (2, "running-check")).tests == ("C", "D")
    going = told(FREIGHT, *day, UNSTAFFED)
    assert going.may_leave and [each.kind for each in going.conditions] == ["next-station"]
    assert not told(FREIGHT.changed(crewed=True), *day, UNSTAFFED).may_leave


@pytest.mark.parametrize("tested_at", [hours(2).isoformat(), "yesterday"])
def test_a_joined_units_test_needs_a_time_that_has_been(tested_at):
    with pytest.raises(InputError) as refused:
        told(UNIT, DRIVERS_A, add(1, 2, unit_7123(), tested_at=tested_at))
    assert refused.value.problems[0].field_name == "log[2].tested_at"
