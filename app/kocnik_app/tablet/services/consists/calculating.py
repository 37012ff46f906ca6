"""A train's brake calculation, whole or not."""

from collections.abc import Sequence
from dataclasses import dataclass

from kocnik.base.errors import InputError, Problem
from kocnik.braking.check import check_train
from kocnik.braking.result import Result
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train


@dataclass(frozen=True)
class Calculation:
    """A result, or else the problems that stand in its way."""

    train: Train
    rulebook: Rulebook
    result: Result | None = None
    problems: Sequence[Problem] = ()

    def flagged(self) -> set[int]:
        findings = self.result.findings if self.result else ()
        blocked = {p for each in findings if each.severity == "block" for p in each.vehicles}
        return blocked | {problem.vehicle for problem in self.problems if problem.vehicle}


_latest: list[Calculation] = []


def calculate(train: Train, rulebook: Rulebook) -> Calculation:
    """Several regions ask for the same train in one drawing, so the latest answer is kept."""
    if not (_latest and _latest[0].train is train and _latest[0].rulebook is rulebook):
        try:
            _latest[:] = [Calculation(train, rulebook, check_train(train, rulebook))]
        except InputError as error:
            _latest[:] = [Calculation(train, rulebook, problems=error.problems)]
    return _latest[0]
