"""What is derived from a record's text so that it can be listed and found.

`kocnik verify` derives it all again, so a change here needs a migration that rebuilds it.
"""

from typing import Any

from sqlite_utils import Database

from kocnik.records.record import FoundDefect, Record
from kocnik.trains.vehicle_number import digits
from kocnik.wagon_lists.words.vocabulary import plain
from kocnik_app.office.storage.database import insert


def folded(words: str) -> str:
    """Without case, accents or extra spaces: "Đurđevac " and "durdevac" are the same."""
    return " ".join(plain(words).split())


def vehicle_term(number: str) -> str:
    """Backwards, because people search by a wagon's last digits."""
    return digits(number)[::-1]


def ended_at(record: Record) -> int:
    return int(record.ended_at.timestamp())


def limited_kmh(record: Record) -> int | None:
    """The top speed of a train that may not run as fast as its timetable has it."""
    permitted = record.result.permitted_speed_kmh if record.result else None
    if permitted and permitted < (record.train.speed_kmh or 0):
        return permitted
    return record.train.speed_kmh if record.plan.slowed_from_kmh else None


def columns(record: Record) -> dict[str, Any]:
    return {
        "id": record.id,
        "tablet_id": record.tablet_id,
        "sequence": record.sequence,
        "sheet_id": record.sheet_id,
        "corrects": record.corrects,
        "ended_at": ended_at(record),
        "train_number": record.train.number,
        "station": record.plan.station,
        "testers": ", ".join(tester.name for tester in record.plan.testers),
        "procedure": record.plan.procedure,
        "tests": "+".join(record.plan.tests),
        "outcome": record.outcome,
        "verdict": record.verdict,
        "limited_kmh": limited_kmh(record),
    }


def _vehicle_of(found: FoundDefect) -> str:
    return (found.vehicle and found.vehicle.number) or ""


def terms(record: Record) -> set[tuple[str, str]]:
    people = (*record.plan.testers, record.signer, record.receiver)
    # The plan's train too, for a wagon that was set out during the test.
    numbers = {v.number or "" for v in (*record.plan.train.vehicles, *record.train.vehicles)}
    numbers.update(map(_vehicle_of, record.defects))
    found = {
        ("train", folded(record.train.number)),
        ("station", folded(record.plan.station)),
        ("outcome", record.outcome),
        ("outcome", "no-go" if record.verdict == "no-go" else ""),
        ("outcome", "limited" if limited_kmh(record) else ""),
        *(("worker", folded(person.name)) for person in people if person),
        *(("vehicle", vehicle_term(number)) for number in numbers),
    }
    return {(field, term) for field, term in found if term}


def defect_rows(number: int, record: Record) -> list[tuple[Any, ...]]:
    return [
        (number, place, ended_at(record), digits(_vehicle_of(found)), found.defect, found.outcome)
        for place, found in enumerate(record.defects)
    ]


def add(db: Database, number: int, record: Record) -> None:
    insert(db, "records", number=number, pin_checked=record.signer.pin_checked, **columns(record))
    at = ended_at(record)
    db.conn.executemany(
        "INSERT INTO terms VALUES (?, ?, ?, ?)", [(*term, at, number) for term in terms(record)]
    )
    db.conn.executemany(
        "INSERT INTO defects VALUES (?, ?, ?, ?, ?, ?)", defect_rows(number, record)
    )
