"""The bearer tokens of other systems. They are kept apart from the tablets' and the users'."""

from dataclasses import dataclass
from typing import Literal, get_args

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik_app.office import clock
from kocnik_app.office.access import credentials, users
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import Row, insert, one, rows, value, writing

TokenRole = Literal["auditor", "dispatcher", "personnel", "safety-manager"]
ROLES: tuple[TokenRole, ...] = get_args(TokenRole)
MAX_NAME_LENGTH = 80
# A leaked token can be searched for, and none starts with a dash, as an option does.
_PREFIX = "kocnik_"


@dataclass(frozen=True)
class System:
    """Whoever holds a token. Names may repeat, so that a token can be replaced without a pause."""

    number: int
    name: str
    role: TokenRole

    @property
    def actor(self) -> str:
        """Its name in the logs. No login or tablet can be taken for it."""
        return f"token#{self.number} {self.name}"

    def may(self, role: users.Role | TokenRole) -> bool:
        """Each reads. Whoever plans trains does not also say who may test them."""
        return role in ("auditor", self.role)


def _system(row: Row) -> System:
    return System(row["number"], row["name"], row["role"])


def create(db: Database, actor: str, name: str, role: str) -> str:
    """Returns the token, which cannot be had again."""
    name = " ".join(name.split())
    if not 0 < len(name) <= MAX_NAME_LENGTH or not name.isprintable():
        raise InputError.of("office-tokens.bad-name", limit=MAX_NAME_LENGTH)
    if role not in ROLES:
        raise InputError.of("office-tokens.bad-role")
    token = _PREFIX + credentials.new_token()
    with writing(db):
        sha256 = credentials.fingerprint(token)
        insert(
            db, "tokens", name=name, role=role, sha256=sha256, made_by=actor, made_at=clock.now()
        )
        system = System(value(db, "SELECT last_insert_rowid()"), name, role)
        audit.note(db, actor, "token-made", f"{system.actor} ({role})")
    return token


def all_tokens(db: Database) -> list[Row]:
    return rows(
        db,
        """SELECT number, name, role, made_by, made_at, last_used_at, revoked_at FROM tokens
        ORDER BY revoked_at IS NOT NULL, number DESC""",
    )


def find(db: Database, number: int) -> System | None:
    row = one(db, "SELECT * FROM tokens WHERE number = ?", number)
    return _system(row) if row else None


def revoke(db: Database, actor: str, system: System) -> None:
    with writing(db):
        revoked = db.execute(
            "UPDATE tokens SET sha256 = NULL, revoked_at = ? WHERE number = ? AND sha256 NOT NULL",
            [clock.now(), system.number],
        )
        if revoked.rowcount:
            audit.note(db, actor, "token-revoked", system.actor)


def use(db: Database, token: str, address: str) -> System | None:
    """Whose token this is. Its use is written once a minute, since a write waits for the disk."""
    row = one(db, "SELECT * FROM tokens WHERE sha256 = ?", credentials.fingerprint(token))
    if row is None:
        return None
    system, now = _system(row), clock.now()
    if abs(now - (row["last_used_at"] or 0)) >= clock.MINUTE:
        with writing(db):
            if value(db, "SELECT last_used_at IS NULL FROM tokens WHERE number = ?", system.number):
                audit.note(db, system.actor, "token-first-used", address)
            db.execute("UPDATE tokens SET last_used_at = ? WHERE number = ?", [now, system.number])
    return system
