"""An office after a year, for `railway.py`: two days of real trains, and copies before them."""

import random
import sqlite3
from datetime import timedelta
from pathlib import Path

from sqlite_utils import Database

from kocnik.log import acts
from kocnik.log.entries import Author, Log
from kocnik.records.record import record_text
from kocnik_app.office import clock, folder
from kocnik_app.office.access import standing
from kocnik_app.office.demo.demo_history import made_up_record, made_up_train
from kocnik_app.office.intake import receiving
from kocnik_app.office.storage import logs
from kocnik_app.office.storage.database import connected, rows, writing
from kocnik_app.office.storage.ledger import Delivery
from kocnik_app.office.trains import statuses
from tests.support.trains import freight_train

STATION_TRAINS_A_DAY = 20
_FIRST = "train-0-0"
_ID, _NUMBER, _AT = "'old-' || n", "n + 1000", "(:now - 3 * 86400 - n * 86400 / :a_day)"
_STATION, _TRAIN = "'station ' || (n % :stations)", "CAST(40000 + n % :a_day AS TEXT)"
# Each table's row to copy, and what differs. No page that is timed reads an old text.
_COPIES: list[tuple[str, str, dict[str, str]]] = [
    (
        "trains",
        f"id = '{_FIRST}'",
        {"id": _ID, "station": _STATION, "number": _TRAIN, "stage": "'departed'"}
        | dict.fromkeys(("departs_at", "active_at", "heard_at", "listed_until"), _AT),
    ),
    (
        "train_stations",
        f"train_id = '{_FIRST}'",
        {"train_id": _ID, "station": _STATION, "listed_until": _AT},
    ),
    (
        "log_entries",
        f"train_id = '{_FIRST}'",
        {"number": "NULL", "id": f"{_ID} || '-' || number", "train_id": _ID, "text": "''"},
    ),
    (
        "reference",
        f"kind = 'train' AND key = '{_FIRST}'",
        {"key": _ID, "version": "n + 1000000", "expires_at": "NULL", "data": "NULL"},
    ),
    ("versions", "version = 1", {"version": "n + 1000000"}),
    ("ledger", "number = 1", {"number": _NUMBER, "sha256": _ID, "text": "''"}),
    (
        "records",
        "number = 1",
        {"number": _NUMBER, "id": _ID, "sheet_id": _ID, "ended_at": _AT}
        | {"tablet_id": "'tablet-' || (n % :tablets)", "sequence": "n / :tablets + 1"}
        | {"recomputed": "'same'", "outcome": "iif(n % 25, 'passed', 'failed')"},
    ),
    ("terms", "number = 1 AND field != 'vehicle'", {"number": _NUMBER, "ended_at": _AT}),
    (
        "defects",
        "number = 1 AND place = 0 AND n % 20 = 0",
        {"number": _NUMBER, "found_at": _AT, "vehicle": "CAST(n AS TEXT)"},
    ),
]


def _add_current(db: Database, stations: int) -> None:
    """From a day and a half ago to half a day ahead. Those of the past have passed and left."""
    consist, now = freight_train(), clock.moment(clock.now())
    passed = acts.Tested(procedure="full", tests=("A",), edition=3)
    for station in range(stations):
        for place in range(2 * STATION_TRAINS_A_DAY):
            at = now + timedelta(days=place / STATION_TRAINS_A_DAY - 1.5, minutes=station)
            train = consist.changed(number=str(10000 + 100 * station + place))
            formed = acts.Formed(train=train, station=f"Station {station}", departs_at=at)
            done = [formed, passed, acts.Departed()] if at < now else [formed]
            log, author = Log(f"train-{station}-{place}"), Author("Demo", logs.OFFICE)
            statuses.add(db, log.next_entries(done, min(at, now), author), logs.OFFICE)


def _add_record_to_copy(db: Database) -> None:
    chance, started = random.Random(1), clock.now() - 400 * clock.DAY
    train = made_up_train(chance, 1)
    record = made_up_record(chance, train, "first", "Station 0", 1, started, "failed")
    receiving.receive(db, [record_text(record)], Delivery("first"))


def fill(data: Path, a_day: int, tablets: int, days: int) -> Path:
    database, stations = folder.database_path(data, demo=False), a_day // STATION_TRAINS_A_DAY
    data.mkdir(parents=True)
    folder.prepare(database)
    given = {"now": clock.now(), "a_day": a_day, "stations": stations, "tablets": tablets}
    with connected(database) as db:
        db.execute("PRAGMA journal_mode = OFF").fetchall()
        db.execute("PRAGMA synchronous = OFF")
        db.execute("PRAGMA cache_size = -300000")
        standing.set_listed_only(db, False)
        _add_record_to_copy(db)
        with writing(db):
            _add_current(db, stations)
            for table, which, changed in _COPIES:
                columns = (row["name"] for row in rows(db, f"PRAGMA table_info({table})"))
                copied = db.execute(
                    f"""INSERT INTO {table} WITH RECURSIVE ages(n) AS (
                        SELECT 0 UNION ALL SELECT n + 1 FROM ages WHERE n + 1 < :a_day * {days})
                    SELECT {", ".join(changed.get(name, name) for name in columns)}
                    FROM {table} CROSS JOIN ages WHERE {which}""",
                    given,
                )
                if copied.rowcount < 1:
                    raise sqlite3.DataError(f"There was no row of {table} to copy.")
    return database
