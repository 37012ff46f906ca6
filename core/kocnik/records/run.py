"""A test in progress: its plan and what was observed. Everything else is derived from them."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from kocnik.base.model import Figure, Id, Model, Name, Note, Sha256
from kocnik.rulebooks.ref import RulebookRef
from kocnik.trains.train import MAX_DISTRIBUTORS, MAX_VEHICLES, Speed, Train, Vehicle

MAX_PHOTOS_EACH = 3
MAX_PHOTOS = 20
MAX_PART_OBSERVATIONS = 5000

TestLetter = Literal["A", "B", "C", "D"]
ProcedureId = Literal[
    "full",
    "shortened",
    "full-7123",
    "shortened-7123",
    "towing-7123",
    "full-self",
    "shortened-self",
    "periodic-traction",
    "periodic-coaches",
    "periodic-wagons",
    "depot",
    "consist",
]
Means = Literal["train-locomotive", "stationary-plant", "special-device", "special-locomotive"]
WorkerRole = Literal[
    "inspector",
    "train-manager",
    "conductor",
    "assistant-driver",
    "station-dispatcher",
    "shunter",
    "pointsman",
    "driver",
]
# The trains on which someone other than an inspector may make test A (U 25.3).
TesterException = Literal["pick-up", "siding", "works", "special-vehicle"]
DefectOutcome = Literal["mended", "isolated", "not-counted", "reduced", "set-out", "noted"]
AmendmentKind = Literal["another", "missing", "extra", "moved", "reversed", "figure"]
DistributorNumber = Annotated[int, Field(ge=1, le=MAX_DISTRIBUTORS)]
VehiclePosition = Annotated[int, Field(ge=1, le=MAX_VEHICLES)]


class Tester(Model):
    """`first` and `last` bound his part of the train where two share a test (U 27.10)."""

    name: Name
    role: WorkerRole
    worker_id: Id | None = None
    first: VehiclePosition | None = None
    last: VehiclePosition | None = None


class Sharing(Model):
    """Two inspectors with a tablet each. `test_id` is the id of the first one's run."""

    test_id: Id
    part: Literal["front", "rear"] = "front"


class Plan(Model):
    """Fixed when the test starts. A train without vehicles is one whose consist is not known."""

    procedure: ProcedureId
    tests: tuple[TestLetter, ...] = ()
    events: tuple[Name, ...] = ()
    train: Train
    rulebook: RulebookRef
    station: Name = ""
    track: Name = ""
    unit: Name = ""
    testers: tuple[Tester, ...] = Field(min_length=1, max_length=2)
    means: Means = "train-locomotive"
    checked: tuple[VehiclePosition, ...] = ()
    winter: bool = False
    international: bool = False
    yard_only: bool = False
    slowed_from_kmh: Speed | None = None
    exception: TesterException | None = None
    # What the train's log calls each vehicle of `train`.
    vehicle_ids: tuple[Id, ...] = ()
    sharing: Sharing | None = None
    # In a correction of `means`: the source of air for which the steps were asked.
    walked_as: Means | None = None

    @property
    def edition(self) -> int:
        return self.rulebook.edition

    @property
    def is_rear_part(self) -> bool:
        return self.sharing is not None and self.sharing.part == "rear"

    @property
    def is_for_a_train(self) -> bool:
        """Periodic inspections and the depot check are of vehicles, with no train to calculate."""
        return bool(self.tests) or self.procedure in ("towing-7123", "consist")

    def tester_of(self, position: int | None) -> Tester:
        """The first tester stands nearest the locomotive, and answers for the whole train."""
        rear = self.testers[-1]
        return rear if position and rear.first and position >= rear.first else self.testers[0]


class Amendment(Model):
    """The list was wrong; the train has not changed.

    `another`: `vehicle` stands at `position`, not the listed one. `missing`: the one listed at
    `position` is not in the train. `extra`: `vehicle` is, and takes `position`. `moved`: the one
    listed at `position` stands at `to`. `reversed`: the list is back to front. `figure`: `vehicle`
    is the one at `position`, with its right figures.
    """

    kind: AmendmentKind
    position: VehiclePosition | None = None
    to: VehiclePosition | None = None
    vehicle: Vehicle | None = None


class Part(Model):
    """What the second inspector gives back: his observations, and the plan that they are of."""

    plan_sha256: Sha256
    observations: "tuple[Observation, ...]" = Field(max_length=MAX_PART_OBSERVATIONS)


class Observation(Model):
    """One thing seen or done. A position is the vehicle's place at that moment.

    `confirmed`: the step is sound. `swept`: all sound from `vehicle` to `through`, in one tap.
    `timed`: a timer started. `measured`: `values` were read. `chosen`: `choice` was picked.
    `jumped`: he goes on at `vehicle`, or without a consist at the test named by `choice`.
    `amended`: the list is put right by `amendment`. `taken-in`: the train was changed elsewhere,
    and is now `train` with `ids`. `part`: the second inspector's `part` came in. `taken-over`:
    the first walks that part himself.
    `undo` takes back the latest observation that still stands.
    """

    kind: Literal[
        "confirmed",
        "swept",
        "timed",
        "measured",
        "chosen",
        "defect",
        "undo",
        "failed",
        "abandoned",
        "jumped",
        "amended",
        "taken-in",
        "part",
        "taken-over",
    ]
    at: AwareDatetime
    worker: Name
    step: Name = ""
    vehicle: VehiclePosition | None = None
    through: VehiclePosition | None = None
    values: tuple[Annotated[Figure, Field(ge=0, le=10_000)], ...] = Field(default=(), max_length=4)
    choice: Name | None = None
    defect: Name | None = None
    outcome: DefectOutcome | None = None
    # The one bogie or distributor that was isolated, from 1. Without it, the whole vehicle was.
    distributor: DistributorNumber | None = None
    note: Note = ""
    amendment: Amendment | None = None
    train: Train | None = None
    ids: tuple[Id, ...] = Field(default=(), max_length=MAX_VEHICLES)
    part: Part | None = None
    # The vehicle's number was read by the camera.
    by_camera: bool = False
    photos: tuple[Sha256, ...] = Field(default=(), max_length=MAX_PHOTOS_EACH)


def standing(observations: Iterable[Observation]) -> list[Observation]:
    """Those that no undo took back."""
    kept: list[Observation] = []
    for observation in observations:
        if observation.kind == "undo":
            del kept[-1:]
        else:
            kept.append(observation)
    return kept


def standing_with_parts(observations: Iterable[Observation]) -> list[Observation]:
    """Those that stand, with a second inspector's in the place where his part came in."""
    return [
        each
        for observation in standing(observations)
        for each in (standing(observation.part.observations) if observation.part else [observation])
    ]


def reason_for_ending(observations: Sequence[Observation]) -> str:
    """What was noted on ending a test early, or on the defect that ended it."""
    seen = [each for each in standing_with_parts(observations) if each.kind != "taken-in"]
    endings = [each for each in seen if each.kind == "failed"]
    endings = endings or [each for each in standing(observations) if each.kind == "abandoned"]
    return "".join(each.note for each in (endings or seen)[-1:])


class Run(Model):
    """`id` becomes the record's id, so that a test can be sealed only once."""

    id: Id
    sheet_id: Id
    started_at: AwareDatetime
    plan: Plan
    observations: tuple[Observation, ...] = ()
