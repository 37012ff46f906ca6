"""Rules for every kind of train: its regime, its size, and what it may contain."""

from collections import defaultdict

from kocnik.braking.calculation.car import Car
from kocnik.braking.calculation.consist import Consist, axles_of, length_of
from kocnik.braking.rules.breach import Breaches, breach, if_any
from kocnik.trains.identity import number_key


def g_train(consist: Consist) -> Breaches:
    if consist.train.regime == "G" and not consist.freight:
        yield breach("g-train.not-freight")


def size(consist: Consist) -> Breaches:
    book, length, axles = consist.rulebook, length_of(consist.hauled), axles_of(consist.hauled)
    if consist.carries_passengers and axles > (most := book.step("passenger_axles", consist.speed)):
        yield breach("too-many-axles", axles=axles, limit=most)
    if consist.train.regime == "G":
        longest = book.figure("g_train_length")
    elif not consist.carries_passengers:
        longest = book.step("freight_length", consist.speed)
    else:
        return
    if length > longest:
        yield breach("too-long", length=length, limit=longest)


def within_length_factor(consist: Consist) -> Breaches:
    """Whatever an operator sets, no train outruns its length factor, which goes by the whole
    length. One whose hauled vehicles the regulation allows keeps the regulation's last step.
    """
    book = consist.rulebook
    if not book.rules:
        return
    is_freight = consist.train.kind in ("freight", "light-engine")
    figure = "freight_length_factor" if is_freight else "passenger_length_factor"
    length, last = length_of(consist.cars), book.last_bound(figure)
    if (
        length > last
        and not length_of(consist.hauled) <= book.regulation.last_bound(figure) <= last
    ):
        yield breach("too-long.factor", length=length, limit=last)


def units_of_7123(consist: Consist) -> Breaches:
    book, units = consist.rulebook, [car for car in consist.cars if car.is_7123]
    if len(units) > (most := book.whole("units_of_7123")) and book.has("limits-of-7123"):
        yield breach("too-many-units", units, count=len(units), limit=most)


def kind(consist: Consist) -> Breaches:
    """A train must not escape the rules for its vehicles by being called something else."""
    if consist.train.kind == "light-engine":
        yield from if_any("kind-mismatch.light-engine", consist.wagons)
    if consist.train.kind == "multiple-unit":
        wagons = [car for car in consist.wagons if not car.coach]
        yield from if_any("kind-mismatch.multiple-unit", wagons)


def broken_pipe(consist: Consist) -> Breaches:
    if consist.train.place != "open-line":
        yield from if_any("pipe-broken", [car for car in consist.cars if car.vehicle.pipe_broken])


def duplicates(consist: Consist) -> Breaches:
    by_number: dict[str, list[Car]] = defaultdict(list)
    for car in consist.cars:
        if car.vehicle.number:
            by_number[number_key(car.vehicle)].append(car)
    for number, cars in by_number.items():
        if number and len(cars) > 1:
            yield breach("duplicate-vehicle", cars, number=cars[0].vehicle.number)


RULES = (g_train, size, within_length_factor, units_of_7123, kind, broken_pipe)
