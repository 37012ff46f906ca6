"""Tells a list's vehicles from its totals and footers, checks the totals, and finds the order."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from kocnik.wagon_lists.preview import MAX_MESSAGES, Inquiry, choices, excerpt, said
from kocnik.wagon_lists.table.layout import is_total
from kocnik.wagon_lists.vehicles.drafts import Draft
from kocnik.wagon_lists.vehicles.gaps import has_blank_load
from kocnik.wagon_lists.words import marks, numbers, vocabulary
from kocnik.wagon_lists.words.cells import Cell, Row, figure_readings

_SUMMED = ("axles", "length_m", "tare_t", "load_t", "gross_t", vocabulary.BRAKED)
_BRAKED_MASSES = (vocabulary.BRAKED, "empty_t", "loaded_t", "max_t")
_MEASURES = (*_SUMMED, *_BRAKED_MASSES)
_MOST_TOTALS = 100
_NAMES = ("ordinal", "number", "series", "type")


def sort_rows(rows: Sequence[Row], inquiry: Inquiry) -> tuple[list[Row], list[Row]]:
    """The vehicles' rows and the totals' rows."""
    vehicles: list[Row] = []
    totals: list[Row] = []
    for row in rows:
        if len(inquiry.questions) > MAX_MESSAGES:
            break
        if row.withdrawn and _digits(row):
            vehicles += _if_in_train(row, inquiry)
        elif _is_named_total(row):
            totals.append(row)
        elif (is_vehicle := _is_vehicle(row, vehicles)) is None:
            _sort_doubtful(row, vehicles, totals, inquiry)
        elif is_vehicle:
            vehicles.append(row)
        elif words := _words(row):
            inquiry.notes.append(said("note.row-ignored", row.place, value=excerpt(words[0])))
    return vehicles, totals


def _digits(row: Row) -> str | None:
    return numbers.digits_of(row.cells["number"].text) if "number" in row.cells else None


def _if_in_train(row: Row, inquiry: Inquiry) -> list[Row]:
    """A struck row may be a wagon that was set out, or one whose brake is out."""
    number = row.cells["number"]
    cause, question = ("hidden", "hidden") if row.hidden else ("struck-row", f"row-{row.number}")
    problem = said(f"ask.{cause}", number.place, value=excerpt(number.text))
    if inquiry.ask(question, problem, choices("left-out", "in-train")) != "in-train":
        return []
    cells = {
        key: cell if key.startswith(_BRAKED_MASSES) else replace(cell, struck=False)
        for key, cell in row.cells.items()
    }
    return [replace(row, cells=cells)]


def _is_named_total(row: Row) -> bool:
    return is_total(row.texts) and (_ordinal(row) is None or not row.filled("type"))


def _words(row: Row) -> list[str]:
    """None in a form's unused row, whatever it has printed in advance."""
    texts = [each for each in row.texts if re.search(r"[^\W\d_]{3}", each)]
    printed = ("flag", "brake", "lever", "unknown")
    return [each for each in texts if not any(vocabulary.meaning(g, each) for g in printed)]


def _is_vehicle(row: Row, vehicles: Sequence[Row]) -> bool | None:
    """By the strongest sign that the row bears. None where it may as well be a total."""
    figures = [key for key in row.cells if key.startswith(_MEASURES) and row.figure(key)]
    if _is_named_by_kind(row, figures):
        return bool(figures) or not _repeats_number(row, vehicles)
    if _digits(row):
        return len(figures) > 1 or not (_is_captioned(row) or _repeats_number(row, vehicles))
    if _is_captioned(row):
        return None if len(figures) > 2 else False
    if _has_part_of_a_number(row):
        return bool(figures) or not _is_footer(row, vehicles)
    if _ordinal(row) is not None:
        return _is_filled_in(row, figures)
    return _is_vehicle_by_figures(row, figures, vehicles)


def _names(row: Row) -> list[str]:
    return [cell.text for key in _NAMES if (cell := row.filled(key))]


def _is_named_by_kind(row: Row, figures: Sequence[str]) -> bool:
    """As "Locomotive" is. With a colon and no figures, such a word only begins a footer."""
    names = _names(row)
    return any(map(_names_kind, names)) and bool(figures or not names[0].endswith(":"))


def _is_captioned(row: Row) -> bool:
    """It begins with a label, or has a word in place of its ordinal."""
    first = next((cell for cell in row.cells.values() if cell.text), None)
    if first and first.text.endswith(":"):
        return True
    ordinal = row.filled("ordinal")
    return bool(ordinal and re.search(r"[^\W\d_]{3}", ordinal.text))


def _has_part_of_a_number(row: Row) -> bool:
    """A footer's date has too few digits together to pass for a vehicle."""
    names = _names(row)[1:] if row.filled("ordinal") else _names(row)
    return bool(re.search(r"[0-9]{3}[ .-]?[0-9]{3}|[0-9] [0-9]{3}|[0-9]E", " ".join(names)))


