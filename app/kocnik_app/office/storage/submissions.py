"""The forms that have done their work, so that none does it again."""

from sqlite_utils import Database

from kocnik_app.office import clock
from kocnik_app.office.storage.database import insert, value, writing

# Longer than any login lasts, and a form is bound to its login.
_KEPT_SECONDS = 2 * clock.DAY


def led_to(db: Database, name: str) -> str | None:
    """The address that it was answered with: empty for a page, None if it is not done."""
    address: str | None = value(db, "SELECT led_to FROM submissions WHERE id = ?", name)
    return address


def note(db: Database, name: str, address: str) -> None:
    with writing(db):
        db.execute("DELETE FROM submissions WHERE at < ?", [clock.now() - _KEPT_SECONDS])
        insert(db, "submissions", id=name, at=clock.now(), led_to=address)
