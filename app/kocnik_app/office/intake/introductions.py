"""A tablet shows its key: at enrolment, and at every contact, in case either side has lost it."""

from sqlite_utils import Database

from kocnik.wire.protocol import OwnKey
from kocnik_app.office.access import keys
from kocnik_app.office.intake import recompute
from kocnik_app.office.records import record_proofs
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import Row
from kocnik_app.office.trains import log_proofs


def introduce(db: Database, tablet_id: str, key: OwnKey | None, *, allowed: bool = False) -> None:
    """What had come before the key is judged again."""
    if name := keys.learn(db, tablet_id, key, allowed=allowed):
        recompute.recompute(db, record_proofs.signed_with(db, name))
        log_proofs.check_waiting(db, name)


def approve(db: Database, actor: str, waiting: Row) -> None:
    key = OwnKey(public=waiting["public"], first_sequence=waiting["first_sequence"])
    audit.note(db, actor, "key-approved", f"{waiting['tablet_id']}: {waiting['id']}")
    introduce(db, waiting["tablet_id"], key, allowed=True)