def _is_footer(row: Row, vehicles: Sequence[Row]) -> bool:
    """Words with no ordinal, under vehicles that have their whole numbers."""
    return not row.filled("ordinal") and bool(_words(row)) and any(map(_digits, vehicles))


def _is_filled_in(row: Row, figures: Sequence[str]) -> bool:
    """A form may have its ordinals and its axles printed in advance."""
    number = row.filled("number")
    named = row.filled("series") or row.filled("type") or (number and number.figure != 0)
    return bool(named or set(figures) - {"axles"} or (figures and "number" not in row.cells))


def _is_vehicle_by_figures(
    row: Row, figures: Sequence[str], vehicles: Sequence[Row]
) -> bool | None:
    if not figures or (row.filled("number") and len(figures) < 2 and _words(row)):
        return False
    if row.filled("series") or row.filled("type"):
        return True
    return None if _lacks_usual_name(row, vehicles[-5:]) else True


def _lacks_usual_name(row: Row, above: Sequence[Row]) -> bool:
    """Where no vehicle above has a whole number, any word in that column will do for one."""
    has_number = row.filled("number") and not any(map(_digits, above))
    keys = [key for key in _NAMES if key != "number" or not has_number]
    return bool(above) and any(all(each.filled(key) for each in above) for key in keys)


def _names_kind(written: str) -> bool:
    word = re.split(r"[0-9 ]", written[:80], maxsplit=1)[0]
    engine = vocabulary.meaning("type", word) == "traction" or vocabulary.meaning("role", word)
    return bool(engine or vocabulary.meaning("type", written) or marks.names_locomotive(written))


def _repeats_number(row: Row, vehicles: Sequence[Row]) -> bool:
    """With no figures, under rows that have them: a footnote on that vehicle."""
    digits = _digits(row)
    weighed = (each for each in vehicles if any(each.figure(key) for key in _SUMMED))
    return bool(digits) and any(_digits(each) == digits for each in weighed)


def _sort_doubtful(row: Row, vehicles: list[Row], totals: list[Row], inquiry: Inquiry) -> None:
    filled = [key for key in _SUMMED if row.figure(key) and key != vocabulary.BRAKED]
    if filled and _sums_up(row, filled, vehicles, totals):
        totals.append(row)
        return
    cell = next(cell for cell in row.cells.values() if cell.filled)
    options = choices("vehicle", "total")
    carries = filled == ["load_t"] and vehicles and vehicles[-1].figure("load_t") is not None
    problem = said("ask.row", cell.place, value=excerpt(cell.text))
    answer = inquiry.ask(
        f"row-{row.number}", problem, options | (choices("above") if carries else {})
    )
    if answer == "above":
        above = vehicles[-1].cells
        load = _sum([vehicles[-1], row], "load_t")
        above["load_t"] = replace(above["load_t"], text=f"{load:f}", unit="t")
    else:
        (vehicles if answer == "vehicle" else totals).append(row)


def _sums_up(row: Row, keys: Sequence[str], vehicles: Sequence[Row], totals: Sequence[Row]) -> bool:
    """All the vehicles, the hauled ones, or those since the last total."""
    hauled = [each for each in vehicles if (_digits(each) or "9")[0] != "9"]
    since = [each for each in vehicles if totals and each.number > totals[-1].number]
    return any(
        len(group) > 1 and all(_agrees(row.cells[key], _sum(group, key)) for key in keys)
        for group in (vehicles, hauled, since)
    )


def _sum(rows: Sequence[Row], key: str) -> Decimal:
    return sum((row.figure(key) or Decimal(0) for row in rows), Decimal(0))


def _agrees(total: Cell, figure: Decimal) -> bool:
    """A total may be rounded, up or down, to the digits that it shows."""
    return any(
        abs(reading - figure) < Decimal(10) ** min(0, int(reading.normalize().as_tuple().exponent))
        for reading in figure_readings(total)
    )


def heed_total_loads(totals: Sequence[Row], drafts: Sequence[Draft]) -> None:
    """A total that the loads given already make up shows the wagons without one to be empty."""
    for total in totals[:_MOST_TOTALS]:
        above = [draft for draft in drafts if draft.row.number < total.number] or drafts
        hauled = [draft for draft in above if draft.fields["type"] != "traction"]
        unsure = any(
            each.fields.get("load_t") is None and not has_blank_load(each) for each in hauled
        )
        if not unsure and any(_leaves_no_load(total, group) for group in (above, hauled)):
            for draft in filter(has_blank_load, hauled):
                draft.fields["load_t"] = Decimal(0)


