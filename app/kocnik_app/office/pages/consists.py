"""A train's page, and editing it: its data, and its vehicles one by one."""

import secrets
from collections.abc import Callable

from fastapi import APIRouter, Response
from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.braking.result import Result
from kocnik.log.acts import Placed
from kocnik.log.next_working import earlier_ids, later_ids
from kocnik.log.waiving import waivable
from kocnik.records.record import content_hash
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains import consist_edits
from kocnik.trains.route import stations_ahead
from kocnik.trains.train import Train
from kocnik.trains.unknown import as_known
from kocnik.wire.handover import Handover
from kocnik_app.office.editing import forms, layouts, vehicles
from kocnik_app.office.editing.forms import Typed
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.data import form_page, typed_in
from kocnik_app.office.pages.guard import guarded, showing
from kocnik_app.office.pages.visit import Dispatcher, Reader, Visit, found
from kocnik_app.office.records import search
from kocnik_app.office.storage.database import writing
from kocnik_app.office.trains import board, consists, journeys, plans, statuses, workings

router = APIRouter(prefix="/consists")
NEW = "new"
_NEW_FORM = "new-"


def new_sheet_id() -> str:
    return secrets.token_hex(12)


def seen_for(visit: Visit, consist: Handover | None) -> str:
    """The form of a new train gets a name of its own, so that sent twice it makes one train."""
    return visit.field("seen") or (
        consists.stamp(consist) if consist else _NEW_FORM + new_sheet_id()
    )


def _save_new(visit: Visit, train: Train, station: str, place: Placed | None) -> str:
    form = visit.field("seen") if visit.field("seen").startswith(_NEW_FORM) else new_sheet_id()
    sheet_id = content_hash(f"{form} {train.model_dump_json()} {station} {place}")[:24]
    with writing(visit.db):
        if statuses.find(visit.db, sheet_id) is None:
            consists.save(visit.db, visit.actor, sheet_id, train, station, place=place)
    return visit.url(f"/consists/{sheet_id}")


def checked(train: Train, rulebook: Rulebook) -> tuple[Result | None, InputError | None]:
    try:
        return check_train(train, rulebook), None
    except InputError as error:
        return None, error


def back_to(visit: Visit, consist: Handover | None) -> tuple[str, str]:
    if consist is None:
        return visit.url("/consists"), visit.t("office.nav.consists")
    title = visit.t("office.record.title", number=consist.train.number)
    return visit.url(f"/consists/{consist.sheet_id}"), title


def save(
    visit: Visit,
    consist: Handover | None,
    train: Train,
    station: str | None = None,
    *,
    place: Placed | None = None,
    same_vehicles: bool = False,
) -> str:
    """Gives the address of the consist's page."""
    if consist is None:
        return _save_new(visit, train, station or "", place)
    sheet_id, station = consist.sheet_id, consist.station if station is None else station
    consists.save(
        visit.db,
        visit.actor,
        sheet_id,
        train,
        station,
        consists.stamp(consist) if visit.is_fresh else visit.field("seen"),
        place=place,
        same_vehicles=same_vehicles,
    )
    return visit.url(f"/consists/{sheet_id}")


def existing(visit: Visit, sheet_id: str) -> Handover | None:
    return None if sheet_id == NEW else found(consists.find(visit.db, sheet_id))


def _working(visit: Visit, judged: statuses.Judged) -> dict[str, object]:
    db, now = visit.db, judged.status
    before, after = earlier_ids(judged.log), later_ids(judged.log)
    return {
        "twins": board.twins_of(db, judged.listed),
        "earlier": list(filter(None, (statuses.find(db, each) for each in before))),
        "later": list(filter(None, (statuses.find(db, each) for each in after))),
        "tested_as": workings.tested_as(db, judged),
        "waiting": workings.waiting_for(db, now),
        "stations": stations_ahead(now.train.sections),
        "entry": journeys.entry_named(db, now.train.timetable),
        "own_figures": not now.has_left
        and journeys.differs_from_plan(db, now.planned or now.train),
    }


def consist_page(visit: Visit, sheet_id: str, error: InputError | None = None) -> Response:
    judged = found(statuses.judge(visit.db, sheet_id))
    return visit.page(
        "consist",
        error,
        judged=judged,
        listed=judged.listed,
        seen=consists.order_stamp(judged),
        working=_working(visit, judged),
        removed=consists.removed_lately(judged.log),
        is_cancelled=bool(judged.status.closed) and consists.is_cancelled(judged.log),
        version=plans.version_of(judged.log),
        waivable=waivable(judged.status.result),
        lines=judged.timeline(visit.language)[::-1],
        records=search.of_sheet(visit.db, sheet_id),
    )


@router.get("/{sheet_id}")
@showing(subjects.TRAIN)
def show_consist(visit: Reader, sheet_id: str) -> Response:
    return consist_page(visit, sheet_id)


@router.post("/{sheet_id}")
@guarded(subjects.TRAIN)
def rearrange(visit: Dispatcher, sheet_id: str) -> Response:
    consist = found(consists.find(visit.db, sheet_id))
    places = range(1, len(consist.train.vehicles) + 1)
    action, _, place = visit.field("action").partition(":")
    position = found(next((p for p in places if str(p) == place), None))
    try:
        consists.rearrange(visit.db, visit.actor, sheet_id, visit.field("seen"), action, position)
        return visit.go(visit.url(f"/consists/{sheet_id}") + "#vehicles")
    except InputError as error:
        return consist_page(visit, sheet_id, error)


