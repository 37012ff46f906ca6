"""Finding the fewest vehicles to set out."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import combinations, islice

from kocnik.calculation.car import Car
from kocnik.rules.breach import Breach

# Trying every smaller choice stops at this many vehicles checked, whatever the train's length.
EXHAUSTIVE_BUDGET = 4000
_ANY_VEHICLE_HELPS = ("brake-short", "too-long", "too-many-axles")

Out = frozenset[int]
Judge = Callable[[Out], Sequence[Breach]]
_Rank = Callable[[Car], tuple[Decimal | int, ...]]


def fewest_to_set_out(cars: Sequence[Car], percent: int, judge: Judge, keep: int) -> Out | None:
    """`cars` may be set out, all but `keep` of them. `judge` says what then still blocks."""
    ends = {car.at for car in (*cars[:1], *cars[-1:])}

    def burden(car: Car) -> Decimal:
        return car.gross_t * percent / 100 - car.braked_t

    def handy(car: Car) -> tuple[int, ...]:
        return not car.vehicle.hand_brake, car.at not in ends, car.at

    # Shortening the train may lift a length factor, so length is worth trying beside burden.
    ranks: tuple[_Rank, ...] = (
        lambda car: (burden(car), car.length_m, *handy(car)),
        lambda car: (car.length_m, burden(car), *handy(car)),
    )
    found = [out for rank in ranks if (out := _worst_first(cars, rank, judge, keep)) is not None]
    fewest = min(found, key=len, default=None)
    if fewest is not None:
        fewest = _without_needless(fewest, judge)
    if any(_is_hopeless(breach, cars) for breach in judge(frozenset())):
        return fewest
    most = len(cars) - keep if fewest is None else len(fewest) - 1
    smaller = _choices(sorted(cars, key=ranks[0], reverse=True), most)
    tries = EXHAUSTIVE_BUDGET // (len(cars) + 1)
    return next((out for out in islice(smaller, tries) if not judge(out)), fewest)


def _is_hopeless(breach: Breach, cars: Sequence[Car]) -> bool:
    culprits = {car.at for car in breach.cars}
    return breach.rule not in _ANY_VEHICLE_HELPS and not any(car.at in culprits for car in cars)


def _worst_first(cars: Sequence[Car], rank: _Rank, judge: Judge, keep: int) -> Out | None:
    out: Out = frozenset()
    left = sorted(cars, key=rank, reverse=True)
    while breaches := judge(out):
        if len(left) <= keep or any(_is_hopeless(breach, left) for breach in breaches):
            return None
        named = [breach.cars for breach in breaches if breach.cars]
        culprits = {car.at for car in min(named, key=len, default=left)}
        worst = next(car for car in left if car.at in culprits)
        left.remove(worst)
        out |= {worst.at}
    return out


def _without_needless(out: Out, judge: Judge) -> Out:
    for at in sorted(out):
        if not judge(out - {at}):
            out -= {at}
    return out


def _choices(cars: Sequence[Car], most: int) -> Iterator[Out]:
    for size in range(1, most + 1):
        for chosen in combinations(cars, size):
            yield frozenset(car.at for car in chosen)