def _leaves_no_load(total: Row, drafts: Sequence[Draft]) -> bool:
    """A spreadsheet sums a column that nobody has filled in to 0, which shows nothing."""
    load = sum((draft.fields.get("load_t") or 0 for draft in drafts), Decimal(0))
    tare = sum((draft.fields.get("tare_t") or 0 for draft in drafts), Decimal(0))
    sums = {"load_t": load, "gross_t": tare + load}
    agree = [
        _agrees(cell, Decimal(sums[key]))
        for key in sums
        if (cell := total.filled(key)) and cell.figure
    ]
    return bool(agree) and all(agree)


def check_totals(totals: Sequence[Row], drafts: Sequence[Draft], inquiry: Inquiry) -> None:
    """A total may cover the whole list or the rows since the last one, with or without engines."""
    since = 0
    for total in totals[:_MOST_TOTALS]:
        part = [draft for draft in drafts if since < draft.row.number < total.number]
        above = [draft for draft in drafts if draft.row.number < total.number] or drafts
        groups = [above, part or above]
        groups += [
            [each for each in group if each.fields["type"] != "traction"] for group in groups
        ]
        for key in _SUMMED:
            cell = total.filled(key)
            if cell and figure_readings(cell):
                _check_total(cell, key, groups, inquiry)
        since = total.number


def _check_total(cell: Cell, key: str, groups: Sequence[Sequence[Draft]], inquiry: Inquiry) -> None:
    def sums(*, braked_only: bool) -> list[Decimal]:
        return [
            _sum([draft.row for draft in group if draft.braked or not braked_only], key)
            for group in groups
        ]

    right = sums(braked_only=key == vocabulary.BRAKED)
    if not any(_agrees(cell, figure) for figure in right):
        counts_isolated = any(_agrees(cell, figure) for figure in sums(braked_only=False))
        note = "note.total-counts-isolated" if counts_isolated else "note.total-differs"
        scale = vocabulary.UNITS[cell.unit][1] if cell.unit else 1
        inquiry.notes.insert(0, said(note, cell.place, total=cell.text, sum=right[0] / scale))


def _ordinal(row: Row) -> int | None:
    cell = row.filled("ordinal")
    found = re.fullmatch(r"([0-9]{1,4})(?:[.,]0*)?", cell.text) if cell else None
    return int(found[1]) if found else None


def in_train_order(drafts: list[Draft], inquiry: Inquiry) -> list[Draft]:
    """A list sorted by another column has its ordinals out of order; a gap may be a lost row."""
    ordinals = {d.row.number: ordinal for d in drafts if (ordinal := _ordinal(d.row)) is not None}
    written = list(ordinals.values())
    if written != sorted(written) and len(set(written)) == len(written):
        first = next(d for d in drafts if d.row.number in ordinals).row.cells["ordinal"]
        problem = said("ask.order", first.place, values=excerpt(", ".join(map(str, written))))
        if inquiry.ask("order", problem, choices("ordinals", "rows")) != "ordinals":
            return drafts
        # A row without an ordinal, such as the locomotive's, keeps its place.
        numbered = (draft for draft in drafts if draft.row.number in ordinals)
        ordered = iter(sorted(numbered, key=lambda draft: ordinals[draft.row.number]))
        drafts = [next(ordered) if draft.row.number in ordinals else draft for draft in drafts]
    _note_gaps(drafts, ordinals, inquiry)
    return drafts


def with_engines_placed(
    drafts: list[Draft], totals: Sequence[Row], inquiry: Inquiry
) -> list[Draft]:
    """A locomotive that is listed apart, under the wagons, seldom runs behind them."""
    hauled = [at for at, draft in enumerate(drafts) if draft.fields.get("type") != "traction"]
    if not hauled:
        return drafts
    last = drafts[hauled[-1]].row

    def is_apart(row: Row) -> bool:
        under_total = any(last.number < total.number < row.number for total in totals)
        ordinal = _ordinal(last)
        return under_total or (ordinal is not None and (_ordinal(row) or 0) <= ordinal)

    behind = drafts[hauled[-1] + 1 :]
    apart = [d for d in behind if d.fields.get("role", "working") == "working" and is_apart(d.row)]
    if apart:
        problem = said("ask.engine", apart[0].row.place, number=apart[0].name)
        if inquiry.ask("engine", problem, choices("head", "rear")) == "head":
            return [*apart, *(each for each in drafts if all(each is not a for a in apart))]
    return drafts


def _note_gaps(drafts: Sequence[Draft], ordinals: Mapping[int, int], inquiry: Inquiry) -> None:
    last = None
    for draft in drafts:
        ordinal = ordinals.get(draft.row.number)
        if ordinal is not None and last is not None and ordinal != last + 1:
            place = draft.row.place_of("ordinal")
            inquiry.notes.append(said("note.ordinal-gap", place, ordinal=ordinal, last=last))
        last = ordinal
