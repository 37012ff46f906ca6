"""The train as a test has found it so far, and which steps and checks fit it."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple, get_args

from kocnik.procedure.cover import Cover
from kocnik.procedure.definitions import (
    Brakes,
    Check,
    Limit,
    Manner,
    Step,
    holds,
    manner_of,
    steps_of,
)
from kocnik.procedure.tasks import Target, Task, place_of
from kocnik.procedure.traits import UNKNOWN_VEHICLE, train_traits, vehicle_traits
from kocnik.records.record import VehicleRef
from kocnik.records.run import Plan
from kocnik.trains import scope
from kocnik.trains.train import Friction, Train, Vehicle


@dataclass(frozen=True)
class Tag:
    """Where a vehicle came from: its position in the plan, and in the list last taken in."""

    id: str | None = None
    planned: int | None = None
    listed: int | None = None
    # It is another wagon than the one listed there.
    replaces: bool = False
    # The figures that the tester put right.
    amended: frozenset[str] = frozenset()
    # It stands in the second inspector's part.
    rear: bool = False
    # The tester said that it stands elsewhere than listed.
    moved: bool = False


class Listing(NamedTuple):
    """The train as its log has it: the plan's, or the one last taken in."""

    train: Train
    tags: tuple[Tag, ...]


def planned_listing(plan: Plan) -> Listing:
    count = len(plan.train.vehicles)
    ids = plan.vehicle_ids if len(plan.vehicle_ids) == count else (None,) * count
    tags = (
        Tag(each, at, at, rear=plan.tester_of(at) is not plan.testers[0])
        for at, each in enumerate(ids, 1)
    )
    return Listing(plan.train, tuple(tags))


def _limit_of(step: Step, traits: frozenset[str]) -> Limit | None:
    return next((limit for limit in step.limits if holds(limit.when, traits)), None)


@lru_cache(maxsize=4096)
def _fits(step: Step, traits: frozenset[str]) -> bool:
    if not holds(f"{step.when} {step.vehicles}", traits):
        return False
    if step.kind == "confirm":
        return any(holds(check.when, traits) for check in step.checks)
    return step.kind not in ("leak", "measure") or _limit_of(step, traits) is not None


