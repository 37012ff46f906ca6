"""The train file. A figure that is None is unknown: `check_train` asks for those it needs."""

from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Literal, NamedTuple

from pydantic import Field, StringConstraints, model_validator

from kocnik.base.model import Figure, Id, Model, Name
from kocnik.trains.field_kinds import (
    BRAKES,
    CARGO,
    DUTY,
    JOURNEY,
    PAINTED,
    STATE,
    VEHICLES,
    About,
    OfTrain,
    about_fields,
    marks_of,
)
from kocnik.trains.hazards import MAX_HAZARDS, Hazard

MAX_VEHICLES = 500
MAX_SECTIONS = 200
MAX_DISTRIBUTORS = 8

TrainKind = Literal["freight", "passenger", "empty-coaches", "multiple-unit", "light-engine"]
Regime = Literal["P", "G"]
Place = Literal["origin", "home", "en-route", "open-line"]
VehicleType = Literal["traction", "wagon", "coach"]
Role = Literal["working", "banker", "dead"]
Stage = Literal["G", "P", "R"]
Position = Literal["G", "P", "R", "R+Mg", "R+E", "R+H", "P+E", "P+H", "R+H+Mg", "R+E+Mg"]
Marking = Literal["G", "P", "R", "R red", "R+Mg", "R+E", "R+H", "P+E", "P+H", "R+H+Mg", "R+E+Mg"]
LoadLever = Literal["empty", "partial", "loaded"]
BrakeState = Literal["on", "isolated", "none"]
BrakeDefect = Literal["no-high-stage", "no-mg", "no-dynamic", "no-loaded", "self-releasing"]
# The defect by which each supplementary brake of a position fails.
FAILS_BY: dict[str, BrakeDefect] = {"Mg": "no-mg", "E": "no-dynamic", "H": "no-dynamic"}
# What a defect can cost: the air brake, one of its stages, or the key of what is fitted beside it.
Loss = Literal[
    "brake",
    "no-high-stage",
    "no-mg",
    "no-dynamic",
    "no-loaded",
    "hand_brake",
    "accelerator",
    "ep",
    "braked_t",
]
Friction = Literal["cast-iron", "composite", "disc"]
UnknownKey = Literal[
    "axles",
    "length_m",
    "tare_t",
    "load_t",
    "position",
    "braked_t",
    "load_device",
    "brake",
    "defects",
    "hand_brake",
    "emergency_brake",
    "accelerator",
    "ep",
    "dangerous_goods",
    "occupied",
    "max_speed_kmh",
    "speed_regime",
    "no_gp_changeover",
    "coach_type",
    "friction",
    "must_run_last",
    "number",
    "series",
    "remark",
]
PipeLink = Literal["direct", "two-pieces", "two-pieces-and-pipe", "annex-short", "annex-long"]

Axles = Annotated[int, Field(ge=1, le=64)]
Tonnes = Annotated[Figure, Field(ge=0, le=1000)]
Speed = Annotated[int, Field(ge=1, le=400)]
StoppingDistance = Annotated[int, Field(ge=1, le=10_000)]
_Length = Annotated[Figure, Field(gt=0, le=300)]
_Tare = Annotated[Figure, Field(gt=0, le=500)]
_Load = Annotated[Figure, Field(ge=0, le=600)]
_Force = Annotated[Figure, Field(gt=0, le=2000)]
_Remark = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]


class Plate(NamedTuple):
    """What a changeover's plate shows for one position."""

    empty_t: Decimal
    loaded_t: Decimal
    changeover_t: Decimal


class LoadStage(NamedTuple):
    """One stage of a changeover, and the gross mass from which it applies."""

    name: LoadLever
    from_t: Decimal
    braked_t: Decimal


