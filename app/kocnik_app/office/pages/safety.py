"""The monthly report, the trains that left without leave, and incident files."""

import re
from datetime import date, timedelta

from fastapi import APIRouter, Response
from fastapi.responses import StreamingResponse
from pydantic import AwareDatetime

from kocnik.base.errors import InputError
from kocnik.base.model import Model
from kocnik.base.spreadsheet import CSV_TYPE, csv_chunks
from kocnik.base.texts import local
from kocnik.trains.vehicle_number import digits, painted
from kocnik_app.office import clock
from kocnik_app.office.editing import forms
from kocnik_app.office.editing.forms import Field, Group, worded
from kocnik_app.office.pages import chart
from kocnik_app.office.pages.data import form_page, typed_in
from kocnik_app.office.pages.guard import guarded
from kocnik_app.office.pages.paging import paged
from kocnik_app.office.pages.visit import Administrator, Reader, Visit, attachment, found
from kocnik_app.office.safety import incident, monthly
from kocnik_app.office.trains import facts, statuses

router = APIRouter()
_MOMENT = Field("at", worded("incident.at"), "moment", required=True)
_FORM = (Group("", (_MOMENT,), hint="incident.hint"),)
_LAST_SECOND = timedelta(seconds=59)


class _Asked(Model):
    at: AwareDatetime


def _month(visit: Visit) -> date:
    typed = visit.query("month") or f"{clock.today():%Y-%m}"
    if not re.fullmatch("2[0-9]{3}-(0[1-9]|1[0-2])", typed):
        raise InputError.of("report.not-a-month", value=typed[:40])
    return date.fromisoformat(f"{typed}-01")


@router.get("/report")
def monthly_report(visit: Reader) -> Response:
    try:
        month, error = _month(visit), None
    except InputError as refusal:
        month, error = clock.today().replace(day=1), refusal
    report = monthly.report(visit.db, month)
    return visit.page(
        "report",
        error,
        report=report,
        now=clock.now(),
        is_over=monthly.month_after(month) <= clock.today(),
        previous=month - timedelta(days=1),
        following=monthly.month_after(month),
        outcomes=monthly.OUTCOMES,
        scale=chart.scale_for(max(counts.total() for counts in report.days.values())),
        breakdowns=monthly.breakdowns(report, visit.language),
        finding_words=monthly.finding_words,
    )


@router.get("/report.csv")
def monthly_table(visit: Reader) -> Response:
    try:
        month = _month(visit)
    except InputError:
        return monthly_report(visit)
    rows = monthly.table_rows(monthly.report(visit.db, month), visit.language)
    headers = attachment(f"kocnik-{month:%Y-%m}.csv")
    return StreamingResponse(csv_chunks(rows, visit.language), media_type=CSV_TYPE, headers=headers)


@router.get("/departures")
def unreviewed_departures(visit: Reader) -> Response:
    return _departures_page(visit)


def _departures_page(visit: Visit, error: InputError | None = None) -> Response:
    page = paged(visit, facts.unreviewed(visit.db))
    return visit.page("departures", error, page=page, shown=[*map(monthly.Departure.of, page.rows)])


@router.post("/departures/{entry}")
@guarded()
def review_departure(visit: Administrator, entry: str) -> Response:
    found(facts.departure(visit.db, entry))
    visit.path, note = "/departures", visit.field("note")[:1000]
    if not note:
        return _departures_page(visit, InputError.of("report.review.needs-note"))
    if not facts.review(visit.db, visit.actor, entry, note):
        return _departures_page(visit, InputError.of("report.review.done-meanwhile", note=note))
    return visit.go(visit.url("/departures"), "office.saved")


def _incident(visit: Visit, back: tuple[str, str], name: str, **subject: str) -> Response:
    now = forms.typed_moment(clock.moment(clock.now()))
    typed, error = typed_in(visit, _FORM) or {"at": visit.query("at") or now}, None
    if visit.submitted:
        try:
            said = forms.validated(_Asked, forms.read(_FORM, typed), _FORM, typed)
            # The form has no seconds, and the pages show none: all of that minute is meant.
            at = max(said.at, min(said.at + _LAST_SECOND, clock.moment(clock.now())))
            content = incident.incident_file(visit.db, visit.actor, at, visit.language, **subject)
            headers = attachment(f"kocnik-{name}-{local(at):%Y%m%d-%H%M}.zip")
            return Response(content, media_type="application/zip", headers=headers)
        except InputError as refusal:
            error = refusal
    title, submit = visit.t("incident.title"), visit.t("incident.download")
    return form_page(visit, _FORM, typed, error, title=title, back=back, submit=submit)


@router.api_route("/consists/{sheet_id}/incident", methods=["GET", "POST"])
def incident_of_train(visit: Reader, sheet_id: str) -> Response:
    number = found(statuses.find(visit.db, sheet_id)).card.number
    back = visit.url(f"/consists/{sheet_id}"), visit.t("office.record.title", number=number)
    return _incident(visit, back, number or sheet_id, train_id=sheet_id)


@router.api_route("/vehicles/{number}/incident", methods=["GET", "POST"])
def incident_of_vehicle(visit: Reader, number: str) -> Response:
    number = found(digits(number)[:80] or None)
    back = visit.url(f"/vehicles/{number}"), painted(number)
    return _incident(visit, back, number, vehicle=number)
