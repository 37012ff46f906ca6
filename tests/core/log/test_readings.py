"""Each reading of docs/train-log.md, as a day with the status that its article gives."""

import pytest

from tests.support.days import hours, told
from tests.support.trains import (
    coach,
    freight_train,
    locomotive,
    passenger_train,
    train_of,
    unit_7123,
    wagon,
)

A = (0, "test", {"tests": ["A"]})
PLANT = (0, "test", {"tests": ["A"], "means": "stationary-plant"})
DRIVERS_A = (0, "test", {"tests": ["A"], "by": "driver"})
FREIGHT = freight_train(5)
WAGONS = FREIGHT.changed(vehicles=FREIGHT.vehicles[1:])
UNIT = train_of(unit_7123(), kind="multiple-unit")
DEAD = unit_7123(role="dead", position="R", in_journey_log=False)
TOWED = train_of(locomotive(), DEAD, kind="empty-coaches")
ENGINE = train_of(locomotive(position="R", number="1141-101"), kind="light-engine", speed_kmh=60)
OPEN_LINE = FREIGHT.changed(place="open-line")
EP = passenger_train(*(coach(serial, ep=True) for serial in range(1, 5)))
FAST = passenger_train(speed_kmh=140)


def made(hour, letters, **keys):
    return hour, "test", {"tests": list(letters), **keys}


def event(hour, name, *vehicles):
    return hour, "event", {"event": name, "vehicles": vehicles}


def add(hour, position, *vehicles, **keys):
    return hour, "add", {"position": position, "vehicles": vehicles, **keys}


def remove(hour, *positions, **keys):
    return hour, "remove", {"positions": positions, **keys}


def put(hour, position=None, /, mistake=False, **values):
    return hour, "set", {"position": position, "values": values, "mistake": mistake}


def case(name, train, *lines, owes="", at=None, now=None, stopped_by=None):
    return pytest.param(train, lines, owes, at, now, stopped_by, id=name)