class Changeover(Model):
    """An empty/loaded changeover. Only a manual one has a `lever`.

    With three stages, `partial_t` applies from `partial_changeover_t` up to `changeover_t`.
    The `g_` figures are for a plate that shows others in position G (U 19.6, 19.10).
    """

    kind: Literal["manual", "automatic"]
    empty_t: Tonnes
    loaded_t: Tonnes
    changeover_t: Tonnes
    lever: LoadLever | None = None
    g_empty_t: Tonnes | None = None
    g_loaded_t: Tonnes | None = None
    g_changeover_t: Tonnes | None = None
    partial_t: Tonnes | None = None
    partial_changeover_t: Tonnes | None = None
    g_partial_t: Tonnes | None = None
    g_partial_changeover_t: Tonnes | None = None

    def plate(self, position: str | None) -> Plate:
        if position != "G" or self.g_empty_t is None or self.g_loaded_t is None:
            return Plate(self.empty_t, self.loaded_t, self.changeover_t)
        return Plate(self.g_empty_t, self.g_loaded_t, self.g_changeover_t or self.changeover_t)

    def stages(self, position: str | None) -> tuple[LoadStage, ...]:
        """From the lightest. A middle stage that lacks a figure is left out."""
        plate, tonnes, from_t = self.plate(position), self.partial_t, self.partial_changeover_t
        if position == "G" and self.g_loaded_t is not None:
            tonnes, from_t = self.g_partial_t, self.g_partial_changeover_t or from_t
        middle = [] if tonnes is None or from_t is None else [LoadStage("partial", from_t, tonnes)]
        return (
            LoadStage("empty", Decimal(0), plate.empty_t),
            *middle,
            LoadStage("loaded", plate.changeover_t, plate.loaded_t),
        )

    def stage_at(self, gross_t: Decimal, position: str | None) -> LoadStage:
        """The one that this gross mass calls for (U 17.3)."""
        return [each for each in self.stages(position) if gross_t >= each.from_t][-1]


class ContinuousDevice(Model):
    kind: Literal["continuous"]
    max_t: Tonnes


class LoadRow(Model):
    gross_t: Tonnes
    braked_t: dict[Marking, Tonnes]


class LoadTable(Model):
    """Braked masses by gross mass, as painted on the vehicle (U 19.9)."""

    kind: Literal["table"]
    rows: tuple[LoadRow, ...] = Field(min_length=1, max_length=30)


LoadDevice = Annotated[Changeover | ContinuousDevice | LoadTable, Field(discriminator="kind")]


class Distributor(Model):
    """One of a wagon's several brakes, or one bogie of a traction unit, with its own figures.

    `axles` are those that it brakes. `position` is given only where its own lever stands
    otherwise than the wagon's.
    """

    axles: Axles | None = None
    braked_t: dict[Marking, Tonnes] = Field(default_factory=dict)
    load_device: Annotated[Changeover | ContinuousDevice, Field(discriminator="kind")] | None = None
    position: Stage | None = None
    brake: Literal["on", "isolated"] = "on"


class BogieSpeed(Model):
    """The operator's top speed for a traction unit of which only `braking` bogies brake."""

    braking: Annotated[int, Field(ge=1, lt=MAX_DISTRIBUTORS)]
    speed_kmh: Speed


class Bolster(Model):
    """A pair of bolster wagons under one long load (U 68). Both wagons carry the same entry.

    `gap_cm` is between their buffers. `link` is what is fitted between their brake pipes.
    """

    gap_cm: Annotated[int, Field(ge=0, le=3000)]
    joined_by: Literal["bar", "load"]
    load_length_m: Annotated[Figure, Field(gt=0, le=300)] | None = None
    link: PipeLink | None = None


class BrakeFault(Model):
    """An open defect. `id` names the finding. With a `distributor`, only that one is lost."""

    id: Id
    defect: Name
    loss: Loss = "brake"
    distributor: Annotated[int, Field(ge=1, le=MAX_DISTRIBUTORS)] | None = None


