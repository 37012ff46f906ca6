"""Planning and editing a train in the office. Each edit becomes entries of the train's log."""

from collections.abc import Sequence
from typing import Any

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.edits import edits_between, moved_to
from kocnik.log.entries import MAX_ENTRIES, Author, Entry, Log
from kocnik.log.replay import replay_of
from kocnik.log.status import status
from kocnik.records.record import content_hash
from kocnik.trains.identity import is_another, number_key
from kocnik.trains.train import Train, Vehicle
from kocnik.trains.vehicle_number import digits
from kocnik.wire.handover import Handover
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data, rulebooks
from kocnik_app.office.storage import audit, logs
from kocnik_app.office.storage.database import writing
from kocnik_app.office.trains import journeys, statuses

UNDO_SECONDS = 15 * clock.MINUTE


def of(judged: statuses.Judged) -> Handover:
    """The consist to edit. It says nothing of the train's tests."""
    now = judged.status
    # Not validated: two merged logs may hold more vehicles than one train can.
    return Handover.model_construct(
        sheet_id=now.train_id, train=now.train, station=now.place.station, made_at=judged.at
    )


def find(db: Database, sheet_id: str) -> Handover | None:
    judged = statuses.judge(db, sheet_id)
    return of(judged) if judged and not judged.status.closed else None


def stamp(consist: Handover) -> str:
    """Goes into each form, so that an edit of a consist that has changed since is refused."""
    return content_hash(consist.station + consist.train.model_dump_json())[:16]


def only_figures(before: Train, now: Train) -> bool:
    """Whether each place still holds its vehicle.

    Not where one has got a number: from the office nobody sees which vehicle bears it.
    """
    numbers, numbers_now = (list(map(number_key, each.vehicles)) for each in (before, now))
    return numbers == numbers_now and not any(map(is_another, before.vehicles, now.vehicles))


def acts_between(
    log: Log, train: Train, place: acts.Placed, *, same_vehicles: bool = False
) -> list[acts.Act]:
    """With `same_vehicles` only figures were edited, so even unnumbered vehicles are known."""
    if not log:
        return [acts.Formed(train=train, **place.model_dump(exclude={"do"}))]
    now = replay_of(log)
    ids = now.lineup.order
    edits = edits_between(now.lineup.train, ids, train, ids if same_vehicles else None)
    return [*edits, *([place] if place != now.place else [])]


def reopening(log: Log) -> list[acts.Act]:
    """Takes back a cancellation that still stands."""
    cancelled = [entry.id for entry in log if entry.act == acts.Closed()]
    return [acts.TakenBack(entries=cancelled)] if cancelled and replay_of(log).closed else []


def _is_bad_news(db: Database, log: Log, entries: Sequence[Entry]) -> bool:
    rulebook, at = rulebooks.chosen_rulebook(db), clock.moment(clock.now())
    before, after = (status(each, rulebook, at) for each in (log, log.merged(entries)))
    is_worse = {*after.reasons} - {*before.reasons} or {*after.conditions} - {*before.conditions}
    # A brake that is lost is bad news even where enough are left.
    is_weaker = _brakes_on(after.train) < _brakes_on(before.train)
    is_told = any(isinstance(entry.act, acts.Reported | acts.Closed) for entry in entries)
    return bool(is_worse) or is_weaker or is_told


def _brakes_on(train: Train) -> int:
    return sum(len(each.brakes_on) - len(each.defects) for each in train.vehicles)


def enter(
    db: Database, actor: str, log: Log, done: Sequence[acts.Act], *, whatever_its_size: bool = False
) -> list[Entry]:
    """The entries follow all that `log` holds. A full log still takes bad news."""
    entries = log.next_entries(done, clock.moment(clock.now()), Author(actor[:80], logs.OFFICE))
    is_full = entries and len(log) + len(done) > MAX_ENTRIES and not whatever_its_size
    if is_full and not _is_bad_news(db, log, entries):
        raise InputError.of("log.too-long", limit=MAX_ENTRIES)
    statuses.add(db, entries, logs.OFFICE)
    return entries


def save(
    db: Database,
    actor: str,
    sheet_id: str,
    train: Train,
    station: str,
    seen: str = "",
    *,
    place: acts.Placed | None = None,
    same_vehicles: bool = False,
) -> None:
    """Without `place`, the track and the time of departure stay as they are."""
    with writing(db):
        judged = statuses.judge(db, sheet_id)
        closed = judged is not None and judged.status.closed
        if seen != (stamp(of(judged)) if judged and not closed else ""):
            raise InputError.of("office.consists.changed-meanwhile")
        log = judged.log if judged else Log(sheet_id)
        place = (place or (judged.status.place if judged else acts.Placed())).changed(
            station=station
        )
        done = acts_between(log, train, place, same_vehicles=same_vehicles)
        made = enter(db, actor, log, [*done, *reopening(log)])
        audit.note(db, actor, "data-saved", f"prepared {train.number}", entered=made)


