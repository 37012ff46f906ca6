"""Is this the same vehicle?"""

from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_number import digits


def identity(vehicle: Vehicle) -> object:
    """Its number or, failing that, what cannot change while it stands in a train."""
    if vehicle.number:
        return digits(vehicle.number) or vehicle.number
    return vehicle.type, vehicle.series, vehicle.axles, vehicle.length_m, vehicle.tare_t
