"""Twelve weeks of made-up tests for the demo. The core walks and seals each, as on a tablet."""

import math
import random
from collections import Counter
from datetime import timedelta
from decimal import Decimal
from typing import Any

from sqlite_utils import Database

from kocnik.log import acts
from kocnik.log.entries import Author
from kocnik.log.replay import replay_of
from kocnik.procedure.progress import follow, observe
from kocnik.procedure.sealing import make_record
from kocnik.procedure.state import Progress
from kocnik.records.record import Outcome, Record, Signature, record_text
from kocnik.records.run import Observation, Plan, Run, Tester
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.trains.train import Section, Train, Vehicle
from kocnik.trains.vehicle_number import check_digit
from kocnik_app.office import clock
from kocnik_app.office.access import tablets
from kocnik_app.office.intake import receiving
from kocnik_app.office.records import defects
from kocnik_app.office.reference import reference_data, register
from kocnik_app.office.storage import logs
from kocnik_app.office.storage.ledger import Delivery
from kocnik_app.office.trains import statuses

REMARK = "Izmišljeni ogledni zapis. Made-up demo record."
_YARDS = {"demo-ranzirni": "Demo Ranžirni", "demo-glavni": "Demo Glavni", "demo-luka": "Demo Luka"}
_SILENT_TABLET = "demo-luka"
_LOOPS = tuple(
    (round(150 + 9 * n + 70 * math.cos(n / 2)), round(200 + (130 - n) * math.sin(n / 2)))
    for n in range(80)
)
_DEFECTS = ("no-apply", "not-released", "air-leak", "worn-blocks")
_DEFECT_CHANCE = 0.03


def _wagon(serial: int, load_t: int) -> Vehicle:
    body = f"33785990{serial:03}"
    return Vehicle(
        type="wagon",
        number=f"{body}{check_digit(body)}",
        axles=4,
        length_m=14,
        tare_t=22,
        load_t=load_t,
        position="P",
        braked_t={"P": 52},
        hand_brake=True,
    )


def made_up_train(
    chance: random.Random, number: int, *, too_fast: bool = False, wagon_set: int = 0
) -> Train:
    serials = chance.sample(range(60 * wagon_set + 1, 60 * wagon_set + 60), chance.randint(8, 14))
    engine = Vehicle(type="traction", series="1 141 100", axles=4, length_m=15.5, position="G")
    return Train(
        number=str(number),
        kind="freight",
        speed_kmh=95 if too_fast else 80,
        stopping_distance_m=700 if too_fast else 1000,
        sections=[
            Section(name="Demo uspon", gradient_permille=6),
            Section(name="Demo pad", gradient_permille=-8),
        ],
        vehicles=[engine, *(_wagon(serial, chance.randint(35, 55)) for serial in serials)],
    )


def _seen(progress: Progress, chance: random.Random) -> dict[str, Any]:
    """What the made-up inspector finds at the step in hand."""
    task = progress.task
    assert task is not None
    here = {"step": task.step.id, "vehicle": task.vehicle}
    possible = [defect for defect in progress.possible_defects() if defect.id in _DEFECTS]
    in_the_middle = task.vehicle and 2 < task.vehicle < len(progress.plan.train.vehicles)
    if in_the_middle and possible and chance.random() < _DEFECT_CHANCE:
        defect = chance.choice(possible)
        outcomes = [o for o in progress.possible_outcomes(defect) if o != "set-out"]
        return here | {"kind": "defect", "defect": defect.id, "outcome": chance.choice(outcomes)}
    if task.step.kind == "leak":
        return here | {"kind": "measured", "values": [5, Decimal("4.9")]}
    if task.step.kind == "choose":
        return here | {"kind": "chosen", "choice": task.step.choices[0]}
    return here | {"kind": "confirmed"}


def made_up_run(
    chance: random.Random, plan: Plan, rulebook: Rulebook, started: int, outcome: Outcome
) -> Run:
    progress, at = follow(plan, (), rulebook), clock.moment(started)
    observations: list[Observation] = []
    while progress.outcome is None:
        at += timedelta(seconds=chance.randint(15, 45))
        stops = outcome != "passed" and len(observations) == 12
        seen = {"kind": outcome} if stops else _seen(progress, chance)
        observations.append(Observation(at=at, worker=plan.testers[0].name, **seen))
        progress = observe(progress, observations[-1])
    name = f"demo-{plan.train.number}"
    return Run(
        id=name,
        sheet_id=name,
        started_at=clock.moment(started),
        plan=plan,
        observations=observations,
    )


