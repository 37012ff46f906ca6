"""The lists of workers, stations, routes, timetable entries and vehicles, and their forms."""

from collections.abc import Iterable, Mapping
from typing import Any

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import StreamingResponse

from kocnik.base.errors import InputError
from kocnik.base.spreadsheet import XLSX_TYPE
from kocnik.base.xlsx import xlsx_chunks
from kocnik.catalogues.reference import Route, Worker
from kocnik.catalogues.routes import reverse_of
from kocnik.catalogues.standing import roles_in_date
from kocnik.trains.train import Train, Vehicle
from kocnik.trains.vehicle_number import digits
from kocnik.wagon_lists.export import wagon_list_xlsx
from kocnik_app.office import clock
from kocnik_app.office.access import standing
from kocnik_app.office.editing import forms, kinds, tables, vehicles
from kocnik_app.office.editing.forms import Form, Typed
from kocnik_app.office.editing.kinds import KINDS, Kind
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.guard import guarded, showing
from kocnik_app.office.pages.paging import paged
from kocnik_app.office.pages.stamps import typed_in as typed_in
from kocnik_app.office.pages.visit import (
    Administrator,
    Dispatcher,
    Reader,
    Visit,
    attachment,
    found,
)
from kocnik_app.office.records.indexing import folded
from kocnik_app.office.reference import reference_data, removed

router = APIRouter(prefix="/data")


def kind_to_edit(visit: Visit, name: str) -> Kind:
    kind = found(KINDS.get(name))
    if not visit.may(kind.editor):
        raise HTTPException(403)
    return kind


def columns_of(kind: Kind, form: Form) -> list[forms.Field]:
    by_path = {each.path: each for each in forms.fields_of(form, {})}
    return [by_path[path] for path in kind.columns]


def _matching_keys(visit: Visit, kind: Kind) -> list[str]:
    names: Mapping[str, str] = {key: key for key in reference_data.keys(visit.db, kind.name)}
    if kind.name == "worker":
        workers = reference_data.items(visit.db, "worker", Worker)
        names = {key: f"{worker.name} {key}" for key, worker in workers.items()}
    wanted = (digits if kind.name == "vehicle" else folded)(visit.query("q"))
    return sorted(
        (key for key in names if wanted in folded(names[key])), key=lambda key: folded(names[key])
    )


@router.get("/{name}.xlsx")
def export_items(visit: Reader, name: str) -> Response:
    kind, headers = found(KINDS.get(name)), attachment(f"kocnik-{name}.xlsx")
    if kind.name == "vehicle":
        # Not validated, since a register is longer than any train may be.
        register = tuple(reference_data.items(visit.db, "vehicle", Vehicle).values())
        listed = wagon_list_xlsx(
            Train.model_construct(kind="freight", vehicles=register), visit.language
        )
        return Response(listed, media_type=XLSX_TYPE, headers=headers)
    items = reference_data.items(visit.db, kind.name, kind.model).values()
    rows = tables.rows_of(kind.form(visit.db), items, visit.language)
    return StreamingResponse(xlsx_chunks(rows), media_type=XLSX_TYPE, headers=headers)


def _with_ended_roles(items: Iterable[object]) -> list[str]:
    now, workers = clock.moment(clock.now()), (each for each in items if isinstance(each, Worker))
    return [each.name for each in workers if len(roles_in_date(each, now)) < len(each.roles)]


@router.post("/worker/signing")
@guarded()
def set_signing_rule(visit: Administrator) -> Response:
    standing.set_listed_only(visit.db, visit.field("listed-only") == "on", visit.actor)
    return visit.go(visit.url("/data/worker"), "office.data.saved")


@router.get("/{name}")
def list_items(visit: Reader, name: str) -> Response:
    return _list_page(visit, found(KINDS.get(name)))


@router.post("/{name}/put-back")
@guarded()
def put_back(visit: Dispatcher, name: str) -> Response:
    kind = kind_to_edit(visit, name)
    try:
        kinds.put_back(visit.db, visit.actor, kind, visit.field("key"))
    except InputError as error:
        visit.path = f"/data/{name}"
        return _list_page(visit, kind, error)
    return visit.go(visit.url(f"/data/{name}"), "office-edits.is-back")


