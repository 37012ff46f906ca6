"""The records' signatures, and what they say of where each record came from."""

from collections.abc import Iterable
from typing import Literal

from sqlite_utils import Database

from kocnik.records.record import Record
from kocnik.wire.proofs import Proof, record_statement
from kocnik_app.office.access import keys
from kocnik_app.office.storage import ledger
from kocnik_app.office.storage.database import Row, rows

Doubt = Literal["bad-signature", "no-signature", "unknown-key"]
Origin = Literal["signed", "unsigned", Doubt]


def keep(db: Database, signed: Iterable[tuple[int, Proof | None]]) -> None:
    """By ledger number. A doubted record that has come again with another is judged again."""
    for number, proof in signed:
        if proof is None:
            continue
        row = [number, proof.key, proof.signature]
        wanted = """NOT EXISTS (SELECT 1 FROM records
            WHERE number = ?1 AND (origin = 'signed' OR recomputed = 'same'))"""
        query = f"INSERT OR IGNORE INTO record_proofs SELECT ?1, ?2, ?3 WHERE {wanted}"
        if db.execute(query, row).rowcount:
            db.execute("UPDATE records SET recomputed = 'pending' WHERE number = ?", [number])


def signed_with(db: Database, key: str) -> list[int]:
    """The records that wait for this key."""
    query = """SELECT number FROM records JOIN record_proofs USING (number)
        WHERE recomputed != 'same' AND key = ?"""
    return [number for (number,) in rows(db, query, key)]


def came_from_its_tablet(entry: Row, record: Record) -> bool:
    return not entry["imported_by"] and entry["sender"] == record.tablet_id


def _may_be_unsigned(db: Database, entry: Row, record: Record) -> bool:
    key, direct = keys.first_of(db, record.tablet_id), came_from_its_tablet(entry, record)
    if record.format == 1 and (record.answer or record.plan.edition > 1):
        return False  # A newer record, relabelled.
    if key is None or entry["number"] < key["first_number"]:
        # A tablet that has never been able to sign is known by its token alone.
        return record.format == 1 or direct
    is_old = record.format == 1 and record.sequence < key["first_sequence"]
    return is_old and (direct or record.ended_at.timestamp() <= key["learned_at"])


def origin_of(db: Database, number: int, record: Record) -> Origin:
    entry = ledger.entry(db, number)
    assert entry is not None
    found: set[Origin] = set()
    for row in rows(db, "SELECT key, signature FROM record_proofs WHERE number = ?", number):
        proof, key = Proof.model_construct(**row), keys.find(db, row["key"])
        statement = record_statement(entry["sha256"])
        if key and key["tablet_id"] == record.tablet_id and keys.holds(key, proof, statement):
            return "signed"
        found.add("bad-signature" if key else "unknown-key")
    if found:
        return min(found)
    return "unsigned" if _may_be_unsigned(db, entry, record) else "no-signature"


def is_vouched_for(row: Row, record: Record) -> bool:
    """Anyone can write an unsigned file, so what such a record tells of its train is unverified."""
    direct = came_from_its_tablet(row, record)
    return bool(row["origin"] == "signed" or (row["origin"] == "unsigned" and direct))


def may_yet_be_proved(row: Row, record: Record) -> bool:
    """Its tablet can still show its key, or send it again signed, so its pass is not voided."""
    awaits_signature = row["recomputed"] == "no-signature" and came_from_its_tablet(row, record)
    return bool(row["recomputed"] == "unknown-key" or awaits_signature)
