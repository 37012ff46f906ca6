"""The vehicle register: what is painted on a vehicle, without what changes from train to train."""

from collections.abc import Iterable

from sqlite_utils import Database

from kocnik.train import Changeover, Vehicle
from kocnik.vehicle_number import digits
from kocnik_app.office import reference

OF_THE_JOURNEY = (
    "role",
    "load_t",
    "position",
    "defects",
    "dangerous_goods",
    "occupied",
    "auxiliary_coupler",
    "uncoupled",
    "in_journey_log",
    "pipe_broken",
)


def as_built(vehicle: Vehicle) -> Vehicle:
    lasting = {name: value for name, value in vehicle if name not in OF_THE_JOURNEY}
    if vehicle.brake == "isolated":
        lasting["brake"] = "on"
    if isinstance(vehicle.load_device, Changeover):
        lasting["load_device"] = vehicle.load_device.changed(lever=None)
    return Vehicle.model_validate(lasting)


def add(db: Database, vehicles: Iterable[Vehicle]) -> int:
    """Gives how many had a number to be found by."""
    numbered = {digits(vehicle.number): vehicle for vehicle in vehicles if digits(vehicle.number)}
    for key, vehicle in numbered.items():
        reference.put(db, "vehicle", key, as_built(vehicle))
    return len(numbered)