def made_up_record(
    chance: random.Random,
    train: Train,
    tablet_id: str,
    station: str,
    sequence: int,
    started: int,
    outcome: Outcome = "passed",
) -> Record:
    rulebook, inspector = load_rulebook(), chance.randint(1, 2)
    tester = Tester(
        name=f"Demo pregledač {inspector}", role="inspector", worker_id=f"demo-{inspector}"
    )
    plan = Plan(
        procedure="full",
        tests=["A"],
        events=["formed"],
        train=train,
        rulebook=rulebook.ref,
        station=station,
        track=str(chance.randint(1, 20)),
        unit="Demo pregled vagona",
        testers=[tester],
        means=chance.choice(("stationary-plant", "train-locomotive")),
    )
    run = made_up_run(chance, plan, rulebook, started, outcome)
    at = run.observations[-1].at
    return make_record(
        run,
        rulebook,
        tablet_id=tablet_id,
        sequence=sequence,
        signer=Signature(name=tester.name, role=tester.role, at=at, strokes=[_LOOPS]),
        receiver=Signature(name="Demo prometnik 1", at=at, strokes=[_LOOPS[20:]]),
        remark=REMARK,
    )


def _records(now: int) -> list[Record]:
    chance, sequences, records = random.Random(278), Counter[str](), []
    hours_ago = [*sorted(chance.sample(range(30, 84 * 24), 44), reverse=True), 9, 5, 3, 2, 1]
    for index, hours in enumerate(hours_ago):
        tablet_id = chance.choice([t for t in _YARDS if t != _SILENT_TABLET or hours > 150])
        sequences[tablet_id] += 1
        outcome: Outcome = "failed" if index % 15 == 0 else "abandoned" if index == 22 else "passed"
        # Trains that are on the board together share no wagons.
        wagon_set = len(hours_ago) - index if hours < 72 else 0
        too_fast = index % 20 == 7
        train = made_up_train(chance, 48001 + 2 * index, too_fast=too_fast, wagon_set=wagon_set)
        started = now - hours * clock.HOUR - chance.randrange(600)
        place = tablet_id, _YARDS[tablet_id], sequences[tablet_id]
        records.append(made_up_record(chance, train, *place, started, outcome))
    last = records[-1]
    correction = last.changed(
        id=f"{last.id}-ispravak",
        sequence=last.sequence + 1,
        plan=last.plan.changed(track="21"),
        full_test=last.full_test and last.full_test.changed(record_id=f"{last.id}-ispravak"),
        corrects=last.id,
        correction_reason="Pogrešno upisan kolosijek.",
    )
    return [*records, correction]


def _add_todays_work(db: Database, now: int) -> None:
    """Gives the latest trains a day each, so that the board shows every state."""
    shortened = acts.Tested(procedure="shortened", tests=("C", "D"))
    days: dict[int, list[acts.Act]] = {
        48089: [shortened, acts.Departed()],
        48091: [acts.Started(procedure="full", tests=("A",))],
        48093: [acts.Reported(event="driver-changed")],
        48095: [],
        48097: [shortened],
    }
    for minutes, (number, done) in zip((-300, 55, 25, 70, 15), days.items(), strict=True):
        log = logs.read(db, f"demo-{number}")
        replay, last = replay_of(log), max(log, key=lambda entry: entry.at)
        departs_at = clock.moment((now // 300 * 5 + minutes) * clock.MINUTE)
        day: list[acts.Act] = [replay.place.changed(departs_at=departs_at)]
        checked = tuple(replay.lineup.walked())
        day += [act.changed(checked=checked) if act is shortened else act for act in done]
        at = departs_at if minutes < 0 else clock.moment(now - 10 * clock.MINUTE)
        author = Author(last.worker, last.device)
        for act in day:
            test = f"demo-{number}-2" if isinstance(act, acts.Started) else None
            log = log.merged(log.next_entries([act], at, author, test))
        statuses.add(db, log, last.device)


def add(db: Database) -> None:
    now = clock.now()
    for tablet_id, station in _YARDS.items():
        tablets.enrol(db, tablets.issue_code(db, tablets.DEMO_ACTOR, f"{station} 1"), tablet_id)
    for record in _records(now):
        receiving.receive(db, [record_text(record)], Delivery(record.tablet_id))
        register.add(db, record.train.vehicles)
        db.execute(
            "UPDATE tablets SET last_seen_at = ? WHERE id = ?",
            [int(record.ended_at.timestamp()), record.tablet_id],
        )
    _add_todays_work(db, now)
    for key in reference_data.keys(db, "defect")[4:]:
        vehicle, _, defect = key.partition(":")
        defects.mark_repaired(db, tablets.DEMO_ACTOR, vehicle, defect, "Ogledni popravak")
