"""Texts that were set aside, for a person to look at."""

from typing import Annotated

from fastapi import APIRouter, Path, Response

from kocnik.base.errors import InputError
from kocnik_app.office.intake import receiving, review
from kocnik_app.office.pages.guard import guarded
from kocnik_app.office.pages.paging import paged
from kocnik_app.office.pages.record import pdf_response, record_values, text_response
from kocnik_app.office.pages.visit import Dispatcher, Reader, Visit, found
from kocnik_app.office.records import exports, search
from kocnik_app.office.storage import ledger

router = APIRouter()
Number = Annotated[int, Path(ge=1, lt=2**62)]
_SHOWN_CHARACTERS = 3000


@router.get("/aside")
def list_set_aside(visit: Reader) -> Response:
    return visit.page("aside_list", entries=paged(visit, review.set_aside(visit.db)))


@router.get("/aside/{number}.json")
def set_aside_text(visit: Reader, number: Number) -> Response:
    found(review.one_set_aside(visit.db, number))
    return text_response(visit, number, f"kocnik-{number}")


@router.get("/aside/{number}.pdf")
def set_aside_pdf(visit: Reader, number: Number) -> Response:
    found(review.one_set_aside(visit.db, number))
    record = found(receiving.parse(ledger.content(visit.db, number)))
    return pdf_response(record, None, **exports.marks_of(visit.db, number))


def _entry_page(visit: Visit, number: int, error: InputError | None = None) -> Response:
    entry = found(review.one_set_aside(visit.db, number))
    content = ledger.content(visit.db, number)
    record = receiving.parse(content)
    return visit.page(
        "aside",
        error,
        **(record_values(visit, record) if record else {"record": None}),
        entry=entry,
        beginning=content.decode("utf-8", "replace")[:_SHOWN_CHARACTERS],
        rivals=search.rivals(visit.db, record) if record else [],
        review=review.review_of(visit.db, number),
        working={},
    )


@router.get("/aside/{number}")
def show_set_aside(visit: Reader, number: Number) -> Response:
    return _entry_page(visit, number)


@router.post("/aside/{number}")
@guarded(slow=True)
def decide(visit: Dispatcher, number: Number) -> Response:
    found(review.one_set_aside(visit.db, number))
    note = visit.field("note")[:1000]
    if visit.field("decision") != "accept":
        review.mark_reviewed(visit.db, visit.actor, number, note)
        return visit.go(visit.url("/aside"), "office.saved")
    try:
        record = review.accept(visit.db, visit.actor, number, note)
    except InputError as error:
        return _entry_page(visit, number, error)
    return visit.go(visit.url(f"/records/{record.id}"), "office.aside.accepted")
