"""Tells a list's vehicles from its totals and footers, checks the totals, and finds the order."""

import re
from collections.abc import Sequence
from decimal import Decimal

from kocnik.exchange import vocabulary
from kocnik.exchange.cells import Cell, Row, figure_readings
from kocnik.exchange.drafts import Draft
from kocnik.exchange.layout import is_total
from kocnik.exchange.preview import Inquiry, choices, excerpt, said

_SUMMED = ("axles", "length_m", "tare_t", "load_t", "gross_t", vocabulary.BRAKED)


def sort_rows(rows: Sequence[Row], inquiry: Inquiry) -> tuple[list[Row], list[Row]]:
    """The vehicles' rows and the totals' rows."""
    vehicles: list[Row] = []
    totals: list[Row] = []
    for row in rows:
        texts = [cell.text for cell in (*row.cells.values(), *row.remarks) if cell.text]
        if _is_named_total(row, texts):
            totals.append(row)
        elif not _describes_vehicle(row):
            if any(map(str.isalpha, "".join(texts))):
                inquiry.notes.append(said("note.row-ignored", row.place, value=excerpt(texts[0])))
        elif _lacks_what_all_have(row, vehicles) and _is_unnamed_total(row, vehicles, inquiry):
            totals.append(row)
        else:
            vehicles.append(row)
    return vehicles, totals


def _is_named_total(row: Row, texts: Sequence[str]) -> bool:
    return is_total(texts) and (_ordinal(row) is None or not row.filled("type"))


def _describes_vehicle(row: Row) -> bool:
    if any(_figure(row, key) is not None for key in _SUMMED):
        return True
    for key in ("type", "ordinal", "number"):
        if (cell := row.filled(key)) and vocabulary.meaning("type", cell.text):
            return True
    names = " ".join(cell.text for key in ("number", "series") if (cell := row.filled(key)))
    if _ordinal(row) is not None:
        return any(row.filled(key) for key in row.cells if key != "ordinal")
    # A footer's date has too few digits together to pass for a vehicle.
    return re.search(r"[0-9]{3}[ -]?[0-9]{3}|[0-9] [0-9]{3}", names) is not None


def _lacks_what_all_have(row: Row, vehicles: Sequence[Row]) -> bool:
    names = ("ordinal", "number", "series", "type")
    return (
        len(vehicles) > 1
        and not any(row.filled(key) for key in names)
        and any(all(vehicle.filled(key) for vehicle in vehicles[-5:]) for key in names)
    )


def _is_unnamed_total(row: Row, vehicles: Sequence[Row], inquiry: Inquiry) -> bool:
    filled = [key for key in _SUMMED if row.filled(key) and key != vocabulary.BRAKED]
    if filled and all(_agrees(row.cells[key], _sum(vehicles, key)) for key in filled):
        return True
    problem = said("ask.row", row.place)
    return inquiry.ask(f"row-{row.number}", problem, choices("vehicle", "total")) != "vehicle"


def _figure(row: Row, key: str) -> Decimal | None:
    cell = row.filled(key)
    return next(iter(figure_readings(cell)), None) if cell else None


def _sum(rows: Sequence[Row], key: str) -> Decimal:
    return sum((_figure(row, key) or Decimal(0) for row in rows), Decimal(0))


def _agrees(total: Cell, figure: Decimal) -> bool:
    """A total may be rounded, up or down, to the digits that it shows."""
    return any(
        abs(reading - figure) < Decimal(10) ** min(0, int(reading.normalize().as_tuple().exponent))
        for reading in figure_readings(total)
    )


def check_totals(totals: Sequence[Row], drafts: Sequence[Draft], inquiry: Inquiry) -> None:
    """A total may cover the whole list or the rows since the last one, with or without engines."""
    since = 0
    for total in totals:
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
        if inquiry.ask("order", said("ask.order"), choices("ordinals", "rows")) != "ordinals":
            return drafts
        # A row without an ordinal, such as the locomotive's, keeps its place.
        numbered = (draft for draft in drafts if draft.row.number in ordinals)
        ordered = iter(sorted(numbered, key=lambda draft: ordinals[draft.row.number]))
        drafts = [next(ordered) if draft.row.number in ordinals else draft for draft in drafts]
    last = None
    for draft in drafts:
        ordinal = ordinals.get(draft.row.number)
        if ordinal is not None and last is not None and ordinal != last + 1:
            place = draft.row.place_of("ordinal")
            inquiry.notes.append(said("note.ordinal-gap", place, ordinal=ordinal, last=last))
        last = ordinal
    return drafts
