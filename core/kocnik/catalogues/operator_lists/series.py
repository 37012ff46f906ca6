"""An operator's own series of traction, with the braked masses that he has read from them."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, get_args

from kocnik.braking.calculation.figures import MOST_BRAKED_TIMES_GROSS
from kocnik.catalogues.operator_lists.reading import (
    Cells,
    Listed,
    Shape,
    bad_cell,
    read_list,
    refused,
    spellings,
    validated,
)
from kocnik.catalogues.series import TractionType
from kocnik.trains.bogies import braked_masses_left
from kocnik.trains.number_meaning import TractionKind, country_of
from kocnik.trains.train import MAX_DISTRIBUTORS, Position, Vehicle
from kocnik.wagon_lists.preview import Label, excerpt
from kocnik.wagon_lists.words.cells import Cell, figure_in, whole_number_in
from kocnik.wagon_lists.words.vocabulary import folded, split_heading

MAX_SERIES = 500
_MOST_BOGIE_T = 1000
_BOGIE_SPEED = re.compile(r"([0-9]) ?[:=] ?([0-9]{1,3})")
_CLASS = re.compile(r"(?<![0-9])(?:[0-9] [0-9]{3}|[0-9]{3,4})(?![0-9])")


def read_series(data: bytes) -> Listed[TractionType]:
    """Raises InputError with the row and column of each problem."""
    shape = Shape("series", ("name",), MAX_SERIES, _series, lambda each: each.key, _mass_headings())
    return read_list(data, shape)


def _mass_headings() -> dict[str, str]:
    words = ("braked_t", *spellings("series_words")["braked_t"])
    headings = {split_heading(word)[0]: "braked_t" for word in words}
    for position in get_args(Position):
        for word in ("", *words):
            for heading in (f"{word} {position}", f"{position} {word}"):
                headings[split_heading(heading)[0]] = f"braked_t:{position}"
    return headings


def _kind(cell: Cell) -> str:
    for kind in get_args(TractionKind):
        if folded(cell.text) in map(folded, spellings("series_words")[kind]):
            return str(kind)
    raise bad_cell("not-a-kind", cell)


def _country(cell: Cell) -> str:
    if country := country_of(cell.text.removesuffix(".0")):
        return country
    raise bad_cell("not-a-country", cell)


def _classes_in(written: str) -> list[str]:
    return [each.replace(" ", "") for each in _CLASS.findall(written)]


def _classes(cell: Cell) -> list[str]:
    if _CLASS.sub("", cell.text).strip(" ,;/"):
        raise bad_cell("not-a-class", cell)
    return _classes_in(cell.text)


def _units(cell: Cell) -> str:
    found = re.fullmatch(r"([0-9]{1,3}) ?(?:-|–|—|do|to) ?([0-9]{1,3})", cell.text)
    if not found or int(found[1]) > int(found[2]):
        raise bad_cell("not-units", cell)
    return f"{int(found[1]):03}-{int(found[2]):03}"


def _bogie_speeds(cell: Cell) -> list[dict[str, int]]:
    """Reads "4: 120 / 3: 80": by the number of bogies that brake."""
    rows = [_BOGIE_SPEED.fullmatch(each.strip()) for each in re.split("[/;,]", cell.text)]
    speeds = {int(each[1]): int(each[2]) for each in rows if each}
    if len(speeds) != len(rows):
        raise bad_cell("not-bogie-speeds", cell)
    return [{"braking": braking, "speed_kmh": speed} for braking, speed in speeds.items()]


def _brakes(cells: Cells) -> dict[str, Any]:
    """By position. A cell such as "40 + 30 + 40" gives each bogie's braked mass."""
    if not any("+" in cell.text for cell in cells.values()):
        return {"braked_t": {position: figure_in(cell) for position, cell in cells.items()}}
    count = max(cell.text.count("+") for cell in cells.values()) + 1
    bogies: list[dict[str, Decimal]] = [{} for _ in range(min(count, MAX_DISTRIBUTORS))]
    for position, cell in cells.items():
        parts = [each.strip() for each in cell.text.split("+")]
        if len(parts) != len(bogies) or not all(parts):
            raise bad_cell("not-bogies", cell)
        for bogie, part in zip(bogies, parts, strict=True):
            bogie[position] = figure_in(Cell(part, cell.place, "t"))
            if not 0 < bogie[position] <= _MOST_BOGIE_T:
                raise bad_cell("not-bogies", cell)
    return {"distributors": [{"braked_t": each} for each in bogies]}


_READERS: dict[str, Callable[[Cell], object]] = {
    "name": lambda cell: cell.text,
    "kind": _kind,
    "country": _country,
    "classes": _classes,
    "units": _units,
    "axles": whole_number_in,
    "length_m": figure_in,
    "tare_t": figure_in,
    "max_speed_kmh": whole_number_in,
    "bogie_speeds": _bogie_speeds,
    "note": lambda cell: cell.text,
}


def _series(cells: Cells, row: Label) -> TractionType:
    filled = {key: cell for key, cell in cells.items() if cell.filled}
    fields: dict[str, Any] = {
        key: _READERS[key](cell) for key, cell in filled.items() if key in _READERS
    }
    fields |= _brakes({key.partition(":")[2]: cell for key, cell in filled.items() if ":" in key})
    # "Vectron 193" says by itself which numbers are its own.
    fields.setdefault("classes", _classes_in(fields.get("name", "")))
    series = validated(TractionType, fields, cells, row)
    whole = braked_masses_left(Vehicle(type="traction", distributors=series.distributors))
    masses = series.braked_t or whole
    if any(each.braking >= len(series.distributors) for each in series.bogie_speeds):
        raise bad_cell("not-bogie-speeds", cells["bogie_speeds"])
    if not (series.axles or series.length_m or series.tare_t or masses):
        raise refused("no-figures", row, value=excerpt(series.name))
    for position, tonnes in masses.items():
        if series.tare_t and tonnes > MOST_BRAKED_TIMES_GROSS * series.tare_t:
            place = cells[f"braked_t:{position}"].place
            raise refused("braked-too-high", place, value=tonnes, tare=series.tare_t)
    return series
