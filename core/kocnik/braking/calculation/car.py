"""One vehicle with its figures worked out: its mass, and the braked mass that it counts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple, cast

from kocnik.rulebooks.rulebook import Rulebook
from kocnik.rulebooks.traction import Series
from kocnik.trains.bogies import braked_masses_left
from kocnik.trains.open_defects import as_counted
from kocnik.trains.train import (
    Changeover,
    ContinuousDevice,
    Distributor,
    LoadTable,
    Marking,
    Train,
    Vehicle,
)
from kocnik.trains.unknown import as_known

ZERO = Decimal(0)
_SERIES_7123 = "7 123"
_HUNDREDTH = Decimal("0.01")
Marks = Mapping[Marking, Decimal]


class Counted(NamedTuple):
    """A braked mass, None where it is not known, and why it is the one that counts."""

    tonnes: Decimal | None
    basis: str
    marking: Marking | None = None


@dataclass(slots=True, eq=False)
class Car:
    """`at` is its position in the train file. What is unknown is 0 here: see `figures`.

    `stage` is G, P or R, the position without its supplementary brakes. A wagon is `braked`
    while any of its distributors works, and `sound` only while all do. `vehicle` is without
    what its open defects cost; an edit starts from the one `listed`.
    """

    at: int
    vehicle: Vehicle
    series: Series | None
    axles: int
    length_m: Decimal
    tare_t: Decimal
    gross_t: Decimal
    marks: Marks
    stage: str | None
    counted: Counted
    braked_t: Decimal
    braked: bool
    hauled: bool
    traction: bool
    coach: bool
    sound: bool = field(init=False)
    listed: Vehicle = field(init=False)

    def __post_init__(self) -> None:
        self.listed = self.vehicle
        self.sound = self.braked and not (
            self.vehicle.distributors and self.vehicle.isolated_distributors
        )

    @property
    def unbraked_axles(self) -> int:
        """All of them, unless it is known which an isolated distributor brakes."""
        if self.sound:
            return 0
        isolated = [each.axles or 0 for each in self.vehicle.distributors if each.brake != "on"]
        return sum(isolated) if self.braked and all(isolated) else self.axles

    @property
    def in_g(self) -> bool:
        return self.braked and self.stage == "G"

    @property
    def fast_acting(self) -> bool:
        return self.braked and self.stage != "G"

    @property
    def pipe_only(self) -> bool:
        return self.vehicle.brake == "none"

    @property
    def has_r(self) -> bool:
        return self.stage == "R" or "R" in self.marks or "R+Mg" in self.marks

    @property
    def is_7123(self) -> bool:
        return _is_7123(self.series)

    @property
    def has_failed(self) -> bool:
        """It has an air brake, and that is not sound."""
        return not self.sound and not self.pipe_only

    @property
    def accelerates(self) -> bool:
        return self.braked and self.vehicle.accelerator


def car_of(vehicle: Vehicle, at: int, train: Train, rulebook: Rulebook) -> Car:
    listed = as_known(vehicle) if vehicle.unknown else vehicle
    vehicle = as_counted(listed) if listed.open_defects else listed
    traction = vehicle.type == "traction"
    series = rulebook.find_series(vehicle.series) if traction else None
    tare = tare_of(vehicle, series) or ZERO
    gross = tare + (load_of(vehicle, series, train, rulebook) or ZERO)
    marks = _marks(vehicle, series, tare if "no-loaded" in vehicle.defects else gross)
    # The annex's figures are of a whole unit, so they never stand in for a bogie's.
    usable = braked_masses_left(vehicle) if vehicle.has_bogies else marks
    counted = _counted(vehicle, series, usable, tare, gross)
    if traction and "+H" in (counted.marking or "") and _tows_7123(train, rulebook):
        marking = cast(Marking, str(counted.marking).replace("+H", ""))
        counted = Counted(usable.get(marking), "towing", marking)
    car = Car(
        at=at,
        vehicle=vehicle,
        series=series,
        axles=vehicle.axles or 0,
        length_m=vehicle.length_m or ZERO,
        tare_t=tare,
        gross_t=gross,
        marks=marks,
        stage=vehicle.position and vehicle.position[0],
        counted=counted,
        braked_t=counted.tonnes or ZERO,
        braked=vehicle.braked,
        hauled=vehicle.hauled,
        traction=traction,
        coach=vehicle.type == "coach",
    )
    car.listed = listed
    return car


def _is_7123(series: Series | None) -> bool:
    return series is not None and series.name == _SERIES_7123


def _tows_7123(train: Train, rulebook: Rulebook) -> bool:
    """Then no H brake may be used (annex XVI)."""
    dead = (each for each in train.vehicles if each.type == "traction" and each.hauled)
    return rulebook.has("limits-of-7123") and any(
        _is_7123(rulebook.find_series(each.series)) for each in dead
    )


def cars_of(train: Train, rulebook: Rulebook) -> list[Car]:
    return [car_of(vehicle, at, train, rulebook) for at, vehicle in enumerate(train.vehicles, 1)]


def tare_of(vehicle: Vehicle, series: Series | None) -> Decimal | None:
    return vehicle.tare_t or (series.service_mass_t if series else None)


def load_of(
    vehicle: Vehicle, series: Series | None, train: Train, rulebook: Rulebook
) -> Decimal | None:
    """None where it is unknown, or there are passengers and nothing says what they weigh."""
    if "load_t" in vehicle.unknown:
        return None
    in_service = train.kind in ("passenger", "multiple-unit")
    if vehicle.type == "coach" and in_service:
        net = rulebook.coach_types.get(vehicle.coach_type or "")
        return max((load for load in (vehicle.load_t, net) if load is not None), default=None)
    if vehicle.load_t is not None or vehicle.type != "traction":
        return vehicle.load_t or ZERO
    return _load_of_unit(vehicle, series, train, in_service)


def _load_of_unit(
    vehicle: Vehicle, series: Series | None, train: Train, in_service: bool
) -> Decimal | None:
    carries = vehicle.occupied or (in_service and vehicle.role == "working")
    if carries and series and series.loaded_mass_t:
        return series.loaded_mass_t - series.service_mass_t
    return None if carries and not series and train.kind == "multiple-unit" else ZERO


def _marks(vehicle: Vehicle, series: Series | None, gross: Decimal) -> Marks:
    if isinstance(vehicle.load_device, LoadTable):
        rows = sorted(vehicle.load_device.rows, key=lambda row: row.gross_t)
        return next((row for row in reversed(rows) if row.gross_t <= gross), rows[0]).braked_t
    own = braked_masses_left(vehicle) if vehicle.has_bogies else vehicle.braked_t
    return {**series.braked_t, **own} if series else own


def _counted(
    vehicle: Vehicle, series: Series | None, marks: Marks, tare: Decimal, gross: Decimal
) -> Counted:
    device = vehicle.load_device
    if not vehicle.braked:
        is_out = "none" if vehicle.brake == "none" else "isolated"
        return Counted(ZERO, "self-releasing" if vehicle.brakes_on else is_out)
    if vehicle.uncoupled:
        return Counted(ZERO, "uncoupled")
    if vehicle.has_bogies:
        return _by_bogies(vehicle, series, marks, tare)
    if vehicle.distributors:
        return _by_distributors(vehicle, tare, gross)
    if isinstance(device, Changeover):
        return _by_changeover(vehicle, device, gross)
    if isinstance(device, ContinuousDevice):
        if "no-loaded" in vehicle.defects:
            return Counted(min(tare, device.max_t), "no-loaded")
        return Counted(min(gross, device.max_t), "continuous")
    if vehicle.type == "wagon" and not marks:
        return Counted(Decimal(math.floor(tare)), "illegible")
    return _by_position(vehicle, series, marks, tare)


def _by_changeover(vehicle: Vehicle, device: Changeover, gross: Decimal) -> Counted:
    """The lower of the stage that its mass calls for and the one that its lever stands at."""
    stages, stage = device.stages(vehicle.position), device.stage_at(gross, vehicle.position)
    if device.kind == "manual":
        set_to = next((each for each in stages if each.name == device.lever), stages[0])
        stage = min(stage, set_to, key=stages.index)
    if stage.name != "empty" and "no-loaded" in vehicle.defects:
        return Counted(stages[0].braked_t, "no-loaded")
    return Counted(stage.braked_t, stage.name)


def _by_bogies(vehicle: Vehicle, series: Series | None, marks: Marks, tare: Decimal) -> Counted:
    if vehicle.hauled and series and series.dead_braked_t and vehicle.isolated_distributors:
        # Its one figure for being towed is of the whole unit.
        return Counted(ZERO, "isolated")
    counted = _by_position(vehicle, series, marks, tare)
    return counted._replace(basis="bogies") if counted.basis == "annex" else counted


def _by_distributors(vehicle: Vehicle, tare: Decimal, gross: Decimal) -> Counted:
    shares = distributor_shares(vehicle, tare, gross)
    if unknown := [share for share in shares if share.tonnes is None]:
        return unknown[0]
    return Counted(sum([share.tonnes or ZERO for share in shares], ZERO), "distributors")


def distributor_shares(vehicle: Vehicle, tare: Decimal, gross: Decimal) -> list[Counted]:
    """What each distributor of a braked wagon counts."""
    devices = [each.load_device for each in vehicle.distributors]
    most = sum([each.max_t for each in devices if isinstance(each, ContinuousDevice)], ZERO)

    def works(each: Distributor) -> bool:
        return each.brake == "on" and each.position in (None, vehicle.position)

    def continuous(device: ContinuousDevice) -> Counted:
        mass, basis = gross, "continuous"
        if "no-loaded" in vehicle.defects:
            mass, basis = tare, "no-loaded"
        elif not all(map(works, vehicle.distributors)):
            # Each weighs its own end of the wagon, and the load may lie on the other.
            mass, basis = tare, "tare-share"
        part = min(mass, most) * device.max_t / most if most else ZERO
        return Counted(part.quantize(_HUNDREDTH, ROUND_DOWN), basis)

    def share(each: Distributor) -> Counted:
        if not works(each):
            return Counted(ZERO, "unlike" if each.brake == "on" else "isolated")
        if isinstance(each.load_device, Changeover):
            return _by_changeover(vehicle, each.load_device, gross)
        if isinstance(each.load_device, ContinuousDevice):
            return continuous(each.load_device)
        return _by_position(vehicle, None, each.braked_t, ZERO)

    shares = [share(each) for each in vehicle.distributors]
    if all(each.basis == "continuous" for each in shares):
        # The wagon as a whole counts its gross mass (U 56.7): rounding must lose none of it.
        rest = min(gross, most) - sum([each.tonnes or ZERO for each in shares[1:]], ZERO)
        shares[0] = Counted(rest, "continuous")
    return shares


def _by_position(vehicle: Vehicle, series: Series | None, marks: Marks, tare: Decimal) -> Counted:
    if vehicle.position is None:
        return Counted(None, "marked")
    marking, basis = _effective_marking(vehicle, vehicle.position)
    if vehicle.hauled and series and series.dead_braked_t:
        [(marking, tonnes)] = series.dead_braked_t.items()
        marks, basis = {**marks, marking: tonnes}, "dead-unit"
    elif vehicle.hauled and _is_unit_without_r(series):
        marking, basis = "P", "dead-unit"
    if "no-high-stage" in vehicle.defects:
        if marking[0] == "R":
            marking, basis = "P", "low-stage"
        if marking == "P" and "P" not in marks:
            return Counted(min(tare, marks.get("R", tare)), "tare")
    if basis == "marked" and marking not in vehicle.braked_t:
        basis = "table" if vehicle.load_device else "annex"
    return Counted(marks.get(marking), basis, marking)


def _is_unit_without_r(series: Series | None) -> bool:
    return series is not None and series.kind == "multiple-unit" and "R" not in series.braked_t


def _effective_marking(vehicle: Vehicle, position: Marking) -> tuple[Marking, str]:
    """The position without those supplementary brakes that do not count."""
    if "+" not in position:
        return position, "marked"
    if vehicle.type == "traction" and (vehicle.hauled or not vehicle.in_journey_log):
        return cast(Marking, position[0]), "not-logged"
    marking = cast(Marking, "+".join(vehicle.sound_brakes))
    return marking, "marked" if marking == position else "no-supplement"
