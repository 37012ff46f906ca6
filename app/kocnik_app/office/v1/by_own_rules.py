"""A take-over at a border, and a dispensation."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from fastapi import APIRouter, Header, Path, Response
from pydantic import BaseModel, ConfigDict, Field
from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.base.model import Name, Note
from kocnik.base.texts import Language
from kocnik.log.entries import YEARS
from kocnik_app.office.context import Db
from kocnik_app.office.trains import by_own_rules, statuses
from kocnik_app.office.v1.common import Fault, Lang, Moment, RefusedError, found, refusals
from kocnik_app.office.v1.systems import DispatchingSystem, SafetySystem
from kocnik_app.office.v1.trains import TrainId, TrainWhole, get_train

router = APIRouter()
_ANSWER: dict[str, Any] = {
    "response_model": TrainWhole,
    "responses": refusals(400, 403, 404, 409, 413),
}
_Finding = Annotated[str, Path(max_length=80, description="A `rule` that may be made a warning.")]
_Version = Annotated[str | None, Header(description="The train's `ETag`, as it was judged.")]


class TakeOver(BaseModel):
    model_config = ConfigDict(extra="forbid")
    operator: Name = Field(alias="from", min_length=1)
    tested_at: Moment = Field(description="When that operator made test A.")


class Dispensation(BaseModel):
    model_config = ConfigDict(extra="forbid")
    reason: Note = Field(min_length=1, max_length=300)
    authority: Name = Field(min_length=1)


@contextmanager
def _deciding(db: Database, train_id: str, field: str, language: Language) -> Iterator[None]:
    found(statuses.find(db, train_id), "train_id")
    try:
        yield
    except InputError as error:
        faults = (Fault(field=field, message=each.cause(language)) for each in error.problems)
        raise RefusedError(409, *faults) from None


@router.post("/trains/{train_id}/take-over", **_ANSWER)
def take_over(
    system: DispatchingSystem, db: Db, train_id: TrainId, said: TakeOver, lang: Lang = "en"
) -> Response:
    """PUT the other operator's brake sheet first. The train then owes A, or on trust C and D."""
    if said.tested_at.year not in YEARS[1:-1]:
        raise RefusedError(422, Fault(field="tested_at", message="The year is out of range."))
    with _deciding(db, train_id, "body", lang):
        by_own_rules.take_over(db, system.actor, train_id, said.operator, said.tested_at)
    return get_train(system, db, train_id, lang)


@router.put("/trains/{train_id}/dispensations/{finding}", **_ANSWER)
def dispense(
    system: SafetySystem,
    db: Db,
    train_id: TrainId,
    finding: _Finding,
    said: Dispensation,
    if_match: _Version = None,
    lang: Lang = "en",
) -> Response:
    """Needs a safety manager's token. Waives the finding for this working, as it is now."""
    seen = if_match and if_match.removeprefix("W/").strip('"')
    with _deciding(db, train_id, "finding", lang):
        told = finding, said.reason, said.authority, seen
        by_own_rules.dispense(db, system.actor, train_id, *told)
    return get_train(system, db, train_id, lang)


@router.delete("/trains/{train_id}/dispensations/{finding}", **_ANSWER)
def withdraw_dispensation(
    system: SafetySystem, db: Db, train_id: TrainId, finding: _Finding, lang: Lang = "en"
) -> Response:
    """Needs a safety manager's token."""
    with _deciding(db, train_id, "finding", lang):
        by_own_rules.withdraw(db, system.actor, train_id, finding)
    return get_train(system, db, train_id, lang)
