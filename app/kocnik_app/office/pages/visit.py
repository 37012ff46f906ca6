"""One request for a page: who asks, whether he may, and how he is answered.

Every page takes a `Visit` of one of the kinds at the end of this file. That is where logins,
roles, CSRF tokens and rate limits are checked, before any form is read.
"""

import hmac
import secrets
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass, field
from typing import Annotated, Any, TypeVar
from urllib.parse import quote, unquote, urlencode

from fastapi import Depends, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from sqlite_utils import Database
from starlette.datastructures import FormData, UploadFile

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES, Language, text
from kocnik.wire.protocol import MAX_REQUEST_BYTES
from kocnik_app.office import clock, first_day
from kocnik_app.office.access import credentials, users
from kocnik_app.office.access.limits import check_escapes
from kocnik_app.office.access.users import Role, User
from kocnik_app.office.context import Db, office_of
from kocnik_app.office.pages.addresses import addresses
from kocnik_app.office.pages.rendering import environment

T = TypeVar("T")

SESSION_COOKIE = "kocnik_session"
_LANGUAGE_COOKIE = "kocnik_language"
_NOTICE_COOKIE = "kocnik_notice"
_MAX_FORM_FIELDS = 3000
_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self' data:; font-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


@dataclass
class Screen:
    """What answering needs. A stranger has a `token` too, so that the login form has CSRF's."""

    request: Request
    user: User | None = None
    form: FormData = field(default_factory=FormData)

    def __post_init__(self) -> None:
        # Set by `guard`: what this page shows, and what changed behind the one that was posted.
        self.stamp, self.is_fresh = "", False
        self.news: list[str] = []
        self.once = secrets.token_hex(16)
        self.token = self.request.cookies.get(SESSION_COOKIE) or credentials.new_token()
        self.root = f"{office_of(self.request).prefix}/office"
        self.path = self.request.scope["path"].removeprefix(self.root)
        wanted = self.query("lang") or self.request.cookies.get(_LANGUAGE_COOKIE)
        self.language: Language = next((known for known in LANGUAGES if known == wanted), "hr")

    @property
    def csrf(self) -> str:
        return credentials.fingerprint(f"csrf:{self.token}")

    def may(self, role: Role) -> bool:
        return self.user is not None and self.user.may(role)

    def t(self, key: str, /, **values: object) -> str:
        return text(key, self.language, **values)

    def query(self, name: str) -> str:
        return self.request.query_params.get(name, "").strip()

    def field(self, name: str) -> str:
        typed = self.form.get(name)
        return typed.strip() if isinstance(typed, str) else ""

    def upload(self, name: str = "file") -> tuple[str, bytes]:
        file = self.form.get(name)
        if not isinstance(file, UploadFile) or not file.filename:
            raise InputError.of("office.import.no-file")
        return file.filename[:80], file.file.read()

    def url(self, path: str = "", /, **query: object) -> str:
        given = {name: value for name, value in query.items() if value not in (None, "")}
        return self.root + quote(path) + (f"?{urlencode(given)}" if given else "")

    def same_query(self, path: str | None = None, /, **changes: object) -> str:
        query = {**self.request.query_params, "lang": None, **changes}
        return self.url(self.path if path is None else path, **query)

    def page(
        self, template: str, error: InputError | None = None, status: int = 200, /, **values: Any
    ) -> Response:
        notice = unquote(self.request.cookies.get(_NOTICE_COOKIE, ""))
        html = environment(self.language).get_template(f"{template}.html")
        response = HTMLResponse(
            html.render(
                visit=self,
                demo=office_of(self.request).demo,
                notice=notice,
                errors=error.message(self.language).splitlines() if error else [],
                **values,
            ),
            409 if self.news else 422 if error and status == 200 else status,
            headers={"Content-Security-Policy": _POLICY},
        )
        if notice:
            self._set_cookie(response, _NOTICE_COOKIE, "", max_age=0)
        return self._with_cookies(response)

    def go(self, url: str, notice: str = "", /, **values: object) -> Response:
        """`notice` is the key of a text to show there."""
        response = RedirectResponse(url, 303)
        if notice:
            self._set_cookie(response, _NOTICE_COOKIE, quote(self.t(notice, **values)), max_age=60)
        return self._with_cookies(response)

    def _with_cookies(self, response: Response) -> Response:
        if self.token != self.request.cookies.get(SESSION_COOKIE):
            self._set_cookie(response, SESSION_COOKIE, self.token)
        if self.query("lang"):
            self._set_cookie(response, _LANGUAGE_COOKIE, self.language, max_age=365 * clock.DAY)
        return response

    def _set_cookie(
        self, response: Response, name: str, content: str, max_age: int | None = None
    ) -> None:
        secure = self.request.url.scheme == "https"
        response.set_cookie(name, content, max_age, path=self.root, secure=secure, httponly=True)


@dataclass
class Visit(Screen):
    db: Database = field(kw_only=True)

    @property
    def submitted(self) -> bool:
        """Whether a form is to be saved: it is not stale, and came not only for more rows."""
        return self.request.method == "POST" and "more-rows" not in self.form and not self.news

    @property
    def actor(self) -> str:
        return self.user.login if self.user else ""

    @property
    def first_day(self) -> list[first_day.Step]:
        """For `parts/first_day.html`."""
        if not self.may("administrator"):
            return []
        where = addresses(self.request)
        return first_day.steps(self.db, reachable=not (where.plain_http or where.only_here))


def found(thing: T | None) -> T:
    if thing is None:
        raise HTTPException(404)
    return thing


def attachment(name: str, disposition: str = "attachment") -> dict[str, str]:
    plain = "".join(c if c.isascii() and (c.isalnum() or c in "-.") else "_" for c in name)
    return {"Content-Disposition": f'{disposition}; filename="{plain}"'}


def _visit(request: Request, db: Db) -> Visit:
    visit = Visit(request, db=db)
    visit.user = request.state.user = users.session_user(db, visit.token)
    if visit.user:
        request.state.who = visit.user.login
        office_of(request).limits.user.spend(visit.user.login)
    return visit


def _admit(visit: Visit, role: Role) -> None:
    if visit.user is None:
        wanted = visit.same_query() if visit.request.method == "GET" and visit.path else None
        raise HTTPException(303, headers={"Location": visit.url("/login", next=wanted)})
    if visit.user.must_change and visit.path not in ("/password", "/logout"):
        raise HTTPException(303, headers={"Location": visit.url("/password")})
    if not visit.user.may(role):
        raise HTTPException(403)


def _needing(role: Role | None) -> Callable[[Visit], AsyncIterator[Visit]]:
    async def admitted(visit: Annotated[Visit, Depends(_visit)]) -> AsyncIterator[Visit]:
        if role:
            _admit(visit, role)
        request = visit.request
        if request.method != "POST":
            yield visit
            return
        await check_escapes(request)
        async with request.form(
            max_files=1, max_fields=_MAX_FORM_FIELDS, max_part_size=MAX_REQUEST_BYTES
        ) as visit.form:
            from_here = request.headers.get("sec-fetch-site", "none") in ("same-origin", "none")
            token = credentials.fingerprint(visit.field("csrf"))
            if not from_here or not hmac.compare_digest(token, credentials.fingerprint(visit.csrf)):
                raise HTTPException(403, "csrf")
            yield visit

    return admitted


Anyone = Annotated[Visit, Depends(_needing(None))]
Reader = Annotated[Visit, Depends(_needing("auditor"))]
Dispatcher = Annotated[Visit, Depends(_needing("dispatcher"))]
Administrator = Annotated[Visit, Depends(_needing("administrator"))]
