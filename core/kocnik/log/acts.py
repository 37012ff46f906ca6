"""What can be done to a train. Vehicles are named by the ids that the log gave them."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import AwareDatetime, Field, JsonValue, model_validator

from kocnik.base.model import Figure, Id, Model, Name, Note
from kocnik.log.log_rules import FIRST_WITH_A_LOG
from kocnik.records.record import FullTest, LastTest, Outcome
from kocnik.records.run import (
    Means,
    Part,
    Plan,
    ProcedureId,
    TesterException,
    TestLetter,
    VehiclePosition,
    WorkerRole,
)
from kocnik.trains.train import MAX_VEHICLES, BrakeFault, Train, Vehicle

VehicleIds = Annotated[tuple[Id, ...], Field(max_length=MAX_VEHICLES)]
Positions = Annotated[tuple[VehiclePosition, ...], Field(max_length=MAX_VEHICLES)]


class Debt(Model):
    """A test owed by vehicles that go over to another train. `position` counts among them."""

    test: TestLetter
    event: Name
    position: int | None = Field(default=None, ge=1, le=MAX_VEHICLES)


class Carried(Model):
    """What vehicles bring along when a train is split or joined, or goes on as the next working.

    `unseen` wait for a look. `list_in_doubt`: their list waits for a `Confirmed`.
    `unverified`: it rests on entries that nobody has verified or compared with the paper.
    """

    full_test: FullTest | None = None
    debts: tuple[Debt, ...] = Field(default=(), max_length=4 * MAX_VEHICLES)
    # Positions, each with the kind of inspection that it failed.
    stopped: tuple[tuple[int, Name], ...] = Field(default=(), max_length=MAX_VEHICLES)
    unverified: bool = False
    unseen: Positions = ()
    list_in_doubt: bool = False
    towed: Positions = ()
    awaits_locomotive: bool = False
    names_verified: bool = False


class Formed(Model):
    """`under_way`: met on its journey by someone who has its papers but not its consist."""

    do: Literal["formed"] = "formed"
    train: Train
    station: Name = ""
    track: Name = ""
    departs_at: AwareDatetime | None = None
    under_way: bool = False
    split_off: Carried | None = None


class Continued(Model):
    """The vehicles of the train `earlier` go on as this one, in place of any that it lists.

    `heads` are those of its log then. Of `train`, the keys of the journey do not count.
    `renewed_at` is the time from which their leave lapses.
    """

    do: Literal["continued"] = "continued"
    earlier: Id
    heads: tuple[Id, ...] = Field(max_length=4 * MAX_VEHICLES)
    train: Train
    carried: Carried
    last_test: LastTest | None = None
    renewed_at: AwareDatetime | None = None


class Edit(Model):
    """`mistake`: the train did not change; it had been entered wrong."""

    mistake: bool = False


class Added(Edit):
    """Behind the vehicle `behind`, or at the head."""

    do: Literal["added"] = "added"
    behind: Id | None = None
    vehicles: tuple[Vehicle, ...] = Field(min_length=1, max_length=MAX_VEHICLES)
    joined: Carried | None = None


class Removed(Edit):
    do: Literal["removed"] = "removed"
    vehicles: VehicleIds
    split: bool = False


class Moved(Edit):
    do: Literal["moved"] = "moved"
    vehicle: Id
    behind: Id | None = None


class Reversed(Edit):
    """The other end leads; the locomotives run round."""

    do: Literal["reversed"] = "reversed"


class Changed(Edit):
    """Keys of the train file, laid over a vehicle or, without one, over the train.

    `slowed`: a speed is lowered for the brakes' sake, below that of the timetable.
    """

    do: Literal["changed"] = "changed"
    slowed: bool = False
    vehicle: Id | None = None
    values: dict[str, JsonValue] = Field(min_length=1)

    @cached_property
    def fields(self) -> dict[str, Any]:
        """The values as the model holds them."""
        holder = (
            Vehicle.model_validate({"type": "wagon", **self.values})
            if self.vehicle
            else Train.model_validate({"kind": "freight", **self.values})
        )
        return {key: getattr(holder, key) for key in self.values}

    @model_validator(mode="after")
    def _fits_its_model(self) -> Self:
        if "vehicles" in self.fields:
            raise ValueError("vehicles are added and removed, not set")
        return self


class Placed(Model):
    """Where the train stands, and when it is to leave."""

    do: Literal["placed"] = "placed"
    station: Name = ""
    track: Name = ""
    departs_at: AwareDatetime | None = None


class StationRenamed(Model):
    """The train has not moved, and one that stands elsewhere stays there."""

    do: Literal["station-renamed"] = "station-renamed"
    old: Name
    new: Name


class Reported(Model):
    """An event of `kocnik due`. Without vehicles its place is not known.

    `entering`: its reporter goes on to enter the change, and ends with `Entered`.
    """

    do: Literal["reported"] = "reported"
    event: Name
    vehicles: VehicleIds = ()
    entering: bool = False


class Entered(Model):
    """The changes that were being entered are now all in the list.

    With `reports`, only those entries are answered: another device may have a form open too.
    """

    do: Literal["entered"] = "entered"
    reports: tuple[Id, ...] = Field(default=(), max_length=MAX_VEHICLES)


class Looked(Model):
    """Someone at these vehicles compared their figures with what is painted on them."""

    do: Literal["looked"] = "looked"
    vehicles: VehicleIds


class Defective(Model):
    """The vehicle with these digits has an open defect, whoever found it."""

    do: Literal["defective"] = "defective"
    number: Name
    fault: BrakeFault


class Repaired(Model):
    """These defects are closed: by the entry's own test, or else elsewhere."""

    do: Literal["repaired"] = "repaired"
    defects: tuple[Id, ...] = Field(min_length=1, max_length=4 * MAX_VEHICLES)


