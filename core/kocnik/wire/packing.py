"""Packs a train's vehicles far smaller than a general compressor does, whatever keys they have.

Each key becomes a column with a short list of forms. A form is a value as it stands or, in a
column of figures, with all its digits written as 1: the form of 23.8 is 11.1. Which form each
cell has, and its digits, are then the places of one large number in mixed radix.
"""

import json
import math
import re
from typing import Any

from kocnik.trains.train import MAX_VEHICLES

MAX_COLUMNS = 64

_MAX_CELL_DIGITS = 80
_DIGIT = re.compile("[0-9]")
_DEFLATED_BITS_A_CHARACTER = 5


def compact_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def pack(vehicles: list[dict[str, Any]]) -> tuple[dict[str, Any], int]:
    """The columns' forms, to be kept as JSON, and the number that picks among them."""
    table: dict[str, Any] = {"count": len(vehicles), "plain": {}, "figures": {}}
    places: dict[str, list[tuple[int, int]]] = {"plain": [], "figures": []}
    for name, values in _by_column(vehicles).items():
        cells = [compact_json(value) for value in values]
        blanks = [_DIGIT.sub("1", cell) for cell in cells]
        kind = "figures" if _pays_to_blank(cells, blanks) else "plain"
        shapes = blanks if kind == "figures" else cells
        forms = {form: index for index, form in enumerate(dict.fromkeys(shapes))}
        table[kind][name] = [json.loads(form) for form in forms]
        for cell, shape in zip(cells, shapes, strict=True):
            places[kind].append((forms[shape], len(forms)))
            if kind == "figures" and (digits := "".join(_DIGIT.findall(cell))):
                places[kind].append((int(digits), 10 ** len(digits)))
    number = 0
    for value, radix in reversed(places["plain"] + places["figures"]):
        number = number * radix + value
    return table, number


def _by_column(vehicles: list[dict[str, Any]]) -> dict[str, list[Any]]:
    """A nested key is named as in `load_device.lever`. A vehicle without a key has None."""
    columns: dict[str, list[Any]] = {}
    for index, vehicle in enumerate(vehicles):
        for key, value in vehicle.items():
            parts = value.items() if isinstance(value, dict) else [("", value)]
            for part, item in parts:
                name = f"{key}.{part}" if part else key
                columns.setdefault(name, [None] * len(vehicles))[index] = item
    return columns


def _pays_to_blank(cells: list[str], blanks: list[str]) -> bool:
    def bits(forms: set[str]) -> float:
        listing = _DEFLATED_BITS_A_CHARACTER * sum(len(form) + 1 for form in forms)
        return listing + len(cells) * math.log2(len(forms))

    forms = set(blanks)
    if any(
        len(form) > _MAX_CELL_DIGITS or compact_json(json.loads(form)) != form for form in forms
    ):
        return False
    digits = sum(blank.count("1") for blank in blanks)
    return bits(forms) + digits * math.log2(10) < bits(set(cells))


def unpack(table: dict[str, Any], number: int) -> list[dict[str, Any]]:
    """The reverse of `pack`. What `pack` did not make may raise any of Python's data errors."""
    if table["count"] > MAX_VEHICLES or len(table["plain"]) + len(table["figures"]) > MAX_COLUMNS:
        raise ValueError("larger than any train")
    vehicles: list[dict[str, Any]] = [{} for _ in range(table["count"])]
    for kind in ("plain", "figures"):
        for name, forms in table[kind].items():
            key, _, part = name.partition(".")
            for vehicle in vehicles:
                number, index = divmod(number, len(forms))
                value = forms[index]
                if kind == "figures":
                    number, value = _with_digits(compact_json(value), number)
                if value is not None:
                    (vehicle.setdefault(key, {}) if part else vehicle)[part or key] = value
    if number:
        raise ValueError("more places than cells")
    return vehicles


def _with_digits(form: str, number: int) -> tuple[int, Any]:
    if len(form) > _MAX_CELL_DIGITS:
        raise ValueError("longer than any figure")
    count = form.count("1")
    number, value = divmod(number, 10**count)
    digits = iter(str(value).zfill(count))
    return number, json.loads(re.sub("1", lambda _: next(digits), form))
