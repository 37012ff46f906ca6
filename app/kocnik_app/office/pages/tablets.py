"""The tablets: enrolling, revoking, and bringing in the records of one by file."""

from collections import Counter

import segno
from fastapi import APIRouter, Response

from kocnik.errors import InputError
from kocnik_app.office import intake, recompute, tablets
from kocnik_app.office.context import office_of
from kocnik_app.office.pages.visit import Administrator, Dispatcher, Reader, Visit, found

router = APIRouter()
MAX_RECORD_FILE_BYTES = 200_000_000
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def _tablets_page(visit: Visit, error: InputError | None = None) -> Response:
    return visit.page(
        "tablets",
        error,
        tablets=tablets.all_tablets(visit.db),
        codes=tablets.open_codes(visit.db),
        max_file_mb=MAX_RECORD_FILE_BYTES // 1_000_000,
    )


def _code_page(visit: Visit, name: str, for_tablet: str | None = None) -> Response:
    code = tablets.issue_code(visit.db, visit.actor, name, for_tablet)
    here = visit.request.url
    app_url = f"{here.scheme}://{here.netloc}{office_of(visit.request).prefix}/"
    link = f"{app_url}#enrol={code}"
    return visit.page(
        "enrolment",
        name=name,
        code=code,
        app_url=app_url,
        link=link,
        qr=segno.make(link, error="m").svg_data_uri(scale=6, light="#fff"),
        valid_for=tablets.CODE_SECONDS,
        only_here=here.hostname in _LOOPBACK,
        plain_http=here.scheme != "https",
    )


@router.get("/tablets")
def list_tablets(visit: Reader) -> Response:
    return _tablets_page(visit)


@router.post("/tablets")
def issue_code(visit: Administrator) -> Response:
    if not visit.field("name"):
        return _tablets_page(visit, InputError.of("office.tablets.no-name"))
    return _code_page(visit, visit.field("name")[:80])


@router.post("/tablets/codes/{sha256}/withdraw")
def withdraw_code(visit: Administrator, sha256: str) -> Response:
    tablets.withdraw_code(visit.db, visit.actor, sha256)
    return visit.go(visit.url("/tablets"), "office.tablets.withdrawn")


@router.post("/tablets/{tablet_id}/code")
def enrol_again(visit: Administrator, tablet_id: str) -> Response:
    return _code_page(visit, found(tablets.find(visit.db, tablet_id))["name"], tablet_id)


@router.post("/tablets/{tablet_id}/revoke")
def revoke(visit: Administrator, tablet_id: str) -> Response:
    tablet = found(tablets.find(visit.db, tablet_id))
    tablets.revoke(visit.db, visit.actor, tablet)
    return visit.go(visit.url("/tablets"), "office.tablets.now-revoked", name=tablet["name"])


@router.post("/tablets/import", max_body_size=MAX_RECORD_FILE_BYTES)
def import_records(visit: Dispatcher) -> Response:
    try:
        arrivals = intake.import_file(visit.db, visit.actor, visit.upload()[1])
    except InputError as error:
        return _tablets_page(visit, error)
    recompute.recompute(visit.db, (arrival.number for arrival in arrivals))
    counts = Counter((arrival.receipt.status, arrival.is_new) for arrival in arrivals)
    return visit.go(
        visit.url("/tablets"),
        "office.import.records-done",
        new=counts["stored", True],
        known=counts["stored", False],
        aside=counts["set-aside", True] + counts["set-aside", False],
    )