@pytest.mark.parametrize(
    ("train", "lines", "owes", "at", "now", "stopped_by"),
    [
        case("a shortened test is no test A", FREIGHT, made(0, "BCD"), owes="A"),
        case(
            "no vehicle of test A is left",
            *(freight_train(2), A, add(1, 4, wagon(8), wagon(9)), made(2, "BD"), remove(3, 2, 3)),
            owes="A",
        ),
        case(
            "another kind", UNIT, DRIVERS_A, put(1, kind="light-engine"), owes="A", stopped_by=...
        ),
        case(
            "coaches run on empty",
            passenger_train(),
            A,
            put(1, kind="empty-coaches"),
            stopped_by=...,
        ),
        case("a plant tests without a locomotive", WAGONS, (0, "depart"), owes="A"),
        case("coupled in time", WAGONS, PLANT, add(23, 1, locomotive()), owes="CD", now=40),
        case("coupled a day later", WAGONS, PLANT, add(24, 1, locomotive()), owes="A"),
        case("an unlogged coupling in time", FREIGHT, PLANT, made(23, "C"), made(25, "D")),
        case("an unlogged coupling too late", FREIGHT, PLANT, made(24, "CD"), owes="A"),
        case("a special locomotive", FREIGHT, made(0, "A", means="special-locomotive"), owes="CD"),
        case(
            "C and D by the plant",
            FREIGHT,
            PLANT,
            made(1, "CD", means="stationary-plant"),
            owes="CD",
        ),
        case("turned twice", FREIGHT, A, (1, "reverse"), (2, "reverse"), owes="CD", at=[2, 6]),
        case("isolated", FREIGHT, A, put(1, 3, brake="isolated")),
        case(
            "isolated at the tail",
            FREIGHT,
            A,
            put(1, 6, brake="isolated"),
            stopped_by="last-vehicle",
        ),
        case(
            "a lever moved and moved back",
            FREIGHT,
            A,
            put(1, 1, position="G"),
            put(2, 1, position="P"),
        ),
        case("a figure corrected", FREIGHT, A, put(1, 3, load_t=39)),
        case(
            "a wagon's number corrected",
            FREIGHT,
            A,
            put(1, 3, mistake=True, number="Eas 12"),
            stopped_by="unseen",
        ),
        case(
            "another wagon in its place",
            FREIGHT,
            A,
            put(1, 3, number="Eas 12"),
            owes="BD",
            at=[3, 6],
        ),
        case("renumbered a day later", FREIGHT, A, put(24, number="7"), owes="A"),
        case(
            "a mistyped number corrected",
            FREIGHT,
            A,
            put(30, mistake=True, number="7"),
            stopped_by="lapsed",
        ),
        case(
            "a wagon that the list forgot",
            FREIGHT,
            A,
            add(1, 3, wagon(9), mistake=True),
            owes="B",
            at=[3],
        ),
        case(
            "a brake that the test passed by is not tested by a correction",
            *(FREIGHT, put(0, 3, brake="isolated"), A, put(1, 3, mistake=True, brake="on")),
            owes="B",
            at=[3],
        ),
        case("a locomotive changed", FREIGHT, A, remove(1, 1), add(2, 1, locomotive()), owes="C"),
        case(
            "the same locomotive coupled again",
            *(FREIGHT, put(0, 1, number="1141-101"), A, remove(1, 1)),
            add(2, 1, locomotive(number="1141 101")),
            owes="CD",
        ),
        case(
            "the new locomotive comes before the old one goes, a day later",
            *(FREIGHT, A, add(25, 1, locomotive()), remove(26, 2)),
            owes="A",
        ),
        case("a banker", FREIGHT, A, add(1, 7, locomotive(role="banker")), owes="D", at=[6]),
        case("in the cold, within the hour", FREIGHT, event(0, "cold-stand"), made(1, "A"), now=2),
        case("in the cold, and gone", FREIGHT, event(0, "cold-stand"), A, (0.5, "depart"), now=9),
        case(
            "in the cold, gone too late",
            FREIGHT,
            event(0, "cold-stand"),
            A,
            (2, "depart"),
            owes="A",
        ),
        case("a 7 123 within its day", UNIT, DRIVERS_A, now=23.9),
        case("a 7 123 that left", UNIT, DRIVERS_A, (1, "depart"), owes="A", now=24),
        case("a 7 123 is its driver's", UNIT, A, owes="A"),
        case(
            "a unit takes C for all",
            *(UNIT, DRIVERS_A, add(1, 2, unit_7123(), tested_at=hours(0).isoformat())),
            owes="C",
            at=[1, 2],
        ),
        case("a dead 7 123", TOWED, made(0, "", procedure="towing-7123", by="driver")),
        case("test A does not tow it", TOWED, made(0, "A", procedure="full"), owes="A"),
        case(
            "a dead 7 123 among coaches",
            *(train_of(locomotive(), DEAD, coach(), kind="empty-coaches"), A),
            stopped_by="towing",
        ),
        case(
            "B of one of two",
            FREIGHT,
            A,
            event(1, "hand-released", 3, 4),
            made(2, "B", vehicles=[3]),
            owes="B",
            at=[4],
        ),
        case(
            "B of an unknown place",
            FREIGHT,
            A,
            event(1, "hand-released"),
            owes="B",
            at=[2, 3, 4, 5, 6],
        ),
        case("C is not D", FREIGHT, A, (1, "reverse"), made(2, "C"), owes="D", at=[6]),
        case("C behind a joint", FREIGHT, A, event(1, "pipe-reconnected", 4), owes="CD", at=[4, 6]),
        case(
            "C moves on to a brake that works",
            *(FREIGHT, A, event(1, "driver-changed"), put(2, 2, brake="isolated")),
            owes="C",
            at=[3],
        ),
        case("added and gone again", FREIGHT, A, add(1, 3, wagon(9)), remove(2, 3), owes="D"),
        case("A settles all", FREIGHT, A, (1, "reverse"), event(2, "doubt"), made(3, "A")),
        case(
            "yard only", FREIGHT, A, event(1, "shunting", 3), made(2, "B", yard_only=True), owes="B"
        ),
        case("a depot check", FREIGHT, made(0, "A", procedure="depot", by="driver"), owes="A"),
        case("an inspection", FREIGHT, made(0, "", procedure="periodic-wagons"), owes="A"),
        case("a light engine", ENGINE, made(0, "", procedure="depot", by="driver")),
        case("abandoned", FREIGHT, made(0, "A", outcome="abandoned"), owes="A"),
        case("failed", FREIGHT, A, made(1, "D", outcome="failed"), made(2, "BCD"), owes="A"),
        case(
            "a failed depot check outlives test A",
            *(FREIGHT, made(0, "", procedure="depot", by="driver", outcome="failed"), made(1, "A")),
            stopped_by="stopped-depot",
        ),
        case(
            "until one passes",
            *(FREIGHT, A, made(1, "", procedure="depot", by="driver", outcome="failed")),
            made(2, "", procedure="depot", by="driver"),
        ),
        case(
            "a stopped wagon set out and put back",
            *(FREIGHT, made(0, "", procedure="periodic-wagons", outcome="failed", vehicles=[3])),
            *(remove(1, 3), add(2, 3, wagon(2)), made(3, "A")),
            stopped_by="stopped-periodic",
        ),
        case("a conductor's A", FREIGHT, made(0, "A", by="conductor"), owes="A"),
        case(
            "a conductor's C", FREIGHT, A, event(1, "driver-changed"), made(2, "C", by="conductor")
        ),
        case("a works train", FREIGHT, made(0, "A", by="train-manager", exception="works")),
        case(
            "not his exception",
            FREIGHT,
            made(0, "A", by="station-dispatcher", exception="works"),
            owes="A",
        ),
        case(
            "only inspectors use a plant",
            *(
                FREIGHT,
                made(0, "A", by="train-manager", exception="works", means="stationary-plant"),
            ),
            owes="A",
        ),
        case("ep on, and tested", EP, A, put(1, ep=True), made(2, "C")),
        case("ep on and off again", EP, A, put(1, ep=True), put(2, ep=False)),
        case(
            "Mg on",
            FAST,
            A,
            *(put(1, p, position="R+Mg") for p in (2, 3, 4, 5)),
            owes="B",
            at=[2, 3, 4, 5],
        ),
        case(
            "the driver's check ends",
            OPEN_LINE,
            A,
            event(1, "doubt"),
            (2, "running-check"),
            (2.1, "depart"),
            owes="A",
        ),
        case(
            "no such check in a station",
            FREIGHT,
            A,
            event(1, "doubt"),
            (2, "running-check"),
            owes="A",
        ),
        case("nor for an untested train", OPEN_LINE, (0, "running-check"), owes="A"),
        case(
            "figures never seen",
            FREIGHT,
            A,
            add(1, 3, wagon(9, guessed=True, brake="isolated"), mistake=True),
            stopped_by="guessed",
        ),
    ],
)
def test_reading(train, lines, owes, at, now, stopped_by):
    status = told(train, *lines, now=now)
    assert "".join(status.tests) == owes
    assert at is None or list(status.check) == at
    if stopped_by is not ...:
        assert status.may_leave == (not owes and not stopped_by), status.reasons
        assert stopped_by is None or stopped_by in [reason.rule for reason in status.reasons]


