"""The columns of dangerous goods and of labels, which may hold remarks as well."""

import re
from collections.abc import Sequence
from dataclasses import replace

from kocnik.trains.hazards import MAX_HAZARDS, Hazard, hazards_in
from kocnik.wagon_lists.preview import Inquiry
from kocnik.wagon_lists.vehicles.draft import Draft
from kocnik.wagon_lists.words import remarks, vocabulary
from kocnik.wagon_lists.words.cells import Cell
from kocnik.wagon_lists.words.headings import knows_every_word, terms_of
from kocnik.wagon_lists.words.statements import statement_of

_ONLY_CODES = re.compile(r"(?:UN|[X0-9.,;:/+()\s–-]|(?<=[0-9])[A-S]\b)+", re.IGNORECASE)


def read_goods(draft: Draft, inquiry: Inquiry) -> None:
    row = draft.row
    for cell in (*row.every("dangerous_goods"), *row.every("hazards")):
        if cell.struck or cell.unknown:
            row.remarks.append(cell)
        elif cell.filled and not _says_none(cell):
            _read_danger(draft, cell)
    for cell in row.every("label"):
        is_yes = vocabulary.meaning("flag", cell.text) == "yes" and len(cell.text) > 1
        if cell.filled and (is_yes or cell.text in "xX") and "danger" in terms_of(cell.heading):
            add_hazards(draft, ())
        elif cell.filled and _ONLY_CODES.fullmatch(cell.text[:200]) and hazards_in(cell.text):
            add_hazards(draft, hazards_in(cell.text))
        elif not (cell.filled and _says_none(cell)):
            row.remarks.append(
                replace(cell, heading="") if "remark" in terms_of(cell.heading) else cell
            )


def _says_none(cell: Cell) -> bool:
    plain_no = vocabulary.meaning("flag", cell.text) == "no" or not cell.text.strip("0.,/-– ")
    return plain_no or (
        remarks.says_harmless(cell.text) and not remarks.meaning_of(cell.text).brake
    )


def _read_danger(draft: Draft, cell: Cell) -> None:
    """Anything names dangerous goods here, unless it is understood as something else."""
    terms = terms_of(cell.heading)
    if vocabulary.meaning("flag", cell.text) or _ONLY_CODES.fullmatch(cell.text[:2000]):
        # A 1 is a tick, unless the column is of classes.
        is_code = "mass" not in terms and (cell.text != "1" or "series" in terms)
        add_hazards(draft, hazards_in(cell.text) if is_code else ())
        return
    stated, meaning = statement_of(cell.text), remarks.meaning_of(cell.text)
    of_wagon = meaning.brake or (stated.matters and not stated.goods) or len(cell.text) == 1
    if not of_wagon or meaning.dangerous or not (stated.understood or meaning.brake):
        add_hazards(draft, hazards_in(cell.text) if not (of_wagon or stated.goods) else ())
    if of_wagon or stated.speeds or stated.defects or not knows_every_word(cell.heading):
        draft.row.remarks.append(cell)
    else:
        add_hazards(draft, hazards_in(" ".join(stated.goods)))


def add_hazards(draft: Draft, added: Sequence[Hazard]) -> None:
    """Numbers from a further column complete those of the last; any others are further goods."""
    draft.fields["dangerous_goods"] = True
    known: list[Hazard] = list(draft.fields.get("hazards", ()))
    last = known[len(known) - len(added) :] if len(added) <= len(known) else []
    parts = [(_given(one), _given(other)) for one, other in zip(last, added, strict=False)]
    if parts and all(one | other == other | one for one, other in parts):
        known[-len(added) :] = [Hazard.model_validate(one | other) for one, other in parts]
    else:
        known += added
    draft.fields["hazards"] = list(dict.fromkeys(known))[: MAX_HAZARDS + 1]


def _given(hazard: Hazard) -> dict[str, str]:
    return hazard.model_dump(exclude_none=True)
