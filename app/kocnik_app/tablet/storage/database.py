"""The tablet's SQLite file and its migrations. A released migration is never edited."""

from pathlib import Path
from uuid import uuid4

from sqlite_utils import Database, Migrations

migrations = Migrations("tablet")


@migrations(name="first-release")
def _first_release(db: Database) -> None:
    for statement in (
        "CREATE TABLE identity (tablet_id TEXT NOT NULL)",
        """CREATE TABLE items (
            written INTEGER PRIMARY KEY, shelf TEXT NOT NULL, key TEXT NOT NULL,
            reversed_key TEXT NOT NULL, json TEXT NOT NULL, UNIQUE (shelf, key))""",
        "CREATE INDEX items_by_age ON items (shelf, written)",
        "CREATE INDEX items_by_ending ON items (shelf, reversed_key)",
        "CREATE TABLE table_sets (sha256 TEXT PRIMARY KEY, json TEXT NOT NULL)",
        "CREATE TABLE runs (id TEXT PRIMARY KEY, json TEXT NOT NULL)",
        """CREATE TABLE observations (
            id INTEGER PRIMARY KEY, json TEXT NOT NULL,
            run_id TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE)""",
        """CREATE TABLE records (
            sequence INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, sheet_id TEXT NOT NULL,
            sha256 TEXT NOT NULL UNIQUE, state TEXT NOT NULL, summary TEXT NOT NULL)""",
        "CREATE INDEX records_by_state ON records (state)",
        "CREATE INDEX records_by_sheet ON records (sheet_id)",
        # Apart from the rows above, so that listing and marking records never touch their text.
        """CREATE TABLE record_texts (
            sequence INTEGER PRIMARY KEY REFERENCES records, text TEXT NOT NULL)""",
    ):
        db.execute(statement)
    db.execute("INSERT INTO identity VALUES (?)", [uuid4().hex])


@migrations(name="train-logs")
def _train_logs(db: Database) -> None:
    for statement in (
        "ALTER TABLE items ADD COLUMN changed_at INTEGER",
        """CREATE TABLE log_entries (
            number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, train_id TEXT NOT NULL,
            parents TEXT NOT NULL, text TEXT NOT NULL)""",
        "CREATE INDEX log_entries_by_train ON log_entries (train_id)",
        """CREATE TABLE trains (
            id TEXT PRIMARY KEY, heads TEXT NOT NULL DEFAULT '',
            office_heads TEXT NOT NULL DEFAULT '', settled INTEGER NOT NULL DEFAULT 0,
            seen_heads TEXT, hidden INTEGER NOT NULL DEFAULT 0,
            card TEXT, basis TEXT, made_at INTEGER, changes_at INTEGER,
            number TEXT, station TEXT, state TEXT, active_at INTEGER, departs_at INTEGER)""",
        "CREATE INDEX trains_by_age ON trains (active_at)",
        "CREATE INDEX trains_unsettled ON trains (id) WHERE NOT settled",
    ):
        db.execute(statement)


@migrations(name="photos")
def _photos(db: Database) -> None:
    for statement in (
        "CREATE TABLE photos (sha256 TEXT PRIMARY KEY, run_id TEXT NOT NULL, state TEXT NOT NULL)",
        """CREATE TABLE photo_files (
            sha256 TEXT PRIMARY KEY REFERENCES photos ON DELETE CASCADE, jpeg BLOB NOT NULL)""",
    ):
        db.execute(statement)


@migrations(name="proofs")
def _proofs(db: Database) -> None:
    for statement in (
        "ALTER TABLE identity ADD COLUMN first_signed INTEGER",
        "UPDATE identity SET first_signed = (SELECT coalesce(max(sequence), 0) + 1 FROM records)",
        "CREATE TABLE sent_unsigned (sequence INTEGER PRIMARY KEY REFERENCES records)",
        "ALTER TABLE log_entries ADD COLUMN unverified INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE trains ADD COLUMN office_unverified TEXT NOT NULL DEFAULT ''",
        "CREATE TABLE log_proofs (train_id TEXT NOT NULL, json TEXT NOT NULL UNIQUE)",
    ):
        db.execute(statement)


def open_database(path: Path | str) -> Database:
    db = Database(path, execute_plugins=False)
    # The browser has no shared memory, which a write-ahead log needs unless the lock is kept.
    db.execute("PRAGMA locking_mode = EXCLUSIVE")
    db.execute("PRAGMA journal_mode = WAL").fetchall()
    db.execute("PRAGMA synchronous = FULL")
    # A short log is quick to recover, and the app is nearly always closed without warning.
    db.execute("PRAGMA wal_autocheckpoint = 200").fetchall()
    db.execute("PRAGMA foreign_keys = ON")
    migrations.apply(db)
    return db


def write(db: Database, sql: str, *values: object) -> int:
    """Runs a statement of the open transaction, and gives the number of rows that it changed."""
    if not db.conn.in_transaction:
        raise RuntimeError("A write must be inside `async with store.saving()`")
    return db.execute(sql, values).rowcount