class Started(Model):
    """`shared`: a second tablet is to join. It is the plan, less the train in the log."""

    do: Literal["started"] = "started"
    procedure: ProcedureId
    tests: tuple[TestLetter, ...] = ()
    shared: Plan | None = None


class PartGiven(Model):
    """The second inspector has walked his part of the entry's test."""

    do: Literal["part-given"] = "part-given"
    part: Part
    found_something: bool = False


class Tested(Model):
    """`checked` are the vehicles of a shortened test or an inspection.

    `events` are what a test of release 1.0.0 was made for: it knew of nothing else.
    `lost_a_brake`: at a vehicle that it could not name, as it had no consist.
    `edition` is that of the rules which it was made under.
    `pin_checked`: its signer was a listed worker, and gave his PIN.
    """

    do: Literal["tested"] = "tested"
    procedure: ProcedureId
    tests: tuple[TestLetter, ...] = ()
    outcome: Outcome = "passed"
    means: Means = "train-locomotive"
    by: WorkerRole = "inspector"
    exception: TesterException | None = None
    yard_only: bool = False
    checked: VehicleIds = ()
    lost_a_brake: bool = False
    events: tuple[Name, ...] = ()
    edition: int = Field(default=FIRST_WITH_A_LOG, ge=FIRST_WITH_A_LOG, le=1000)
    pin_checked: bool = False


class Corrected(Model):
    """The record `corrects` was corrected by the entry's own. None is left as it was.

    `numbers` are by position in the train as that test left it.
    """

    do: Literal["corrected"] = "corrected"
    corrects: Id
    means: Means
    number: Name | None = None
    station: Name | None = None
    track: Name | None = None
    numbers: tuple[tuple[int, Name | None], ...] = Field(default=(), max_length=MAX_VEHICLES)


class Doubted(Model):
    """The office could not confirm the entry's record, so a pass in it settles nothing.

    `why`: its signer or its tablet was not in good standing, or its time cannot be true.
    """

    do: Literal["doubted"] = "doubted"
    why: Literal["doubted", "worker", "tablet", "clock"] = "doubted"


class Redated(Model):
    """These entries were dated by a wrong clock. They count as made at `made_at`."""

    do: Literal["redated"] = "redated"
    entries: tuple[Id, ...] = Field(min_length=1, max_length=4 * MAX_VEHICLES)
    made_at: AwareDatetime


