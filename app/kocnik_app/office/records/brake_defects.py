"""The defects that cost a brake, as the trains and the tablets are told of them."""

import json
from collections.abc import Collection, Iterable

from sqlite_utils import Database

from kocnik.records.vehicle_defects import VehicleDefect
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage.database import rows

# So long the tablets are told that one is closed, lest the one that found it keep it open.
_CLOSED_SECONDS = 90 * clock.DAY


def of_vehicles(db: Database, numbers: Collection[str]) -> list[VehicleDefect]:
    """Open and closed."""
    query = "SELECT data FROM brake_defects WHERE vehicle IN (SELECT value FROM json_each(?))"
    found = rows(db, query, json.dumps([*numbers]))
    return [VehicleDefect.model_validate_json(data) for (data,) in found]


def vehicles_of(db: Database, ids: Collection[str]) -> set[str]:
    query = "SELECT vehicle FROM brake_defects WHERE id IN (SELECT value FROM json_each(?))"
    return {vehicle for (vehicle,) in rows(db, query, json.dumps([*ids]))}


def keep(db: Database, vehicle: str, standing: Iterable[VehicleDefect]) -> None:
    """One that stands no more, as after a correction, is closed. Its trains are judged again."""
    held = {each.key: each for each in of_vehicles(db, [vehicle])}
    now = {key: each.changed(closed=True) for key, each in held.items()}
    now |= {each.key: each for each in standing}
    changed = [each for key, each in now.items() if each != held.get(key)]
    for each in changed:
        row = [vehicle, each.fault.id, each.model_dump_json()]
        db.execute("INSERT OR REPLACE INTO brake_defects VALUES (?, ?, ?)", row)
        until = clock.now() + _CLOSED_SECONDS if each.closed else None
        reference_data.put(db, "brake-defect", each.key, each, until)
    if changed:
        db.execute(
            """UPDATE trains SET basis = '' WHERE +listed_until > ?
            AND id IN (SELECT train_id FROM train_vehicles WHERE vehicle = ?)""",
            [clock.now(), vehicle],
        )
