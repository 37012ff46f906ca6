"""Changing one vehicle: its cocks, its distributors, and what outlasts a journey."""

from collections.abc import Mapping
from decimal import ROUND_DOWN, Decimal
from typing import Any, Literal

from kocnik.base.errors import InputError
from kocnik.trains.train import (
    MAX_DISTRIBUTORS,
    Changeover,
    Distributor,
    LoadDevice,
    LoadTable,
    Vehicle,
    vehicle_fields,
)
from kocnik.trains.unknown import as_known

OF_THE_JOURNEY = vehicle_fields(lambda about: not about.in_register)
_SHARED_OUT = (
    "empty_t",
    "loaded_t",
    "g_empty_t",
    "g_loaded_t",
    "partial_t",
    "g_partial_t",
    "max_t",
)


def with_values(vehicle: Vehicle, values: Mapping[str, Any]) -> Vehicle:
    """`values` are valid already. A key that is set is no longer unknown."""
    if values.get("hazards"):
        values = {**values, "dangerous_goods": True}
    elif values.get("dangerous_goods") is False:
        values = {**values, "hazards": ()}
    unknown = tuple(key for key in vehicle.unknown if key not in values)
    return vehicle.model_copy(update={"unknown": unknown, **values})


def as_built(vehicle: Vehicle) -> Vehicle:
    """What is painted on it, with every cock open and no lever set."""
    vehicle = as_known(vehicle)
    lasting = {name: value for name, value in vehicle if name not in OF_THE_JOURNEY}
    lasting["unknown"] = [key for key in vehicle.unknown if key not in OF_THE_JOURNEY]
    if vehicle.brake == "isolated" or "brake" in vehicle.unknown:
        lasting["brake"] = "on"
    lasting["load_device"] = _without_lever(vehicle.load_device)
    lasting["distributors"] = [
        each.changed(load_device=_without_lever(each.load_device), position=None, brake="on")
        for each in vehicle.distributors
    ]
    return Vehicle.model_validate(lasting)


def _without_lever(device: LoadDevice | None) -> LoadDevice | None:
    return device.changed(lever=None) if isinstance(device, Changeover) else device


def with_cock(
    vehicle: Vehicle, state: Literal["on", "isolated"], distributor: int | None = None
) -> Vehicle:
    """Opens or shuts the cock of one of its `brakes`, counted from 1, or else all of them."""
    every = set(range(1, len(vehicle.brakes) + 1))
    if vehicle.brake == "none" or distributor not in (None, *every):
        raise InputError.of("rules.input.no-such-cock")
    turned = every if distributor is None else {distributor}
    on = vehicle.brakes_on | turned if state == "on" else vehicle.brakes_on - turned
    # With all of them shut, the wagon's own `brake` says so, as it does for any other.
    distributors = tuple(
        each.changed(brake="on" if number in on or not on else "isolated")
        for number, each in enumerate(vehicle.distributors, 1)
    )
    return with_values(vehicle, {"brake": "on" if on else "isolated", "distributors": distributors})


def with_distributors(vehicle: Vehicle, count: int) -> Vehicle:
    """A wagon that was entered whole, with its braked masses shared out evenly.

    They need not be even, so it is `guessed` until each is compared with its plate.
    """
    device = vehicle.load_device
    if vehicle.type != "wagon" or vehicle.distributors or isinstance(device, LoadTable):
        raise InputError.of("rules.input.not-to-share")
    if not 2 <= count <= MAX_DISTRIBUTORS:
        raise InputError.of("rules.input.distributor-count", limit=MAX_DISTRIBUTORS)

    def share(tonnes: Decimal) -> Decimal:
        return (tonnes / count).quantize(Decimal("0.1"), ROUND_DOWN)

    fields: dict[str, Any] = {
        "braked_t": {mark: share(t) for mark, t in vehicle.braked_t.items() if len(mark) == 1}
    }
    if device:
        shares = {key: share(value) for key, value in device if key in _SHARED_OUT and value}
        fields = {"load_device": device.changed(**shares)}
    return vehicle.changed(
        braked_t={}, load_device=None, distributors=[Distributor(**fields)] * count, guessed=True
    )
