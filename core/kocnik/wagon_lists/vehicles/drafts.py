"""A row's cells as the keys of a vehicle, before the list as a whole is looked at."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from kocnik.base.errors import InputError
from kocnik.trains.train import MAX_VEHICLES, Vehicle
from kocnik.wagon_lists.preview import Inquiry, choices, excerpt, refusal, said
from kocnik.wagon_lists.vehicles import brakes, gaps, goods, remarked
from kocnik.wagon_lists.vehicles.brakes import CHANGEOVER
from kocnik.wagon_lists.vehicles.draft import Draft
from kocnik.wagon_lists.words import cells, marks, numbers, remarks, vocabulary
from kocnik.wagon_lists.words.cells import Cell, Row, figure_in, word_in
from kocnik.wagon_lists.words.headings import terms_of
from kocnik.wagon_lists.words.marks import series_of
from kocnik.wagon_lists.words.statements import statement_of

__all__ = ["CHANGEOVER", "FLAGS", "WORDS", "Draft", "read_drafts", "series_of"]

FLAGS = tuple(key for key, about in Vehicle.model_fields.items() if about.annotation is bool)
WORDS = ("role", "speed_regime", "friction")
# Too rare and too deep for columns: one cell each, in the train file's JSON.
NESTED = ("distributors", "bogie_speeds", "bolster")

# RIV, TEN, a gauge or a keeper's mark such as HR-HŽC.
_PAINTED_MARK = re.compile(
    r"RIV|RIC|TEN|PPW|MC|CW|G[E12]|[A-Z]{1,3}-\w{1,8}|HŽ\w{0,2}|ÖBB|[SŽ][ŽS]"
)
_PLAIN_FIGURES = ("axles", "length_m", "tare_t", "load_t", "gross_t", "max_speed_kmh")


def read_drafts(rows: Sequence[Row], inquiry: Inquiry) -> list[Draft]:
    if len(rows) > MAX_VEHICLES:
        raise refusal("too-many-vehicles", limit=MAX_VEHICLES)
    drafts = [Draft(row) for row in rows]
    steps = (
        partial(_identity, others_numbered=_are_mostly_numbered(rows)),
        _figures,
        _words,
        partial(brakes.read_state, crosses_mean_out=_name_positions(rows)),
        brakes.read_masses,
        goods.read_goods,
        remarked.read_remarks,
        brakes.read_load_device,
        _nested,
        gaps.read_unknowns,
    )
    for draft in drafts:
        for read in steps:
            try:
                read(draft, inquiry)
            except InputError as error:
                inquiry.errors += error.problems
    if any(row.filled("brake_works") for row in rows):
        _ask_about_unticked(drafts, inquiry)
    return drafts


def _are_mostly_numbered(rows: Sequence[Row]) -> bool:
    written = (cell.text for row in rows if (cell := row.filled("number")))
    return sum(bool(numbers.digits_of(each)) for each in written) > len(rows) / 2


def _name_positions(rows: Sequence[Row]) -> bool:
    states = (cell for row in rows for key in ("brake", "position") if (cell := row.filled(key)))
    return any(vocabulary.meaning("position", cell.text) for cell in states)


def _ask_about_unticked(drafts: Sequence[Draft], inquiry: Inquiry) -> None:
    for draft in (each for each in drafts if each.fields.get("type") != "traction"):
        if (cell := draft.row.cells.get("brake_works")) and not cell.filled:
            brakes.ask_state(draft, cell, "unticked", inquiry, "state")


def _identity(draft: Draft, inquiry: Inquiry, others_numbered: bool) -> None:
    row, fields = draft.row, draft.fields
    for key in ("series", "coach_type"):
        if cell := row.filled(key):
            fields[key] = cell.text
    if cell := row.filled("number"):
        _number(draft, cell, inquiry)
    for key in ("ordinal", "series", "number"):
        if "type" not in row.cells and (cell := row.filled(key)):
            _take_leading_word(draft, key, cell.text)
    if (cell := row.filled("type")) and not _take_type(draft, cell.text):
        fields["type"] = word_in(cell, inquiry, "type", "type")
    if "type" not in fields:
        fields["type"] = _unstated_type(draft, inquiry, others_numbered) or "wagon"
    if fields["type"] == "traction":
        _series(draft, inquiry)


def _unstated_type(draft: Draft, inquiry: Inquiry, others_numbered: bool) -> str | None:
    row, number = draft.row, draft.fields.get("number", "")
    if kind := marks.type_by_marks(number, draft.fields.get("series", "")):
        return kind
    if number and "engine" in terms_of(row.cells["number"].heading):
        return "traction"
    if others_numbered and re.search(r"^\D*\d{3,4}[ .-]\d{3}(?:-\d)?$", number):
        # A locomotive's short number, but of no series that we know.
        problem = said("ask.type", row.place_of("number"), value=excerpt(number))
        return inquiry.ask(f"type-{row.number}", problem, cells.word_options("type"))
    return None


def _number(draft: Draft, cell: Cell, inquiry: Inquiry) -> None:
    number = draft.fields["number"] = cells.vehicle_number_in(cell)
    if numbers.with_lost_zero(cell.text):
        inquiry.notes.append(said("note.lost-zero", cell.place, value=cell.text, number=number))
    painted = numbers.painted_number(cell.text)
    words = f"{painted.rest} {painted.marks}".split() if painted else []
    words = [word for word in words if not _PAINTED_MARK.fullmatch(word) and word.strip("-–/()")]
    if words and not _take_type(draft, " ".join(words), words_only=True):
        rest = replace(cell, text=" ".join(words), heading="")
        if (
            len(words) == 1
            and marks.type_by_series(rest.text)
            and not any(remarks.meaning_of(rest.text))
        ):
            draft.fields.setdefault("series", rest.text)
        elif any(remarks.meaning_of(rest.text)) or not rest.text.isupper():
            draft.row.remarks.append(rest)


def _series(draft: Draft, inquiry: Inquiry) -> None:
    row, fields = draft.row, draft.fields
    number, series = fields.get("number", ""), fields.get("series")
    if marks.is_foreign(number):
        if series and series_of(series):
            draft.show(
                fields.pop("series"), row.cells["series"].heading if "series" in row.cells else ""
            )
        if "tare_t" not in row.cells or not row.filled("tare_t"):
            inquiry.notes.append(said("note.foreign", row.place_of("number"), number=number))
    elif own := series_of(number):
        compact = partial(re.sub, r"\W", "")
        # A class alone, such as 1141, does not say which subseries' figures apply.
        vague = series and not series_of(series) and compact(own).startswith(compact(series))
        if vague or ("series" not in row.cells and not series):
            fields["series"] = own


def _take_leading_word(draft: Draft, key: str, written: str) -> None:
    """Lists without a column for it write "Lok." before the number or in the ordinal's place."""
    words, rest = re.split(r"(?=[0-9])|$", written, maxsplit=1)
    first, _, others = words.partition(" ")
    if not _take_type(draft, words, words_only=True):
        if not _take_type(draft, first, words_only=True):
            return
        rest = others + rest
    if key in draft.fields and not (key == "number" and numbers.digits_of(written)):
        del draft.fields[key]
        if rest:
            rest_cell = replace(draft.row.cells[key], text=rest)
            draft.fields[key] = cells.vehicle_number_in(rest_cell) if key == "number" else rest


