"""Who did what. `safety/audit_words.py` makes a sentence of each row."""

import json
import logging
from collections.abc import Mapping, Sequence

from sqlite_utils import Database

from kocnik.base.texts import Language
from kocnik.log.entries import Entry
from kocnik_app.office import clock
from kocnik_app.office.storage.database import Row, insert, one, rows, value, writing

SYSTEM = "(kocnik)"
log = logging.getLogger("kocnik.office")
# In each language: what changed, its old value and its new. Never a secret.
Changes = Mapping[Language, Sequence[tuple[str, str, str]]]
MAX_CHANGES = 500


def name_of(db: Database, actor: str) -> str:
    """Of a user or a tablet, as it is now."""
    query = (
        "SELECT name FROM users WHERE login = ?1 UNION ALL SELECT name FROM tablets WHERE id = ?1"
    )
    return str(value(db, query, actor) or "")


def _details(changes: Changes | None, entered: Sequence[Entry]) -> str:
    details: dict[str, object] = {}
    if changes and (count := max(map(len, changes.values()))):
        details["changes"] = {language: each[:MAX_CHANGES] for language, each in changes.items()}
        details["more"] = max(count - MAX_CHANGES, 0)
    if entered:
        details |= {"train": entered[0].train_id, "entries": [entry.id for entry in entered]}
    return json.dumps(details)


def note(
    db: Database,
    actor: str,
    action: str,
    subject: str = "",
    *,
    name: str = "",
    changes: Changes | None = None,
    entered: Sequence[Entry] = (),
) -> None:
    """`name` is the subject's, where that is a key. `entered` is what it added to a train's log."""
    with writing(db):
        row = {"at": clock.now(), "actor": actor, "action": action, "subject": subject[:300]}
        # A command may write to the database of an earlier release, before the office starts.
        if one(db, "SELECT 1 FROM pragma_table_info('audit') WHERE name = 'details'"):
            row |= {"actor_name": name_of(db, actor), "name": name}
            row["details"] = _details(changes, entered)
        insert(db, "audit", **row)
    log.info("%s by %r: %r", action, actor, subject[:300])


def entries(db: Database, before: int, containing: str, limit: int) -> list[Row]:
    return rows(
        db,
        """SELECT * FROM audit WHERE number < ?
        AND instr(lower(actor || ' ' || subject || ' ' || actor_name || ' ' || name), lower(?))
        ORDER BY number DESC LIMIT ?""",
        before,
        containing,
        limit,
    )
