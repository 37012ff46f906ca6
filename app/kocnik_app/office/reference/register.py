"""The vehicle register: what is painted on a vehicle, without what changes from train to train."""

from collections.abc import Iterable

from sqlite_utils import Database

from kocnik.records.record import Record
from kocnik.trains.train import Vehicle
from kocnik.trains.unknown import completed_from
from kocnik.trains.vehicle_edits import OF_THE_JOURNEY, as_built
from kocnik.trains.vehicle_number import digits
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data

__all__ = ["OF_THE_JOURNEY", "add", "add_seen", "as_built"]


def add(db: Database, vehicles: Iterable[Vehicle], seen_at: int | None = None) -> int:
    """Gives how many were taken: those with a number to be found by, and no guessed figures."""
    read = (vehicle for vehicle in vehicles if not vehicle.guessed)
    numbered = {digits(vehicle.number): vehicle for vehicle in read if digits(vehicle.number)}
    newer = reference_data.changed_after(db, "vehicle", [*numbered], seen_at) if seen_at else set()
    for key, vehicle in numbered.items():
        if key not in newer:
            known = reference_data.get(db, "vehicle", key, Vehicle) if vehicle.unknown else None
            built = as_built(completed_from(vehicle, known))
            reference_data.put(db, "vehicle", key, built, seen_at=seen_at)
    return len(numbered)


def add_seen(db: Database, record: Record, ended_at: int | None = None) -> None:
    """The figures that were confirmed at each vehicle, unless the register has newer ones.

    `ended_at` is by the office's clock, where the tablet's was wrong.
    """
    numbers = {ref.number for ref in record.seen_singly}
    seen = (vehicle for vehicle in record.train.vehicles if vehicle.number in numbers)
    add(db, seen, min(ended_at or int(record.ended_at.timestamp()), clock.now()))
