"""What waits for a person: texts set aside, and records that the office could not confirm."""

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.records.record import Record
from kocnik_app.office import clock
from kocnik_app.office.intake import receiving, recompute
from kocnik_app.office.storage import audit, ledger
from kocnik_app.office.storage.database import Row, one, rows, value, writing

# A text stops being set aside only by becoming a record.
_SET_ASIDE = """set_aside JOIN ledger USING (number) LEFT JOIN reviews USING (number)
    WHERE number NOT IN (SELECT number FROM records)"""
_COLUMNS = """number, reason, received_at, reviews.at AS reviewed_at,
    coalesce((SELECT name FROM tablets WHERE id = sender), sender) AS sender_name"""


def set_aside(db: Database) -> list[Row]:
    """Those that nobody has looked at come first."""
    order = "reviews.at IS NOT NULL, number DESC"
    return rows(db, f"SELECT {_COLUMNS} FROM {_SET_ASIDE} ORDER BY {order}")


def one_set_aside(db: Database, number: int) -> Row | None:
    return one(db, f"SELECT {_COLUMNS} FROM {_SET_ASIDE} AND number = ?", number)


def count_set_aside(db: Database) -> int:
    count: int = value(db, f"SELECT count(*) FROM {_SET_ASIDE} AND reviews.at IS NULL")
    return count


def count_flagged(db: Database) -> int:
    """Records that the office could not confirm, and that nobody has looked at yet."""
    count: int = value(
        db,
        """SELECT count(*) FROM records WHERE recomputed != 'same' AND recomputed != 'pending'
        AND number NOT IN (SELECT number FROM reviews)""",
    )
    return count


def signed_by(db: Database, tablet_id: str) -> list[Row]:
    """The last to arrive come first."""
    query = """SELECT id, ended_at, received_at, train_number, station, testers, outcome, recomputed
        FROM records JOIN ledger USING (number) WHERE tablet_id = ? ORDER BY number DESC"""
    return rows(db, query, tablet_id)


def review_of(db: Database, number: int) -> Row | None:
    return one(db, "SELECT * FROM reviews WHERE number = ?", number)


def mark_reviewed(db: Database, actor: str, number: int, note: str) -> None:
    with writing(db):
        db.execute(
            "INSERT OR IGNORE INTO reviews VALUES (?, ?, ?, ?)", [number, clock.now(), actor, note]
        )
        audit.note(db, actor, "record-reviewed", f"#{number} {note}")


def accept(db: Database, actor: str, number: int, note: str) -> Record:
    """A person's decision that a text set aside is a record. It can never replace another."""
    with writing(db):
        record = receiving.parse(ledger.content(db, number))
        if record is None or value(db, "SELECT 1 FROM records WHERE id = ?", record.id):
            raise InputError.of("office.aside.cannot-accept")
        receiving.file_as_record(db, number, record)
        db.execute("DELETE FROM reviews WHERE number = ?", [number])
        audit.note(db, actor, "record-accepted", f"#{number} {record.id} {note}")
    recompute.recompute(db, [number])
    return record
