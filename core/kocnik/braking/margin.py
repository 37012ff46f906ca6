"""How much a train has in hand, and whether it could lose one more brake."""

from typing import NamedTuple

from kocnik.base.texts import Language, text
from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.car import Car, car_of
from kocnik.braking.calculation.consist import Consist, consist_of
from kocnik.braking.rules import blocking_breaches
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.naming import named
from kocnik.trains.train import Train
from kocnik.trains.unknown import lacking_for_totals
from kocnik.trains.vehicle_edits import with_cock


class Margin(NamedTuple):
    """`tonnes` is SKM less PKM, None outside the table.

    Without the brake of any one `critical` vehicle, SKM would fall under PKM. Without that of a
    `needed_by_rule` one, SKM would do but another rule would stop the train, as at its tail.
    """

    tonnes: int | None
    critical: tuple[int, ...]
    needed_by_rule: tuple[int, ...]

    @property
    def survives_any_loss(self) -> bool:
        return self.tonnes is not None and self.tonnes >= 0 and not self.critical

    def describe(self, language: Language) -> list[str]:
        if self.tonnes is None:
            return []
        lines = [text("rules.margin.tonnes", language, tonnes=self.tonnes)]
        if self.survives_any_loss:
            lines.append(text("rules.margin.survives", language))
        for key, positions in (("critical", self.critical), ("needed", self.needed_by_rule)):
            if positions:
                lines.append(
                    text(f"rules.margin.{key}", language, vehicles=named(positions, language))
                )
        return lines


def margin(train: Train, rulebook: Rulebook) -> Margin:
    """Tries each hauled brake, and each distributor of several.

    A working unit's brake is a case of its own (U 43.2), unless it runs alone.
    """
    if any(map(lacking_for_totals, train.vehicles)):
        return Margin(None, (), ())
    consist = consist_of(train, rulebook)
    braking = Braking(consist)
    if braking.required_t is None:
        return Margin(None, (), ())
    broken = {breach.key for breach in blocking_breaches(braking)}
    critical, needed_by_rule = [], []
    for car in (car for car in consist.hauled or consist.cars if car.braked):
        losses = [_without(consist, car, brake) for brake in car.vehicle.brakes_on]
        if any(without.is_short for without in losses):
            critical.append(car.at)
        elif any(each.key not in broken for loss in losses for each in blocking_breaches(loss)):
            needed_by_rule.append(car.at)
    return Margin(braking.actual_t - braking.required_t, tuple(critical), tuple(needed_by_rule))


def _without(consist: Consist, car: Car, brake: int) -> Braking:
    train, rulebook = consist.train, consist.rulebook
    isolated = car_of(with_cock(car.vehicle, "isolated", brake), car.at, train, rulebook)
    cars = [isolated if other is car else other for other in consist.cars]
    return Braking(Consist(train, cars, rulebook))
