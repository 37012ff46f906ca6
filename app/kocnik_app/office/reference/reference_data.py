"""What goes down to the tablets, and telling each of them only what changed.

Every change takes the next version and a random nonce. A cursor names the newest version that
the office had when it answered, with its nonce. In a database restored from an older backup that
version is missing, or has since been given to another change, and the tablet is told to reset.
"""

import json
import re
import secrets
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from sqlite_utils import Database

from kocnik.base.model import Model
from kocnik.catalogues.reference import ReferenceKind
from kocnik.wire.protocol import Change, Changes
from kocnik_app.office import clock
from kocnik_app.office.storage.database import one, rows, rows_at_once, snapshot, value, writing

PAGE_ITEMS = 500
PAGE_CHARACTERS = 500_000
_CURSOR = re.compile(r"([0-9]{1,15})\.([0-9]{1,15})\.([0-9]{1,15})\.([0-9a-f]*)")

# A tablet that was offline may have planned a train by any earlier version of these.
_PLANS = ("route", "timetable")
# Records and departures are judged by what these held at their time.
_WITH_A_HISTORY = ("worker", "signing", "policy", "rules")

_IS_WANTED = """NOT (:logs AND kind IN ('prepared', 'recent')) AND (
    kind != 'train' OR :trains IS NULL OR key IN (SELECT value FROM json_each(:trains))
    OR EXISTS (SELECT 1 FROM train_stations WHERE train_id = reference.key
        AND +station IN (SELECT value FROM json_each(:stations))))"""
# In two parts, so that a new tablet's first page does not step over years of deletions.
_CHANGES = f"""SELECT * FROM (
        SELECT * FROM reference INDEXED BY reference_present_by_version
        WHERE version > :after AND version <= :began AND data IS NOT NULL AND {_IS_WANTED}
        ORDER BY version LIMIT :limit)
    UNION ALL SELECT * FROM (
        SELECT * FROM reference WHERE version > max(:after, :began) AND {_IS_WANTED}
        ORDER BY version LIMIT :limit)"""

M = TypeVar("M", bound=Model)


class Only(NamedTuple):
    """The trains to tell of: those under these stations in `train_stations`, and these by id."""

    stations: Sequence[str]
    trains: Sequence[str]


def _stored(db: Database, kind: ReferenceKind, key: str) -> str | None:
    data: str | None = value(db, "SELECT data FROM reference WHERE kind = ? AND key = ?", kind, key)
    return data


def _write(
    db: Database,
    kind: ReferenceKind,
    key: str,
    data: str | None,
    expires_at: int | None,
    seen_at: int | None = None,
) -> None:
    with writing(db):
        query = "SELECT data, expires_at, changed_at FROM reference WHERE kind = ? AND key = ?"
        held, held_until, changed_at = one(db, query, kind, key) or (None, None, None)
        is_same = (data, expires_at) == (held, held_until)
        if seen_at is None and is_same:
            return
        if seen_at is not None and (seen_at, not is_same) <= (changed_at or 0, False):
            return
        if is_same:
            # Seen again as it was. That holds against older news, and is none for the tablets.
            update = "UPDATE reference SET changed_at = ? WHERE kind = ? AND key = ?"
            db.execute(update, [seen_at, kind, key])
            return
        added = db.execute("INSERT INTO versions (nonce) VALUES (?)", [secrets.token_hex(8)])
        db.execute(
            "INSERT OR REPLACE INTO reference VALUES (?, ?, ?, ?, ?, ?)",
            [kind, key, added.lastrowid, expires_at, data, seen_at or clock.now()],
        )
        into_history = "INSERT INTO reference_history VALUES (NULL, ?, ?, ?, ?)"
        if kind in _WITH_A_HISTORY:
            db.execute(into_history, [kind, key, clock.now(), data])
        elif kind in _PLANS and held:
            db.execute(into_history, [kind, key, changed_at or 0, held])


def put(
    db: Database,
    kind: ReferenceKind,
    key: str,
    item: Model,
    expires_at: int | None = None,
    *,
    seen_at: int | None = None,
) -> None:
    """An item that was `seen_at` some earlier moment gives way to a change made since."""
    _write(db, kind, key, item.model_dump_json(exclude_defaults=True), expires_at, seen_at)


def delete(db: Database, kind: ReferenceKind, key: str) -> None:
    _write(db, kind, key, None, None)


