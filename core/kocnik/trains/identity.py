"""Is this the same vehicle?

A register or a list of defects files a vehicle under its `digits`. That finds it, and no more.
"""

import re
from operator import attrgetter

from kocnik.trains.train import Vehicle, vehicle_fields
from kocnik.trains.vehicle_number import LENGTH, digits

_build = attrgetter(*vehicle_fields(lambda about: about.identifies))


def plain_number(number: str | None) -> str:
    """What two spellings of one number have in common. Empty where there is no number.

    Twelve digits name a vehicle by themselves. In any other number the letters count too.
    """
    found = digits(number)
    return found if len(found) == LENGTH else re.sub(r"[\W_]", "", number or "").casefold()


def number_key(vehicle: Vehicle) -> str:
    return plain_number(vehicle.number)


def same_number(one: Vehicle, other: Vehicle) -> bool:
    """False for two that have none."""
    return "" != number_key(one) == number_key(other)


def identity(vehicle: Vehicle) -> object:
    """Finds it in another list: its number or, failing that, what cannot change in a train."""
    return number_key(vehicle) or _build(vehicle)


def is_another(before: Vehicle, now: Vehicle) -> bool:
    """Whether an entry that was edited in its place now tells of another vehicle.

    Its figures may be put right, and a number that it lacked may be filled in.
    """
    renumbered = number_key(before) not in ("", number_key(now))
    return renumbered or (before.type == "traction" and before.series != now.series)
