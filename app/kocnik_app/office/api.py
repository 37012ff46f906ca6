"""The API that the tablets use. Its messages are those of `kocnik.protocol`."""

from collections.abc import AsyncIterator, Callable, Coroutine
from functools import partial
from pathlib import Path as File
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, HTTPException, Path, Query, Request, Response
from fastapi.routing import APIRoute
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, ConfigDict, field_validator
from sqlite_utils import Database
from starlette.concurrency import run_in_threadpool

from kocnik.base.errors import InputError
from kocnik.log.entries import MAX_ENTRIES
from kocnik.wire import protocol
from kocnik.wire.protocol import Changes, Enrolled, PhotoHeld, PhotosHeld, Receipts
from kocnik_app.office import clock
from kocnik_app.office.access import tablets
from kocnik_app.office.access.limits import address
from kocnik_app.office.context import Db, office_of
from kocnik_app.office.intake import introductions, receiving, recompute, work_queue
from kocnik_app.office.records import photos
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage.crowding import IN_A_REQUEST, is_crowded
from kocnik_app.office.storage.database import Row, value
from kocnik_app.office.storage.health import trouble
from kocnik_app.office.storage.ledger import Delivery
from kocnik_app.office.trains import by_station, forming, log_exchange, statuses


class _CountedRoute(APIRoute):
    """FastAPI parses a body before anything else, the token included."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def counted(request: Request) -> Response:
            if self.body_field and is_crowded(await request.body(), IN_A_REQUEST):
                raise HTTPException(413, "The request has too many values.")
            return await handle(request)

        return counted


router = APIRouter(
    prefix="/api", route_class=_CountedRoute, generate_unique_id_function=lambda route: route.name
)
_bearer = HTTPBearer(auto_error=False, description="The token that enrolment gave.")
_REFUSALS = {
    400: "The body is not JSON.",
    401: "The token is missing, unknown or revoked.",
    403: "`bad-code`: the code is wrong, used, expired or meant for another tablet.",
    404: "The office does not run with `--demo`.",
    409: "`already-enrolled`: a tablet with this id is active. The code stays unused.",
    413: "The request, or a record in it, is too large.",
    422: "The message does not fit its schema.",
    429: "Too many requests. `Retry-After` gives the seconds to wait.",
    503: "The database cannot be used just now. Try again later.",
}
_MOST_ENTRIES_SENT = 2 * MAX_ENTRIES
_PHOTO_REFUSALS = {
    409: "No stored record names this photo.",
    422: "It is too large, no JPEG, or not the photo with this hash. What had come is dropped.",
}


# The core's models are built on first use, which FastAPI does not expect of a request's body.
class Enrolment(protocol.Enrolment):
    model_config = ConfigDict(defer_build=False)


class Push(protocol.Push):
    model_config = ConfigDict(defer_build=False)

    @field_validator("sent_at", mode="before")
    @classmethod
    def _not_a_number(cls, sent_at: object) -> object:
        """Pydantic would take one as seconds or as milliseconds, by its size."""
        if not isinstance(sent_at, str) or ":" not in sent_at:
            raise ValueError("write the time as 2026-12-31T23:59:00Z")
        return sent_at


class Logs(protocol.Logs):
    model_config = ConfigDict(defer_build=False)


class Wanted(protocol.Wanted):
    model_config = ConfigDict(defer_build=False)


class PhotosAsked(protocol.PhotosAsked):
    model_config = ConfigDict(defer_build=False)


class Refused(BaseModel):
    detail: str


class Health(BaseModel):
    status: Literal["ok"]


class DemoCode(BaseModel):
    code: str


def _refusals(*codes: int) -> dict[int | str, dict[str, Any]]:
    return {s: {"model": Refused, "description": _REFUSALS[s]} for s in (*codes, 503)}


async def _admitted(request: Request) -> AsyncIterator[None]:
    async with office_of(request).tablets_at_once:
        yield


# A crowd of tablets waits here, or it would take every thread that the pages need too.
_A_FEW_AT_ONCE = [Depends(_admitted, scope="function")]


def _tablet(
    request: Request,
    db: Db,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> Row:
    limits = office_of(request).limits
    tablet = tablets.by_token(db, bearer.credentials) if bearer else None
    if tablet is None:
        limits.bad_tokens.spend(address(request))
        raise HTTPException(401, _REFUSALS[401], headers={"WWW-Authenticate": "Bearer"})
    request.state.who = tablet["id"]
    limits.tablet.spend(tablet["id"])
    return tablet


CallingTablet = Annotated[Row, Depends(_tablet)]


@router.get("/health", responses=_refusals())
def health(db: Db) -> Health:
    """Whether the office runs and can write to its database."""
    if cause := trouble(db):
        raise HTTPException(503, f"The office cannot store anything: {cause}.")
    return Health(status="ok")


@router.get("/demo", responses=_refusals(404))
def demo_code(request: Request, db: Db) -> DemoCode:
    """An enrolment code for anyone who asks, in a demo office only."""
    if not office_of(request).demo:
        raise HTTPException(404, _REFUSALS[404])
    count = value(db, "SELECT count(*) FROM tablets")
    return DemoCode(code=tablets.issue_code(db, tablets.DEMO_ACTOR, f"Demo tablet {count + 1}"))


@router.post("/enrol", responses=_refusals(400, 403, 409, 413, 422, 429))
def enrol(enrolment: Enrolment, request: Request, db: Db) -> Enrolled:
    """Trades a one-time code for the tablet's token."""
    bad_codes = office_of(request).limits.bad_codes
    bad_codes.spend(address(request))
    answer = tablets.enrol(db, enrolment.code, enrolment.tablet_id)
    if not isinstance(answer, Enrolled):
        raise HTTPException(403 if answer == "bad-code" else 409, answer)
    bad_codes.refund(address(request))
    introductions.introduce(db, enrolment.tablet_id, enrolment.key, allowed=True)
    return answer


