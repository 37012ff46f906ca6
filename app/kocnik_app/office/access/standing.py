"""Who might sign at a given time, and on which tablet."""

from typing import Literal

from sqlite_utils import Database

from kocnik.catalogues.reference import SigningRule, Worker
from kocnik.catalogues.standing import bar_to_signing
from kocnik.records.record import Record
from kocnik.records.run import Tester
from kocnik_app.office import clock
from kocnik_app.office.access import tablets
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import Row, one, rows, value, writing

Barred = Literal["barred-worker", "revoked-tablet"]
_RULE = "office"


def listed_only(db: Database) -> bool:
    rule = reference_data.get(db, "signing", _RULE, SigningRule)
    return bool(rule and rule.listed_only)


def set_listed_only(db: Database, on: bool, actor: str | None = None) -> None:
    with writing(db):
        reference_data.put(db, "signing", _RULE, SigningRule(listed_only=on))
        if actor:
            audit.note(db, actor, "listed-only-on" if on else "listed-only-off", "")


def _held(db: Database, kind: str, key: str, at: int) -> Row | None:
    query = """SELECT data FROM reference_history WHERE kind = ? AND key = ? AND since <= ?
        ORDER BY number DESC"""
    return one(db, query, kind, key, at)


def _was_listed_only(db: Database, at: int) -> bool:
    held = _held(db, "signing", _RULE, at)
    return bool(held and SigningRule.model_validate_json(held["data"]).listed_only)


def _worker_may_sign(db: Database, record: Record, at: int) -> bool:
    signer, strict = record.signer, _was_listed_only(db, at)
    if strict and not signer.pin_checked:
        return False
    # A second inspector signs nothing, but half of the test rests on his word.
    return all(_may_test(db, each, at, strict) for each in record.plan.testers)


def _may_test(db: Database, tester: Tester, at: int, strict: bool) -> bool:
    # A tablet whose clock is a little slow can date a signature before the worker was entered.
    first = """SELECT data FROM reference_history WHERE kind = 'worker' AND key = ?
        AND data IS NOT NULL ORDER BY number"""
    held = _held(db, "worker", tester.worker_id or "", at) or one(db, first, tester.worker_id)
    if held is None:
        return not strict
    worker = Worker.model_validate_json(held["data"]) if held["data"] else None
    return bar_to_signing(tester, worker, clock.moment(at), listed_only=strict) is None


def was_deleted(db: Database, name: str, at: int) -> bool:
    """A log names its workers only by name. A namesake who is still listed clears it."""
    query = """SELECT DISTINCT key FROM reference_history
        WHERE kind = 'worker' AND json_extract(data, '$.name') = ?"""
    held = [_held(db, "worker", key, at) for (key,) in rows(db, query, name)]
    return bool(held) and all(each and each["data"] is None for each in held)


def was_revoked(db: Database, tablet_id: str, at: int) -> bool:
    """One whose clock was last seen to be slow is taken to have stayed so."""
    query = """SELECT 1 FROM revocations JOIN tablets ON id = tablet_id WHERE id = ?1 AND CASE
        WHEN until IS NULL THEN since <= ?2 - min(dating_error_s, 0)
        ELSE since <= ?2 AND ?2 < until END"""
    return bool(value(db, query, tablet_id, at))


def bar_of(db: Database, record: Record, entry: Row) -> Barred | None:
    """As of the time that it was signed, by the office's clock. `entry` is its ledger's."""
    claimed = int(record.signer.at.timestamp())
    at = tablets.true_time(claimed, entry["clock_offset_s"] or 0, entry["received_at"])
    if was_revoked(db, record.tablet_id, at):
        return "revoked-tablet"
    return None if _worker_may_sign(db, record, at) else "barred-worker"
