"""A report or a test made with no consist knows its train only by number, and has its own log.

What is reported of it, or left wrong, must still reach the train of that number that has a consist.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from kocnik.log import acts
from kocnik.log.card import Card
from kocnik.log.entries import Author, Entry, Log, make_entry
from kocnik.log.history import history_of
from kocnik.log.obligations import cause_named
from kocnik.log.status import Status

_A_DAY = timedelta(days=1)


def plain_number(number: str) -> str:
    return re.sub(r"\W", "", number).lstrip("0").casefold()


def same_number(one: str, other: str) -> bool:
    return bool(plain_number(one)) and plain_number(one) == plain_number(other)


def may_be_meant(card: Card, number: str, at: datetime) -> bool:
    """Whether a worker who knows only a train's number may have meant this one."""
    is_current = abs(at - card.active_at) < _A_DAY and not card.closed
    return is_current and bool(card.vehicles) and same_number(card.number, number)


def troubles_in(log: Log) -> Iterator[tuple[Entry, str]]:
    """Of a train with no consist: each failed test and each unanswered report, with its event.

    No test answers a change of the consist, which must be entered where the consist is.
    """
    history, reported = history_of(log), list[tuple[Entry, str]]()
    doubted = {each.record for each in log if isinstance(each.act, acts.Doubted)}
    datings = (each.act for each in history.entries if isinstance(each.act, acts.Redated))
    true_times = {name: act.made_at for act in datings for name in act.entries}
    for made in (each for each in history.entries if each.id not in history.taken_back):
        entry = replace(made, at=true_times[made.id]) if made.id in true_times else made
        act = entry.act
        if isinstance(act, acts.Reported):
            reported.append((entry, act.event))
        elif isinstance(act, acts.Closed) and act.why == "joined":
            reported.clear()  # They were made again on the train that was meant.
        elif isinstance(act, acts.Tested):
            if act.outcome == "failed" or act.lost_a_brake:
                yield entry, "doubt"
            is_sure = not entry.unverified and entry.record not in doubted
            if act.outcome == "passed" and act.tests and is_sure:
                reported = [each for each in reported if cause_named(each[1]).alters_consist]
    yield from reported


def has_news_by_number(log: Log) -> bool:
    return any(isinstance(entry.act, acts.Reported | acts.Tested) for entry in log)


def _concerns(now: Status, event: str, at: datetime, formed_at: datetime | None) -> bool:
    """A test A made since answers it, except for the cold: that test holds for only an hour."""
    if now.full_test is None:
        return False
    since = tested_at = now.full_test.at
    if formed_at and cause_named(event).waived_by_fresh_test:
        since = min(tested_at, max(formed_at, tested_at - _A_DAY))
    return since <= at


def warnings_for(
    with_consist: Status, without_consist: Log, device: str, formed_at: datetime | None = None
) -> list[Entry]:
    """The same each time. A train that has had no test A needs none yet."""
    return [
        make_entry(
            with_consist.train_id,
            acts.Reported(event=event),
            test.at,
            Author(test.worker, device),
            by_clock=True,
        )
        for test, event in troubles_in(without_consist)
        if _concerns(with_consist, event, test.at, formed_at)
    ]


def _during_full_test(log: Log, now: Status, without_consist: Log, device: str) -> Iterator[Entry]:
    """A test A does not answer what was reported while it was under way."""
    full_test = now.full_test
    starts = {e.record: e.at for e in log if isinstance(e.act, acts.Started) and "A" in e.act.tests}
    began = starts.get(full_test.record_id) if full_test else max(starts.values(), default=None)
    if began is None or not (full_test or now.under_test):
        return
    ended = full_test.at if full_test else began + _A_DAY
    for told, event in troubles_in(without_consist):
        if began <= told.at < ended:
            author, act = Author(told.worker, device), acts.Reported(event=event)
            yield make_entry(log.train_id, act, told.at, author, by_clock=True)


def _told(entry: Entry) -> tuple[datetime, str, str] | None:
    """What a report has in common with its warning, whichever device passed it on."""
    act = entry.act
    return (entry.at, entry.worker, act.event) if isinstance(act, acts.Reported) else None


def news_by_number(log: Log, now: Status, without_consist: Log, device: str) -> list[Entry]:
    """For the train that has a consist: new warnings, and the end of those since answered."""
    heard = [entry for entry in log if entry.by_clock and _told(entry)]
    standing = {(e.at, e.worker, event) for e, event in troubles_in(without_consist)}
    answered = {*map(_told, without_consist)} - standing
    takings = (entry.act for entry in log if isinstance(entry.act, acts.TakenBack))
    gone = {name for act in takings for name in act.entries}
    # What a test has gone by cannot be taken back.
    tested = [entry.at for entry in log if isinstance(entry.act, acts.Tested)]
    endings = [
        make_entry(log.train_id, acts.TakenBack(entries=[e.id]), e.at, Author("", device), [e.id])
        for e in heard
        if _told(e) in answered and e.id not in gone and all(at <= e.at for at in tested)
    ]
    known = {*map(_told, heard)}
    formed_at = min((entry.at for entry in log), default=None)
    warnings = warnings_for(now, without_consist, device, formed_at)
    warnings += _during_full_test(log, now, without_consist, device)
    new = {each.id: each for each in warnings if _told(each) not in known}
    return [*new.values(), *endings]
