"""Acts on what a remark says of its vehicle, and sets aside what is not understood."""

from dataclasses import replace

from kocnik.trains.hazards import hazards_in
from kocnik.wagon_lists.preview import Inquiry, excerpt, said
from kocnik.wagon_lists.vehicles import brakes
from kocnik.wagon_lists.vehicles.draft import Draft
from kocnik.wagon_lists.vehicles.goods import add_hazards
from kocnik.wagon_lists.words import remarks, vocabulary
from kocnik.wagon_lists.words.cells import Cell
from kocnik.wagon_lists.words.statements import Statement, statement_of


def read_remarks(draft: Draft, inquiry: Inquiry) -> None:
    row = draft.row
    for cell in row.remarks:
        says_no = (
            cell.heading and not cell.strange and vocabulary.meaning("flag", cell.text) == "no"
        )
        if not cell.blank and not says_no:
            matters = heed(draft, cell, inquiry)
            draft.show(
                f"~~{cell.text}~~" if cell.struck else cell.text, cell.heading, first=matters
            )
    if read := row.filled("remark_read"):
        draft.show(read.text)
    for cell in row.unused:
        # Goods may well be called "brake discs", so here only plain words count.
        meaning = remarks.meaning_of(cell.text)
        plain = meaning.brake == "out" or meaning.dangerous or remarks.says_out(cell.text)
        if plain and brakes.heed(draft, cell, inquiry):
            draft.show(cell.text, cell.heading, first=True)
        if meaning.dangerous and not cell.struck:
            add_hazards(draft, hazards_in(" ".join(statement_of(cell.text).goods)))


def heed(draft: Draft, cell: Cell, inquiry: Inquiry, *, sure: bool = True) -> bool:
    """Says whether it matters. One that is not `sure` may be another vehicle's."""
    stated = statement_of(cell.text)
    is_acted_on = sure and not cell.struck
    rest = cell
    if is_acted_on and (stated.defects or stated.set_out or stated.brake_out or stated.flags):
        rest = replace(cell, text=", ".join(stated.rest))
    matters = brakes.heed(draft, rest, inquiry, sure=sure)
    if is_acted_on:
        _apply(stated, draft, cell, inquiry)
    if not _is_read(stated, draft, cell, inquiry, sure, matters):
        draft.unread.append(cell)
        return True
    return matters or stated.matters


def _is_read(
    stated: Statement, draft: Draft, cell: Cell, inquiry: Inquiry, sure: bool, matters: bool
) -> bool:
    if f"remark-{draft.row.number}" in inquiry.answers and remarks.meaning_of(cell.text).brake:
        # Its question quoted it.
        return stated.understood or len(remarks.clauses_of(cell.text)) == 1 or len(cell.text) <= 80
    if cell.struck:
        return True
    if cell.strange:
        # Under a heading that we do not know, even "no" may mean anything.
        return stated.understood and (matters or stated.matters)
    return stated.understood and (sure or not stated.matters)


def _apply(stated: Statement, draft: Draft, cell: Cell, inquiry: Inquiry) -> None:
    fields, value = draft.fields, excerpt(cell.text, 80)
    if stated.brake_out and fields.get("brake") == "on":
        brakes.ask_state(draft, cell, "remark", inquiry, "remark")
    elif stated.brake_out:
        brakes.isolate(draft, cell, "remark", inquiry, "remark")
    if stated.defects:
        fields["defects"] = list(dict.fromkeys((*fields.get("defects", ()), *stated.defects)))
        inquiry.warnings.append(said("out.defect", cell.place, value=value, number=draft.name))
    if stated.speeds:
        draft.limit_speed(min(stated.speeds))
        values = {"value": value, "number": draft.name, "speed": min(stated.speeds)}
        inquiry.warnings.append(said("out.speed", cell.place, **values))
    if stated.goods:
        add_hazards(draft, hazards_in(" ".join(stated.goods)))
    fields |= dict.fromkeys(stated.flags, True)
    if stated.set_out:
        draft.unread.append(cell)
