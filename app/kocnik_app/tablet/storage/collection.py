"""Models kept by key: the tablet's own collections, and reference data from the office.

The column `shelf`, of a released migration, holds the name of an item's collection.
"""

import logging
from datetime import UTC, datetime, timedelta
from typing import Generic, TypeVar

from pydantic import BaseModel, ValidationError
from sqlite_utils import Database

from kocnik_app.tablet.storage.database import write

M = TypeVar("M", bound=BaseModel)

OFFICE_PREFIX = "office:"
_LAST_CHARACTER = "\U0010ffff"
_NO_LIMIT = -1

log = logging.getLogger(__name__)


def put_item(
    db: Database, collection: str, key: str, json: str, at: datetime | None = None
) -> None:
    sql = """INSERT OR REPLACE INTO items (shelf, key, reversed_key, json, changed_at)
        VALUES (?, ?, ?, ?, ?)"""
    write(db, sql, collection, key, key[::-1], json, at and int(at.timestamp()))


def redate_items(db: Database, by: timedelta, now: datetime) -> None:
    """An own item that is still dated ahead loses its time, and so gives way to the office's."""
    sql = """UPDATE items SET changed_at = CASE WHEN changed_at + ?1 <= ?2 + 1 THEN changed_at + ?1
        WHEN shelf GLOB ?3 THEN ?2 END WHERE changed_at AND (?1 OR changed_at > ?2)"""
    write(db, sql, round(by.total_seconds()), int(now.timestamp()), f"{OFFICE_PREFIX}*")


def delete_item(db: Database, collection: str, key: str) -> None:
    write(db, "DELETE FROM items WHERE shelf = ? AND key = ?", collection, key)


class ReadOnlyCollection(Generic[M]):
    def __init__(self, db: Database, name: str, model: type[M]) -> None:
        self._db = db
        self._name = name
        self._model = model

    def get(self, key: str) -> M | None:
        return next(iter(self._select("AND key = ?", key)), None)

    def changed_at(self, key: str) -> datetime | None:
        """None where it was stored without its time, as release 1.0.0 did."""
        sql = "SELECT changed_at FROM items WHERE shelf = ? AND key = ?"
        row = self._db.execute(sql, [self._name, key]).fetchone()
        return datetime.fromtimestamp(row[0], UTC) if row and row[0] else None

    def keys(self) -> list[str]:
        sql = "SELECT key FROM items WHERE shelf = ?"
        return [key for (key,) in self._db.execute(sql, [self._name])]

    def all(self, limit: int = _NO_LIMIT) -> list[M]:
        """In the order of their keys."""
        return self._select("ORDER BY key LIMIT ?", limit)

    def recent(self, limit: int, offset: int = 0) -> list[M]:
        """The last written first."""
        return self._select("ORDER BY written DESC LIMIT ? OFFSET ?", limit, offset)

    def starting_with(self, prefix: str, limit: int = _NO_LIMIT) -> list[M]:
        return self._with_prefix("key", prefix, limit)

    def ending_with(self, suffix: str, limit: int) -> list[M]:
        return self._with_prefix("reversed_key", suffix[::-1], limit)

    def of_series(self, digits: str, limit: int) -> list[M]:
        """For a collection of vehicles: those whose number has these digits from its fifth on."""
        return self._select("AND key GLOB ? ORDER BY written DESC LIMIT ?", f"????{digits}*", limit)

    def _with_prefix(self, column: str, prefix: str, limit: int) -> list[M]:
        clause = f"AND {column} BETWEEN ? AND ? ORDER BY {column} LIMIT ?"
        return self._select(clause, prefix, prefix + _LAST_CHARACTER, limit)

    def _select(self, clause: str, *values: object) -> list[M]:
        sql = f"SELECT key, json FROM items WHERE shelf = ? {clause}"
        found = []
        for key, json in self._db.execute(sql, [self._name, *values]).fetchall():
            try:
                found.append(self._model.model_validate_json(json))
            except ValidationError as error:
                # A newer office may send what only the next release can read. It stays stored.
                log.warning("Cannot read %s %s: %s", self._name, key, error)
        return found


class Collection(ReadOnlyCollection[M]):
    def put(self, key: str, value: M, at: datetime | None = None) -> None:
        put_item(self._db, self._name, key, value.model_dump_json(), at)

    def delete(self, key: str) -> None:
        delete_item(self._db, self._name, key)
