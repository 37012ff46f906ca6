"""A row's brake: its position, its braked masses, and every way of saying that it is out."""

import re
from dataclasses import replace
from typing import Any

from kocnik.wagon_lists.preview import Inquiry, choices, excerpt, refusal, said
from kocnik.wagon_lists.vehicles.draft import Draft
from kocnik.wagon_lists.words import remarks, vocabulary
from kocnik.wagon_lists.words.cells import Cell, Row, figure_in, word_in, word_options
from kocnik.wagon_lists.words.headings import heading_key
from kocnik.wagon_lists.words.vocabulary import BRAKED

CHANGEOVER = ("empty_t", "loaded_t", "changeover_t")
G_PLATE = ("g_empty_t", "g_loaded_t", "g_changeover_t")
MIDDLE_STAGE = ("partial_t", "partial_changeover_t", "g_partial_t", "g_partial_changeover_t")

_MASSES = (BRAKED, "empty_t", "loaded_t", "max_t")
# The Cyrillic letter for R, which looks just like the Latin P and is typed for it too.
_CYRILLIC_R = ("\u0420", "\u0440")
_LONGEST_QUOTE = 80


def isolate(draft: Draft, cell: Cell, cause: str, inquiry: Inquiry, question: str) -> None:
    """Needs no question, but the user is told and may answer it all the same."""
    if draft.braked:
        answer = inquiry.answer(f"{question}-{draft.row.number}", word_options("brake"))
        draft.fields["brake"] = answer or "isolated"
        if not answer:
            value = excerpt(cell.text, _LONGEST_QUOTE)
            inquiry.warnings.append(
                said(f"out.{cause}", cell.place, value=value, number=draft.name)
            )


def ask_state(draft: Draft, cell: Cell, cause: str, inquiry: Inquiry, question: str) -> None:
    if draft.braked:
        value = excerpt(cell.text, _LONGEST_QUOTE)
        problem = said(f"ask.{cause}", cell.place, value=value, number=draft.name)
        answer = inquiry.ask(f"{question}-{draft.row.number}", problem, word_options("brake"))
        if answer not in (None, "on"):
            draft.fields["brake"] = answer


def heed(draft: Draft, cell: Cell, inquiry: Inquiry, *, sure: bool = True) -> bool:
    """Acts on a remark, and says whether it matters. One that is not `sure` may be another's."""
    meaning = remarks.meaning_of(cell.text)
    if meaning.brake == "out" and sure and not cell.struck and draft.fields.get("brake") != "on":
        isolate(draft, cell, "remark", inquiry, "remark")
    elif meaning.brake:
        ask_state(draft, cell, "struck" if cell.struck else "remark", inquiry, "remark")
    if meaning.no_hand_brake and not cell.struck:
        draft.fields["hand_brake"], draft.no_hand_brake = False, True
    if meaning.dangerous and not cell.struck:
        draft.fields["dangerous_goods"] = True
    return any(meaning)


def is_ticked(cell: Cell, inquiry: Inquiry, key: str) -> bool:
    """A column of yes and no may hold a figure for yes, such as a hand brake's braked mass."""
    if figures := re.findall("[0-9]+", cell.text) if re.match("[0-9]", cell.text) else ():
        return any(figure.strip("0") for figure in figures)
    return word_in(cell, inquiry, key, "flag") == "yes"


def read_state(draft: Draft, inquiry: Inquiry, crosses_mean_out: bool) -> None:
    """`crosses_mean_out` where other rows give a position: then an X is not a tick."""
    row, fields = draft.row, draft.fields
    said_by: list[tuple[Cell, str | None]] = []
    for cell in filter(None, (row.filled("brake"), row.filled("position"))):
        if crosses_mean_out and vocabulary.folded(cell.text[:9]) in ("x", "0"):
            isolate(draft, cell, "remark", inquiry, "state")
        else:
            said_by += [(cell, word) for word in _brake_words(cell, row, inquiry)]
    for key, cell in row.cells.items():
        if key.startswith("position:") and cell.filled and is_ticked(cell, inquiry, "position"):
            said_by.append((cell, key.partition(":")[2]))
    for cell, word in said_by:
        key = "brake" if word in vocabulary.values_of("brake") else "position"
        if word and fields.setdefault(key, word) != word:
            raise refusal("contradiction", cell.place, value=excerpt(cell.text))
    _read_flags(draft, inquiry)


