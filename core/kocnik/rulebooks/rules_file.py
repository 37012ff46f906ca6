"""An operator's rules from a file or a form, with all that may not be refused by name."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from kocnik.base.decoding import check_size, decode_text
from kocnik.base.errors import InputError, Problem
from kocnik.rulebooks.operator_rules import limits
from kocnik.rulebooks.operator_rules.figures import is_kinder
from kocnik.rulebooks.operator_rules.rules import OperatorRules, Setting
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.rulebooks.table_sets.figures import has_shape_of, is_figure

MAX_BYTES = 100_000
MAX_PROBLEMS = 20
MAX_NAME, MAX_CLAUSE, MAX_ITEMS = 80, 40, 100
_KEYS = ("operator", "document", "valid_from", "warn", "set")


class Fault(NamedTuple):
    """`cause` names the text `operator-rules.refused.<cause>`. `part` is "", "warn" or "set"."""

    cause: str
    part: str
    key: str
    values: Mapping[str, object] = {}

    def problem(self, place: str) -> Problem:
        return Problem(f"operator-rules.refused.{self.cause}", self.values, field_name=place)


class _AtLine(Problem):
    def message(self, language: Any) -> str:
        line = Problem("operator-rules.line", self.values).cause(language)
        return f"{line}, {super().message(language)}"


def read_rules(data: bytes, rulebook: Rulebook | None = None) -> OperatorRules:
    """From the bytes of a TOML file. `rulebook` is the one that they will be laid over."""
    check_size(len(data), MAX_BYTES)
    text = re.sub(r"\r+\n?", "\n", decode_text(data)).replace("\N{NO-BREAK SPACE}", " ")
    try:
        document = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError.of("operator-rules.not-toml", reason=str(error)[:200]) from None
    if found := faults(document, rulebook):
        raise InputError(*(_with_line(fault, text) for fault in found))
    return OperatorRules.model_validate(document)


def rules_of(document: Mapping[str, Any], rulebook: Rulebook | None = None) -> OperatorRules:
    """From the same keys as a file has, with fractions as Decimal."""
    if found := faults(document, rulebook):
        raise InputError(*(fault.problem(fault.key) for fault in found))
    return OperatorRules.model_validate(document)


def faults(document: Mapping[str, Any], rulebook: Rulebook | None = None) -> list[Fault]:
    found = list(_faults(document, (rulebook or load_rulebook()).regulation))
    return [each._replace(key=each.key[:60]) for each in found[:MAX_PROBLEMS]]


def _with_line(fault: Fault, text: str) -> Problem:
    """The first line that gives the key, looked for from its part's heading on."""
    problem = fault.problem(fault.key)
    heading = re.search(rf"^[ \t\[\"']*{fault.part}\b", text, re.M) if fault.part else None
    key = re.compile(rf"^[^#\n]*?(?<![\w-]){re.escape(fault.key)}[\"' \t]*[=\].]", re.M)
    if not (found := key.search(text, heading.start() if heading else 0)):
        return problem
    line = text.count("\n", 0, found.end()) + 1
    return _AtLine(problem.key, {**problem.values, "line": line}, field_name=fault.key)


def _faults(document: Mapping[str, Any], book: Rulebook) -> Iterator[Fault]:
    yield from (Fault("unknown", "", key) for key in document if key not in _KEYS)
    for key in ("operator", "document"):
        if not _is_text(document.get(key), MAX_NAME):
            yield Fault("name", "", key, {"limit": MAX_NAME})
    if not _is_day(document.get("valid_from")):
        yield Fault("date", "", "valid_from")
    for part, check in (("warn", _warning_faults), ("set", _setting_faults)):
        entries = document.get(part, {})
        if not isinstance(entries, dict):
            yield Fault("part", "", part)
            continue
        for key, entry in entries.items():
            yield from check(key, entry, book)


def _is_text(value: object, limit: int) -> bool:
    return isinstance(value, str) and 0 < len(value.strip()) <= limit and _is_one_line(value)


def _is_one_line(value: str) -> bool:
    return not re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", value)


def _is_day(value: object) -> bool:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        with suppress(ValueError):
            value = date.fromisoformat(value)
    return value is None or type(value) is date


def _warning_faults(key: str, clause: object, book: Rulebook) -> Iterator[Fault]:
    if key not in limits.MAY_WARN:
        yield Fault("never-warns", "warn", key, {"allowed": ", ".join(limits.MAY_WARN)})
    elif not _is_text(clause, MAX_CLAUSE):
        yield Fault("clause", "warn", key, {"limit": MAX_CLAUSE})


def _setting_faults(key: str, entry: object, book: Rulebook) -> Iterator[Fault]:
    theirs, limit = book.entry(key), limits.limit_of(key)
    if key not in limits.OWN and key not in limits.LISTS and not (theirs and limit):
        yield Fault("never-set", "set", key)
        return
    if not isinstance(entry, dict) or not _is_text(entry.get("clause"), MAX_CLAUSE):
        yield Fault("clause", "set", key, {"limit": MAX_CLAUSE})
        return
    given = {name: value for name, value in entry.items() if name != "clause"}
    if not theirs or not limit:
        if not _is_own(key, given):
            yield Fault("names" if key in limits.LISTS else key.replace("_", "-"), "set", key)
    elif not _is_shaped(key, given, theirs):
        yield Fault("shape", "set", key, {"like": written(theirs), "unit": theirs["unit"]})
    elif is_kinder(Setting.model_validate(entry), theirs, limit.side):
        values = {"like": written(theirs), "source": theirs["source"]}
        yield Fault("kinder", "set", key, values)


def _is_shaped(key: str, given: dict[str, Any], theirs: Mapping[str, Any]) -> bool:
    shape = "steps" if "steps" in theirs else "value"
    if set(given) != {shape} or not has_shape_of(key, given, theirs):
        return False
    if shape == "steps":
        return len(given["steps"]) <= MAX_ITEMS
    is_share = key.endswith(("_share", "_reduction"))
    is_whole = key != "leave_valid_hours" or type(given["value"]) is int
    return is_whole and not (is_share and given["value"] > 100)


def _is_own(key: str, given: dict[str, Any]) -> bool:
    if key in limits.LISTS:
        names = given.get("value")
        is_list = set(given) == {"value"} and isinstance(names, list) and len(names) <= MAX_ITEMS
        return is_list and all(_is_text(name, MAX_NAME) for name in given["value"])
    return (
        set(given) == set(limits.OWN[key][0])
        and is_figure(given["above_t"], "t", may_be_zero=True)
        and is_figure(given.get("count", 1), "vehicles")
    )


def written(entry: Mapping[str, Any]) -> str:
    """A figure of the tables, as a file has it."""
    if "steps" in entry:
        return f"steps = [{', '.join(f'[{bound}, {value}]' for bound, value in entry['steps'])}]"
    return f"value = {str(entry['value']).lower()}"
