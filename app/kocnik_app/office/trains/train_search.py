"""Finding any train of the archive, in a time that does not grow with it."""

from dataclasses import dataclass
from datetime import date, timedelta

from sqlite_utils import Database

from kocnik.log.by_number import plain_number
from kocnik_app.office import clock

# A train's time of departure, or else of its last entry, and its id.
Place = tuple[int, str]
_AT = "coalesce(departs_at, active_at)"
_FAR = 2**62


@dataclass(frozen=True)
class TrainSearch:
    number: str = ""
    station: str = ""
    since: date | None = None
    until: date | None = None


def find(db: Database, asked: TrainSearch, limit: int, before: Place | None = None) -> list[Place]:
    """The latest first."""
    index, conditions = "trains_by_time", ""
    if asked.station:
        index, conditions = "trains_by_station", "AND station = :station COLLATE NOCASE"
    if asked.number:
        index, conditions = "trains_by_number", f"{conditions} AND number = :number"
    since = clock.midnight(asked.since) if asked.since else -_FAR
    end = clock.midnight(asked.until + timedelta(days=1)) if asked.until else _FAR
    at, train_id = min(before or (end, ""), (end, ""))
    query = f"""SELECT {_AT}, id FROM trains INDEXED BY {index}
        WHERE {_AT} BETWEEN :since AND :at AND ({_AT} < :at OR id < :id) {conditions}
        ORDER BY {_AT} DESC, id DESC LIMIT :limit"""
    given = {"since": since, "at": at, "id": train_id, "limit": limit}
    words = {"number": plain_number(asked.number), "station": asked.station}
    return [(row[0], row[1]) for row in db.execute(query, given | words)]
