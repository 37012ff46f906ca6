"""The vehicles that a test must check, in a form that stays true while the list is put right."""

from collections.abc import Set
from dataclasses import dataclass

from kocnik.procedure.definitions import procedure_table
from kocnik.procedure.tasks import Target
from kocnik.records.run import Plan
from kocnik.trains import scope
from kocnik.trains.train import Train

HEAD = 1


@dataclass(frozen=True)
class Cover:
    """Tests C and D belong to places (U 25.2). A place is named by the position behind it."""

    everything: bool = False
    named: frozenset[Target] = frozenset()
    # Test C is made at the first braked vehicle from each of these places.
    joints: frozenset[int] = frozenset()
    last: bool = False
    # Where the pipe was opened during this test.
    reopened: frozenset[int] = frozenset()

    def ends(self, train: Train, set_out: Set[int]) -> set[int]:
        return _ends(train, set_out, self.joints, self.last)

    def reopened_ends(self, train: Train, set_out: Set[int]) -> set[int]:
        return _ends(train, set_out, self.reopened, bool(self.reopened))


def _ends(train: Train, set_out: Set[int], joints: Set[int], last: bool) -> set[int]:
    behind = {at for joint in joints for at in scope.first_braked_from(train, joint, set_out)}
    return behind.union(scope.last_braked(train, set_out) if last else ())


def planned_cover(plan: Plan) -> Cover:
    """A plan does not say which test picked which vehicle. In doubt, a vehicle is there for all."""
    train, tests = plan.train, set(plan.tests)
    if plan.procedure != "shortened":
        return Cover(everything=True)
    if not train.vehicles:
        return Cover(named=frozenset(plan.tests))
    checked = set(plan.checked) & set(scope.walked(train))
    if not checked:
        return Cover(everything=True)
    first, last = set(scope.first_braked_from(train, HEAD)), set(scope.last_braked(train))
    ends = (first if "C" in tests else set()) | (last if "D" in tests else set())
    if checked == ends and "B" not in tests and not _has_joint(plan):
        return Cover(joints=frozenset({HEAD} if "C" in tests else ()), last="D" in tests)
    joints = {HEAD if at in first else at for at in checked} if "C" in tests else ()
    return Cover(named=frozenset(checked), joints=frozenset(joints), last="D" in tests)


def _has_joint(plan: Plan) -> bool:
    events = procedure_table("due", plan.edition)["event"]
    return any(events.get(event, {}).get("place") == "joint" for event in plan.events)
