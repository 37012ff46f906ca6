"""The speeds that a train may not exceed, however well it is braked."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from kocnik.braking.calculation.car import Car
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.calculation.route import section_speed
from kocnik.braking.calculation.top_speed import top_speed
from kocnik.trains.bogies import speed_with

NOT_AT_ALL = 0


class Cap(NamedTuple):
    """`key` names the finding. A cap with a `section` index binds on that section alone."""

    key: str
    speed_kmh: int
    cars: tuple[Car, ...] = ()
    section: int | None = None


def caps_of(consist: Consist) -> list[Cap]:
    return [
        *_train_caps(consist),
        *_vehicle_caps(consist),
        *_bogie_caps(consist),
        *_annex_caps(consist),
        *_failed_loco_caps(consist),
        *_failed_valve_caps(consist),
    ]


def is_exceeded(cap: Cap, consist: Consist, train_speed_kmh: int) -> bool:
    if cap.section is None:
        return train_speed_kmh > cap.speed_kmh
    return section_speed(consist.train.sections[cap.section], train_speed_kmh) > cap.speed_kmh


def _train_caps(consist: Consist) -> Iterator[Cap]:
    book = consist.rulebook
    if consist.train.regime == "G":
        yield Cap("too-fast.g-train", book.whole("g_train_speed"))
    else:
        figure = "freight_speed" if consist.takes_freight_rules else "passenger_speed"
        yield Cap("too-fast.kind", book.whole(figure))


def _vehicle_caps(consist: Consist) -> Iterator[Cap]:
    book = consist.rulebook
    limited: dict[tuple[str, int], list[Car]] = defaultdict(list)
    towed = _towed_by_another_series(consist)
    for car in consist.cars:
        if top := top_speed(car.vehicle, book):
            limited[f"too-fast.{top.basis}", top.speed_kmh].append(car)
        if car.vehicle.auxiliary_coupler or car in towed:
            limited["too-fast.coupler", book.whole("auxiliary_coupler_speed")].append(car)
    for (key, speed), cars in limited.items():
        yield Cap(key, speed, tuple(cars))


def _bogie_caps(consist: Consist) -> Iterator[Cap]:
    """No regulation gives these speeds. A dead unit needs none: it may run with no brake at all."""
    for car in (car for car in consist.cars if car.traction and car.braked and not car.sound):
        if speed := speed_with(car.vehicle, len(car.vehicle.brakes_on)):
            yield Cap("too-fast.bogies", speed, (car,))
        elif not car.hauled:
            yield Cap("loco-brake.no-bogie-speed", NOT_AT_ALL, (car,))


def _towed_by_another_series(consist: Consist) -> set[Car]:
    """A dead 7 123 is coupled to anything but its like by the auxiliary coupler (annex XVI)."""
    if not consist.rulebook.has("limits-of-7123"):
        return set()
    coupled = (car for car in consist.cars if not car.vehicle.uncoupled)
    unlike = (pair for pair in pairwise(coupled) if pair[0].is_7123 != pair[1].is_7123)
    return {car for pair in unlike for car in pair if car.is_7123 and car.hauled}


def _annex_caps(consist: Consist) -> Iterator[Cap]:
    """By the train's stopping distance, and again for each section that has its own."""
    runs_alone = consist.left_alone or consist.kind in ("light-engine", "multiple-unit")
    distances = _stopping_distances(consist)
    limited: dict[tuple[int, int | None], list[Car]] = defaultdict(list)
    for car in consist.cars if runs_alone else consist.powered:
        series = car.series
        if not series or not (runs_alone or series.kind == "multiple-unit"):
            continue
        # For a unit with a dead value of its own, the annex leaves the speed to the timetable.
        if car.hauled and series.dead_braked_t:
            continue
        for index, distance in distances:
            if speed := series.top_speed(car.counted.marking, distance):
                limited[speed, index].append(car)
    for (speed, index), cars in limited.items():
        yield Cap("too-fast.annex", speed, tuple(cars), index)


def _stopping_distances(consist: Consist) -> list[tuple[int | None, int | None]]:
    """The train's, then each section's own with its index."""
    train = consist.train
    own_distances = [
        (index, section.stopping_distance_m)
        for index, section in enumerate(train.sections)
        if section.stopping_distance_m not in (None, train.stopping_distance_m)
    ]
    longest = max((distance or 0 for _, distance in own_distances), default=None)
    return [(None, train.stopping_distance_m or longest), *own_distances]


def _failed_loco_caps(consist: Consist) -> Iterator[Cap]:
    if consist.kind == "light-engine" and consist.rulebook.holds("light_engine_needs_every_brake"):
        if failed := tuple(car for car in consist.cars if car.traction and not car.sound):
            yield Cap("loco-brake.light-engine", NOT_AT_ALL, failed)
        return
    unbraked = [car for car in consist.powered if not car.braked]
    if bankers := tuple(
        car for car in consist.powered if car.vehicle.role == "banker" and not car.sound
    ):
        yield Cap("loco-brake.banker", NOT_AT_ALL, bankers)
    if failed := tuple(car for car in unbraked if car.vehicle.role == "working"):
        yield _failed_working_loco_cap(consist, failed)


def is_gentle(consist: Consist) -> bool:
    """Whether the line is known to let a failed locomotive past the next station (U 43.2)."""
    gradient = consist.rulebook.figure("failed_loco_gradient")
    return bool(consist.train.sections) and consist.steepest <= gradient


def _failed_working_loco_cap(consist: Consist, failed: tuple[Car, ...]) -> Cap:
    book, train = consist.rulebook, consist.train
    if not consist.on_the_way:
        return Cap("loco-brake.at-origin", NOT_AT_ALL, failed)
    if is_gentle(consist):
        return Cap("loco-brake.speed", book.whole("failed_loco_speed"), failed)
    if train.place == "open-line":
        return Cap("loco-brake.speed", book.whole("failed_loco_steep_speed"), failed)
    return Cap("loco-brake.steep", NOT_AT_ALL, failed)


def _failed_valve_caps(consist: Consist) -> Iterator[Cap]:
    if not consist.train.lead_valve_failed:
        return
    working = tuple(consist.working)
    if consist.on_the_way and len(working) > 1:
        yield Cap("brake-valve.speed", consist.rulebook.whole("failed_valve_speed"), working[:1])
    else:
        yield Cap("brake-valve.no-second", NOT_AT_ALL, working[:1])
