"""What a column's values say of it. They can overrule a heading that has several meanings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from kocnik.wagon_lists.formats.lines import GridLine
from kocnik.wagon_lists.table.column import Column, piece_in
from kocnik.wagon_lists.words import numbers, remarks, vocabulary
from kocnik.wagon_lists.words.cells import Cell
from kocnik.wagon_lists.words.headings import terms_of
from kocnik.wagon_lists.words.marks import type_by_series
from kocnik.wagon_lists.words.vocabulary import BRAKED

_MOST_PIECES = 12
_ROWS_TO_JUDGE_BY = 12
_BRAKED_MASSES = (BRAKED, "empty_t", "loaded_t", "max_t")
# A wagon seldom weighs more when it is empty.
_HEAVIEST_TARE_T = 40
# What is usual for a vehicle, to offer the likeliest meanings of a column first.
_USUAL = {
    "axles": (2, 12),
    "length_m": (7, 40),
    "tare_t": (8, 50),
    "load_t": (0, 110),
    BRAKED: (8, 120),
    "gross_t": (10, 140),
    "loaded_t": (15, 120),
    "empty_t": (8, 50),
    "changeover_t": (15, 90),
    "max_speed_kmh": (60, 200),
    "hand_brake": (5, 60),
    "dangerous_goods": (1000, 3600),
}


def by_contents(columns: Sequence[Column], sample: Sequence[GridLine]) -> list[Column]:
    columns = _with_number(_with_split_number(columns, sample), sample)
    columns = [replace(each, key=_key_by_values(each, each.filled(sample))) for each in columns]
    return [
        replace(each, key=_own_or_gross(each, columns, sample))
        if each.key == "wagon_mass_t"
        else each
        for each in columns
    ]


def _numbered(column: Column, sample: Sequence[GridLine]) -> int:
    return sum(bool(numbers.digits_of(cell.text)) for cell in column.filled(sample))


def _with_number(columns: Sequence[Column], sample: Sequence[GridLine]) -> list[Column]:
    """The twelve digits tell their column better than "No." or "Wagon" does."""
    counts = {
        c.index: _numbered(c, sample)
        for c in columns
        if c.key in ("number", "ordinal", "train", None)
    }
    named = any(counts[each.index] for each in columns if each.key == "number")
    best = max(counts, key=counts.__getitem__, default=0)
    if not named and counts.get(best, 0) <= len(sample) / 2:
        return list(columns)

    def key(column: Column) -> str | None:
        if column.index == best and not named:
            return "number"
        if column.key != "number" or counts[column.index]:
            return column.key
        cells = column.filled(sample)
        if cells and all(type_by_series(cell.text) for cell in cells):
            return "series"
        return "ordinal" if _are_ordinals(cells) else None

    return [replace(each, key=key(each)) for each in columns]


def _with_split_number(columns: Sequence[Column], sample: Sequence[GridLine]) -> Sequence[Column]:
    lines = sample[:_ROWS_TO_JUDGE_BY]
    if any(_numbered(each, lines) > len(lines) / 2 for each in columns):
        return columns
    best = max(_split_numbers(columns, lines), key=lambda each: each[:2], default=None)
    if best is None:
        return columns
    pieces = best[2]
    first, last = pieces[0][0], pieces[-1][0]
    return [
        replace(each, key="number", pieces=pieces) if each.index == first else each
        for each in columns
        if not first < each.index <= last
    ] + [Column(index, columns[index].heading, "piece") for index in range(first + 1, last + 1)]


def _split_numbers(
    columns: Sequence[Column], lines: Sequence[GridLine]
) -> Iterator[tuple[int, bool, tuple[tuple[int, int], ...]]]:
    """Runs of columns that make twelve digits, with how many rows pass the check digit."""
    digits = {each.index: [piece_in(line.cell(each.index)) for line in lines] for each in columns}
    numeric = [each for each in columns if sum(map(bool, digits[each.index])) > len(lines) / 2]
    for run in _runs_without_measures(numeric):
        rows = [row for row in zip(*(digits[c.index] for c in run), strict=True) if all(row)]
        if not rows or not (found := numbers.piece_widths(rows)):
            continue
        widths, sound = found
        headed = run[0].key == "number"
        # One row in ten passes by chance, so without a heading the digits must all be there.
        whole = any(len("".join(row)) == sum(widths) for row in rows)
        if sum((sound > len(rows) / 2, headed, whole)) >= 2:
            yield sound, headed, tuple(zip((c.index for c in run), widths, strict=True))


def _runs_without_measures(numeric: Sequence[Column]) -> Iterator[Sequence[Column]]:
    for start, first in enumerate(numeric):
        if vocabulary.measure_of(first.key or ""):
            continue
        for end in range(start + 2, min(start + _MOST_PIECES, len(numeric)) + 1):
            key = numeric[end - 1].key or ""
            if vocabulary.measure_of(key) or key == "axles":
                break
            yield numeric[start:end]


def _are_ordinals(cells: Sequence[Cell]) -> bool:
    return bool(cells) and all(
        re.fullmatch(r"[0-9]{1,3}(?:\.|[.,]0)?", cell.text) for cell in cells
    )


def _all_mean(group: str, cells: Sequence[Cell]) -> bool:
    return all(vocabulary.meaning(group, cell.text) for cell in cells)


def fits(key: str, cells: Sequence[Cell]) -> bool:
    """Whether any of the values can be what the key says."""
    if not cells or not (vocabulary.measure_of(key) or key.startswith("axles")):
        return True
    if key.partition(":")[0] in _BRAKED_MASSES and any(
        remarks.says_out(c.text) for c in cells[:50]
    ):
        return True
    words = (vocabulary.meaning(group, c.text) for c in cells for group in ("lever", "left_out"))
    if key == "load_t" and any(word in ("empty", "left_out") for word in words):
        return True
    return any(re.match(r"[(\[+-]?(?:[GPR] ?)?[.,]?\d", cell.text) for cell in cells)


def _key_by_values(column: Column, cells: Sequence[Cell]) -> str | None:
    key, terms = column.key, terms_of(column.heading)
    if not cells or column.pieces:
        return key
    if key in ("number", "position", None) and "brake" not in terms and _are_ordinals(cells):
        return "ordinal" if _counts_vehicles(column, cells) else key
    if key is None:
        return None
    base, _, marking = key.partition(":")
    if base == BRAKED and marking and _all_mean("flag", cells):
        return f"position:{marking}"
    return (
        _key_of_fitting(key, cells) if fits(key, cells) else _key_of_unfitting(key, column, cells)
    )


def _counts_vehicles(column: Column, cells: Sequence[Cell]) -> bool:
    """Small whole numbers do so under a vague heading, or counting up in the first column."""
    counted = list(dict.fromkeys(int(re.split("[.,]", cell.text)[0]) for cell in cells))
    counts_up = len(counted) > 1 and counted == list(range(1, len(counted) + 1))
    bare_number = column.key == "number" and "wagon" not in terms_of(column.heading)
    return column.key == "position" or bare_number or (counts_up and column.index == 0)


def _key_of_unfitting(key: str, column: Column, cells: Sequence[Cell]) -> str | None:
    if key.partition(":")[0] == BRAKED and _all_mean("position", cells):
        return "brake"
    if _all_mean("lever", cells):
        return "lever"
    if terms_of(column.heading) == {"load"}:
        return "unused"
    # A heading with a unit leaves no doubt: it is the cells that are wrong.
    return key if column.unit else None


def _key_of_fitting(key: str, cells: Sequence[Cell]) -> str | None:
    """Almost anything fits under "Brake" or "Series", so their values get a second look."""
    if key in ("brake", "position"):
        if _all_mean("friction", cells):
            return "friction"
        makes = (" ".join(vocabulary.tokens(cell.text[:40])[:1]) for cell in cells)
        if all(vocabulary.meaning("brake_make", make) for make in makes):
            return "unused"
        if all((cell.figure or 0) > 5 for cell in cells):
            return None
    if key == "series" and all(re.fullmatch(r"[1-9](?:[.,][1-6])?", c.text) for c in cells):
        return None
    return key


def _own_or_gross(
    column: Column, columns: Sequence[Column], sample: Sequence[GridLine]
) -> str | None:
    """A column of "the wagon's mass" holds its tare on some lists and its gross mass on others."""
    keys = {each.key for each in columns}
    if ("tare_t" in keys) != ("gross_t" in keys):
        return "gross_t" if "tare_t" in keys else "tare_t"
    load = next((each for each in columns if each.key == "load_t"), None)
    if load is None or "tare_t" in keys:
        return None
    return "tare_t" if _cannot_be_gross(column, load, sample) else None


def _cannot_be_gross(mass: Column, load: Column, sample: Sequence[GridLine]) -> bool:
    mass, load = (replace(each, unit=each.unit or "t") for each in (mass, load))
    pairs = [(mass.cell(line).figure, load.cell(line).figure) for line in sample]
    loaded = [(own, carried) for own, carried in pairs if own and carried]
    # A gross mass is never less than the load.
    if any(own <= carried for own, carried in loaded):
        return True
    return all(own < _HEAVIEST_TARE_T for own, _ in loaded)


def likely_keys(cells: Sequence[Cell]) -> list[str]:
    figures = [figure for cell in cells if (figure := cell.figure) is not None]
    if len(figures) > len(cells) / 2:
        middle = sorted(figures)[len(figures) // 2]
        whole = all(figure == figure.to_integral_value() for figure in figures)
        sizes = (middle, middle / 1000, middle / 100) if middle > Decimal(300) else (middle,)
        return [
            key
            for key, (least, most) in _USUAL.items()
            if any(least <= size <= most for size in sizes) and (whole or key != "axles")
        ] + ["number"] * (middle > 100_000)
    if any(vocabulary.meaning("position", cell.text) for cell in cells):
        return ["brake", "series"]
    if _all_mean("flag", cells):
        return ["hand_brake", "isolated", "brake_works", "dangerous_goods"]
    return ["remark", "series", "brake", "hand_brake", "dangerous_goods", "number"]
