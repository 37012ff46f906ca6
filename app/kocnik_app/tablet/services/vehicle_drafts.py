"""A vehicle as the fields of its form, which may not be whole yet."""

from typing import Any

from pydantic import ValidationError

from kocnik.trains.train import Vehicle


def fields_of(vehicle: Vehicle) -> dict[str, Any]:
    return vehicle.model_dump(mode="json", exclude_defaults=True)


def vehicle_so_far(fields: dict[str, Any]) -> Vehicle | None:
    """None while a load device still lacks figures. Anything else that is wrong is refused."""
    try:
        return Vehicle.model_validate(fields)
    except ValidationError as error:
        if any(each["type"] not in ("missing", "too_short") for each in error.errors()):
            raise
        return None


def lacks_load(vehicle: Vehicle) -> bool:
    """A blank load never stands for an empty wagon."""
    return vehicle.type == "wagon" and vehicle.load_t is None
