"""Carrying into a restored backup all that the database it replaces still holds."""

import hashlib
import json
import secrets
import sqlite3
from collections import Counter
from collections.abc import Iterator

from sqlite_utils import Database

from kocnik.log.entries import entry_id
from kocnik.wire.proofs import LogProof
from kocnik_app.office import clock
from kocnik_app.office.intake import receiving
from kocnik_app.office.records import defects
from kocnik_app.office.storage import ledger
from kocnik_app.office.storage.database import insert, one, rows, set_setting, value
from kocnik_app.office.trains import log_proofs, statuses
from kocnik_app.office.upkeep import revoked
from kocnik_app.office.upkeep.fates import FATES, Fate
from kocnik_app.office.upkeep.kinship import Kinship
from kocnik_app.office.upkeep.salvage import Salvage, Values

_JSON = {"reference": "data", "trains": "card", "feed": "card", "log_proofs": "text"}
_JSON["reference_history"] = "data"
_OWN_SETTINGS = ("head", "mode", "authority")


def _bytes(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def _is_sound(table: str, row: Values) -> bool:
    """SQLite does not notice a spoilt byte inside a value."""
    try:
        if table == "ledger":
            return bool(hashlib.sha256(_bytes(row["text"])).hexdigest() == row["sha256"])
        if table == "photos":
            is_whole = len(row["content"]) >= row["size"]
            return not is_whole or hashlib.sha256(row["content"]).hexdigest() == row["sha256"]
        if table == "log_entries":
            return bool(entry_id(row["text"]) == row["id"])
        if table in _JSON and row[_JSON[table]] is not None:
            json.loads(row[_JSON[table]])
    except (ValueError, TypeError, AttributeError):
        return False
    return True


class Carrying:
    """Runs inside one transaction. What it cannot carry, it adds to `old.damaged`."""

    def __init__(self, db: Database, old: Salvage, kinship: Kinship) -> None:
        self._db, self._old, self._kinship = db, old, kinship
        self._numbers: dict[int, int] = {}
        self._last_entry = value(db, "SELECT max(number) FROM log_entries") or 0
        self._last_proof = 0

    def run(self) -> None:
        self._ledger()
        self._db.execute("DELETE FROM photos WHERE length(content) < size")
        self._db.execute("DELETE FROM log_proofs WHERE NOT checked AND ?", [self._is_later])
        self._last_proof = value(self._db, "SELECT max(rowid) FROM log_proofs") or 0
        for table, fate in FATES.items():
            if fate.way == "added" or (fate.way == "changed" and self._kinship != "earlier"):
                self._table(table, fate)
        self._unverified()
        if self._is_later:
            self._table("feed", Fate("added"))
            self._settings()
        if self._kinship != "earlier":
            self._reference()
        revoked.uphold(self._db, self._old, is_parted=self._kinship == "parted")
        self._records()
        self._defects()
        self._proofs()
        self._trains()

    @property
    def _is_later(self) -> bool:
        return self._kinship == "later"

    def _sound_rows(self, table: str) -> Iterator[Values]:
        """With the columns that this release knows."""
        columns = self._db.table(table).columns_dict
        for row in self._old.rows(table):
            if _is_sound(table, row):
                yield {name: each for name, each in row.items() if name in columns}
            elif not self._is_in_backup(table, row):
                self._old.damaged.add(table)

    def _is_in_backup(self, table: str, row: Values) -> bool:
        name = {"ledger": "number", "photos": "sha256", "log_entries": "id"}.get(table)
        return bool(name and one(self._db, f"SELECT 1 FROM {table} WHERE {name} = ?", row[name]))

    def _ledger(self) -> None:
        """Each text keeps its sender and its time, so an unbroken chain keeps its links."""
        db = self._db
        for row in self._sound_rows("ledger"):
            number = ledger.number_of(db, row["sha256"])
            held = one(db, "SELECT chain FROM ledger WHERE number = ?", row["number"])
            if number is None and held and held["chain"] == row["chain"]:
                number = row["number"]  # Altered together with its hash: the backup's is true.
            elif number is None:
                text = _bytes(row["text"]).decode("utf-8", "surrogatepass")
                delivery = ledger.Delivery(row["sender"], row["imported_by"], row["clock_offset_s"])
                number = ledger.append(db, text, delivery, row["status"], row["received_at"])
            self._numbers[row["number"]] = number
        heads = [row["value"] for row in self._old.rows("settings") if row["name"] == "head"]
        if self._is_later and heads:
            query = "SELECT 1 FROM ledger WHERE number = ? AND chain = ?"
            if not one(db, query, *str(heads[0]).partition(":")[::2]):
                self._old.damaged.add("ledger")

    def _table(self, table: str, fate: Fate) -> None:
        if (fate.grants and self._kinship == "stranger") or table not in self._old.tables:
            return
        db, replaces = self._db, fate.way == "changed" and self._is_later
        key = fate.key or tuple(db.table(table).pks)
        found = db.execute(f"SELECT {', '.join(key)} FROM {table}")
        # Counted, since two lines of the audit log can be the same in every word.
        unmatched, seen = Counter(map(tuple, found)), set[int]()
        has_own_number = fate.key and "number" in db.table(table).columns_dict
        for row in self._sound_rows(table):
            if (whole := hash(tuple(row.values()))) in seen and table in self._old.damaged:
                continue
            seen.add(whole)
            if fate.of_ledger:
                number = self._number_now(row[fate.of_ledger])
                if number is None:
                    continue
                row[fate.of_ledger] = number
            if has_own_number:
                del row["number"]
            name = tuple(row[column] for column in key)
            is_held = unmatched[name] > 0
            unmatched[name] -= is_held
            if replaces or not is_held:
                self._put(table, row, key if is_held else ())
        if replaces and table not in self._old.damaged:
            where = " AND ".join(f"{column} IS ?" for column in key)
            db.conn.executemany(f"DELETE FROM {table} WHERE {where}", list(+unmatched))

    def _number_now(self, number: int) -> int | None:
        """Also of a text that only the backup still has."""
        if number in self._numbers:
            return self._numbers[number]
        is_free = self._is_later and number not in self._numbers.values()
        return number if is_free and ledger.entry(self._db, number) else None

    def _put(self, table: str, row: Values, key: tuple[str, ...]) -> None:
        """Over the row with this key, or else as a new one."""
        try:
            if key:
                changes = ", ".join(f"{column} = ?" for column in row)
                where = " AND ".join(f"{column} IS ?" for column in key)
                values = [*row.values(), *(row[column] for column in key)]
                self._db.execute(f"UPDATE {table} SET {changes} WHERE {where}", values)
            else:
                insert(self._db, table, **row)
        except sqlite3.IntegrityError:
            self._old.damaged.add(table)

    def _unverified(self) -> None:
        """An entry whose mark may be lost is unverified, until its tablet vouches for it again."""
        db = self._db
        marked = {row["id"] for row in self._old.rows("unverified_entries")}
        is_whole = "unverified_entries" not in self._old.damaged
        for name, train_id in self._new_entries():
            if name in marked or not is_whole:
                db.execute(
                    "INSERT OR IGNORE INTO unverified_entries VALUES (?, ?)", [name, train_id]
                )
        if self._is_later and is_whole and "unverified_entries" in self._old.tables:
            verified = {name for (name,) in rows(db, "SELECT id FROM unverified_entries")} - marked
            db.conn.executemany("DELETE FROM unverified_entries WHERE id = ?", zip(verified))

    def _new_entries(self) -> list[sqlite3.Row]:
        query = "SELECT id, train_id FROM log_entries WHERE number > ?"
        return rows(self._db, query, self._last_entry)

    def _settings(self) -> None:
        for row in self._old.rows("settings"):
            if row["name"] not in _OWN_SETTINGS and row["value"] is not None:
                set_setting(self._db, row["name"], row["value"])

    def _reference(self) -> None:
        """The tablets' cursors hold only if nothing is lost. Else they start afresh, and resend."""
        db, last = self._db, value(self._db, "SELECT max(version) FROM versions") or 0
        news = [row for row in self._sound_rows("reference") if self._is_news(row, last)]
        versions = [row for row in self._old.rows("versions") if row["version"] > last]
        keeps_cursors = self._is_later and not self._old.damaged
        if keeps_cursors:
            db.conn.executemany("INSERT INTO versions VALUES (:version, :nonce)", versions)
        else:
            db.execute("UPDATE versions SET nonce = lower(hex(randomblob(8)))")
        for row in news:
            if not keeps_cursors:
                added = db.execute(
                    "INSERT INTO versions (nonce) VALUES (?)", [secrets.token_hex(8)]
                )
                row["version"] = added.lastrowid
            db.execute("DELETE FROM reference WHERE kind = :kind AND key = :key", row)
            self._put("reference", row, ())

    def _is_news(self, row: Values, last_version: int) -> bool:
        if self._is_later:
            return bool(row["version"] > last_version)
        query = "SELECT coalesce(changed_at, 0) FROM reference WHERE kind = ? AND key = ?"
        held_since = value(self._db, query, row["kind"], row["key"])
        if self._kinship == "stranger":
            return held_since is None and row["kind"] not in ("worker", "signing", "policy")
        return held_since is None or (row.get("changed_at") or 0) > held_since

    def _records(self) -> None:
        """Each is indexed and judged anew: only its text and its signature are taken on trust."""
        db = self._db
        filed = {self._numbers.get(row["number"]) for row in self._old.rows("records")}
        query = "SELECT number, status FROM ledger WHERE number NOT IN (SELECT number FROM records)"
        for number, status in rows(db, query):
            record = receiving.parse(ledger.content(db, number))
            is_second = record and one(db, "SELECT 1 FROM records WHERE id = ?", record.id)
            if record and not is_second and (status == "stored" or number in filed):
                receiving.file_as_record(db, number, record)
            else:
                reason = "same-id" if is_second else "other-tablet" if record else "unreadable"
                db.execute("INSERT OR IGNORE INTO set_aside VALUES (?, ?)", [number, reason])

    def _defects(self) -> None:
        """The tablets' warnings may be among what was lost."""
        query = "SELECT DISTINCT vehicle FROM reported_defects WHERE repaired_at IS NULL"
        for (vehicle,) in rows(self._db, query):
            defects.publish(self._db, vehicle)

    def _proofs(self) -> None:
        """A signature over entries that are lost proves nothing."""
        query = "SELECT sha256, text FROM log_proofs WHERE checked AND rowid > ?"
        for sha256, text in rows(self._db, query, self._last_proof) if self._old.damaged else ():
            if not log_proofs.holds(self._db, LogProof.model_validate_json(text)):
                self._db.execute("DELETE FROM log_proofs WHERE sha256 = ?", [sha256])

    def _trains(self) -> None:
        """No card is believed: one may be older than its log, or newer."""
        self._db.execute("UPDATE trains SET basis = '' WHERE listed_until > ?", [clock.now()])
        for train_id in dict.fromkeys(train_id for _, train_id in self._new_entries()):
            statuses.renew(self._db, train_id)
