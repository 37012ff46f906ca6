"""Routes, the timetable and workers. A PIN goes in, and neither it nor its hash comes out."""

import json
import re
from types import GenericAlias
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, ValidationError, create_model
from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.base.model import Model
from kocnik.catalogues.reference import Route, TimetableEntry, Worker
from kocnik.trains.trainfile import problems_of
from kocnik_app.office.access.limits import counted_body
from kocnik_app.office.context import Db
from kocnik_app.office.editing import kinds
from kocnik_app.office.editing.kinds import KINDS, Kind
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage.database import writing
from kocnik_app.office.v1.common import (
    ID,
    Body,
    Fault,
    Limit,
    RefusedError,
    a_body,
    fault_of,
    found,
    page_of,
    refusals,
)
from kocnik_app.office.v1.systems import DispatchingSystem, PersonnelSystem, ReadingSystem
from kocnik_app.office.v1.versions import IfMatch, check, etag, unchanged

router = APIRouter()
_ROUTES, _TIMETABLE, _WORKERS = KINDS["route"], KINDS["timetable"], KINDS["worker"]
Key = Annotated[str, Path(max_length=80)]
WorkerId = Annotated[str, Path(pattern=ID)]
_Cursor = Annotated[str | None, Field(description="Of the next page, if there is one.")]
_OPEN_FIELDS: dict[str, Any] = {
    name: (info.annotation, info) for name, info in Worker.model_fields.items() if name != "pin"
}
ListedWorker = create_model("ListedWorker", **_OPEN_FIELDS, has_pin=(bool, False))
_WORKERS_FIELDS: dict[str, Any] = {"workers": GenericAlias(list, ListedWorker), "cursor": _Cursor}
Workers = create_model("Workers", **_WORKERS_FIELDS)


class Routes(BaseModel):
    routes: list[Route]
    cursor: _Cursor


class Timetable(BaseModel):
    timetable: list[TimetableEntry]
    cursor: _Cursor


async def _worker_body(request: Request, _system: PersonnelSystem) -> bytes:
    return await counted_body(request)


WorkerBody = Annotated[bytes, Depends(_worker_body)]


def _told(item: Model) -> dict[str, Any]:
    told = item.model_dump(mode="json", exclude_defaults=True, exclude={"pin"})
    if isinstance(item, TimetableEntry):
        told["kind"] = item.kind
    return told | ({"has_pin": item.pin is not None} if isinstance(item, Worker) else {})


def _list(db: Database, kind: Kind, name: str, cursor: str, limit: int) -> Response:
    keys, following = page_of(reference_data.keys(db, kind.name), cursor, limit)
    held = filter(None, (reference_data.get(db, kind.name, key, kind.model) for key in keys))
    return JSONResponse({name: list(map(_told, held)), "cursor": following})


def _get(db: Database, kind: Kind, key: str, parameter: str) -> Response:
    item = found(reference_data.get(db, kind.name, key, kind.model), parameter)
    return JSONResponse(_told(item), headers=etag(item))


def _keys_in(body: bytes, field: str, key: str) -> dict[str, Any]:
    """The body need not repeat what the path says."""
    try:
        keys = json.loads(body)
    except (ValueError, RecursionError):
        keys = None
    if not isinstance(keys, dict):
        raise RefusedError(422, Fault(field="body", message="It is not a JSON object."))
    if keys.setdefault(field, key) != key:
        raise RefusedError(422, Fault(field=field, message="It is not the one in the path."))
    return keys


def _put(db: Database, actor: str, kind: Kind, keys: dict[str, Any], pin: str = "") -> Response:
    try:
        item = kind.model.model_validate_json(json.dumps(keys), strict=True)
    except ValidationError as error:
        raise InputError(*problems_of(error)) from None
    if not (key := kind.key(item)):
        raise RefusedError(422, Fault(field=None, message="The path has no name."))
    held = reference_data.get(db, kind.name, key, kind.model)
    if pin or held is None or _told(held) | {"has_pin": 0} != _told(item) | {"has_pin": 0}:
        kinds.save(db, actor, kind, kinds.TypedItem(key, item, pin), key)
    return _get(db, kind, key, "body")


def _delete(
    db: Database, actor: str, kind: Kind, key: str, parameter: str, if_match: str | None
) -> None:
    with writing(db):
        check(if_match, _get(db, kind, key, parameter).headers["ETag"])
        try:
            kinds.delete(db, actor, kind, key)
        except InputError as error:
            raise RefusedError(409, *map(fault_of, error.problems)) from None


