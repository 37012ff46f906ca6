"""A table may hold several trains: by a column, under titles, or with ordinals that start again."""

import re
from collections.abc import Sequence

from kocnik.wagon_lists.formats.lines import GridLine
from kocnik.wagon_lists.preview import Inquiry, excerpt, label, said, verbatim
from kocnik.wagon_lists.words import numbers
from kocnik.wagon_lists.words.cells import Row
from kocnik.wagon_lists.words.headings import terms_of

_TITLE = re.compile(r"([^0-9]{3,80})([0-9]{3,6})(?![0-9]|[.,][0-9]| ?(?:t|m|kg)\b)")


def one_train(rows: Sequence[Row], asides: Sequence[GridLine], inquiry: Inquiry) -> list[Row]:
    """The rows of the train that is wanted; none while that is being asked."""
    trains = _by_name(rows, asides)
    if len(trains) < 2 and inquiry.answers.get("sheet") != "all":
        trains = _by_ordinals(rows)
    for row in rows:
        row.cells.pop("train", None)
    if len(trains) < 2:
        return list(rows)
    options = {name: verbatim(name) for name in trains} | {"all": label("option.one-train")}
    problem = said("ask.train", trains=excerpt(", ".join(trains), 200))
    answer = inquiry.ask("train", problem, options)
    return list(rows) if answer == "all" else trains.get(answer or "", [])


def _digits(row: Row) -> str:
    cell = row.cells.get("number")
    return (cell and numbers.digits_of(cell.text)) or ""


def _named_in(texts: Sequence[str]) -> str | None:
    """As by "Train 45001", and not by "Mass of the train 1250"."""
    found = _TITLE.match(" ".join(filter(None, texts))[:200])
    terms = terms_of(found[1]) if found else frozenset()
    return found[2] if found and {"train"} <= terms <= {"train", "number", "wagon"} else None


def _by_name(rows: Sequence[Row], asides: Sequence[GridLine]) -> dict[str, list[Row]]:
    titles = [(line.number, name) for line in asides if (name := _named_in(line.cells))]
    trains: dict[str, list[Row]] = {}
    name = ""
    for row in rows:
        while titles and titles[0][0] < row.number:
            name = titles.pop(0)[1]
        if not _digits(row):
            name = _named_in(row.texts) or name
        cell = row.filled("train")
        if cell and (_digits(row) or cell.text[:40].isdigit()):
            name = excerpt(cell.text)
        trains.setdefault(name, []).append(row)
    with_vehicles = {name: part for name, part in trains.items() if any(map(_digits, part))}
    return {name or "?": part for name, part in with_vehicles.items()}


def _by_ordinals(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """Named by their rows. Locomotives are often counted apart."""
    parts: list[list[Row]] = [[]]
    seen: dict[object, str] = {}
    for row in rows:
        cell, digits = row.filled("ordinal"), _digits(row)
        if cell and digits and digits[0] != "9":
            ordinal = cell.text.rstrip(".")
            if ordinal == "1" and len(seen) > 1 and seen.get(ordinal, digits) != digits:
                parts.append([])
                seen = {}
            seen.setdefault(ordinal, digits)
        parts[-1].append(row)
    return {
        f"{count}: {next(filter(None, map(_digits, part)), '')}…": part
        for count, part in enumerate(parts, 1)
    }
