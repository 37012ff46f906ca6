"""A vehicle proposed from its number, so that its figures need only be compared with it."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from kocnik.base.errors import Problem
from kocnik.base.resources import ASSETS
from kocnik.base.texts import Language, text
from kocnik.catalogues.series import TractionType, type_of, typical_types
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.number_meaning import HOME, Meaning, meaning_of, number_fault
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_edits import as_built
from kocnik.trains.vehicle_number import LENGTH, digits, painted

Origin = Literal[
    "same-vehicle",
    "same-series",
    "similar-series",
    "own-series",
    "annex",
    "annex-and-catalogue",
    "catalogue",
    "common-wagon",
    "common-coach",
    "number",
]
_BY_KINSHIP: tuple[Origin, ...] = ("same-vehicle", "same-series", "similar-series")


@dataclass(frozen=True)
class Proposal:
    """`vehicle` is `guessed`, and has no load and no lever set. `fault` is of its number."""

    vehicle: Vehicle
    origin: Origin
    meaning: Meaning
    values: Mapping[str, object] = field(default_factory=dict)

    @property
    def fault(self) -> Problem | None:
        return number_fault(self.vehicle.number, traction=self.vehicle.type == "traction")

    def describe(self, language: Language) -> str:
        """Where its figures came from."""
        return text(f"numbers.origin.{self.origin}", language, **self.values)


@cache
def common_types() -> Mapping[str, Vehicle]:
    types = json.loads((ASSETS / "vehicle_types.json").read_text(encoding="utf-8"))
    return {name: Vehicle.model_validate(fields) for name, fields in types.items()}


def propose(
    number: str,
    known: Iterable[Vehicle],
    rulebook: Rulebook,
    own_types: Iterable[TractionType] = (),
) -> Proposal | None:
    """None unless it is twelve digits, or the short number of a series that is known here.

    Of the `known` vehicles the first wins a tie, so the newest should come first.
    """
    meaning = meaning_of(number)
    if meaning is None:
        return None

    def proposed(vehicle: Vehicle, origin: Origin, **values: object) -> Proposal:
        vehicle = as_built(vehicle).changed(number=_as_painted(number), guessed=True)
        return Proposal(vehicle, origin, meaning, values)

    if kin := _nearest_kin(meaning, known, rulebook):
        return proposed(kin[1], kin[0], number=painted(kin[1].number))
    if meaning.type == "traction" and (own := type_of(meaning, own_types)):
        return proposed(own.vehicle(rulebook, meaning), "own-series", series=own.name)
    if meaning.common_type:
        origin: Origin = "common-coach" if meaning.type == "coach" else "common-wagon"
        return proposed(common_types()[meaning.common_type], origin, letter=meaning.letter)
    listed = _in_annex(meaning, rulebook)
    if typical := type_of(meaning, typical_types()):
        vehicle = typical.vehicle(rulebook, meaning)
        origin = "annex-and-catalogue" if listed else "catalogue"
        return proposed(vehicle, origin, series=vehicle.series)
    if listed:
        return proposed(Vehicle(type="traction", series=listed), "annex", series=listed)
    return proposed(Vehicle(type="traction"), "number") if len(digits(number)) == LENGTH else None


def typed_fault(
    number: str, rulebook: Rulebook, own_types: Iterable[TractionType] = ()
) -> Problem | None:
    """What is wrong with a number that is typed before anything else is known of the vehicle."""
    proposal = propose(number, (), rulebook, own_types)
    return proposal.fault if proposal else number_fault(number)


def _as_painted(number: str) -> str:
    found = digits(number)
    return painted(found) if len(found) == LENGTH else f"{found[:4]}-{found[4:]}"


def _in_annex(meaning: Meaning, rulebook: Rulebook) -> str | None:
    """Other railways use the same digits for other locomotives."""
    is_ours = meaning.type == "traction" and meaning.country == HOME
    series = rulebook.find_series(meaning.series + meaning.unit) if is_ours else None
    return series.name if series else None


def _kinship(meaning: Meaning, other: Meaning) -> int | None:
    """An index of _BY_KINSHIP, or one more for a yet more distant wagon. None for a stranger."""
    if (other.type, other.bogies) != (meaning.type, meaning.bogies):
        return None
    if other.country == meaning.country and meaning.country and other.series == meaning.series:
        return int(other.unit != meaning.unit)
    if meaning.type != "wagon":
        return None  # Their digits 5 to 8 mean something else in each country.
    if other.series == meaning.series:
        return 2
    return 3 if other.series[:3] == meaning.series[:3] else None


def _nearest_kin(
    meaning: Meaning, known: Iterable[Vehicle], rulebook: Rulebook
) -> tuple[Origin, Vehicle] | None:
    """Wagons with near numbers were built together. A guess is never made from a guess."""
    found = []
    for vehicle in known:
        other = meaning_of(vehicle.number)
        if not other or vehicle.guessed or not vehicle.axles or vehicle.type != other.type:
            continue
        kinship = _kinship(meaning, other)
        # A unit of another subseries has other masses.
        if kinship is not None and _in_annex(other, rulebook) == _in_annex(meaning, rulebook):
            distance = abs(int(other.series + other.unit) - int(meaning.series + meaning.unit))
            found.append((kinship, distance, vehicle))
    if not found:
        return None
    kinship, _, vehicle = min(found, key=lambda each: each[:2])
    return _BY_KINSHIP[min(kinship, len(_BY_KINSHIP) - 1)], vehicle
