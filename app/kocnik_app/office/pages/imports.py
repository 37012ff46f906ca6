"""Importing wagon lists and tables. Each is previewed first, and changes nothing until confirmed.

The file travels back in the preview's form, so the office keeps nothing between the steps.
"""

import base64
from dataclasses import dataclass
from functools import partial
from typing import Any, get_args

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik.log.acts import Placed
from kocnik.trains import consist_edits
from kocnik.trains.train import Train, TrainKind, Vehicle
from kocnik.trains.vehicle_number import digits
from kocnik.wagon_lists.column_map import ColumnMap
from kocnik.wagon_lists.preview import Preview
from kocnik.wagon_lists.wagon_list import MAX_BYTES, read_wagon_list
from kocnik.wire.handover import Handover
from kocnik_app.office.editing import differences, forms, kinds, layouts, tables
from kocnik_app.office.editing.differences import Difference
from kocnik_app.office.editing.forms import Form, Typed
from kocnik_app.office.editing.kinds import KINDS, Kind, TypedItem
from kocnik_app.office.pages import consists as consist_pages
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.data import columns_of, kind_to_edit, typed_in
from kocnik_app.office.pages.guard import guarded
from kocnik_app.office.pages.visit import Dispatcher, Visit
from kocnik_app.office.reference import reference_data, register
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import writing
from kocnik_app.office.trains import consists, journeys

router = APIRouter()
# Fields of the form: what an earlier step took, an answer, and what a column is said to hold.
_ANSWERED, _ANSWER, _COLUMN = "answered:", "answer:", "column:"
_TRAIN_KINDS: tuple[TrainKind, ...] = get_args(TrainKind)


def _content(visit: Visit) -> bytes:
    if visit.field("content"):
        try:
            return base64.b64decode(visit.field("content"))
        except ValueError:
            raise InputError.of("office.import.no-file") from None
    pasted = str(visit.form.get("pasted", ""))
    return pasted.encode() if pasted.strip() else visit.upload()[1]


def _carried(content: bytes, answers: dict[str, str]) -> dict[str, str]:
    hidden = {_ANSWERED + question: answer for question, answer in answers.items()}
    return hidden | {"content": base64.b64encode(content).decode()}


def _answers(visit: Visit, prefix: str) -> dict[str, str]:
    given = (name for name in visit.form if name.startswith(prefix) and visit.field(name))
    return {name.removeprefix(prefix): visit.field(name) for name in given}


@dataclass(frozen=True)
class _Reading:
    """`settled` where the user confirms the very preview that he saw."""

    preview: Preview
    carried: dict[str, str]
    error: InputError | None = None
    settled: bool = False


def _wagon_list(visit: Visit) -> _Reading:
    """An answer that the list cannot bear leads back to its question, with the reason."""
    content, earlier = _content(visit), _answers(visit, _ANSWERED)
    new = _answers(visit, _ANSWER) | _answers(visit, _COLUMN)
    recall = partial(reference_data.get, visit.db, "columns", model=ColumnMap)
    try:
        preview = read_wagon_list(content, earlier | new, recall)
    except InputError as error:
        if not new:
            raise
        return _Reading(
            read_wagon_list(content, earlier, recall), _carried(content, earlier), error
        )
    settled = bool(preview.vehicles and visit.field("apply")) and not new and visit.submitted
    return _Reading(preview, _carried(content, earlier | new), settled=settled)


def _remember_columns(visit: Visit, preview: Preview) -> None:
    with writing(visit.db):
        for each in preview.column_maps:
            reference_data.put(visit.db, "columns", each.key, each)
            audit.note(visit.db, visit.actor, "data-saved", f"columns {', '.join(each.headings)}")


