"""Leave lapses. This finds the last entry that renewed it."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import NamedTuple

from kocnik.log.entries import Entry
from kocnik.trains.train import Train

# Two clocks that are this far apart are both taken to be right.
CLOCK_SLACK = timedelta(minutes=10)


class Renewal(NamedTuple):
    entry: Entry
    at: datetime


class Freshness:
    def __init__(self) -> None:
        self._renewal: Renewal | None = None
        # The departures since, when the log asked for nothing, each with the train as it left.
        self._moves: list[tuple[Entry, Train]] = []

    def renewed(self, entry: Entry, at: datetime | None = None) -> None:
        self._renewal, self._moves = Renewal(entry, at or entry.at), []

    def moved(self, entry: Entry, train: Train) -> None:
        self._moves.append((entry, train))

    def last(self, lasts: timedelta, is_fit: Callable[[Train], bool]) -> Renewal | None:
        """A train that went without leave, lapsed or short of brakes, has renewed nothing."""
        renewal, fit = self._renewal, None
        for entry, train in self._moves:
            in_time = renewal and -CLOCK_SLACK <= entry.at - renewal.at < lasts
            if in_time and (train == fit or is_fit(train)):
                renewal, fit = Renewal(entry, entry.at), train
        return renewal
