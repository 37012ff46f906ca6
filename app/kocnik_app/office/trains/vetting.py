"""What the office knows of an entry that its log does not: its true time, its maker's standing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal

from sqlite_utils import Database

from kocnik.log import acts
from kocnik.log.entries import Author, Entry, Log
from kocnik.log.of_tests import is_doubted
from kocnik_app.office import clock
from kocnik_app.office.access import standing, tablets
from kocnik_app.office.storage import logs

_THE_OFFICE = Author(device=logs.OFFICE)
_REDATED_AT_ONCE = 100
# No limit is counted from these, or to them. A locomotive is coupled by an edit (U 26.4).
_TIMELESS = (
    *(acts.Placed, acts.StationRenamed, acts.Formed),
    *(acts.Doubted, acts.Redated, acts.TakenBack, acts.Unreadable),
)
_ON_HIS_WORD = (acts.Tested, acts.Looked, acts.Confirmed, acts.Compared, acts.TakenOver)


def _made_at(db: Database, entry: Entry, sender: str) -> int:
    """An entry is made younger only by an error that its own tablet has just shown."""
    tablet = tablets.of_device(db, entry.device)
    error_s = tablet["dating_error_s"] if tablet else 0
    if tablet and tablet["id"] != sender:
        error_s = max(error_s, 0)
    return tablets.true_time(int(entry.at.timestamp()), error_s, clock.now())


def _bar(db: Database, entry: Entry, at: int) -> Literal["tablet", "worker"] | None:
    tablet = tablets.of_device(db, entry.device)
    if tablet and standing.was_revoked(db, tablet["id"], at):
        return "tablet"
    is_his_word = isinstance(entry.act, _ON_HIS_WORD)
    return "worker" if is_his_word and standing.was_deleted(db, entry.worker, at) else None


def can_be_vouched_for(db: Database, entry: Entry, sender: str, *, by_a_person: bool) -> bool:
    """A revoked tablet can write any date, so its date is believed only in a person's import."""
    if entry.needs_the_office:
        return False
    tablet = tablets.of_device(db, entry.device)
    if tablet and tablet["revoked_at"] and not by_a_person:
        return False
    bar = _bar(db, entry, _made_at(db, entry, sender))
    # Such a test is void, or has failed. Either way there is nothing to compare.
    return bar is None or isinstance(entry.act, acts.Tested)


def _remarks(
    db: Database, log: Log, new: Sequence[Entry], sender: str
) -> Iterator[tuple[acts.Act, str | None]]:
    misdated = defaultdict[int, list[str]](list)
    for entry in new:
        at, act = _made_at(db, entry, sender), entry.act
        if tablets.is_far_off(at - int(entry.at.timestamp())):
            misdated[at].append(entry.id)
        is_pass = isinstance(act, acts.Tested) and act.outcome == "passed"
        why = _bar(db, entry, at) if is_pass else None
        if why and entry.record and not is_doubted(log, entry.record):
            yield acts.Doubted(why=why), entry.record
    for at, names in misdated.items():
        for start in range(0, len(names), _REDATED_AT_ONCE):
            batch = names[start : start + _REDATED_AT_ONCE]
            yield acts.Redated(entries=batch, made_at=clock.moment(at)), None


def note_remarks(db: Database, arriving: Sequence[Entry], sender: str) -> None:
    """Of one train, in the transaction that stores them, so that they never count without."""
    train_id, now = arriving[0].train_id, clock.moment(clock.now())
    held = logs.parents(db, train_id)
    new = [e for e in arriving if not (e.id in held or e.by_clock or isinstance(e.act, _TIMELESS))]
    if not new:
        return
    log = logs.read(db, train_id).merged(arriving)
    for act, record in list(_remarks(db, log, new, sender)):
        made = log.next_entries([act], now, _THE_OFFICE, record)
        logs.store(db, made, logs.OFFICE)
        log = log.merged(made)
