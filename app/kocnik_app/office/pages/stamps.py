"""The two kinds of stamp: the values that a form showed, and how far a train's log had come."""

import base64
import zlib
from collections.abc import Callable
from dataclasses import dataclass

from pydantic import TypeAdapter

from kocnik.log import acts
from kocnik_app.office.editing import differences, forms
from kocnik_app.office.editing.forms import Form, Typed
from kocnik_app.office.pages.guard import News
from kocnik_app.office.pages.visit import Visit
from kocnik_app.office.storage import logs
from kocnik_app.office.trains import statuses

_MAX_UNPACKED_BYTES = 500_000
_PACKED = TypeAdapter(tuple[str, Typed])
# These change nothing that the office's forms act on.
_UNEVENTFUL = (acts.Looked, acts.Entered, acts.Confirmed, acts.Compared, acts.PartGiven)


@dataclass(frozen=True)
class Held:
    """A form as the office would fill it now. With another `identity` it is of another thing."""

    form: Form
    values: Typed
    identity: str = ""

    @property
    def filled(self) -> Typed:
        paths = (each.path for each in forms.fields_of(self.form, self.values))
        return {path: self.values[path] for path in paths if self.values.get(path)}


def typed_in(visit: Visit, form: Form) -> Typed:
    typed = {name: "\n".join(map(str, visit.form.getlist(name))).strip() for name in visit.form}
    return forms.without_empty_rows(form, typed)


def _unpacked(stamp: str) -> tuple[str, Typed] | None:
    try:
        packed = base64.urlsafe_b64decode(stamp)
        return _PACKED.validate_json(zlib.decompressobj().decompress(packed, _MAX_UNPACKED_BYTES))
    except (ValueError, zlib.error):
        return None


@dataclass(frozen=True)
class Values:
    """Not `is_typed` where the post is only a button's, and holds none of the values."""

    read: Callable[[Visit], Held]
    is_typed: bool = True

    def stamp(self, visit: Visit) -> str:
        held = self.read(visit)
        packed = zlib.compress(_PACKED.dump_json((held.identity, held.filled)))
        return base64.urlsafe_b64encode(packed).decode()

    def news(self, visit: Visit, stamp: str) -> News | None:
        held, language = self.read(visit), visit.language
        identity, shown = _unpacked(stamp) or (None, {})
        typed = typed_in(visit, held.form) if self.is_typed else shown
        untouched = {"pin": shown.get("pin", "")} if not typed.get("pin") else {}
        his = differences.between(held.form, shown, typed | untouched, language)
        if identity != held.identity:
            return News([visit.t("office-edits.another-thing")], his=his, may_go_on=False)
        lines = [
            f"{each.label}: {each.old or '–'} → {each.new or '–'}"
            for each in differences.between(held.form, shown, held.filled, language)
        ]
        taken = differences.joined(held.form, shown, typed, held.filled) if self.is_typed else {}
        return News(lines, taken, his) if lines else None


@dataclass(frozen=True)
class TrainLog:
    """A button of the train's page names a vehicle by its place, so it is not pressed for him."""

    may_go_on: bool = False

    def stamp(self, visit: Visit) -> str:
        train_id = visit.request.path_params["sheet_id"]
        return " ".join([train_id, *logs.read(visit.db, train_id).heads])

    def news(self, visit: Visit, stamp: str) -> News | None:
        train_id, *heads = stamp.split()
        judged = statuses.judge(visit.db, train_id)
        if judged is None or not {*heads} <= {entry.id for entry in judged.log}:
            return News([visit.t("office-edits.another-thing")], may_go_on=False)
        known = {entry.id for entry in judged.log.known_at(heads)}
        lines = [
            line.words + (f" ({line.entry.worker})" if line.entry.worker else "")
            for line in judged.timeline(visit.language)
            if line.entry.id not in known and not isinstance(line.entry.act, _UNEVENTFUL)
        ]
        return News(lines, may_go_on=self.may_go_on) if lines else None
