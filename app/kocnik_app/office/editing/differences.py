"""What differs between two fillings of a form: for a page, for the audit log, to join edits."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from kocnik.base.model import Model
from kocnik.base.texts import LANGUAGES, Language, text
from kocnik_app.office.editing.forms import Field, Form, Typed, fields_of, typed_of
from kocnik_app.office.storage.audit import Changes

# An item's name, the item as it was and as it is. None where there was or is none.
Edit = tuple[str, Model | None, Model | None]


@dataclass(frozen=True)
class Difference:
    label: str
    old: str
    new: str


def _meaning(words: str) -> list[str]:
    """Neither the order of choices counts, nor the language's decimal mark."""
    if re.fullmatch("[-−]?[0-9]+[.,][0-9]+", words):
        words = words.replace(",", ".")
    return sorted(words.replace("−", "-").splitlines())


def _differs(path: str, one: Typed, other: Typed) -> bool:
    return _meaning(one.get(path, "")) != _meaning(other.get(path, ""))


def _fields(form: Form, *fillings: Typed) -> list[Field]:
    return list({each.path: each for typed in fillings for each in fields_of(form, typed)}.values())


def _told(each: Field, typed: Typed, language: Language) -> str:
    words = each.shown(typed, language)
    if each.kind == "pin":
        return text("office.data.pin-set" if words else "office.data.no-pin", language)
    if each.kind == "flag":
        return text("office.yes" if words else "office.no", language)
    return words.replace("T", " ", 1) if each.kind == "moment" else words


def between(form: Form, old: Typed, new: Typed, language: Language) -> list[Difference]:
    return [
        Difference(each.label(language), _told(each, old, language), _told(each, new, language))
        for each in _fields(form, new, old)
        if _differs(each.path, old, new)
    ]


def _audited(
    form: Form, before: Model | None, after: Model | None, language: Language
) -> Iterator[tuple[str, str, str]]:
    old, new = (typed_of(item, language) if item else {} for item in (before, after))
    for each in between(form, old | {"pin": ""}, new | {"pin": ""}, language):
        yield each.label, each.old if before else "", each.new if after else ""


def of_item(form: Form, before: Model | None, after: Model | None) -> Changes:
    return {language: list(_audited(form, before, after, language)) for language in LANGUAGES}


def of_import(form: Form, edits: Iterable[Edit]) -> Changes:
    """A new item takes one line."""
    found: dict[Language, list[tuple[str, str, str]]] = {language: [] for language in LANGUAGES}
    for name, before, after in edits:
        for language, lines in found.items() if before != after else ():
            if before is None:
                lines.append((name, "", text("audit.new", language)))
                continue
            for label, was, now in _audited(form, before, after, language):
                lines.append((f"{name}, {label}", was, now))
    return found


def joined(form: Form, shown: Typed, his: Typed, now: Typed) -> Typed:
    """The values that he left as `shown` and that are `now` otherwise.

    Rows go as a whole, since one that was put in moves all the others.
    """
    taken: Typed = {}
    for group in form:
        paths = [each.path for each in _fields((group,), shown, his, now) if each.kind != "pin"]
        for unit in [paths] if group.rows else [[path] for path in paths]:
            is_his = any(_differs(path, shown, his) for path in unit)
            if not is_his and any(_differs(path, shown, now) for path in unit):
                taken |= {path: now.get(path, "") for path in unit}
    return taken
