"""A form described as data, and the way between its typed text and a model.

A field's path is written as the core writes it in a `Problem`: `sections[2].speed_kmh`.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import Any, Literal, TypeVar

from pydantic import ValidationError

from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Model
from kocnik.base.texts import LANGUAGES, Language, local, moments_at, number, text, zone_mark
from kocnik.log.entries import YEARS
from kocnik.trains.trainfile import problems_of
from kocnik.wagon_lists.preview import Label, PlacedProblem, excerpt
from kocnik.wagon_lists.words.vocabulary import folded

M = TypeVar("M", bound=Model)
# What stands in each input. Several choices are one to a line.
Typed = dict[str, str]
MAX_ROWS = 200
DEVICE_KIND = "load_device.kind"
# The value of a labelled problem that still tells which field it is of.
AT_PATH = "at_path"
MOMENT = "%Y-%m-%dT%H:%M"
_PATTERNS = {
    "whole": r"[0-9]{1,9}",
    "decimal": r"[+-]?[0-9]{1,9}([.,][0-9]{1,9})?",
    "pin": r"[0-9]{4,8}",
}


def worded(key: str) -> Label:
    return partial(text, key)


@dataclass(frozen=True)
class Field:
    """One with `devices` is shown and read only for those kinds of load device."""

    path: str
    name: Label
    kind: Literal[
        "text", "whole", "decimal", "pin", "flag", "choice", "choices", "day", "time", "moment"
    ] = "text"
    unit: str = ""
    options: Mapping[str, Label] = field(default_factory=dict)
    required: bool = False
    hint: str = ""
    devices: tuple[str, ...] = ()

    def label(self, language: Language) -> str:
        return f"{self.name(language)} ({self.unit})" if self.unit else self.name(language)

    def shown(self, typed: Typed, language: Language) -> str:
        """With each choice by its name."""
        parts = typed.get(self.path, "").splitlines()
        return "; ".join(self.options[p](language) if p in self.options else p for p in parts)


@dataclass(frozen=True)
class Group:
    """With `rows`, the fields are the columns of the list at that path."""

    title: str
    fields: tuple[Field, ...]
    rows: str = ""
    hint: str = ""
    devices: tuple[str, ...] = ()
    names_rows: bool = True

    def row(self, place: int) -> list[Field]:
        def named(column: Field, language: Language) -> str:
            row = text("import.at.row", language, row=place)
            return f"{row}, {column.name(language)}" if self.names_rows else column.name(language)

        return [
            replace(each, path=f"{self.rows}[{place}].{each.path}", name=partial(named, each))
            for each in self.fields
        ]

    def row_count(self, typed: Typed) -> int:
        places = (
            re.match(rf"{self.rows}\[([0-9]{{1,3}})\]", path) for path in typed if typed[path]
        )
        return min(max((int(place[1]) for place in places if place), default=0), MAX_ROWS)


Form = tuple[Group, ...]


def fields_of(form: Form, typed: Typed) -> Iterator[Field]:
    for group in form:
        places = range(1, group.row_count(typed) + 1)
        for each in (
            [f for place in places for f in group.row(place)] if group.rows else group.fields
        ):
            devices = each.devices or group.devices
            if not devices or typed.get(DEVICE_KIND) in devices:
                yield each


def without_empty_rows(form: Form, typed: Typed) -> Typed:
    closed = {path: words for path, words in typed.items() if "[" not in path}
    for group in (group for group in form if group.rows):
        places = range(1, group.row_count(typed) + 1)
        rows = ([typed.get(each.path, "") for each in group.row(place)] for place in places)
        for place, cells in enumerate(filter(any, rows), 1):
            closed |= {each.path: cell for each, cell in zip(group.row(place), cells, strict=True)}
    return closed


def _flattened(path: str, value: object) -> Iterator[tuple[str, object]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flattened(f"{path}.{key}" if path else key, inner)
    elif isinstance(value, tuple) and value and isinstance(value[0], dict):
        for place, inner in enumerate(value, 1):
            yield from _flattened(f"{path}[{place}]", inner)
    else:
        yield path, value


def typed_of(item: Model, language: Language) -> Typed:
    def written(value: object) -> str:
        if value is None or isinstance(value, bool):
            return "on" if value else ""
        if isinstance(value, tuple):
            return "\n".join(value)
        return number(value, language) if isinstance(value, Decimal) else str(value)

    return {path: written(value) for path, value in _flattened("", item.model_dump())}


def _options_meant(each: Field, words: str) -> list[str]:
    """By value or by name in either language, as a spreadsheet has them."""
    by_name = {
        folded(spelling): value
        for value, name in each.options.items()
        for spelling in (value, *map(name, LANGUAGES))
    }

    def meant(part: str) -> list[str]:
        if part in each.options or folded(part) in by_name:
            return [part if part in each.options else by_name[folded(part)]]
        if each.kind == "choices" and re.search("[;,]", part):
            pieces = part.split(";" if ";" in part else ",")
            return [value for piece in pieces if piece.strip() for value in meant(piece.strip())]
        raise InputError.of("office.form.not-a-choice", value=excerpt(part))

    return list(dict.fromkeys(value for part in words.splitlines() for value in meant(part)))


def typed_moment(moment: datetime) -> str:
    return f"{local(moment):{MOMENT}}{zone_mark(moment)}"


def _moments(words: str) -> tuple[datetime, ...] | None:
    """None for what is no date and time."""
    with suppress(ValueError):
        read = datetime.strptime(re.sub(" CES?T$", "", words), MOMENT).replace(tzinfo=UTC)
        if read.year in YEARS[1:-1]:
            return moments_at(read)
    return None


def repeated_moments(words: str) -> list[str]:
    """The two ways to write a time that the clocks show twice."""
    found = _moments(words) or ()
    return [*map(typed_moment, found)] if len(found) > 1 else []


def _moment(words: str) -> datetime:
    """Croatian time, as a browser sends it. In the repeated hour it must say which it is."""
    found = _moments(words)
    if found is None:
        raise InputError.of("office.form.not-moment", value=excerpt(words))
    if not found:
        raise InputError.of("common.time.skipped")
    for each in found:
        if len(found) == 1 or typed_moment(each) == words:
            return each
    first, second = map(typed_moment, found)
    raise InputError.of("office.form.repeated-moment", first=first, second=second)


def _day(words: str) -> date:
    """As a browser sends it, as it is written in Croatia, or as a spreadsheet counts it."""
    day = None
    if re.fullmatch("[0-9]{5}", words):
        day = date(1899, 12, 30) + timedelta(days=int(words))
    for pattern in ("%Y-%m-%d", "%d.%m.%Y", "%Y-%m-%d00:00:00", "%Y-%m-%dT00:00:00"):
        with suppress(ValueError):
            day = (
                datetime.strptime(words.replace(" ", "").rstrip("."), pattern)
                .replace(tzinfo=UTC)
                .date()
            )
    if day is None or day.year not in YEARS:
        raise InputError.of("office.form.not-day", value=excerpt(words))
    return day


def _time(words: str) -> str:
    """As it is typed, or as a spreadsheet keeps it: a part of a day."""
    if re.fullmatch(r"0[.,][0-9]{3,20}|0[.,](25|5|75)", words):
        words = "{}:{:02}".format(*divmod(round(float(words.replace(",", ".")) * 1440), 60))
    if found := re.fullmatch("([01]?[0-9]|2[0-3]):([0-5][0-9])(:00)?", words):
        return f"{found[1]:0>2}:{found[2]}"
    raise InputError.of("office.form.not-time", value=excerpt(words))


def _value(each: Field, words: str) -> object:
    if each.kind in _PATTERNS:
        words = words.replace("−", "-")
        if not re.fullmatch(_PATTERNS[each.kind], words):
            raise InputError.of(f"office.form.not-{each.kind}", value=excerpt(words))
        return words.replace(",", ".")
    if each.kind == "time":
        return _time(words)
    if each.kind == "day":
        return _day(words)
    if each.kind == "moment":
        return _moment(words)
    if each.kind == "choice":
        return _options_meant(each, words)[0]
    if each.kind == "choices":
        return _options_meant(each, words)
    return True if each.kind == "flag" else " ".join(words.split())


def _put(data: dict[str, Any], path: str, value: object) -> None:
    *parents, last = path.split(".")
    for parent in parents:
        name, _, place = parent.partition("[")
        if place:
            rows = data.setdefault(name, [])
            rows += [{} for _ in range(int(place[:-1]) - len(rows))]
        data = data[name][int(place[:-1]) - 1] if place else data.setdefault(name, {})
    data[last] = value


def labelled(problems: Iterable[Problem], form: Form, typed: Typed) -> InputError:
    """Names each field as the form does, not by its key."""
    labels: dict[str | None, Label] = {g.rows: worded(g.title) for g in form if g.rows}
    labels |= {each.path: each.label for each in fields_of(form, typed)}
    return InputError(
        *(
            PlacedProblem(p.key, {**p.values, AT_PATH: p.field_name}, place=labels[p.field_name])
            if p.field_name in labels
            else p
            for p in problems
        )
    )


def read(form: Form, typed: Typed) -> dict[str, Any]:
    """What is left empty stays out, so that it is unknown and never zero."""
    data: dict[str, Any] = {}
    problems: list[Problem] = []
    for each in fields_of(form, typed):
        try:
            if words := typed.get(each.path, "").strip():
                _put(data, each.path, _value(each, words))
            elif each.required:
                raise InputError.of("input.missing")
        except InputError as error:
            problems += [replace(problem, field_name=each.path) for problem in error.problems]
    if problems:
        raise labelled(problems, form, typed)
    return data


def validated(model: type[M], data: Mapping[str, Any], form: Form, typed: Typed) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise labelled(problems_of(error), form, typed) from None
