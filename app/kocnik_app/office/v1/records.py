"""Searching the signed records, and each as JSON, as its PDF and as a TAF TSI message."""

import json
from datetime import date, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Path, Query, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from sqlite_utils import Database

from kocnik.braking.result import Result
from kocnik.records.record import Outcome, Record
from kocnik.records.run import ProcedureId
from kocnik_app.office import clock
from kocnik_app.office.context import Db
from kocnik_app.office.intake import recompute
from kocnik_app.office.records import exports, photos, record_proofs, search
from kocnik_app.office.records.search import Search
from kocnik_app.office.storage import ledger
from kocnik_app.office.storage.database import Row
from kocnik_app.office.trains import statuses
from kocnik_app.office.v1.common import (
    ID,
    Day,
    Fault,
    Limit,
    RefusedError,
    TafHeader,
    a_file,
    found,
    refusals,
    taf_message,
)
from kocnik_app.office.v1.systems import ReadingSystem

router = APIRouter(prefix="/records")
RecordId = Annotated[str, Path(pattern=ID)]
Words = Annotated[str, Query(max_length=80)]
Cursor = Annotated[str, Query(pattern=r"^(-?[0-9]{1,15}\.[0-9]{1,15})?$")]
Wanted = Literal["", "passed", "failed", "abandoned", "no-go", "limited", "flagged"]
_DAYS = date(1970, 1, 1), date(3000, 1, 1)


class RecordBrief(BaseModel):
    """A passed test is no leave to go: ask its train."""

    id: str
    train_id: str
    train_number: str
    station: str
    ended_at: datetime
    testers: str
    procedure: ProcedureId
    tests: list[str]
    outcome: Outcome
    verdict: Literal["go", "no-go"] | None = Field(description="Of the calculation alone.")
    recomputed: recompute.State = Field(description="Anything but `same` is flagged.")
    differences: list[str]
    origin: record_proofs.Origin = Field(description="Whether its tablet's key signed it.")
    corrects: str | None
    corrected: bool
    superseded_by: str | None = Field(None, description="Its correction, which holds instead.")
    forked: bool = Field(False, description="What it corrects has another correction too.")


class Records(BaseModel):
    records: list[RecordBrief]
    cursor: str | None = Field(description="Of the next page, if there is one.")


class RecordWhole(RecordBrief):
    record: Record
    sha256: str = Field(description="Of its exact text.")
    received_at: datetime
    todays_result: Result | None = Field(description="Where later rules give another.")


def _brief(row: Row) -> RecordBrief:
    more = {
        "train_id": row["sheet_id"],
        "ended_at": clock.moment(row["ended_at"]),
        "tests": row["tests"].replace("+", " ").split(),
        "differences": row["differences"].split(),
    }
    return RecordBrief.model_validate(dict(row) | more)


def _stored(db: Database, record_id: str) -> tuple[Row, Record]:
    # The first look at a train of 1.0.0 may flag its records.
    statuses.find(db, found(search.by_id(db, record_id), "record_id")["sheet_id"])
    row = found(search.by_id(db, record_id), "record_id")
    return row, ledger.record(db, row["number"])


@router.get("")
def search_records(
    _system: ReadingSystem,
    db: Db,
    train: Words = "",
    vehicle: Annotated[str, Query(max_length=80, description="Or its last digits.")] = "",
    worker: Words = "",
    station: Words = "",
    outcome: Wanted = "",
    since: Day | None = None,
    until: Day | None = None,
    cursor: Cursor = "",
    limit: Limit = 50,
) -> Records:
    """Newest first. Days are Croatian, and both are included."""
    since, until = (day and min(max(day, _DAYS[0]), _DAYS[1]) for day in (since, until))
    ended_at, _, number = cursor.partition(".")
    before = (int(ended_at), int(number)) if cursor else search.NEWEST
    wanted = Search(vehicle, train, worker, station, outcome, since, until)
    rows = search.find(db, wanted, limit + 1, before)
    following = ".".join(map(str, search.place(rows[limit - 1]))) if rows[limit:] else None
    return Records(records=[_brief(row) for row in rows[:limit]], cursor=following)


@router.get("/{record_id}", response_model=RecordWhole, responses=refusals(404))
def get_record(_system: ReadingSystem, db: Db, record_id: RecordId) -> Response:
    """The record, with what the office made of it."""
    row, record = _stored(db, record_id)
    entry = found(ledger.entry(db, row["number"]), "record_id")
    today = recompute.todays_result(db, record)
    whole = _brief(row).model_dump(mode="json") | {
        "record": json.loads(record.model_dump_json(exclude_defaults=True)),
        "sha256": entry["sha256"],
        "received_at": f"{clock.moment(entry['received_at']):%Y-%m-%dT%H:%M:%SZ}",
        "todays_result": today and today.model_dump(mode="json"),
    }
    return JSONResponse(whole)


@router.get("/{record_id}/record.json", **a_file("application/json", 404))
def record_text(_system: ReadingSystem, db: Db, record_id: RecordId) -> Response:
    """Its exact text, as it was sealed."""
    number = found(search.by_id(db, record_id), "record_id")["number"]
    return Response(ledger.content(db, number), media_type="application/json")


@router.get("/{record_id}/record.pdf", **a_file("application/pdf", 404, 409))
def record_pdf(_system: ReadingSystem, db: Db, record_id: RecordId) -> Response:
    """Its form, with the photos that have arrived."""
    row, record = _stored(db, record_id)
    marks = exports.marks_of(db, row["number"])
    if pdf := exports.pdf_of(record, photos.of_record(db, record), **marks):
        return Response(pdf, media_type="application/pdf")
    raise RefusedError(409, Fault(field="record", message="It does not fit its form."))


@router.get("/{record_id}/taf.xml", **a_file("application/xml", 404, 409))
def record_taf(
    _system: ReadingSystem, db: Db, record_id: RecordId, header: Annotated[TafHeader, Query()]
) -> Response:
    """The Train Composition Message of the train as this test left it."""
    row, record = _stored(db, record_id)
    if record.result is None or row["recomputed"] != "same":
        lack = Fault(field="result", message="It has no calculation that the office confirmed.")
        raise RefusedError(409, lack)
    if row["corrected"]:
        later = f"It is superseded by record {row['superseded_by']}."
        raise RefusedError(409, Fault(field="record", message=later))
    return taf_message(record.train, record.result, header, record.ended_at, record.answer)
