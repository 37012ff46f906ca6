"""The keys of a vehicle that nobody has given."""

from typing import Any, get_args

from kocnik.trains.identity import is_another
from kocnik.trains.train import ABOUT, UnknownKey, Vehicle

KEYS: tuple[UnknownKey, ...] = get_args(UnknownKey)
# Doubtful words are still shown, and name the vehicle.
_WORDS = ("number", "series", "remark")
_STATED: tuple[UnknownKey, ...] = ("axles", "length_m", "tare_t", "load_t")
_OF_THE_BRAKE: tuple[UnknownKey, ...] = ("position", "load_device", "defects")


def with_unknown(vehicle: Vehicle, *keys: UnknownKey) -> Vehicle:
    unknown = tuple(key for key in KEYS if key in keys or key in vehicle.unknown)
    return as_known(vehicle.model_copy(update={"unknown": unknown}))


def as_known(vehicle: Vehicle) -> Vehicle:
    """With nothing standing under its unknown keys. They stay listed."""
    blank: dict[str, Any] = {
        key: Vehicle.model_fields[key].get_default(call_default_factory=True)
        for key in vehicle.unknown
        if key not in _WORDS and key != "brake"
    }
    return vehicle.model_copy(update=blank) if blank else vehicle


def lacking_for_totals(vehicle: Vehicle) -> list[UnknownKey]:
    """Its unknown keys without which the train's masses, length or axles cannot be stated."""
    if not vehicle.unknown:
        return []
    needed: set[UnknownKey] = {*_STATED, "brake"}
    if vehicle.brake != "none":
        needed.add("braked_t")
    if vehicle.brake == "on":
        needed.update(_OF_THE_BRAKE)
    if vehicle.type == "traction":
        needed.add("series")
    if vehicle.type == "coach" and vehicle.load_t is None:
        needed.add("coach_type")
    return [key for key in KEYS if key in needed and key in vehicle.unknown]


def completed_from(vehicle: Vehicle, known: Vehicle | None) -> Vehicle:
    """What nobody gave this time is as a register has it, if it is painted and known there."""
    given = {
        str(key): getattr(known, key)
        for key in vehicle.unknown
        if known and key not in known.unknown and ABOUT[key].kind == "painted"
    }
    unknown = tuple(key for key in vehicle.unknown if key not in given)
    return vehicle.model_copy(update={**given, "unknown": unknown})


def with_blank_load_unknown(vehicle: Vehicle) -> Vehicle:
    """Outside a train file, a blank load never stands for an empty wagon."""
    is_blank = vehicle.type == "wagon" and vehicle.load_t is None
    return with_unknown(vehicle, "load_t") if is_blank else vehicle


def blank_figures(vehicle: Vehicle) -> list[UnknownKey]:
    """Those that it must have, and that nothing supplies."""
    needed: list[UnknownKey] = ["axles", "length_m"]
    if not (vehicle.type == "traction" and vehicle.series):
        needed.append("tare_t")
    if vehicle.type == "wagon":
        needed.append("load_t")
    blank = [key for key in needed if getattr(vehicle, key) is None]
    lacks_plate = "tare_t" in needed and vehicle.brake != "none" and not _has_plate(vehicle)
    return [*blank, "braked_t"] if lacks_plate else blank


def _has_plate(vehicle: Vehicle) -> bool:
    return bool(vehicle.braked_t or vehicle.load_device or vehicle.distributors)


def still_unknown(vehicle: Vehicle) -> tuple[UnknownKey, ...]:
    """Of a form that showed its unknown keys blank: those that are blank yet."""
    blank = as_known(vehicle)
    given = {key for key in vehicle.unknown if getattr(vehicle, key) != getattr(blank, key)}
    given.update(["braked_t"] if _has_plate(vehicle) else [])
    return tuple(key for key in vehicle.unknown if key not in given)


def as_typed(vehicle: Vehicle, before: Vehicle | None) -> Vehicle:
    """A whole form: what was filled in is given, and what was left blank is unknown.

    A blank that a train file had left keeps its meaning there.
    """
    before = None if before and is_another(before, vehicle) else before
    marked = [key for key in vehicle.unknown if before and key not in before.unknown]
    left = [key for key in blank_figures(before) if key not in before.unknown] if before else []
    blank = [key for key in blank_figures(vehicle) if key not in left]
    keys = {*still_unknown(vehicle), *marked, *blank}
    if before and keys == {*before.unknown}:
        return as_known(vehicle.model_copy(update={"unknown": before.unknown}))
    return with_unknown(vehicle.model_copy(update={"unknown": ()}), *keys)
