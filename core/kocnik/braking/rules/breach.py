"""What a rule yields: a finding that has not been put into words yet."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from kocnik.base.texts import Language
from kocnik.braking.calculation.car import Car


class Breach(NamedTuple):
    """`key` is `rule` or `rule.case`. It names the text `findings.<key>` and the article.

    A value that depends on the language is a function of it.
    """

    key: str
    cars: Sequence[Car]
    values: Mapping[str, object]

    @property
    def rule(self) -> str:
        return self.key.partition(".")[0]


Breaches = Iterator[Breach]


def breach(key: str, cars: Sequence[Car] = (), **values: object) -> Breach:
    return Breach(key, cars, values)


def in_language(values: Mapping[str, object], language: Language) -> dict[str, object]:
    return {name: value(language) if callable(value) else value for name, value in values.items()}


def if_any(key: str, cars: Sequence[Car], **values: object) -> Breaches:
    if cars:
        yield Breach(key, cars, values)


def unbraked_runs(cars: Iterable[Car]) -> Iterator[list[Car]]:
    """Between two sound brakes. A wagon with a distributor isolated does not end a run."""
    return (list(run) for sound, run in groupby(cars, lambda car: car.sound) if not sound)


def behind_first(
    cars: Sequence[Car], first: Callable[[Car], bool], then: Callable[[Car], bool]
) -> list[Car]:
    """The vehicles of the `then` kind that stand behind one of the `first` kind."""
    start = next((index for index, car in enumerate(cars) if first(car)), len(cars))
    return [car for car in cars[start:] if then(car)]
