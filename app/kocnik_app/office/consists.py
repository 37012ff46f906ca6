"""Consists prepared in the office, for an inspector to open on his tablet."""

from typing import Any

from sqlite_utils import Database

from kocnik.errors import InputError
from kocnik.record import content_hash
from kocnik.reference import Handover, Route, TimetableEntry
from kocnik.train import Train, Vehicle
from kocnik.vehicle_number import digits
from kocnik_app.office import audit, clock, reference
from kocnik_app.office.database import writing


def find(db: Database, sheet_id: str) -> Handover | None:
    return reference.get(db, "prepared", sheet_id, Handover)


def stamp(consist: Handover) -> str:
    """Goes into each form, so that an edit of a consist that has changed since is refused."""
    return content_hash(consist.station + consist.train.model_dump_json())[:16]


def save(
    db: Database, actor: str, sheet_id: str, train: Train, station: str, seen: str = ""
) -> None:
    with writing(db):
        current = find(db, sheet_id)
        if seen != (stamp(current) if current else ""):
            raise InputError.of("office.consists.changed-meanwhile")
        made_at = clock.moment(clock.now())
        consist = Handover(sheet_id=sheet_id, train=train, station=station, made_at=made_at)
        reference.put(db, "prepared", sheet_id, consist)
        audit.note(db, actor, "data-saved", f"prepared {train.number}")


def delete(db: Database, actor: str, consist: Handover) -> None:
    with writing(db):
        reference.delete(db, "prepared", consist.sheet_id)
        audit.note(db, actor, "data-deleted", f"prepared {consist.train.number}")


def completed(db: Database, typed: dict[str, Any]) -> dict[str, Any]:
    """A train's keys, with the gaps filled from its timetable entry and its `route`."""
    train = dict(typed)
    if entry := reference.get(db, "timetable", train["number"], TimetableEntry):
        planned = entry.model_dump(exclude={"train_number"}, exclude_none=True)
        if "sections" in train:
            planned.pop("route", None)
        train = planned | train
    if route := reference.get(db, "route", train.pop("route", ""), Route):
        train.setdefault("stopping_distance_m", route.stopping_distance_m)
        train["sections"] = route.sections
    return train


def registered(db: Database, last_digits: str) -> Vehicle | None:
    wanted = digits(last_digits)
    keys = [key for key in reference.keys(db, "vehicle") if wanted and key.endswith(wanted)]
    if len(keys) > 1 and wanted not in keys:
        raise InputError.of("office.consists.several", count=len(keys), digits=wanted)
    return reference.get(db, "vehicle", min(keys, key=len), Vehicle) if keys else None
