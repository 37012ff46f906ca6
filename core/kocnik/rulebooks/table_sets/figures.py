"""Checks of the two rulebook files, against the shape of the built-in ones."""

import tomllib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import pairwise
from typing import Any

from kocnik.base.errors import Problem
from kocnik.base.resources import TABLES
from kocnik.rulebooks import table_files

_PARTS = ("figures", "coach_types", "articles")
_WHOLE_UNITS = ("km/h", "axles", "vehicles", "m", "min")
_MAY_BE_ZERO = ("brakes_off_at_origin", "brakes_off_together", "red_lacking_at_most")
_LARGEST = {"factor": 2, "%": 300}
_LARGEST_OTHERWISE = 10_000


def figure_problems(files: Mapping[str, str]) -> Iterator[Problem]:
    builtin = table_files.builtin_tables()
    model, overlay = (_parse(builtin[name]) for name in (table_files.UPUTA, table_files.PRAVILNIK))
    known = {part: overlay.get(part, {}) | model[part] for part in _PARTS}
    for file in (table_files.UPUTA, table_files.PRAVILNIK):
        try:
            document = _parse(files[file])
        except (ValueError, ArithmeticError, RecursionError) as error:
            yield Problem("tables.bad-toml", {"file": file, "reason": str(error)[:200]})
            continue
        required = _first_edition(file) if file == table_files.UPUTA else {}
        for cause, key in _faults(document, file, known, required):
            yield Problem(f"tables.{cause}", {"file": file, "key": key[:60]})


def _parse(text: str) -> dict[str, Any]:
    return tomllib.loads(text, parse_float=Decimal)


def _first_edition(file: str) -> dict[str, Any]:
    """What was added since may be left out: a rulebook falls back on the built-in entry."""
    return _parse((TABLES / "editions" / "1" / file).read_text(encoding="utf-8"))


def _faults(
    document: dict[str, Any], file: str, known: dict[str, Any], required: dict[str, Any]
) -> Iterator[tuple[str, str]]:
    if f"{document.get('rulebook')}.toml" != file:
        yield "bad-entry", "rulebook"
    yield from (("unknown-entry", key) for key in document if key not in ("rulebook", *_PARTS))
    for part in _PARTS:
        entries = document.get(part, {})
        if not isinstance(entries, dict):
            yield "bad-entry", part
            continue
        yield from (("missing-entry", key) for key in required.get(part, {}) if key not in entries)
        for key, entry in entries.items():
            if key not in known[part]:
                yield "unknown-entry", key
            elif not _is_sound(part, key, entry, known[part][key]):
                yield "bad-entry", key


def _is_sound(part: str, key: str, entry: object, model: Any) -> bool:
    if part == "articles":
        return _is_article(entry)
    if part == "coach_types":
        return is_figure(entry, "t", may_be_zero=True)
    if not isinstance(entry, dict) or entry.keys() != model.keys():
        return False
    if entry["unit"] != model["unit"] or not _is_article(entry["source"]):
        return False
    return has_shape_of(key, entry, model)


def has_shape_of(key: str, entry: Mapping[str, Any], model: Mapping[str, Any]) -> bool:
    """Whether its `steps` or its `value` could stand for the model's."""
    if "steps" in entry:
        return _are_steps(entry["steps"], *model["unit"].split(": "))
    if isinstance(model["value"], bool):
        return isinstance(entry["value"], bool)
    return is_figure(entry["value"], model["unit"], may_be_zero=key in _MAY_BE_ZERO)


def _is_article(entry: object) -> bool:
    return isinstance(entry, str) and 0 < len(entry.strip()) <= 80


def is_figure(value: object, unit: str, may_be_zero: bool = False) -> bool:
    is_fraction = isinstance(value, Decimal) and value.is_finite() and unit not in _WHOLE_UNITS
    if not isinstance(value, int | Decimal) or not (type(value) is int or is_fraction):
        return False
    least = 0 if may_be_zero else Decimal("0.01")
    return least <= value <= _LARGEST.get(unit, _LARGEST_OTHERWISE)


def _are_steps(steps: object, bound_unit: str, value_unit: str) -> bool:
    return (
        isinstance(steps, list)
        and bool(steps)
        and all(isinstance(step, list) and len(step) == 2 for step in steps)
        and all(is_figure(bound, bound_unit) and is_figure(v, value_unit) for bound, v in steps)
        and all(lower[0] < higher[0] for lower, higher in pairwise(steps))
    )
