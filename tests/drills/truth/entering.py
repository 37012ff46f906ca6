"""True things as an honest person enters them."""

import hashlib

from kocnik.catalogues.reference import PinHash, Route, SigningRule, Station, TimetableEntry, Worker
from kocnik.trains.train import Vehicle
from tests.drills.truth import world

PIN = "1234"
_PIN_HASH = PinHash(
    salt="00", iterations=1, digest=hashlib.pbkdf2_hmac("sha256", PIN.encode(), b"\0", 1).hex()
)


def registered(true):
    """As it is built, with no load."""
    painted, built = true.painted, {"number": true.number, "axles": true.axles}
    if not true.is_wagon:
        own = {"series": true.series, "length_m": 15.5, "position": true.position}
        return Vehicle(type="traction", **built, **own)
    if true.plate == "fixed":
        brake = {"braked_t": painted}
    elif true.plate == "continuous":
        brake = {"load_device": {"kind": "continuous", "max_t": painted["most"]}}
    else:
        plate = {f"{key}_t": tonnes for key, tonnes in painted.items()}
        brake = {"load_device": {"kind": "automatic", **plate}}
    body = {"length_m": 14, "tare_t": true.tare_t, "hand_brake": true.hand_brake}
    return Vehicle(type="wagon", position="P", **built, **body, **brake)


def route(true):
    sections = [
        {"name": each.name, "to": each.to, "gradient_permille": each.gradient}
        for each in true.sections
    ]
    return Route(
        name=true.name,
        from_station=true.start,
        stopping_distance_m=true.distance_m,
        sections=sections,
    )


def timetable_entry(true):
    return TimetableEntry(
        train_number=true.number, kind=true.kind, speed_kmh=true.speed_kmh, route=true.route.name
    )


def worker(person, last_day=None):
    ends = {person.role: last_day} if last_day else {}
    return Worker(
        id=person.id, name=person.name, roles=[person.role], pin=_PIN_HASH, last_days=ends
    )


def lists(vehicles, workers):
    """The office's reference data, each with its kind and key."""
    return [
        ("signing", "office", SigningRule(listed_only=True)),
        *(("worker", each.id, each) for each in workers),
        *(("station", name, Station(name=name, unit="Demo TPV")) for name in world.STATIONS),
        *(("route", each.name, route(each)) for each in world.ROUTES),
        *(("timetable", each.number, timetable_entry(each)) for each in world.TIMETABLE),
        *(("vehicle", each.number, registered(each)) for each in vehicles),
    ]
