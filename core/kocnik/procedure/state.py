"""Where a test stands after some observations, and what it asks for next."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from kocnik.procedure.asking import asked_at
from kocnik.procedure.consist import Consist as Consist
from kocnik.procedure.copying import replace
from kocnik.procedure.definitions import APPLIED, RELEASED, Defect, Heading, defect_named, holds
from kocnik.procedure.ledger import Ledger, Seen
from kocnik.procedure.tasks import Target, Task
from kocnik.records.record import FoundDefect, Outcome, Photo, Reading
from kocnik.records.run import DefectOutcome, Observation, Plan, Tester
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train, Vehicle


@dataclass(frozen=True)
class Feet:
    """Where the tester is. Places are positions, and a pace is one vehicle long."""

    at: int | None = None
    paces: int = 0
    heading: Heading = "to-rear"
    # The walk whose vehicles have been put in order.
    walk: str = ""
    # Where the next walk is to begin, if not at an end.
    start: int | None = None


@dataclass(frozen=True)
class Progress:
    rulebook: Rulebook
    consist: Consist
    tasks: tuple[Task, ...]
    index: int = 0
    repeating: bool = False
    # Vehicles whose brakes must be applied and released again once this round is over.
    owed: frozenset[Target] = frozenset()
    pipe_opened: bool = False
    timer_started_at: datetime | None = None
    out_of_limits: bool = False
    defects: tuple[FoundDefect, ...] = ()
    readings: tuple[Reading, ...] = ()
    mended: frozenset[tuple[Target | None, str]] = frozenset()
    stopped: Outcome | None = None
    forces_full_test: bool = False
    previous: "Progress | None" = field(default=None, repr=False, compare=False)
    # The observation that led here from `previous`.
    latest: Observation | None = field(default=None, repr=False, compare=False)
    ledger: Ledger = field(default_factory=Ledger)
    feet: Feet = Feet()
    # This round is one stop, not the whole train.
    at_a_stop: bool = False
    # How many times the test was begun, the first included.
    starts: int = 0
    photos: tuple[Photo, ...] = ()
    taken_over: bool = False
    # The open defects whose brakes he was shown, and found working.
    found_working: frozenset[str] = frozenset()

    @property
    def plan(self) -> Plan:
        return self.consist.plan

    @property
    def train(self) -> Train:
        return self.consist.train

    @property
    def ids(self) -> tuple[str | None, ...]:
        """What the train's log calls each vehicle of `train`; None if it came by amendment."""
        return tuple(self.consist.tags[position - 1].id for position in self.consist.positions)

    @property
    def checked(self) -> tuple[int, ...]:
        """The positions in `train` whose brakes were seen to apply and to release, and count."""
        consist = self.consist
        from_the_cab = self.plan.procedure.endswith(("7123", "-self")) and self.outcome == "passed"
        return tuple(
            position
            for position, at in enumerate(consist.positions, 1)
            if consist.whole.vehicles[at - 1].braked and at in consist.walked
            if from_the_cab
            or ({APPLIED, RELEASED} <= self.ledger[at].steps and at not in self.owed)
        )

    @cached_property
    def task(self) -> Task | None:
        """What is to be done now, or None once the test has ended."""
        if self.stopped or self.index == len(self.tasks):
            return None
        return self.look_before(self.tasks[self.index]) or self.tasks[self.index]

    @property
    def outcome(self) -> Outcome | None:
        return self.stopped or (None if self.task else "passed")

    @property
    def heading(self) -> Heading:
        """The way he is walking."""
        return self.feet.heading

    @property
    def done(self) -> list[int]:
        """The vehicles that the walk in hand has confirmed."""
        if self.task is None or self.task.target is None:
            return []
        walk = self.tasks[self.index].step.walk_id
        steps = {step.id for step in self.consist.steps if step.walk_id == walk}
        ahead = (task for task in self.tasks[self.index :] if task.step.id in steps)
        left = {task.target for task in ahead if self.is_open(task)}
        return [
            at for at in self.consist.positions if steps & self.ledger[at].steps and at not in left
        ]

    def with_consist(self, **changes: Any) -> "Progress":
        return replace(self, consist=replace(self.consist, **changes))

    def with_vehicle(self, position: int, vehicle: Vehicle) -> "Progress":
        whole = self.consist.whole
        vehicles = (*whole.vehicles[: position - 1], vehicle, *whole.vehicles[position:])
        return self.with_consist(whole=whole.model_copy(update={"vehicles": vehicles}))

    def with_seen(self, target: Target | None, seen: Seen) -> "Progress":
        return replace(self, ledger=self.ledger.noting({target: seen}))

    def tester_of(self, position: int | None) -> Tester:
        """Who makes the observations at this vehicle, or at none, on this tablet."""
        plan, tags = self.plan, self.consist.tags
        if plan.sharing:
            return plan.testers[-1 if plan.is_rear_part else 0]
        rear = position is not None and position <= len(tags) and tags[position - 1].rear
        return plan.testers[-1 if rear else 0]

    def look_before(self, task: Task) -> Task | None:
        """Both sides in one step: at a lone vehicle, and at one that an earlier walk missed."""
        consist = self.consist
        if task.target not in consist.scope or not consist.by_ledger:
            return None
        both = consist.look_at_both_sides
        if both is None:
            return None
        missed = both.covers
        if task.step.id in missed:
            lone = self.at_a_stop and len(consist.scope) == 1
            missed = missed[: missed.index(task.step.id) + lone]
        looks = (Task(consist.step(name), task.target) for name in missed)
        lacks_one = any(self.ledger.lacks(consist, look) for look in looks)
        return Task(both, task.target) if lacks_one else None

    def is_open(self, task: Task) -> bool:
        """Whether it is still to do, and waits for no other."""
        ledger, consist = self.ledger, self.consist
        return ledger.lacks(consist, task) and not ledger.waits_for(consist, task)

    def sweepable(self) -> list[int]:
        """The vehicles, from this one on, that "all sound up to here" may reach."""
        task = self.task
        if task is None or task.vehicle is None or task.step.kind != "confirm":
            return []
        tester, onward = self.tester_of(task.vehicle), self.heading == "to-rear"
        reach: list[int] = []
        for later in self.tasks[self.index :]:
            at = later.vehicle
            if at is None or later.step is not task.step or self.tester_of(at) != tester:
                break
            if self.look_before(later):
                break
            if self.is_open(later):
                if self.consist.whole.vehicles[at - 1].open_defects:
                    break
                turns_back = bool(reach) and (at > reach[-1]) != onward
                if turns_back or (task.step.identifies and self._wants_a_look(at)):
                    break
                reach.append(at)
        return reach

    def _wants_a_look(self, position: int) -> bool:
        vehicle = self.consist.whole.vehicles[position - 1]
        return vehicle.guessed or bool(
            vehicle.remark or asked_at(self.consist, position, self.rulebook)
        )

    def drops(self) -> tuple[Decimal, ...]:
        """The drops to offer at a leak test, where the driver may report one."""
        task = self.task
        if task is None or self.timer_started_at or self.out_of_limits:
            return ()
        reported = holds(task.step.reported_when, self.consist.traits(None))
        return tuple(map(Decimal, task.step.drops)) if reported else ()

    @property
    def defect_task(self) -> Task | None:
        """What a defect is found at: while the train is being built, the wagon added last."""
        task = self.task
        if task is None or task.step.kind != "build" or self.feet.at not in self.consist.walked:
            return task
        return Task(next(step for step in self.consist.steps if step.identifies), self.feet.at)

    def possible_defects(self) -> list[Defect]:
        task = self.defect_task
        if task is None:
            return []
        if self.out_of_limits:
            return [defect_named(task.step.out_of_limits, self.plan.edition)]
        traits = self.consist.traits(task.target)
        defects = (defect_named(name, self.plan.edition) for name in task.step.defects)
        return [defect for defect in defects if holds(defect.when, traits)]

    def possible_outcomes(self, defect: Defect) -> list[DefectOutcome]:
        target = self.defect_task.target if self.defect_task else None
        barred: set[DefectOutcome] = set()
        if defect.mend_once and (target, defect.id) in self.mended:
            barred.add("mended")
        if target is not None and "brake-on" not in self.consist.traits(target):
            barred.add("isolated")
        return [outcome for outcome in defect.outcomes if outcome not in barred]
