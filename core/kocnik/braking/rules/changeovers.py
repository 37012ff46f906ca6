"""Rules on how levers and cocks are set."""

from collections import defaultdict

from kocnik.braking.calculation.car import Car
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.calculation.positions import (
    Positions,
    finding_of,
    load_lever,
    stands_unlike,
    wanted_load_lever,
)
from kocnik.braking.rules.breach import Breaches, breach, if_any
from kocnik.trains.train import ContinuousDevice


def load_levers(consist: Consist) -> Breaches:
    manual = [car for car in consist.cars if car.braked and load_lever(car)]
    for wanted in ("empty", "partial", "loaded"):
        wrong = [car for car in manual if load_lever(car) != wanted == wanted_load_lever(car)]
        for case, several in ((wanted, False), (f"every-{wanted}", True)):
            alike = [car for car in wrong if bool(car.vehicle.distributors) == several]
            yield from if_any(f"load-lever.{case}", alike)


def distributors_alike(consist: Consist) -> Breaches:
    several = [car for car in consist.wagons if car.vehicle.distributors and car.braked]
    yield from if_any("distributor.unlike", [car for car in several if stands_unlike(car)])


def brake_positions(consist: Consist) -> Breaches:
    positions = Positions(consist)
    wrong: dict[tuple[str, str], list[Car]] = defaultdict(list)
    for car in consist.cars:
        wanted = positions.misplaced(car)
        # Too few coaches in R is the business of r-share, and the wrong company of r-partner.
        if wanted and not (wanted.case in ("few-r", "partner") and car.vehicle.position == "R"):
            wrong[finding_of(car, wanted), wanted.positions[0]].append(car)
    for (key, position), cars in wrong.items():
        yield breach(key, cars, position=position)
    if not any(key.startswith("loco-position") for key, _ in wrong):
        yield from if_any("loco-position.alike", _unlike(consist, positions))


def _unlike(consist: Consist, positions: Positions) -> list[Car]:
    """Double-headed locomotives that stand otherwise than the first, and could stand alike."""
    working = [car for car in consist.working if car.braked]
    unlike = [
        car
        for car in working[1:]
        if car.stage != working[0].stage
        and car.stage in positions.stages_of(working[0])
        and working[0].stage in positions.stages_of(car)
    ]
    return [working[0], *unlike] if unlike else []


def ss_wagons_in_p(consist: Consist) -> Breaches:
    in_g = [car for car in consist.wagons if car.vehicle.speed_regime == "SS" and car.in_g]
    in_g = [car for car in in_g if car not in consist.first_wagons_in_g]
    wrong = [car for car in in_g if isinstance(car.vehicle.brakes[0].load_device, ContinuousDevice)]
    if consist.train.regime == "P":
        yield from if_any("wagon-position", wrong)


def accelerators(consist: Consist) -> Breaches:
    book = consist.rulebook
    if consist.passenger and (
        consist.speed > book.whole("mg_above")
        or (book.holds("accelerators_with_r") and _runs_in_r(consist))
    ):
        fitted = [car for car in consist.coaches if car.braked and not car.vehicle.no_accelerator]
        yield from if_any("accelerator-off", [car for car in fitted if not car.accelerates])


def _runs_in_r(consist: Consist) -> bool:
    """An operator's own share of R brakes excuses no accelerator that the regulation wants."""
    books = {consist.rulebook, consist.rulebook.regulation}
    return any(Positions(Consist(consist.train, consist.cars, book)).enough_r for book in books)


def track_machines(consist: Consist) -> Breaches:
    machines = [car for car in consist.hauled if car.vehicle.track_machine]
    yield from if_any("special-vehicle", [car for car in machines if car.vehicle.brake == "on"])


RULES = (
    load_levers,
    distributors_alike,
    brake_positions,
    ss_wagons_in_p,
    accelerators,
    track_machines,
)
