"""Admitting another system to a route: its token, its rate limit and its role.

A route takes a `ReadingSystem` or a `DispatchingSystem`, and names `system.actor` in the audit log.
"""

from collections.abc import Callable
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from kocnik_app.office.access import tokens
from kocnik_app.office.access.limits import address
from kocnik_app.office.access.tokens import System, TokenRole
from kocnik_app.office.context import Db, office_of

_bearer = HTTPBearer(
    auto_error=False,
    scheme_name="SystemToken",
    description="A token from `kocnik token` or from the office's page of tokens.",
)


def _system(
    request: Request,
    db: Db,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> System:
    limits = office_of(request).limits
    system = tokens.use(db, bearer.credentials, address(request)) if bearer else None
    if system is None:
        limits.bad_tokens.spend(address(request))
        challenge = {"WWW-Authenticate": "Bearer"}
        raise HTTPException(401, "The token is missing, unknown or revoked.", challenge)
    request.state.who = system.actor
    limits.system.spend(system.number)
    return system


def _needing(role: TokenRole) -> Callable[[System], System]:
    def admitted(system: Annotated[System, Depends(_system)]) -> System:
        if not system.may(role):
            raise HTTPException(403, f"This needs the role {role}. The token has {system.role}.")
        return system

    return admitted


ReadingSystem = Annotated[System, Depends(_needing("auditor"))]
DispatchingSystem = Annotated[System, Depends(_needing("dispatcher"))]
PersonnelSystem = Annotated[System, Depends(_needing("personnel"))]
SafetySystem = Annotated[System, Depends(_needing("safety-manager"))]
