"""Which figures of vehicles a paper, a page or a message may state: none that is unknown."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TypeVar

from kocnik.braking.brake_sheet import VehicleLine
from kocnik.braking.result import Result
from kocnik.trains.train import Vehicle
from kocnik.trains.unknown import lacking_for_totals

Value = TypeVar("Value")

# A result has a zero for these where a vehicle lacks anything that the totals need.
_CALCULATED = ("gross_t", "braked_t")


def _is_known(vehicle: Vehicle, figure: str) -> bool:
    if figure in _CALCULATED:
        return not lacking_for_totals(vehicle)
    return figure not in vehicle.unknown


def stated(vehicles: Iterable[Vehicle], figure: str, value: Value) -> Value | None:
    """`value` is that figure of one vehicle, or its sum over several."""
    return value if all(_is_known(each, figure) for each in vehicles) else None


def line_figure(line: VehicleLine, figure: str) -> Decimal | int | None:
    """The line's own figure, or else its vehicle's."""
    value: Decimal | int | None = getattr(line if hasattr(line, figure) else line.vehicle, figure)
    return stated([line.vehicle], figure, value)


def permitted_speeds(result: Result) -> str:
    """Such as "100 km/h", or "95–100 km/h" where a section allows less. Empty if none is."""
    top = result.permitted_speed_kmh
    if top is None:
        return ""
    lowest = min([top, *(each.permitted_speed_kmh or top for each in result.sections)])
    return f"{lowest}–{top} km/h" if lowest < top else f"{top} km/h"
