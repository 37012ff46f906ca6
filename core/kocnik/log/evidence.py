"""What the log can name for the list of vehicles and for their figures, and what it still lacks."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kocnik.log import acts
from kocnik.log.entries import Entry
from kocnik.log.lineup import Lineup, Occurrence
from kocnik.procedure.due import Event
from kocnik.trains.stricter import wants_a_look, wants_an_author
from kocnik.trains.train import Vehicle


class Unentered(NamedTuple):
    """A change that was reported. `waits`: its reporter will say himself when it is all in."""

    event: Event
    waits: bool
    has_edit: bool = False


class Evidence:
    """Sets of entries are bits, as in `history`."""

    def __init__(self, lineup: Lineup) -> None:
        self._lineup = lineup
        # The last entries by which someone saw the train stand as listed, and its figures.
        self.list_seen_by: Entry | None = None
        self.figures_seen_by: Entry | None = None
        # The take-over whose brake sheet lists the train as it stands, and whether it is untried.
        self.sheet: Entry | None = None
        self.awaits_own_test = False
        # Changes of the list since. No shortened test shows that a mistake was put right.
        self.list_changed = self.list_corrected = 0
        self.unentered: dict[int, Unentered] = {}
        # By vehicle, the changes that wait for a look, and the loads that nobody has signed for.
        self.unseen: dict[str, int] = {}
        self.unsigned: dict[str, int] = {}
        # Whether the tests that count were all signed with a PIN.
        self.names_verified = False
        self._seen: set[str] = set()
        self._added_on: dict[str, str] = {}
        # Changes of vehicles that nobody had seen yet. The first test may not know of them.
        self._early: dict[str, int] = {}

    def reported(self, act: acts.Reported, event: Event, bit: int) -> None:
        lineup = self._lineup
        changes_nothing = event.id == "direction-changed" and len(lineup.walked()) < 2
        if event.alters_consist and lineup.order and not changes_nothing:
            self.unentered[bit] = Unentered(event, act.entering)

    def take_on(self, carried: acts.Carried, names: Sequence[str], bit: int) -> None:
        self._seen.update(names if carried.full_test else ())
        for position in carried.unseen:
            self.unseen |= dict.fromkeys(names[position - 1 : position], bit)
        self.list_corrected |= bit if carried.list_in_doubt else 0

    def rearranged(self, act: acts.AnyEdit, bit: int, *, seen: bool) -> None:
        self.sheet = None
        if act.mistake and not seen and not isinstance(act, acts.Added):
            self.list_corrected |= bit
        else:
            self.list_changed |= bit

    def enters(self, occurrences: Iterable[Occurrence], knows: int) -> int:
        """Gives the reports that an edit with these events answers."""
        happened, answered = {each.event for each in occurrences}, 0
        for bit, report in list(self.unentered.items()):
            if bit & knows and happened.intersection(report.event.entered_by.split()):
                answered |= bit
                self.unentered[bit] = report._replace(has_edit=True)
                if not report.waits:
                    del self.unentered[bit]
        return answered

    def all_entered(self, knows: int) -> None:
        self.unentered = {
            bit: report
            for bit, report in self.unentered.items()
            if not (bit & knows and (report.has_edit or not report.event.entered_by))
        }

    def added(self, names: Sequence[str], entry: Entry) -> None:
        self._added_on |= dict.fromkeys(names, entry.device)

    def figures_changed(self, name: str, before: Vehicle, entry: Entry, bit: int) -> None:
        now = self._lineup.vehicles[name]
        if wants_a_look(before, now):
            # Whoever added it may go on entering it. A shortened test will not show another's edit.
            is_seen = name in self._seen or self._added_on.get(name, entry.device) != entry.device
            waiting = self.unseen if is_seen else self._early
            waiting[name] = waiting.get(name, 0) | bit
        if name in self._seen and wants_an_author(before, now):
            # A story has no devices, and its people count as named.
            is_nameless = bool(entry.device) and not entry.worker
            self.unsigned[name] = bit if is_nameless else 0

    def looked(self, entry: Entry, names: Sequence[str], knows: int) -> None:
        self.figures_seen_by = entry
        self._see(names, knows)
        for waiting in (self.unseen, self.unsigned):
            for name in waiting.keys() & names:
                waiting[name] &= ~knows

    def confirmed(self, entry: Entry, knows: int) -> None:
        self.unentered = {bit: each for bit, each in self.unentered.items() if not bit & knows}
        self.list_seen(entry, knows)

    def walked_along(self, entry: Entry, knows: int) -> None:
        """A test A or a consist check compares every vehicle with the list."""
        self.list_seen(entry, knows)
        self.looked(entry, self._lineup.order, knows)

    def taken_on_trust(self, entry: Entry, knows: int) -> None:
        """A paper is no look: what waited for one still does."""
        self.list_seen(entry, knows)
        self.sheet = self.figures_seen_by = entry
        self.names_verified, self.awaits_own_test = False, True

    def tested(self, entry: Entry, knows: int) -> None:
        """From now on a signature stands on these figures."""
        self.list_seen_by = entry
        self.list_changed &= ~knows
        self._see(self._lineup.order, knows)

    def _see(self, names: Sequence[str], knows: int) -> None:
        self._seen.update(names)
        for name in self._early.keys() & names:
            if unknown := self._early.pop(name) & ~knows:
                self.unseen[name] = self.unseen.get(name, 0) | unknown

    def list_seen(self, entry: Entry, knows: int) -> None:
        self.tested(entry, knows)
        self.list_corrected &= ~knows
        self.sheet = None

    def positions(self, waiting: dict[str, int]) -> tuple[int, ...]:
        order = self._lineup.order if waiting else ()
        return tuple(position for position, name in enumerate(order, 1) if waiting.get(name))
