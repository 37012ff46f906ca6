"""Where each lever of a train should stand, as far as can be told while it is being entered."""

from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import NamedTuple, TypeVar

from kocnik.braking.calculation.car import Car, cars_of, load_of
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.calculation.positions import Positions, wanted_load_lever
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Changeover, Distributor, LoadLever, Position, Train, Vehicle
from kocnik.trains.vehicle_edits import with_values

_Brake = TypeVar("_Brake", Vehicle, Distributor)
# Past every threshold of speed, mass and axles: what an unknown figure is tried at.
_VERY_MANY = 10_000


class Levers(NamedTuple):
    """None where there is no such lever, no rule for it, or a figure it depends on is unknown.

    On a wagon with several distributors, the levers of each stand so.
    """

    position: Position | None
    load_lever: LoadLever | None


def wanted_levers(train: Train, rulebook: Rulebook) -> list[Levers]:
    cars = cars_of(train, rulebook)
    consist = Consist(train, cars, rulebook)
    positions = Positions(consist)
    whole = train.speed_kmh is not None and all(
        car.axles and _is_weighed(car, consist) for car in cars
    )

    def position_of(car: Car) -> Position | None:
        if car.traction and rulebook.has("early-locomotive-lever"):
            return _of_traction(car, consist)
        if car in consist.first_wagons and not whole and not consist.first_wagons_in_g:
            return None
        is_plain_wagon = car.vehicle.type == "wagon" and train.kind != "empty-coaches"
        return positions.advised(car) if whole or is_plain_wagon else None

    def levers(car: Car) -> Levers:
        if not car.vehicle.brakes_on:
            return Levers(None, None)
        position = position_of(car)
        if car.vehicle.no_gp_changeover and position in ("G", "P") and not car.has_r:
            position = None
        weighed = _is_weighed(car, consist)
        return Levers(position, wanted_load_lever(car, position) if weighed else None)

    return [levers(car) for car in cars]


def _is_weighed(car: Car, consist: Consist) -> bool:
    load = load_of(car.vehicle, car.series, consist.train, consist.rulebook)
    return bool(car.tare_t) and load is not None


def _of_traction(car: Car, consist: Consist) -> Position | None:
    """The answer where no unknown figure could change it.

    A lever not yet entered also takes the one for the mass and axles known so far, just as it
    does in a train that is still to get its wagons. One that has none at its origin may yet
    leave as a light engine, so a lever that is entered is then advised only where both agree.
    """
    speeds = [consist.speed] if consist.speed else [1, _VERY_MANY]
    bounds = [consist.cars]
    if car.vehicle.position or consist.train.kind == "multiple-unit":
        bounds.append([_at_most(each, consist) for each in consist.cars])
    awaiting = {not consist.on_the_way}
    if car.vehicle.position and consist.left_alone:
        awaiting.add(False)
    answers = set()
    for cars, speed, awaits_wagons in product(bounds, speeds, awaiting):
        train = consist.train.model_copy(update={"speed_kmh": speed})
        positions = Positions(Consist(train, cars, consist.rulebook, awaits_wagons))
        answers.add(positions.to_start_with(cars[car.at - 1]))
    return answers.pop() if len(answers) == 1 else None


def _at_most(car: Car, consist: Consist) -> Car:
    if car.axles and _is_weighed(car, consist):
        return car
    gross = car.gross_t if _is_weighed(car, consist) else Decimal(_VERY_MANY)
    return replace(car, axles=car.axles or _VERY_MANY, gross_t=gross)


def with_levers(vehicle: Vehicle, levers: Levers) -> Vehicle:
    """Sets them on every distributor. A lever that is None stays where it is."""
    alike = {"position": None} if levers.position else {}
    distributors = tuple(
        _with_load_lever(each, levers.load_lever).model_copy(update=alike)
        for each in vehicle.distributors
    )
    values = {"position": levers.position} if levers.position else {}
    vehicle = _with_load_lever(vehicle, levers.load_lever)
    return with_values(vehicle, {**values, "distributors": distributors})


def stand_otherwise(vehicle: Vehicle, levers: Levers) -> bool:
    """Whether one must be moved. The levers of an isolated distributor do nothing."""
    wanted = with_levers(vehicle, levers).lever_settings
    return any(vehicle.lever_settings[at - 1] != wanted[at - 1] for at in vehicle.brakes_on)


def _with_load_lever(brake: _Brake, lever: LoadLever | None) -> _Brake:
    device = brake.load_device
    if lever and isinstance(device, Changeover) and device.kind == "manual":
        return brake.model_copy(update={"load_device": device.model_copy(update={"lever": lever})})
    return brake
