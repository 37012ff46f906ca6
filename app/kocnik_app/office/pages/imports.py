"""Importing wagon lists and tables. Each is previewed first, and changes nothing until confirmed.

The file travels back in the preview's form, so the office keeps nothing between the steps.
"""

import base64
from collections.abc import Sequence
from typing import Any, get_args

from fastapi import APIRouter, Response

from kocnik import consist_edits
from kocnik.decoding import check_size
from kocnik.errors import InputError
from kocnik.exchange.preview import Preview
from kocnik.exchange.wagon_list import MAX_BYTES, read_wagon_list
from kocnik.reference import Handover
from kocnik.train import Train, TrainKind, Vehicle
from kocnik.vehicle_number import digits
from kocnik_app.office import consists, reference, register
from kocnik_app.office.editing import forms, kinds, tables
from kocnik_app.office.editing.kinds import KINDS, Entry, Kind
from kocnik_app.office.pages import consists as consist_pages
from kocnik_app.office.pages.data import columns_of, kind_to_edit
from kocnik_app.office.pages.visit import Dispatcher, Visit, found

router = APIRouter()
_ANSWER = "answer:"
_TRAIN_KINDS: tuple[TrainKind, ...] = get_args(TrainKind)


def _content(visit: Visit) -> bytes:
    if visit.field("content"):
        try:
            return base64.b64decode(visit.field("content"))
        except ValueError:
            raise InputError.of("office.import.no-file") from None
    pasted = str(visit.form.get("pasted", ""))
    data = pasted.encode() if pasted.strip() else visit.upload()[1]
    check_size(len(data), MAX_BYTES)
    return data


def _carried(content: bytes, answers: dict[str, str]) -> dict[str, str]:
    hidden = {_ANSWER + question: answer for question, answer in answers.items()}
    return hidden | {"content": base64.b64encode(content).decode()}


def _wagon_list(visit: Visit) -> tuple[Preview, dict[str, str]]:
    answered = (name for name in visit.form if name.startswith(_ANSWER))
    answers = {name.removeprefix(_ANSWER): visit.field(name) for name in answered}
    content = _content(visit)
    return read_wagon_list(content, answers), _carried(content, answers)


def _upload_page(visit: Visit, error: InputError | None, **values: Any) -> Response:
    return visit.page("import", error, max_mb=MAX_BYTES // 1_000_000, **values)


def _standing(visit: Visit, kind: Kind, entries: Sequence[Entry]) -> list[str]:
    """Whether each entry is new, changed or the same."""

    def standing(entry: Entry) -> str:
        stored = reference.get(visit.db, kind.name, entry.key, kind.model)
        if stored is None:
            return "new"
        same = stored.model_dump(exclude={"pin"}) == entry.item.model_dump(exclude={"pin"})
        return "same" if same and not entry.pin else "changed"

    return [standing(entry) for entry in entries]


def _register_entries(vehicles: Sequence[Vehicle]) -> list[Entry]:
    numbered = {digits(each.number): each for each in vehicles if digits(each.number)}
    if not numbered:
        raise InputError.of("office.data.no-digits")
    return [Entry(key, register.as_built(vehicle)) for key, vehicle in numbered.items()]


def _import_items(visit: Visit, kind: Kind, page: dict[str, Any]) -> Response:
    form = kind.form(visit.db)
    if kind is KINDS["vehicle"]:
        preview, carried = _wagon_list(visit)
        if preview.questions:
            return visit.page("import_questions", preview=preview, carried=carried, **page)
        entries = _register_entries(preview.vehicles)
        notes = [note.message(visit.language) for note in preview.notes]
        if left_out := len(preview.vehicles) - len(entries):
            notes.append(visit.t("office.import.left-out", count=left_out))
    else:
        content = _content(visit)
        table = tables.read_table(kind, form, content)
        entries, carried = table.entries, _carried(content, {})
        notes = [visit.t("office.table.ignored", name=name) for name in table.ignored_headings]
    if visit.field("apply"):
        kinds.save_all(visit.db, visit.actor, kind, entries)
        return visit.go(page["back"][0], "office.import.done", count=len(entries))
    return visit.page(
        "import_items",
        carried=carried,
        notes=notes,
        columns=columns_of(kind, form),
        rows=[forms.typed_of(e.item, visit.language) | {"pin.digest": e.pin} for e in entries],
        standing=_standing(visit, kind, entries),
        **page,
    )


@router.api_route("/data/{name}/import", methods=["GET", "POST"])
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
    kind = found(next((kind for kind in _TRAIN_KINDS if kind == visit.field("kind")), None))
    given = preview.train.model_dump(exclude_defaults=True) if preview.train else {}
    given |= {"number": visit.field("number")[:80], "kind": kind, "vehicles": preview.vehicles}
    return Train.model_validate(consists.completed(visit.db, given))


@router.api_route("/consists/{sheet_id}/import", methods=["GET", "POST"])
def import_consist(visit: Dispatcher, sheet_id: str) -> Response:
    consist = consist_pages.existing(visit, sheet_id)
    back, error = consist_pages.back_to(visit, consist), None
    if visit.submitted:
        try:
            preview, carried = _wagon_list(visit)
            if preview.vehicles and visit.field("apply"):
                url = consist_pages.save(visit, consist, _imported_train(visit, consist, preview))
                return visit.go(url, "office.import.done", count=len(preview.vehicles))
            return visit.page(
                "import_questions" if preview.questions else "import_consist",
                back=back,
                preview=preview,
                notes=[note.message(visit.language) for note in preview.notes],
                carried=carried | {"seen": consists.stamp(consist) if consist else ""},
                target=consist,
                train_kinds=_TRAIN_KINDS,
            )
        except InputError as refusal:
            error = refusal
    return _upload_page(visit, error, back=back, headings=[])
