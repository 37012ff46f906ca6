"""The kinds of reference data that are kept as plain lists, and saving or deleting an item."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

from sqlite_utils import Database

from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Model
from kocnik.catalogues.reference import ReferenceKind, Route, Station, TimetableEntry, Worker
from kocnik.trains.train import Vehicle
from kocnik.trains.unknown import still_unknown
from kocnik.trains.vehicle_number import digits
from kocnik_app.office.access import credentials
from kocnik_app.office.access.users import Role
from kocnik_app.office.editing import differences, forms, layouts, stations
from kocnik_app.office.editing.forms import Form, Typed
from kocnik_app.office.reference import reference_data, removed
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import writing
from kocnik_app.office.trains import forming


@dataclass(frozen=True)
class Kind:
    """`columns` are the paths that its list shows."""

    name: ReferenceKind
    model: type[Model]
    key: Callable[[Any], str]
    form: Callable[[Database], Form]
    columns: tuple[str, ...]
    editor: Role = "dispatcher"


@dataclass(frozen=True)
class TypedItem:
    """An item as it was typed. A worker's PIN is still its digits; empty keeps the one he has."""

    key: str
    item: Model
    pin: str = ""


_ALL = (
    Kind(
        "worker",
        Worker,
        lambda worker: worker.id,
        layouts.worker_form,
        ("name", "id", "roles", "stations", "pin"),
        editor="administrator",
    ),
    Kind("station", Station, lambda station: station.name, layouts.station_form, ("name", "unit")),
    Kind(
        "route",
        Route,
        lambda route: route.name,
        layouts.route_form,
        ("name", "stopping_distance_m"),
    ),
    Kind(
        "timetable",
        TimetableEntry,
        lambda entry: entry.train_number,
        layouts.timetable_form,
        (
            "train_number",
            "kind",
            "speed_kmh",
            "stopping_distance_m",
            "timetable_percent",
            "route",
            "from_station",
            "departs",
            "days",
        ),
    ),
    Kind(
        "vehicle",
        Vehicle,
        lambda vehicle: digits(vehicle.number),
        layouts.vehicle_form,
        ("number", "type", "series", "axles", "length_m", "tare_t"),
    ),
)
_PLANNING = ("route", "timetable", "station")
KINDS = {str(kind.name): kind for kind in _ALL}


def _check_times(item: Model) -> None:
    """Half of it would form no train, and nobody would notice."""
    if isinstance(item, TimetableEntry) and bool(item.days) != bool(item.departs):
        raise InputError(Problem("timetable.needs-time", field_name="departs"))


def entry_of(kind: Kind, form: Form, typed: Typed, *, checked: bool = True) -> TypedItem:
    """Not `checked`, it may still lack what the stored item will supply."""
    data = forms.read(form, typed)
    pin = data.pop("pin", "")
    item = forms.validated(kind.model, data, form, typed)
    if isinstance(item, Vehicle):
        item = item.changed(unknown=still_unknown(item))
    if checked:
        _check_times(item)
    if not kind.key(item):
        raise InputError.of("office.data.no-digits")
    return TypedItem(kind.key(item), item, pin)


def _with_pin(db: Database, entry: TypedItem, old_key: str) -> Model:
    if not isinstance(entry.item, Worker):
        return entry.item
    if entry.pin:
        return entry.item.changed(pin=credentials.hash_pin(entry.pin))
    before = reference_data.get(db, "worker", old_key, Worker)
    return entry.item.changed(pin=before and before.pin)


def _with_known_ends(db: Database, item: Model) -> Model:
    """A file that says nothing of a role's last day does not make the role endless."""
    if isinstance(item, Worker) and (before := reference_data.get(db, "worker", item.id, Worker)):
        return item.changed(last_days=before.last_days | item.last_days)
    return item


def _refuse_if_used(db: Database, kind: Kind, key: str) -> None:
    users: list[str] = []
    if kind.name == "route":
        entries = reference_data.items(db, "timetable", TimetableEntry).values()
        users = [entry.train_number for entry in entries if entry.route == key]
    if kind.name == "station":
        workers = reference_data.items(db, "worker", Worker).values()
        users = [worker.name for worker in workers if key in worker.stations]
    if users:
        raise InputError.of("office.data.in-use", name=key, users=", ".join(users[:10]))


