"""The operator's rules as the inputs of a page, and back."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, has_text, number, text
from kocnik.rulebooks import rules_file
from kocnik.rulebooks.operator_rules import limits
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.rulebook import Rulebook

Shape = Literal["value", "steps", "yes-no", "names", "heavy"]
_HEAD = ("operator", "document", "valid_from")
_USUAL = (
    *("freight_length", "freight_length_factor", "g_train_length", "leave_valid_hours"),
    *limits.OWN,
    *limits.LISTS,
)
_SERIES_SPEED = "top_speed_"


class Row(NamedTuple):
    """Its inputs are named `<key>.<part>` and `<key>.clause`. `hint` says what may be typed."""

    key: str
    label: str
    shape: Shape
    parts: tuple[str, ...]
    hint: str


def label_of(key: str, language: Language) -> str:
    if key.startswith(_SERIES_SPEED):
        series = key.removeprefix(_SERIES_SPEED).removesuffix("_hauled")
        case = "hauled-series-speed" if key.endswith("_hauled") else "series-speed"
        return text(f"office-rules.{case}", language, series=series.capitalize())
    name = f"office-rules.key.{key}"
    return text(name, language) if has_text(name) else key


def _typed(value: Any, language: Language) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | Decimal):
        return number(value, language)
    if all(isinstance(each, str) for each in value):
        return "\n".join(value)
    return "; ".join(": ".join(number(each, language) for each in step) for step in value)


def _regulations(entry: Mapping[str, Any], language: Language) -> str:
    typed = _typed(entry.get("steps") or entry["value"], language)
    return text(f"office-rules.{typed}", language) if typed in ("yes", "no") else typed


def _row(key: str, book: Rulebook, language: Language) -> Row:
    label, entry, limit = label_of(key, language), book.entry(key), limits.limit_of(key)
    if key in limits.OWN:
        return Row(key, label, "heavy", limits.OWN[key][0], "")
    if not entry or not limit:
        return Row(key, label, "names", ("value",), text("office-rules.one-a-line", language))
    shape: Shape = "yes-no" if isinstance(entry.get("value"), bool) else "value"
    side = "only-yes" if shape == "yes-no" and limit.side != "any" else limit.side
    values = {"value": _regulations(entry, language), "source": entry["source"]}
    hint = text(f"office-rules.side.{side}", language, **values)
    if "steps" in entry:
        return Row(key, label, "steps", ("steps",), hint)
    return Row(key, label, shape, ("value",), hint)


def rows_of(rulebook: Rulebook, language: Language) -> dict[str, list[Row]]:
    """The figures that an operator usually sets, the others, and the speeds of series."""
    book = rulebook.regulation
    groups = {
        "usual": _USUAL,
        "others": tuple(key for key in limits.FIGURES if key not in _USUAL),
        "series": tuple(key for key in book.figure_names if key.startswith(_SERIES_SPEED)),
    }
    return {name: [_row(key, book, language) for key in keys] for name, keys in groups.items()}


def inputs_of(rules: OperatorRules | None, language: Language) -> dict[str, str]:
    if rules is None:
        return {}
    inputs = {key: str(getattr(rules, key) or "") for key in _HEAD}
    for finding, clause in rules.warn.items():
        inputs |= {f"{finding}.warns": "yes", f"{finding}.clause": clause}
    for key, setting in rules.set.items():
        given = ((part, value) for part, value in setting if value is not None)
        for part, value in given:
            inputs[f"{key}.{part}"] = value if part == "clause" else _typed(value, language)
    return inputs


def _figure(typed: str) -> object:
    """What is no figure stays text, and is refused. 1.200 could be twelve hundred."""
    typed = typed.strip()
    if re.fullmatch("[0-9]{1,9}", typed):
        return int(typed)
    is_fraction = re.fullmatch("[0-9]{1,9}[.,][0-9]{1,2}|0[.,][0-9]{1,4}", typed)
    return Decimal(typed.replace(",", ".")) if is_fraction else typed


def _read(typed: str, shape: Shape) -> object:
    if shape == "names":
        return [name.strip() for name in typed.splitlines() if name.strip()]
    if shape == "steps":
        return [[*map(_figure, step.split(":"))] for step in typed.split(";") if step.strip()]
    return {"yes": True, "no": False}.get(typed) if shape == "yes-no" else _figure(typed)


def rules_of(inputs: Mapping[str, str], rulebook: Rulebook, language: Language) -> OperatorRules:
    """A row with nothing but a clause is refused, since its figure may have been forgotten."""
    document: dict[str, Any] = {key: inputs[key] for key in _HEAD if inputs.get(key)}
    document["warn"] = {
        key: inputs.get(f"{key}.clause") for key in limits.MAY_WARN if inputs.get(f"{key}.warns")
    }
    document["set"] = {}
    for row in (row for group in rows_of(rulebook, language).values() for row in group):
        typed = {part: inputs.get(f"{row.key}.{part}", "") for part in row.parts}
        if (clause := inputs.get(f"{row.key}.clause")) or any(typed.values()):
            values = {part: _read(each, row.shape) for part, each in typed.items()}
            document["set"][row.key] = {**values, "clause": clause}
    if faults := rules_file.faults(document, rulebook):
        plain = (_in_plain_words(fault, rulebook, language) for fault in faults)
        raise InputError(*(fault.problem(label_of(fault.key, language)) for fault in plain))
    return OperatorRules.model_validate(document)


def _in_plain_words(
    fault: rules_file.Fault, book: Rulebook, language: Language
) -> rules_file.Fault:
    entry = book.regulation.entry(fault.key)
    like = {"like": _regulations(entry, language)} if entry else {}
    return fault._replace(values={**fault.values, **like})
