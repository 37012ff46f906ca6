"""The actual braked mass, SKM (U 56, P 63)."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from kocnik.braking.calculation.car import ZERO, Car, Counted
from kocnik.braking.calculation.consist import Consist, length_of

ONE = Decimal(1)


class BrakedMass:
    """What each vehicle counts, summed by the factors that apply. Only G's depends on speed."""

    def __init__(self, consist: Consist) -> None:
        self._consist = consist
        self.ep_braked = _is_ep_braked(consist)
        self.length_m = math.ceil(length_of(consist.cars))
        self.length_figure = _length_figure(consist, self.ep_braked)
        self.length_factor = ONE
        if self.length_figure:
            self.length_factor = consist.rulebook.step(self.length_figure, self.length_m)
        boosted = self.ep_braked and all(car.accelerates for car in consist.passenger_stock)
        self.ep_factor = consist.rulebook.figure("ep_factor") if boosted else ONE
        self.counted = _counted(consist, red=not self.ep_braked and _counts_red(consist))
        self.powered_t = self.g_t = self.r_t = self.other_t = ZERO
        for car, (tonnes, _, marking) in zip(consist.cars, self.counted, strict=True):
            if not tonnes:
                continue
            if not car.hauled:
                self.powered_t += tonnes
            elif car.stage == "G":
                self.g_t += tonnes
            elif car.coach and marking == "R":
                self.r_t += tonnes
            else:
                self.other_t += tonnes

    def g_factor(self, speed_kmh: int) -> Decimal:
        book = self._consist.rulebook
        reduced = self._consist.train.regime == "P" and speed_kmh > book.whole("g_factor_above")
        return book.figure("g_factor") if reduced else ONE

    def hauled_t(self, speed_kmh: int) -> Decimal:
        """Before the length factor."""
        return self.other_t + self.g_t * self.g_factor(speed_kmh) + self.r_t * self.ep_factor

    def exact_t(self, speed_kmh: int) -> Decimal:
        return self.powered_t + self.hauled_t(speed_kmh) * self.length_factor

    def at(self, speed_kmh: int) -> int:
        return math.floor(self.exact_t(speed_kmh))


def _is_ep_braked(consist: Consist) -> bool:
    if not consist.train.ep:
        return False
    lacking = sum(not (car.sound and car.vehicle.ep) for car in consist.hauled)
    return lacking * 100 <= consist.rulebook.figure("ep_lacking_at_most") * len(consist.hauled)


def _length_figure(consist: Consist, ep_braked: bool) -> str | None:
    if consist.train.regime == "G":
        return None
    if consist.train.kind in ("freight", "light-engine"):
        return "freight_length_factor"
    return None if ep_braked else "passenger_length_factor"


def _counts_red(consist: Consist) -> bool:
    without = {car for car in consist.passenger_stock if not car.accelerates}
    lacking = [index for index, car in enumerate(consist.cars) if car in without]
    few = len(lacking) <= consist.rulebook.whole("red_lacking_at_most")
    return few and all(behind - ahead > 1 for ahead, behind in pairwise(lacking))


def _counted(consist: Consist, red: bool) -> list[Counted]:
    counted = [car.counted for car in consist.cars]
    for index, car in enumerate(consist.cars if red else ()):
        if car.coach and car.accelerates and car.counted.marking == "R" and "R red" in car.marks:
            counted[index] = Counted(car.marks["R red"], "red", "R red")
    piped = len(counted) - len(cut_off(consist.cars))
    return counted[:piped] + [Counted(ZERO, "cut-off")] * (len(counted) - piped)


def cut_off(cars: Sequence[Car]) -> Sequence[Car]:
    """The first vehicle with a broken pipe and all behind it (U 48.6)."""
    return next((cars[index:] for index, car in enumerate(cars) if car.vehicle.pipe_broken), ())
