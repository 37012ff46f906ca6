"""Rearranging a consist. Positions count from 1."""

from collections.abc import Iterable

from kocnik.base.errors import InputError
from kocnik.trains import scope
from kocnik.trains.train import MAX_VEHICLES, Train, Vehicle


def with_vehicles(train: Train, vehicles: Iterable[Vehicle]) -> Train:
    consist = tuple(vehicles)
    if len(consist) > MAX_VEHICLES:
        raise InputError.of("procedure.too-many-vehicles", limit=MAX_VEHICLES)
    return train.model_copy(update={"vehicles": consist})


def inserted(train: Train, position: int, *vehicles: Vehicle) -> Train:
    ahead, behind = train.vehicles[: position - 1], train.vehicles[position - 1 :]
    return with_vehicles(train, (*ahead, *vehicles, *behind))


def removed(train: Train, position: int) -> Train:
    return with_vehicles(train, train.vehicles[: position - 1] + train.vehicles[position:])


def replaced(train: Train, position: int, vehicle: Vehicle) -> Train:
    return inserted(removed(train, position), position, vehicle)


def moved(train: Train, position: int, to: int) -> Train:
    return inserted(removed(train, position), to, train.vehicles[position - 1])


def turned(train: Train) -> Train:
    """The other end leads; the locomotives run round."""
    vehicles, walked = list(train.vehicles), scope.walked(train)
    for position, other in zip(walked, reversed(walked), strict=True):
        vehicles[position - 1] = train.vehicles[other - 1]
    return with_vehicles(train, vehicles)
