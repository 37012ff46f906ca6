"""What an edit of a list's item changed, for the audit log."""

from collections.abc import Iterable, Iterator

from kocnik.base.model import Model
from kocnik.base.texts import LANGUAGES, Language, text
from kocnik_app.office.editing import forms
from kocnik_app.office.editing.forms import Field, Form, Typed
from kocnik_app.office.storage.audit import Changes

# An item's name, the item as it was and as it is. None where there was or is none.
Edit = tuple[str, Model | None, Model | None]


def _shown(field: Field, typed: Typed, language: Language) -> str:
    if field.kind == "flag":
        return text("office.yes" if typed.get(field.path) else "office.no", language)
    return field.shown(typed, language)


def _of_fields(
    form: Form, before: Model | None, after: Model | None, language: Language
) -> Iterator[tuple[str, str, str]]:
    old, new = (forms.typed_of(item, language) if item else {} for item in (before, after))
    fields = {each.path: each for typed in (new, old) for each in forms.fields_of(form, typed)}
    for path, field in fields.items():
        if field.kind != "pin" and old.get(path, "") != new.get(path, ""):
            was = _shown(field, old, language) if before else ""
            yield field.label(language), was, _shown(field, new, language) if after else ""


def of_item(form: Form, before: Model | None, after: Model | None) -> Changes:
    return {language: list(_of_fields(form, before, after, language)) for language in LANGUAGES}


def of_import(form: Form, edits: Iterable[Edit]) -> Changes:
    """A new item takes one line."""
    found: dict[Language, list[tuple[str, str, str]]] = {language: [] for language in LANGUAGES}
    for name, before, after in edits:
        for language, lines in found.items() if before != after else ():
            if before is None:
                lines.append((name, "", text("audit.new", language)))
                continue
            for label, was, now in _of_fields(form, before, after, language):
                lines.append((f"{name}, {label}", was, now))
    return found
