"""Planning trains, reading their status, and the feed of what became of them."""

from collections.abc import Container
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Header, Path, Query, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, StringConstraints
from sqlite_utils import Database

from kocnik.base.spreadsheet import XLSX_TYPE
from kocnik.base.texts import Language, text
from kocnik.braking.conditions import Condition
from kocnik.braking.result import Result
from kocnik.log.card import Card
from kocnik.log.entries import YEARS
from kocnik.log.timeline import EntryLine
from kocnik.records.answer import Ground, NextStep, Reason, State
from kocnik.records.run import ProcedureId, TestLetter
from kocnik.trains.train import Train, TrainKind
from kocnik.trains.trainfile import read_train
from kocnik.wagon_lists.column_map import ColumnMap
from kocnik.wagon_lists.preview import Preview
from kocnik.wagon_lists.wagon_list import read_wagon_list
from kocnik_app.office import clock
from kocnik_app.office.context import Db
from kocnik_app.office.records import search
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage.database import writing
from kocnik_app.office.trains import board, feed, forming, journeys, plans, statuses
from kocnik_app.office.trains.statuses import Judged, Stage
from kocnik_app.office.v1 import versions
from kocnik_app.office.v1.common import (
    ID,
    Body,
    Fault,
    Lang,
    Limit,
    Moment,
    RefusedError,
    TafHeader,
    a_body,
    a_file,
    fault_of,
    found,
    questions_refused,
    refusals,
    taf_message,
)
from kocnik_app.office.v1.systems import DispatchingSystem, ReadingSystem

router = APIRouter()
TrainId = Annotated[str, Path(pattern=ID, description="Any name that is yours for this one run.")]
Words = Annotated[str | None, Query(max_length=80)]
_MOST_ON_THE_BOARD = 10_000


class BriefStatus(BaseModel):
    """`tests` are the letters owed, `check` the positions to visit, `until` when leave lapses."""

    may_leave: bool
    state: State
    tests: list[TestLetter]
    check: list[int]
    until: datetime | None
    reasons: list[Reason]
    next_step: NextStep | None
    under_test: bool
    departed_at: datetime | None
    headline: str = Field("", description="The verdict in words, with its conditions.")
    conditional: bool = Field(False, description="It may leave only as `conditions` say.")
    conditions: tuple[Condition, ...] = ()
    lapsed_under_way: bool = Field(False, description="It left with leave, which has run out.")


class GroundStanding(BaseModel):
    holds: bool
    evidence: str = Field(description="Where it does not hold, what is missing.")


class TrainStatus(BriefStatus):
    """What `kocnik status --json` prints."""

    grounds: dict[Ground, GroundStanding] = Field(default_factory=dict)
    procedure: ProcedureId | None
    deferred: tuple[TestLetter, ...]
    result: Result | None


class TrainBrief(BaseModel):
    id: str
    number: str
    kind: TrainKind
    state: Stage
    station: str
    track: str
    departs_at: datetime | None
    status: BriefStatus


class BoardRow(TrainBrief):
    heard_at: datetime = Field(description="When its newest entry reached the office.")


class Board(BaseModel):
    trains: list[BoardRow]
    left_out: int


class LogLine(BaseModel):
    id: str
    at: datetime
    worker: str
    device: str
    record: str | None
    act: dict[str, Any]
    words: str
    note: str = Field(description="Why it counts for less than it seems to.")


class TrainWhole(BoardRow):
    status: TrainStatus
    train: Train
    log: list[LogLine]
    records: list[str]
    notes: list[str] = Field(description="What a PUT noticed in the list that it read.")


class FeedItem(BaseModel):
    """`train` is as it stood just after the event."""

    cursor: str
    at: datetime
    event: feed.Event
    record: str | None
    train: TrainBrief


class Feed(BaseModel):
    events: list[FeedItem]
    cursor: str
    more: bool
    reset: bool = Field(description="The cursor was unknown, so the feed begins anew.")


def _time(moment: datetime | int | None) -> str | None:
    moment = clock.moment(moment) if isinstance(moment, int) else moment
    return moment.isoformat().replace("+00:00", "Z") if moment else None


def _brief(card: Card, stage: str, language: Language) -> dict[str, Any]:
    return {
        "id": card.train_id,
        **card.model_dump(mode="json", include={"number", "kind", "station", "track"}),
        "state": stage,
        "departs_at": _time(card.departs_at),
        "status": card.answer.as_json(language),
    }


