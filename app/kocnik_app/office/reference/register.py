"""The vehicle register: what is painted on a vehicle, without what changes from train to train."""

import re
from collections.abc import Collection, Iterable

from sqlite_utils import Database

from kocnik.records.record import Record
from kocnik.trains.train import ABOUT, Vehicle
from kocnik.trains.unknown import KEYS, completed_from
from kocnik.trains.vehicle_edits import OF_THE_JOURNEY, as_built
from kocnik.trains.vehicle_number import digits
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data

__all__ = ["OF_THE_JOURNEY", "add", "add_seen", "as_built", "over_known"]
# Columns of a wagon list that speak of a key under another name.
_COLUMNS_OF = {
    "braked_t": "braked_t:.*|device|load_table|max_t|(g_)?(empty|loaded|partial|.*changeover)_t",
    "max_speed_kmh": "speed_.*",
    "hand_brake": "holding_force_kn",
}
_PLATE = ("braked_t", "load_device", "distributors")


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


def over_known(vehicle: Vehicle, known: Vehicle | None, columns: Collection[str]) -> Vehicle:
    """A list's vehicle, with the register's figures where the list has no column for them.

    A message has no `columns`, and keeps only what it leaves empty.
    """
    if known is None:
        return vehicle

    def is_left_out(key: str) -> bool:
        blank = Vehicle.model_fields[key].get_default(call_default_factory=True)
        is_blank = key in vehicle.unknown or getattr(vehicle, key) == blank
        has_column = any(re.fullmatch(f"{key}|{_COLUMNS_OF.get(key, key)}", c) for c in columns)
        return is_blank and not has_column and (bool(columns) or blank is None)

    lasting = (key for key, about in ABOUT.items() if about.kind == "painted")
    keys = {key for key in lasting if key not in _PLATE and is_left_out(key)}
    keys |= {"type"} if columns and "type" not in columns and vehicle.type == "wagon" else set()
    keys -= set() if vehicle.hand_brake or "hand_brake" in keys else {"holding_force_kn"}
    # The plate goes as a whole: half of each would be one that no wagon bears.
    if all(map(is_left_out, _PLATE)) and vehicle.brake != "none":
        keys |= {*_PLATE, "brake"}
    unknown = [key for key in KEYS if key in (known if key in keys else vehicle).unknown]
    return vehicle.changed(**{key: getattr(known, key) for key in keys}, unknown=unknown)
