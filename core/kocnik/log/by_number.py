"""A test made with no consist knows its train only by number, so it has a log of its own.

What it leaves wrong must still reach the train of that number that has a consist.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from kocnik.log import acts
from kocnik.log.card import Card
from kocnik.log.entries import Author, Entry, Log, make_entry
from kocnik.log.history import history_of
from kocnik.log.status import Status

_A_DAY = timedelta(days=1)


def _plain(number: str) -> str:
    return re.sub(r"\W", "", number).lstrip("0").casefold()


def same_number(one: str, other: str) -> bool:
    return bool(_plain(one)) and _plain(one) == _plain(other)


def may_be_meant(card: Card, number: str, at: datetime) -> bool:
    """Whether a worker who knows only a train's number may have meant this one."""
    is_current = abs(at - card.active_at) < _A_DAY and not card.closed
    return is_current and bool(card.vehicles) and same_number(card.number, number)


def troubles_in(log: Log) -> Iterator[tuple[Entry, str]]:
    """Of a train with no consist: each test that left something wrong, with the event for that."""
    history, reported = history_of(log), list[str]()
    for entry in (each for each in history.entries if each.id not in history.taken_back):
        act = entry.act
        if isinstance(act, acts.Reported):
            reported.append(act.event)
        elif isinstance(act, acts.Tested) and (act.outcome == "failed" or act.lost_a_brake):
            yield entry, "doubt"
        elif isinstance(act, acts.Tested) and act.outcome == "abandoned":
            yield from ((entry, event) for event in dict.fromkeys(reported))
        elif isinstance(act, acts.Tested):
            reported.clear()


def warnings_for(with_consist: Status, without_consist: Log, device: str) -> list[Entry]:
    """The same each time. A test A made since the trouble, or still owed, needs none."""
    full_test = with_consist.full_test
    return [
        make_entry(
            with_consist.train_id,
            acts.Reported(event=event),
            test.at,
            Author(test.worker, device),
            by_clock=True,
        )
        for test, event in troubles_in(without_consist)
        if full_test and full_test.at <= test.at < full_test.at + 2 * _A_DAY
    ]
