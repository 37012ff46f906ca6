"""What a vehicle's number tells of it, and what is wrong with one as it was typed."""

import re
import tomllib
from functools import cache
from typing import Any, Literal, NamedTuple

from kocnik.base.errors import Problem
from kocnik.base.resources import ASSETS
from kocnik.trains.train import VehicleType
from kocnik.trains.vehicle_number import LENGTH, check_digit_ok, digits

HOME = "HR"
TractionKind = Literal["locomotive", "multiple-unit"]
# A series of four digits and the unit's three, as in 1 141 101. Track machines begin with 9.
_SHORT = re.compile(r"[124-7][0-2][0-9]{5}")
_SHORT_OF_MACHINE = re.compile(r"9[0-9]{6}")


class Meaning(NamedTuple):
    """`series` is digits 5 to 8 and `unit` digits 9 to 11; the two parts of a short number too.

    `country` is None for a code that we do not know. `common_type` names one of
    vehicle_types.json. Only a wagon's number tells `bogies` and `letter`, its class.
    """

    type: VehicleType
    country: str | None
    series: str
    unit: str
    traction: TractionKind | None = None
    bogies: bool | None = None
    letter: str | None = None
    common_type: str | None = None
    short: bool = False


@cache
def _codes() -> dict[str, Any]:
    return tomllib.loads((ASSETS / "vehicle_numbers.toml").read_text(encoding="utf-8"))


def country_of(code: str) -> str | None:
    """The letters of a country that is given by them or by its two digits."""
    countries: dict[str, str] = _codes()["countries"]
    return code.upper() if code.upper() in countries.values() else countries.get(code)


def meaning_of(number: str | None) -> Meaning | None:
    """Of twelve digits, whatever the check digit says, or of a Croatian unit's short number."""
    found, codes = digits(number), _codes()
    if _SHORT.fullmatch(found):
        kind: TractionKind = "locomotive" if found[0] in "12" else "multiple-unit"
        return Meaning("traction", HOME, found[:4], found[4:], kind, short=True)
    if len(found) != LENGTH:
        return None
    meaning = Meaning("traction", country_of(found[2:4]), found[4:8], found[8:11])
    sort = next((sort for sort, first in codes["first_digit"].items() if found[0] in first), None)
    if sort is None:
        kinds = (kind for kind, starts in codes["traction"].items() if found[:2] in starts)
        return meaning._replace(traction=next(kinds, None))
    if sort == "coach":
        return meaning._replace(type="coach", common_type="coach")
    about, bogies = codes["classes"][found[4]], sort == "bogies"
    common_type = about["type"] if bogies else "two-axle"
    return meaning._replace(
        type="wagon", bogies=bogies, letter=about[sort], common_type=common_type
    )


def number_fault(
    number: str | None, *, traction: bool = False, track_machine: bool = False
) -> Problem | None:
    """None for a sound number, and for none at all.

    Seven digits are also the beginning of any number, so they pass only on a traction unit or
    a track machine.
    """
    found = digits(number)
    if len(found) == LENGTH:
        return None if check_digit_ok(found) else Problem("numbers.fault.digit")
    if not (number or "").strip() or (traction and _SHORT.fullmatch(found)):
        return None
    if track_machine and _SHORT_OF_MACHINE.fullmatch(found):
        return None
    key = "numbers.fault.traction-length" if traction else "numbers.fault.length"
    return Problem(key, {"count": len(found), "length": LENGTH})
