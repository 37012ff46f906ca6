"""The signed record. Its text is made once, and is stored, sent and hashed as that text."""

import hashlib
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from kocnik.model import Figure, Id, Model, Name, Note
from kocnik.result import Result
from kocnik.run import DefectOutcome, Observation, Plan, VehiclePosition, WorkerRole
from kocnik.train import Train

RECORD_FORMAT = 1
SIGNATURE_WIDTH = 1000
SIGNATURE_HEIGHT = 400

Outcome = Literal["passed", "failed", "abandoned"]
Form = Literal["tv-54", "journey-log", "handover-book", "inspection-report", "none"]
Point = tuple[
    Annotated[int, Field(ge=0, le=SIGNATURE_WIDTH)],
    Annotated[int, Field(ge=0, le=SIGNATURE_HEIGHT)],
]


class Signature(Model):
    name: Name
    role: WorkerRole | None = None
    worker_id: Id | None = None
    at: AwareDatetime
    pin_checked: bool = False
    strokes: tuple[tuple[Point, ...], ...] = ()


class VehicleRef(Model):
    """A vehicle by its place in the plan's train, with its number where it has one."""

    position: VehiclePosition | None = None
    number: Name | None = None


class WagonLists(Model):
    """The five lists of annex VII, in its order."""

    isolated: tuple[VehicleRef, ...] = ()
    no_high_stage: tuple[VehicleRef, ...] = ()
    no_mg: tuple[VehicleRef, ...] = ()
    no_loaded: tuple[VehicleRef, ...] = ()
    not_counted: tuple[VehicleRef, ...] = ()


class FoundDefect(Model):
    """`defect` is named by the text `defects.<defect>.name`, `outcome` by `defects.outcome.*`."""

    defect: Name
    outcome: DefectOutcome
    vehicle: VehicleRef | None = None
    label: bool = False
    source: Name


class Reading(Model):
    """A measured value and its limits, named by the text `steps.<step>.title`."""

    step: Name
    vehicle: VehicleRef | None = None
    value: Figure
    unit: Name
    at_least: Figure | None = None
    at_most: Figure | None = None
    within_limits: bool


class FullTest(Model):
    """A passed test A, as far as the next journey log needs it (U 27.10)."""

    record_id: Id | None = None
    at: AwareDatetime
    station: Name = ""
    tester: Name = ""
    lists: WagonLists = WagonLists()


class Record(Model):
    """`train` is the plan's train as the test left it; `result` is of that train.

    `result` is None where the consist was not known, or the procedure is not one for a train.
    `full_test` is the last passed test A that was known at signing, this one included.
    """

    format: Literal[1]
    id: Id
    tablet_id: Id
    sequence: int = Field(ge=1, le=2**31)
    sheet_id: Id
    plan: Plan
    observations: tuple[Observation, ...]
    started_at: AwareDatetime
    ended_at: AwareDatetime
    outcome: Outcome
    form: Form
    train: Train
    result: Result | None
    lists: WagonLists
    defects: tuple[FoundDefect, ...] = ()
    readings: tuple[Reading, ...] = ()
    full_test: FullTest | None = None
    remark: Note = ""
    signer: Signature
    receiver: Signature | None = None
    corrects: Id | None = None
    correction_reason: Note = ""


def record_text(record: Record) -> str:
    return record.model_dump_json(exclude_defaults=True)


def content_hash(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()
