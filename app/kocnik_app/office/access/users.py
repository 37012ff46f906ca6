"""The people who log in to the office pages, and their sessions."""

import re
from dataclasses import dataclass
from typing import Literal, get_args

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES, Language, text
from kocnik_app.office import clock
from kocnik_app.office.access import credentials
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import Row, insert, one, rows, value, writing

Role = Literal["auditor", "dispatcher", "administrator"]
ROLES: tuple[Role, ...] = get_args(Role)
FIRST_ADMINISTRATOR = "admin"
MIN_PASSWORD_LENGTH = 10
SESSION_SECONDS = 12 * clock.HOUR


def includes(held: Role, needed: Role) -> bool:
    """Each role may do whatever the one before it may."""
    return ROLES.index(held) >= ROLES.index(needed)


@dataclass(frozen=True)
class User:
    login: str
    name: str
    role: Role
    must_change: bool

    def may(self, role: Role) -> bool:
        return includes(self.role, role)


def all_users(db: Database) -> list[Row]:
    return rows(db, "SELECT * FROM users ORDER BY active DESC, login")


def find(db: Database, login: str) -> Row | None:
    return one(db, "SELECT * FROM users WHERE login = ?", login)


def create(db: Database, actor: str, login: str, name: str, role: Role, password: str = "") -> str:
    """Returns the password: a one-time one, unless one is given."""
    if not re.fullmatch(r"\w[\w.@-]{1,39}", login):
        raise InputError.of("office.users.bad-login")
    with writing(db):
        if find(db, login):
            raise InputError.of("office.users.taken", login=login)
        insert(db, "users", login=login, name=name, role=role, password_hash="", must_change=True)
        first = password or credentials.new_code(groups=4)
        set_password(db, login, first, must_change=not password)
        audit.note(db, actor, "user-created", f"{login} ({role})", name=name)
    return first


def _described(user: Row | None, language: Language) -> dict[str, str]:
    if user is None:
        return {}
    return {
        "audit.user-name": user["name"],
        "office.users.role": text(f"office.role.{user['role']}", language),
        "audit.user-active": text("office.yes" if user["active"] else "office.no", language),
    }


def _changes(
    before: Row | None, after: Row | None, language: Language
) -> list[tuple[str, str, str]]:
    old, new = _described(before, language), _described(after, language)
    return [(text(key, language), was, new[key]) for key, was in old.items() if was != new[key]]


def update(db: Database, actor: str, login: str, name: str, role: Role, active: bool) -> None:
    with writing(db):
        before = find(db, login)
        db.execute(
            "UPDATE users SET name = ?, role = ?, active = ? WHERE login = ?",
            [name, role, active, login],
        )
        if not value(db, "SELECT 1 FROM users WHERE active AND role = 'administrator'"):
            raise InputError.of("office.users.last-administrator")
        if not active:
            _end_sessions(db, login)
        changes = {each: _changes(before, find(db, login), each) for each in LANGUAGES}
        action = "user-changed" if active else "user-disabled"
        audit.note(db, actor, action, f"{login} ({role})", name=name, changes=changes)


def set_password(db: Database, login: str, password: str, *, must_change: bool = False) -> None:
    """Ends the user's sessions, since whoever knew the old password may hold one."""
    password_hash = credentials.hash_password(password)
    with writing(db):
        db.execute(
            "UPDATE users SET password_hash = ?, must_change = ? WHERE login = ?",
            [password_hash, must_change, login],
        )
        _end_sessions(db, login)


def reset_password(db: Database, actor: str, login: str) -> str:
    """Returns a one-time password, to be replaced at the next login."""
    password = credentials.new_code(groups=4)
    with writing(db):
        if not find(db, login):
            raise InputError.of("office.users.unknown", login=login)
        set_password(db, login, password, must_change=True)
        audit.note(db, actor, "password-reset", login)
    return password


def first_password(db: Database) -> str | None:
    """A new one-time password for the first administrator, until somebody has chosen his own."""
    if value(db, "SELECT 1 FROM audit WHERE action = 'password-changed'"):
        return None
    if find(db, FIRST_ADMINISTRATOR):
        return reset_password(db, audit.SYSTEM, FIRST_ADMINISTRATOR)
    return create(db, audit.SYSTEM, FIRST_ADMINISTRATOR, "Administrator", "administrator")


def password_is_right(db: Database, login: str, password: str) -> bool:
    stored = value(db, "SELECT password_hash FROM users WHERE login = ? AND active", login)
    return credentials.password_matches(password, stored)


def start_session(db: Database, login: str) -> str:
    token, now = credentials.new_token(), clock.now()
    with writing(db):
        db.execute("DELETE FROM sessions WHERE expires_at <= ?", [now])
        db.execute(
            "INSERT INTO sessions VALUES (?, ?, ?)",
            [credentials.fingerprint(token), login, now + SESSION_SECONDS],
        )
        db.execute("UPDATE users SET last_login_at = ? WHERE login = ?", [now, login])
    return token


def session_user(db: Database, token: str) -> User | None:
    row = one(
        db,
        """SELECT login, name, role, must_change FROM sessions JOIN users USING (login)
        WHERE token_sha256 = ? AND expires_at > ? AND active""",
        credentials.fingerprint(token),
        clock.now(),
    )
    return User(*row) if row else None


def end_session(db: Database, token: str) -> None:
    with writing(db):
        db.execute("DELETE FROM sessions WHERE token_sha256 = ?", [credentials.fingerprint(token)])


def _end_sessions(db: Database, login: str) -> None:
    db.execute("DELETE FROM sessions WHERE login = ?", [login])
