"""An operator's own series and damage codes. Each list is loaded whole, after a preview."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik.catalogues.operator_lists.damage_codes import DamageCodes, read_damage_codes
from kocnik.catalogues.operator_lists.reading import MAX_BYTES, Listed
from kocnik.catalogues.operator_lists.series import read_series
from kocnik.catalogues.reference import ReferenceKind
from kocnik.catalogues.series import OwnSeries
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.guard import guarded, showing
from kocnik_app.office.pages.paging import paged
from kocnik_app.office.pages.visit import Dispatcher, Reader, Visit, found
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import writing

router = APIRouter(prefix="/own-lists")
_KEY = "office"


@dataclass(frozen=True)
class _List:
    name: ReferenceKind
    model: type[Any]
    read: Callable[[bytes], Listed[Any]]


_LISTS = {
    "series": _List("series", OwnSeries, read_series),
    "damage-codes": _List("damage-codes", DamageCodes, read_damage_codes),
}


def _page(visit: Visit, own: _List, error: InputError | None = None, **preview: Any) -> Response:
    stored = reference_data.get(visit.db, own.name, _KEY, own.model) or own.model()
    page, limit = paged(visit, stored.items), MAX_BYTES // 1_000_000
    return visit.page(
        "own_list", error, name=own.name, page=page, limit=limit, **{"listed": None} | preview
    )


def _content(visit: Visit) -> bytes:
    """The file travels back in the preview's form."""
    if not visit.field("content"):
        return visit.upload()[1]
    try:
        return base64.b64decode(visit.field("content"), validate=True)
    except ValueError:
        raise InputError.of("office.import.no-file") from None


@router.get("/{name}")
@showing(subjects.OWN_LIST)
def show_own_list(visit: Reader, name: str) -> Response:
    return _page(visit, found(_LISTS.get(name)))


@router.post("/{name}")
@guarded(subjects.OWN_LIST, slow=True, confirmed_by="apply")
def load_own_list(visit: Dispatcher, name: str) -> Response:
    own = found(_LISTS.get(name))
    try:
        content = _content(visit)
        listed = own.read(content)
    except InputError as error:
        return _page(visit, own, error)
    if not visit.field("apply"):
        return _page(visit, own, listed=listed, content=base64.b64encode(content).decode())
    with writing(visit.db):
        reference_data.put(visit.db, own.name, _KEY, own.model(items=listed.items))
        audit.note(visit.db, visit.actor, "data-imported", f"{name} ({len(listed.items)})")
    return visit.go(visit.url(f"/own-lists/{name}"), "office.import.done", count=len(listed.items))


@router.post("/{name}/delete")
@guarded(subjects.OWN_LIST)
def delete_own_list(visit: Dispatcher, name: str) -> Response:
    own = found(_LISTS.get(name))
    with writing(visit.db):
        reference_data.delete(visit.db, own.name, _KEY)
        audit.note(visit.db, visit.actor, "data-deleted", name)
    return visit.go(visit.url(f"/own-lists/{name}"), "office.data.deleted")
