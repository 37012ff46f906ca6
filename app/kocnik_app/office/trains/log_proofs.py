"""The tablets' signatures of log entries. Each is kept, and verifies the entries that it names."""

import json
import math
from collections.abc import Container, Iterable, Sequence
from itertools import groupby
from operator import attrgetter

from sqlite_utils import Database

from kocnik.log.entries import Entry
from kocnik.records.record import content_hash
from kocnik.wire.proofs import LogProof
from kocnik.wire.protocol import LogPart, RecordFile
from kocnik_app.office.access import keys
from kocnik_app.office.storage import audit, logs
from kocnik_app.office.storage.database import rows, value, writing
from kocnik_app.office.trains import forming, statuses, vetting


def _is_held(db: Database, entry_id: str) -> bool:
    return bool(value(db, "SELECT 1 FROM log_entries WHERE id = ?", entry_id))


def holds(db: Database, proof: LogProof, arriving: Container[str] = ()) -> bool:
    key = keys.find(db, proof.key)
    return (
        key is not None
        and keys.holds(key, proof, proof.statement)
        and all(
            name in arriving or _is_held(db, name) for name in (*proof.entries, *proof.unverified)
        )
    )


def _vouched(
    db: Database, proofs: Iterable[LogProof], arriving: Container[str], by_a_person: bool = False
) -> set[str]:
    """A revoked tablet's word counts only in a file that a person chose to import."""
    vouched = set[str]()
    for proof in proofs:
        key, text = keys.find(db, proof.key), proof.model_dump_json(exclude_defaults=True)
        if key and not (holds(db, proof, arriving) and (by_a_person or not key["revoked_at"])):
            continue
        row = [content_hash(text), proof.key, key is not None, text]
        db.execute("INSERT OR REPLACE INTO log_proofs VALUES (?, ?, ?, ?)", row)
        vouched.update(proof.entries if key else ())
    return vouched


def _add(
    db: Database,
    entries: Sequence[Entry],
    vouched: set[str],
    sender: str,
    *,
    by_a_person: bool = False,
) -> None:
    query = """SELECT text FROM unverified_entries JOIN log_entries USING (id)
        WHERE id IN (SELECT value FROM json_each(?))"""
    held = logs.readable(text for (text,) in rows(db, query, json.dumps([*vouched])))
    vouched = vouched - {
        entry.id
        for entry in (*entries, *held)
        if not vetting.can_be_vouched_for(db, entry, sender, by_a_person=by_a_person)
    }
    for train_id in logs.mark_verified(db, vouched):
        statuses.renew(db, train_id)
    train_of = attrgetter("train_id")
    for _, its_own in groupby(sorted(entries, key=train_of), train_of):
        marked = [entry.marked(entry.id not in vouched) for entry in its_own]
        with writing(db):
            vetting.note_remarks(db, marked, sender)
            plans = [e for e in marked if forming.lays_a_plan(e) and not _is_held(db, e.id)]
            statuses.add(db, marked, sender)
            if plans:
                _correct(db, max(plans, key=attrgetter("at")))


def _correct(db: Database, plan: Entry) -> None:
    try:
        forming.correct_late(db, plan)
    except Exception:
        # Entries are outside input, and those that came must be stored all the same.
        audit.log.exception("Train %s cannot be compared with its plan", plan.train_id)


def add_sent(db: Database, part: LogPart, tablet_id: str) -> None:
    """A tablet that has never been able to sign is known by its token alone."""
    entries = [e for e in logs.readable(part.entries) if e.train_id == part.train_id]
    names = {entry.id for entry in entries}
    with writing(db):
        vouched = _vouched(db, part.proofs, names)
        if keys.first_of(db, tablet_id) is None:
            vouched |= names - {*part.unverified}
        _add(db, entries, vouched, tablet_id)


def _good_until(db: Database, proofs: Iterable[LogProof]) -> float:
    """A revoked key speaks for nothing later, whichever tablet an entry names as its maker."""
    found = (keys.find(db, proof.key) for proof in proofs)
    return min((key["revoked_at"] for key in found if key and key["revoked_at"]), default=math.inf)


def add_imported(db: Database, file: RecordFile) -> None:
    entries = list(logs.readable(file.entries))
    with writing(db):
        vouched = _vouched(db, file.log_proofs, {entry.id for entry in entries}, by_a_person=True)
    until = _good_until(db, file.log_proofs)
    vouched -= {entry.id for entry in entries if entry.at.timestamp() >= until}
    _add(db, entries, vouched, file.tablet_id, by_a_person=True)


def check_waiting(db: Database, key: str) -> None:
    """Those that came before their key."""
    query = "DELETE FROM log_proofs WHERE key = ? AND NOT checked RETURNING text"
    with writing(db):
        waiting = [LogProof.model_validate_json(text) for (text,) in rows(db, query, key)]
        _add(db, (), _vouched(db, waiting, ()), logs.OFFICE)
