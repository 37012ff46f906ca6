"""The five lists of wagons that annex VII asks for."""

from kocnik.records.record import Record, VehicleRef, WagonLists
from kocnik.trains.train import Train, Vehicle

LIST_OF_MARK = {
    "no-high-stage": "no_high_stage",
    "no-mg": "no_mg",
    "no-loaded": "no_loaded",
    "self-releasing": "not_counted",
}


def lists_naming(vehicle: Vehicle, *, in_part: bool = True) -> list[str]:
    """`in_part`: one isolated distributor of several puts a wagon among the isolated."""
    if vehicle.brake == "isolated":
        return ["isolated"]
    marks = vehicle.defects if vehicle.brake == "on" else ()
    partly = ["isolated"] if in_part and is_partly_isolated(vehicle) else []
    return partly + [name for mark, name in LIST_OF_MARK.items() if mark in marks]


def is_partly_isolated(vehicle: Vehicle) -> bool:
    return vehicle.brake == "on" and bool(vehicle.isolated_distributors)


def are_complete(record: Record) -> bool:
    """Whether an empty list means that the train has no such wagon."""
    vehicles = record.train.vehicles
    unasked = any({"brake", "defects"} & {*each.unknown} for each in vehicles)
    return record.outcome == "passed" and bool(vehicles) and not unasked


def lists_of(train: Train) -> WagonLists:
    lists: dict[str, list[VehicleRef]] = {}
    for position, vehicle in enumerate(train.vehicles, 1):
        for name in lists_naming(vehicle):
            lists.setdefault(name, []).append(VehicleRef(position=position, number=vehicle.number))
    return WagonLists.model_validate(lists)
