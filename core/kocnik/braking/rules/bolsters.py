"""Rules on pairs of bolster wagons (U 68, annex VIII)."""

from collections.abc import Iterator
from functools import partial

from kocnik.braking.calculation.car import Car
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.pipe_links import bolster_pairs, link_name, wanted_link
from kocnik.braking.rules.breach import Breaches, breach, if_any
from kocnik.trains.train import Bolster


def pairs_of(consist: Consist) -> Iterator[tuple[Bolster, tuple[Car, Car]]]:
    cars = consist.cars
    if any(car.vehicle.bolster for car in consist.wagons):
        for front, rear in bolster_pairs([car.vehicle for car in cars]):
            if bolster := cars[front - 1].vehicle.bolster:
                yield bolster, (cars[front - 1], cars[rear - 1])


def together(consist: Consist) -> Breaches:
    if bolsters := [car for car in consist.wagons if car.vehicle.bolster]:
        paired = {car for _, pair in pairs_of(consist) for car in pair}
        yield from if_any("pipe-link.unpaired", [car for car in bolsters if car not in paired])


def _links(consist: Consist, entered: bool) -> Breaches:
    book = consist.rulebook
    for bolster, pair in pairs_of(consist):
        wanted = wanted_link(bolster, book)
        if wanted and wanted != bolster.link and entered == bool(bolster.link):
            key = "pipe-link.wrong" if entered else "pipe-link.to-fit"
            yield breach(key, pair, gap=bolster.gap_cm, link=partial(link_name, wanted, book))


def right_link(consist: Consist) -> Breaches:
    for bolster, pair in pairs_of(consist):
        if wanted_link(bolster, consist.rulebook) is None:
            longest = consist.rulebook.figure("pipe_long_load_up_to")
            yield breach("pipe-link.none", pair, length=bolster.load_length_m, limit=longest)
    yield from _links(consist, entered=True)


def link_to_fit(consist: Consist) -> Breaches:
    """A warning: the walk then checks that it was fitted."""
    return _links(consist, entered=False)
