"""Which unknown figures stop a train, and what can be said against it without them."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from kocnik.base.texts import Language, text
from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.car import Car, car_of
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.rules import blocking_breaches
from kocnik.braking.rules.breach import Breach, breach
from kocnik.trains.train import UnknownKey
from kocnik.trains.unknown import KEYS, lacking_for_totals

RULE = "unknown-figure"
# The answers that are tried, the most favourable first.
_ANSWERS: dict[UnknownKey, tuple[object, ...]] = {
    "hand_brake": (True, False),
    "emergency_brake": (True, False),
    "accelerator": (True, False),
    "ep": (True, False),
    "no_gp_changeover": (True, False),
    "dangerous_goods": (False, True),
    "occupied": (False, True),
    "must_run_last": (False, True),
    "speed_regime": ("SS", "S", None),
    "friction": ("disc", "composite", "cast-iron"),
}
# Some answer to these stops any train.
_ALWAYS_ASKED: tuple[UnknownKey, ...] = ("max_speed_kmh", "remark")
# The findings that hold whatever the masses, lengths and axles turn out to be.
_NEED_NO_TOTALS = (
    *("hand-brakes", "duplicate-vehicle", "kind-mismatch", "pipe-broken", "g-train"),
    *("outside-table", "brake-valve", "last-vehicle", "bad-vehicle-number", "no-traction"),
    *("route-unknown", "timetable-below-table", "guessed-figures", "no-top-speed"),
    "open-defect",
)
_Answers = Mapping[UnknownKey, object]


class Judged(NamedTuple):
    """`asked` are the figures that are wanted. `certain` holds whatever the answers are."""

    asked: dict[UnknownKey, list[Car]]
    certain: list[Breach]

    @property
    def breaches(self) -> list[Breach]:
        return [*(_asking(key, cars) for key, cars in self.asked.items()), *self.certain]


def _asking(key: UnknownKey, cars: list[Car]) -> Breach:
    def figure(language: Language) -> str:
        return text(f"fields.{key}", language)

    case = {"load_t": "load", "hand_brake": "hand-brake", "remark": "remark"}.get(key, "other")
    return breach(f"{RULE}.{case}", cars, figure=figure)


def has_totals(consist: Consist) -> bool:
    return not any(lacking_for_totals(car.vehicle) for car in consist.cars)


def without_totals(breaches: list[Breach]) -> list[Breach]:
    return [each for each in breaches if each.rule in _NEED_NO_TOTALS]


def judged(braking: Braking) -> Judged:
    consist = braking.consist
    if not any(car.vehicle.unknown for car in consist.cars):
        return Judged({}, blocking_breaches(braking))
    asked: dict[UnknownKey, list[Car]] = defaultdict(list)
    for car in consist.cars:
        always = [key for key in _ALWAYS_ASKED if key in car.vehicle.unknown]
        for key in (*lacking_for_totals(car.vehicle), *always):
            asked[key].append(car)
    open_keys = [key for key in _ANSWERS if _lacking(consist, key)]
    best = {key: _ANSWERS[key][0] for key in open_keys}
    as_it_is, at_best = _breaches(consist, {}), _breaches(consist, best)
    for key in open_keys:
        if cars := _decisive(consist, key, best):
            asked[key] = cars
    # One that names no vehicle states figures, and those must be the result's.
    stated = {each.key: each for each in as_it_is if not each.cars}
    certain = [stated.get(each.key, each) for each in at_best if each.rule in _rules(as_it_is)]
    if as_it_is and not asked and not certain:
        asked.update({key: _lacking(consist, key) for key in open_keys})
    return Judged({key: asked[key] for key in KEYS if key in asked}, certain)


def _lacking(consist: Consist, key: UnknownKey) -> list[Car]:
    return [car for car in consist.cars if key in car.vehicle.unknown]


def _rules(breaches: list[Breach]) -> set[str]:
    return {each.rule for each in breaches}


def _decisive(consist: Consist, key: UnknownKey, best: _Answers) -> list[Car]:
    """The vehicles whose answer could break a rule or meet it."""
    worst = {other: _ANSWERS[other][-1] for other in best}
    for others in (best, worst) if len(best) > 1 else (best,):
        outcomes = [_breaches(consist, {**others, key: answer}) for answer in _ANSWERS[key]]
        anyway = set.intersection(*map(_rules, outcomes))
        if open_to := [each for found in outcomes for each in found if each.rule not in anyway]:
            named, lacking = (
                {car.at for each in open_to for car in each.cars},
                _lacking(consist, key),
            )
            return [car for car in lacking if car.at in named] or lacking
    return []


def _breaches(consist: Consist, answers: _Answers) -> list[Breach]:
    def answered(car: Car) -> Car:
        given = {str(key): answers[key] for key in car.vehicle.unknown if key in answers}
        if not given:
            return car
        unknown = tuple(key for key in car.vehicle.unknown if key not in given)
        vehicle = car.vehicle.model_copy(update={**given, "unknown": unknown})
        return car_of(vehicle, car.at, consist.train, consist.rulebook)

    cars = [answered(car) for car in consist.cars]
    found = blocking_breaches(Braking(Consist(consist.train, cars, consist.rulebook)))
    return found if has_totals(consist) else without_totals(found)
