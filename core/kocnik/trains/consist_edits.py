"""The operations on a consist. Positions count from 1.

The verbs take anything that stands for its vehicles, such as ids or rows, and give a new list.
The participles do the same to a train. What is set on one vehicle is in `vehicle_edits`.
"""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from kocnik.base.errors import InputError
from kocnik.trains import scope
from kocnik.trains.train import MAX_VEHICLES, Train, Vehicle

T = TypeVar("T")


def insert(items: Sequence[T], position: int, *new: T) -> list[T]:
    return [*items[: position - 1], *new, *items[position - 1 :]]


def remove(items: Sequence[T], position: int) -> list[T]:
    return [*items[: position - 1], *items[position:]]


def put(items: Sequence[T], position: int, item: T) -> list[T]:
    """In place of the one that stands there."""
    return [*items[: position - 1], item, *items[position:]]


def move(items: Sequence[T], position: int, to: int) -> list[T]:
    """`to` is its position afterwards."""
    moved = list(items)
    moved.insert(to - 1, moved.pop(position - 1))
    return moved


def reverse(items: Sequence[T], positions: Sequence[int] | None = None) -> list[T]:
    """Those at `positions`, or else all, in the opposite order. The others keep their places."""
    positions = range(1, len(items) + 1) if positions is None else positions
    turned = list(items)
    for position, other in zip(positions, reversed(positions), strict=True):
        turned[position - 1] = items[other - 1]
    return turned


def brake_restored(before: Vehicle, now: Vehicle, *, entered_whole: bool = True) -> bool:
    """U 28.2: its brake counts, and a cock of it was opened or a defect taken off.

    `entered_whole`: so it is when an isolated distributor is lost among fewer, or none.
    """
    is_lost = before.isolated_distributors and len(now.distributors) < len(before.distributors)
    return now.braked and bool(
        now.brakes_on - before.brakes_on
        or {*before.defects} - {*now.defects}
        or (entered_whole and is_lost)
    )


def with_vehicles(train: Train, vehicles: Iterable[Vehicle]) -> Train:
    consist = tuple(vehicles)
    if len(consist) > MAX_VEHICLES:
        raise InputError.of("procedure.too-many-vehicles", limit=MAX_VEHICLES)
    return train.model_copy(update={"vehicles": consist})


def inserted(train: Train, position: int, *vehicles: Vehicle) -> Train:
    return with_vehicles(train, insert(train.vehicles, position, *vehicles))


def removed(train: Train, position: int) -> Train:
    return with_vehicles(train, remove(train.vehicles, position))


def replaced(train: Train, position: int, vehicle: Vehicle) -> Train:
    return with_vehicles(train, put(train.vehicles, position, vehicle))


def moved(train: Train, position: int, to: int) -> Train:
    return with_vehicles(train, move(train.vehicles, position, to))


def turned(train: Train) -> Train:
    """The other end leads; the locomotives run round."""
    return with_vehicles(train, reverse(train.vehicles, scope.walked(train)))