def _changing(db: Database, actor: str, kind: Kind) -> AbstractContextManager[None]:
    return forming.following(db, actor) if kind.name in _PLANNING else writing(db)


def with_usual_consist(db: Database, item: Model, old_key: str) -> Model:
    """No form or table holds it, so an entry that is given none keeps its own."""
    if isinstance(item, TimetableEntry) and "consist" not in item.model_fields_set:
        before = reference_data.get(db, "timetable", old_key, TimetableEntry)
        return item.changed(consist=before.consist) if before else item
    return item


def _check_route(db: Database, item: Model) -> None:
    name = item.route if isinstance(item, TimetableEntry) else None
    if name and name not in reference_data.keys(db, "route", name):
        raise InputError(Problem("timetable.no-such-route", {"name": name}, field_name="route"))


def _note(
    db: Database,
    actor: str,
    action: str,
    kind: Kind,
    key: str,
    before: Model | None,
    after: Model | None,
) -> None:
    name, changed = (
        getattr(after or before, "name", ""),
        differences.of_item(kind.form(db), before, after),
    )
    audit.note(db, actor, action, f"{kind.name} {key}", name=name, changes=changed)


def save(db: Database, actor: str, kind: Kind, entry: TypedItem, old_key: str = "") -> None:
    item = with_usual_consist(db, _with_pin(db, entry, old_key), old_key)
    _check_times(item)
    with _changing(db, actor, kind):
        _check_route(db, item)
        if entry.key != old_key and reference_data.get(db, kind.name, entry.key, kind.model):
            raise InputError.of("office.data.exists", name=entry.key)
        before = reference_data.get(db, kind.name, old_key or entry.key, kind.model)
        if old_key and entry.key != old_key:
            if kind.name == "station":
                stations.rename(db, actor, old_key, entry.key)
                reference_data.delete(db, kind.name, old_key)
            else:
                _delete(db, actor, kind, old_key)
        reference_data.put(db, kind.name, entry.key, item)
        _note(db, actor, "pin-set" if entry.pin else "data-saved", kind, entry.key, before, item)


def as_imported(db: Database, item: Model, key: str) -> Model:
    return _with_known_ends(db, with_usual_consist(db, item, key))


def save_all(
    db: Database, actor: str, kind: Kind, entries: Sequence[TypedItem], seen: int | None = None
) -> None:
    """Adds and replaces, and removes nothing. `seen` is the lists' version at the preview."""
    # Hashing PINs is slow on purpose, so it is done before other writers are kept waiting.
    items = {entry.key: _with_pin(db, entry, entry.key) for entry in entries}
    with _changing(db, actor, kind):
        if seen is not None and (
            keys := reference_data.changed_since(db, kind.name, [*items], seen)
        ):
            raise InputError.of("office-edits.items-changed", names=", ".join(keys[:10]))
        edits: list[differences.Edit] = []
        for key, typed in items.items():
            item = as_imported(db, typed, key)
            before = reference_data.get(db, kind.name, key, kind.model)
            edits.append((getattr(item, "name", key), before, item))
            reference_data.put(db, kind.name, key, item)
        subject = f"{kind.name} ({len(items)}): {', '.join(items)}"
        audit.note(
            db, actor, "data-imported", subject, changes=differences.of_import(kind.form(db), edits)
        )


def _delete(db: Database, actor: str, kind: Kind, key: str) -> None:
    _refuse_if_used(db, kind, key)
    before = reference_data.get(db, kind.name, key, kind.model)
    reference_data.delete(db, kind.name, key)
    _note(db, actor, "data-deleted", kind, key, before, None)


def delete(db: Database, actor: str, kind: Kind, key: str) -> None:
    with _changing(db, actor, kind):
        removed.keep(db, actor, kind.name, key)
        _delete(db, actor, kind, key)


def put_back(db: Database, actor: str, kind: Kind, key: str) -> None:
    """As it was when it was deleted, a worker with his PIN."""
    with _changing(db, actor, kind):
        if reference_data.get(db, kind.name, key, kind.model):
            raise InputError.of("office.data.exists", name=key)
        item = removed.take(db, kind.name, key, kind.model)
        if item is None:
            raise InputError.of("office-edits.another-thing")
        item = stations.with_todays_names(db, item)
        _check_route(db, item)
        reference_data.put(db, kind.name, key, item)
        _note(db, actor, "data-saved", kind, key, None, item)