@dataclass(frozen=True)
class Consist:
    """`whole` is in the order in which the train stands. Set-out vehicles keep their positions."""

    plan: Plan
    whole: Train
    # The vehicles of the round in hand.
    scope: frozenset[Target]
    set_out: frozenset[int] = frozenset()
    # Traits that the tester chose, by vehicle; under None, those of the train and the round.
    chosen: frozenset[tuple[Target | None, str]] = frozenset()
    # One for each vehicle of `whole`.
    tags: tuple[Tag, ...] = ()
    taken_in: Listing | None = None
    cover: Cover = field(default_factory=Cover)
    brakes: Brakes = "released"
    # There was no list, and he has not yet said which wagon is the last.
    building: bool = False
    awaits_part: bool = False
    part_in: bool = False
    # Shared by all copies. An entry holds only for the very vehicle that it was made of.
    _by_vehicle: dict[int, tuple[Vehicle, frozenset[str]]] = field(
        default_factory=dict, compare=False, repr=False
    )
    _traits: dict[Target | None, frozenset[str]] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    @cached_property
    def positions(self) -> tuple[int, ...]:
        """The position in `whole` of each vehicle of `train`."""
        return tuple(p for p in range(1, len(self.whole.vehicles) + 1) if p not in self.set_out)

    @cached_property
    def train(self) -> Train:
        if not self.set_out:
            return self.whole
        vehicles = tuple(self.whole.vehicles[position - 1] for position in self.positions)
        return self.whole.model_copy(update={"vehicles": vehicles})

    @property
    def ids(self) -> tuple[str | None, ...]:
        """What the train's log calls each vehicle of `whole`; None if it came by amendment."""
        return tuple(tag.id for tag in self.tags)

    @property
    def listing(self) -> Listing:
        return self.taken_in or planned_listing(self.plan)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return steps_of(self.plan.procedure, self.plan.edition)

    def step(self, name: str) -> Step:
        return next(step for step in self.steps if step.id == name)

    @cached_property
    def look_at_both_sides(self) -> Step | None:
        return next((step for step in self.steps if step.covers), None)

    @cached_property
    def manner(self) -> Manner:
        return manner_of(self.plan.procedure, self.plan.edition)

    @cached_property
    def by_ledger(self) -> bool:
        """Whether the test goes on until its ledger is full, rather than once through its steps."""
        return any(step.once for step in self.steps)

    @property
    def may_build(self) -> bool:
        return holds(self.manner.builds, {self.plan.procedure})

    @property
    def listless(self) -> bool:
        """A test that names its vehicles by their letters, and never learns the consist."""
        return not self.plan.train.vehicles and not self.may_build

    @cached_property
    def walked(self) -> tuple[int, ...]:
        return tuple(at for at in scope.walked(self.whole) if at not in self.set_out)

    @property
    def extent(self) -> tuple[int, int]:
        """The places of the head and the rear, as far as a tester walks."""
        if not self.walked:
            return place_of("C"), place_of("D")
        return self.walked[0], self.walked[-1]

    def is_his(self, position: int) -> bool:
        """False for a vehicle that is walked with the other tablet."""
        if self.plan.is_rear_part:
            return self.tags[position - 1].rear
        return not (self.awaits_part and self.tags[position - 1].rear)

    @cached_property
    def covered(self) -> frozenset[Target]:
        """The vehicles that must be checked on this tablet before the test passes."""
        cover = self.cover
        if self.listless:
            return cover.named
        his = {at for at in self.walked if self.is_his(at)} if cover.everything else set()
        if self.plan.is_rear_part:
            return frozenset(his)
        ends = cover.ends(self.whole, self.set_out) | cover.reopened_ends(self.whole, self.set_out)
        return frozenset(his | ends | cover.named.intersection(self.walked))

    @cached_property
    def traction(self) -> frozenset[int]:
        """The working units that a step `with_traction` takes in as well."""
        return frozenset(
            at
            for at, vehicle in enumerate(self.whole.vehicles, 1)
            if not vehicle.hauled and not vehicle.uncoupled and self.is_his(at)
        )

    def traits(self, target: Target | None) -> frozenset[str]:
        if target not in self._traits:
            chosen = {trait for owner, trait in self.chosen if owner == target}
            known = {"friction-unknown"} if chosen & {*get_args(Friction)} else set()
            self._traits[target] = self._own_traits(target) - known | chosen
        return self._traits[target]

    def _own_traits(self, target: Target | None) -> frozenset[str]:
        if target is None:
            return self._train_traits()
        if isinstance(target, str):
            return self.traits(None) | UNKNOWN_VEHICLE
        vehicle, known = self.whole.vehicles[target - 1], self._by_vehicle.get(target)
        if known is None or known[0] is not vehicle:
            known = self._by_vehicle[target] = vehicle, vehicle_traits(vehicle)
        return self.traits(None) | known[1]

    def _train_traits(self) -> frozenset[str]:
        # The first inspector gives the signals for the second's vehicles too.
        in_test = self.scope | self.covered
        tested = [
            vehicle
            for position, vehicle in zip(self.positions, self.train.vehicles, strict=True)
            if position in in_test or not vehicle.hauled or self.awaits_part
        ]
        state = {
            f"brakes-{self.brakes}": True,
            "building": self.building,
            "part-awaited": self.awaits_part,
            "part-in": self.part_in,
        }
        return train_traits(self.plan, self.train, tested) | {each for each in state if state[each]}

    def checks(self, task: Task) -> list[Check]:
        traits = self.traits(task.target)
        return [check for check in task.step.checks if holds(check.when, traits)]

    def limit(self, task: Task) -> Limit | None:
        return _limit_of(task.step, self.traits(task.target))

    def needs(self, task: Task) -> bool:
        traits = self.traits(task.target)
        return task.target not in self.set_out and _fits(task.step, traits)

    def ref(self, position: int) -> VehicleRef:
        return VehicleRef(position=position, number=self.whole.vehicles[position - 1].number)
