"""A vehicle as the fields of its form, which may not be whole yet."""

from typing import Any

from pydantic import ValidationError

from kocnik.trains.train import Vehicle
from kocnik.trains.unknown import as_known

# Taking one of these out of a form is no answer.
_NEVER_NONE = ("axles", "length_m", "tare_t", "load_t", "braked_t", "position")


def fields_of(vehicle: Vehicle) -> dict[str, Any]:
    return as_known(vehicle).model_dump(mode="json", exclude_defaults=True)


def with_given(fields: dict[str, Any], key: str) -> dict[str, Any]:
    """The key was just set, so it is known. A wagon's load that was rubbed out is not."""
    unknown = fields.get("unknown", [])
    if key in fields or key not in _NEVER_NONE:
        has_plate = key in ("load_device", "distributors") and key in fields
        given = (key, "braked_t") if has_plate else (key,)
        unknown = [each for each in unknown if each not in given]
    elif key == "load_t" and fields["type"] == "wagon" and key not in unknown:
        unknown = [*unknown, key]
    rest = {name: value for name, value in fields.items() if name != "unknown"}
    return rest | {"unknown": unknown} if unknown else rest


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
    return vehicle.type == "wagon" and (vehicle.load_t is None or "load_t" in vehicle.unknown)
