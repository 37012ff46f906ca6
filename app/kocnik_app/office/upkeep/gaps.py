"""What a restore may have lost. It is shown until an administrator has dealt with it."""

from dataclasses import dataclass
from typing import Literal

from sqlite_utils import Database

from kocnik.base.errors import Problem
from kocnik_app.office import clock
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import insert, rows, value, writing

Cause = Literal["gone", "damaged", "other"]
_NAMED_TABLETS = 20


@dataclass(frozen=True)
class Gap:
    """`lines` say what happened and what to do."""

    number: int
    lines: list[Problem]


def last_news(db: Database) -> int:
    """Up to this moment a backup is surely whole."""
    newest = (
        value(db, f"SELECT {at} FROM {table} ORDER BY number DESC LIMIT 1") or 0
        for table, at in (
            ("audit", "at"),
            ("ledger", "received_at"),
            ("log_entries", "received_at"),
        )
    )
    return int(max(*newest, value(db, "SELECT max(changed_at) FROM reference") or 0))


def note(db: Database, since: int, cause: Cause, tables: str = "") -> None:
    insert(db, "restore_gaps", at=clock.now(), since=since, cause=cause, tables=tables)


def _unheard(db: Database, at: int) -> list[str]:
    query = """SELECT name FROM tablets WHERE token_sha256 NOT NULL
        AND coalesce(last_seen_at, enrolled_at) <= ? ORDER BY name"""
    return [name for (name,) in rows(db, query, at)]


def open_gaps(db: Database) -> list[Gap]:
    if "restore_gaps" not in db.table_names():
        return []
    found = []
    for row in rows(db, "SELECT * FROM restore_gaps WHERE settled_at IS NULL ORDER BY number"):
        span = {"since": clock.moment(row["since"]), "until": clock.moment(row["at"])}
        lines = [
            Problem("restore.gap.span", span),
            Problem(f"restore.gap.{row['cause']}", {"tables": row["tables"]}),
            Problem("restore.gap.redo"),
        ]
        if names := _unheard(db, row["at"]):
            shown = ", ".join(names[:_NAMED_TABLETS]) + (" …" if names[_NAMED_TABLETS:] else "")
            lines.append(Problem("restore.gap.unheard", {"count": len(names), "names": shown}))
        found.append(Gap(row["number"], lines))
    return found


def settle(db: Database, actor: str, number: int) -> None:
    query = "UPDATE restore_gaps SET settled_at = ? WHERE number = ? AND settled_at IS NULL"
    with writing(db):
        if db.execute(query, [clock.now(), number]).rowcount:
            audit.note(db, actor, "restore-settled", f"#{number}")
