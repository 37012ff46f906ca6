"""The signed record. Its text is made once, and is stored, sent and hashed as that text."""

import hashlib
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from kocnik.base.model import Figure, Id, Model, Name, Note, Sha256
from kocnik.braking.result import Result
from kocnik.records.answer import Answer
from kocnik.records.run import (
    AmendmentKind,
    DefectOutcome,
    DistributorNumber,
    Observation,
    Plan,
    TestLetter,
    VehiclePosition,
    WorkerRole,
)
from kocnik.trains.train import Train

RECORD_FORMAT = 3
SIGNATURE_WIDTH = 1000
SIGNATURE_HEIGHT = 400

Outcome = Literal["passed", "failed", "abandoned"]
Form = Literal[
    "tv-54", "journey-log", "handover-book", "inspection-report", "consist-report", "none"
]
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
    """A vehicle by its place, in which set-out ones still count, and its number if it has one."""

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
    # The one bogie or distributor that was isolated, where not the whole vehicle was.
    distributor: DistributorNumber | None = None


class Reading(Model):
    """A measured value and its limits, named by the text `steps.<step>.title`."""

    step: Name
    vehicle: VehicleRef | None = None
    value: Figure
    unit: Name
    at_least: Figure | None = None
    at_most: Figure | None = None
    within_limits: bool


class Difference(Model):
    """One thing in which the train was not as listed. `built`: there was no list.

    A `figure` names its `field` by its path in the train file, such as `braked_t.P`, and without
    a vehicle is the train's own. `taken_in`: the list itself was changed during the test.
    """

    kind: AmendmentKind | Literal["built"]
    planned: VehicleRef | None = None
    found: VehicleRef | None = None
    field: Name = ""
    was: Note = ""
    became: Note = ""
    taken_in: bool = False


class Walked(Model):
    """The vehicles confirmed in one walk: each by itself, or by "all sound up to here"."""

    step: Name
    singly: tuple[VehiclePosition, ...] = ()
    swept: tuple[VehiclePosition, ...] = ()


class Photo(Model):
    """A picture of a defect or of an amendment. The image is kept and sent apart."""

    sha256: Sha256
    vehicle: VehicleRef | None = None
    defect: Name | None = None
    amendment: AmendmentKind | None = None


class FullTest(Model):
    """A passed test A, as far as the next journey log needs it (U 27.10)."""

    record_id: Id | None = None
    at: AwareDatetime
    station: Name = ""
    tester: Name = ""
    lists: WagonLists = WagonLists()


class LastTest(Model):
    tests: tuple[TestLetter, ...]
    at: AwareDatetime
    outcome: Outcome
    station: Name = ""
    tester: Name = ""


class Record(Model):
    """`train` is the plan's train as the test left it; `result` is of that train.

    `result` is None where the consist was not known, or the procedure is not one for a train.
    `full_test` is the last passed test A that was known at signing, this one included.
    `seen_singly` are the vehicles whose figures were confirmed at them, one by one.
    `taken_over`: the first inspector walked the second's part himself.
    `answer` is the train's status once this record was signed, where its tablet kept a log.
    """

    format: Literal[1, 2, 3]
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
    list_differences: tuple[Difference, ...] = ()
    walks: tuple[Walked, ...] = ()
    seen_singly: tuple[VehicleRef, ...] = ()
    read_by_camera: tuple[VehicleRef, ...] = ()
    photos: tuple[Photo, ...] = ()
    taken_over: bool = False
    full_test: FullTest | None = None
    answer: Answer | None = None
    remark: Note = ""
    signer: Signature
    receiver: Signature | None = None
    corrects: Id | None = None
    correction_reason: Note = ""

    @property
    def verdict(self) -> Literal["go", "no-go"] | None:
        """That of `result`, which knows no dispensation, unless the train had one that served."""
        if self.result is None:
            return None
        return "go" if self.answer and self.answer.is_dispensed else self.result.verdict


def record_text(record: Record) -> str:
    return record.model_dump_json(exclude_defaults=True)


def content_hash(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()
