"""The web application: the API under /api, the office pages under /office, the tablet app at /."""

import sqlite3
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kocnik.base.errors import InputError
from kocnik.wire.protocol import MAX_REQUEST_BYTES
from kocnik_app.office import api
from kocnik_app.office.access.limits import address
from kocnik_app.office.context import Office, office_of, reader_folder
from kocnik_app.office.files import send_file
from kocnik_app.office.pages import routes
from kocnik_app.office.storage.audit import log
from kocnik_app.office.storage.database import connected
from kocnik_app.office.v1 import routes as v1

_READER = "addons/reader/"


def _logged_and_guarded(app: ASGIApp) -> ASGIApp:
    """Adds the headers that every answer needs, and logs it without its query or any secret."""

    async def wrapped(scope: Scope, receive: Receive, send: Send) -> None:
        started = time.perf_counter()

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                request, headers = Request(scope), MutableHeaders(scope=message)
                is_file = "etag" in headers and not v1.is_asked(request)
                headers.setdefault("Cache-Control", "no-store")
                headers["X-Content-Type-Options"] = "nosniff"
                headers["X-Frame-Options"] = "SAMEORIGIN"
                headers["Referrer-Policy"] = "same-origin"
                (log.debug if is_file else log.info)(
                    "%s %s %s %r %d %.0f ms",
                    address(request),
                    getattr(request.state, "who", "-"),
                    request.method,
                    scope["path"],
                    message["status"],
                    (time.perf_counter() - started) * 1000,
                )
            await send(message)

        await app(scope, receive, send_guarded)

    return wrapped


def _under_prefix(app: ASGIApp, prefix: str) -> ASGIApp:
    """A proxy may pass the prefix on or strip it. From here on, every path has it."""

    async def wrapped(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            scope["root_path"] = prefix
            if not f"{scope['path']}/".startswith(f"{prefix}/"):
                scope["path"] = prefix + scope["path"]
        await app(scope, receive, send)

    return wrapped


async def _tablet_app(scope: Scope, receive: Receive, send: Send) -> None:
    """Answers whatever no route claims."""
    request = Request(scope)
    if request.method not in ("GET", "HEAD"):
        raise HTTPException(404)
    office = office_of(request)
    response: Response = RedirectResponse(f"{office.prefix}/")
    if scope["path"] != office.prefix:
        name = scope["path"].removeprefix(office.prefix).lstrip("/") or "index.html"
        folder = reader_folder(office.database) if name.startswith(_READER) else office.site
        response = await run_in_threadpool(send_file, request, folder, name.removeprefix(_READER))
    await response(scope, receive, send)


def _refused(request: Request, error: Exception) -> Response:
    if for_a_system := v1.is_asked(request):
        error = v1.with_fields(request, error)
    if isinstance(error, RequestValidationError):
        causes = (f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors()[:10])
        error = HTTPException(422, "; ".join(causes))
    elif isinstance(error, sqlite3.OperationalError):
        log.error("The database cannot be used", exc_info=error)
        error = HTTPException(503, "The database cannot be used just now.")
    elif not isinstance(error, HTTPException):
        if isinstance(error, InputError):
            log.error("Bad input was not answered where it was met", exc_info=error)
        error = HTTPException(500)
    if for_a_system:
        return v1.refusal(request, error)
    if routes.is_page(request):
        return routes.error_page(request, error)
    return JSONResponse({"detail": error.detail}, error.status_code, error.headers)


def create_app(office: Office) -> FastAPI:
    """The database must have been through `folder.prepare`."""

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        # While one connection stays open, SQLite does not fold its log back after each request.
        with connected(office.database) as db:
            db.execute("SELECT count(*) FROM settings").fetchall()
            yield

    app = FastAPI(
        title="Kočnik office",
        summary="Brake tests: /api for the tablets, and /api/v1 for other systems.",
        version=version("kocnik"),
        lifespan=lifespan,
        max_body_size=MAX_REQUEST_BYTES,
        separate_input_output_schemas=False,
        redirect_slashes=False,
        # Both of these pages load their scripts from other hosts.
        docs_url=None,
        redoc_url=None,
    )
    app.state.office = office
    app.include_router(api.router, tags=["Tablets"])
    app.include_router(v1.router)
    app.include_router(routes.router)
    app.router.default = _tablet_app
    app.add_middleware(_under_prefix, prefix=office.prefix)
    app.add_middleware(_logged_and_guarded)
    refusals = HTTPException, RequestValidationError, InputError, sqlite3.OperationalError
    for kind in (*refusals, Exception):
        app.add_exception_handler(kind, _refused)
    return app
