"""Refusing a figure that a person typed outside any model."""

from decimal import Decimal, InvalidOperation

from kocnik.base.errors import InputError, Problem

MAX_AXLES = 4000
MAX_GRADIENT = 100


def within(name: str, value: Decimal | int | str, least: int, most: int) -> Decimal:
    """Text may have a decimal comma."""
    try:
        figure = Decimal(str(value).replace(",", "."))
        if least <= figure <= most:
            return figure
    except InvalidOperation:
        pass
    values = {"value": str(value)[:40], "least": least, "most": most}
    raise InputError(Problem("input.not-a-figure", values, field_name=name))


def steepness(gradient: Decimal | int | str) -> Decimal:
    """Standing or shunting, a rise is as dangerous as a fall."""
    return abs(within("gradient", gradient, -MAX_GRADIENT, MAX_GRADIENT))
