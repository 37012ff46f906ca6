"""The tests that a train owes. Entries raise them; only a fitting test settles them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, cast

from kocnik.log.lineup import Lineup
from kocnik.log.log_rules import LogRules, log_rules
from kocnik.procedure.due import Event
from kocnik.procedure.traits import counts_mg
from kocnik.records.run import TestLetter

EVERYWHERE = "*"
# Any test that reaches their vehicles checks these brakes too, whatever its letters.
SUPPLEMENTARY = ("ep-on", "mg-on")
# What it takes to be left with locomotives alone.
_LEFT_ALONE = ("vehicles-removed", "split-same-loco", "nothing-left", "kind-changed")


def causes() -> dict[str, Event]:
    return log_rules().causes


def cause_named(name: str) -> Event:
    """By today's rules. A replay asks its own."""
    return log_rules().cause(name)


class Obligation(NamedTuple):
    """`vehicle` is A's or B's own, or the first behind C's joint. `lapsed`: the last A is old."""

    test: TestLetter
    event: str
    vehicle: str | None = None
    lapsed: bool = False

    @property
    def source(self) -> str:
        return self.source_in(log_rules())

    def source_in(self, rules: LogRules) -> str:
        return "U 26.4" if self.lapsed else rules.cause(self.event).source


def raised_by(event: Event, vehicles: tuple[str, ...], lineup: Lineup) -> Iterator[Obligation]:
    places: tuple[str | None, ...] = (vehicles or (EVERYWHERE,)) if event.place else (None,)
    tests = event.tests
    if lineup.head.kind == "multiple-unit" and tests not in ("", "A"):
        # The leading unit, and each that was attached or touched (U 25.2, 28.7).
        tests, places = "C", (None, *places)
    elif event.id == "mg-on" and lineup.locomotives.intersection(vehicles):
        tests = "C"
    for test in cast(tuple[TestLetter, ...], tuple(tests)):
        for place in places if test in "BC" else (None,):
            yield Obligation(test, event.id, place)


def vehicles_of(obligation: Obligation, lineup: Lineup) -> list[str] | None:
    """Those that a shortened test must visit for it. None where nothing of it is left to test."""
    test, event, name, _ = obligation
    if event == "ep-on" and not (lineup.head.ep or lineup.head.brake_override):
        return None
    is_mg = event == "mg-on" and name and name != EVERYWHERE
    if is_mg and not (name in lineup.present and name and counts_mg(lineup.vehicles[name])):
        return None
    if event in _LEFT_ALONE and lineup.runs_on_depot_checks:
        return None
    if test == "A" and name and name != EVERYWHERE:
        # Test A for one vehicle's sake is not owed while its brake is isolated (U 48.4).
        return [] if name in lineup.present and lineup.vehicles[name].brakes_on else None
    if test == "A" or not lineup.order:
        return []
    if name == EVERYWHERE:
        return list(lineup.braked_from())
    if test == "B":
        return [name] if name in lineup.present and name and lineup.is_braked(name) else None
    found = (next(lineup.braked_from(name), None) if test == "C" else None) or lineup.last_braked()
    return [found] if found else []


class Obligations:
    """Each with the entries that raised it, as bits. It is owed while one of them is unsettled."""

    def __init__(self) -> None:
        self._raised_by: dict[Obligation, int] = {}

    def items(self) -> list[tuple[Obligation, int]]:
        return list(self._raised_by.items())

    def add(self, obligation: Obligation, entries: int) -> None:
        self._raised_by[obligation] = self._raised_by.get(obligation, 0) | entries

    def settle(self, settled: Callable[[Obligation], int]) -> None:
        """`settled` gives the entries whose part in an obligation is now done with."""
        left = ((each, entries & ~settled(each)) for each, entries in self._raised_by.items())
        self._raised_by = {each: entries for each, entries in left if entries}

    def forget_vehicles(self, gone: Callable[[str], bool]) -> None:
        """Test B of a vehicle leaves the train with it."""
        for each in [each for each in self._raised_by if each.test == "B"]:
            if each.vehicle and each.vehicle != EVERYWHERE and gone(each.vehicle):
                del self._raised_by[each]

    def spell_out(self, braked: Callable[[], Iterator[str]]) -> None:
        """Test B at an unknown place becomes B at each vehicle, of which a test may settle some."""
        for each in [each for each in self._raised_by if each.test == "B"]:
            if each.vehicle == EVERYWHERE:
                entries = self._raised_by.pop(each)
                for name in braked():
                    self.add(each._replace(vehicle=name), entries)
