"""The exercises of assets/practice/. A file is read only when practice is opened."""

import tomllib
from decimal import Decimal
from typing import Any, Literal

from kocnik.base.model import Model
from kocnik.base.resources import ASSETS
from kocnik.base.texts import Language
from kocnik.records.run import DefectOutcome
from kocnik.trains.train import Train, Vehicle

Words = dict[Language, str]
Step = Literal["inspect", "inspect-back", "applied", "released"]


class Fault(Model):
    """Met at `step`, at the vehicle that the list has at `position`.

    `truly` are the vehicle's fields that are not as listed, and `sees` what else gives it away.
    He is to report `defect` with one of `outcomes` or, where there is none, put the list right.
    """

    position: int
    step: Step
    truly: dict[str, Any] | None = None
    sees: Words | None = None
    defect: str | None = None
    outcomes: tuple[DefectOutcome, ...] = ()
    lesson: Words
    source: str


class Exercise(Model):
    made_up: Literal[True]
    title: Words
    train: Train
    faults: tuple[Fault, ...]

    def listed(self, fault: Fault) -> Vehicle:
        return self.train.vehicles[fault.position - 1]

    def as_it_stands(self, fault: Fault) -> Vehicle:
        return self.listed(fault).changed(**fault.truly or {})


def exercises() -> list[Exercise]:
    return [
        Exercise.model_validate(tomllib.loads(file.read_text("utf-8"), parse_float=Decimal))
        for file in sorted((ASSETS / "practice").glob("*.toml"))
    ]
