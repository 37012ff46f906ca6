"""What is left of a traction unit whose brakes are entered by bogie."""

from decimal import Decimal

from kocnik.base.texts import Language, text
from kocnik.trains.train import Marking, Vehicle


def braked_masses_left(vehicle: Vehicle) -> dict[Marking, Decimal]:
    """Summed over the bogies that are on. A marking that one of them lacks has no sum."""
    on = [each.braked_t for each in vehicle.distributors if each.brake == "on"]
    shared = (marking for marking in on[0] if all(marking in each for each in on)) if on else ()
    return {marking: sum((each[marking] for each in on), Decimal(0)) for marking in shared}


def speed_with(vehicle: Vehicle, braking: int) -> int | None:
    """The operator's figure for just so many bogies. None is derived from another."""
    speeds = (each.speed_kmh for each in vehicle.bogie_speeds if each.braking == braking)
    return min(speeds, default=None)


def brake_name(vehicle: Vehicle, number: int, language: Language) -> str:
    """Of one of its `distributors`, from 1."""
    key = "bogie" if vehicle.type == "traction" else "distributor"
    return text(f"consist.{key}", language, number=number)