def _list_page(visit: Visit, kind: Kind, error: InputError | None = None) -> Response:
    page = paged(visit, _matching_keys(visit, kind))
    items = {key: reference_data.get(visit.db, kind.name, key, kind.model) for key in page.rows}
    return visit.page(
        "data_list",
        error,
        removed=removed.lately(visit.db, kind.name) if visit.may(kind.editor) else [],
        kind=kind,
        page=page,
        listed_only=standing.listed_only(visit.db),
        ended=_with_ended_roles(items.values()),
        columns=columns_of(kind, kind.form(visit.db)),
        items={key: forms.typed_of(item, visit.language) for key, item in items.items() if item},
    )


def form_page(
    visit: Visit, form: Form, typed: Typed, error: InputError | None = None, **values: Any
) -> Response:
    defaults = {"editable": True, "delete_url": None, "history_url": None, "seen": "", "submit": ""}
    defaults["back_url"] = None
    spare_rows = 10 if "more-rows" in visit.form else 3
    return visit.page(
        "form", error, form=form, typed=typed, spare_rows=spare_rows, **defaults | values
    )


def _item_page(visit: Visit, kind: Kind, typed: Typed, error: InputError | None = None) -> Response:
    key = visit.query("key")
    return form_page(
        visit,
        vehicles.form_after(kind.form(visit.db), error),
        typed,
        error,
        title=(key and typed.get(kind.columns[0])) or visit.t(f"office.data.new.{kind.name}"),
        back=(visit.url(f"/data/{kind.name}"), visit.t(f"office.nav.{kind.name}")),
        editable=visit.may(kind.editor),
        delete_url=key and visit.url(f"/data/{kind.name}/delete", key=key),
        back_url=key and kind.name == "route" and visit.url("/data/route/item", **{"back-of": key}),
        history_url=key and kind.name == "vehicle" and visit.url(f"/vehicles/{key}"),
    )


def _stored(visit: Visit, kind: Kind) -> Typed:
    item = found(reference_data.get(visit.db, kind.name, visit.query("key"), kind.model))
    return forms.typed_of(item, visit.language)


def _way_back(visit: Visit, kind: Kind) -> Response:
    """It is shown to be checked and saved, since a line's ruling gradients may differ."""
    route = found(reference_data.get(visit.db, "route", visit.query("back-of"), Route))
    try:
        back = reverse_of(route)
    except InputError as error:
        return _item_page(visit, kind, {}, error)
    typed = forms.typed_of(back, visit.language)
    if back.name == route.name:
        typed["name"] = f"{back.from_station} – {route.from_station}" if back.from_station else ""
    return _item_page(visit, kind, typed)


@router.get("/{name}/item")
@showing(subjects.ITEM)
def item_form(visit: Reader, name: str) -> Response:
    kind = found(KINDS.get(name))
    if kind.name == "route" and visit.query("back-of"):
        return _way_back(visit, kind)
    return _item_page(visit, kind, _stored(visit, kind) if visit.query("key") else {})


@router.post("/{name}/item")
@guarded(subjects.ITEM, redraws=True)
def save_item(visit: Dispatcher, name: str) -> Response:
    kind = kind_to_edit(visit, name)
    form = kind.form(visit.db)
    typed = typed_in(visit, form)
    if not visit.submitted:
        return _item_page(visit, kind, typed)
    try:
        entry, key = kinds.entry_of(kind, form, typed), visit.query("key")
        if isinstance(entry.item, Vehicle):
            before = reference_data.get(visit.db, "vehicle", key, Vehicle)
            # The register holds no load, so the gross mass is not known.
            vehicles.check_likely(entry.item.changed(unknown=["load_t"]), before, typed)
        kinds.save(visit.db, visit.actor, kind, entry, key)
    except InputError as error:
        return _item_page(visit, kind, typed, error)
    return visit.go(visit.url(f"/data/{name}"), "office.data.saved")


@router.post("/{name}/delete")
@guarded(subjects.ITEM_TO_DELETE)
def delete_item(visit: Dispatcher, name: str) -> Response:
    kind = kind_to_edit(visit, name)
    typed = _stored(visit, kind)
    try:
        kinds.delete(visit.db, visit.actor, kind, visit.query("key"))
    except InputError as error:
        visit.path = f"/data/{name}/item"
        return _item_page(visit, kind, typed, error)
    if kind.name == "worker":
        return visit.go(visit.url("/records", worker=typed["name"]), "office.data.worker-deleted")
    return visit.go(visit.url(f"/data/{name}"), "office.data.deleted")