def _read_flags(draft: Draft, inquiry: Inquiry) -> None:
    row, fields = draft.row, draft.fields
    for key, out in (("isolated", True), ("brake_works", False)):
        if cell := row.filled(key):
            is_flag = vocabulary.meaning("flag", cell.text)
            state = None if is_flag else vocabulary.meaning("brake", cell.text)
            if state not in (None, "on") or (not state and is_ticked(cell, inquiry, key) == out):
                fields["brake"] = state or "isolated"
    for key in ("brake", "position", "isolated", "brake_works"):
        if key in row.cells and row.cells[key].struck:
            ask_state(draft, row.cells[key], "struck", inquiry, "state")


def _brake_words(cell: Cell, row: Row, inquiry: Inquiry) -> list[str | None]:
    """A cell may hold a position, a state or both, as in "P (isključena)", or "P 58"."""
    if cell.text in _CYRILLIC_R:
        problem = said("ask.cyrillic", cell.place, value=cell.text)
        options = word_options("position")
        return [inquiry.ask("brake-r", problem, {each: options[each] for each in "PR"})]
    for group in ("position", "brake"):
        if word := vocabulary.meaning(group, cell.text):
            return [word]
    position, rest = _position_beside(cell)
    if position and rest.figure is not None and not row.filled(BRAKED):
        row.cells[BRAKED] = rest
        return [position]
    if state := vocabulary.meaning("brake", rest.text):
        return [position, state]
    if remarks.says_out(rest.text):
        return [position, "isolated"]
    word = vocabulary.folded(cell.text[:200])[:40] or cell.text[:40]
    every = word_options("position", "brake")
    options = {value: every[value] for value in ("G", "P", "R", "isolated", "none", "on")} | every
    problem = said("ask.word", cell.place, value=excerpt(cell.text))
    return [inquiry.ask(f"brake-{word}", problem, options)]


def _position_beside(cell: Cell) -> tuple[str | None, Cell]:
    """The position that begins or ends a cell, and the rest of it."""
    written, part = cell.text[:200], r"[GPR](?: ?\+ ?(?:Mg|E|H))*"
    found = re.fullmatch(rf"({part})(?![^\W\d])[\s,;:/=(-]*(.+?)\)?", written)
    position, rest = found.groups() if found else (None, written)
    if not found and (found := re.fullmatch(rf"(.+?)(?<![^\W\d])[\s,;/(-]*({part})\)?", written)):
        rest, position = found.groups()
    marking = vocabulary.meaning("position", position) if position else None
    return marking, replace(cell, text=rest if marking else written, unit=cell.unit or "t")


def read_masses(draft: Draft, inquiry: Inquiry) -> None:
    """Leaves in the row only the braked masses that stand, each as a plain figure."""
    draft.row = row = replace(draft.row, cells=dict(draft.row.cells))
    draft.fields[BRAKED] = {}
    _part_pairs(row)
    _choose_by_position(draft)
    masses = {
        key: _as_figure(draft, cell, inquiry)
        for key, cell in list(row.cells.items())
        if key.partition(":")[0] in _MASSES and cell.text and not cell.unknown
    }
    kept = _kept_masses(draft, masses, inquiry)
    for key, cell in masses.items():
        row.cells[key] = replace(cell, struck=False, text=cell.text if key in kept else "")
    _file_masses(draft, kept)


def _kept_masses(draft: Draft, masses: dict[str, Cell], inquiry: Inquiry) -> dict[str, Cell]:
    standing = {key: cell for key, cell in masses.items() if cell.filled and cell.figure}
    voided = {key: cell for key, cell in masses.items() if key not in standing and cell.text}
    _heed_voided(draft, voided, standing, inquiry)
    # An isolated brake's figure counts for nothing, but is wanted again once it is mended.
    return standing if draft.braked else {key: cell for key, cell in masses.items() if cell.figure}


