"""What a vehicle's number and series say of its kind."""

import re

from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.wagon_lists.words import numbers, vocabulary

CROATIA = "78"

_WAGON_CLASS = re.compile(r"[EFGHIKLORSTUZ][a-z]{1,8}(?:[- ][a-z0-9]+)?")
_COACH_CLASS = re.compile(r"(?:A|B|AB|BD|WL|WR|WLAB)[a-z]{0,6}")
_NATIONAL_TRACTION_NUMBER = re.compile(r"[0-9] ?[0-9]{3}[ -]?[0-9]{3}")
_HOME_KEEPER = re.compile(r"^(?:HR-\w+|H[ŽZ](?:C|PP| Cargo)?)[ -]*", re.IGNORECASE)


def is_foreign(number: str) -> bool:
    """Registered abroad. Annex XV says nothing of it, even where its class has the same digits."""
    digits = numbers.digits_of(number)
    return digits is not None and digits[2:4] != CROATIA


def series_of(number: str) -> str | None:
    """The series of annex XV that a traction unit's number belongs to."""
    if is_foreign(number):
        return None
    digits = numbers.digits_of(number)
    national = digits[4:11] if digits else _HOME_KEEPER.sub("", number[:80])
    series = load_rulebook().find_series(national)
    return series.name if series else None


def type_by_series(series: str) -> str | None:
    if names_locomotive(series):
        return "traction"
    if _WAGON_CLASS.fullmatch(series):
        return "wagon"
    if _COACH_CLASS.fullmatch(series):
        return "coach"
    return "traction" if re.match(r"[0-9] ?[0-9]{3}", series) and series_of(series) else None


def names_locomotive(written: str) -> bool:
    return any(vocabulary.meaning("model", word) for word in vocabulary.tokens(written[:80]))


def type_by_marks(number: str, series: str) -> str | None:
    """The first digit of a European vehicle number tells the kind of vehicle."""
    if digits := numbers.full_number(number):
        return "traction" if digits[0] == "9" else "coach" if digits[0] in "567" else "wagon"
    national = _NATIONAL_TRACTION_NUMBER.fullmatch(_HOME_KEEPER.sub("", number))
    if (national and series_of(number)) or names_locomotive(number):
        return "traction"
    return type_by_series(series)
