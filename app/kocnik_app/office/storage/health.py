"""Whether the office could store a record now."""

import shutil
import sqlite3
from pathlib import Path

from sqlite_utils import Database

from kocnik_app.office import clock
from kocnik_app.office.storage.database import rows, value, writing_within

LOCK_SECONDS = 5.0
LEAST_FREE_MB = 50
_COMMIT_EVERY_SECONDS = 10


def trouble(db: Database) -> str | None:
    """Every call takes the lock, but only one in ten seconds waits for the disk."""
    try:
        path = Path(rows(db, "PRAGMA database_list")[0]["file"])
        if shutil.disk_usage(path.parent).free < LEAST_FREE_MB * 1_000_000:
            return f"less than {LEAST_FREE_MB} MB of the disk is free"
        value(db, "SELECT max(number) FROM ledger")
        with writing_within(db, LOCK_SECONDS):
            db.execute(
                """INSERT INTO settings VALUES ('probed', ?1)
                ON CONFLICT (name) DO UPDATE SET value = ?1 WHERE value != ?1""",
                [str(clock.now() // _COMMIT_EVERY_SECONDS)],
            )
    except sqlite3.Error as error:
        return str(error)
    except OSError as error:
        return error.strerror or "the data folder cannot be read"
    return None
