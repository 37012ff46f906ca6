"""What of a vehicle outlasts its journey."""

from kocnik.trains.train import Train, Vehicle, vehicle_fields

# None of this may be taken over from an earlier train.
CARGO = vehicle_fields(lambda about: about.kind == "cargo")
DUTY = vehicle_fields(lambda about: about.kind == "duty")
_STATE = vehicle_fields(lambda about: about.kind == "state")


def _without(vehicle: Vehicle, *keys: str) -> Vehicle:
    return Vehicle.model_validate({key: value for key, value in vehicle if key not in keys})


def unloaded(vehicle: Vehicle) -> Vehicle:
    return _without(vehicle, *CARGO)


def between_journeys(vehicle: Vehicle) -> Vehicle:
    """Defects stay until somebody takes them off."""
    return _without(vehicle, *CARGO, *DUTY)


def in_state_of(vehicle: Vehicle, seen: Vehicle) -> Vehicle:
    """A register knows how a vehicle is built, not how its brake was last found."""
    state = {name: getattr(seen, name) for name in _STATE}
    if "none" in (vehicle.brake, seen.brake):
        del state["brake"]
    return vehicle.changed(**state)


def for_next_journey(train: Train) -> Train:
    """The same vehicles. A wagon's load is not known, so each must be seen again."""
    vehicles = [
        unloaded(each).changed(guessed=each.guessed or each.type == "wagon")
        for each in train.vehicles
    ]
    return train.changed(vehicles=vehicles, place="origin", lead_valve_failed=False)
