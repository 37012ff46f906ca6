"""What a vehicle's open defects take from its brakes."""

from collections.abc import Iterable, Iterator

from kocnik.trains.train import BrakeFault, Loss, Vehicle
from kocnik.trains.vehicle_edits import with_cock


def without(vehicle: Vehicle, loss: Loss, distributor: int | None = None) -> Vehicle:
    """The vehicle itself where it lacks that already."""
    if loss == "brake":
        # A distributor that its entry does not show cannot be taken off alone.
        one = distributor if distributor and distributor <= len(vehicle.distributors) else None
        is_on = vehicle.braked and (one is None or one in vehicle.brakes_on)
        return with_cock(vehicle, "isolated", one) if is_on else vehicle
    if loss in ("hand_brake", "accelerator", "ep"):
        return vehicle.model_copy(update={loss: False})
    if loss == "braked_t":
        is_marked = vehicle.type == "wagon" and not vehicle.load_device
        return vehicle.model_copy(update={"braked_t": {}}) if is_marked else vehicle
    return vehicle.model_copy(update={"defects": tuple(dict.fromkeys([*vehicle.defects, loss]))})


def as_counted(vehicle: Vehicle) -> Vehicle:
    for each in vehicle.open_defects:
        vehicle = without(vehicle, each.loss, each.distributor)
    return vehicle


def for_outsiders(vehicle: Vehicle) -> Vehicle:
    """For a reader that knows no open defects: what they cost is told as switched off."""
    return with_open_defects(as_counted(vehicle), ())


def without_lost_parts(vehicle: Vehicle) -> Vehicle:
    """For a paper, which names no hand brake or stage that has failed. Its cocks are as set."""
    for each in vehicle.open_defects:
        vehicle = vehicle if each.loss == "brake" else without(vehicle, each.loss)
    return vehicle


def costs_something(vehicle: Vehicle, fault: BrakeFault) -> bool:
    return without(vehicle, fault.loss, fault.distributor) != vehicle


def with_open_defects(vehicle: Vehicle, faults: Iterable[BrakeFault]) -> Vehicle:
    held = tuple(faults)
    is_same = held == vehicle.open_defects
    return vehicle if is_same else vehicle.model_copy(update={"open_defects": held})


def losses_between(before: Vehicle, now: Vehicle) -> Iterator[tuple[str, Loss, int | None]]:
    """What has failed or been isolated: the defect's name, its loss, and its distributor."""
    if now.brake == "isolated" and before.brake == "on":
        yield "isolated-in-service", "brake", None
    elif now.brake == "on" and len(before.distributors) == len(now.distributors):
        for number in sorted(before.brakes_on - now.brakes_on):
            yield "isolated-in-service", "brake", number
    for mark in now.defects:
        if mark not in before.defects:
            yield mark, "brake" if mark == "self-releasing" else mark, None
