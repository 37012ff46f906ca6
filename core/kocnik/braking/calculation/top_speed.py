"""How fast a vehicle may run: as entered or marked, else as its kind or series is taken to."""

import re
from typing import Literal, NamedTuple

from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Vehicle

# A class, then a unit's own three digits or the range of a subseries.
_CLASS_AND_UNIT = re.compile(r"([0-9]{4})([0-9]{3})(?:[0-9]{3})?")


class TopSpeed(NamedTuple):
    speed_kmh: int
    basis: Literal["vehicle", "unmarked", "series"]


def top_speed(vehicle: Vehicle, rulebook: Rulebook) -> TopSpeed | None:
    """None where nothing says it."""
    if speed := vehicle.given_speed_kmh:
        return TopSpeed(speed, "vehicle")
    if vehicle.speed_regime:
        figure = "s_wagon_speed" if vehicle.speed_regime == "S" else "ss_wagon_speed"
        return TopSpeed(rulebook.whole(figure), "vehicle")
    if not rulebook.has("top-speeds") or vehicle.type == "coach":
        return None
    if vehicle.type == "wagon":
        return TopSpeed(rulebook.whole("unmarked_wagon_speed"), "unmarked")
    speed = _of_series(vehicle.series or "", vehicle.hauled, rulebook)
    return TopSpeed(speed, "series") if speed else None


def _of_series(series: str, hauled: bool, rulebook: Rulebook) -> int | None:
    """The lowest of the class, where the subseries is open."""
    name, unit = "".join(filter(str.isalnum, series.lower())), None
    if numbered := _CLASS_AND_UNIT.fullmatch(name):
        name, unit = numbered[1], int(numbered[2])
    figure = f"top_speed_{name}"
    if hauled and rulebook.steps(f"{figure}_hauled"):
        figure += "_hauled"
    if not (steps := rulebook.steps(figure)):
        return None
    return int(min(speed for _, speed in steps) if unit is None else rulebook.step(figure, unit))
