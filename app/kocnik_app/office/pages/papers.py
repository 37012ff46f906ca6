"""A train's papers and its Train Ready message, always of the train as it stands now."""

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik.forms.sheet_settings import SheetSettings
from kocnik.forms.train_papers import TRAIN_PAPERS, can_be_made, paper_name, paper_pdf
from kocnik.wire.taf import Parties, write_ready
from kocnik_app.office.editing import forms
from kocnik_app.office.editing.forms import Field, Group, worded
from kocnik_app.office.pages.data import form_page, typed_in
from kocnik_app.office.pages.visit import Reader, attachment, found
from kocnik_app.office.reference import reference_data
from kocnik_app.office.trains import statuses

router = APIRouter(prefix="/consists/{sheet_id}/papers")
_CODES = (Field(name, worded(f"office.taf.{name}"), required=True) for name in Parties.model_fields)
_FORM = (Group("", tuple(_CODES), hint="papers.codes-hint"),)


@router.get("/{name}.pdf")
def train_paper(visit: Reader, sheet_id: str, name: str) -> Response:
    """Shown in the browser, from where it is printed or passed on."""
    judged = found(statuses.judge(visit.db, sheet_id))
    status, at = judged.status, judged.at
    paper = found(next((p for p in TRAIN_PAPERS if p == name and can_be_made(p, status)), None))
    headers = attachment(paper_name(paper, status, at), "inline")
    settings = reference_data.get(visit.db, "sheet", "office", SheetSettings)
    return Response(
        paper_pdf(paper, status, at, settings=settings),
        media_type="application/pdf",
        headers=headers,
    )


@router.api_route("/ready.xml", methods=["GET", "POST"])
def ready_message(visit: Reader, sheet_id: str) -> Response:
    judged = found(statuses.judge(visit.db, sheet_id))
    train, typed, error = judged.status.train, typed_in(visit, _FORM), None
    if visit.submitted:
        try:
            parties = forms.validated(Parties, forms.read(_FORM, typed), _FORM, typed)
            message = write_ready(train, judged.status, parties, judged.at)
            headers = attachment(f"vlak-{train.number}-3006.xml")
            return Response(message, media_type="application/xml", headers=headers)
        except InputError as refusal:
            error = refusal
    back = visit.url(f"/consists/{sheet_id}"), visit.t("office.record.title", number=train.number)
    title, submit = visit.t("papers.name.taf-ready"), visit.t("office.taf.submit")
    return form_page(visit, _FORM, typed, error, title=title, back=back, submit=submit)