def _file_masses(draft: Draft, kept: dict[str, Cell]) -> None:
    """A mass for only one marking tells the position too."""
    marked = {key.partition(":")[2]: cell for key, cell in kept.items() if ":" in key}
    draft.fields[BRAKED] = {marking: figure_in(cell) for marking, cell in marked.items()}
    draft.braked_t = figure_in(kept[BRAKED]) if BRAKED in kept else None
    if len(marked) == 1 and not disclaims_position(draft.row) and draft.braked:
        [marking] = marked
        if marking in vocabulary.values_of("position"):
            draft.fields.setdefault("position", marking)


def disclaims_position(row: Row) -> bool:
    named = row.filled("unknown")
    if named and "position" in map(heading_key, named.text.split("/")):
        return True
    return any(row.cells[key].unknown for key in ("position", "brake") if key in row.cells)


def _part_pairs(row: Row) -> None:
    """Two figures in one cell are for G and P if its heading says so, else empty and loaded."""
    cell = row.cells.get(BRAKED)
    if cell is None or not (pair := _pair_in(cell)):
        return
    letters = [word.upper() for word in vocabulary.tokens(cell.heading) if word in ("g", "p", "r")]
    keys = [f"{BRAKED}:{letter}" for letter in letters]
    if len(keys) != 2:
        keys, pair = ["empty_t", "loaded_t"], sorted(pair, key=lambda part: part.figure or 0)
    del row.cells[BRAKED]
    row.cells |= {key: part for key, part in zip(keys, pair, strict=True) if not row.filled(key)}


def _pair_in(cell: Cell) -> list[Cell] | None:
    parts = [replace(cell, text=part.strip()) for part in cell.text.split("/")]
    if len(parts) != 2 or all(part.blank for part in parts):
        return None
    return parts if all(part.figure is not None or part.blank for part in parts) else None


def _choose_by_position(draft: Draft) -> None:
    """Of the empty and loaded masses that a list gives for each position, the ones in force."""
    row = draft.row
    keys = [key for key in row.cells if key.startswith(("empty_t:", "loaded_t:"))]
    cells = {key: row.cells.pop(key) for key in keys}
    given = {key.partition(":")[2] for key, cell in cells.items() if cell.figure}
    position = draft.fields.get("position") or (min(given) if len(given) == 1 else None)
    if position and given:
        draft.fields["position"] = position
    for key, cell in cells.items():
        base, _, marking = key.partition(":")
        if marking == position or (not given and cell.text):
            row.cells[base] = cell


def _as_figure(draft: Draft, cell: Cell, inquiry: Inquiry) -> Cell:
    """Acts on the words beside a braked mass, or in its place."""
    if cell.blank or cell.figure is not None:
        return cell
    position, rest = _position_beside(cell)
    if (
        position
        and rest.figure is not None
        and draft.fields.setdefault("position", position) == position
    ):
        return rest
    figure, words = re.split(r"(?<![0-9.,])(?![0-9])|(?<=[0-9])(?![0-9.,])", cell.text, maxsplit=1)
    bracketed = re.fullmatch(r"[(\[]([0-9.,]+)[)\]]", cell.text)
    state = vocabulary.meaning("brake", words)
    if state == "none" and not figure:
        draft.fields["brake"] = state
    elif state == "isolated" or remarks.says_out(words):
        isolate(draft, cell, "remark", inquiry, "mass")
    elif bracketed or vocabulary.meaning("flag", words):
        ask_state(draft, cell, "remark", inquiry, "mass")
    elif not cell.struck:
        raise refusal("not-a-figure", cell.place, value=excerpt(cell.text))
    return replace(cell, text=bracketed[1] if bracketed else figure)


