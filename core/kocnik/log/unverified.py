"""Entries of unknown origin count like any other, but no train leaves on them unconfirmed."""

from kocnik.log import acts
from kocnik.log.entries import Entry


def _rests_on_unverified(act: acts.Act) -> bool:
    match act:
        case (
            acts.Formed(split_off=carried)
            | acts.Added(joined=carried)
            | acts.Continued(carried=carried)
        ):
            return carried is not None and carried.unverified
    return False


class Unverified:
    """Sets of entries are bits, as in `history`. `open` are those that nobody has confirmed."""

    def __init__(self) -> None:
        self.open = 0
        # A test A says nothing of what a depot check or a periodic inspection finds.
        self._inspections = 0
        # These reach entries that stand later in the order, so a false date would hide them.
        self._far_reaching = 0
        self._seen_by: dict[str, int] = {}

    def follow(self, entry: Entry, bit: int) -> None:
        """What its maker really held, as against all that is dated earlier."""
        self._seen_by[entry.id] = bit
        for parent in entry.parents:
            self._seen_by[entry.id] |= self._seen_by.get(parent, 0)

    def note(self, entry: Entry, bit: int) -> None:
        self.follow(entry, bit)
        act = entry.act
        if entry.unverified or _rests_on_unverified(act):
            self.open |= bit
            if isinstance(act, acts.Tested) and not act.tests and act.outcome == "passed":
                self._inspections |= bit
            elif isinstance(act, acts.TakenBack | acts.Corrected | acts.Redated):
                self._far_reaching |= bit

    def compared(self, entry: Entry) -> None:
        if not entry.unverified:
            self.open &= ~self._seen_by[entry.id]

    def left_by_full_test(self, knows_at_start: int) -> int:
        """A test A begins by checking the consist, and settles all before it."""
        return self.open & (self._inspections | ~knows_at_start)

    def fully_tested(self, entry: Entry, knows_at_start: int) -> None:
        unseen = self._far_reaching & ~self._seen_by[entry.id]
        self.open = self.left_by_full_test(knows_at_start & ~unseen)
