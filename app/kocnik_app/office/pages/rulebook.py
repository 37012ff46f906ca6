"""Choosing the rulebook, and adding a newer set of tables."""

import io
import zipfile
from typing import get_args

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik.rulebooks.ref import RulebookName
from kocnik_app.office.intake import recompute
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.guard import guarded, showing
from kocnik_app.office.pages.visit import Administrator, Reader, Visit, attachment, found
from kocnik_app.office.reference import rulebooks

router = APIRouter()
_NAMES: tuple[RulebookName, ...] = get_args(RulebookName)


def _rulebook_page(visit: Visit, error: InputError | None = None) -> Response:
    chosen = rulebooks.chosen(visit.db)
    in_use = rulebooks.table_files(visit.db, chosen.tables_sha256) or {}

    def changed_files(sha256: str) -> list[str]:
        files = rulebooks.table_files(visit.db, sha256) or {}
        return sorted(name for name in {*files, *in_use} if files.get(name) != in_use.get(name))

    sets = [
        {**row, "offered": rulebooks.can_be_chosen(row), "changed": changed_files(row["sha256"])}
        for row in rulebooks.table_sets(visit.db)
    ]
    return visit.page("rulebook", error, chosen=chosen, names=_NAMES, sets=sets)


@router.get("/rulebook")
@showing(subjects.RULEBOOK)
def show_rulebook(visit: Reader) -> Response:
    return _rulebook_page(visit)


@router.post("/rulebook")
@guarded(subjects.RULEBOOK)
def choose_rulebook(visit: Administrator) -> Response:
    name = found(next((name for name in _NAMES if name == visit.field("name")), None))
    try:
        rulebooks.choose(visit.db, visit.actor, name, visit.field("tables"))
    except InputError as error:
        return _rulebook_page(visit, error)
    return visit.go(visit.url("/rulebook"), "office.rulebook.now-chosen")


@router.post("/rulebook/tables")
@guarded(slow=True)
@showing(subjects.RULEBOOK)
def add_tables(visit: Administrator) -> Response:
    try:
        file_name, data = visit.upload()
        rulebooks.upload(visit.db, visit.actor, data, visit.field("label")[:80] or file_name)
    except InputError as error:
        return _rulebook_page(visit, error)
    recompute.recompute_unsettled(visit.db)
    return visit.go(visit.url("/rulebook"), "office.rulebook.added")


@router.get("/rulebook/tables/{sha256}.zip")
def download_tables(visit: Reader, sha256: str) -> Response:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, table in found(rulebooks.table_files(visit.db, sha256)).items():
            archive.writestr(name, table)
    headers = attachment(f"kocnik-tables-{sha256[:12]}.zip")
    return Response(content.getvalue(), media_type="application/zip", headers=headers)
