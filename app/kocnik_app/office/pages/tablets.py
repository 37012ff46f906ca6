"""The tablets: enrolling, revoking, and bringing in the records of one by file."""

from collections import Counter

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik_app.office.access import keys, tablets
from kocnik_app.office.intake import introductions, receiving, review
from kocnik_app.office.pages.addresses import addresses
from kocnik_app.office.pages.guard import guarded
from kocnik_app.office.pages.paging import paged
from kocnik_app.office.pages.visit import Administrator, Dispatcher, Reader, Visit, found

router = APIRouter()
MAX_RECORD_FILE_BYTES = 200_000_000


def _tablets_page(visit: Visit, error: InputError | None = None) -> Response:
    return visit.page(
        "tablets",
        error,
        tablets=tablets.all_tablets(visit.db),
        waiting_keys=keys.waiting(visit.db),
        codes=tablets.open_codes(visit.db),
        where=addresses(visit.request),
        max_file_mb=MAX_RECORD_FILE_BYTES // 1_000_000,
    )


def _code_page(visit: Visit, name: str, for_tablet: str | None = None) -> Response:
    code = tablets.issue_code(visit.db, visit.actor, name, for_tablet)
    where = addresses(visit.request)
    return visit.page(
        "enrolment",
        name=name,
        code=code,
        where=where,
        link=f"{where.app}#enrol={code}",
        valid_for=tablets.CODE_SECONDS,
    )


@router.get("/tablets")
def list_tablets(visit: Reader) -> Response:
    return _tablets_page(visit)


@router.post("/tablets")
@guarded(issues=True)
def issue_code(visit: Administrator) -> Response:
    if not visit.field("name"):
        return _tablets_page(visit, InputError.of("office.tablets.no-name"))
    return _code_page(visit, visit.field("name")[:80])


@router.post("/tablets/codes/{sha256}/withdraw")
@guarded()
def withdraw_code(visit: Administrator, sha256: str) -> Response:
    tablets.withdraw_code(visit.db, visit.actor, sha256)
    return visit.go(visit.url("/tablets"), "office.tablets.withdrawn")


@router.post("/tablets/{tablet_id}/code")
@guarded(issues=True)
def enrol_again(visit: Administrator, tablet_id: str) -> Response:
    return _code_page(visit, found(tablets.find(visit.db, tablet_id))["name"], tablet_id)


@router.post("/tablets/{tablet_id}/revoke")
@guarded(slow=True)
def revoke(visit: Administrator, tablet_id: str) -> Response:
    tablet = found(tablets.find(visit.db, tablet_id))
    tablets.revoke(visit.db, visit.actor, tablet)
    signed = visit.url(f"/tablets/{tablet_id}/signed")
    return visit.go(signed, "office.tablets.now-revoked", name=tablet["name"])


@router.get("/tablets/{tablet_id}/signed")
def list_signed(visit: Reader, tablet_id: str) -> Response:
    tablet = found(tablets.find(visit.db, tablet_id))
    return visit.page(
        "tablet_signed", tablet=tablet, page=paged(visit, review.signed_by(visit.db, tablet_id))
    )


@router.post("/tablets/{tablet_id}/keys/{key}/approve")
@guarded(slow=True)
def approve_key(visit: Administrator, tablet_id: str, key: str) -> Response:
    waiting = {(each["tablet_id"], each["id"]): each for each in keys.waiting(visit.db)}
    introductions.approve(visit.db, visit.actor, found(waiting.get((tablet_id, key))))
    return visit.go(visit.url("/tablets"), "office.tablets.key-approved")


@router.post("/tablets/import", max_body_size=MAX_RECORD_FILE_BYTES)
def import_records(visit: Dispatcher) -> Response:
    try:
        arrivals = receiving.import_file(visit.db, visit.actor, visit.upload()[1])
    except InputError as error:
        return _tablets_page(visit, error)
    counts = Counter((arrival.receipt.status, arrival.is_new) for arrival in arrivals)
    return visit.go(
        visit.url("/tablets"),
        "office.import.records-done",
        new=counts["stored", True],
        known=counts["stored", False],
        aside=counts["set-aside", True] + counts["set-aside", False],
    )
