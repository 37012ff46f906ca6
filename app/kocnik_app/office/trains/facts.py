"""What the reports count of a train. It is noted when the train is judged, so they replay none."""

from collections.abc import Iterator
from functools import partial

from sqlite_utils import Database

from kocnik.log import acts
from kocnik.log.departures import departures
from kocnik.log.dispensations import is_from_the_office
from kocnik.log.entries import Log
from kocnik.log.status import Status
from kocnik_app.office import clock
from kocnik_app.office.reference.past_rulebooks import rulebook_at
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import Row, one, rows, value, writing

_WITHOUT_LEAVE = """SELECT train_facts.*, reviewed_at, actor, note FROM train_facts
    LEFT JOIN departure_reviews USING (entry) WHERE kind = 'without-leave'"""


def _facts(db: Database, log: Log, now: Status) -> Iterator[tuple[object, ...]]:
    for each in departures(log, partial(rulebook_at, db)):
        kind = "without-leave" if each.without_leave else "with-leave"
        about = each.answer.model_dump_json(exclude_defaults=True) if each.without_leave else ""
        yield each.entry.id, kind, int(each.at.timestamp()), each.number, each.station, about
    for entry in log:
        if isinstance(entry.act, acts.Dispensed) and is_from_the_office(entry):
            at, about = int(entry.at.timestamp()), entry.act.model_dump_json()
            yield entry.id, "dispensed", at, now.train.number, "", about


def note(db: Database, log: Log, now: Status) -> None:
    try:
        found = [(log.train_id, *fact) for fact in _facts(db, log, now)]
    except Exception:
        # Entries are outside input, and a report must not hold up a train's card.
        audit.log.exception("The departures of train %s cannot be judged", log.train_id)
        return
    db.execute("DELETE FROM train_facts WHERE train_id = ?", [log.train_id])
    db.conn.executemany("INSERT INTO train_facts VALUES (?, ?, ?, ?, ?, ?, ?)", found)


def without_leave(db: Database, since: int, until: int) -> list[Row]:
    return rows(db, f"{_WITHOUT_LEAVE} AND at >= ? AND at < ? ORDER BY at", since, until)


def unreviewed(db: Database) -> list[Row]:
    """The departures without leave that wait for a person, however old. The latest first."""
    return rows(db, f"{_WITHOUT_LEAVE} AND reviewed_at IS NULL ORDER BY at DESC")


def count_unreviewed(db: Database) -> int:
    return int(value(db, f"SELECT count(*) FROM ({_WITHOUT_LEAVE} AND reviewed_at IS NULL)"))


def departure(db: Database, entry: str) -> Row | None:
    return one(db, f"{_WITHOUT_LEAVE} AND entry = ?", entry)


def review(db: Database, actor: str, entry: str, finding: str) -> bool:
    """False if someone else was first: his finding stays."""
    with writing(db):
        row = departure(db, entry)
        if row is None or row["reviewed_at"]:
            return False
        told = [entry, clock.now(), actor, finding]
        db.execute("INSERT INTO departure_reviews VALUES (?, ?, ?, ?)", told)
        audit.note(db, actor, "departure-reviewed", f"{row['train_number']}: {finding}")
    return True
