"""The operator's own rules."""

import json
from decimal import Decimal
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from kocnik.base.decoding import check_size, decode_text
from kocnik.base.errors import InputError
from kocnik.rulebooks import rules_file
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.rulebook import Rulebook
from kocnik_app.office.access.limits import counted_body
from kocnik_app.office.context import Db
from kocnik_app.office.intake import recompute
from kocnik_app.office.reference import operator_rules, rulebooks
from kocnik_app.office.v1.common import a_body, refusals
from kocnik_app.office.v1.systems import ReadingSystem, SafetySystem

router = APIRouter()


class RulesVersion(BaseModel):
    sha256: str = Field(description="By which a record names it.")
    rules: OperatorRules


class Rules(BaseModel):
    in_force: str | None = Field(description="The hash of the version that holds now, if any.")
    versions: list[RulesVersion] = Field(description="All that were ever saved, the oldest first.")


def _rules(db: Db) -> Response:
    in_force = operator_rules.in_force(db)
    answer = Rules(
        in_force=in_force.ref.sha256 if in_force else None,
        versions=[
            RulesVersion(sha256=each.ref.sha256, rules=each)
            for each in operator_rules.versions(db).versions
        ],
    )
    return JSONResponse(answer.model_dump(mode="json", exclude_defaults=True))


async def _body(request: Request, _system: SafetySystem) -> bytes:
    return await counted_body(request)


def _read(body: bytes, rulebook: Rulebook) -> OperatorRules:
    check_size(len(body), rules_file.MAX_BYTES)
    if not (text := decode_text(body).lstrip()).startswith("{"):
        return rules_file.read_rules(body, rulebook)
    try:
        document = json.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError.of("operator-rules.not-json", reason=str(error)[:200]) from None
    return rules_file.rules_of(document, rulebook)


@router.get("/rules", response_model=Rules)
def get_rules(_system: ReadingSystem, db: Db) -> Response:
    return _rules(db)


@router.put(
    "/rules",
    response_model=Rules,
    responses=refusals(403, 413),
    openapi_extra=a_body("OperatorRules", "application/toml"),
)
def put_rules(system: SafetySystem, db: Db, body: Annotated[bytes, Depends(_body)]) -> Response:
    """Saves a new version, unless it is the newest already. It takes a safety manager's token."""
    rulebooks.save_rules(db, system.actor, _read(body, rulebooks.chosen_rulebook(db)))
    recompute.recompute_unsettled(db)
    return _rules(db)
