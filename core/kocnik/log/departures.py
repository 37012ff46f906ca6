"""Each time that a train left, and whether it had leave to."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from kocnik.log import acts
from kocnik.log.entries import Entry, Log
from kocnik.log.hindsight import passed_over
from kocnik.log.history import history_of
from kocnik.log.log_rules import log_rules_of
from kocnik.log.replay import Replay, play
from kocnik.log.status import status_of_replay
from kocnik.log.true_times import true_times
from kocnik.records.answer import Answer
from kocnik.rulebooks.rulebook import Rulebook

_MOVES = (acts.Departed, acts.Reached, acts.Arrived)


@dataclass(frozen=True)
class Departure:
    """`answer` is the train's status just before."""

    entry: Entry
    at: datetime
    number: str
    station: str
    answer: Answer

    @property
    def without_leave(self) -> bool:
        return not self.answer.may_leave


def departures(log: Log, rulebook_at: Callable[[datetime], Rulebook]) -> list[Departure]:
    """By the log as it now stands, so an entry that arrives late can give or take the leave.

    A train that reaches a station with no departure logged has left all the same. A departure that
    is logged twice, with nothing between that held the train, is one.
    """
    if not any(isinstance(entry.act, _MOVES) for entry in log):
        return []
    history, times = history_of(log), true_times(log)
    skipped = passed_over(history)
    moves = [e for e in history.entries if isinstance(e.act, _MOVES) and e.id not in skipped]
    leavings = [e for e in moves if e is moves[0] or isinstance(e.act, acts.Departed)]
    if not leavings:
        return []
    replay = Replay(log_rules_of(rulebook_at(times[leavings[0].id])))
    replay.look_ahead(history.entries, skipped)
    found, names = [], {entry.id for entry in leavings}
    for place, entry in enumerate(history.entries[: history.entries.index(leavings[-1]) + 1]):
        if entry.id in names and replay.departed_at is None:
            at = times[entry.id]
            then = status_of_replay(replay, log.train_id, rulebook_at(at), at)
            found.append(Departure(entry, at, then.train.number, then.place.station, then.answer))
        play(replay, history, place, skipped)
    return found
