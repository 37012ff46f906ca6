"""Each vehicle's keeper. It stays in the office, so no figure from a tablet overwrites it."""

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES, text
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import value, writing

MAX_LENGTH = 80


def of(db: Database, vehicle: str) -> str:
    """Empty if nobody has entered one."""
    return str(value(db, "SELECT keeper FROM keepers WHERE vehicle = ?", vehicle) or "")


def put(db: Database, actor: str, vehicle: str, keeper: str, seen: str) -> None:
    """`seen` is the keeper that he was shown."""
    keeper = " ".join(keeper.split())
    if len(keeper) > MAX_LENGTH:
        raise InputError.of("report.keeper.too-long", limit=MAX_LENGTH)
    with writing(db):
        if (before := of(db, vehicle)) == keeper:
            return
        if before != seen:
            raise InputError.of("report.keeper.changed-meanwhile", keeper=before or "–")
        db.execute("DELETE FROM keepers WHERE vehicle = ?", [vehicle])
        if keeper:
            db.execute("INSERT INTO keepers VALUES (?, ?)", [vehicle, keeper])
        changes = {each: [(text("report.keeper.name", each), before, keeper)] for each in LANGUAGES}
        audit.note(db, actor, "data-saved", f"vehicle {vehicle}", changes=changes)