def _putting(model: type[BaseModel]) -> dict[str, Any]:
    body = a_body(model.__name__)
    return {
        "response_model": model,
        "responses": refusals(403, 404, 412, 413),
        "openapi_extra": body,
    }


@router.get("/routes", response_model=Routes)
def list_routes(_system: ReadingSystem, db: Db, cursor: str = "", limit: Limit = 100) -> Response:
    return _list(db, _ROUTES, "routes", cursor, limit)


@router.get("/routes/{name:path}", response_model=Route, responses=refusals(404))
def get_route(_system: ReadingSystem, db: Db, name: Key) -> Response:
    return _get(db, _ROUTES, name, "name")


@router.put("/routes/{name:path}", **_putting(Route))
def put_route(
    system: DispatchingSystem, db: Db, name: Key, body: Body, if_match: IfMatch = None
) -> Response:
    """A change reaches every train that uses the route and has not left."""
    with unchanged(db, _ROUTES, name, if_match):
        return _put(db, system.actor, _ROUTES, _keys_in(body, "name", name))


@router.delete("/routes/{name:path}", status_code=204, responses=refusals(403, 404, 409, 412))
def delete_route(system: DispatchingSystem, db: Db, name: Key, if_match: IfMatch = None) -> None:
    """Not while the timetable names it."""
    _delete(db, system.actor, _ROUTES, name, "name", if_match)


@router.get("/timetable", response_model=Timetable)
def list_timetable(
    _system: ReadingSystem, db: Db, cursor: str = "", limit: Limit = 100
) -> Response:
    return _list(db, _TIMETABLE, "timetable", cursor, limit)


@router.get("/timetable/{number:path}", response_model=TimetableEntry, responses=refusals(404))
def get_timetable_entry(_system: ReadingSystem, db: Db, number: Key) -> Response:
    return _get(db, _TIMETABLE, number, "number")


@router.put("/timetable/{number:path}", **_putting(TimetableEntry))
def put_timetable_entry(
    system: DispatchingSystem, db: Db, number: Key, body: Body, if_match: IfMatch = None
) -> Response:
    """With `days` and `departs` the office forms its trains."""
    with unchanged(db, _TIMETABLE, number, if_match):
        return _put(db, system.actor, _TIMETABLE, _keys_in(body, "train_number", number))


@router.delete("/timetable/{number:path}", status_code=204, responses=refusals(403, 404, 412))
def delete_timetable_entry(
    system: DispatchingSystem, db: Db, number: Key, if_match: IfMatch = None
) -> None:
    """Its trains that nobody has worked on are cancelled."""
    _delete(db, system.actor, _TIMETABLE, number, "number", if_match)


@router.get("/workers", response_model=Workers)
def list_workers(_system: ReadingSystem, db: Db, cursor: str = "", limit: Limit = 100) -> Response:
    return _list(db, _WORKERS, "workers", cursor, limit)


@router.get("/workers/{worker_id}", response_model=ListedWorker, responses=refusals(404))
def get_worker(_system: ReadingSystem, db: Db, worker_id: WorkerId) -> Response:
    return _get(db, _WORKERS, worker_id, "worker_id")


@router.put("/workers/{worker_id}", **_putting(ListedWorker))
def put_worker(
    system: PersonnelSystem, db: Db, worker_id: WorkerId, body: WorkerBody, if_match: IfMatch = None
) -> Response:
    """Needs a personnel token. The body may add `pin`, as text; without it he keeps his."""
    keys = _keys_in(body, "id", worker_id)
    keys.pop("has_pin", None)
    pin = keys.pop("pin", None)
    if pin is not None and not (isinstance(pin, str) and re.fullmatch("[0-9]{4,8}", pin)):
        raise RefusedError(422, Fault(field="pin", message="It is a text of 4 to 8 digits."))
    with unchanged(db, _WORKERS, worker_id, if_match):
        return _put(db, system.actor, _WORKERS, keys, pin or "")


@router.delete("/workers/{worker_id}", status_code=204, responses=refusals(403, 404, 412))
def delete_worker(
    system: PersonnelSystem, db: Db, worker_id: WorkerId, if_match: IfMatch = None
) -> None:
    """Needs a personnel token."""
    _delete(db, system.actor, _WORKERS, worker_id, "worker_id", if_match)
