"""The consist of a record, or of a train, as a wagon list, a train file, TAF TSI or Pe-54."""

from dataclasses import dataclass
from datetime import datetime

from fastapi import APIRouter, HTTPException, Response

from kocnik.base.errors import InputError
from kocnik.base.spreadsheet import CSV_TYPE, XLSX_TYPE
from kocnik.braking.result import Result
from kocnik.forms.wording import SUPERSEDED_PREFIX
from kocnik.records.answer import Answer
from kocnik.trains.train import Train
from kocnik.wagon_lists.export import wagon_list_csv, wagon_list_xlsx
from kocnik.wire.taf import Header, write_composition
from kocnik_app.office.editing import forms
from kocnik_app.office.editing.forms import Field, Group, worded
from kocnik_app.office.pages.data import form_page, typed_in
from kocnik_app.office.pages.visit import Reader, Visit, attachment, found
from kocnik_app.office.records import search
from kocnik_app.office.storage import ledger
from kocnik_app.office.trains import consists, statuses

router = APIRouter()
_HEADER_FIELDS = tuple(
    Field(
        name,
        worded(f"office.taf.{name}"),
        "whole" if info.annotation is int else "text",
        required=True,
    )
    for name, info in Header.model_fields.items()
)
_HEADER_FORM = (Group("", _HEADER_FIELDS, hint="office.taf.hint"),)


@dataclass(frozen=True)
class _Source:
    train_id: str
    train: Train
    made_at: datetime
    result: Result | None
    page: str
    answer: Answer | None
    superseded: bool = False


def _file(source: _Source, content: bytes, extension: str, media_type: str) -> Response:
    headers = attachment(
        f"{SUPERSEDED_PREFIX * source.superseded}vlak-{source.train.number}.{extension}"
    )
    return Response(content, media_type=media_type, headers=headers)


def _taf_message(visit: Visit, source: _Source, result: Result) -> Response:
    """The message names companies and places by codes that only the user knows."""
    error = None
    typed = {"origin_country": "HR", "destination_country": "HR"} | typed_in(visit, _HEADER_FORM)
    if visit.submitted:
        try:
            header = forms.validated(Header, forms.read(_HEADER_FORM, typed), _HEADER_FORM, typed)
            message = write_composition(source.train, result, header, source.made_at, source.answer)
            return _file(source, message, "xml", "application/xml")
        except InputError as refusal:
            error = refusal
    back = visit.url(source.page), visit.t("office.record.title", number=source.train.number)
    title, submit = visit.t("office.taf.title"), visit.t("office.taf.submit")
    return form_page(visit, _HEADER_FORM, typed, error, title=title, back=back, submit=submit)


def _composition_report(visit: Visit, source: _Source) -> Response:
    """Always of the train as it stands now: an earlier state must not pass for leave to go."""
    from kocnik.forms.pdf import status_pdf

    judged = found(statuses.judge(visit.db, source.train_id))
    found(judged.status.result)
    return _file(source, status_pdf(judged.status, judged.at), "pdf", "application/pdf")


def _download(visit: Visit, source: _Source, extension: str) -> Response:
    train = source.train
    match extension:
        case "csv":
            return _file(source, wagon_list_csv(train, visit.language), "csv", CSV_TYPE)
        case "xlsx":
            return _file(source, wagon_list_xlsx(train, visit.language), "xlsx", XLSX_TYPE)
        case "json":
            train_file = train.model_dump_json(indent=2, exclude_defaults=True)
            return _file(source, train_file.encode(), "json", "application/json")
        case "xml":
            return _taf_message(visit, source, found(source.result))
        case "pdf":
            return _composition_report(visit, source)
    raise HTTPException(404)


@router.api_route("/records/{record_id}/consist.{extension}", methods=["GET", "POST"])
def record_consist(visit: Reader, record_id: str, extension: str) -> Response:
    row = found(search.by_id(visit.db, record_id))
    record = ledger.record(visit.db, row["number"])
    # A result that the office could not confirm, or that is superseded, is not passed on.
    result = record.result if row["recomputed"] == "same" and not row["corrected"] else None
    page = f"/records/{record_id}"
    source = _Source(
        record.sheet_id,
        record.train,
        record.ended_at,
        result,
        page,
        record.answer,
        bool(row["corrected"]),
    )
    return _download(visit, source, extension)


@router.api_route("/consists/{sheet_id}/consist.{extension}", methods=["GET", "POST"])
def prepared_consist(visit: Reader, sheet_id: str, extension: str) -> Response:
    judged = found(statuses.judge(visit.db, sheet_id))
    consist, page = consists.of(judged), f"/consists/{sheet_id}"
    source = _Source(
        sheet_id, consist.train, consist.made_at, judged.status.result, page, judged.status
    )
    return _download(visit, source, extension)