def get(db: Database, kind: ReferenceKind, key: str, model: type[M]) -> M | None:
    data = _stored(db, kind, key)
    return model.model_validate_json(data) if data else None


def replaced(db: Database, kind: ReferenceKind, key: str, model: type[M], limit: int) -> list[M]:
    """The earlier versions of a route or a timetable entry, the latest first."""
    query = """SELECT data FROM reference_history WHERE kind = ? AND key = ?
        ORDER BY since DESC, number DESC LIMIT ?"""
    return [model.model_validate_json(data) for (data,) in rows(db, query, kind, key, limit)]


def keys(db: Database, kind: ReferenceKind, starting: str = "") -> list[str]:
    found = rows_at_once(
        db,
        "key",
        """SELECT key FROM reference WHERE kind = ?1 AND data IS NOT NULL
        AND key BETWEEN ?2 AND ?2 || char(1114111) ORDER BY key""",
        [kind, starting],
    )
    return sorted(row["key"] for row in found)


def changed_after(db: Database, kind: ReferenceKind, among: list[str], at: int) -> set[str]:
    query = """SELECT key FROM reference WHERE kind = ? AND changed_at > ?
        AND key IN (SELECT value FROM json_each(?))"""
    return {row["key"] for row in rows_at_once(db, "key", query, [kind, at, json.dumps(among)])}


def newest_version(db: Database) -> int:
    return int(value(db, "SELECT max(version) FROM versions") or 0)


def changed_since(db: Database, kind: ReferenceKind, among: list[str], version: int) -> list[str]:
    query = """SELECT key FROM reference WHERE kind = ? AND version > ?
        AND key IN (SELECT value FROM json_each(?)) ORDER BY key"""
    return [key for (key,) in rows(db, query, kind, version, json.dumps(among))]


def items(db: Database, kind: ReferenceKind, model: type[M]) -> dict[str, M]:
    found = rows(
        db, "SELECT key, data FROM reference WHERE kind = ? AND data IS NOT NULL ORDER BY key", kind
    )
    return {key: model.model_validate_json(data) for key, data in found}


def drop_expired(db: Database) -> None:
    query = "SELECT kind, key FROM reference WHERE expires_at <= ?"
    if one(db, query, clock.now()):
        with writing(db):
            for kind, key in rows(db, query, clock.now()):
                delete(db, kind, key)


def _nonce(db: Database, version: int) -> str | None:
    nonce: str | None = value(db, "SELECT nonce FROM versions WHERE version = ?", version)
    return nonce


def _as_sent(change: Change) -> list[Change]:
    """Release 1.1.0 drops a worker who has a key that it does not know, but keeps any kind."""
    if change.kind != "worker":
        return [change]
    worker = dict(change.data or {})
    ends = {"last_days": days} if (days := worker.pop("last_days", None)) else None
    return [change.changed(data=worker or None), change.changed(kind="role-ends", data=ends)]


def changes_since(
    db: Database, cursor: str, *, logs: bool = False, only: Only | None = None
) -> Changes:
    """A tablet that started afresh at version `began` is spared the deletions made before it.

    One that keeps `logs` needs no copies of trains. One that does not is sent their heads all the
    same, since it will not pull them again once it has updated.
    """
    with snapshot(db):
        newest = newest_version(db)
        match = _CURSOR.fullmatch(cursor)
        known = match is not None and _nonce(db, int(match[3])) == match[4]
        after, began = (int(match[1]), int(match[2])) if match and known else (0, newest)
        changes: list[Change] = []
        size, more = 0, False
        asked: dict[str, object] = {
            "after": after,
            "began": began,
            "logs": logs,
            "limit": PAGE_ITEMS + 1,
        }
        for name in Only._fields:
            asked[name] = json.dumps(getattr(only, name)) if only else None
        found = rows_at_once(db, "version kind key data changed_at", _CHANGES, asked)
        for version, kind, key, data, changed_at in sorted((*row.values(),) for row in found):
            if len(changes) >= PAGE_ITEMS or size >= PAGE_CHARACTERS:
                more = True
                break
            at = clock.moment(changed_at) if changed_at else None
            changes += _as_sent(Change(kind=kind, key=key, data=json.loads(data or "null"), at=at))
            size += len(data or "")
            after = version
        new_cursor = f"{after if more else newest}.{began}.{newest}.{_nonce(db, newest) or ''}"
    return Changes(changes=tuple(changes), cursor=new_cursor, more=more, reset=not known)
