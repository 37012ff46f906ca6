"""Searching the records, and exporting what was found."""

import re
from collections.abc import Iterator
from itertools import islice

from fastapi import APIRouter, Response
from fastapi.responses import StreamingResponse

from kocnik.base.errors import InputError
from kocnik.base.spreadsheet import CSV_TYPE, XLSX_TYPE, csv_chunks
from kocnik.base.xlsx import xlsx_chunks
from kocnik_app.office import clock
from kocnik_app.office.pages.paging import PAGE_ROWS, day_asked
from kocnik_app.office.pages.visit import Reader, Visit, attachment, found
from kocnik_app.office.records import exports, search
from kocnik_app.office.records.search import Search
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import audit

router = APIRouter()
_WORDS = ("vehicle", "train", "worker", "station", "outcome")


def _search(visit: Visit) -> Search:
    words = {name: visit.query(name)[:80] for name in _WORDS}
    return Search(**words, since=day_asked(visit, "since"), until=day_asked(visit, "until"))


def _search_page(visit: Visit, error: InputError | None = None) -> Response:
    asked = re.fullmatch(r"(-?[0-9]{1,15})\.([0-9]{1,15})", visit.query("before"))
    before = (int(asked[1]), int(asked[2])) if asked else search.NEWEST
    try:
        rows = search.find(visit.db, _search(visit), PAGE_ROWS + 1, before)
    except InputError as bad_search:
        rows, error = [], bad_search
    last = search.place(rows[PAGE_ROWS - 1]) if len(rows) > PAGE_ROWS else None
    return visit.page(
        "records",
        error,
        records=rows[:PAGE_ROWS],
        older=last and visit.same_query(before=f"{last[0]}.{last[1]}"),
        newest=asked and visit.same_query(before=None),
        outcomes=search.OUTCOMES,
        stations=reference_data.keys(visit.db, "station"),
    )


@router.get("/records")
def search_records(visit: Reader) -> Response:
    return _search_page(visit)


def _export(visit: Visit, wanted: Search, extension: str) -> tuple[Iterator[bytes], str] | None:
    db, language = visit.db, visit.language

    def refuse_over(limit: int) -> None:
        if next(islice(search.every(db, wanted), limit, None), None):
            raise InputError.of("office.records.too-many", limit=limit)

    rows = search.every(db, wanted)
    if extension == "csv":
        return csv_chunks(exports.table_rows(db, rows, language), language), CSV_TYPE
    if extension == "xlsx":
        refuse_over(exports.MAX_XLSX_ROWS)
        return xlsx_chunks(exports.table_rows(db, rows, language)), XLSX_TYPE
    if extension == "zip":
        refuse_over(exports.MAX_PDFS)
        return exports.pdf_archive(db, (row["number"] for row in rows)), "application/zip"
    return None


@router.get("/records.{extension}")
def export_records(visit: Reader, extension: str) -> Response:
    try:
        chunks, media_type = found(_export(visit, _search(visit), extension))
    except InputError as error:
        visit.path = "/records"
        return _search_page(visit, error)
    audit.note(visit.db, visit.actor, "records-exported", f"{extension} {visit.request.url.query}")
    name = f"kocnik-{clock.today()}.{extension}"
    return StreamingResponse(chunks, media_type=media_type, headers=attachment(name))
