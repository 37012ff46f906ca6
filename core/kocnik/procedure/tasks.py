"""Turns a procedure's steps into the single things to do, in walking order."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import groupby

from kocnik.procedure.definitions import Step
from kocnik.run import TestLetter

# A vehicle by its position, or, where the consist is not known, by the test that picks it.
Target = int | TestLetter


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
    # Steps that share a `stop` are all done at one vehicle before walking on.
    for _, group in groupby(steps, key=lambda step: step.stop or step.id):
        together = list(group)
        walk = together[0].walk
        if walk is None:
            yield from (Task(step) for step in together if not step.on_demand)
            continue
        for target in sorted({*scope, *traction}, reverse=walk == "to-front"):
            for step in together:
                if target in scope or step.with_traction:
                    yield Task(step, target)