def _heed_voided(
    draft: Draft, voided: dict[str, Cell], standing: dict[str, Cell], inquiry: Inquiry
) -> None:
    """A zero, a stroke or a dash. Beside a mass that stands it may only mean "not this column"."""
    in_force = (BRAKED, f"{BRAKED}:{draft.fields.get('position')}")
    load = draft.fields.get("load_t")
    not_in_force = None if load is None else "empty_t" if load else "loaded_t"
    for key, cell in sorted(voided.items(), key=lambda each: each[1].blank):
        if cell.blank:
            if not standing and draft.fields.get("type") != "traction":
                ask_state(draft, cell, "remark", inquiry, "mass")
        elif key in in_force or not standing:
            isolate(draft, cell, "struck" if cell.struck else "zero", inquiry, "mass")
        elif cell.struck and key != not_in_force and not any(each in standing for each in in_force):
            ask_state(draft, cell, "struck", inquiry, "mass")


def read_load_device(draft: Draft, inquiry: Inquiry) -> None:
    kind_cell, lever_cell = _kind_and_lever(draft.row)
    if device := _load_device(draft.row, kind_cell, lever_cell, inquiry):
        # The device gives the braked mass; a single figure beside it is only today's value.
        draft.fields["load_device"], draft.braked_t = device, None
    elif draft.braked_t is None and not draft.fields[BRAKED]:
        by_load = _masses_by_load(draft.row)
        if (changeover := _changeover(draft.row)) and not by_load and draft.braked:
            raise refusal("changeover-incomplete", changeover.place)
        draft.by_load = by_load | ({"lever": lever_cell} if by_load and lever_cell else {})


def _kind_and_lever(row: Row) -> tuple[Cell | None, Cell | None]:
    """Lists write either in the other's column."""
    kind, lever = row.filled("device"), row.filled("lever")
    if kind and vocabulary.meaning("lever", kind.text):
        kind, lever = None, kind
    if lever and vocabulary.meaning("device", lever.text):
        kind, lever = kind or lever, None
    if kind and vocabulary.meaning("flag", kind.text) == "no":
        kind = None
    return kind, lever


def _masses_by_load(row: Row) -> dict[str, Cell]:
    return {key: cell for key in ("empty_t", "loaded_t") if (cell := row.filled(key))}


def _changeover(row: Row) -> Cell | None:
    return row.filled("changeover_t") if row.figure("changeover_t") != 0 else None


def _load_device(
    row: Row, kind_cell: Cell | None, lever_cell: Cell | None, inquiry: Inquiry
) -> dict[str, Any] | None:
    kind = word_in(kind_cell, inquiry, "device", "device") if kind_cell else None
    if cell := row.filled("load_table"):
        return {"kind": "table", "rows": _load_table(cell)}
    changeover = _changeover(row)
    if changeover and len(_masses_by_load(row)) == 2 and kind != "continuous":
        device = _changeover_plate(row)
        if lever_cell:
            device["lever"] = word_in(lever_cell, inquiry, "lever", "lever")
        elif not kind_cell:
            problem = said("ask.changeover", changeover.place, value=excerpt(changeover.text))
            kind = inquiry.ask("changeover", problem, choices("manual", "automatic"))
        return device | {"kind": kind or "manual"}
    most = row.filled("max_t")
    if kind == "continuous":
        most = most or row.filled(BRAKED) or row.filled("loaded_t")
    return {"kind": "continuous", "max_t": figure_in(most)} if most else None


def _changeover_plate(row: Row) -> dict[str, Any]:
    keys = (*CHANGEOVER, *(key for key in (*G_PLATE, *MIDDLE_STAGE) if row.filled(key)))
    return {key: figure_in(row.cells[key]) for key in keys}


def _load_table(cell: Cell) -> list[dict[str, Any]]:
    """Reads "30: P=28 R=40 / 40: P=35 R=52", which gives braked masses by gross mass."""
    rows = []
    for step in cell.text.split("/"):
        gross, _, values = step.partition(":")
        *pairs, rest = re.split(r"=\s*([0-9.,]+)", values)
        markings = [vocabulary.meaning("marking", name) for name in pairs[::2]]
        if rest.strip() or not all(markings):
            raise refusal("bad-load-table", cell.place, value=excerpt(cell.text))
        masses = [figure_in(Cell(written, cell.place, "t")) for written in (gross, *pairs[1::2])]
        rows.append({"gross_t": masses[0], BRAKED: dict(zip(markings, masses[1:], strict=True))})
    return rows
