"""All the pages under /office, their static files, and the page for a refusal."""

from importlib.resources import files
from pathlib import Path

from fastapi import APIRouter, Request, Response
from starlette.exceptions import HTTPException

from kocnik_app.office.context import office_of
from kocnik_app.office.files import send_file
from kocnik_app.office.pages import (
    aside,
    brake_sheet,
    by_own_rules,
    check,
    consist_list,
    consists,
    data,
    defects,
    downloads,
    imports,
    login,
    operator_rules,
    overview,
    own_lists,
    papers,
    record,
    records,
    rulebook,
    safety,
    setup,
    tablets,
    tokens,
    users,
    workings,
)
from kocnik_app.office.pages.visit import Screen

_STATIC = Path(__file__).parents[1] / "static"
_EXPLAINED = ("csrf", "no-pdf", 403, 404, 413, 429, 500, 503)
MODULES = (
    *(login, overview, records, record, check, aside, defects, safety),
    *(
        consist_list,
        consists,
        workings,
        by_own_rules,
        brake_sheet,
        data,
        own_lists,
        imports,
        downloads,
        papers,
        tablets,
        setup,
        rulebook,
        operator_rules,
        users,
        tokens,
    ),
)

router = APIRouter(prefix="/office", include_in_schema=False)
router.add_api_route("", overview.overview)
for module in MODULES:
    router.include_router(module.router)


@router.get("/static/{name}")
def static_file(request: Request, name: str) -> Response:
    folder = Path(str(files("font_roboto"))) / "files" if name.endswith(".ttf") else _STATIC
    return send_file(request, folder, name)


def is_page(request: Request) -> bool:
    path: str = request.scope["path"]
    return f"{path}/".startswith(f"{office_of(request).prefix}/office/")


def error_page(request: Request, error: HTTPException) -> Response:
    screen = Screen(request, getattr(request.state, "user", None))
    headers = error.headers or {}
    if "Location" in headers:
        return screen.go(headers["Location"])
    status = error.status_code
    cause = next((c for c in (error.detail, status) if c in _EXPLAINED), "other")
    wait = int(headers.get("Retry-After", 0))
    response = screen.page("error", None, status, cause=cause, wait=wait)
    response.headers.update(headers)
    return response
