"""The ways to make a train legal: levers first, then speed, moves and setting out, combined."""

from collections.abc import Iterator, Sequence
from functools import cache

from kocnik.braking.calculation.braking import Braking, speeds_from
from kocnik.braking.calculation.caps import is_exceeded
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.remedies.moving import Order, Shunter, as_it_stands
from kocnik.braking.remedies.resetting import Resetter
from kocnik.braking.remedies.setting_out import Out, fewest_to_set_out
from kocnik.braking.rules import content_breaches
from kocnik.braking.rules.bolsters import pairs_of
from kocnik.braking.rules.breach import Breach, breach
from kocnik.trains.train import Section, Train

# A search for wagons to set out stops trying moves as well after this many vehicles checked.
MOVING_BUDGET = 25_000
_NONE: Out = frozenset()


class Search:
    """Each `train` here carries a regime, a speed and a route; the vehicles are the consist's."""

    def __init__(self, consist: Consist) -> None:
        self._consist = consist
        self._resetter = Resetter(consist.train, consist.rulebook)
        self._shunter = Shunter()
        self._can_shunt = consist.train.place != "open-line"
        self._orders: dict[tuple[object, ...], Order] = {}

    def legal_orders(self) -> Iterator[Order]:
        train = self._consist.train
        if train.regime == "G":
            in_p = train.model_copy(update={"regime": "P"})
            if not self._consist.freight:
                train = in_p
            elif train.sections:
                yield from self._settled(in_p, _NONE)
        at_speed = list(self._settled(train, _NONE))
        yield from at_speed
        if any(not order.moves for order in at_speed):
            return
        slower = [] if at_speed else self._slowed(train, _NONE)
        yield from slower
        if not self._can_shunt:
            return
        if (out := self._to_set_out(train, may_move=not at_speed)) is not None:
            yield from self._settled(train, out)
        if not at_speed and not slower:
            slowest = min(speeds_from(self._consist.speed, self._consist.rulebook))
            if (fewer := self._to_set_out(_at_speed(train, slowest), may_move=True)) is not None:
                yield from self._slowed(train, fewer)

    def _reset(self, train: Train, out: Out, thorough: bool = True) -> Consist:
        kept = tuple(car for car in self._consist.cars if car.at not in out)
        return self._resetter.reset(train, kept, thorough)

    def _ordered(self, consist: Consist) -> Order:
        """The rules on order do not depend on speed, so an order found once serves again."""
        if not self._can_shunt:
            return as_it_stands(consist)
        key = (consist.train.regime, *consist.cars)
        if key not in self._orders:
            self._orders[key] = self._shunter.rearranged(consist)
        known = self._orders[key]
        return known._replace(consist=Consist(consist.train, known.consist.cars, consist.rulebook))

    def _settled(self, train: Train, out: Out) -> Iterator[Order]:
        """Legal orders with only the levers reset that must be, and with all that may be."""
        needed, thorough = self._reset(train, out, thorough=False), self._reset(train, out)
        for consist in [needed] if needed.cars == thorough.cars else [needed, thorough]:
            if not content_breaches(Braking(consist)):
                order = self._ordered(consist)
                if not order.breaches:
                    yield order

    def _slowed(self, train: Train, out: Out) -> list[Order]:
        for speed in speeds_from(self._consist.speed, self._consist.rulebook):
            slower = _at_speed(train, speed)
            sections = _limited_sections(Braking(self._reset(slower, out)))
            if sections is not None:
                limited = slower.model_copy(update={"sections": sections})
                if orders := list(self._settled(limited, out)):
                    return orders
        return []

    def _to_set_out(self, train: Train, may_move: bool) -> Out | None:
        budget = self._shunter.work + (MOVING_BUDGET if may_move else 0)
        pairs = [pair for _, pair in pairs_of(self._consist)]

        @cache
        def judge(out: Out) -> Sequence[Breach]:
            for pair in pairs:
                if len(left := [car for car in pair if car.at not in out]) == 1:
                    return [breach("pipe-link.unpaired", left)]
            consist = self._reset(train, out)
            order = self._ordered if self._shunter.work < budget else as_it_stands
            return content_breaches(Braking(consist)) or order(consist).breaches

        return fewest_to_set_out(Braking(self._reset(train, _NONE)), judge)


def _at_speed(train: Train, speed_kmh: int) -> Train:
    """The timetable's figure gives way only to the tables, so only where the route is known."""
    if speed_kmh == train.speed_kmh:
        return train
    timetable = None if train.sections else train.timetable_percent
    return train.model_copy(update={"speed_kmh": speed_kmh, "timetable_percent": timetable})


def _limited_sections(braking: Braking) -> tuple[Section, ...] | None:
    """Each section at the speed that this SKM permits. None where a slower train does as well."""
    consist = braking.consist
    limited = []
    for index, (section, need) in enumerate(
        zip(consist.train.sections, braking.needs, strict=True)
    ):
        caps = [cap for cap in braking.caps if cap.section == index]
        for speed in speeds_from(need.speed_kmh, consist.rulebook):
            capped = any(is_exceeded(cap, consist, speed) for cap in caps)
            if not capped and braking.suffices(braking.need(index, speed).percent, consist.speed):
                break
        else:
            return None
        unchanged = speed == need.speed_kmh
        limited.append(section if unchanged else section.model_copy(update={"speed_kmh": speed}))
    reaches_speed = any((each.speed_kmh or consist.speed) >= consist.speed for each in limited)
    return tuple(limited) if reaches_speed or tuple(limited) == consist.train.sections else None
