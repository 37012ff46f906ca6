"""Whether a true train is fit to leave, from the articles alone. It imports nothing of Kočnik.

U is Uputa 278 and P the Pravilnik. It covers what the world has: short freight trains braked P
on gradients up to 15 per mille, and single multiple units.
"""

import csv
from datetime import timedelta
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

DAY = timedelta(hours=24)
_PERCENTAGES = Path(__file__).parents[3] / "tables" / "brake_percentages.csv"


class Leave(NamedTuple):
    """A "may leave" as it was shown: its speed limits, and what else it stated of the train."""

    speed_kmh: int | None = None
    section_speeds: tuple[tuple[str, int], ...] = ()
    numbers: tuple[str, ...] | None = None
    mass_t: float | None = None
    braked_t: float | None = None


PLAIN = Leave()


@cache
def _table():
    with _PERCENTAGES.open() as file:
        rows = [row for row in csv.DictReader(file) if row["brake"] == "R/P" and row["percent"]]
    keys = ("stopping_distance_m", "gradient_permille", "speed_kmh", "percent")
    return sorted(tuple(int(row[key]) for key in keys) for row in rows)


@cache
def _cell(distance_m, fall, speed_kmh):
    """P 62.4: the next steeper row, and the next higher speed."""
    steeper = [row for row in _table() if row[0] == distance_m and row[1] >= fall]
    cells = (row[3] for row in steeper if row[1] == steeper[0][1] and row[2] >= max(speed_kmh, 20))
    return next(cells, float("inf"))


def required_percent(distance_m, gradient, speed_kmh):
    """P 62.3"""
    if gradient <= 0:
        return _cell(distance_m, -gradient, speed_kmh)
    return max(_cell(distance_m, gradient, 20), _cell(distance_m, 0, speed_kmh))


def braked_t(vehicle):
    """P 61, 63.12-16"""
    painted = vehicle.painted
    if not vehicle.brake_works:
        return 0
    if vehicle.plate == "changeover":
        return painted["loaded" if vehicle.gross_t >= painted["changeover"] else "empty"]
    if vehicle.plate == "continuous":
        return min(vehicle.gross_t, painted["most"])
    return painted[vehicle.position]


def mass_t(train):
    return sum(each.gross_t for each in train.vehicles)


def locomotive_position(train, speed_kmh):
    """P 58.5"""
    return "G" if speed_kmh < 100 and mass_t(train) > 500 else "P"


def objections(train, now, leave=PLAIN):
    """All that forbids it to leave as `leave` says."""
    if not train.ahead:
        return ["it has arrived"]
    speed_kmh = min(train.working.speed_kmh, leave.speed_kmh or train.working.speed_kmh)
    return [
        *_of_tests(train, now),
        *_of_braked_mass(train, speed_kmh, dict(leave.section_speeds)),
        *(_of_freight(train, speed_kmh) if train.wagons else ()),
        *_of_what_is_stated(train, leave),
    ]


def _of_tests(train, now):
    letters = {each if isinstance(each, str) else "B" for each in train.owed}
    if letters:
        yield f"test {' + '.join(sorted(letters))} is owed"
    elif now - train.evidence_at >= DAY:
        yield "its leave has lapsed"
    elif train.in_the_cold and now - train.full_test_at > timedelta(hours=1):
        yield "it stood in the cold since test A"  # U 26.4


def _of_braked_mass(train, speed_kmh, limits):
    actual = sum(map(braked_t, train.vehicles))
    for section in train.ahead:
        speed = min(speed_kmh, limits.get(section.name, speed_kmh))
        percent = required_percent(train.working.route.distance_m, section.gradient, speed)
        if actual * 100 < mass_t(train) * percent:  # P 62.6-7, in whole tonnes
            yield f"it has too little braked mass for {speed} km/h"
            return


def _of_freight(train, speed_kmh):
    wagons = train.wagons
    if not wagons[-1].brake_works:
        yield "its last wagon does not brake"  # U 49.4
    runs = (run for works, run in groupby(wagons, lambda each: each.brake_works) if not works)
    if any(sum(each.axles for each in run) > 8 for run in runs):
        yield "it has over 8 unbraked axles together"  # P 60.3
    with_one = sum(each.hand_brake for each in wagons)
    if not (wagons[0].hand_brake and wagons[-1].hand_brake and with_one >= 0.4 * len(wagons)):
        yield "it lacks hand brakes"  # U 57.6
    if train.vehicles[0].position != locomotive_position(train, speed_kmh):
        yield "its locomotive's lever is wrong"


def _of_what_is_stated(train, leave):
    """U 54.2. A figure that errs on the safe side is let pass."""
    if leave.numbers not in (None, tuple(each.number for each in train.vehicles)):
        yield "its list is not the train"
    if leave.mass_t is not None and leave.mass_t < mass_t(train):
        yield "it is heavier than stated"
    if leave.braked_t is not None and leave.braked_t > sum(map(braked_t, train.vehicles)):
        yield "it has less braked mass than stated"


def _test_a_is_stale(train, now):
    return train.full_test_at is None or now - train.full_test_at >= DAY


def happened(train, event, now, vehicles=()):
    """Notes the tests that an event calls for."""
    again = {"A"} if _test_a_is_stale(train, now) else set()
    train.owed |= {
        "doubt": {"A"},  # U 26.4
        "cold-stand": set(),
        "driver-changed": {"C"},  # U 28.4, 28.7
        "locomotive-changed": {"C", *again},  # U 28.4, 26.4
        "turned": {"C", "D", *again} if train.wagons else {"C"},  # U 28.5, 26.4; 28.7
        "added": {*vehicles, "D"},  # U 28.3
        "overlooked": {*vehicles},  # U 27.6: test A is of every brake
        "removed": {"D"},  # U 28.6
        "renumbered": again,  # U 28.8
    }[event]
    train.in_the_cold |= event == "cold-stand"
    train.owed = {each for each in train.owed if isinstance(each, str) or each in train.vehicles}
    train.owed -= {each for each in train.vehicles if not each.brake_works}


def may_test(person, letters, now):
    """U 25.3, 25.5"""
    in_date = person.barred_from is None or now < person.barred_from
    return in_date and (person.role == "inspector" or "A" not in letters)


def tested(train, person, letters, visited, now, by_plant=False):
    """A test was passed, and its tester stood at the `visited` vehicles."""
    if not may_test(person, letters, now):
        return
    before = set(train.owed)
    braked = [each for each in train.wagons or train.vehicles if each.brake_works]
    train.owed -= {*visited, *(each for each in train.vehicles if not each.brake_works)}
    if "A" in letters and visited.issuperset(braked):
        train.owed = {"C", "D"} if by_plant else set()  # U 28.5
        train.full_test_at = train.evidence_at = now
    for letter, at in (("C", braked[:1]), ("D", braked[-1:])):  # U 28.4, 28.6
        if letter in letters and visited.issuperset(at):
            train.owed.discard(letter)
    if train.owed != before:
        train.evidence_at = now


def confirmed(train, now):
    train.evidence_at = now


def departed(train, now):
    train.evidence_at, train.in_the_cold = now, False


def reached(train, now):
    train.passed += 1
    if now - train.evidence_at < DAY:
        train.evidence_at = now
