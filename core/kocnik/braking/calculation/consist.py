"""A train as the rules see it: its vehicles worked out, grouped and summed."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property

from kocnik.base.errors import InputError
from kocnik.braking.calculation.car import ZERO, Car, cars_of
from kocnik.braking.calculation.figures import train_problems
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train, TrainKind


def gross_of(cars: Iterable[Car]) -> Decimal:
    return sum([car.gross_t for car in cars], ZERO)


def braked_mass_of(cars: Iterable[Car]) -> Decimal:
    return sum([car.braked_t for car in cars], ZERO)


def length_of(cars: Iterable[Car]) -> Decimal:
    return sum([car.length_m for car in cars], ZERO)


def axles_of(cars: Iterable[Car]) -> int:
    return sum([car.axles for car in cars])


def unbraked_axles_of(cars: Iterable[Car]) -> int:
    return sum([car.unbraked_axles for car in cars])


class Consist:
    """`cars` stand for the train's vehicles, so that a search can try others cheaply.

    `wagons` are what the regulations call so: freight wagons and coaches alike. `kind` is
    the one whose rules it takes; one that `awaits_wagons` is no light engine for having none.
    """

    def __init__(
        self, train: Train, cars: Sequence[Car], rulebook: Rulebook, awaits_wagons: bool = False
    ) -> None:
        self.train = train
        self.cars = cars
        self.rulebook = rulebook
        self.speed = train.speed_kmh or 0
        self.hauled = [car for car in cars if car.hauled]
        self.powered = [car for car in cars if not car.hauled]
        self.wagons = [car for car in self.hauled if not car.traction]
        self.coaches = [car for car in self.wagons if car.coach]
        self.total_mass_t = gross_of(cars)
        self.left_alone = not (self.hauled or awaits_wagons) and rulebook.has("left-alone")
        self.kind: TrainKind = train.kind
        if (
            self.left_alone
            and self.kind == "freight"
            and rulebook.holds("left_alone_is_light_engine")
        ):
            self.kind = "light-engine"
        self.freight = self.kind == "freight"
        self.passenger = train.kind == "passenger"
        self.takes_freight_rules = self.kind in ("freight", "empty-coaches")
        self.carries_passengers = train.kind in ("passenger", "multiple-unit")
        self.on_the_way = train.place in ("en-route", "open-line")

    @property
    def steepest(self) -> Decimal:
        """The steepest rise or fall; 0 where the route is not known."""
        return max((abs(each.gradient_permille) for each in self.train.sections), default=ZERO)

    @property
    def is_too_steep_for_skids(self) -> bool:
        return self.steepest > self.rulebook.last_bound("axles_per_hand_brake")

    def is_heavy(self, rule: str) -> bool:
        """Whether a freight train hauls more than the threshold of this rule of its operator."""
        setting = self.rulebook.setting(rule)
        return bool(setting and self.freight and gross_of(self.hauled) > (setting.above_t or 0))

    @cached_property
    def first_wagons(self) -> list[Car]:
        """Those that the operator wants in G once a train in P is heavy, braked or not."""
        setting = self.rulebook.setting("first_wagons_in_g")
        applies = setting and self.freight and self.train.regime == "P"
        return self.wagons[: setting.count] if setting and applies else []

    @cached_property
    def first_wagons_in_g(self) -> list[Car]:
        return self.first_wagons if self.is_heavy("first_wagons_in_g") else []

    @property
    def passenger_stock(self) -> list[Car]:
        """What the rules on a passenger train's accelerators and hand brakes look at."""
        return self.wagons if self.rulebook.has("wagons-among-coaches") else self.coaches

    @property
    def isolated_without_crew(self) -> list[Car]:
        """The wagons that U 43.9 speaks of, if their brakes failed on the way."""
        applies = self.on_the_way and not self.train.crewed
        return [car for car in self.wagons if car.has_failed] if applies else []

    @property
    def working(self) -> list[Car]:
        """The working traction units without the bankers."""
        return [car for car in self.powered if car.vehicle.role == "working"]


def consist_of(train: Train, rulebook: Rulebook) -> Consist:
    """Raises InputError with every figure that is missing or impossible."""
    cars = cars_of(train, rulebook)
    if problems := train_problems(train, cars, rulebook):
        raise InputError(*problems)
    return Consist(train, cars, rulebook)
