"""What of a vehicle outlasts its journey."""

from kocnik.trains.train import Train, Vehicle

# What it carries. None of this may be taken over from an earlier train.
CARGO = ("load_t", "dangerous_goods", "occupied", "remark", "bolster", "must_run_last")
# How it ran in that train.
DUTY = ("role", "uncoupled", "auxiliary_coupler", "in_journey_log", "pipe_broken")


def _without(vehicle: Vehicle, *keys: str) -> Vehicle:
    return Vehicle.model_validate({key: value for key, value in vehicle if key not in keys})


def unloaded(vehicle: Vehicle) -> Vehicle:
    return _without(vehicle, *CARGO)


def between_journeys(vehicle: Vehicle) -> Vehicle:
    """Defects stay until somebody takes them off."""
    return _without(vehicle, *CARGO, *DUTY)


def for_next_journey(train: Train) -> Train:
    """The same vehicles. A wagon's load is not known, so each must be seen again."""
    vehicles = [
        unloaded(each).changed(guessed=each.guessed or each.type == "wagon")
        for each in train.vehicles
    ]
    return train.changed(vehicles=vehicles, place="origin", lead_valve_failed=False)
