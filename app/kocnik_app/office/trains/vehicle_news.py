"""What a train's log tells of its vehicles, and what it is told of them."""

from sqlite_utils import Database

from kocnik.log import defect_news
from kocnik.log.entries import Author, Log
from kocnik.log.status import Status
from kocnik.trains.vehicle_number import digits
from kocnik_app.office import clock
from kocnik_app.office.records import brake_defects, defects
from kocnik_app.office.storage import logs
from kocnik_app.office.storage.database import Row, rows


def index(db: Database, now: Status) -> None:
    """A vehicle that has left the train stays listed under it."""
    numbers = {digits(each.number) for each in now.train.vehicles} - {""}
    db.conn.executemany(
        "INSERT OR IGNORE INTO train_vehicles VALUES (?, ?)",
        [(number, now.train_id) for number in numbers],
    )


def exchange(db: Database, log: Log, now: Status) -> bool:
    """Gives whether the log has grown."""
    defects.hear_of_train(db, log, now)
    known = brake_defects.of_vehicles(db, defect_news.numbers_in(now))
    at, office = clock.moment(clock.now()), Author(device=logs.OFFICE)
    news = [*defect_news.opened(log, now, known), *defect_news.closed(log, now, known, at, office)]
    return bool(news and logs.store(db, news, logs.OFFICE))


def trains_with(db: Database, vehicle: str, limit: int) -> list[Row]:
    """The latest first."""
    query = """SELECT trains.* FROM train_vehicles CROSS JOIN trains ON trains.id = train_id
        WHERE vehicle = ? ORDER BY max(active_at, coalesce(departs_at, 0)) DESC LIMIT ?"""
    return rows(db, query, vehicle, limit)
