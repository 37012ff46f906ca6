"""Which records the office has yet to confirm."""

from collections.abc import Iterable

from sqlite_utils import Database

from kocnik.wire.protocol import MAX_RECORD_BYTES, Receipt
from kocnik_app.tablet.storage.database import write

_BEYOND_ANY_SEQUENCE = 2**62


class Outbox:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._sizes: dict[int, int] = {}

    def waiting(self) -> list[int]:
        """Sequence numbers, the oldest first."""
        sql = "SELECT sequence FROM records WHERE state = 'waiting' ORDER BY sequence"
        return [sequence for (sequence,) in self._db.execute(sql)]

    def newest_waiting(self, limit: int) -> dict[str, int]:
        """Sequence numbers by hash, the oldest of them first."""
        sql = (
            "SELECT sha256, sequence FROM records WHERE state = 'waiting' "
            "ORDER BY sequence DESC LIMIT ?"
        )
        found = reversed(self._db.execute(sql, [limit]).fetchall())
        return {sha256: sequence for sha256, sequence in found if not self.is_too_large(sequence)}

    def text(self, sequence: int) -> str:
        sql = "SELECT text FROM record_texts WHERE sequence = ?"
        return str(self._db.execute(sql, [sequence]).fetchone()[0])

    def size(self, sequence: int) -> int:
        """In bytes."""
        if sequence not in self._sizes:
            sql = "SELECT length(CAST(text AS BLOB)) FROM record_texts WHERE sequence = ?"
            self._sizes[sequence] = self._db.execute(sql, [sequence]).fetchone()[0]
        return self._sizes[sequence]

    def is_too_large(self, sequence: int) -> bool:
        """No office would take it."""
        return self.size(sequence) > MAX_RECORD_BYTES

    def found_too_large(self) -> list[int]:
        """Among those that have been measured, as each is before it is sent."""
        return sorted(filter(self.is_too_large, self._sizes))

    def sequences(self) -> list[int]:
        sql = "SELECT sequence FROM records ORDER BY sequence"
        return [sequence for (sequence,) in self._db.execute(sql)]

    def mark(self, receipt: Receipt) -> None:
        state = "sent" if receipt.status == "stored" else "set-aside"
        write(self._db, "UPDATE records SET state = ? WHERE sha256 = ?", state, receipt.sha256)

    def note_unsigned(self, sequences: Iterable[int]) -> None:
        for sequence in sequences:
            write(self._db, "INSERT OR IGNORE INTO sent_unsigned VALUES (?)", sequence)

    def queue_unsigned(self) -> None:
        """What went while the tablet could not sign goes again, for its signature's sake."""
        if self._db.execute("SELECT 1 FROM sent_unsigned").fetchone():
            write(self._db, "UPDATE records SET state = 'waiting' WHERE sequence IN sent_unsigned")
            write(self._db, "DELETE FROM sent_unsigned")

    def queue_missing(self, held: Iterable[tuple[int, int]]) -> None:
        """Queues again every sent record that is outside the ranges which the office holds."""
        sql = (
            "UPDATE records SET state = 'waiting' "
            "WHERE state = 'sent' AND sequence > ? AND sequence < ?"
        )
        missing = covered = 0
        for first, last in [*sorted(held), (_BEYOND_ANY_SEQUENCE, _BEYOND_ANY_SEQUENCE)]:
            missing += write(self._db, sql, covered, first)
            covered = max(covered, last)
        if missing:
            # An office that has lost records may also have lost what it had set aside.
            write(self._db, "UPDATE records SET state = 'waiting' WHERE state = 'set-aside'")
