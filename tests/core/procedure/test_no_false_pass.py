"""No sequence of observations and undos passes with a due check unmade.

What is due is worked out here from U 25.2 and U 27 to 29, by the vehicles' numbers and the order
of the observations, not by the state machine's ledger.
"""

import os
import random
from contextlib import suppress
from typing import NamedTuple

import pytest

from kocnik.base.errors import InputError
from kocnik.procedure.parts import front_plan, part_of, rear_plan
from kocnik.procedure.progress import follow
from kocnik.procedure.sealing import differences
from kocnik.procedure.timeline import timeline
from kocnik.records.record import Record, record_text
from kocnik.records.run import Tester
from tests.core.procedure.random_days import Yard, finish, ids_of, wander
from tests.support.records import signed
from tests.support.walking import Walk, plan_for

SEEDS = range(3000 if os.environ.get("KOCNIK_DRILLS") == "long" else 60)
LOOKS = {"inspect-both": ("inspect", "inspect-back"), "build": ("inspect",)}


class Event(NamedTuple):
    what: str
    number: str | None = None


def standing_of(consist):
    return {v.number: v for v in consist.train.vehicles if v.hauled}


def happenings(before, seen, after):
    """What one observation confirmed, and what it put in doubt."""
    numbers = [None, *(vehicle.number for vehicle in before.consist.whole.vehicles)]
    was, now = standing_of(before.consist), standing_of(after.consist)
    if seen.kind == "confirmed" and seen.step != "build":
        for step in LOOKS.get(seen.step, [seen.step]):
            yield Event(step, numbers[seen.vehicle or 0])
    elif seen.kind == "swept":
        low, high = sorted([seen.vehicle, seen.through])
        for number in numbers[low : high + 1]:
            if not (seen.step in ("inspect", "consist") and number in was and was[number].guessed):
                yield Event(seen.step, number)
    elif seen.kind == "measured":
        drop = seen.values[0] - seen.values[1] if seen.values[1:] else seen.values[0]
        yield Event("leak" if drop * 10 <= 4 else "leaks")
    elif seen.kind == "defect":
        if seen.outcome == "set-out" or (
            seen.outcome == "mended" and seen.defect in ("air-leak", "pipe-defect")
        ):
            yield Event("opened")
        if seen.defect in ("no-release", "lever-wrong") and seen.outcome == "mended":
            yield Event("untried", numbers[seen.vehicle])
        if seen.defect == "all-stuck":
            yield from (Event("new", number) for number in now)
    elif seen.kind in ("amended", "taken-in"):
        yield from changes(seen, was, now)
        kind = seen.amendment and seen.amendment.kind
        if kind == "extra" and before.task and before.task.step.id == "build":
            number = seen.amendment.vehicle.number
            yield from (Event(step, number) for step in ("inspect", "consist"))
        for at, vehicle in enumerate(after.consist.whole.vehicles, 1):
            if kind == "reversed" and numbers[at] != vehicle.number:
                yield Event("displaced", vehicle.number)


def changes(seen, was, now):
    real = seen.kind == "taken-in"
    if real and list(was) != list(now):
        yield Event("opened")
    for number, vehicle in now.items():
        if number not in was:
            yield from (Event("new", number), Event("named", number))
        elif vehicle.braked and (
            not was[number].braked or (real and vehicle.position != was[number].position)
        ):
            yield from (Event("untried", number), Event("named", number))


def events_of(progress):
    steps = []
    while progress.previous:
        steps.append(list(happenings(progress.previous, progress.latest, progress)))
        progress = progress.previous
    return [event for step in reversed(steps) for event in step]


def last(events, *wanted):
    return max((index for index, event in enumerate(events) if event in wanted), default=-1)


def was_looked_at(events, number, steps=("inspect", "inspect-back")):
    since = last(events, Event("new", number))
    first_since = max(since, last(events, Event("displaced", number)))
    first, *others = (last(events, Event(step, number)) for step in steps)
    return first > first_since and all(other > since for other in others)


def follows(events, index, *signals):
    """Whether the brakes were on by one of these signals at that event."""
    before = events[: max(index, 0)]
    return last(before, *map(Event, signals)) > last(before, Event("release"))


def was_tried(events, vehicle, since=-1):
    number = vehicle.number
    since = max(since, last(events, Event("new", number), Event("untried", number)))
    applied, released = (last(events, Event(step, number)) for step in ("applied", "released"))
    let_go = last(events[: max(released, 0)], Event("release"))
    return since < applied < let_go and follows(events, applied, "apply")


def had_its_mg_test(events, number):
    mg = last(events, Event("mg", number))
    return follows(events, mg, "mg-ready", "mg-again") and (
        last(events, Event("new", number)) < mg < last(events, Event("released", number))
    )


