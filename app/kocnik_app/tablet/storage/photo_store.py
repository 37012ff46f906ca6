"""Photos of defects and differences, by their hash. They are kept apart from the records."""

import hashlib
from collections.abc import Iterable

from sqlite_utils import Database

from kocnik_app.tablet.storage.database import write


class PhotoStore:
    """A photo is `taken`, then `waiting` once a record or a part names it, then `sent`."""

    def __init__(self, db: Database) -> None:
        self._db = db

    def add(self, run_id: str, jpeg: bytes) -> str:
        sha256 = hashlib.sha256(jpeg).hexdigest()
        write(self._db, "INSERT OR IGNORE INTO photos VALUES (?, ?, 'taken')", sha256, run_id)
        write(self._db, "INSERT OR IGNORE INTO photo_files VALUES (?, ?)", sha256, jpeg)
        return sha256

    def get(self, sha256: str) -> bytes | None:
        row = self._db.execute("SELECT jpeg FROM photo_files WHERE sha256 = ?", [sha256]).fetchone()
        return bytes(row[0]) if row else None

    def held(self, hashes: Iterable[str]) -> dict[str, bytes]:
        return {each: jpeg for each in hashes if (jpeg := self.get(each))}

    def settle(self, run_id: str, named: Iterable[str]) -> None:
        """At the end of a test: those that it does not name were taken back, and go."""
        for sha256 in named:
            self.mark(sha256, "waiting")
        write(self._db, "DELETE FROM photos WHERE run_id = ? AND state = 'taken'", run_id)

    def mark(self, sha256: str, state: str) -> None:
        write(self._db, "UPDATE photos SET state = ? WHERE sha256 = ?", state, sha256)

    def waiting(self) -> list[str]:
        return self._in_state("waiting", "rowid")

    def sent(self) -> list[str]:
        """The newest first."""
        return self._in_state("sent", "rowid DESC")

    def _in_state(self, state: str, order: str) -> list[str]:
        sql = f"SELECT sha256 FROM photos WHERE state = ? ORDER BY {order}"
        return [sha256 for (sha256,) in self._db.execute(sql, [state])]
