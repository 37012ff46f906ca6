"""The entries of the trains' logs, exactly as they came. None is ever changed or removed.

Add to a log through `trains.add`, which also brings the train's card up to date.
"""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.log import entries as log_entries
from kocnik.log.entries import MAX_ENTRIES, Entry, Log, Parents, read_entry
from kocnik_app.office import clock
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.crowding import IN_AN_ENTRY, is_crowded
from kocnik_app.office.storage.database import rows, value

# The device and the sender of the entries that the office makes itself.
OFFICE = log_entries.OFFICE
_REMEMBERED_CHARACTERS = 20_000
_remembered = lru_cache(maxsize=256)(read_entry)


def _entry(text: str) -> Entry:
    """One that arrives is read again at once, for its train's card."""
    return _remembered(text) if len(text) <= _REMEMBERED_CHARACTERS else read_entry(text)


def readable(texts: Iterable[str]) -> Iterator[Entry]:
    """A text that is no entry must not hold up those that are."""
    errors = []
    for text in texts:
        try:
            if is_crowded(text, IN_AN_ENTRY):
                raise InputError.of("log.not-an-entry")
            yield _entry(text)
        except InputError as error:
            errors.append(str(error))
    if errors:
        audit.log.warning("%d entries are passed over, the first: %s", len(errors), errors[0])


def store(
    db: Database, entries: Iterable[Entry], sender: str, received_at: int | None = None
) -> int:
    """Gives how many were new, or are now verified."""
    at, entries = clock.now() if received_at is None else received_at, list(entries)
    db.conn.executemany(
        """INSERT OR IGNORE INTO unverified_entries SELECT ?1, ?2
        WHERE NOT EXISTS (SELECT 1 FROM log_entries WHERE id = ?1)""",
        [(e.id, e.train_id) for e in entries if e.unverified],
    )
    proved = mark_verified(db, [e.id for e in entries if not e.unverified])
    return (
        len(proved)
        + db.conn.executemany(
            "INSERT OR IGNORE INTO log_entries VALUES (NULL, ?, ?, ?, ?, ?, ?)",
            [(e.id, e.train_id, at, sender, " ".join(e.parents), e.text) for e in entries],
        ).rowcount
    )


def mark_verified(db: Database, names: Iterable[str]) -> set[str]:
    """For good. Gives the trains that this changes."""
    query = """DELETE FROM unverified_entries WHERE id IN (SELECT value FROM json_each(?))
        RETURNING train_id"""
    return {train_id for (train_id,) in rows(db, query, json.dumps(list(names)))}


def _marked(db: Database, train_id: str) -> set[str]:
    query = "SELECT id FROM unverified_entries WHERE train_id = ?"
    return {name for (name,) in rows(db, query, train_id)}


def unverified(db: Database, train_id: str, parents: Parents) -> list[str]:
    """With the entries that others follow and the office lacks: it answers for those no more."""
    missing = {name for names in parents.values() for name in names} - parents.keys()
    return sorted(_marked(db, train_id) | missing)[:MAX_ENTRIES]


def texts(db: Database, train_id: str) -> dict[str, str]:
    """By id, in the order of their arrival."""
    query = "SELECT id, text FROM log_entries WHERE train_id = ? ORDER BY number"
    return {row["id"]: row["text"] for row in rows(db, query, train_id)}


def read(db: Database, train_id: str) -> Log:
    marked, held = _marked(db, train_id), texts(db, train_id)
    return Log(train_id, (_entry(text).marked(name in marked) for name, text in held.items()))


def parents(db: Database, train_id: str) -> Parents:
    query = "SELECT id, parents FROM log_entries WHERE train_id = ?"
    return {name: names.split() for name, names in rows(db, query, train_id)}


def sent_by(db: Database, train_id: str, sender: str) -> list[str]:
    query = "SELECT id FROM log_entries WHERE train_id = ? AND sender = ?"
    return [name for (name,) in rows(db, query, train_id, sender)]


def heard_at(db: Database, train_id: str) -> int | None:
    """When the newest entry arrived. None for a train that has no log."""
    at: int | None = value(
        db, "SELECT max(received_at) FROM log_entries WHERE train_id = ?", train_id
    )
    return at
