"""The figures for each part of a train's run: a stretch that ends at a named station."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from kocnik.base.model import Model
from kocnik.braking.calculation.route import required_mass
from kocnik.braking.result import Result, SectionResult
from kocnik.trains.route import same_station
from kocnik.trains.train import Train


class Leg(Model):
    """A train as it ran from `start` to `end`, over its `sections`. The open line has no name."""

    start: str
    end: str
    train: Train
    result: Result | None = None


class RunPart(Model):
    """A figure is None where it is not known, or the tables do not allow the speed at all.

    `speeds_kmh` and `permitted_kmh` are its sections', the lowest first.
    """

    start: str
    end: str
    speeds_kmh: tuple[int, ...]
    permitted_kmh: tuple[int, ...]
    mass_t: Decimal | None
    required_percent: int | None
    required_t: int | None
    actual_t: int | None
    actual_percent: int | None

    @property
    def is_short(self) -> bool:
        return self.required_t is None or (self.actual_t or 0) < self.required_t


def names_stations(train: Train) -> bool:
    return any(section.to for section in train.sections)


def parts_of(train: Train, result: Result, start: str = "") -> list[RunPart]:
    """`start` is where the train stands."""
    parts = []
    for to, sections in list(_by_station(train, result)) or [("", [])]:
        parts.append(_part(train, result, "" if same_station(start, to) else start, to, sections))
        start = to
    return parts


def _parts_run(leg: Leg) -> list[RunPart]:
    """The last ends where the leg does, which may be short of its station."""
    if leg.result is None:
        return []
    *others, last = parts_of(leg.train, leg.result, leg.start)
    return [*others, last.changed(end=leg.end)]


def parts_behind(legs: Iterable[Leg]) -> list[RunPart]:
    return [part for leg in legs for part in _parts_run(leg)]


def span(speeds_kmh: Sequence[int]) -> str:
    """Such as "80", or "40–80" where its sections differ."""
    return "–".join(map(str, dict.fromkeys([*speeds_kmh[:1], *speeds_kmh[-1:]])))


def _by_station(train: Train, result: Result) -> Iterator[tuple[str, list[SectionResult]]]:
    ends, held = [each.to for each in train.sections], []
    for index, section in enumerate(result.sections):
        held.append(section)
        is_last = index + 1 == len(ends)
        if is_last or (ends[index] and not same_station(ends[index], ends[index + 1])):
            yield ends[index], held
            held = []


def _part(
    train: Train, result: Result, start: str, end: str, sections: list[SectionResult]
) -> RunPart:
    needs = [each.required_percent for each in sections]
    percent = None if None in needs else max([*filter(None, needs), train.timetable_percent or 0])
    allowed = [each.permitted_speed_kmh for each in sections]
    known = result.has_totals
    is_stated = known and percent is not None
    return RunPart(
        start=start,
        end=end,
        speeds_kmh=sorted(e.speed_kmh for e in sections) or [*filter(None, [train.speed_kmh])],
        permitted_kmh=() if None in allowed else sorted(filter(None, allowed)),
        mass_t=result.total_mass_t if known else None,
        required_percent=percent,
        required_t=required_mass(result.total_mass_t, percent or 0) if is_stated else None,
        actual_t=result.actual_braked_t if known else None,
        actual_percent=result.actual_percent if known else None,
    )
