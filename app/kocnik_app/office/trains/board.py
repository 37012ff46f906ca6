"""Today's trains, by station and time of departure. It is made from cards, and replays no log."""

import json
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import get_args

from sqlite_utils import Database

from kocnik.base.texts import local
from kocnik.log.by_number import plain_number
from kocnik_app.office import clock
from kocnik_app.office.records.indexing import folded
from kocnik_app.office.storage.database import rows, rows_at_once, snapshot
from kocnik_app.office.trains import station_names, statuses
from kocnik_app.office.trains.statuses import Listed, Stage

STAGES: tuple[Stage, ...] = tuple(stage for stage in get_args(Stage) if stage != "closed")
MAX_ROWS = 100
# A night shift's day does not end at midnight.
_SHIFT_SECONDS = 6 * clock.HOUR
# Those that leave today, those that still wait from before, and those worked on today.
_TODAY = """trains INDEXED BY trains_listed WHERE listed_until > :now AND stage != 'closed' AND (
    departs_at BETWEEN :since AND :until
    OR (coalesce(departs_at, 0) < :since AND
        stage NOT IN ('may-leave', 'conditional', 'departed', 'arrived', 'ended'))
    OR (active_at >= :since AND stage != 'planned'))"""


@dataclass(frozen=True)
class Board:
    """`counts` are of the chosen station. `left_out` are on the other pages."""

    trains: list[Listed]
    counts: dict[Stage, int]
    stations: list[str]
    left_out: int
    page: int = 1
    pages: int = 1


def _order(train: Listed) -> tuple[object, ...]:
    card = train.card
    leaves_at = card.departs_at or card.answer.departed_at
    when = leaves_at.timestamp() if leaves_at else statuses.FOR_EVER
    return not card.station, folded(card.station), card.station, when, card.number, card.train_id


def today(
    db: Database, station: str = "", stage: str = "", limit: int = MAX_ROWS, page: int = 1
) -> Board:
    """The first page has those that are due: they have not left, and their time is nearest."""
    statuses.renew_stale(db)
    now, day = clock.now(), clock.today()
    asked = {
        "now": now,
        "since": min(clock.midnight(day), now - _SHIFT_SECONDS),
        "until": max(clock.midnight(day + timedelta(days=1)), now + _SHIFT_SECONDS),
        "stage": stage,
        "limit": limit,
    }
    with snapshot(db):
        groups = db.execute(f"SELECT station, stage, count(*) FROM {_TODAY} GROUP BY 1, 2", asked)
        counts, stations, chosen = Counter[str](), set(), set()
        names = station_names.every_name(db, [station])
        for its_station, its_stage, count in groups:
            stations.add(its_station)
            if not station or folded(its_station) in names:
                chosen.add(its_station)
                counts[its_stage] += count
        total = counts[stage] if stage else counts.total()
        pages = max((total - 1) // max(limit, 1) + 1, 1)
        page = min(page, pages)
        found = rows_at_once(
            db,
            "card stage planned heard_at",
            f"""SELECT * FROM {_TODAY} AND :stage IN ('', stage)
            AND station IN (SELECT value FROM json_each(:chosen))
            ORDER BY stage IN ('departed', 'arrived', 'ended'),
                abs(coalesce(departs_at, active_at) - :now), id LIMIT :limit OFFSET :skip""",
            asked | {"skip": (page - 1) * limit, "chosen": json.dumps([*chosen])},
        )
        shown = sorted(map(statuses.listed_of, found), key=_order)
    return Board(
        trains=shown,
        counts={each: counts[each] for each in STAGES},
        stations=sorted(filter(None, stations), key=folded),
        left_out=total - len(shown),
        page=page,
        pages=pages,
    )


def planned_ids(db: Database) -> list[str]:
    """The listed trains that the office planned and did not cancel, the latest first."""
    query = """SELECT id FROM trains INDEXED BY trains_listed
        WHERE planned AND stage != 'closed' AND listed_until > ? ORDER BY active_at DESC"""
    return [train_id for (train_id,) in rows(db, query, clock.now())]


def day_of(at: datetime) -> tuple[int, int]:
    """When that day begins in Croatia, and when the next does."""
    day = local(at).date()
    return clock.midnight(day), clock.midnight(day + timedelta(days=1))


def of_number(db: Database, number: str, at: datetime) -> list[str]:
    """The trains that leave that day. One that waits with no time counts by its last entry."""
    query = """SELECT id FROM trains INDEXED BY trains_listed_by_number
        WHERE listed_until >= ?1 AND number = ?3 AND number != ''
        AND coalesce(departs_at, iif(stage IN ('departed', 'arrived', 'ended'), 0, active_at))
        BETWEEN ?1 AND ?2 - 1
        AND stage != 'closed' AND (planned OR json_extract(card, '$.vehicles') > 0)"""
    return [train_id for (train_id,) in rows(db, query, *day_of(at), plain_number(number))]


def twins_of(db: Database, train: Listed) -> list[Listed]:
    """The others of its number and day, while it has yet to leave."""
    card = train.card
    if train.stage in ("departed", "arrived", "ended", "closed"):
        return []
    others = {*of_number(db, card.number, card.departs_at or card.active_at)} - {card.train_id}
    return list(filter(None, (statuses.find(db, each) for each in sorted(others))))
