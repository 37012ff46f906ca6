"""All the routes under /api/v1, and how each refuses."""

from fastapi import APIRouter, Depends, Request, Response
from fastapi.dependencies.utils import get_flat_params
from fastapi.exceptions import RequestValidationError
from fastapi.params import Header, Path
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException

from kocnik.base.errors import InputError
from kocnik.base.texts import Language
from kocnik_app.office.context import office_of
from kocnik_app.office.v1 import by_own_rules, lists, records, rules, trains, vehicles, workings
from kocnik_app.office.v1.common import PREFIX, Fault, Refusal, RefusedError, fault_of, refusals
from kocnik_app.office.v1.systems import ReadingSystem

_MODULES = trains, workings, by_own_rules, records, vehicles, lists, rules
_MOST_FAULTS = 10


async def _refuse_unknown_keys(request: Request, _system: ReadingSystem) -> None:
    """A misspelt filter, if ignored, would answer for every train. The token is checked first."""
    declared = get_flat_params(request.scope["route"].dependant)
    in_query = (each for each in declared if not isinstance(each.field_info, Path | Header))
    # A client may send its language with every request.
    known = {"lang", *(each.alias for each in in_query)}
    if unknown := [key for key in request.query_params if key not in known]:
        message = f"There is no such parameter. This route takes: {', '.join(sorted(known))}."
        faults = (Fault(field=key, message=message) for key in unknown[:_MOST_FAULTS])
        raise RefusedError(422, *faults)


router = APIRouter(
    prefix=PREFIX,
    dependencies=[Depends(_refuse_unknown_keys)],
    responses=refusals(401, 422, 429, 503),
    generate_unique_id_function=lambda route: route.name,
)
for module in _MODULES:
    router.include_router(module.router, tags=["Other systems"])


def is_asked(request: Request) -> bool:
    path: str = request.scope["path"]
    return f"{path}/".startswith(f"{office_of(request).prefix}{PREFIX}/")


def with_fields(request: Request, error: Exception) -> Exception:
    """Bad input as a refusal that names its fields."""
    if isinstance(error, InputError):
        language: Language = "hr" if request.query_params.get("lang") == "hr" else "en"
        return RefusedError(422, *(fault_of(each, language) for each in error.problems))
    if isinstance(error, RequestValidationError):
        errors = error.errors()[:_MOST_FAULTS]
        named = ((each["loc"][1:] or each["loc"], each["msg"]) for each in errors)
        return RefusedError(422, *(Fault(field=str(at[0]), message=why) for at, why in named))
    return error


def _allowed(request: Request) -> str:
    """Starlette names only the methods of the first route that has this path."""
    path = request.scope["path"].removeprefix(office_of(request).prefix + PREFIX)
    routes = (each for module in _MODULES for each in module.router.routes)
    same_path = (
        each for each in routes if isinstance(each, APIRoute) and each.path_regex.match(path)
    )
    return ", ".join(sorted(method for each in same_path for method in each.methods or ()))


def refusal(request: Request, error: HTTPException) -> Response:
    headers = {"Allow": _allowed(request)} if error.status_code == 405 else error.headers
    faults = list(error.faults) if isinstance(error, RefusedError) else []
    field = "Authorization" if error.status_code in (401, 403) else None
    body = Refusal(detail=error.detail, errors=faults or [Fault(field=field, message=error.detail)])
    return JSONResponse(body.model_dump(exclude_defaults=True), error.status_code, headers)
