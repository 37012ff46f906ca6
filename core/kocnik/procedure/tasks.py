"""Turns a procedure's steps into the single things to do, in walking order."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import groupby

from kocnik.procedure.definitions import Step
from kocnik.records.run import TestLetter

# A vehicle by its position, or, where the consist is not known, by the test that picks it.
Target = int | TestLetter
_PLACE_OF_TEST = {"A": 1, "C": 1, "B": 2, "D": 3}


def place_of(target: Target) -> int:
    """How far from the head it stands. Without a consist, B lies between C and D."""
    return target if isinstance(target, int) else _PLACE_OF_TEST[target]


@dataclass(frozen=True)
class Task:
    step: Step
    target: Target | None = None

    @property
    def vehicle(self) -> int | None:
        return self.target if isinstance(self.target, int) else None


def lay_out(steps: Sequence[Step], scope: Set[Target], traction: Set[int]) -> tuple[Task, ...]:
    """Every task that may come up. Whether it fits is decided when its turn comes."""
    return tuple(_tasks(steps, scope, traction))


def _tasks(steps: Sequence[Step], scope: Set[Target], traction: Set[int]) -> Iterator[Task]:
    laid_out = (step for step in steps if not step.on_demand)
    for _, group in groupby(laid_out, key=lambda step: step.walk_id):
        together = list(group)
        walk = together[0].walk
        if walk is None:
            yield from (Task(step) for step in together)
            continue
        for target in sorted({*scope, *traction}, reverse=walk == "to-front"):
            for step in together:
                if target in scope or step.with_traction:
                    yield Task(step, target)
