"""Making, listing and revoking the tokens of other systems."""

from typing import Annotated

from fastapi import APIRouter, Path, Response

from kocnik.base.errors import InputError
from kocnik_app.office.access import tokens
from kocnik_app.office.pages.guard import guarded
from kocnik_app.office.pages.visit import Administrator, Visit, found

router = APIRouter()


def _tokens_page(visit: Visit, error: InputError | None = None, issued: str = "") -> Response:
    return visit.page(
        "tokens",
        error,
        tokens=tokens.all_tokens(visit.db),
        roles=tokens.ROLES,
        longest_name=tokens.MAX_NAME_LENGTH,
        issued=issued,
    )


@router.get("/tokens")
def list_tokens(visit: Administrator) -> Response:
    return _tokens_page(visit)


@router.post("/tokens")
@guarded(issues=True)
def make_token(visit: Administrator) -> Response:
    try:
        token = tokens.create(visit.db, visit.actor, visit.field("name"), visit.field("role"))
    except InputError as error:
        return _tokens_page(visit, error)
    return _tokens_page(visit, issued=token)


@router.post("/tokens/{number}/revoke")
@guarded()
def revoke_token(visit: Administrator, number: Annotated[int, Path(ge=1, lt=2**62)]) -> Response:
    system = found(tokens.find(visit.db, number))
    tokens.revoke(visit.db, visit.actor, system)
    return visit.go(visit.url("/tokens"), "office-tokens.now-revoked", name=system.name)
