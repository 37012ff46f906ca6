"""Finding the record of a printout by the code at its foot."""

import hashlib
from typing import Any

from fastapi import APIRouter, Response
from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.records.check_code import hash_begun_by, short_code
from kocnik_app.office.intake import receiving
from kocnik_app.office.pages.visit import Reader
from kocnik_app.office.records import record_proofs, search
from kocnik_app.office.storage import ledger
from kocnik_app.office.storage.database import Row, rows

router = APIRouter()


def _checked(db: Database, entry: Row) -> dict[str, Any]:
    """The text and its signature are checked now, not only when they came."""
    number, content = entry["number"], ledger.content(db, entry["number"])
    record = receiving.parse(content)
    intact = hashlib.sha256(content).hexdigest() == entry["sha256"]
    if intact and record and entry["origin"] == "signed":
        intact = record_proofs.origin_of(db, number, record) == "signed"
    row = search.by_id(db, entry["id"]) if entry["id"] else None
    return {"entry": entry, "record": record, "intact": intact, "row": row}


@router.get("/check")
def check_printout(visit: Reader) -> Response:
    typed = visit.query("code")
    begun = hash_begun_by(typed)
    if begun is None:
        error = InputError.of("proofs.check.not-a-code") if typed else None
        return visit.page("check", error, code="", found=[])
    query = """SELECT number, sha256, id, origin FROM ledger LEFT JOIN records USING (number)
        WHERE sha256 BETWEEN ?1 AND ?1 || 'g' ORDER BY number"""
    found = [_checked(visit.db, entry) for entry in rows(visit.db, query, begun)]
    return visit.page("check", code=short_code(begun), found=found)
