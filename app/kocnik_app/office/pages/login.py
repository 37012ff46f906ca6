"""Logging in and out, and choosing one's password."""

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik_app.office.access import users
from kocnik_app.office.access.limits import address
from kocnik_app.office.context import office_of
from kocnik_app.office.pages.visit import Anyone, Reader, Visit
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import writing

router = APIRouter()


def _password_is_right(visit: Visit, login: str, password: str) -> bool:
    """The strict limit is for a name at one address, so a stranger cannot simply lock it."""
    limits, caller = office_of(visit.request).limits, address(visit.request)
    tries = (
        (limits.bad_passwords, (login, caller)),
        (limits.bad_logins, ("address", caller)),
        (limits.bad_logins, ("login", login)),
    )
    for limit, key in tries:
        limit.spend(key)
    if not users.password_is_right(visit.db, login, password):
        # An unknown name is not written down: it may be a password typed in the wrong box.
        audit.note(visit.db, login if users.find(visit.db, login) else "?", "login-failed", caller)
        return False
    for limit, key in tries:
        limit.refund(key)
    return True


@router.get("/login")
def login_form(visit: Anyone) -> Response:
    return visit.go(visit.url()) if visit.user else visit.page("login")


@router.post("/login")
def log_in(visit: Anyone) -> Response:
    login = visit.field("login").casefold()[:80]
    if not _password_is_right(visit, login, visit.field("password")):
        return visit.page("login", InputError.of("office.login.wrong"))
    visit.token = users.start_session(visit.db, login)
    audit.note(visit.db, login, "logged-in", address(visit.request))
    wanted = visit.query("next")
    return visit.go(wanted if wanted.startswith(f"{visit.root}/") else visit.url())


@router.post("/logout")
def log_out(visit: Reader) -> Response:
    users.end_session(visit.db, visit.token)
    audit.note(visit.db, visit.actor, "logged-out")
    return visit.go(visit.url("/login"), "office.login.logged-out")


@router.get("/password")
def password_form(visit: Reader) -> Response:
    return visit.page("password", shortest=users.MIN_PASSWORD_LENGTH)


def _new_password(visit: Visit) -> str:
    new = visit.field("new")
    if len(new) < users.MIN_PASSWORD_LENGTH:
        raise InputError.of("office.password.short", count=users.MIN_PASSWORD_LENGTH)
    if new != visit.field("again"):
        raise InputError.of("office.password.differ")
    if new == visit.field("current"):
        raise InputError.of("office.password.same")
    if not _password_is_right(visit, visit.actor, visit.field("current")):
        raise InputError.of("office.password.wrong")
    return new


@router.post("/password")
def change_password(visit: Reader) -> Response:
    try:
        password = _new_password(visit)
    except InputError as error:
        return visit.page("password", error, shortest=users.MIN_PASSWORD_LENGTH)
    with writing(visit.db):
        users.set_password(visit.db, visit.actor, password)
        audit.note(visit.db, visit.actor, "password-changed")
        visit.token = users.start_session(visit.db, visit.actor)
    return visit.go(visit.url(), "office.password.changed")
