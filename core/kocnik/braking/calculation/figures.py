"""The figures that a train still lacks, and those that cannot be true."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from kocnik.base.errors import Problem
from kocnik.braking.calculation.car import Car, distributor_shares, load_of
from kocnik.braking.pipe_links import goes_by_load
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import MAX_DISTRIBUTORS, Bolster, Changeover, LoadTable, Train
from kocnik.trains.unknown import lacking_for_totals

# Bounds of what is possible, not of what is allowed. They catch a slipped decimal point.
LIGHTEST_TARE_T = 1
MOST_BRAKED_T_AN_AXLE = 50
MOST_BRAKED_TIMES_GROSS = 3

UNKNOWN = "input.unknown-figure"
# What cannot be judged while one of a vehicle's masses, or how it brakes, is unknown.
_FOLLOW_FROM_OTHERS = (
    *("input.no-lever", "input.under-load-table", "input.no-braked-mass", "input.coach-load"),
    *("input.zero-braked-mass", "input.braked-too-high", "input.unknown-series"),
    *("rules.distributor.no-lever", "rules.distributor.no-braked-mass"),
    "rules.bogies.no-braked-mass",
)

# A field, the key of a text, and its values.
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
    faults = [*_body_faults(car, train, rulebook), *_device_faults(car), *_brake_faults(car)]
    if car.vehicle.bolster:
        faults += _bolster_faults(car.vehicle.bolster, car, rulebook)
    if car.vehicle.has_bogies or car.vehicle.bogie_speeds:
        faults += _bogie_faults(car)
    if car.vehicle.distributors and not car.traction:
        faults += (*_faults_among_distributors(car), *_faults_of_each_distributor(car))
    if unknown := lacking_for_totals(car.vehicle):
        own = [each for each in faults if each[0] not in unknown]
        faults = [(name, UNKNOWN, {}) for name in unknown]
        faults += [each for each in own if each[1] not in _FOLLOW_FROM_OTHERS]
    return [Problem(key, values, car.at or None, name) for name, key, values in faults]


def _body_faults(car: Car, train: Train, rulebook: Rulebook) -> Iterator[_Fault]:
    vehicle = car.vehicle
    if not car.axles:
        yield "axles", "input.missing", {}
    if not car.length_m:
        yield "length_m", "input.missing", {}
    yield from _mass_faults(car, train, rulebook)
    if not car.traction and vehicle.role != "working":
        yield "role", "input.traction-only", {}
    if vehicle.uncoupled and vehicle.role != "banker":
        yield "uncoupled", "input.banker-only", {}


def _mass_faults(car: Car, train: Train, rulebook: Rulebook) -> Iterator[_Fault]:
    vehicle = car.vehicle
    if not car.tare_t and car.traction and vehicle.series:
        yield "series", "input.unknown-series", {"series": vehicle.series}
    elif not car.tare_t:
        yield "tare_t", "input.missing", {}
    elif car.tare_t < LIGHTEST_TARE_T:
        yield "tare_t", "input.too-light", {"value": car.tare_t}
    if vehicle.coach_type and vehicle.coach_type not in rulebook.coach_types:
        yield "coach_type", "input.not-one-of", {"allowed": ", ".join(rulebook.coach_types)}
    elif load_of(vehicle, car.series, train, rulebook) is None:
        yield "load_t", "input.coach-load" if car.coach else "input.unit-load", {}


def _device_faults(car: Car) -> Iterator[_Fault]:
    device = car.vehicle.load_device
    if isinstance(device, Changeover):
        yield from (("load_device", key, {}) for key in _changeover_faults(device, car.braked))
    if isinstance(device, LoadTable) and car.braked and car.tare_t:
        lightest = min(row.gross_t for row in device.rows)
        if car.gross_t < lightest:
            yield "load_device", "input.under-load-table", {"gross": car.gross_t, "first": lightest}


def _changeover_faults(device: Changeover, works: bool) -> Iterator[str]:
    if device.kind == "manual" and device.lever is None and works:
        yield "input.no-lever"
    if device.kind == "automatic" and device.lever is not None:
        yield "input.automatic-lever"
    in_g = (device.g_empty_t, device.g_loaded_t)
    if None in in_g and (in_g != (None, None) or device.g_changeover_t is not None):
        yield "rules.input.half-g-plate"
    if device.empty_t > device.loaded_t or (device.g_empty_t or 0) > device.plate("G").loaded_t:
        yield "input.empty-above-loaded"
    yield from _middle_stage_faults(device)


def _middle_stage_faults(device: Changeover) -> Iterator[str]:
    in_g = (device.g_partial_t, device.g_partial_changeover_t)
    if {device.partial_t, device.partial_changeover_t, *in_g} == {None}:
        yield from ["rules.input.no-middle-stage"] if device.lever == "partial" else []
        return
    plates = [device.stages(position) for position in "GP"]
    if any(len(each) < 3 for each in plates) or (device.g_loaded_t is None and any(in_g)):
        yield "rules.input.half-middle-stage"
    elif not all(
        lower.from_t < upper.from_t and lower.braked_t <= upper.braked_t
        for stages in plates
        for lower, upper in pairwise(stages)
    ):
        yield "rules.input.stages-not-rising"


def _bogie_faults(car: Car) -> Iterator[_Fault]:
    vehicle, bogies = car.vehicle, car.vehicle.distributors
    counts = [each.braking for each in vehicle.bogie_speeds]
    if counts and not (
        car.traction and len({*counts}) == len(counts) and max(counts) < len(bogies)
    ):
        yield "bogie_speeds", "rules.bogies.speeds", {}
    if not vehicle.has_bogies:
        return
    faults = {
        "count": len(bogies) == 1,
        "figures-twice": bool(vehicle.braked_t or vehicle.load_device),
        "masses-only": car.pipe_only or any(each.load_device or each.position for each in bogies),
    }
    for key in (key for key, found in faults.items() if found):
        yield "distributors", f"rules.bogies.{key}", {"limit": MAX_DISTRIBUTORS}
    if _axles_disagree(car):
        values: dict[str, object] = {"sum": sum(e.axles or 0 for e in bogies), "axles": car.axles}
        yield "distributors", "rules.input.distributor-axles", values
    if not car.braked or vehicle.uncoupled:
        return
    wanted = {*vehicle.markings}
    if car.counted.tonnes is None and car.counted.marking:
        wanted.add(car.counted.marking)
    for number, each in enumerate(bogies, 1):
        lacking = sorted(wanted - {*each.braked_t}) or [
            m for m, t in each.braked_t.items() if not t
        ]
        if lacking and each.brake == "on":
            values = {"number": number, "marking": ", ".join(lacking)}
            yield "distributors", "rules.bogies.no-braked-mass", values


def _axles_disagree(car: Car) -> bool:
    axles = [each.axles or 0 for each in car.vehicle.distributors]
    return bool(car.axles) and (sum(axles) != car.axles if all(axles) else sum(axles) >= car.axles)


def _bolster_faults(bolster: Bolster, car: Car, rulebook: Rulebook) -> Iterator[_Fault]:
    if car.vehicle.type != "wagon":
        yield "bolster", "rules.input.wagon-only", {}
    elif bolster.load_length_m is None and goes_by_load(bolster, rulebook):
        limit = rulebook.figure("pipe_inserted_up_to")
        yield "bolster", "rules.input.no-load-length", {"limit": limit}


def _faults_among_distributors(car: Car) -> Iterator[_Fault]:
    vehicle = car.vehicle
    devices = [each.load_device for each in vehicle.distributors]
    axles = [each.axles or 0 for each in vehicle.distributors]
    faults = {
        "wagon-only": vehicle.type != "wagon",
        "distributor-count": len(devices) == 1,
        "figures-twice": bool(vehicle.braked_t or vehicle.load_device),
        "pipe-only": car.pipe_only,
        "unlike-devices": len({each and each.kind for each in devices}) > 1,
        "unlike-changeovers": _changeovers_differ(car),
        "distributor-axles": _axles_disagree(car),
    }
    values: dict[str, object] = {"limit": MAX_DISTRIBUTORS, "sum": sum(axles), "axles": car.axles}
    for key in (key for key, found in faults.items() if found):
        yield "distributors", f"rules.input.{key}", values


def _changeovers_differ(car: Car) -> bool:
    devices = [each.load_device for each in car.vehicle.distributors]
    plates = [each for each in devices if isinstance(each, Changeover)]
    return any(
        len({tuple(stage.from_t for stage in each.stages(position)) for each in plates}) > 1
        for position in "GP"
    )


def _faults_of_each_distributor(car: Car) -> Iterator[_Fault]:
    vehicle = car.vehicle
    shares = distributor_shares(vehicle, car.tare_t, car.gross_t)
    for number, (each, share) in enumerate(zip(vehicle.distributors, shares, strict=True), 1):
        works, device = car.braked and each.brake == "on", each.load_device
        keys = list(_changeover_faults(device, works)) if isinstance(device, Changeover) else []
        if works and vehicle.position and share.tonnes is None:
            keys.append("input.no-braked-mass")
        elif works and car.tare_t and share.tonnes == 0 and share.basis != "unlike":
            keys.append("input.zero-braked-mass")
        for key in keys:
            cause = f"rules.distributor.{key.rpartition('.')[2]}"
            yield "distributors", cause, {"number": number, "marking": share.marking}


def _brake_faults(car: Car) -> Iterator[_Fault]:
    if not car.braked or car.vehicle.uncoupled:
        return
    name = "load_device" if car.vehicle.load_device else "braked_t"
    several = bool(car.vehicle.distributors)
    if car.vehicle.position is None:
        yield "position", "input.missing", {}
    elif car.counted.tonnes is None and not several:
        yield name, "input.no-braked-mass", {"marking": car.counted.marking}
    elif car.tare_t >= LIGHTEST_TARE_T and car.axles:
        counted = max(car.braked_t, car.marks.get("R red", car.braked_t))
        most = (MOST_BRAKED_TIMES_GROSS * car.gross_t).max(MOST_BRAKED_T_AN_AXLE * car.axles)
        if not car.braked_t and not several:
            yield name, "input.zero-braked-mass", {}
        elif counted > most:
            values: dict[str, object] = {"value": counted, "gross": car.gross_t}
            yield "distributors" if several else name, "input.braked-too-high", values
