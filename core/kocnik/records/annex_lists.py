"""The five lists of wagons that annex VII asks for."""

from kocnik.records.record import VehicleRef, WagonLists
from kocnik.trains.train import Train, Vehicle

LIST_OF_MARK = {
    "no-high-stage": "no_high_stage",
    "no-mg": "no_mg",
    "no-loaded": "no_loaded",
    "self-releasing": "not_counted",
}


def lists_naming(vehicle: Vehicle) -> list[str]:
    if vehicle.brake == "isolated":
        return ["isolated"]
    marks = vehicle.defects if vehicle.brake == "on" else ()
    return [name for mark, name in LIST_OF_MARK.items() if mark in marks]


def lists_of(train: Train) -> WagonLists:
    lists: dict[str, list[VehicleRef]] = {}
    for position, vehicle in enumerate(train.vehicles, 1):
        for name in lists_naming(vehicle):
            lists.setdefault(name, []).append(VehicleRef(position=position, number=vehicle.number))
    return WagonLists.model_validate(lists)
