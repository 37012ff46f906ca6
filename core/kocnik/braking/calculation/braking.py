"""SKM against PKM, and the speed that the brakes permit (U 56.12)."""

from collections.abc import Iterator
from functools import cached_property

from kocnik.braking.calculation.braked_mass import BrakedMass
from kocnik.braking.calculation.caps import Cap, caps_of, is_exceeded
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.calculation.route import Need, need_of, required_mass, section_speed
from kocnik.rulebooks.rulebook import Rulebook


def speeds_from(highest_kmh: int, rulebook: Rulebook) -> Iterator[int]:
    """That speed, then each step of the tables below it."""
    step = rulebook.whole("speed_step")
    yield highest_kmh
    yield from range((highest_kmh - 1) // step * step, rulebook.whole("slowest_speed") - 1, -step)


class Braking:
    def __init__(self, consist: Consist) -> None:
        self.consist = consist
        train = consist.train
        self.braked_mass = BrakedMass(consist)
        self.actual_t = self.braked_mass.at(consist.speed)
        self.needs = [self.need(index, consist.speed) for index in range(len(train.sections))]
        self.table_percent = max((need.percent or 0 for need in self.needs), default=None)
        self.required_percent: int | None = None
        self.required_t: int | None = None
        if all(need.percent is not None for need in self.needs):
            self.required_percent = max(self.table_percent or 0, train.timetable_percent or 0)
            self.required_t = required_mass(consist.total_mass_t, self.required_percent)

    @property
    def actual_percent(self) -> int:
        return int(self.actual_t * 100 // self.consist.total_mass_t)

    @property
    def is_short(self) -> bool:
        return self.required_t is not None and self.actual_t < self.required_t

    @property
    def reduced_mass_t(self) -> int | None:
        if self.is_short and self.required_percent:
            return self.actual_t * 100 // self.required_percent
        return None

    @cached_property
    def caps(self) -> list[Cap]:
        return caps_of(self.consist)

    def need(self, index: int, speed_kmh: int) -> Need:
        train = self.consist.train
        return need_of(train.sections[index], speed_kmh, train, self.consist.rulebook)

    def suffices(self, percent: int | None, speed_kmh: int) -> bool:
        if percent is None:
            return False
        return self.braked_mass.at(speed_kmh) >= required_mass(self.consist.total_mass_t, percent)

    def _allows(self, index: int, speed_kmh: int) -> bool:
        consist = self.consist
        caps = (cap for cap in self.caps if cap.section in (None, index))
        timetable = consist.train.timetable_percent if speed_kmh == consist.speed else None
        return (
            not any(is_exceeded(cap, consist, speed_kmh) for cap in caps)
            and self.suffices(timetable or 0, speed_kmh)
            and self.suffices(self.need(index, speed_kmh).percent, speed_kmh)
        )

    @cached_property
    def permitted_speed(self) -> int | None:
        sections = range(len(self.needs))
        for speed in speeds_from(self.consist.speed, self.consist.rulebook) if sections else ():
            if all(self._allows(index, speed) for index in sections):
                return speed
        return None

    @cached_property
    def section_speeds(self) -> list[int | None]:
        """The permitted speed on each section taken alone."""
        consist = self.consist
        return [
            next((speed for speed in speeds if self._allows(index, speed)), None)
            for index, section in enumerate(consist.train.sections)
            for speeds in [speeds_from(section_speed(section, consist.speed), consist.rulebook)]
        ]