def push_records(
    push: Push, tablet: Row, db: Database, came_at: int | None = None, database: File | None = None
) -> Receipts:
    """The wait since it `came_at` is no fault of the tablet's clock.

    Given the path of the `database`, records may be left to be judged after a rush.
    """
    offset = int(push.sent_at.timestamp()) - (came_at or clock.now())
    in_a_rush = database is not None and work_queue.is_rush()
    introductions.introduce(db, tablet["id"], push.key)
    error_s = offset + push.corrected_by_s
    # Nobody knows since when a clock that jumped has been slow, so nothing is made younger by it.
    error_s = max(error_s, 0) if push.clock_jumped else error_s
    tablets.note_dating_error(db, tablet, error_s)
    delivery = Delivery(tablet["id"], clock_offset_s=error_s)
    try:
        arrivals = receiving.receive(db, push.records, delivery, push.proofs, in_a_rush=in_a_rush)
    except InputError as error:
        raise HTTPException(413, str(error)) from None
    if database and in_a_rush and arrivals:
        work_queue.judge_later(database)
    tablets.note_contact(db, tablet, offset)
    return Receipts(
        receipts=tuple(arrival.receipt for arrival in arrivals),
        held=tablets.held(db, tablet["id"]),
        office_time=clock.moment(clock.now()),
    )


@router.post(
    "/records",
    dependencies=_A_FEW_AT_ONCE,
    name="push_records",
    responses=_refusals(400, 401, 413, 422, 429),
)
async def queue_push(push: Push, request: Request, tablet: CallingTablet, db: Db) -> Receipts:
    """Stores records and gives a receipt for each, in order. Sending one again does no harm."""
    take = partial(push_records, push, tablet, db, clock.now(), office_of(request).database)
    if await run_in_threadpool(all, (receiving.is_known(db, text) for text in push.records)):
        return await run_in_threadpool(take)
    return await work_queue.in_turn(take)


def _before_a_pull(db: Database, tablet: Row) -> None:
    tablets.note_contact(db, tablet)
    forming.keep_up(db)
    statuses.renew_stale(db)
    reference_data.drop_expired(db)


@router.get("/changes", dependencies=_A_FEW_AT_ONCE, responses=_refusals(401, 422, 429))
def pull_changes(tablet: CallingTablet, db: Db, cursor: str = "", logs: bool = False) -> Changes:
    """What changed since the cursor of the last answer. Ask again while `more` is true.

    A tablet that exchanges `logs` is not sent the kinds `prepared` and `recent`.
    """
    _before_a_pull(db, tablet)
    return reference_data.changes_since(db, cursor, logs=logs)


@router.post("/changes", dependencies=_A_FEW_AT_ONCE, responses=_refusals(400, 401, 413, 422, 429))
def pull_wanted_changes(wanted: Wanted, tablet: CallingTablet, db: Db, cursor: str = "") -> Changes:
    """As the GET with `logs`, but of the trains it tells only those that are wanted."""
    _before_a_pull(db, tablet)
    return by_station.changes_for(db, cursor, wanted)


def _exchange_judged(db: Database, sent: protocol.Logs, tablet_id: str) -> protocol.Logs:
    """Records that a rush left pending come first, or their passes would count unjudged."""
    recompute.settle_trains(db, [part.train_id for part in sent.trains])
    return log_exchange.exchange(db, sent, tablet_id)


@router.post("/logs", dependencies=_A_FEW_AT_ONCE, responses=_refusals(400, 401, 413, 422, 429))
async def exchange_logs(sent: Logs, tablet: CallingTablet, db: Db) -> Logs:
    """Stores the entries, and answers with those that do not lead to the tablet's heads."""
    if sum(len(part.entries) for part in sent.trains) > _MOST_ENTRIES_SENT:
        raise HTTPException(413, f"A request may have {_MOST_ENTRIES_SENT} entries.")
    answer = await work_queue.in_turn(partial(_exchange_judged, db, sent, tablet["id"]))
    return Logs(trains=answer.trains)


@router.post("/photos", dependencies=_A_FEW_AT_ONCE, responses=_refusals(400, 401, 413, 422, 429))
def photos_held(asked: PhotosAsked, _tablet: CallingTablet, db: Db) -> PhotosHeld:
    """How much of each photo the office holds."""
    return photos.held(db, asked.sha256)


async def _chunk(request: Request, _tablet: CallingTablet) -> bytes:
    return await request.body()


@router.post(
    "/photos/{sha256}",
    responses=_refusals(401, 413, 429)
    | {status: {"model": Refused, "description": why} for status, why in _PHOTO_REFUSALS.items()},
    openapi_extra={"requestBody": {"content": {"application/octet-stream": {}}}},
)
def add_to_photo(
    sha256: Annotated[str, Path(pattern="^[0-9a-f]{64}$")],
    offset: Annotated[int, Query(ge=0)],
    size: Annotated[int, Query(ge=1, le=2**31)],
    chunk: Annotated[bytes, Depends(_chunk)],
    db: Db,
) -> PhotoHeld:
    """Appends the body to a photo of `size` bytes, if `offset` is what the office holds of it."""
    if not photos.is_named(db, sha256):
        raise HTTPException(409, _PHOTO_REFUSALS[409])
    try:
        return photos.append(db, sha256, offset, size, chunk)
    except InputError as error:
        raise HTTPException(422, str(error)) from None