class Vehicle(Model):
    type: Annotated[VehicleType, About("painted", identifies=True)]
    role: Annotated[Role, DUTY] = "working"
    number: Annotated[Name | None, PAINTED] = None
    series: Annotated[Name | None, About("painted", identifies=True)] = None
    axles: Annotated[Axles | None, About("painted", identifies=True, of_series=True)] = None
    length_m: Annotated[_Length | None, About("painted", identifies=True, of_series=True)] = None
    tare_t: Annotated[_Tare | None, About("painted", identifies=True, of_series=True)] = None
    load_t: Annotated[_Load | None, CARGO] = None
    position: Annotated[Position | None, STATE] = None
    braked_t: Annotated[dict[Marking, Tonnes], About("painted", of_series=True)] = Field(
        default_factory=dict
    )
    load_device: Annotated[LoadDevice | None, PAINTED] = None
    brake: Annotated[BrakeState, About("state", partly_painted=True)] = "on"
    defects: Annotated[tuple[BrakeDefect, ...], STATE] = ()
    hand_brake: Annotated[bool, PAINTED] = False
    emergency_brake: Annotated[bool, PAINTED] = False
    accelerator: Annotated[bool, PAINTED] = False
    ep: Annotated[bool, PAINTED] = False
    dangerous_goods: Annotated[bool, CARGO] = False
    # Their numbers, for the plate and the papers. Any of them makes `dangerous_goods` true.
    hazards: Annotated[tuple[Hazard, ...], CARGO] = Field(default=(), max_length=MAX_HAZARDS)
    occupied: Annotated[bool, CARGO] = False
    max_speed_kmh: Annotated[Speed | None, About("painted", of_series=True)] = None
    # A lower top speed that binds unless the wagon is known to be empty.
    speed_loaded_kmh: Annotated[Speed | None, PAINTED] = None
    speed_regime: Annotated[Literal["S", "SS"] | None, PAINTED] = None
    no_gp_changeover: Annotated[bool, PAINTED] = False
    coach_type: Annotated[Name | None, PAINTED] = None
    friction: Annotated[Friction | None, PAINTED] = None
    track_machine: Annotated[bool, PAINTED] = False
    auxiliary_coupler: Annotated[bool, DUTY] = False
    uncoupled: Annotated[bool, DUTY] = False
    in_journey_log: Annotated[bool, DUTY] = False
    no_accelerator: Annotated[bool, PAINTED] = False
    pipe_broken: Annotated[bool, DUTY] = False
    distributors: Annotated[tuple[Distributor, ...], About("painted", of_series=True)] = Field(
        default=(), max_length=MAX_DISTRIBUTORS
    )
    bogie_speeds: Annotated[tuple[BogieSpeed, ...], About("painted", of_series=True)] = Field(
        default=(), max_length=MAX_DISTRIBUTORS
    )
    must_run_last: Annotated[bool, CARGO] = False
    bolster: Annotated[Bolster | None, CARGO] = None
    # Of its hand or parking brake, as painted on it.
    holding_force_kn: Annotated[_Force | None, PAINTED] = None
    # What a wagon list said of it that was not understood. It is shown, and never counted.
    remark: Annotated[_Remark | None, About("cargo", is_figure=False)] = None
    # Its figures were proposed, not read: they hold once someone confirms them at the vehicle.
    guessed: Annotated[bool, About("entry", is_figure=False)] = False
    # What these cost does not count, though its cock is open and a test still tries it.
    open_defects: Annotated[tuple[BrakeFault, ...], About("state", is_figure=False)] = ()
    # The keys that nobody has given. Whatever stands under them does not count.
    unknown: Annotated[tuple[UnknownKey, ...], About("entry", is_figure=False)] = ()

    @model_validator(mode="after")
    def _numbers_mean_danger(self) -> "Vehicle":
        # Before the fields, it would turn strict JSON into Python, whose figures are refused.
        if self.hazards and not self.dangerous_goods:
            vars(self)["dangerous_goods"] = True
            self.model_fields_set.add("dangerous_goods")
        return self

    @property
    def hauled(self) -> bool:
        return self.type != "traction" or self.role == "dead"

    @property
    def given_speed_kmh(self) -> int | None:
        """The top speed that is entered for its present load."""
        is_empty = not self.load_t and "load_t" not in self.unknown
        speeds = (self.max_speed_kmh, None if is_empty else self.speed_loaded_kmh)
        return min(filter(None, speeds), default=None)

    @property
    def braked(self) -> bool:
        """Whether the brake, or one of several, is on and counts."""
        if self.brake != "on" or "self-releasing" in self.defects:
            return False
        return not self.distributors or any(each.brake == "on" for each in self.distributors)

    @property
    def brakes(self) -> "tuple[Distributor | Vehicle, ...]":
        """What carries each brake's figures, cock and levers: its distributors, or else itself."""
        return self.distributors or (self,)

    @property
    def has_bogies(self) -> bool:
        """Whether it is a traction unit whose brakes are entered by bogie."""
        return self.type == "traction" and bool(self.distributors)

    @property
    def markings(self) -> frozenset[Marking]:
        """Those for which it, or one of its bogies, has a braked mass."""
        bogies = self.distributors if self.has_bogies else ()
        return frozenset(self.braked_t).union(*(each.braked_t for each in bogies))

    @property
    def brakes_on(self) -> frozenset[int]:
        """Which of its `brakes` are switched on, from 1. A self-releasing one is on."""
        cocks = enumerate(self.brakes if self.brake == "on" else (), 1)
        return frozenset(number for number, each in cocks if each.brake == "on")

    @property
    def isolated_distributors(self) -> tuple[int, ...]:
        """Those whose own cock is shut, from 1."""
        cocks = enumerate(self.distributors, 1)
        return tuple(number for number, each in cocks if each.brake != "on")

    @property
    def lever_settings(self) -> tuple[tuple[Position | None, LoadLever | None], ...]:
        """Where the position lever and the load lever of each of its `brakes` stand."""
        return tuple(
            (each.position or self.position, getattr(each.load_device, "lever", None))
            for each in self.brakes
        )

    @property
    def sound_brakes(self) -> list[str]:
        """The parts of its position that have not failed: R and H, of R+H+Mg without Mg."""
        parts = self.position.split("+") if self.position else []
        return [part for part in parts if FAILS_BY.get(part) not in self.defects]


