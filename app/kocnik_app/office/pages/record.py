"""One record: its page, its PDF, its exact text and its wagon list."""

from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter, HTTPException, Response

from kocnik.braking.working import explain
from kocnik.forms.wording import condition_lines, pdf_name, still_owed_words, stop_words
from kocnik.procedure.describe import describe_difference
from kocnik.procedure.timeline import timeline
from kocnik.records.check_code import short_code
from kocnik.records.record import Record
from kocnik_app.office.access import tablets
from kocnik_app.office.intake import recompute, review
from kocnik_app.office.pages.guard import guarded
from kocnik_app.office.pages.visit import Dispatcher, Reader, Visit, attachment, found
from kocnik_app.office.records import exports, photos, search
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.storage import ledger
from kocnik_app.office.trains import record_entries, statuses

router = APIRouter()
_EXPLAINED = ("total_mass_t", "required_percent", "required_braked_t", "actual_braked_t")


def record_values(visit: Visit, record: Record) -> dict[str, Any]:
    """What the template `parts/record.html` needs. It is used for a record set aside too."""
    return {
        "record": record,
        "arrived": photos.held(visit.db, (each.sha256 for each in record.photos)).complete,
        "stop": stop_words(record, visit.language),
        "still_owed": still_owed_words(record, visit.language),
        "differences": [
            describe_difference(each, visit.language) for each in record.list_differences
        ],
        "timeline": timeline(record.plan, record.observations, visit.language),
        "conditions": condition_lines(record, visit.language),
    }


def pdf_response(
    record: Record, images: Mapping[str, bytes] | None = None, **marks: str
) -> Response:
    pdf = exports.pdf_of(record, images, **marks)
    if pdf is None:
        raise HTTPException(422, "no-pdf")
    headers = attachment(pdf_name(record, superseded=bool(marks.get("superseded_by"))), "inline")
    return Response(pdf, media_type="application/pdf", headers=headers)


def text_response(visit: Visit, number: int, name: str) -> Response:
    content = ledger.content(visit.db, number)
    return Response(content, media_type="application/json", headers=attachment(f"{name}.json"))


def _working(visit: Visit, record: Record) -> dict[str, Any]:
    rulebook = rulebooks.rulebook(visit.db, record.plan.rulebook)
    if rulebook is None or record.result is None:
        return {}
    return {name: explain(record.train, rulebook, name, visit.language) for name in _EXPLAINED}


@router.get("/records/{record_id}.pdf")
def record_pdf(visit: Reader, record_id: str) -> Response:
    row = found(search.by_id(visit.db, record_id))
    record = ledger.record(visit.db, row["number"])
    marks = exports.marks_of(visit.db, row["number"])
    return pdf_response(record, photos.of_record(visit.db, record), **marks)


@router.get("/photos/{sha256}.jpg")
def photo(visit: Reader, sha256: str) -> Response:
    return Response(found(photos.image(visit.db, sha256)), media_type="image/jpeg")


@router.get("/records/{record_id}.json")
def record_text(visit: Reader, record_id: str) -> Response:
    return text_response(visit, found(search.by_id(visit.db, record_id))["number"], record_id)


@router.get("/records/{record_id}")
def show_record(visit: Reader, record_id: str) -> Response:
    db = visit.db
    judged = statuses.judge(db, found(search.by_id(db, record_id))["sheet_id"])
    # Read again: the first look at a train of 1.0.0 may flag its records.
    row = found(search.by_id(db, record_id))
    entry = found(ledger.entry(db, row["number"]))
    record = ledger.record(db, row["number"])
    return visit.page(
        "record",
        **record_values(visit, record),
        row=row,
        judged=judged,
        in_log=judged and record_entries.is_in(judged.log, record_id),
        todays_result=recompute.todays_result(db, record),
        entry=entry,
        check_code=short_code(entry["sha256"]),
        clock_was_off=tablets.is_far_off(entry["clock_offset_s"]),
        tablet=tablets.find(db, record.tablet_id),
        review=review.review_of(db, row["number"]),
        corrected=search.by_id(db, record.corrects) if record.corrects else None,
        corrections=search.corrections(db, record_id),
        same_train=search.of_sheet(db, record.sheet_id),
        working=_working(visit, record) if row["recomputed"] == "same" else {},
    )


@router.post("/records/{record_id}/review")
@guarded()
def review_record(visit: Dispatcher, record_id: str) -> Response:
    number = found(search.by_id(visit.db, record_id))["number"]
    review.mark_reviewed(visit.db, visit.actor, number, visit.field("note")[:1000])
    return visit.go(visit.url(f"/records/{record_id}"), "office.saved")