def _row(listed: statuses.Listed, language: Language) -> dict[str, Any]:
    return _brief(listed.card, listed.stage, language) | {"heard_at": _time(listed.heard_at)}


def _line(line: EntryLine) -> dict[str, Any]:
    entry = line.entry
    return {
        "id": entry.id,
        "at": _time(entry.at),
        "worker": entry.worker,
        "device": entry.device,
        "record": entry.record,
        "act": {"do": entry.act.do, **entry.act.model_dump(mode="json", exclude_defaults=True)},
        "words": line.words,
        "note": line.note,
    }


def _whole(
    db: Database, train_id: str, language: Language, notes: list[str], code: int = 200
) -> Response:
    judged = found(statuses.judge(db, train_id), "train_id")
    whole = _row(judged.listed, language) | {
        "status": judged.status.as_json(language),
        "train": judged.status.train.model_dump(mode="json", exclude_defaults=True),
        "log": [_line(line) for line in judged.timeline(language)],
        "records": [row["id"] for row in search.of_sheet(db, train_id)],
        "notes": notes,
    }
    return JSONResponse(whole, code, {"ETag": f'"{plans.version_of(judged.log)}"'})


@router.get("/trains", response_model=Board)
def list_trains(
    _system: ReadingSystem,
    db: Db,
    station: str = "",
    state: Literal[Stage, ""] = "",
    lang: Lang = "en",
) -> Response:
    """The board: today's trains, by station and time of departure."""
    forming.keep_up(db)
    today = board.today(db, station, state, _MOST_ON_THE_BOARD)
    listed = [_row(each, lang) for each in today.trains]
    return JSONResponse({"trains": listed, "left_out": today.left_out})


@router.get("/trains/{train_id}", response_model=TrainWhole, responses=refusals(404))
def get_train(_system: ReadingSystem, db: Db, train_id: TrainId, lang: Lang = "en") -> Response:
    """The train as it stands, whether it may leave, and its log, oldest first."""
    return _whole(db, train_id, lang, [])


def _given(train: Train, keys: Container[str]) -> dict[str, Any]:
    return {key: each for key, each in train if key in keys and each not in (None, "", ())}


def _read(db: Database, body: bytes, answers: list[str], language: Language) -> Preview:
    given = dict(answer.rpartition(":")[::2] for answer in answers)
    preview = read_wagon_list(
        body, given, lambda key: reference_data.get(db, "columns", key, ColumnMap)
    )
    if preview.questions:
        raise questions_refused(preview.questions, language)
    return preview


@router.put(
    "/trains/{train_id}",
    response_model=TrainWhole,
    responses={201: {"model": TrainWhole, "description": "The train is new."}}
    | refusals(403, 409, 412, 413),
    openapi_extra=a_body("Train", "application/xml", "text/csv", XLSX_TYPE),
)
def put_train(
    system: DispatchingSystem,
    db: Db,
    train_id: TrainId,
    body: Body,
    station: Words = None,
    track: Words = None,
    departs_at: Moment | None = None,
    number: Words = None,
    kind: TrainKind | None = None,
    route: Annotated[str | None, Query(max_length=80, description="One of the office's.")] = None,
    answer: Annotated[list[Annotated[str, StringConstraints(pattern=":")]], Query()] = [],  # noqa: B006
    if_match: Annotated[str | None, Header()] = None,
    lang: Lang = "en",
) -> Response:
    """Plans or changes a train, from a train file, a TAF TSI message or a wagon list.

    Only what differs from the last PUT is entered, so repeating one changes nothing.
    """
    if departs_at:
        _check_departure(db, train_id, departs_at)
    if route is not None and route not in reference_data.keys(db, "route", route):
        raise RefusedError(422, Fault(field="route", message="The office has no such route."))
    is_train_file = body.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    read = Preview(train=read_train(body)) if is_train_file else _read(db, body, answer, lang)
    asked = {"number": number, "kind": kind, "route": route}

    def make(planned: Train | None) -> Train:
        """A list or a message leaves the rest of a planned train as it is."""
        keys = _given(planned, Train.model_fields) if planned and not is_train_file else {}
        keys |= _given(read.train, read.train.model_fields_set) if read.train else {}
        keys |= {} if is_train_file else {"vehicles": read.vehicles}
        keys |= {key: each for key, each in asked.items() if each}
        keys = {"number": "" if is_train_file else train_id} | keys
        if is_train_file and read.train:
            # A file is the whole train, so nothing in it is left over.
            planned = Train(kind=read.train.kind, number=keys["number"], route=read.train.route)
        keys = journeys.completed(db, keys, planned)
        return Train.model_validate({"kind": "freight"} | keys)

    place = {"station": station, "track": track, "departs_at": departs_at}
    place = {key: each for key, each in place.items() if each is not None}
    seen = if_match and if_match.removeprefix("W/").strip('"')
    try:
        is_new = plans.put(db, system.actor, train_id, make, place, seen)
    except plans.ChangedMeanwhileError:
        stale = Fault(field="If-Match", message="The train has changed since this version.")
        raise RefusedError(412, stale) from None
    except plans.HasLeftError as error:
        left = Fault(field="number", message=f"{error} POST /trains/{train_id}/next gives it one.")
        raise RefusedError(409, left) from None
    notes = [note.message(lang) for note in read.notes]
    twins = board.twins_of(db, found(statuses.find(db, train_id), "train_id"))
    notes += [f"{text('timetable.twin', lang)} {each.card.train_id}" for each in twins]
    return _whole(db, train_id, lang, notes, 201 if is_new else 200)