ABOUT = about_fields(Vehicle)


def vehicle_fields(wanted: Callable[[About], bool]) -> tuple[str, ...]:
    return tuple(name for name, about in ABOUT.items() if wanted(about))


OF_A_SERIES = vehicle_fields(lambda about: about.of_series)


class Section(Model):
    """`to` is the station at which it ends. Once that is reached, the section binds no more."""

    name: Name = ""
    to: Name = ""
    gradient_permille: Annotated[Figure, Field(ge=-100, le=100)]
    speed_kmh: Speed | None = None
    stopping_distance_m: StoppingDistance | None = None


class Train(Model):
    number: Annotated[Name, JOURNEY] = ""
    kind: Annotated[TrainKind, BRAKES]
    regime: Annotated[Regime, BRAKES] = "P"
    speed_kmh: Annotated[Speed | None, JOURNEY] = None
    stopping_distance_m: Annotated[StoppingDistance | None, JOURNEY] = None
    timetable_percent: Annotated[Annotated[int, Field(ge=1, le=300)] | None, JOURNEY] = None
    sections: Annotated[tuple[Section, ...], JOURNEY] = Field(default=(), max_length=MAX_SECTIONS)
    # The route and the timetable entry that these figures come from, by their keys.
    route: Annotated[Name, JOURNEY] = ""
    timetable: Annotated[Name, JOURNEY] = ""
    place: Annotated[Place, JOURNEY] = "origin"
    ep: Annotated[bool, BRAKES] = False
    brake_override: Annotated[bool, BRAKES] = False
    crewed: Annotated[bool, JOURNEY] = False
    lead_valve_failed: Annotated[bool, BRAKES] = False
    vehicles: Annotated[tuple[Vehicle, ...], VEHICLES] = Field(default=(), max_length=MAX_VEHICLES)


OF_TRAIN = marks_of(Train, OfTrain)
