"""Which trains a tablet is told of: its stations', those that it follows, and any by number."""

import json

from sqlite_utils import Database

from kocnik.log.by_number import plain_number
from kocnik.log.status import Status
from kocnik.trains.route import stations_ahead
from kocnik.wire.protocol import Change, Changes, Wanted
from kocnik_app.office import clock
from kocnik_app.office.records.indexing import folded
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage.database import rows, rows_at_once
from kocnik_app.office.trains import station_names

_OF_STATIONS = """SELECT train_id FROM train_stations
    WHERE station IN (SELECT value FROM json_each(?)) AND listed_until > ?"""


def index(db: Database, now: Status, listed_until: int) -> None:
    """A train stays under a station that it has left, so no tablet keeps a copy gone stale."""
    names = {now.place.station, *stations_ahead(now.train.sections)}
    db.conn.executemany(
        "INSERT OR IGNORE INTO train_stations VALUES (?, ?, 0)",
        [(now.train_id, folded(name)) for name in names],
    )
    update = "UPDATE train_stations SET listed_until = ? WHERE train_id = ?"
    db.execute(update, [listed_until, now.train_id])


def _of_numbers(db: Database, numbers: tuple[str, ...]) -> list[str]:
    query = """SELECT id FROM trains INDEXED BY trains_listed_by_number
        WHERE number IN (SELECT value FROM json_each(?)) AND number != '' AND listed_until > ?"""
    plain = json.dumps(list(map(plain_number, numbers)))
    return [train_id for (train_id,) in rows(db, query, plain, clock.now())]


def _all_wanted(db: Database, stations: list[str], followed: tuple[str, ...]) -> set[str]:
    if not stations:
        return set(reference_data.keys(db, "train"))
    found = rows(db, _OF_STATIONS, json.dumps(stations), clock.now())
    return {*followed, *(train_id for (train_id,) in found)}


def _listing(db: Database, train_ids: set[str]) -> list[Change]:
    """The nearest departure comes last, as a tablet first fetches what it last heard of."""
    query = """SELECT reference.key, data, abs(coalesce(departs_at, active_at) - ?) AS away_s
        FROM json_each(?) CROSS JOIN reference ON kind = 'train' AND reference.key = value
        JOIN trains ON trains.id = value WHERE data IS NOT NULL"""
    found = rows_at_once(db, "key data away_s", query, [clock.now(), json.dumps([*train_ids])])
    found.sort(key=lambda row: -row["away_s"])
    return [Change(kind="train", key=row["key"], data=json.loads(row["data"])) for row in found]


def changes_for(db: Database, cursor: str, wanted: Wanted) -> Changes:
    stations = [*station_names.every_name(db, wanted.stations), ""] if wanted.stations else []
    only = reference_data.Only(stations, wanted.trains) if stations else None
    only = reference_data.Only([], []) if wanted.anew else only
    page = reference_data.changes_since(db, cursor, logs=True, only=only)
    if page.more:
        return page
    found = _of_numbers(db, wanted.numbers)
    listed = {*found} - {*wanted.trains}
    listed |= _all_wanted(db, stations, wanted.trains) if wanted.anew else set()
    return page.changed(changes=(*page.changes, *_listing(db, listed)), found=found)
