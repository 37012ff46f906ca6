"""Each train's status, the card that lists are made from, and what the tablets are told of it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from operator import attrgetter
from typing import Any, Literal

from sqlite_utils import Database

from kocnik.base.texts import Language
from kocnik.legacy.first_release import handover_of_status
from kocnik.log import acts
from kocnik.log.by_number import has_news_by_number, news_by_number, plain_number, troubles_in
from kocnik.log.card import Card, basis_of, card_of
from kocnik.log.coming_rules import foreseeing
from kocnik.log.entries import MAX_ENTRIES, Author, Entry, Log, make_entry
from kocnik.log.status import Status, status
from kocnik.log.timeline import EntryLine, timeline
from kocnik.records.record import Record
from kocnik.wire.handover import Handover
from kocnik.wire.protocol import TrainHeads
from kocnik_app.office import clock
from kocnik_app.office.legacy import misdating, prepared
from kocnik_app.office.records import defects
from kocnik_app.office.reference import operator_rules, reference_data, rulebooks
from kocnik_app.office.storage import audit, logs
from kocnik_app.office.storage.database import Row, one, rows, value, writing
from kocnik_app.office.trains import (
    by_station,
    facts,
    feed,
    late_news,
    record_entries,
    vehicle_news,
)

Stage = Literal[
    "planned",
    "under-test",
    "test-owed",
    "may-leave",
    "conditional",
    "may-not-leave",
    "departed",
    "arrived",
    "ended",
    "closed",
]
LISTED_SECONDS = 2 * clock.DAY
_ENDED_SECONDS = 3 * clock.HOUR
# An arrived train waits this long for its next working, and a timetable's for its first test.
_WAITING_SECONDS = 12 * clock.HOUR
FOR_EVER = 2**62
_STALE = "(basis != ?1 OR coalesce(changes_at <= ?2, 0))"
_AT_ONCE = 20


@dataclass(frozen=True)
class Listed:
    """`planned`: the office formed it. `heard_at` is when its newest entry arrived."""

    card: Card
    stage: Stage
    planned: bool
    heard_at: int


@dataclass(frozen=True)
class Judged:
    """A train as it stood `at` that moment."""

    log: Log
    status: Status
    at: datetime
    listed: Listed

    def timeline(self, language: Language) -> list[EntryLine]:
        try:
            return timeline(self.log, language)
        except Exception:
            return []  # Its status says that the log cannot be read.


def listed_of(row: Row | dict[str, Any]) -> Listed:
    card = Card.model_validate_json(row["card"])
    return Listed(card, row["stage"], bool(row["planned"]), row["heard_at"])


def _status(db: Database, train_id: str, now: datetime) -> tuple[Log, Status]:
    rulebook, log = rulebooks.chosen_rulebook(db), Log(train_id)
    try:
        log = logs.read(db, train_id)
        return log, foreseeing(status(log, rulebook, now), log, rulebook, operator_rules.coming(db))
    except Exception:
        # Entries are outside input. A log that cannot be judged stops its own train, and no other.
        audit.log.exception("Train %s cannot be judged", train_id)
        unreadable = Log(train_id, [make_entry(train_id, acts.Unreadable(), now, Author())])
        return log, status(unreadable, rulebook, now)


def _awaits_loads(now: Status) -> bool:
    """A usual consist has no loads until the day's list comes."""
    is_unknown = any("load_t" in each.unknown for each in now.train.vehicles)
    is_all = now.next_step == "give-figures" and not now.under_test
    return bool(now.train.timetable) and is_unknown and is_all


def _stage_of(card: Card, planned: bool, awaits_loads: bool) -> Stage:
    answer = card.answer
    if answer.has_ended:
        return "ended" if card.closed else "arrived"
    if card.closed or answer.departed_at:
        return "closed" if card.closed else "departed"
    if answer.state == "test-owed" and answer.under_test:
        return "under-test"
    if answer.is_conditional:
        return "conditional"
    waits = answer.state == "test-owed" or answer.next_step == "add-vehicles" or awaits_loads
    return "planned" if planned and waits and not card.tested else answer.state


def _judged(db: Database, train_id: str, planned: bool) -> Judged | None:
    if (heard_at := logs.heard_at(db, train_id)) is None:
        return None
    now = clock.moment(clock.now())
    log, found = _status(db, train_id, now)
    if {type(entry.act) for entry in log} == {acts.Doubted}:
        # Any file can name a train. The doubt is kept, and counts if that train ever arrives.
        return None
    card = card_of(log, found, now)
    planned |= any(e.device == logs.OFFICE and isinstance(e.act, acts.Formed) for e in log)
    stage = _stage_of(card, planned, _awaits_loads(found))
    return Judged(log, found, now, Listed(card, stage, planned, heard_at))