@pytest.mark.parametrize("position", [3.0, "3"])
def test_a_position_may_be_written_as_a_train_file_allows(position):
    now = told(
        freight_train(5), (0, "test", {"tests": ["A"]}), (1, "remove", {"positions": [position]})
    )
    assert (len(now.train.vehicles), now.tests) == (5, ("D",))


def test_until_is_when_leave_lapses():
    assert told(FREIGHT, A).until == hours(24)
    assert told(UNIT, DRIVERS_A).until == hours(24)
    assert told(FREIGHT, event(0, "cold-stand"), made(2, "A")).until == hours(3)


def test_a_driver_alone_goes_to_the_next_station_and_no_further():
    day = OPEN_LINE, A, event(1, "pipe-reconnected", 3), (2, "running-check")
    going = told(*day)
    assert (going.may_leave, going.tests, going.deferred) == (True, (), ("C", "D"))
    assert "NEXT STATION" in going.headline("en") and going.reasons[0].source == "U 25.7"
    assert told(*day, now=3).tests == ("C", "D")
    assert told(*day, event(2.1, "doubt")).tests == ("A",)


def test_a_train_short_of_brakes_is_stopped_whatever_it_owes():
    weak = freight_train(5, speed_kmh=120, stopping_distance_m=700)
    for status in (told(weak, A), told(weak, (0, "depart"))):
        assert (status.state, status.next_step) == ("may-not-leave", "remedy")
