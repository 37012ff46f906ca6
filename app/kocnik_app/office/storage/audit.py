"""Who did what. An action is named for people by the text `office.action.<action>`."""

import logging

from sqlite_utils import Database

from kocnik_app.office import clock
from kocnik_app.office.storage.database import Row, insert, rows, writing

SYSTEM = "(kocnik)"
log = logging.getLogger("kocnik.office")


def note(db: Database, actor: str, action: str, subject: str = "") -> None:
    with writing(db):
        insert(db, "audit", at=clock.now(), actor=actor, action=action, subject=subject[:300])
    log.info("%s by %r: %r", action, actor, subject[:300])


def entries(db: Database, before: int, containing: str, limit: int) -> list[Row]:
    return rows(
        db,
        """SELECT * FROM audit WHERE number < ? AND instr(lower(actor || ' ' || subject), lower(?))
        ORDER BY number DESC LIMIT ?""",
        before,
        containing,
        limit,
    )