def _is_nothing(judged: Judged) -> bool:
    """All that a test left which had neither consist nor number, and was abandoned."""
    card, log = judged.listed.card, judged.log
    if card.vehicles or card.number or card.answer.under_test or judged.listed.planned:
        return False
    outcomes = {entry.act.outcome for entry in log if isinstance(entry.act, acts.Tested)}
    was_started = any(isinstance(entry.act, acts.Started) for entry in log)
    return bool(outcomes or was_started) and outcomes <= {"abandoned"} and not any(troubles_in(log))


def _listed_until(judged: Judged) -> int:
    """A plan with no time of departure waits for as long as it takes."""
    card, planned, stage = judged.listed.card, judged.listed.planned, judged.listed.stage
    if _is_nothing(judged):
        return 0
    if stage in ("arrived", "ended"):
        lasts = _ENDED_SECONDS if stage == "ended" else _WAITING_SECONDS
        return int(card.active_at.timestamp()) + lasts
    if stage == "planned" and judged.status.train.timetable and card.departs_at:
        return int(max(card.active_at, card.departs_at).timestamp()) + _WAITING_SECONDS
    gone = card.closed or card.answer.departed_at
    if planned and not (gone or card.tested or card.departs_at):
        return FOR_EVER
    last = card.active_at if gone else max(card.active_at, card.departs_at or card.active_at)
    return int(last.timestamp()) + LISTED_SECONDS


def _copy_of(now: Status, card: Card) -> Handover | None:
    # A copy cannot say that figures are only proposed, so they would pass for true.
    if card.closed or (not card.tested and any(each.guessed for each in now.train.vehicles)):
        return None
    try:
        return handover_of_status(now, card.active_at)
    except ValueError:
        return None


def _publish(db: Database, judged: Judged, until: int) -> None:
    """A tablet of 1.0.0 reads no logs, and is sent a copy made from the status."""
    card, planned = judged.listed.card, judged.listed.planned
    offered: dict[str, TrainHeads | Handover | None] = {}
    if until > clock.now():
        by_station.index(db, judged.status, until)
        unverified = logs.unverified(db, card.train_id, {e.id: e.parents for e in judged.log})
        offered["train"] = TrainHeads(heads=judged.log.heads[:MAX_ENTRIES], unverified=unverified)
        if card.tested or planned:
            offered["recent" if card.tested else "prepared"] = _copy_of(judged.status, card)
    for kind in ("train", "prepared", "recent"):
        if item := offered.get(kind):
            reference_data.put(db, kind, card.train_id, item, None if until == FOR_EVER else until)
        else:
            reference_data.delete(db, kind, card.train_id)


def _seconds(moment: datetime | None) -> int | None:
    return None if moment is None else int(moment.timestamp())


def _stage_before(before: Row | None, card: Card) -> str | None:
    """None where other conditions make it news that the train still has some."""
    if before is None:
        return None
    stage: str = before["stage"]
    if stage == "conditional" and card.answer.is_conditional:
        was = Card.model_validate_json(before["card"]).answer
        return stage if was.conditions == card.answer.conditions else None
    return stage


def renew(db: Database, train_id: str, at_hand: Mapping[int, Record] | None = None) -> None:
    """Tells the log of the train's new records, and makes its card again."""
    with writing(db):
        before = one(db, "SELECT planned, stage, card FROM trains WHERE id = ?", train_id)
        planned = bool(before["planned"]) if before else prepared.tell_prepared(db, train_id)
        record_entries.tell_records(db, train_id, at_hand or {})
        misdating.tell_doubts(db, train_id)
        if (judged := _judged(db, train_id, planned)) is None:
            return
        told = late_news.pass_on(db, judged.log)
        for later in {*told} - {train_id}:
            renew(db, later)
        if train_id in told or _hear_by_number(db, judged):
            return renew(db, train_id)
        listed, card = judged.listed, judged.listed.card
        until = _listed_until(judged)
        # An old train that someone merely looks at is no news.
        is_news = max(until, listed.heard_at + LISTED_SECONDS) > clock.now()
        vehicle_news.index(db, judged.status)
        if is_news and vehicle_news.exchange(db, judged.log, judged.status):
            return renew(db, train_id)
        db.execute(
            "INSERT OR REPLACE INTO trains VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [
                *(train_id, listed.planned, listed.stage, card.station),
                *map(_seconds, (card.departs_at, card.active_at)),
                *(listed.heard_at, _seconds(card.changes_at), until),
                *(_basis(db), card.model_dump_json(), plain_number(card.number)),
            ],
        )
        facts.note(db, judged.log, judged.status)
        _publish(db, judged, until)
        _warn_by_number(db, judged)
        if is_news:
            feed.note(db, judged.log, card, _stage_before(before, card), listed.stage)


