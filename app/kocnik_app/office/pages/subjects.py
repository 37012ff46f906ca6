"""What each form of the office shows and changes, for `guard`."""

from typing import Any

from kocnik.catalogues.reference import Worker
from kocnik.records.record import content_hash
from kocnik.trains.unknown import as_known
from kocnik.trains.vehicle_number import digits
from kocnik.wagon_lists.preview import verbatim
from kocnik_app.office.access import users
from kocnik_app.office.editing import forms, kinds, layouts, rules_form
from kocnik_app.office.editing.forms import Field, Group, Typed, worded
from kocnik_app.office.pages.guard import News
from kocnik_app.office.pages.rendering import environment
from kocnik_app.office.pages.stamps import Held, TrainLog, Values
from kocnik_app.office.pages.visit import Visit, found
from kocnik_app.office.records import defects
from kocnik_app.office.reference import operator_rules, reference_data, rulebooks
from kocnik_app.office.trains import statuses

_GONE = "gone"


def _item(visit: Visit) -> Held:
    kind, key = found(kinds.KINDS.get(visit.request.path_params["name"])), visit.query("key")
    item = reference_data.get(visit.db, kind.name, key, kind.model)
    values = forms.typed_of(item, visit.language) if item else {}
    if isinstance(item, Worker) and item.pin:
        # It tells that the PIN has changed, and nothing of the PIN.
        values["pin"] = content_hash(item.pin.salt)[:8]
    return Held(kind.form(visit.db), values, _GONE if key and not item else "")


def typed_train(judged: statuses.Judged, visit: Visit) -> Typed:
    place = judged.status.place
    departs_at = forms.typed_moment(place.departs_at) if place.departs_at else ""
    head = forms.typed_of(judged.status.train.model_copy(update={"vehicles": ()}), visit.language)
    return head | {"station": place.station, "track": place.track, "departs_at": departs_at}


def _open_train(visit: Visit) -> statuses.Judged | None:
    judged = statuses.judge(visit.db, visit.request.path_params["sheet_id"])
    return judged if judged and not judged.status.closed else None


def _train_data(visit: Visit) -> Held:
    form, judged = layouts.train_form(visit.db), _open_train(visit)
    return Held(form, typed_train(judged, visit)) if judged else Held(form, {}, _GONE)


def _vehicle(visit: Visit) -> Held:
    form, judged = layouts.vehicle_form(visit.db, in_a_train=True), _open_train(visit)
    if judged is None:
        return Held(form, {}, _GONE)
    ids, place = judged.status.ids, int(float(visit.request.path_params["position"])) - 1
    if not 0 <= place < len(ids):
        return Held(form, {}, f"after {len(ids)}")
    vehicle = as_known(judged.status.train.vehicles[place])
    return Held(form, forms.typed_of(vehicle, visit.language), ids[place])


def _user(visit: Visit) -> Held:
    login = visit.request.path_params["login"]
    row = found(next((each for each in users.all_users(visit.db) if each["login"] == login), None))
    roles = {str(role): worded(f"office.role.{role}") for role in users.ROLES}
    fields = (
        Field("name", worded("office.column.name")),
        Field("role", worded("office.users.role"), "choice", options=roles),
        Field("active", worded("office.users.active"), "flag"),
    )
    values = {"name": row["name"], "role": row["role"], "active": "on" if row["active"] else ""}
    return Held((Group("", fields),), values)


def _rulebook(visit: Visit) -> Held:
    chosen = rulebooks.chosen(visit.db)
    sets = {row["sha256"]: verbatim(row["sha256"][:12]) for row in rulebooks.table_sets(visit.db)}
    fields = (
        Field("name", worded("office.nav.rulebook")),
        Field("tables", worded("office-edits.tables"), "choice", options=sets),
    )
    return Held((Group("", fields),), {"name": chosen.name, "tables": chosen.tables_sha256})


def _rules(visit: Visit) -> Held:
    language = visit.language
    every = [
        rules_form.inputs_of(each, language) for each in operator_rules.versions(visit.db).versions
    ]

    def field(path: str) -> Field:
        key, _, part = path.rpartition(".")
        label = rules_form.label_of(key or part, language)
        is_named = key and part not in ("value", "steps")
        return Field(path, verbatim(f"{label} ({part})" if is_named else label))

    paths = dict.fromkeys(path for inputs in every for path in inputs)
    return Held((Group("", tuple(map(field, paths))),), every[-1] if every else {})


class _Defects:
    """The open findings of a vehicle. A repair closes all of one kind, so he must have seen all."""

    def _open(self, visit: Visit) -> dict[str, dict[str, Any]]:
        history = defects.history(visit.db, digits(visit.request.path_params["number"]))
        keys = ("defect", "id", "place", "found_at", "reporter", "fault")
        return {
            content_hash(repr([row[key] for key in keys]))[:12]: row
            for row in history
            if row["is_open"]
        }

    def stamp(self, visit: Visit) -> str:
        return " ".join(["open", *self._open(visit)])

    def news(self, visit: Visit, stamp: str) -> News | None:
        meant = {
            name: row
            for name, row in self._open(visit).items()
            if row["defect"] == visit.field("defect")
        }
        if not meant:
            return News([visit.t("office-edits.repaired-before")], may_go_on=False)
        write = environment(visit.language).filters
        lines = [
            visit.t(
                "office-edits.found-again",
                defect=write["defect"](row["defect"]),
                time=write["when"](row["found_at"]),
                where=", ".join(filter(None, (row["station"], row["reporter"]))) or "–",
            )
            for name, row in meant.items()
            if name not in stamp.split()
        ]
        return News(lines) if lines else None


class _Lists:
    """How far the lists had come. Only an import knows which items it touches, so it checks."""

    def stamp(self, visit: Visit) -> str:
        return str(reference_data.newest_version(visit.db))

    def news(self, visit: Visit, stamp: str) -> News | None:
        return None


class _OwnList(_Lists):
    def news(self, visit: Visit, stamp: str) -> News | None:
        name = visit.request.path_params["name"]
        if not reference_data.changed_since(visit.db, name, ["office"], version_in(stamp)):
            return None
        return News([visit.t("office-edits.list-replaced")])


def version_in(stamp: str) -> int:
    return int(stamp) if stamp.isdecimal() and len(stamp) < 16 else 0


ITEM, ITEM_TO_DELETE = Values(_item), Values(_item, is_typed=False)
TRAIN, TRAIN_IN_A_FORM = TrainLog(), TrainLog(may_go_on=True)
TRAIN_DATA, VEHICLE = Values(_train_data), Values(_vehicle)
USER = Values(_user)
RULEBOOK = Values(_rulebook)
RULES, RULES_AS_TRIED = Values(_rules), Values(_rules, is_typed=False)
DEFECTS, LISTS, OWN_LIST = _Defects(), _Lists(), _OwnList()
