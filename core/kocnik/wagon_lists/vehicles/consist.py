"""Turns a list's drafts into vehicles, asking about what is missing or hard to believe."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from pydantic import ValidationError

from kocnik.trains import vehicle_number
from kocnik.trains.train import Vehicle
from kocnik.trains.trainfile import problems_of
from kocnik.wagon_lists.preview import (
    Inquiry,
    PlacedProblem,
    choices,
    excerpt,
    label,
    refusal,
    said,
)
from kocnik.wagon_lists.vehicles import gaps
from kocnik.wagon_lists.vehicles.brakes import disclaims_position
from kocnik.wagon_lists.vehicles.draft import Draft, places
from kocnik.wagon_lists.words import vocabulary
from kocnik.wagon_lists.words.cells import Cell, figure_in, word_options
from kocnik.wagon_lists.words.vocabulary import BRAKED

# Wide bounds for one axle's share. They catch a slipped decimal mark and judge nothing else.
_PER_AXLE = {
    "length_m": (Decimal("1.2"), Decimal(12)),
    "tare_t": (Decimal("1.5"), Decimal(28)),
    "load_t": (Decimal(0), Decimal(28)),
    BRAKED: (Decimal(0), Decimal(45)),
}
_MOST_TIMES_TARE = Decimal("1.5")
_BRAKED_KEYS = (BRAKED, *(f"{BRAKED}:{each}" for each in "PGR"), "loaded_t", "empty_t", "max_t")


def make_vehicles(drafts: Sequence[Draft], inquiry: Inquiry) -> list[Vehicle]:
    """Empty while a question is open or a row is wrong."""
    if inquiry.errors or inquiry.questions:
        return []
    gaps.settle_loads(drafts, inquiry)
    gaps.settle_speeds(drafts)
    if not inquiry.questions:
        _settle_by_load([draft for draft in drafts if draft.by_load], inquiry)
    _settle_positions(drafts, inquiry)
    gaps.mark_gaps(drafts, inquiry)
    vehicles = [vehicle for draft in drafts if (vehicle := _vehicle(draft, inquiry))]
    if inquiry.errors:
        return []
    for draft, vehicle in zip(drafts, vehicles, strict=True):
        _doubt_figures(draft, vehicle, inquiry)
    _note_numbers(drafts, vehicles, inquiry)
    return vehicles


def _settle_positions(drafts: Sequence[Draft], inquiry: Inquiry) -> None:
    """Files each plain braked mass under the position that it was given for."""
    if unset := [draft for draft in drafts if _lacks_position(draft)]:
        _ask_position(unset, inquiry)
    for draft in (each for each in drafts if each.braked_t is not None):
        position = draft.fields.get("position") or _usual_position(draft, drafts)
        if position and draft.fields.get("brake") != "none":
            draft.fields[BRAKED].setdefault(position, draft.braked_t)


def _ask_position(unset: Sequence[Draft], inquiry: Inquiry) -> None:
    options = word_options("position", "brake")
    options = {value: options[value] for value in ("G", "P", "R", "isolated", "none")}
    row = unset[0].row
    key = next((key for key in _BRAKED_KEYS if row.filled(key)), "brake")
    value = excerpt(row.cells[key].text) if key in row.cells else ""
    problem = said("ask.position", places(unset, key), value=value)
    answer = inquiry.ask("position", problem, options)
    for draft in unset if answer else ():
        draft.fields["brake" if answer in ("isolated", "none") else "position"] = answer


def _lacks_position(draft: Draft) -> bool:
    """A list that says "on" beside each position's mass only copies what is painted."""
    fields = draft.fields
    if not draft.braked or "position" in fields or disclaims_position(draft.row):
        return False
    painted = fields[BRAKED] or "load_device" in fields
    return draft.braked_t is not None or bool(painted and "brake" not in fields)


def _settle_by_load(drafts: Sequence[Draft], inquiry: Inquiry) -> None:
    """Without the changeover mass, only a wagon that is plainly empty or full needs no question."""
    chosen = []
    for draft in drafts:
        masses = {key: cell for key, cell in draft.by_load.items() if key != "lever"}
        key = _plain_choice(draft, masses) if draft.braked else min(masses)
        if key and len(masses) > 1 and draft.braked:
            chosen.append(draft)
        if key := key or _asked_choice(draft, masses, inquiry):
            draft.braked_t = figure_in(masses[key])
    if chosen:
        inquiry.notes.append(said("note.by-load", places(chosen, "loaded_t")))