def _take_type(draft: Draft, written: str, *, words_only: bool = False) -> bool:
    if kind := vocabulary.meaning("type", written):
        draft.fields["type"] = kind
    elif role := vocabulary.meaning("role", written):
        draft.fields |= {"type": "traction", "role": role}
    elif not words_only and (kind := marks.type_by_series(written)):
        draft.fields.setdefault("series", written)
        draft.fields["type"] = kind
    return bool(kind or role)


def _figures(draft: Draft, inquiry: Inquiry) -> None:
    row, fields = draft.row, draft.fields
    fields |= _whole_numbers(row, "axles")
    _speeds(draft)
    split = _whole_numbers(row, "axles_empty", "axles_loaded")
    if any(split.values()):
        fields.setdefault("axles", sum(split.values()))
    for key in ("length_m", "tare_t", "load_t"):
        if (cell := row.filled(key)) and vocabulary.meaning("left_out", cell.text):
            fields[key] = None
        elif cell:
            says_empty = key == "load_t" and vocabulary.meaning("lever", cell.text) == "empty"
            fields[key] = Decimal(0) if says_empty else figure_in(cell)
    if cell := row.filled("holding_force_kn"):
        fields["holding_force_kn"] = figure_in(cell)
    _add_containers(draft, inquiry)
    if cell := row.filled("gross_t"):
        _heed_gross(draft, cell)
    if split.get("axles_empty") and not split.get("axles_loaded"):
        fields.setdefault("load_t", Decimal(0))
    for key in _PLAIN_FIGURES:
        if (cell := row.cells.get(key)) and cell.struck:
            inquiry.notes.append(said("note.struck", cell.place, value=excerpt(cell.text)))


