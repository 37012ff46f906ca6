"""Text above or under the table that speaks of a vehicle, such as "Wagon 3: brake isolated"."""

import re
from collections.abc import Iterable, Sequence

from kocnik.trains.vehicle_number import LENGTH, digits
from kocnik.wagon_lists.preview import Inquiry, excerpt, label, said
from kocnik.wagon_lists.vehicles import brakes, remarked
from kocnik.wagon_lists.vehicles.draft import Draft
from kocnik.wagon_lists.words import remarks, vocabulary
from kocnik.wagon_lists.words.cells import Cell
from kocnik.wagon_lists.words.statements import statement_of

# The series and the serial number: what a person writes of a wagon's twelve digits.
_SHORT_NUMBER = slice(4, 11)
_ORDINAL = re.compile(r"(?<![0-9.,:/-])[0-9]{1,3}(?![0-9]|[.,:/-][0-9]| ?(?:t|%|m|kN)\b)")
# Such as "Last wagon: 31 78 5375 101-2".
_CAPTIONED_NUMBER = re.compile(r"[^:]*:[0-9 .\-–]+")
_LONGEST = 600


def heed_footnotes(
    texts: Iterable[tuple[int, Sequence[str]]], drafts: Sequence[Draft], inquiry: Inquiry
) -> None:
    """`texts` are the cells of each row that is no vehicle's, by its number."""
    caption, caption_row = "", 0
    for number, cells in sorted(texts):
        written = " ".join(filter(None, cells))[:_LONGEST]
        named = _named_by_number(written, drafts)
        # "Isolated brakes:" may stand over a list of numbers.
        goes_on = number == caption_row + 1 and not re.search(r"[^\W\d_]{4}", written)
        cell = Cell(f"{caption} {written}" if goes_on else written, label("at.row", row=number))
        meaning = remarks.meaning_of(cell.text)
        for draft in named:
            only_names = _CAPTIONED_NUMBER.fullmatch(written) and not statement_of(written).matters
            heed = brakes.heed if only_names else remarked.heed
            matters = heed(draft, cell, inquiry, sure=len(named) == 1 or goes_on)
            if matters or not only_names:
                draft.show(cell.text, first=matters)
        if goes_on or (any(meaning) and not named):
            caption, caption_row = caption if goes_on else written, number
        if not named and remarks.speaks_of_failure(cell.text) and not written.endswith(":"):
            _heed_unnamed(cell, number, drafts, inquiry)


def _named_by_number(written: str, drafts: Sequence[Draft]) -> list[Draft]:
    run = re.sub(r"(?<=[0-9])[ .\-–]", "", written)
    if not re.search("[0-9]{7}", run):
        return []
    known = ((digits(draft.fields.get("number")), draft) for draft in drafts)
    return [
        draft for number, draft in known if len(number) == LENGTH and number[_SHORT_NUMBER] in run
    ]


def _heed_unnamed(cell: Cell, number: int, drafts: Sequence[Draft], inquiry: Inquiry) -> None:
    """It may mean a vehicle by a star, by its ordinal or last digits, or by standing under it."""
    words = vocabulary.tokens(cell.text)
    if not words or words[-1] == "0" or vocabulary.meaning("flag", words[-1]) == "no":
        return
    meant = _meant(cell.text, drafts)
    above = [draft for draft in drafts if draft.row.number == number - 1]
    counts = re.findall("[0-9]+", cell.text) == [str(sum(not each.braked for each in drafts))]
    if counts and len(meant) < 2 and re.search(r": *[0-9]+$", cell.text):
        return
    for draft in meant or ([] if ":" in cell.text or "=" in cell.text else above):
        brakes.heed(draft, cell, inquiry, sure=False)
        draft.show(cell.text, first=True)
    if not meant:
        inquiry.warnings.append(said("out.footnote", cell.place, value=excerpt(cell.text, 80)))


def _meant(written: str, drafts: Sequence[Draft]) -> list[Draft]:
    if written.startswith("*"):
        return [draft for draft in drafts if any("*" in each for each in draft.row.texts)]
    ordinals = set(_ORDINAL.findall(written))
    endings = [digits(each) for each in re.findall(r"\b[0-9]{3}[-–][0-9]\b", written)]

    def is_meant(place: int, draft: Draft) -> bool:
        own = draft.row.filled("ordinal")
        by_ending = digits(draft.fields.get("number"))[-4:] in endings
        return by_ending or (own.text.rstrip(".") if own else str(place)) in ordinals

    return [draft for place, draft in enumerate(drafts, 1) if is_meant(place, draft)]
