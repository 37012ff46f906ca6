"""Reading a train file, and saying what is wrong with one in a way that a person can act on."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from kocnik.base.decoding import check_size, decode_text
from kocnik.base.errors import InputError, Problem
from kocnik.trains.hazards import Hazard
from kocnik.trains.train import (
    MAX_VEHICLES,
    BogieSpeed,
    Bolster,
    Changeover,
    ContinuousDevice,
    Distributor,
    LoadTable,
    Marking,
    Section,
    Train,
    Vehicle,
)

MAX_BYTES = 2_000_000
MAX_PROBLEMS = 50
_SHOWN_CHARACTERS = 40
_DEEPEST = 8

_Location = Sequence[int | str]
_MODELS = (
    Train,
    Section,
    Vehicle,
    Distributor,
    BogieSpeed,
    Bolster,
    Changeover,
    ContinuousDevice,
    LoadTable,
    Hazard,
)
_KEYS = {name: field for model in _MODELS for name, field in model.model_fields.items()}
_NULLABLE = {*_KEYS, *get_args(Marking)}
# Pydantic puts these into a location, though they are no keys of the file.
_NOT_KEYS = ("manual", "automatic", "continuous", "table", "[key]")
_BOUNDS = {
    "greater_than": "gt",
    "greater_than_equal": "ge",
    "less_than": "lt",
    "less_than_equal": "le",
}
_PLAIN_CAUSES = {
    "missing": "missing",
    "union_tag_not_found": "no-device-kind",
    "int_from_float": "not-whole",
    "finite_number": "not-number",
    "too_short": "empty",
    "string_too_short": "empty",
    "string_type": "not-text",
    "tuple_type": "not-list",
    "list_type": "not-list",
    "dict_type": "not-object",
    "model_type": "not-object",
    "model_attributes_type": "not-object",
}
_CAUSES_BY_TYPE = {"int": "not-whole", "decimal": "not-number", "bool": "not-boolean"}


class _Object(dict[str, object]):
    """A JSON object that remembers which of its keys stood more than once."""

    def __init__(self, pairs: list[tuple[str, object]]) -> None:
        super().__init__(pairs)
        self.repeated = [key for key, count in Counter(k for k, _ in pairs).items() if count > 1]


def read_train(data: bytes | str) -> Train:
    return train_of(read_document(data, MAX_BYTES, "input.not-a-train"))


def read_document(data: bytes | str, limit: int, refusal: str) -> dict[str, Any]:
    """A file's JSON object. `refusal` is the key of the message for any other JSON."""
    check_size(len(data), limit)
    document = _parse(data if isinstance(data, str) else decode_text(data))
    if not isinstance(document, dict):
        raise InputError.of(refusal)
    return document


def train_of(document: object) -> Train:
    """The train that stands in a document, or in a part of one."""
    if not isinstance(document, dict):
        raise InputError.of("input.not-a-train")
    vehicles = document.get("vehicles")
    if isinstance(vehicles, list) and len(vehicles) > MAX_VEHICLES:
        values = {"count": len(vehicles), "limit": MAX_VEHICLES}
        raise InputError(Problem("input.too-many-vehicles", values, MAX_VEHICLES + 1, "vehicles"))
    refuse_silent_mistakes(document)
    try:
        return Train.model_validate(_without_nulls(document))
    except ValidationError as error:
        raise InputError(*problems_of(error)) from None


def _parse(source: str) -> object:
    if not source.strip():
        raise InputError.of("input.empty-file")
    try:
        return json.loads(source, object_pairs_hook=_Object)
    except json.JSONDecodeError as error:
        near = source[error.pos : error.pos + _SHOWN_CHARACTERS].partition("\n")[0].strip()
        key = "input.bad-json" if near else "input.cut-json"
        raise InputError.of(key, line=error.lineno, column=error.colno, near=near) from None
    except (ValueError, RecursionError):
        raise InputError.of("input.not-a-train") from None


