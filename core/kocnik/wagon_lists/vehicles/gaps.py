"""What a list does not say. It goes into the vehicle's `unknown`, and is never taken as 0 or no."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import get_args

from kocnik.trains.train import UnknownKey
from kocnik.wagon_lists.preview import Inquiry, choices, excerpt, refusal, said
from kocnik.wagon_lists.vehicles.draft import Draft, places
from kocnik.wagon_lists.words import vocabulary
from kocnik.wagon_lists.words.cells import Cell
from kocnik.wagon_lists.words.headings import heading_key
from kocnik.wagon_lists.words.vocabulary import BRAKED

_KEYS: tuple[str, ...] = get_args(UnknownKey)
_UNMARKED_KMH = 100


def read_unknowns(draft: Draft, inquiry: Inquiry) -> None:
    """The cells that say "?", and the column in which our own export names its blank ones."""
    row = draft.row
    cell = row.filled("unknown")
    for name in map(str.strip, cell.text.split("/")) if cell else ():
        key = name if name in _KEYS else heading_key(name)
        if key not in _KEYS:
            raise refusal("not-a-key", row.place_of("unknown"), value=excerpt(name))
        # An unread remark is judged anew.
        if not any(each.filled for each in row.every(key)) and not (
            key == "remark" and row.remarks
        ):
            draft.lacks(key)
    for key in _KEYS if "unknown" not in row.cells else ():
        cells = row.every(key)
        if cells and all(each.unknown for each in cells) and not draft.fields.get(key):
            draft.lacks("position" if key == "brake" else key)


def has_blank_load(draft: Draft) -> bool:
    cell = draft.row.cells.get("load_t")
    return (
        draft.fields["type"] == "wagon"
        and "load_t" not in draft.fields
        and "load_t" not in draft.fields.get("unknown", ())
        and not (cell and (cell.struck or cell.unknown))
        and not draft.row.figure("container_tare_t")
    )


def settle_loads(drafts: Sequence[Draft], inquiry: Inquiry) -> None:
    """A train file takes a wagon without a load as empty, so a blank must not pass as that."""
    for draft in filter(has_blank_load, drafts):
        if _is_marked_empty(draft):
            draft.fields["load_t"] = Decimal(0)
    if blank := [each for each in drafts if has_blank_load(each) and "tare_t" in each.fields]:
        problem = said("ask.load", places(blank, "load_t"))
        if inquiry.ask("no-load", problem, choices("empty", "later")) == "empty":
            for draft in blank:
                draft.fields["load_t"] = Decimal(0)


def _is_marked_empty(draft: Draft) -> bool:
    """A changeover's lever stands at "empty" under a light load too."""
    row = draft.row
    marks = [*row.remarks, *row.unused]
    marks += row.every("lever") if "load_device" not in draft.fields else []
    said_by = {vocabulary.meaning("lever", cell.text) for cell in marks if cell.filled}
    carries = any(cell.filled for cell in row.every("container"))
    return said_by - {None} == {"empty"} and not carries


def _keep_both_speeds(draft: Draft) -> None:
    """It is empty today, and may be loaded for its next working."""
    speeds, fields = draft.speeds, draft.fields
    if "empty" in speeds or "max_speed_kmh" not in fields:
        draft.limit_speed(speeds.get("empty") or speeds["loaded"])
    if (loaded := speeds.get("loaded", _UNMARKED_KMH)) < fields["max_speed_kmh"]:
        fields["speed_loaded_kmh"] = loaded


def settle_speeds(drafts: Sequence[Draft]) -> None:
    """The lower one while the load is unknown. An empty wagon's says nothing of a loaded one."""
    for draft in (each for each in drafts if each.speeds):
        if draft.fields.get("load_t") == 0:
            _keep_both_speeds(draft)
        elif "loaded" in draft.speeds:
            known = draft.fields.get("load_t") is not None
            draft.limit_speed(draft.speeds["loaded"] if known else min(draft.speeds.values()))
        elif draft.speeds["empty"] <= _UNMARKED_KMH:
            draft.limit_speed(draft.speeds["empty"])


def mark_gaps(drafts: Sequence[Draft], inquiry: Inquiry) -> None:
    for key in ("axles", "length_m", "tare_t", "load_t", "position", BRAKED):
        if lacking := [draft for draft in drafts if _lacks(draft, key)]:
            note = "note.no-load" if key == "load_t" else "note.missing"
            name = partial(vocabulary.column_name, key)
            inquiry.notes.append(said(note, places(lacking, key), name=name))
        for draft in lacking:
            if key == "load_t" or not ("unknown" in draft.row.cells or _in_annex(draft)):
                draft.lacks(key)
    _mark_hand_brakes(drafts)


def _lacks(draft: Draft, key: str) -> bool:
    fields = draft.fields
    if key == BRAKED:
        given = any(fields.get(each) for each in (BRAKED, "load_device", "distributors"))
        return draft.braked and not (given or _in_annex(draft))
    needed = {
        "tare_t": not _in_annex(draft),
        "load_t": fields["type"] == "wagon",
        "position": draft.braked,
    }
    return key not in fields and needed.get(key, True)


def _in_annex(draft: Draft) -> bool:
    return draft.fields["type"] == "traction" and bool(draft.fields.get("series"))


def _mark_hand_brakes(drafts: Sequence[Draft]) -> None:
    """A blank means "none" only in a column that ticks the others and never writes a no."""
    said_of = [draft for draft in drafts if any(map(_speaks, draft.row.every("hand_brake")))]
    ticks_only = bool(said_of) and all(draft.fields["hand_brake"] for draft in said_of)
    for draft in drafts:
        silent = not any(map(_speaks, draft.row.every("hand_brake"))) and not draft.no_hand_brake
        if silent and not ticks_only and draft.fields["type"] != "traction":
            draft.lacks("hand_brake")


def _speaks(cell: Cell) -> bool:
    """A dash or a stroke through it says "none"."""
    return bool(cell.text) and not cell.unknown
