"""What the routes share: parameters, refusals and files."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from datetime import date, datetime
from typing import Annotated, Any, TypeVar

from fastapi import Depends, HTTPException, Query, Request, Response
from pydantic import AwareDatetime, BaseModel, BeforeValidator, ConfigDict, Field

from kocnik.base.errors import InputError, Problem
from kocnik.base.texts import Language
from kocnik.braking.result import Result
from kocnik.records.answer import Answer
from kocnik.trains.train import Train
from kocnik.wagon_lists.preview import Question
from kocnik.wire.taf import Header, write_composition
from kocnik_app.office.access.limits import counted_body
from kocnik_app.office.v1.systems import DispatchingSystem

T = TypeVar("T")

PREFIX = "/api/v1"
ID = "^[0-9A-Za-z_-]{1,64}$"
Lang = Annotated[Language, Query(description="Of the sentences in the answer.")]
Limit = Annotated[int, Query(ge=1, le=500)]


def _written_out(moment: object) -> object:
    """Pydantic would take a number as seconds or as milliseconds, by its size."""
    if not re.match("[0-9]{4}-", str(moment)):
        raise ValueError("write it as 2027-01-31, or as 2027-01-31T06:45:00Z")
    return moment


Day = Annotated[date, BeforeValidator(_written_out)]
Moment = Annotated[AwareDatetime, BeforeValidator(_written_out)]


class Fault(BaseModel):
    field: str | None = Field(description="A parameter, or a path such as `vehicles[2].tare_t`.")
    message: str
    options: dict[str, str] | None = Field(
        default=None, description="For a question: send one as `answer=FIELD:OPTION`."
    )


class Refusal(BaseModel):
    """Places in a list count from 1, as the vehicles of a train do."""

    detail: str
    errors: list[Fault]


class RefusedError(HTTPException):
    def __init__(self, status: int, *faults: Fault) -> None:
        causes = (f"{f.field}: {f.message}" if f.field else f.message for f in faults)
        super().__init__(status, "; ".join(causes))
        self.faults = faults


def fault_of(problem: Problem, language: Language = "en") -> Fault:
    vehicle = f"vehicles[{problem.vehicle}]" if problem.vehicle else None
    field = ".".join(filter(None, [vehicle, problem.field_name]))
    return Fault(field=field or "body", message=problem.cause(language))


def questions_refused(questions: Iterable[Question], language: Language) -> RefusedError:
    def fault(question: Question) -> Fault:
        options = question.every_option or question.options
        named = {name: label(language) for name, label in options.items()}
        return Fault(field=question.id, message=question.message(language), options=named)

    return RefusedError(422, *map(fault, questions))


def found(thing: T | None, field: str) -> T:
    if thing is None:
        raise RefusedError(404, Fault(field=field, message="There is none of this name."))
    return thing


def page_of(keys: list[str], cursor: str, limit: int) -> tuple[list[str], str | None]:
    """With the cursor of the next page, if there is one."""
    rest = keys[bisect_right(keys, cursor) :]
    return rest[:limit], rest[limit - 1] if rest[limit:] else None


_REFUSALS = {
    400: "The body cannot be read as text.",
    401: "The token is missing, unknown or revoked.",
    403: "The token's role does not allow it.",
    404: "There is none of this name.",
    409: "It does not go with what the office holds. `errors` says why.",
    412: "It has changed since the version in `If-Match`.",
    413: "The request is too large.",
    422: "A parameter is unknown or wrong, or the body is wrong.",
    429: "Too many requests. `Retry-After` gives the seconds to wait.",
    503: "The database cannot be used just now. Try again later.",
}


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": Refusal, "description": _REFUSALS[status]} for status in statuses}


def a_file(media_type: str, *statuses: int) -> dict[str, Any]:
    """The options of a route that answers with a file."""
    responses = {200: {"content": {media_type: {}}}, **refusals(*statuses)}
    return {"response_class": Response, "responses": responses}


def a_body(model: str, *other_types: str) -> dict[str, Any]:
    """Describes a body that is read as its file is, and so with the same messages."""
    content: dict[str, Any] = {
        "application/json": {"schema": {"$ref": f"#/components/schemas/{model}"}}
    }
    return {"requestBody": {"required": True, "content": content | {t: {} for t in other_types}}}


async def _body(request: Request, _system: DispatchingSystem) -> bytes:
    return await counted_body(request)


Body = Annotated[bytes, Depends(_body)]


class TafHeader(Header):
    # The router refuses unknown keys, and lets `lang` through.
    model_config = ConfigDict(defer_build=False, extra="ignore")


def taf_message(
    train: Train, result: Result, header: Header, at: datetime, answer: Answer | None = None
) -> Response:
    try:
        message = write_composition(train, result, header, at, answer)
    except InputError as error:
        raise RefusedError(409, *map(fault_of, error.problems)) from None
    return Response(message, media_type="application/xml")
