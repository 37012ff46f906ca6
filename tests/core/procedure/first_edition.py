"""Seeded random walks as release 1.0.0 took them, stored in `first-edition.json.gz`.

The file is never changed. It was made by running this script with a checkout of that release
first on the path: `PYTHONPATH=OLD/core:OLD python first_edition.py`.
"""

import gzip
import json
import random
from datetime import timedelta
from pathlib import Path

from kocnik.base.errors import InputError
from kocnik.records.record import record_text
from kocnik.records.run import Observation, Tester
from tests.support.records import signed
from tests.support.trains import coach, locomotive, train_of, unit_7123, wagon
from tests.support.walking import START, Walk, plan_for

STORED = Path(__file__).with_name("first-edition.json.gz")
MANUAL = {"kind": "manual", "empty_t": 22, "loaded_t": 50, "changeover_t": 45, "lever": "empty"}
OTHERS = ("full-7123", "shortened-7123", "towing-7123", "depot", "periodic-wagons")


def asked(progress):
    """All that a screen shows of the step in hand."""
    task = progress.task
    if task is None:
        return progress.outcome
    return [
        task.step.id,
        task.target,
        progress.repeating,
        progress.sweepable(),
        [check.id for check in progress.consist.checks(task)],
        {each.id: progress.possible_outcomes(each) for each in progress.possible_defects()},
    ]


def _vehicle(chance, serial):
    return chance.choice(
        [
            wagon(serial),
            wagon(serial, brake="isolated"),
            wagon(serial, brake="none"),
            wagon(serial, braked_t={}, load_device=MANUAL),
            coach(serial, position="R+Mg", friction="disc"),
            coach(serial, friction="cast-iron"),
        ]
    )


def _plan(chance, seed):
    vehicles = [_vehicle(chance, serial) for serial in range(1, chance.randint(2, 6))]
    keys = {"kind": chance.choice(["freight", "passenger"]), "ep": chance.random() < 0.3}
    train = train_of(locomotive(), *vehicles, wagon(9), **keys)
    count, way = len(train.vehicles), seed % 8
    if way == 0:
        procedure = OTHERS[seed // 8 % len(OTHERS)]
        if "7123" in procedure:
            train = train_of(unit_7123(), kind="multiple-unit")
        return plan_for(train, procedure)
    if way == 1:
        return plan_for(train_of(**keys), "shortened", tests=chance.choice([["C", "D"], ["B"]]))
    if way < 5:
        checked = sorted({chance.randint(2, count), chance.choice([2, count])})
        return plan_for(train, "shortened", tests=["B", "C", "D"], checked=checked)
    if way == 5:
        front = Tester(name="Demo 1", role="inspector", first=1, last=2)
        return plan_for(train, testers=[front, front.changed(name="Demo 2", first=3, last=count)])
    return plan_for(train, means=chance.choice(["stationary-plant", "train-locomotive"]))


def _blunder(walk, chance):
    progress, count = walk.progress, len(walk.plan.train.vehicles)
    task, anywhere = progress.task, chance.randint(1, count) if count else None
    move = chance.choice(["undo", "defect", "defect", "defect", "swept", "measured", "timed"])
    fields = {"step": task.step.id, "vehicle": task.vehicle}
    if move == "defect" and progress.possible_defects():
        defect = chance.choice(progress.possible_defects())
        fields |= {"defect": defect.id, "outcome": chance.choice(defect.outcomes)}
        fields["vehicle"] = task.vehicle or anywhere
    elif move == "swept":
        fields["through"] = anywhere
    elif move == "measured":
        fields["values"] = chance.choice([[5, 4.2], [4.7, 4.7], [5.6, 5.5], [0.1], [5, 4.9, 60]])
    return move, fields


def _walked(seed):
    chance = random.Random(seed)
    walk, moves = Walk(_plan(chance, seed)), []
    while walk.at:
        before = asked(walk.progress)
        kind, fields = _blunder(walk, chance) if chance.random() < 0.35 else ("", {})
        try:
            if len(moves) > 150:
                walk.see("abandoned")
            elif kind:
                walk.see(kind, **fields)
            else:
                walk.sound()
            seen, refusal = walk.observations[-1], None
        except InputError as error:
            if not kind:
                continue
            at = START + timedelta(seconds=len(moves))
            seen = Observation(kind=kind, at=at, worker="Demo", **fields)
            refusal = error.problems[0].key
        moves.append([before, seen.model_dump(mode="json", exclude_defaults=True), refusal])
    return {"moves": moves, "record": record_text(signed(walk))}


if __name__ == "__main__":
    walks = [_walked(seed) for seed in range(80)]
    STORED.write_bytes(gzip.compress(json.dumps(walks).encode(), mtime=0))
