"""Connections and transactions. Each request has a connection of its own."""

import json
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik_app.office.storage.schema import migrations

Row = sqlite3.Row
# The first with RETURNING.
_OLDEST_SQLITE = (3, 35)

# SQLite makes rival writers sleep and try again; a lock lets them through without the pauses.
_one_writer = threading.RLock()


def connect(path: Path) -> Database:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        needed = ".".join(map(str, _OLDEST_SQLITE))
        raise InputError.of("serve.old-sqlite", found=sqlite3.sqlite_version, needed=needed)
    connection = sqlite3.connect(path, timeout=30, isolation_level=None, check_same_thread=False)
    connection.row_factory = Row
    try:
        # A receipt promises that the record survives a power cut.
        connection.execute("PRAGMA synchronous = FULL")
    except sqlite3.Error:
        connection.close()
        raise
    return Database(connection, execute_plugins=False)


@contextmanager
def connected(path: Path) -> Iterator[Database]:
    with closing(connect(path)) as db:
        yield db


@contextmanager
def writing(db: Database) -> Iterator[None]:
    """One transaction, durable when the block ends. Inside another, it is part of that one."""
    if db.conn.in_transaction:
        yield
        return
    with _one_writer:
        db.execute("BEGIN IMMEDIATE")
        with db.conn:
            yield


@contextmanager
def writing_within(db: Database, seconds: float) -> Iterator[None]:
    """As `writing`, but it gives up on each lock after this long. So do later writes on `db`."""
    if not _one_writer.acquire(timeout=seconds):
        raise sqlite3.OperationalError("database is locked")
    try:
        db.execute(f"PRAGMA busy_timeout = {int(seconds * 1000)}")
        with writing(db):
            yield
    finally:
        _one_writer.release()


@contextmanager
def snapshot(db: Database) -> Iterator[None]:
    """All reads in the block see the same state, whatever is written meanwhile."""
    db.execute("BEGIN")
    with db.conn:
        yield


def one(db: Database, sql: str, *parameters: object) -> Row | None:
    row: Row | None = db.execute(sql, parameters).fetchone()
    return row


def rows(db: Database, sql: str, *parameters: object) -> list[Row]:
    return db.execute(sql, parameters).fetchall()


def rows_at_once(db: Database, columns: str, sql: str, parameters: Any) -> list[dict[str, Any]]:
    """For long lists on a busy server: after each row of `rows`, another thread gets its turn."""
    pairs = ", ".join(f"'{name}', {name}" for name in columns.split())
    query = f"SELECT json_group_array(json_object({pairs})) FROM ({sql})"
    return list(json.loads(db.execute(query, parameters).fetchone()[0]))


def value(db: Database, sql: str, *parameters: object) -> Any:
    row = one(db, sql, *parameters)
    return row[0] if row else None


def insert(db: Database, table: str, /, **columns: object) -> None:
    marks = ", ".join("?" * len(columns))
    db.execute(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})", [*columns.values()])


def setting(db: Database, name: str) -> str | None:
    found: str | None = value(db, "SELECT value FROM settings WHERE name = ?", name)
    return found


def set_setting(db: Database, name: str, new_value: str) -> None:
    db.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", [name, new_value])


def migrate(db: Database) -> None:
    known = {migration.name for migration in migrations.pending(Database(memory=True))}
    if any(applied.name not in known for applied in migrations.applied(db)):
        raise InputError.of("serve.newer-database")
    db.execute("PRAGMA journal_mode = WAL")
    migrations.apply(db)