def _plain_choice(draft: Draft, masses: Mapping[str, Cell]) -> str | None:
    if "loaded_t" not in masses:
        return "empty_t"
    loaded = figure_in(masses["loaded_t"])
    if "empty_t" not in masses:
        # On an empty wagon it would count for far more than the wagon brakes.
        tare, load = draft.fields.get("tare_t"), draft.fields.get("load_t")
        is_empty = load == 0 and (tare is None or loaded > _MOST_TIMES_TARE * tare)
        return None if is_empty else "loaded_t"
    empty = figure_in(masses["empty_t"])
    if empty > loaded:
        raise refusal("empty-above-loaded", masses["empty_t"].place, empty=empty, loaded=loaded)
    return _by_lever_or_mass(draft, empty, loaded)


def _by_lever_or_mass(draft: Draft, empty: Decimal, loaded: Decimal) -> str | None:
    tare, load = draft.fields.get("tare_t"), draft.fields.get("load_t")
    cell = draft.by_load.get("lever")
    lever = vocabulary.meaning("lever", cell.text) if cell else None
    gross = None if tare is None or load is None else tare + load
    if empty == loaded or lever == "empty" or load == 0 or (gross and gross <= empty):
        return "empty_t"
    # A changeover mass lies between the two braked masses.
    return "loaded_t" if lever == "loaded" or (gross and gross >= loaded) else None


def _asked_choice(draft: Draft, masses: Mapping[str, Cell], inquiry: Inquiry) -> str | None:
    cell, fields = masses["loaded_t"], draft.fields
    options = {
        key.removesuffix("_t"): label(f"option.as-{key.removesuffix('_t')}", tonnes=figure_in(each))
        for key, each in masses.items()
    }
    if "empty_t" not in masses:
        options |= {"continuous": label("option.continuous", tonnes=figure_in(cell))}
    options["isolated"] = word_options("brake")["isolated"]
    tare, load = fields.get("tare_t"), fields.get("load_t")
    gross = "?" if tare is None or load is None else tare + load
    cause = "ask.by-load" if "empty_t" in masses else "ask.only-loaded"
    problem = said(cause, cell.place, value=excerpt(cell.text), number=draft.name, gross=gross)
    answer = inquiry.ask(f"by-load-{draft.row.number}", problem, options)
    if answer == "isolated":
        fields["brake"] = answer
    elif answer == "continuous":
        fields["load_device"] = {"kind": answer, "max_t": figure_in(cell)}
    return f"{answer}_t" if answer in ("empty", "loaded") else None


def _usual_position(draft: Draft, drafts: Sequence[Draft]) -> str | None:
    """An isolated brake's figure counts for nothing, but is wanted again once it is mended."""
    alike = (other.fields for other in drafts if other.fields["type"] == draft.fields["type"])
    positions: set[str] = {fields["position"] for fields in alike if "position" in fields}
    if not draft.braked_t:
        return None
    if len(positions) == 1:
        return positions.pop()
    return "P" if draft.fields["type"] == "wagon" else None


def _vehicle(draft: Draft, inquiry: Inquiry) -> Vehicle | None:
    try:
        return Vehicle.model_validate(draft.fields)
    except ValidationError as error:
        for problem in problems_of(error):
            key = (problem.field_name or "").partition(".")[0]
            place = draft.row.place_of(key)
            inquiry.errors.append(PlacedProblem(problem.key, problem.values, place=place))
        return None


def _doubt_figures(draft: Draft, vehicle: Vehicle, inquiry: Inquiry) -> None:
    if not vehicle.axles:
        return
    plain = (
        draft.braked_t
        if draft.braked_t is not None
        else vehicle.braked_t.get(vehicle.position or "P")
    )
    figures = {
        "length_m": vehicle.length_m,
        "tare_t": vehicle.tare_t,
        "load_t": vehicle.load_t,
        BRAKED: plain,
    }
    for key, figure in figures.items():
        least, most = _PER_AXLE[key]
        if figure is not None and not least <= figure / vehicle.axles <= most:
            problem = said(
                "ask.figure",
                draft.row.place_of(key),
                value=figure,
                unit=vocabulary.measure_of(key),
                count=vehicle.axles,
            )
            inquiry.ask(f"{key}-{draft.row.number}", problem, choices("keep"))


def _note_numbers(drafts: Sequence[Draft], vehicles: Sequence[Vehicle], inquiry: Inquiry) -> None:
    seen = set()
    for draft, vehicle in zip(drafts, vehicles, strict=True):
        if not vehicle.number:
            continue
        place, sound = draft.row.place_of("number"), vehicle_number.check_digit_ok(vehicle.number)
        if vehicle.number in seen:
            inquiry.notes.append(said("note.number-twice", place, number=vehicle.number))
        elif sound is False:
            inquiry.notes.append(said("note.check-digit", place, number=vehicle.number))
        elif sound is None and vehicle.type != "traction":
            inquiry.notes.append(said("note.odd-number", place, number=vehicle.number))
        seen.add(vehicle.number)
