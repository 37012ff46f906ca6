"""The cheapest ways to make a no-go train legal, each checked against the whole rulebook."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, text
from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.car import Car
from kocnik.braking.calculation.consist import Consist, consist_of
from kocnik.braking.calculation.positions import load_lever, stands_unlike
from kocnik.braking.calculation.route import section_label, section_speed
from kocnik.braking.check import wanted_figures
from kocnik.braking.pipe_links import link_name
from kocnik.braking.remedies.moving import Order
from kocnik.braking.remedies.search import Search
from kocnik.braking.rules import blocking_breaches
from kocnik.braking.rules.bolsters import pairs_of
from kocnik.braking.rules.breach import in_language
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.naming import named
from kocnik.trains.train import Train

# Mistakes in the list: nothing done to the train mends them.
_MISTAKES = ("duplicate-vehicle", "pipe-link.unpaired")


class Action(NamedTuple):
    """`kind` names the text `remedies.<kind>`. `vehicles` are positions in the train as it was."""

    kind: str
    vehicles: tuple[int, ...]
    values: dict[str, object]


class Cost(NamedTuple):
    """From the dearest to the cheapest, so that costs sort as tuples."""

    set_out: int
    moves: int
    lost_kmh: int
    levers: int


@dataclass(frozen=True)
class Remedy:
    train: Train
    actions: tuple[Action, ...]
    cost: Cost
    # For each vehicle of `train`, its position in the train as it was.
    order: tuple[int, ...] = ()

    @property
    def vehicles(self) -> tuple[int, ...]:
        return tuple(sorted({at for action in self.actions for at in action.vehicles}))

    def describe(self, language: Language) -> list[str]:
        return [
            text(
                f"remedies.{kind}",
                language,
                vehicles=named(vehicles, language),
                **in_language(values, language),
            )
            for kind, vehicles, values in self.actions
        ]


def find_remedies(train: Train, rulebook: Rulebook) -> list[Remedy]:
    """Cheapest first. Empty for a go train, and where there is no remedy or a figure is wanted."""
    if wanted_figures(train, rulebook):
        return []
    consist = consist_of(train, rulebook)
    breaches = blocking_breaches(Braking(consist))
    if not breaches or any(breach.key in _MISTAKES for breach in breaches):
        return []
    found = (_remedy(consist, order) for order in Search(consist).legal_orders())
    remedies: list[Remedy] = []
    for remedy in sorted(found, key=lambda each: each.cost):
        if not any(_costs_no_more(other, remedy) for other in remedies) and _goes(remedy, rulebook):
            remedies.append(remedy)
    return remedies


def _costs_no_more(one: Remedy, other: Remedy) -> bool:
    """Levers are too cheap to make a remedy worth offering that is no better otherwise."""
    return all(mine <= his for mine, his in zip(one.cost[:-1], other.cost[:-1], strict=True))


def _goes(remedy: Remedy, rulebook: Rulebook) -> bool:
    try:
        return not blocking_breaches(Braking(consist_of(remedy.train, rulebook)))
    except InputError:
        return False  # A lever was set to a value that is not usable.


def _remedy(before: Consist, order: Order) -> Remedy:
    after = order.consist
    kept = {car.at for car in after.cars}
    out = tuple(car.at for car in before.cars if car.at not in kept)
    levers = list(_lever_actions(before, after))
    actions = [Action("set-out", out, {})] if out else []
    for car, behind in order.moves:
        actions.append(
            Action("move" if behind else "move-first", (car.at,), {"behind": behind and behind.at})
        )
    actions += [*levers, *_speed_actions(before, after)]
    lost = sum(_speeds(before)) - sum(_speeds(after))
    return Remedy(
        train=after.train.changed(vehicles=tuple(car.listed for car in after.cars)),
        actions=tuple(actions),
        cost=Cost(len(out), len(order.moves), lost, sum(len(each.vehicles) for each in levers)),
        order=tuple(car.at for car in after.cars),
    )


def _speeds(consist: Consist) -> list[int]:
    return [consist.speed, *(section_speed(each, consist.speed) for each in consist.train.sections)]


def _lever_actions(before: Consist, after: Consist) -> Iterator[Action]:
    if after.train.regime != before.train.regime:
        yield Action("regime", (), {"regime": after.train.regime})
    changed: dict[tuple[str, str | None], list[int]] = defaultdict(list)
    for car in sorted(after.cars, key=lambda car: car.at):
        was = before.cars[car.at - 1]
        every = "every-" if car.vehicle.distributors else ""
        if car.vehicle.position != was.vehicle.position or stands_unlike(was) > stands_unlike(car):
            changed[f"{every}position", car.vehicle.position].append(car.at)
        if _load_levers(car) != _load_levers(was):
            changed[f"{every}lever-{load_lever(car)}", None].append(car.at)
        if car.vehicle.accelerator != was.vehicle.accelerator:
            changed["accelerator", None].append(car.at)
        if car.vehicle.brake != was.vehicle.brake:
            changed["isolate", None].append(car.at)
    for (kind, position), vehicles in changed.items():
        yield Action(kind, tuple(vehicles), {"position": position})
    for bolster, (front, rear) in pairs_of(after):
        if bolster.link and bolster != before.cars[front.at - 1].vehicle.bolster:
            link = partial(link_name, bolster.link, after.rulebook)
            yield Action("pipe-link", (front.at, rear.at), {"link": link})


def _load_levers(car: Car) -> list[str | None]:
    return [lever for _, lever in car.vehicle.lever_settings]


def _speed_actions(before: Consist, after: Consist) -> Iterator[Action]:
    if after.speed != before.speed:
        by_tables = after.train.timetable_percent != before.train.timetable_percent
        values: dict[str, object] = {
            "speed": after.speed,
            "percent": before.train.timetable_percent,
        }
        yield Action("speed-by-tables" if by_tables else "speed", (), values)
    for index, section in enumerate(after.train.sections):
        if section != before.train.sections[index]:
            values = {"section": section_label(section, index), "speed": section.speed_kmh}
            yield Action("section-speed", (), values)