def _check_departure(db: Database, train_id: str, departs_at: datetime) -> None:
    if departs_at.year not in YEARS[1:-1]:
        raise RefusedError(422, Fault(field="departs_at", message="The year is out of range."))
    known = statuses.find(db, train_id)
    left_at = known.card.answer.departed_at if known else None
    if left_at and departs_at - left_at > timedelta(days=1):
        message = "This train has departed. Another day's train needs an id of its own."
        raise RefusedError(409, Fault(field="departs_at", message=message))


@router.post(
    "/trains/{train_id}/cancel", response_model=TrainWhole, responses=refusals(403, 404, 412)
)
def cancel_train(
    system: DispatchingSystem,
    db: Db,
    train_id: TrainId,
    lang: Lang = "en",
    if_match: versions.IfMatch = None,
) -> Response:
    """Every tablet then shows that it may not leave. Its log stays, and a PUT opens it again."""
    with writing(db):
        log = found(statuses.judge(db, train_id), "train_id").log
        versions.check(if_match, plans.version_of(log))
        plans.cancel(db, system.actor, train_id)
    return _whole(db, train_id, lang, [])


def _calculated(db: Database, train_id: str) -> tuple[Judged, Result]:
    judged = found(statuses.judge(db, train_id), "train_id")
    if judged.status.result is None:
        raise RefusedError(409, *map(fault_of, judged.status.problems))
    return judged, judged.status.result


@router.get("/trains/{train_id}/pe-54.pdf", **a_file("application/pdf", 404, 409))
def train_pdf(_system: ReadingSystem, db: Db, train_id: TrainId) -> Response:
    """The report on its consist and brakes. If it may not leave, that stands across the page."""
    from kocnik.forms.pdf import status_pdf

    judged, _ = _calculated(db, train_id)
    return Response(status_pdf(judged.status, judged.at), media_type="application/pdf")


@router.get("/trains/{train_id}/taf.xml", **a_file("application/xml", 404, 409))
def train_taf(
    _system: ReadingSystem, db: Db, train_id: TrainId, header: Annotated[TafHeader, Query()]
) -> Response:
    """Its Train Composition Message, which does not say whether it may leave."""
    judged, result = _calculated(db, train_id)
    at = judged.listed.card.active_at
    return taf_message(judged.status.train, result, header, at, judged.status)


@router.get("/feed", response_model=Feed)
def read_feed(
    _system: ReadingSystem, db: Db, cursor: str = "", limit: Limit = 100, lang: Lang = "en"
) -> Response:
    """What became of the trains since the cursor of the last answer. Ask again while `more`."""
    forming.keep_up(db)
    statuses.renew_stale(db)
    place = feed.place_of(db, cursor)
    items = feed.after(db, place or 0, limit + 1)
    events = [
        {
            "cursor": feed.cursor_of(item),
            "at": _time(item["at"]),
            "event": item["event"],
            "record": item["record"],
            "train": _brief(Card.model_validate_json(item["card"]), item["stage"], lang),
        }
        for item in items[:limit]
    ]
    last = events[-1]["cursor"] if events else cursor if place else ""
    page = {"events": events, "cursor": last, "more": len(items) > limit, "reset": place is None}
    return JSONResponse(page)
