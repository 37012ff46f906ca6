"""The dispensations of a log that still stand."""

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.entries import OFFICE, Entry


def _makes_another_train(act: acts.Act) -> bool:
    match act:
        case acts.Removed(split=True) | acts.Continued() | acts.Arrived():
            return True
        case acts.Added(joined=joined):
            return joined is not None
    return False


class Dispensations:
    """Sets of entries are bits, as in `history`."""

    def __init__(self) -> None:
        self._given: dict[str, tuple[acts.Dispensed, int]] = {}
        self._withdrawn: set[str] = set()
        self._ended_by = 0

    def note(self, entry: Entry, bit: int, knows: int) -> None:
        act = entry.act
        if isinstance(act, acts.Dispensed) and is_from_the_office(entry):
            self._given[entry.id] = act, knows
        elif isinstance(act, acts.Withdrawn):
            self._withdrawn.update(act.entries)
        elif _makes_another_train(act):
            self._ended_by |= bit

    @property
    def standing(self) -> dict[str, acts.Dispensed]:
        """By entry. None outlives a split, a join or a working that its giver did not know of."""
        return {
            name: act
            for name, (act, knew) in self._given.items()
            if name not in self._withdrawn and not self._ended_by & ~knew
        }

    def withdrawing(self, finding: str) -> acts.Withdrawn:
        names = tuple(name for name, (act, _) in self._given.items() if act.finding == finding)
        if self._withdrawn.issuperset(names):
            raise InputError.of("dispensation.none-given", finding=finding[:40])
        return acts.Withdrawn(entries=names)


def is_from_the_office(entry: Entry) -> bool:
    return entry.device == OFFICE and not entry.unverified and not entry.by_clock