def order_stamp(judged: statuses.Judged) -> str:
    """As `stamp`, but it also tells apart two vehicles that look alike."""
    return f"{stamp(of(judged))}_{content_hash(' '.join(judged.status.ids))[:8]}"


def rearrange(
    db: Database, actor: str, sheet_id: str, seen: str, action: str, position: int = 1
) -> None:
    """Enters the act itself: two consists cannot show that like wagons have changed places."""
    with writing(db):
        judged = statuses.judge(db, sheet_id)
        if not judged or seen not in (order_stamp(judged), stamp(of(judged))):
            raise InputError.of("office.consists.changed-meanwhile")
        ids = judged.status.ids
        name, to = ids[position - 1], position - 1 if action == "up" else position + 1
        done: list[acts.Act] = []
        if action in ("remove", "reverse"):
            done = [acts.Removed(vehicles=[name]) if action == "remove" else acts.Reversed()]
        elif 1 <= to <= len(ids):
            done = [moved_to(ids, name, to)]
        made = enter(db, actor, judged.log, done)
        audit.note(db, actor, "data-saved", f"prepared {judged.status.train.number}", entered=made)


def delete(db: Database, actor: str, consist: Handover) -> None:
    """The train is cancelled. Its log stays."""
    with writing(db):
        made = enter(db, actor, logs.read(db, consist.sheet_id), [acts.Closed()])
        audit.note(db, actor, "data-deleted", f"prepared {consist.train.number}", entered=made)


def reopen(db: Database, actor: str, sheet_id: str) -> None:
    with writing(db):
        log = logs.read(db, sheet_id)
        if not is_cancelled(log):
            raise InputError.of("office-edits.not-cancelled")
        made = enter(db, actor, log, reopening(log))
        audit.note(
            db, actor, "data-saved", f"prepared {replay_of(log).lineup.train.number}", entered=made
        )


def is_cancelled(log: Log) -> bool:
    """Not one whose vehicles went into another train: they cannot stand in both."""
    closings = {entry.act.why for entry in log if isinstance(entry.act, acts.Closed)}
    return closings == {"cancelled"} and bool(reopening(log))


def last_removal(log: Log) -> Entry | None:
    """One that the office may still undo: a slip of the hand, which nobody has acted on.

    Taking it back says that the vehicle never left, so the train owes no test for it.
    """
    taken_back: set[str] = set()
    newest: Sequence[str] = log.heads
    while len(newest) == 1 and newest[0] in log:
        entry = log[newest[0]]
        newest = entry.parents
        if entry.device != logs.OFFICE or clock.now() - entry.at.timestamp() > UNDO_SECONDS:
            break
        if isinstance(entry.act, acts.TakenBack):
            taken_back.update(entry.act.entries)
        elif entry.id not in taken_back:
            return entry if isinstance(entry.act, acts.Removed) and not entry.act.split else None
    return None


def removed_lately(log: Log) -> list[Vehicle]:
    entry = last_removal(log)
    if entry is None or not isinstance(entry.act, acts.Removed):
        return []
    lineup = replay_of(log).lineup
    return list(filter(None, (lineup.vehicles.get(lineup.named(e)) for e in entry.act.vehicles)))


def undo_removal(db: Database, actor: str, sheet_id: str) -> None:
    with writing(db):
        log = logs.read(db, sheet_id)
        if (entry := last_removal(log)) is None:
            raise InputError.of("office-edits.too-late")
        made = enter(db, actor, log, [acts.TakenBack(entries=[entry.id])])
        audit.note(
            db, actor, "data-saved", f"prepared {replay_of(log).lineup.train.number}", entered=made
        )


def completed(db: Database, typed: dict[str, Any]) -> dict[str, Any]:
    """A new train's keys, with the gaps filled from its timetable entry and its `route`."""
    return journeys.completed(db, typed)


def registered(db: Database, last_digits: str) -> Vehicle | None:
    wanted = digits(last_digits)
    keys = [key for key in reference_data.keys(db, "vehicle") if wanted and key.endswith(wanted)]
    if len(keys) > 1 and wanted not in keys:
        raise InputError.of("office.consists.several", count=len(keys), digits=wanted)
    return reference_data.get(db, "vehicle", min(keys, key=len), Vehicle) if keys else None