def _upload_page(visit: Visit, error: InputError | None, **values: Any) -> Response:
    return visit.page("import", error, max_mb=MAX_BYTES // 1_000_000, **values)


@dataclass(frozen=True)
class _Previewed:
    typed: Typed
    standing: str
    changes: list[Difference]


def _previewed(visit: Visit, kind: Kind, form: Form, entry: TypedItem) -> _Previewed:
    """As it will be stored. Of a new item, what the list's columns leave out is told too."""
    language, stored = (
        visit.language,
        reference_data.get(visit.db, kind.name, entry.key, kind.model),
    )
    old = forms.typed_of(stored, language) if stored else {}
    new = forms.typed_of(kinds.as_imported(visit.db, entry.item, entry.key), language)
    changes = differences.between(form, old, new, language)
    if stored and entry.pin:
        pin = next(each for each in forms.fields_of(form, {}) if each.kind == "pin")
        had = visit.t("office.data.pin-set" if old.get("pin.digest") else "office.data.no-pin")
        changes.append(Difference(pin.label(language), had, visit.t("office-edits.new-pin")))
    new["pin.digest"] = "on" if entry.pin or old.get("pin.digest") else ""
    if stored:
        return _Previewed(new, "changed" if changes else "same", changes)
    listed = {each.label(language) for each in columns_of(kind, form)}
    return _Previewed(new, "new", [each for each in changes if each.label not in listed])


def _register_entries(visit: Visit, preview: Preview) -> list[TypedItem]:
    numbered = {digits(each.number): each for each in preview.vehicles if digits(each.number)}
    if not numbered:
        raise InputError.of("office.data.no-digits")

    def lasting(key: str) -> Vehicle:
        # A remark is of one journey.
        built = register.as_built(numbered[key].changed(remark=None))
        known = reference_data.get(visit.db, "vehicle", key, Vehicle)
        return register.over_known(built, known, preview.column_keys)

    return [TypedItem(key, lasting(key)) for key in numbered]


def _import_items(visit: Visit, kind: Kind, page: dict[str, Any]) -> Response:
    form = kind.form(visit.db)
    if kind is KINDS["vehicle"]:
        reading = _wagon_list(visit)
        preview, carried, error = reading.preview, reading.carried, reading.error
        if preview.questions:
            return visit.page("import_questions", error, preview=preview, carried=carried, **page)
        settled = reading.settled
        entries = _register_entries(visit, preview)
        notes = [note.message(visit.language) for note in preview.notes]
        if left_out := len(preview.vehicles) - len(entries):
            notes.append(visit.t("office.import.left-out", count=left_out))
    else:
        preview, error, settled = Preview(), None, bool(visit.field("apply"))
        content = _content(visit)
        held = partial(reference_data.get, visit.db, kind.name, model=kind.model)
        table = tables.read_table(kind, form, content, held)
        entries, carried = table.entries, _carried(content, {})
        notes = [visit.t("office.table.ignored", name=name) for name in table.ignored_headings]
        if table.lacking and any(held(entry.key) for entry in entries):
            names = tables.labels_of(table.lacking)(visit.language)
            notes.append(visit.t("office-edits.lacking", names=names))
    if settled:
        try:
            seen = subjects.version_in(visit.field("shown") or visit.stamp)
            kinds.save_all(visit.db, visit.actor, kind, entries, seen)
            _remember_columns(visit, preview)
            return visit.go(page["back"][0], "office.import.done", count=len(entries))
        except InputError as refusal:
            error = refusal
    return visit.page(
        "import_items",
        error,
        preview=preview,
        carried=carried,
        notes=notes,
        columns=columns_of(kind, form),
        rows=[_previewed(visit, kind, form, entry) for entry in entries],
        **page,
    )


@router.api_route("/data/{name}/import", methods=["GET", "POST"])
@guarded(subjects.LISTS, slow=True)
def import_items(visit: Dispatcher, name: str) -> Response:
    kind = kind_to_edit(visit, name)
    page = {"back": (visit.url(f"/data/{name}"), visit.t(f"office.nav.{name}")), "kind": kind}
    error = None
    if visit.submitted:
        try:
            return _import_items(visit, kind, page)
        except InputError as refusal:
            error = refusal
    headings = (
        [] if name == "vehicle" else next(tables.rows_of(kind.form(visit.db), (), visit.language))
    )
    return _upload_page(visit, error, headings=headings, **page)


def _imported_train(visit: Visit, consist: Handover | None, preview: Preview) -> Train:
    if consist:
        kept = consist.train.vehicles if visit.field("apply") == "append" else ()
        return consist_edits.with_vehicles(consist.train, (*kept, *preview.vehicles))
    given = preview.train.model_dump(exclude_defaults=True) if preview.train else {}
    given |= {"number": visit.field("number")[:80], "vehicles": preview.vehicles}
    given |= {"kind": visit.field("kind")} if visit.field("kind") in _TRAIN_KINDS else {}
    keys = journeys.completed(visit.db, given, Train(kind="freight"))
    return forms.validated(Train, keys, layouts.train_form(visit.db), {})


def _apply(visit: Visit, consist: Handover | None, preview: Preview) -> str:
    train = _imported_train(visit, consist, preview)
    if consist:
        return consist_pages.save(visit, consist, train)
    form = layouts.place_form(visit.db)
    typed = typed_in(visit, form)
    place = forms.validated(Placed, forms.read(form, typed), form, typed)
    place = journeys.placed(visit.db, train, place)
    return consist_pages.save(visit, None, train, place.station, place=place)


@router.api_route("/consists/{sheet_id}/import", methods=["GET", "POST"])
@guarded(subjects.TRAIN_IN_A_FORM, redraws=True, slow=True, confirmed_by="apply")
def import_consist(visit: Dispatcher, sheet_id: str) -> Response:
    consist = consist_pages.existing(visit, sheet_id)
    back, error = consist_pages.back_to(visit, consist), None
    if visit.request.method == "POST":
        try:
            reading = _wagon_list(visit)
            preview, carried = reading.preview, reading.carried
            error = reading.error
            try:
                if reading.settled:
                    url = _apply(visit, consist, preview)
                    _remember_columns(visit, preview)
                    return visit.go(url, "office.import.done", count=len(preview.vehicles))
            except InputError as refusal:
                error = refusal
            place_form = layouts.place_form(visit.db)
            seen = consists.stamp(consist) if consist else consist_pages.seen_for(visit, None)
            return visit.page(
                "import_questions" if preview.questions else "import_consist",
                error,
                place_group=place_form[0],
                typed=typed_in(visit, place_form),
                back=back,
                preview=preview,
                notes=[note.message(visit.language) for note in preview.notes],
                carried=carried | {"seen": seen},
                target=consist,
                train_kinds=_TRAIN_KINDS,
            )
        except InputError as refusal:
            error = refusal
    return _upload_page(visit, error, back=back, headings=[])
