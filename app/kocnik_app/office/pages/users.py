"""The office's users, and the audit log."""

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik_app.office.access import users
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.guard import guarded, showing
from kocnik_app.office.pages.visit import Administrator, Reader, Visit, found
from kocnik_app.office.safety import audit_words
from kocnik_app.office.storage import audit

router = APIRouter()
_PAGE = 100


def _users_page(
    visit: Visit, error: InputError | None = None, issued: tuple[str, str] | None = None
) -> Response:
    accounts = users.all_users(visit.db)
    return visit.page("users", error, accounts=accounts, roles=users.ROLES, issued=issued)


def _name_and_role(visit: Visit) -> tuple[str, users.Role]:
    role = next((role for role in users.ROLES if role == visit.field("role")), None)
    if role is None or not visit.field("name"):
        raise InputError.of("office.users.incomplete")
    return visit.field("name")[:80], role


@router.get("/users")
def list_users(visit: Administrator) -> Response:
    return _users_page(visit)


@router.post("/users")
@guarded(issues=True, slow=True)
def add_user(visit: Administrator) -> Response:
    login = visit.field("login").casefold()
    try:
        password = users.create(visit.db, visit.actor, login, *_name_and_role(visit))
    except InputError as error:
        return _users_page(visit, error)
    return _users_page(visit, issued=(login, password))


@router.get("/users/{login}")
@showing(subjects.USER)
def user_form(visit: Administrator, login: str) -> Response:
    return visit.page("user", account=found(users.find(visit.db, login)), roles=users.ROLES)


@router.post("/users/{login}")
@guarded(subjects.USER)
def change_user(visit: Administrator, login: str) -> Response:
    account = found(users.find(visit.db, login))
    try:
        users.update(visit.db, visit.actor, login, *_name_and_role(visit), "active" in visit.form)
    except InputError as error:
        return visit.page("user", error, account=account, roles=users.ROLES)
    return visit.go(visit.url("/users"), "office.saved")


@router.post("/users/{login}/password")
@guarded(issues=True, slow=True)
def reset_password(visit: Administrator, login: str) -> Response:
    found(users.find(visit.db, login))
    return _users_page(visit, issued=(login, users.reset_password(visit.db, visit.actor, login)))


@router.get("/audit")
def audit_log(visit: Reader, before: int = 2**62) -> Response:
    entries = audit.entries(visit.db, min(abs(before), 2**62), visit.query("q"), _PAGE + 1)
    older = visit.same_query(before=entries[-2]["number"]) if len(entries) > _PAGE else None
    told = audit_words.in_words(visit.db, entries[:_PAGE], visit.language)
    return visit.page("audit", entries=told, older=older)
