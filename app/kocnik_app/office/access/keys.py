"""The tablets' public keys: learning them, passing them on, and checking signatures with them."""

from base64 import b64decode
from functools import lru_cache

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, utils
from sqlite_utils import Database

from kocnik.wire.proofs import Proof, TabletKey, key_id, key_statement
from kocnik.wire.protocol import OwnKey
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import Row, one, rows, value, writing

_HALF = 32
_WAITING_PER_TABLET = 5


@lru_cache(maxsize=1024)
def _loaded(public: str) -> ec.EllipticCurvePublicKey | None:
    try:
        return ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), b64decode(public))
    except ValueError:
        return None


def holds(key: Row | dict[str, str], proof: Proof, statement: str) -> bool:
    try:
        public, raw = _loaded(key["public"]), b64decode(proof.signature, validate=True)
        if public is None or len(raw) != 2 * _HALF or key_id(key["public"]) != proof.key:
            return False
        pair = utils.encode_dss_signature(int.from_bytes(raw[:_HALF]), int.from_bytes(raw[_HALF:]))
        public.verify(pair, statement.encode(), ec.ECDSA(hashes.SHA256()))
    except (InvalidSignature, ValueError):
        return False
    return True


def find(db: Database, name: str) -> Row | None:
    return one(db, "SELECT * FROM tablet_keys WHERE id = ?", name)


def first_of(db: Database, tablet_id: str) -> Row | None:
    """None for a tablet that has never shown a key. The ledger's next was `first_number`."""
    return one(db, "SELECT * FROM tablet_keys WHERE tablet_id = ? ORDER BY rowid", tablet_id)


def _is_endorsed(db: Database, tablet_id: str, key: OwnKey) -> bool:
    earlier = find(db, key.endorsed.key) if key.endorsed else None
    if not (key.endorsed and earlier) or earlier["tablet_id"] != tablet_id or earlier["revoked_at"]:
        return False
    return holds(earlier, key.endorsed, key_statement(key.public))


def _keep_waiting(db: Database, tablet_id: str, key: OwnKey) -> None:
    row = [key_id(key.public), tablet_id, key.public, key.first_sequence, clock.now()]
    if db.execute("INSERT OR IGNORE INTO waiting_keys VALUES (?, ?, ?, ?, ?)", row).rowcount:
        audit.note(db, tablet_id, "key-waiting", key_id(key.public))
        db.execute(
            """DELETE FROM waiting_keys WHERE rowid IN (SELECT rowid FROM waiting_keys
            WHERE tablet_id = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)""",
            [tablet_id, _WAITING_PER_TABLET],
        )


def waiting(db: Database) -> list[Row]:
    """Further keys that only a token speaks for."""
    return rows(db, "SELECT * FROM waiting_keys ORDER BY rowid")


def learn(db: Database, tablet_id: str, key: OwnKey | None, *, allowed: bool = False) -> str | None:
    """Gives the key's id if it is news. Earlier keys stay, for what was signed with them.

    A further key waits, unless an earlier one endorses it or an administrator has `allowed` it.
    """
    if key is None or _loaded(key.public) is None:
        return None
    name = key_id(key.public)
    known = find(db, name)
    if known and (known["tablet_id"] != tablet_id or known["revoked_at"] is None):
        return None
    with writing(db):
        # A tablet may have been revoked since its token was looked at.
        if not value(db, "SELECT token_sha256 FROM tablets WHERE id = ?", tablet_id):
            return None
        if first_of(db, tablet_id) and not (allowed or _is_endorsed(db, tablet_id, key)):
            _keep_waiting(db, tablet_id, key)
            return None
        db.execute("DELETE FROM waiting_keys WHERE id = ?", [name])
        action = "key-replaced" if first_of(db, tablet_id) and not known else "key-learned"
        db.execute(
            """INSERT INTO tablet_keys
            VALUES (?, ?, ?, ?, ?, (SELECT coalesce(max(number), 0) + 1 FROM ledger), NULL)
            ON CONFLICT (id) DO UPDATE SET revoked_at = NULL""",
            [name, tablet_id, key.public, key.first_sequence, clock.now()],
        )
        reference_data.put(db, "key", name, TabletKey(tablet_id=tablet_id, public=key.public))
        audit.note(db, tablet_id, action, name)
    return name


def revoke(db: Database, tablet_id: str) -> None:
    """The tablets forget its keys. The office keeps them, to check what was signed before."""
    query = "UPDATE tablet_keys SET revoked_at = ? WHERE tablet_id = ? RETURNING id"
    with writing(db):
        db.execute("DELETE FROM waiting_keys WHERE tablet_id = ?", [tablet_id])
        for (name,) in rows(db, query, clock.now(), tablet_id):
            reference_data.delete(db, "key", name)
