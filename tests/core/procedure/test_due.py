from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from kocnik.legacy.retired import vehicles_to_check
from kocnik.procedure import due
from kocnik.procedure.due import (
    Happening,
    charging_minutes,
    minutes_to_allow,
    time_left,
)
from tests.support.trains import (
    coach,
    freight_train,
    locomotive,
    passenger_train,
    train_of,
    unit_7123,
    wagon,
)

TESTS_OF = {
    "A": "formed cold-stand overcharged doubt border-takeover all-hand-released",
    "B": "brake-restored hand-released shunting",
    "BD": "vehicles-added",
    "C": "head-loco-changed* head-loco-added head-loco-removed driver-changed compressor-off",
    "CD": "trains-joined* loco-coupled* split-new-loco* pipe-reconnected",
    "D": "vehicles-removed banker-added split-same-loco",
    "": "renumbered* compressor-off-braked depot-checked",
}
EVENTS = [(event, tests) for tests, names in TESTS_OF.items() for event in names.split()]
ZAGREB = ZoneInfo("Europe/Zagreb")


def letters(*arguments, **options):
    return "".join(due.tests_due(*arguments, **options).tests)


@pytest.mark.parametrize(("event", "tests"), EVENTS)
def test_u_26_and_u_28(event, tests):
    name, when_lapsed = event.rstrip("*"), "A" if event.endswith("*") else tests
    assert letters([name], 23.99) == tests
    assert letters([name], 24) == letters([name], None) == when_lapsed
    on_a_unit = "A" if name == "vehicles-added" else tests if tests in ("", "A") else "C"
    assert letters([name], 2, multiple_unit=True) == on_a_unit


def test_a_run_round_is_a_coupling_by_u_26_4():
    assert [letters(["direction-changed"], age) for age in (23.99, 24)] == ["CD", "A"]
    assert letters(["direction-changed"], 24, multiple_unit=True) == "C"
    [unknown] = due.tests_due(["direction-changed"]).reasons
    assert unknown.tests == ("C", "D") and "A if the locomotive" in unknown.describe("en")


def test_events_add_up_and_a_replaces_the_rest():
    assert letters(["vehicles-added", "driver-changed"], 2) == "BCD"
    assert letters(["vehicles-added", "doubt"], 2) == "A"


@pytest.mark.parametrize(
    ("tested", "now", "minutes"),
    [
        ((2026, 6, 1, 23, 30), (2026, 6, 2, 0, 30), 23 * 60),
        ((2026, 3, 28, 12, 0), (2026, 3, 29, 12, 0), 60),
        ((2026, 10, 24, 12, 0), (2026, 10, 25, 10, 59), 1),
        ((2026, 10, 24, 12, 0), (2026, 10, 25, 11, 0), 0),
        ((2026, 6, 2, 12, 0), (2026, 6, 1, 12, 0), 0),
    ],
    ids=["midnight", "clocks forward", "clocks back", "lapsed", "test lies in the future"],
)
def test_the_24_hours_are_real_hours(tested, now, minutes):
    left = time_left(datetime(*tested, tzinfo=ZAGREB), datetime(*now, tzinfo=ZAGREB))
    assert left == timedelta(minutes=minutes)


MIXED = train_of(
    locomotive(),
    wagon(1, brake="none"),
    wagon(2),
    wagon(3, brake="isolated"),
    wagon(4),
    wagon(5),
    wagon(6, brake="isolated"),
    locomotive(role="banker"),
)


@pytest.mark.parametrize(
    ("event", "where", "expected"),
    [
        ("head-loco-changed", [], {3: ["C"]}),
        ("banker-added", [], {6: ["D"]}),
        ("vehicles-added", [4, 5], {5: ["B"], 6: ["D"]}),
        ("pipe-reconnected", [4], {5: ["C"], 6: ["D"]}),
        ("brake-restored", [], {3: ["B"], 5: ["B"], 6: ["B"]}),
        ("renumbered", [], {}),
    ],
)
def test_the_vehicles_of_u_25_2(event, where, expected):
    assert vehicles_to_check(MIXED, [Happening(event=event, vehicles=where)]) == expected


def test_multiple_units_check_the_leading_and_every_attached_unit():
    train = train_of(unit_7123(), unit_7123(), unit_7123(), kind="multiple-unit")
    assert vehicles_to_check(train, [Happening(event="direction-changed")]) == {1: ["C"]}
    assert list(vehicles_to_check(train, [Happening(event="trains-joined", vehicles=[2])])) == [
        1,
        2,
        3,
    ]


def test_the_times_of_u_31():
    hundred_axles = freight_train(25)
    assert minutes_to_allow(hundred_axles, full=True) == (40, 40)
    assert minutes_to_allow(hundred_axles, full=True, testers=2) == (20, 20)
    assert minutes_to_allow(hundred_axles, full=True, means="stationary-plant") == (50, 50)
    assert minutes_to_allow(freight_train(30), full=True) == (46, 50)
    assert minutes_to_allow(hundred_axles, full=False) == (15, 15)
    assert minutes_to_allow(passenger_train(), full=False) == (7, 7)
    assert minutes_to_allow(passenger_train(*[coach()] * 11), full=True) == (23, 25)
    assert [charging_minutes(freight_train(n)) for n in (14, 15, 21, 31)] == [
        (2, 4),
        (6, 8),
        (10, 12),
        None,
    ]