def _speeds(draft: Draft) -> None:
    """Of two in one cell, such as "100/120", the higher is the empty wagon's."""
    row = draft.row
    cell = row.filled("max_speed_kmh")
    if cell and (pair := re.fullmatch(r"([0-9]{2,3}) ?/ ?([0-9]{2,3})(?: ?km/h)?", cell.text)):
        draft.speeds = dict(zip(("loaded", "empty"), sorted(map(int, pair.groups())), strict=True))
    else:
        draft.fields |= _whole_numbers(row, "max_speed_kmh")
    for state in ("empty", "loaded"):
        if cell := row.filled(f"speed_{state}_kmh"):
            draft.speeds[state] = cells.whole_number_in(cell)


def _whole_numbers(row: Row, *keys: str) -> dict[str, int]:
    return {key: cells.whole_number_in(cell) for key in keys if (cell := row.filled(key))}


def _heed_gross(draft: Draft, cell: Cell) -> None:
    """A gross mass gives the tare or the load that is missing, and must agree with both."""
    fields = draft.fields
    gross, tare, load = figure_in(cell), fields.get("tare_t"), fields.get("load_t")
    if tare is None:
        if gross and (load is not None or fields.get("type") == "traction"):
            fields["tare_t"] = gross - (load or 0)
    elif load is None and gross >= tare:
        fields["load_t"] = gross - tare
    elif load is None or abs(tare + load - gross) >= 1:
        raise refusal("gross-differs", cell.place, gross=gross, sum=tare + (load or 0))


def _add_containers(draft: Draft, inquiry: Inquiry) -> None:
    """A container's own mass is part of the wagon's load, whether or not the list counts it so."""
    row, fields = draft.row, draft.fields
    cell = row.filled("container_tare_t")
    if cell is None or not (boxes := figure_in(cell)) or fields.get("load_t") is None:
        return
    gross, tare = row.figure("gross_t"), fields.get("tare_t")
    if gross and tare:
        apart = abs(tare + fields["load_t"] + boxes - gross) < 1
    elif {"net", "goods"} <= terms_of(row.cells["load_t"].heading):
        apart = True
    else:
        problem = said("ask.container-tare", cell.place, value=excerpt(cell.text))
        apart = inquiry.ask("container-tare", problem, choices("apart", "included")) == "apart"
    fields["load_t"] += boxes if apart else 0


def _words(draft: Draft, inquiry: Inquiry) -> None:
    _flags(draft, inquiry)
    for key in WORDS:
        if cell := draft.row.filled(key):
            draft.fields[key] = word_in(cell, inquiry, key, key)
    if (cell := draft.row.filled("defects")) and vocabulary.meaning("flag", cell.text) != "no":
        _defects(draft, cell, inquiry)


def _flags(draft: Draft, inquiry: Inquiry) -> None:
    row, fields = draft.row, draft.fields
    for key in FLAGS:
        filled = [cell for cell in row.every(key) if cell.filled]
        if key == "hand_brake":
            fields[key] = bool(filled) and all(_has_hand_brake(cell, inquiry) for cell in filled)
        elif filled and key != "dangerous_goods":
            fields[key] = brakes.is_ticked(filled[0], inquiry, key)


def _defects(draft: Draft, cell: Cell, inquiry: Inquiry) -> None:
    parts = [part for part in map(str.strip, re.split("[,;]", cell.text)) if part]
    known = [vocabulary.meaning("defects", part) for part in parts]
    draft.fields["defects"] = list(filter(None, known))
    if not all(known):
        draft.row.remarks.append(cell)
        is_named = remarks.meaning_of(cell.text).brake or statement_of(cell.text).defects
        if remarks.speaks_of_brakes(cell.heading) and not is_named:
            brakes.ask_state(draft, cell, "remark", inquiry, "remark")


def _has_hand_brake(cell: Cell, inquiry: Inquiry) -> bool:
    if remarks.says_out(cell.text):
        return False
    if vocabulary.meaning("brake", cell.text) == "on" or re.match(r"(?:da|ja|yes)\b", cell.text):
        return True
    return brakes.is_ticked(cell, inquiry, "hand_brake")


def _nested(draft: Draft, inquiry: Inquiry) -> None:
    for key in NESTED:
        if cell := draft.row.filled(key):
            try:
                draft.fields[key] = json.loads(cell.text)
            except (ValueError, RecursionError):
                raise refusal("not-json", cell.place, value=excerpt(cell.text)) from None
