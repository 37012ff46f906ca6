"""The figures that a train still lacks, and those that cannot be true."""

from collections.abc import Iterator, Sequence

from kocnik.calculation.car import Car, load_of
from kocnik.errors import Problem
from kocnik.rulebook import Rulebook
from kocnik.train import Changeover, LoadTable, Train

# Bounds of what is possible, not of what is allowed. They catch a slipped decimal point.
LIGHTEST_TARE_T = 1
MOST_BRAKED_T_AN_AXLE = 50
MOST_BRAKED_TIMES_GROSS = 3

_Fault = tuple[str, str, dict[str, object]]


def train_problems(train: Train, cars: Sequence[Car], rulebook: Rulebook) -> list[Problem]:
    found = [Problem(f"input.{key}", field_name=name) for name, key in _train_faults(train)]
    return found + [problem for car in cars for problem in car_problems(car, train, rulebook)]


def _train_faults(train: Train) -> Iterator[tuple[str, str]]:
    if train.speed_kmh is None:
        yield "speed_kmh", "missing"
    if not train.sections and train.timetable_percent is None:
        yield "timetable_percent", "no-route"
    if not all(train.stopping_distance_m or each.stopping_distance_m for each in train.sections):
        yield "stopping_distance_m", "missing"
    if not train.vehicles:
        yield "vehicles", "no-vehicles"


def car_problems(car: Car, train: Train, rulebook: Rulebook) -> list[Problem]:
    faults = (*_body_faults(car, train, rulebook), *_device_faults(car), *_brake_faults(car))
    return [Problem(f"input.{key}", values, car.at or None, name) for name, key, values in faults]


def _body_faults(car: Car, train: Train, rulebook: Rulebook) -> Iterator[_Fault]:
    vehicle = car.vehicle
    if not car.axles:
        yield "axles", "missing", {}
    if not car.length_m:
        yield "length_m", "missing", {}
    if not car.tare_t and car.traction and vehicle.series:
        yield "series", "unknown-series", {"series": vehicle.series}
    elif not car.tare_t:
        yield "tare_t", "missing", {}
    elif car.tare_t < LIGHTEST_TARE_T:
        yield "tare_t", "too-light", {"value": car.tare_t}
    if vehicle.coach_type and vehicle.coach_type not in rulebook.coach_types:
        yield "coach_type", "not-one-of", {"allowed": ", ".join(rulebook.coach_types)}
    elif load_of(vehicle, car.series, train, rulebook) is None:
        yield "load_t", "coach-load" if car.coach else "unit-load", {}
    if not car.traction and vehicle.role != "working":
        yield "role", "traction-only", {}
    if vehicle.uncoupled and vehicle.role != "banker":
        yield "uncoupled", "banker-only", {}


def _device_faults(car: Car) -> Iterator[_Fault]:
    device = car.vehicle.load_device
    if isinstance(device, Changeover):
        if device.kind == "manual" and device.lever is None and car.braked:
            yield "load_device", "no-lever", {}
        if device.kind == "automatic" and device.lever is not None:
            yield "load_device", "automatic-lever", {}
        if device.empty_t > device.loaded_t:
            yield "load_device", "empty-above-loaded", {}
    if isinstance(device, LoadTable) and car.braked and car.tare_t:
        lightest = min(row.gross_t for row in device.rows)
        if car.gross_t < lightest:
            yield "load_device", "under-load-table", {"gross": car.gross_t, "first": lightest}


def _brake_faults(car: Car) -> Iterator[_Fault]:
    if not car.braked or car.vehicle.uncoupled:
        return
    name = "load_device" if car.vehicle.load_device else "braked_t"
    if car.vehicle.position is None:
        yield "position", "missing", {}
    elif car.counted.tonnes is None:
        yield name, "no-braked-mass", {"marking": car.counted.marking}
    elif car.tare_t >= LIGHTEST_TARE_T and car.axles:
        counted = max(car.braked_t, car.marks.get("R red", car.braked_t))
        most = (MOST_BRAKED_TIMES_GROSS * car.gross_t).max(MOST_BRAKED_T_AN_AXLE * car.axles)
        if not car.braked_t:
            yield name, "zero-braked-mass", {}
        elif counted > most:
            yield name, "braked-too-high", {"value": counted, "gross": car.gross_t}
