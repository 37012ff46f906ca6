"""The figures of the international brake sheet, taken from a result. None is left blank."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from kocnik.braking.result import Result
from kocnik.trains.open_defects import without_lost_parts
from kocnik.trains.train import Train, Vehicle

# A bare hyphen is part of many a station's name.
_BETWEEN_STATIONS = re.compile(r"\s+-\s+|\s*[–—]\s*")


@dataclass(frozen=True)
class VehicleLine:
    """`braked_t` is what the vehicle counts, before the train's deductions."""

    position: int
    vehicle: Vehicle
    gross_t: Decimal
    braked_t: Decimal

    @property
    def load_t(self) -> Decimal | None:
        tare = self.vehicle.tare_t
        return self.gross_t - tare if tare and self.gross_t > tare else self.vehicle.load_t


@dataclass(frozen=True)
class Sums:
    """`braked_t` is after the deductions."""

    count: int
    length_m: Decimal
    braked_t: int
    gross_t: Decimal


@dataclass(frozen=True)
class Stretch:
    """`required` is None where the tables do not allow the speed at all."""

    start: str
    end: str
    speed_kmh: int | None
    present: int
    required: int | None

    @property
    def missing(self) -> int | None:
        return None if self.required is None else max(0, self.required - self.present)


@dataclass(frozen=True)
class BrakeSheet:
    """`sums` are of the working traction, of all that is hauled, and of the whole train."""

    working: tuple[VehicleLine, ...]
    hauled: tuple[VehicleLine, ...]
    sums: tuple[Sums, Sums, Sums]
    stretches: tuple[Stretch, ...]
    cast_iron_percent: int | None


def lines_of(train: Train, result: Result) -> list[VehicleLine]:
    vehicles = map(without_lost_parts, train.vehicles)
    masses = zip(vehicles, result.vehicle_gross_t, result.vehicle_braked_t, strict=True)
    return [VehicleLine(position, *each) for position, each in enumerate(masses, 1)]


def brake_sheet(train: Train, result: Result) -> BrakeSheet:
    lines = lines_of(train, result)
    working = tuple(line for line in lines if not line.vehicle.hauled)
    hauled = tuple(line for line in lines if line.vehicle.hauled)
    # No deduction touches working traction (U 56), so all of them fall on the rest.
    working_t = math.floor(sum(line.braked_t for line in working))
    sums = (
        _sums(working, working_t),
        _sums(hauled, result.actual_braked_t - working_t),
        _sums(lines, result.actual_braked_t),
    )
    return BrakeSheet(working, hauled, sums, _stretches(train, result), _cast_iron_percent(lines))


def _sums(lines: Sequence[VehicleLine], braked_t: int) -> Sums:
    length = sum((line.vehicle.length_m or Decimal(0) for line in lines), Decimal(0))
    return Sums(len(lines), length, braked_t, sum((line.gross_t for line in lines), Decimal(0)))


def _stretches(train: Train, result: Result) -> tuple[Stretch, ...]:
    present = result.actual_percent
    stretches = []
    for section in result.sections:
        start, *rest = _BETWEEN_STATIONS.split(section.name)
        percent = section.required_percent
        required = None if percent is None else max(percent, train.timetable_percent or 0)
        end = rest[-1] if rest else ""
        stretches.append(Stretch(start, end, section.speed_kmh, present, required))
    return tuple(stretches) or (Stretch("", "", train.speed_kmh, present, result.required_percent),)


def _cast_iron_percent(lines: Sequence[VehicleLine]) -> int | None:
    braking = [line for line in lines if line.braked_t]
    if not braking or any(line.vehicle.friction is None for line in braking):
        return None
    on_iron = sum(line.braked_t for line in braking if line.vehicle.friction == "cast-iron")
    return math.ceil(on_iron * 100 / sum(line.braked_t for line in braking))
