"""A train past its departure: stations, arrival, its next working, and disbanding."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from pydantic import StringConstraints
from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.base.texts import Language
from kocnik_app.office.context import Db
from kocnik_app.office.trains import statuses, workings
from kocnik_app.office.v1.common import ID, Fault, Lang, RefusedError, found, refusals
from kocnik_app.office.v1.systems import DispatchingSystem
from kocnik_app.office.v1.trains import TrainId, TrainWhole, get_train

router = APIRouter()
_ANSWER: dict[str, Any] = {"response_model": TrainWhole, "responses": refusals(403, 404, 409)}
_Words = Annotated[str, StringConstraints(max_length=80)]


@contextmanager
def _step(db: Database, train_id: str, language: Language) -> Iterator[None]:
    found(statuses.find(db, train_id), "train_id")
    try:
        yield
    except InputError as error:
        faults = (Fault(field="train_id", message=each.cause(language)) for each in error.problems)
        raise RefusedError(409, *faults) from None


@router.post("/trains/{train_id}/reach", **_ANSWER)
def reach_station(
    system: DispatchingSystem, db: Db, train_id: TrainId, station: _Words, lang: Lang = "en"
) -> Response:
    """The sections up to that station bind no more. The last one's end is its arrival."""
    with _step(db, train_id, lang):
        workings.reach(db, system.actor, train_id, station.strip())
    return get_train(system, db, train_id, lang)


@router.post("/trains/{train_id}/arrive", **_ANSWER)
def arrive(system: DispatchingSystem, db: Db, train_id: TrainId, lang: Lang = "en") -> Response:
    """Ends its working. Its vehicles keep their tests for the next."""
    with _step(db, train_id, lang):
        workings.arrive(db, system.actor, train_id)
    return get_train(system, db, train_id, lang)


@router.post("/trains/{train_id}/next", **_ANSWER)
def next_working(
    system: DispatchingSystem,
    db: Db,
    train_id: TrainId,
    into: Annotated[str | None, Query(pattern=ID, description="A planned train's id.")] = None,
    number: _Words | None = None,
    loads: Literal["same", "unknown"] = "unknown",
    reverse: bool = False,
    lang: Lang = "en",
) -> Response:
    """Its vehicles go on with their tests, `into` a train or under a `number`. Gives that train."""
    if (into is None) == (number is None):
        raise RefusedError(422, Fault(field="into", message="Give either `into` or `number`."))
    if into:
        found(statuses.find(db, into), "into")
    onward = workings.Onward(
        into or "", (number or "").strip(), same_loads=loads == "same", reverse=reverse
    )
    with _step(db, train_id, lang):
        later = workings.go_on(db, system.actor, train_id, onward)
    return get_train(system, db, later, lang)


@router.post("/trains/{train_id}/disband", **_ANSWER)
def disband(system: DispatchingSystem, db: Db, train_id: TrainId, lang: Lang = "en") -> Response:
    """Its vehicles are parted, and its tests hold for no other train."""
    with _step(db, train_id, lang):
        workings.disband(db, system.actor, train_id)
    return get_train(system, db, train_id, lang)
