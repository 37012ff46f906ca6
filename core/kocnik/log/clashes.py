"""Noticing that two devices worked on one train unaware of each other."""

from collections.abc import Iterator

from kocnik.log.acts import Added, Changed, Edit, Removed
from kocnik.log.lineup import Lineup
from kocnik.trains.identity import identity


class Clashes:
    """Sets of entries are bits, as in `history`. `open` holds both sides of every open clash."""

    def __init__(self) -> None:
        self.open = 0
        self._edits = self._tests = 0
        self._setters: dict[str, tuple[int, object]] = {}
        # What edits have touched since release 1.0.0 last told of the train, and who touched it.
        self._touched: dict[object, int] = {}

    def between(self, bit: int, others: int) -> None:
        if others:
            self.open |= bit | others

    def edited(self, act: Edit | None, bit: int, knows: int) -> None:
        """The train's own keys, such as its speed, clash only with another value of the same."""
        if isinstance(act, Changed) and act.vehicle is None:
            for key, value in act.values.items():
                setter, was = self._setters.get(key, (0, value))
                self.between(bit, setter & ~knows if was != value else 0)
                self._setters[key] = bit, value
        else:
            self.between(bit, (self._edits | self._tests) & ~knows)
            self._edits |= bit

    def tested(self, bit: int, knows: int) -> None:
        self.between(bit, self._edits & ~knows)
        self._tests |= bit

    def confirmed(self, knows: int) -> None:
        if not self.open & ~knows:
            self.open = 0

    def touched(self, act: Edit, lineup: Lineup, bit: int) -> None:
        for subject in _subjects(act, lineup):
            self._touched[subject] = bit

    def undone_by(self, act: Edit, lineup: Lineup) -> int:
        """The edits that this difference of a copy would undo."""
        found = 0
        for subject in _subjects(act, lineup):
            found |= self._touched.get(subject, 0)
        return found

    def copied(self) -> None:
        """The train's own keys stay as they were edited, so a later copy may clash again."""
        self._touched = {key: bit for key, bit in self._touched.items() if isinstance(key, str)}


def _subjects(act: Edit, lineup: Lineup) -> Iterator[object]:
    if isinstance(act, Changed):
        name = act.vehicle and lineup.named(act.vehicle)
        yield from ((name, key) if name else key for key in act.values)
    elif isinstance(act, Added):
        yield from (("present", identity(vehicle)) for vehicle in act.vehicles)
    elif isinstance(act, Removed):
        leaving = lineup.standing(act.vehicles)
        yield from (("present", identity(lineup.vehicles[name])) for name in leaving)
    else:
        yield ("order",)