def refuse_silent_mistakes(document: object) -> None:
    """What validation would let through: a key given twice, and `true` read as the number 1."""
    if problems := list(islice(_silent_mistakes(document, ()), MAX_PROBLEMS)):
        raise InputError(*problems)


def _silent_mistakes(node: object, location: _Location) -> Iterator[Problem]:
    if len(location) > _DEEPEST:
        return
    if isinstance(node, list):
        for index, item in enumerate(node):
            yield from _silent_mistakes(item, (*location, index))
    elif isinstance(node, dict):
        for key in node.repeated if isinstance(node, _Object) else ():
            yield _problem("duplicate-key", (*location, key))
        for key, value in node.items():
            if isinstance(value, bool) and key in _KEYS and _KEYS[key].annotation is not bool:
                yield _problem("invalid", (*location, key), value=json.dumps(value))
            yield from _silent_mistakes(value, (*location, key))


def _without_nulls(node: object, depth: int = 0) -> object:
    """Programs write null for what they have no value of. It is as if the key were left out."""
    if depth > _DEEPEST:
        return node
    if isinstance(node, list):
        return [_without_nulls(item, depth + 1) for item in node]
    if isinstance(node, dict):
        given = (each for each in node.items() if each[1] is not None or each[0] not in _NULLABLE)
        return {key: _without_nulls(value, depth + 1) for key, value in given}
    return node


def problems_of(error: ValidationError) -> list[Problem]:
    """Puts the validation errors of any of our models into both languages."""
    found = error.errors(include_url=False)[:MAX_PROBLEMS]
    # A list whose only item is refused is also reported as too short.
    causes = [each for each in found if each["type"] != "too_short" or not each["input"]]
    return [_problem_of(each) for each in causes or found]


def _problem_of(error: ErrorDetails) -> Problem:
    kind, location, context = error["type"], error["loc"], error.get("ctx", {})
    value = _shown(error["input"])
    if kind == "extra_forbidden":
        close = get_close_matches(_shown(location[-1]).strip().lower(), _KEYS, n=1, cutoff=0.7)
        if close and close[0] != location[-1]:
            return _problem("misspelt-key", location, close=close[0])
        return _problem("unknown-key", location)
    if kind in _BOUNDS:
        bound = _BOUNDS[kind]
        in_tonnes = any(str(part).endswith("_t") for part in location[-2:])
        cause = "kilograms" if bound == "le" and in_tonnes else bound
        return _problem(cause, location, value=value, limit=context[bound])
    if kind in ("literal_error", "union_tag_invalid"):
        allowed = str(context.get("expected") or context["expected_tags"])
        return _problem(
            "not-one-of", location, allowed=allowed.replace(" or", ",").replace("'", "")
        )
    if kind in ("too_long", "string_too_long"):
        cause = "too-many" if kind == "too_long" else "too-long"
        return _problem(cause, location, limit=context["max_length"])
    if error["input"] is None and kind != "missing":
        return _problem("missing", location)
    cause = _PLAIN_CAUSES.get(kind) or _CAUSES_BY_TYPE.get(kind.partition("_")[0], "invalid")
    return _problem(cause, location, value=value)


def _shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "{…}" if isinstance(value, dict) else "[…]"
    shown = str(value).encode("utf-8", "replace").decode()
    return shown if len(shown) <= _SHOWN_CHARACTERS else shown[:_SHOWN_CHARACTERS] + "…"


def _problem(cause: str, location: _Location, **values: object) -> Problem:
    parts, vehicle = list(location), None
    if "vehicles" in parts[:-1]:
        start = parts.index("vehicles")
        if isinstance(index := parts[start + 1], int):
            parts, vehicle = parts[start + 2 :], index + 1
    if cause in ("unknown-key", "misspelt-key"):
        parts = [part for part in parts[:-1] if part not in _NOT_KEYS] + parts[-1:]
    else:
        parts = [part for part in parts if part not in _NOT_KEYS]
    path = "".join(
        f"[{part + 1}]" if isinstance(part, int) else f".{_shown(part)}" for part in parts
    )
    return Problem(f"input.{cause}", values, vehicle, path.removeprefix(".") or None)
