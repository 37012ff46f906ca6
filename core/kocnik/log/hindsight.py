"""What later entries say of earlier ones. A replay must know it before it starts."""

from collections.abc import Container, Sequence
from datetime import datetime

from kocnik.log import acts
from kocnik.log.entries import Entry
from kocnik.log.history import History
from kocnik.log.log_rules import LogRules
from kocnik.records.run import Means


class Hindsight:
    """By record, but for `redated`, which is by entry. `corrected` leads to a chain's first."""

    def __init__(self, rules: LogRules) -> None:
        self._rules = rules
        self.means: dict[str, Means] = {}
        self.doubted: set[str] = set()
        self.doubted_for: dict[str, str] = {}
        self.redated: dict[str, datetime] = {}
        self.corrected: dict[str, str] = {}

    def look_ahead(self, entries: Sequence[Entry], skipped: Container[str] = ()) -> None:
        """A correction or a doubt changes what a test that came before it was worth."""
        for entry in entries:
            if entry.unverified and entry.id in skipped:
                continue
            if entry.record and isinstance(entry.act, acts.Corrected):
                first = self.corrected.get(entry.act.corrects, entry.act.corrects)
                self.corrected[entry.record] = first
                self.means[first] = self.means_after(self.means.get(first), entry.act.means)
            elif entry.record and isinstance(entry.act, acts.Doubted):
                self.doubted.add(entry.record)
                self.doubted_for[entry.record] = entry.act.why
            elif isinstance(entry.act, acts.Redated):
                self.redated |= dict.fromkeys(entry.act.entries, entry.act.made_at)
        self.doubted |= {first for later, first in self.corrected.items() if later in self.doubted}

    def means_after(self, told: Means | None, corrected: Means) -> Means:
        """No correction shows that the locomotive has worked the brakes, so none lifts C + D."""
        stays = corrected == "train-locomotive" and self._rules.has("one-chain")
        return told if told and stays else corrected


def passed_over(history: History) -> set[str]:
    """Entries taken back, and those made from a record whose own entries are here too."""
    linked = {
        entry.record
        for entry in history.entries
        if isinstance(entry.act, acts.Tested | acts.Corrected)
        if entry.record and not entry.by_clock
    }
    doubles = (
        entry.id
        for entry in (history.entries if linked else ())
        if entry.by_clock and entry.record in linked and not isinstance(entry.act, acts.Doubted)
    )
    # The office tells of a record that it doubts in other words than its tablet, once updated.
    told = {
        entry.id: (entry.record, entry.at, entry.act.outcome)
        for entry in history.entries
        if entry.by_clock and entry.record and isinstance(entry.act, acts.Tested)
    }
    last = {test: name for name, test in told.items()}
    return {*history.taken_back, *doubles, *(told.keys() - last.values())}