def assert_nothing_missing(walk, rear=None):
    plan, events = walk.plan, events_of(walk.progress)
    left = standing_of(walk.progress.consist)
    braked = [vehicle for vehicle in left.values() if vehicle.braked]
    if plan.procedure == "consist":
        assert left and all(was_looked_at(events, number, ["consist"]) for number in left)
        assert not any(vehicle.guessed for vehicle in left.values())
        return
    his = events_of(rear.progress) if rear and rear.progress.outcome == "passed" else []
    leak = last(events, Event("leak"))
    assert leak > last(events, Event("opened"), Event("leaks"))
    due = [vehicle for number, vehicle in left.items() if Event("named", number) in events]
    due += left.values() if plan.procedure == "full" else []
    due += braked[:1] if "C" in plan.tests else []
    due += braked[-1:] if "D" in plan.tests else []
    for vehicle in due:
        assert not vehicle.guessed
        assert any(was_looked_at(each, vehicle.number) for each in (events, his))
        assert not vehicle.braked or was_tried(events, vehicle) or was_tried(his, vehicle)
        if vehicle.braked and vehicle.position == "R+Mg" and "no-mg" not in vehicle.defects:
            assert Event("mg-ready") in events
            assert any(had_its_mg_test(each, vehicle.number) for each in (events, his))
    if Event("opened") in events and braked:
        reopened = Event("leak") in events[: last(events, Event("opened"))]
        assert was_tried(events, braked[-1], leak) or (not reopened and was_tried(his, braked[-1]))
    if Event("opened") in his and braked:
        assert was_tried(events, braked[-1], leak)
    if walk.progress.train.ep:
        assert Event("ep-circuit") in events or Event("ep-continuity") in events
    numbers = [vehicle.number for vehicle in walk.progress.train.vehicles]
    assert len(set(numbers)) == len(numbers)
    checked = {numbers[position - 1] for position in walk.progress.checked}
    assert checked >= {vehicle.number for vehicle in due if vehicle.braked}


def assert_replays(walk):
    progress = walk.progress
    assert follow(walk.plan, walk.observations, progress.rulebook) == progress
    record = Record.model_validate_json(record_text(signed(walk)))
    assert differences(record, progress.rulebook) == []
    assert all(line.words for line in timeline(walk.plan, walk.observations, "hr"))


def plan_of(kind, yard):
    train = yard.train()
    fields = {"vehicle_ids": ids_of(train) if yard.chance.random() < 0.7 else ()}
    if kind == "no list":
        return plan_for(train.changed(vehicles=train.vehicles[:1]))
    if kind in ("full", "consist"):
        return plan_for(train, kind, **fields)
    braked = [at for at, each in enumerate(train.vehicles, 1) if each.hauled and each.braked]
    picked = {"B": yard.chance.choice(braked), "C": braked[0], "D": braked[-1]}
    checked = sorted({picked[test] for test in kind})
    return plan_for(train, "shortened", tests=tuple(kind), checked=checked, **fields)


@pytest.mark.parametrize("kind", ["full", "no list", "consist", "C", "CD", "BD"])
def test_passed_means_checked(kind):
    passed = 0
    for seed in SEEDS:
        yard = Yard(random.Random(f"{kind} {seed}"))
        walk = Walk(plan_of(kind, yard))
        for _ in wander(walk, yard, 60):
            if walk.progress.outcome == "passed":
                assert_nothing_missing(walk)
        finish(walk, yard)
        if walk.progress.outcome == "passed":
            assert_nothing_missing(walk)
            passed += 1
        if seed % 4 == 0:
            assert_replays(walk)
    assert passed > len(SEEDS) * 0.8


def test_two_tablets_pass_only_what_one_of_them_checked():
    merged = 0
    for seed in SEEDS:
        yard = Yard(random.Random(seed))
        train = yard.train()
        cut = yard.chance.randint(2, len(train.vehicles) - 1)
        first = Tester(name="Demo 1", role="inspector", first=1, last=cut)
        second = first.changed(name="Demo 2", first=cut + 1, last=len(train.vehicles))
        plan = front_plan(plan_for(train, testers=[first, second], vehicle_ids=ids_of(train)), "t")
        front, rear = Walk(plan), Walk(rear_plan(plan))
        list(wander(rear, yard, 30, blunders=0.2))
        if rear.at and yard.chance.random() < 0.15:
            rear.see(yard.chance.choice(["failed", "abandoned"]))
        finish(rear, yard)
        for _ in wander(front, yard, yard.chance.randint(0, 40), blunders=0.2):
            assert front.progress.outcome != "passed"
        if yard.chance.random() < 0.15:
            front.see("taken-over")
            list(wander(front, yard, 10))
        with suppress(InputError):
            front.see("part", part=part_of(rear.plan, rear.observations))
        list(wander(front, yard, 5, blunders=0.1))
        finish(front, yard)
        is_in = front.progress.consist.part_in
        merged += is_in
        if is_in and rear.progress.outcome == "failed":
            assert front.progress.outcome == "failed"
        if front.progress.outcome == "passed":
            assert_nothing_missing(front, rear if is_in else None)
        if seed % 4 == 0:
            assert_replays(front)
    assert merged > len(SEEDS) * 0.6
