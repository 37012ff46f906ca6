"""What of a vehicle outlasts its journey."""

from kocnik.trains.train import Train, Vehicle, vehicle_fields
from kocnik.trains.unknown import as_known, with_blank_load_unknown

# None of this may be taken over from an earlier train.
CARGO = vehicle_fields(lambda about: about.kind == "cargo")
DUTY = vehicle_fields(lambda about: about.kind == "duty")
_STATE = vehicle_fields(lambda about: about.kind == "state" and about.is_figure)


def _without(vehicle: Vehicle, *keys: str) -> Vehicle:
    kept = {key: value for key, value in as_known(vehicle) if key not in keys}
    unknown = [key for key in vehicle.unknown if key not in keys]
    return Vehicle.model_validate(kept | {"unknown": unknown})


def unloaded(vehicle: Vehicle) -> Vehicle:
    """Without its open defects too: a copy would outlast their repair."""
    return _without(vehicle, *CARGO, "open_defects")


def between_journeys(vehicle: Vehicle) -> Vehicle:
    """Defects stay until somebody takes them off."""
    return _without(vehicle, *CARGO, *DUTY, "open_defects")


def in_state_of(vehicle: Vehicle, seen: Vehicle) -> Vehicle:
    """A register knows how a vehicle is built, not how its brake was last found."""
    state = {name: getattr(seen, name) for name in _STATE if name not in seen.unknown}
    if "none" in (vehicle.brake, seen.brake):
        state.pop("brake", None)
    return vehicle.changed(**state)


def for_next_journey(train: Train) -> Train:
    """The same vehicles. A wagon's load is not known, and each must be seen again."""
    vehicles = [
        with_blank_load_unknown(unloaded(each)).changed(
            guessed=each.guessed or each.type == "wagon"
        )
        for each in train.vehicles
    ]
    return train.changed(vehicles=vehicles, place="origin", lead_valve_failed=False)