class EarlierTest(Model):
    """A test A that is known only from the journey log (U 27.10)."""

    do: Literal["earlier-test"] = "earlier-test"
    made_at: AwareDatetime
    station: Name = ""


class TakenOver(Model):
    """From another operator at a border, as his brake sheet lists it. He made test A then."""

    do: Literal["taken-over"] = "taken-over"
    operator: Name = Field(min_length=1)
    tested_at: AwareDatetime


class Extent(Model):
    """How far a rule was broken. `key` is `rule` or `rule.case`; `excess` is in its own unit."""

    key: Name
    vehicles: VehicleIds
    excess: Figure
    speed_kmh: int
    gradient_permille: Figure | None = None
    mass_t: Figure


class Dispensed(Model):
    """The office waives a finding for this working, as far as it went then."""

    do: Literal["dispensed"] = "dispensed"
    finding: Name = Field(min_length=1)
    reason: Note = Field(min_length=1, max_length=300)
    authority: Name = Field(min_length=1)
    extents: tuple[Extent, ...] = Field(min_length=1, max_length=50)


class Withdrawn(Model):
    """These entries' dispensations hold no more. It counts whoever says so."""

    do: Literal["withdrawn"] = "withdrawn"
    entries: tuple[Id, ...] = Field(min_length=1, max_length=MAX_VEHICLES)


class RunningCheck(Model):
    """A driver alone tries the brakes as he starts: on the open line, or as he says (U 25.7)."""

    do: Literal["running-check"] = "running-check"
    unstaffed_station: bool = False


class Departed(Model):
    do: Literal["departed"] = "departed"


class Reached(Model):
    """The sections up to that station are behind the train."""

    do: Literal["reached"] = "reached"
    station: Name


class Arrived(Model):
    """The working has ended."""

    do: Literal["arrived"] = "arrived"


class Confirmed(Model):
    """Someone saw the train stand as the log has it."""

    do: Literal["confirmed"] = "confirmed"


class Compared(Model):
    """Someone found that the train's papers say what its unverified entries say."""

    do: Literal["compared"] = "compared"


class Closed(Model):
    """The train was cancelled or disbanded, or its vehicles went into another, perhaps `into`."""

    do: Literal["closed"] = "closed"
    why: Literal["cancelled", "joined", "continued", "disbanded"] = "cancelled"
    into: Id | None = None


class TakenBack(Model):
    do: Literal["taken-back"] = "taken-back"
    entries: tuple[Id, ...] = Field(min_length=1, max_length=4 * MAX_VEHICLES)
    why: Note = ""


class Copied(Model):
    """A whole train as release 1.0.0 held it, which kept no log."""

    do: Literal["copied"] = "copied"
    train: Train
    station: Name = ""
    track: Name = ""
    full_test: FullTest | None = None
    last_test: LastTest | None = None
    events: tuple[Name, ...] = ()


class Unreadable(Model):
    """Stands for an act of a later release."""

    do: Literal["unreadable"] = "unreadable"


AnyEdit = Added | Removed | Moved | Reversed | Changed
Act = (
    Formed
    | AnyEdit
    | Placed
    | StationRenamed
    | Reported
    | Entered
    | Looked
    | Defective
    | Repaired
    | Started
    | PartGiven
    | Tested
    | Corrected
    | Doubted
    | Redated
    | EarlierTest
    | TakenOver
    | Dispensed
    | Withdrawn
    | RunningCheck
    | Departed
    | Reached
    | Arrived
    | Continued
    | Confirmed
    | Compared
    | Closed
    | TakenBack
    | Copied
    | Unreadable
)

# A test, and what follows from its record, is never taken back.
CAN_BE_TAKEN_BACK = (
    Edit,
    Placed,
    Reported,
    Entered,
    Looked,
    Started,
    EarlierTest,
    TakenOver,
    RunningCheck,
    Departed,
    Reached,
    Arrived,
    Closed,
)