def tell(db: Database, train_id: str, at_hand: Mapping[int, Record]) -> None:
    """As `renew`, but a card stays where the log knew all that the records say."""
    has_card = value(db, "SELECT 1 FROM trains WHERE id = ?", train_id)
    with writing(db):
        if not has_card or record_entries.tell_records(db, train_id, at_hand):
            renew(db, train_id, at_hand)


def add(db: Database, entries: Iterable[Entry], sender: str) -> None:
    """Each train's entries are committed together with its card."""
    train_of = attrgetter("train_id")
    for train_id, its_own in groupby(sorted(entries, key=train_of), train_of):
        with writing(db):
            if logs.store(db, its_own, sender):
                renew(db, train_id)


def _of_same_number(db: Database, card: Card) -> list[str]:
    """The listed trains that have a consist if this one has none, and the other way round."""
    query = """SELECT id FROM trains INDEXED BY trains_listed_by_number
        WHERE number = ? AND number != '' AND listed_until > ?
        AND (json_extract(card, '$.vehicles') = 0) = ?"""
    found = rows(db, query, plain_number(card.number), clock.now(), card.vehicles > 0)
    return [train_id for (train_id,) in found]


def _hear_by_number(db: Database, judged: Judged) -> bool:
    """Gives whether a report or a test made with no consist had news for this train."""
    card, now = judged.listed.card, judged.status
    can_hear = card.vehicles and (now.full_test or now.under_test)
    entries = [
        entry
        for other in (_of_same_number(db, card) if can_hear else [])
        for entry in news_by_number(judged.log, now, logs.read(db, other), logs.OFFICE)
    ]
    return bool(entries and logs.store(db, entries, logs.OFFICE))


def _warn_by_number(db: Database, judged: Judged) -> None:
    card = judged.listed.card
    if not card.vehicles and has_news_by_number(judged.log):
        for other in _of_same_number(db, card):
            renew(db, other)


def _basis(db: Database) -> str:
    return basis_of(rulebooks.chosen_rulebook(db), operator_rules.coming(db))


def _current_row(db: Database, train_id: str) -> Row | None:
    query = f"SELECT * FROM trains WHERE NOT {_STALE} AND id = ?3"
    return one(db, query, _basis(db), clock.now(), train_id)


def find(db: Database, train_id: str) -> Listed | None:
    """With a card that holds now. None for a train that has no log, or only doubts in it."""
    row = _current_row(db, train_id)
    if row is None or record_entries.untold(db, train_id):
        renew(db, train_id)
        row = one(db, "SELECT * FROM trains WHERE id = ?", train_id)
    return listed_of(row) if row else None


def judge(db: Database, train_id: str) -> Judged | None:
    listed = find(db, train_id)
    return _judged(db, train_id, listed.planned) if listed else None


def is_listed(db: Database, train_id: str) -> bool:
    """Once this is asked, the log has been told of all the train's records."""
    query = "SELECT listed_until FROM trains WHERE id = ?"
    if value(db, query, train_id) is None or record_entries.untold(db, train_id):
        renew(db, train_id)
    return bool((value(db, query, train_id) or 0) > clock.now())


def renew_stale(db: Database) -> None:
    """The listed trains whose status time has changed, or the choice of another rulebook."""
    query = f"SELECT id FROM trains WHERE listed_until > ?2 AND {_STALE} LIMIT {_AT_ONCE}"
    asked = _basis(db), clock.now()
    while one(db, query, *asked):
        with writing(db):
            asked = _basis(db), clock.now()
            for (train_id,) in rows(db, query, *asked):
                renew(db, train_id)


def catch_up(db: Database) -> None:
    """At a start: the trains that 1.0.0 was offering to the tablets get their logs."""
    defects.catch_up(db)
    waiting = rows(
        db,
        """SELECT sheet_id FROM records WHERE ended_at > ? AND NOT told UNION
        SELECT key FROM reference WHERE kind IN ('prepared', 'recent') AND data IS NOT NULL
        AND key NOT IN (SELECT id FROM trains)""",
        clock.now() - LISTED_SECONDS,
    )
    with writing(db):
        for (train_id,) in waiting:
            renew(db, train_id)
    renew_stale(db)
