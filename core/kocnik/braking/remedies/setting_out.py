"""Finding the fewest vehicles to set out."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import combinations, islice

from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.car import Car
from kocnik.braking.rules.breach import Breach

# Trying every smaller choice stops at this many vehicles checked, whatever the train's length.
EXHAUSTIVE_BUDGET = 4000
# Shortening a long train lifts its length factor, so several prices of length are tried.
_TONNES_A_METRE = (Decimal(0), Decimal("0.3"), Decimal(1), Decimal(100))
_ANY_VEHICLE_HELPS = ("brake-short", "too-long", "too-many-axles")

Out = frozenset[int]
Judge = Callable[[Out], Sequence[Breach]]


def fewest_to_set_out(braking: Braking, judge: Judge) -> Out | None:
    """`judge` says what still blocks the train without some of its hauled vehicles."""
    consist = braking.consist
    cars, at_first = consist.hauled, judge(frozenset())
    if any(_is_hopeless(breach, cars) for breach in at_first):
        return None
    # A train of wagons that has lost them all is another train.
    keep = int(consist.train.kind not in ("light-engine", "multiple-unit") or not consist.powered)
    is_long = braking.braked_mass.length_factor != 1 or any(b.key == "too-long" for b in at_first)
    rankings = [
        _ranked(braking, worth) for worth in (_TONNES_A_METRE if is_long else (Decimal(0),))
    ]
    found = [out for each in rankings if (out := _worst_first(each, judge, keep)) is not None]
    fewest = _without_needless(min(found, key=len), judge) if found else None
    smaller = _choices(rankings[0], len(cars) - keep if fewest is None else len(fewest) - 1)
    tries = EXHAUSTIVE_BUDGET // (len(cars) + 1)
    return next((out for out in islice(smaller, tries) if not judge(out)), fewest)


def _ranked(braking: Braking, tonnes_a_metre: Decimal) -> list[Car]:
    """Those first that need most braked mass beyond their own, then those least missed."""
    cars, percent = braking.consist.hauled, braking.required_percent or 0
    ends = cars[:1] + cars[-1:]

    def rank(car: Car) -> tuple[Decimal | int, ...]:
        burden = car.gross_t * percent / 100 - car.braked_t + car.length_m * tonnes_a_metre
        return burden, not car.vehicle.hand_brake, car not in ends, car.at

    return sorted(cars, key=rank, reverse=True)


def _is_hopeless(breach: Breach, cars: Sequence[Car]) -> bool:
    culprits = {car.at for car in breach.cars}
    return breach.rule not in _ANY_VEHICLE_HELPS and not any(car.at in culprits for car in cars)


def _worst_first(ranked: Sequence[Car], judge: Judge, keep: int) -> Out | None:
    out: Out = frozenset()
    left = list(ranked)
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
