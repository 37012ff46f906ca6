"""Securing a train, or a part of one, against running away (U 57.3)."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from kocnik.base.bounds import MAX_AXLES, steepness, within
from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Figure, Model
from kocnik.base.texts import Language, text
from kocnik.braking.calculation.car import Car, cars_of
from kocnik.braking.calculation.consist import axles_of
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train

MAX_MINUTES = 1_000_000
_FIRST_AND_LAST = 2


class Securing(Model):
    """`hand_brakes` is None where the table has no answer.

    For a known consist, `vehicles` are those whose hand brakes to apply. Each of the `missing`
    hand brakes takes skids under `skidded_axles_each` axles, or one chock.
    """

    method: Literal["air-brakes", "first-and-last", "table", "beyond-table"]
    hand_brakes: int | None
    axles: int
    gradient_permille: Figure
    axles_per_hand_brake: int | None = None
    doubled: bool = False
    vehicles: tuple[int, ...] = ()
    missing: int = 0
    skidded_axles_each: int
    source: str

    def describe(self, language: Language) -> list[str]:
        def line(key: str, **values: object) -> str:
            return text(f"securing.{key}", language, **self.__dict__, **values)

        lines = [line(self.method)]
        if self.doubled:
            lines.append(line("doubled"))
        if self.vehicles:
            lines.append(line("vehicles", positions=", ".join(map(str, self.vehicles))))
        if self.missing:
            lines.append(line("missing", skidded=self.missing * self.skidded_axles_each))
        elif self.hand_brakes and not self.vehicles:
            lines.append(line("instead"))
        return [*lines, line("traction")]


def secure(
    axles: int, gradient: Decimal | int | str, minutes: int, coaches: bool, rulebook: Rulebook
) -> Securing:
    within("axles", axles, 1, MAX_AXLES)
    within("minutes", minutes, 0, MAX_MINUTES)
    slope = steepness(gradient)
    unanswered = Securing(
        method="beyond-table",
        hand_brakes=None,
        axles=axles,
        gradient_permille=slope,
        skidded_axles_each=rulebook.whole("skidded_axles_per_hand_brake"),
        source=rulebook.source("axles_per_hand_brake"),
    )
    if slope <= rulebook.figure("level_up_to"):
        if minutes <= rulebook.whole("air_brakes_hold"):
            return unanswered.changed(method="air-brakes", hand_brakes=0)
        return unanswered.changed(method="first-and-last", hand_brakes=_FIRST_AND_LAST)
    if slope > rulebook.last_bound("axles_per_hand_brake"):
        return unanswered
    each = rulebook.step("axles_per_hand_brake", slope)
    factor = rulebook.figure("coach_hand_brake_factor") if coaches else 1
    return unanswered.changed(
        method="table",
        hand_brakes=math.ceil(math.ceil(axles / each) * factor),
        axles_per_hand_brake=each,
        doubled=coaches,
    )


def secure_train(
    train: Train, gradient: Decimal | int | str, minutes: int, rulebook: Rulebook
) -> Securing:
    """Counts every axle of the consist. One coach in it doubles the hand brakes."""
    return secured(cars_of(train, rulebook), gradient, minutes, rulebook)


def secured(
    cars: Sequence[Car], gradient: Decimal | int | str, minutes: int, rulebook: Rulebook
) -> Securing:
    cars = [car for car in cars if not car.vehicle.uncoupled]
    if not cars:
        raise InputError(Problem("input.no-vehicles", field_name="vehicles"))
    if lacking := [Problem("input.missing", {}, car.at, "axles") for car in cars if not car.axles]:
        raise InputError(*lacking)
    securing = secure(axles_of(cars), gradient, minutes, any(car.coach for car in cars), rulebook)
    air_fails = not any(car.braked for car in cars) or any(car.vehicle.pipe_broken for car in cars)
    if securing.method == "air-brakes" and air_fails:
        securing = securing.changed(method="first-and-last", hand_brakes=_FIRST_AND_LAST)
    return _with_vehicles(securing, cars)


def _with_vehicles(securing: Securing, cars: list[Car]) -> Securing:
    """Names those whose hand brakes are to be applied, and counts what is missing."""
    needed = securing.hand_brakes or 0
    fitted = [car for car in cars if car.vehicle.hand_brake]
    if securing.method == "first-and-last":
        needed, chosen = min(needed, len(cars)), {*fitted[:1], *fitted[-1:]}
    else:
        chosen = set(sorted(fitted, key=_holding_power, reverse=True)[:needed])
    return securing.changed(
        hand_brakes=securing.hand_brakes and needed,
        vehicles=sorted(car.at for car in chosen),
        missing=needed - len(chosen),
    )


def _holding_power(car: Car) -> tuple[bool, Decimal]:
    """A hand brake holds by the mass on its axles (U 56.9). A working unit may drive off."""
    return car.hauled, car.gross_t
