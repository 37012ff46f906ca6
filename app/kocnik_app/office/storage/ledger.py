"""Every text that the office ever received, exactly as it came, in a hash chain.

Nothing here is changed or removed. The newest link is kept apart as the head, so that cutting
entries off the end shows too.
"""

import json
from dataclasses import dataclass
from typing import Any

from sqlite_utils import Database

from kocnik.records.record import Record, content_hash
from kocnik_app.office import clock
from kocnik_app.office.storage.database import Row, one, set_setting, setting, value

CHAINED = ("number", "sha256", "received_at", "sender", "imported_by", "clock_offset_s", "status")
EMPTY_HEAD = "0:"


@dataclass(frozen=True)
class Delivery:
    """Which tablet the texts are from: by its token, or by a file that a user imported."""

    sender: str
    imported_by: str | None = None
    clock_offset_s: int | None = None


def link(previous: str, entry: Row | dict[str, Any]) -> str:
    return content_hash(json.dumps([previous, *(entry[name] for name in CHAINED)], default=repr))


def head(db: Database) -> str:
    """The count of entries and the last link, as `<count>:<link>`."""
    return setting(db, "head") or EMPTY_HEAD


def append(
    db: Database, text: str, delivery: Delivery, status: str, received_at: int | None = None
) -> int:
    count, _, previous = head(db).partition(":")
    number = int(count) + 1
    entry = {
        "number": number,
        "sha256": content_hash(text),
        "received_at": clock.now() if received_at is None else received_at,
        "status": status,
        **vars(delivery),
    }
    chain = link(previous, entry)
    # Passed as bytes, since SQLite's driver refuses text that is not valid Unicode.
    db.execute(
        f"""INSERT INTO ledger ({", ".join(CHAINED)}, chain, text)
        VALUES ({"?, " * len(CHAINED)} ?, CAST(? AS TEXT))""",
        [*(entry[name] for name in CHAINED), chain, text.encode("utf-8", "surrogatepass")],
    )
    set_setting(db, "head", f"{number}:{chain}")
    return number


def number_of(db: Database, sha256: str) -> int | None:
    number: int | None = value(db, "SELECT number FROM ledger WHERE sha256 = ?", sha256)
    return number


def entry(db: Database, number: int) -> Row | None:
    return one(db, f"SELECT {', '.join(CHAINED)} FROM ledger WHERE number = ?", number)


def content(db: Database, number: int) -> bytes:
    return value(db, "SELECT CAST(text AS BLOB) FROM ledger WHERE number = ?", number) or b""


def record(db: Database, number: int) -> Record:
    return Record.model_validate_json(content(db, number))