@router.post("/{sheet_id}/delete")
@guarded(subjects.TRAIN)
def delete_consist(visit: Dispatcher, sheet_id: str) -> Response:
    consists.delete(visit.db, visit.actor, found(consists.find(visit.db, sheet_id)))
    return visit.go(visit.url(f"/consists/{sheet_id}"), "office-trains.cancelled")


def _take_back(
    visit: Visit,
    sheet_id: str,
    act: Callable[[Database, str, str], None],
    notice: str,
    at: str = "",
) -> Response:
    found(statuses.find(visit.db, sheet_id))
    try:
        act(visit.db, visit.actor, sheet_id)
    except InputError as error:
        visit.path = f"/consists/{sheet_id}"
        return consist_page(visit, sheet_id, error)
    return visit.go(visit.url(f"/consists/{sheet_id}") + at, notice)


@router.post("/{sheet_id}/reopen")
@guarded(subjects.TRAIN)
def reopen_train(visit: Dispatcher, sheet_id: str) -> Response:
    return _take_back(visit, sheet_id, consists.reopen, "office-edits.reopened")


@router.post("/{sheet_id}/put-back")
@guarded(subjects.TRAIN)
def undo_removal(visit: Dispatcher, sheet_id: str) -> Response:
    return _take_back(visit, sheet_id, consists.undo_removal, "office-edits.is-back", "#vehicles")


def _edit_page(
    visit: Visit,
    consist: Handover | None,
    form: forms.Form,
    typed: Typed,
    title: str,
    error: InputError | None = None,
) -> Response:
    seen = seen_for(visit, consist)
    return form_page(
        visit, form, typed, error, title=title, back=back_to(visit, consist), seen=seen
    )


@router.api_route("/{sheet_id}/train", methods=["GET", "POST"])
@guarded(subjects.TRAIN_DATA, redraws=True)
def edit_train(visit: Dispatcher, sheet_id: str) -> Response:
    consist, form = existing(visit, sheet_id), layouts.train_form(visit.db)
    title = visit.t("office.consists.train-data" if consist else "office.consists.new")
    typed, error = typed_in(visit, form), None
    if visit.request.method == "GET" and consist:
        typed = subjects.typed_train(found(statuses.judge(visit.db, sheet_id)), visit)
    elif visit.submitted:
        try:
            data = forms.read(form, typed)
            given = {key: data.pop(key) for key in Placed.model_fields if key in data}
            place = forms.validated(Placed, given, form, typed)
            now = found(statuses.judge(visit.db, sheet_id)).status if consist else None
            goes_on = now is not None and workings.is_next_working(now, data["number"])
            before = now.train if now else Train(kind="freight")
            data = journeys.completed(visit.db, data, before, is_next=goes_on)
            data["vehicles"] = consist.train.vehicles if consist else ()
            train = forms.validated(Train, data, form, typed)
            if now and goes_on:
                later = workings.renumber(visit.db, visit.actor, now, train, place)
                return visit.go(visit.url(f"/consists/{later}"), "office.data.saved")
            place = place if consist else journeys.placed(visit.db, train, place)
            url = save(visit, consist, train, place.station, place=place)
            return visit.go(url, "office.data.saved")
        except InputError as refusal:
            error = refusal
    return _edit_page(visit, consist, form, typed, title, error)


def _vehicle_to_edit(visit: Visit, train: Train, position: int) -> Typed:
    """A vehicle about to be added starts from the register, where its number is known."""
    if position <= len(train.vehicles):
        return forms.typed_of(as_known(train.vehicles[position - 1]), visit.language)
    known = consists.registered(visit.db, visit.query("number"))
    typed = forms.typed_of(known, visit.language) if known else {"number": visit.query("number")}
    return typed | {"position": train.regime}


@router.api_route("/{sheet_id}/vehicles/{position}", methods=["GET", "POST"])
@guarded(subjects.VEHICLE, redraws=True)
def edit_vehicle(visit: Dispatcher, sheet_id: str, position: int) -> Response:
    consist = found(consists.find(visit.db, sheet_id))
    train, form = consist.train, layouts.vehicle_form(visit.db, in_a_train=True)
    found(position if 1 <= position <= len(train.vehicles) + 1 else None)
    typed, error = typed_in(visit, form), None
    try:
        if visit.request.method == "GET":
            typed = _vehicle_to_edit(visit, train, position)
        elif visit.submitted:
            before = next(iter(train.vehicles[position - 1 :]), None)
            known = None if before else consists.registered(visit.db, visit.query("number"))
            vehicle = vehicles.typed_vehicle(form, typed, before, known)
            edited = consist_edits.replaced(train, position, vehicle)
            url = save(visit, consist, edited, same_vehicles=consists.only_figures(train, edited))
            return visit.go(url + "#vehicles")
    except InputError as refusal:
        error, form = refusal, vehicles.form_after(form, refusal)
    return _edit_page(
        visit, consist, form, typed, visit.t("common.vehicle-at", position=position), error
    )
