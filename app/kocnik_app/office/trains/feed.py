"""What became of the trains, in order, for other systems. Nothing is ever removed from it.

An item is written in the transaction that changes its train. Its cursor holds a random nonce, by
which a cursor from before a restore is told from one that has since been given out again.
"""

import re
import secrets
from collections.abc import Iterator
from typing import Literal

from sqlite_utils import Database

from kocnik.log import acts
from kocnik.log.card import Card
from kocnik.log.entries import Log
from kocnik_app.office import clock
from kocnik_app.office.storage.database import Row, rows, value

Event = Literal["ready", "conditional", "held", "failed", "departed", "arrived", "ended", "closed"]
_CURSOR = re.compile(r"([0-9]{1,15})\.([0-9a-f]+)")


def _events(
    log: Log, card: Card, was: str | None, stage: str
) -> Iterator[tuple[Event, str | None, str | None]]:
    """Each with its cause, if it is to be told once for that, and its record."""
    yield from _logged_events(log)
    if stage == was or stage == "departed":
        return
    if stage in ("arrived", "ended"):
        yield "arrived" if stage == "arrived" else "ended", None, None
    elif card.closed:
        yield "closed", None, None
    elif stage == "may-leave":
        yield "ready", None, None
    elif stage == "conditional":
        if was in ("may-leave", "departed"):
            # A client that passes over events it does not know must not go on believing `ready`.
            yield "held", None, None
        yield "conditional", None, None
    elif stage == "may-not-leave" or was in ("may-leave", "conditional", "departed"):
        yield "held", None, None


def _logged_events(log: Log) -> Iterator[tuple[Event, str | None, str | None]]:
    taken_back = {name for e in log if isinstance(e.act, acts.TakenBack) for name in e.act.entries}
    for entry in sorted(log, key=lambda entry: entry.at):
        if isinstance(entry.act, acts.Tested) and entry.act.outcome == "failed":
            yield "failed", entry.record or entry.id, entry.record
        elif isinstance(entry.act, acts.Departed) and entry.id not in taken_back:
            yield "departed", entry.id, None


def note(db: Database, log: Log, card: Card, was: str | None, stage: str) -> None:
    for event, cause, record in _events(log, card, was, stage):
        about = card.train_id, event, cause, record, stage, card.model_dump_json()
        db.execute(
            "INSERT OR IGNORE INTO feed VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
            [secrets.token_hex(4), clock.now(), *about],
        )


def cursor_of(item: Row) -> str:
    return f"{item['number']}.{item['nonce']}"


def place_of(db: Database, cursor: str) -> int | None:
    """None for a cursor that this database never gave."""
    if not (match := _CURSOR.fullmatch(cursor)):
        return None if cursor else 0
    query = "SELECT number FROM feed WHERE number = ? AND nonce = ?"
    number: int | None = value(db, query, int(match[1]), match[2])
    return number


def after(db: Database, place: int, limit: int) -> list[Row]:
    return rows(db, "SELECT * FROM feed WHERE number > ? ORDER BY number LIMIT ?", place, limit)
