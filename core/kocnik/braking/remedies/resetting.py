"""Setting levers and cocks as the rules want them. No marking and no brake is made up."""

from functools import cache

from kocnik.braking.calculation.car import Car, car_of
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.calculation.figures import car_problems
from kocnik.braking.calculation.positions import (
    Positions,
    load_lever,
    stands_unlike,
    wanted_load_lever,
)
from kocnik.braking.levers import Levers, with_levers
from kocnik.braking.pipe_links import wanted_link
from kocnik.braking.rules.changeovers import accelerators
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Position, Train


class Resetter:
    """Remembers each variant of a vehicle, since a search asks for the same ones many times."""

    def __init__(self, train: Train, rulebook: Rulebook) -> None:
        self._train = train
        self._rulebook = rulebook
        self._with_cocks_set = cache(self._set_cocks)
        self._in_position = cache(self._set_position)
        self._accelerated = cache(self._switch_accelerator_on)

    def reset(self, train: Train, cars: tuple[Car, ...], thorough: bool) -> Consist:
        """`thorough` also brings wagons into the train's position where they need not be."""
        consist = Consist(train, [self._with_cocks_set(car) for car in cars], self._rulebook)
        positions = Positions(consist)
        idle = {car for breach in accelerators(consist) for car in breach.cars}
        reset = []
        for car in consist.cars:
            wanted = positions.advised(car) if thorough or positions.misplaced(car) else None
            switched = self._accelerated(car) if car in idle else car
            reset.append(self._in_position(switched, wanted) if wanted else switched)
        return Consist(train, reset, self._rulebook)

    def _changed(self, car: Car, **fields: object) -> Car:
        return car_of(car.listed.model_copy(update=fields), car.at, self._train, self._rulebook)

    def _set_cocks(self, car: Car) -> Car:
        vehicle, bolster = car.listed, car.vehicle.bolster
        link = bolster and bolster.link and wanted_link(bolster, self._rulebook)
        if bolster and link and link != bolster.link:
            car = self._changed(car, bolster=bolster.changed(link=link))
        if car.hauled and vehicle.track_machine and vehicle.brake == "on":
            return self._changed(car, brake="isolated")
        if car.braked and (load_lever(car) != wanted_load_lever(car) or stands_unlike(car)):
            return self._with_levers(car, vehicle.position)
        return car

    def _with_levers(self, car: Car, position: Position | None) -> Car:
        """The load lever follows, since the changeover mass may be another in G."""
        vehicle = with_levers(car.listed, Levers(position, wanted_load_lever(car, position)))
        return car_of(vehicle, car.at, self._train, self._rulebook)

    def _set_position(self, car: Car, position: Position) -> Car:
        vehicle = car.vehicle
        crosses_g = (position == "G") != (car.stage == "G")
        if not car.braked or position == vehicle.position or car.counted.basis == "illegible":
            return car
        if crosses_g and vehicle.no_gp_changeover:
            return car
        changed = self._with_levers(car, position)
        return car if car_problems(changed, self._train, self._rulebook) else changed

    def _switch_accelerator_on(self, car: Car) -> Car:
        """Only a red value shows that the coach has an accelerator."""
        return self._changed(car, accelerator=True) if "R red" in car.marks else car
