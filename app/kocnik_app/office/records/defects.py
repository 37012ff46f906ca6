"""Each vehicle's defects and repairs. A defect is open until it is repaired or found working."""

import secrets
from typing import Any

from sqlite_utils import Database

from kocnik.catalogues.reference import OpenDefect
from kocnik.log.defect_book import REPORT_LENGTH
from kocnik.log.entries import Log
from kocnik.log.status import Status
from kocnik.procedure.lost_brakes import fault_of
from kocnik.records.vehicle_defects import VehicleDefect
from kocnik.trains.train import BrakeFault
from kocnik_app.office import clock
from kocnik_app.office.records import brake_defects
from kocnik_app.office.records.search import CORRECTED
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import audit, ledger
from kocnik_app.office.storage.database import Row, insert, one, rows, rows_at_once, value, writing

# A corrected record's defects give way to those of its correction.
_STANDING = f"defects JOIN records USING (number) WHERE NOT {CORRECTED}"
# The repair of `found`, also if it was marked on an earlier record of its chain of corrections.
_REPAIR = """WITH RECURSIVE chain (id) AS (
        SELECT found.id UNION SELECT corrects FROM records JOIN chain USING (id))
    SELECT repairs.rowid FROM chain CROSS JOIN records USING (id) CROSS JOIN defects USING (number)
        CROSS JOIN repairs USING (number, place)
    WHERE place = found.place AND vehicle = found.vehicle AND defect = found.defect"""


def history(db: Database, vehicle: str) -> list[dict[str, Any]]:
    """Newest first. One found outside a test has a `reporter`, and no record.

    `fault` is what it costs. `tested_by` is the record of a test that found the brake working.
    """
    return [_completed(db, row) for row in _findings(db, vehicle)]


def _first_of_chain(db: Database, record_id: str) -> str:
    seen, query = {record_id}, "SELECT corrects FROM records WHERE id = ?"
    while (earlier := value(db, query, record_id)) and earlier not in seen:
        seen.add(record_id := earlier)
    return record_id


def _fault(db: Database, row: Row) -> BrakeFault | None:
    if row["id"]:
        first = _first_of_chain(db, row["id"])
        # Only the record says whether one distributor was isolated, or the whole brake.
        record = ledger.record(db, row["number"]) if row["outcome"] == "isolated" else None
        distributor = record.defects[row["place"]].distributor if record else None
        return fault_of(first, row["vehicle"], row["defect"], row["outcome"], distributor)
    if row["fault"]:
        return BrakeFault.model_validate_json(row["fault"])
    return fault_of(str(row["found_at"]), row["vehicle"], row["defect"], None)


def _completed(db: Database, row: Row) -> dict[str, Any]:
    fault = _fault(db, row)
    told = {**dict(row), "fault": fault, "tested_by": None}
    query = "SELECT * FROM found_working WHERE id = ? ORDER BY at"
    if fault and row["is_open"] and (test := one(db, query, fault.id)):
        closed = {"repaired_at": test["at"], "actor": test["worker"], "tested_by": test["record"]}
        return told | closed | {"is_open": 0}
    return told


def _findings(db: Database, vehicle: str) -> list[Row]:
    return rows(
        db,
        f"""SELECT found.*, NULL AS reporter, repairs.at AS repaired_at, repairs.actor,
            repairs.note, found.outcome != 'mended' AND repairs.at IS NULL AS is_open,
            NULL AS fault
        FROM (SELECT defects.*, id, station, train_number, sheet_id AS train_id
            FROM {_STANDING} AND vehicle = ?1)
            AS found LEFT JOIN repairs ON repairs.rowid = ({_REPAIR})
        UNION ALL SELECT NULL, NULL, found_at, vehicle, defect, 'noted', NULL, station,
            train_number, train_id, reporter, repaired_at, actor, note, repaired_at IS NULL, fault
        FROM reported_defects WHERE vehicle = ?1 ORDER BY found_at DESC, number DESC""",
        vehicle,
    )


def found_since(db: Database, since: int) -> list[dict[str, Any]]:
    query = f"SELECT defects.* FROM {_STANDING} AND found_at >= ?"
    return rows_at_once(db, "number place found_at vehicle defect outcome", query, [since])


def found_between(db: Database, since: int, until: int) -> list[dict[str, Any]]:
    """In tests and outside them. `closed_at`: when it was repaired or found working."""
    query = f"""SELECT found_at, vehicle, defect, outcome, coalesce(repaired_at, (
            SELECT min(at) FROM brake_defects CROSS JOIN found_working USING (id)
            WHERE brake_defects.vehicle = told.vehicle
            AND json_extract(data, '$.fault.defect') = told.defect
            AND CAST(strftime('%s', json_extract(data, '$.found_at')) AS INTEGER) = told.found_at
        )) AS closed_at FROM (
            SELECT found_at, vehicle, defect, outcome, repairs.at AS repaired_at
            FROM (SELECT defects.*, id FROM {_STANDING} AND found_at >= ?1 AND found_at < ?2)
                AS found LEFT JOIN repairs ON repairs.rowid = ({_REPAIR})
            UNION ALL SELECT found_at, vehicle, defect, 'noted', repaired_at
            FROM reported_defects WHERE found_at >= ?1 AND found_at < ?2) AS told"""
    return rows_at_once(db, "found_at vehicle defect outcome closed_at", query, [since, until])


def publish(db: Database, vehicle: str) -> None:
    """Brings this vehicle's trains up to date, and the tablets' warnings: one for each kind."""
    found = history(db, vehicle)[::-1]
    brake_defects.keep(db, vehicle, [_brake_defect(row) for row in found if row["fault"]])
    still_open = {f"{vehicle}:{row['defect']}": row for row in found if row["is_open"]}
    for key in set(reference_data.keys(db, "defect", f"{vehicle}:")) - set(still_open):
        reference_data.delete(db, "defect", key)
    for key, row in still_open.items():
        warning = OpenDefect(
            vehicle_number=vehicle,
            defect=row["defect"],
            found_at=clock.moment(row["found_at"]),
            station=row["station"],
        )
        reference_data.put(db, "defect", key, warning)


def _brake_defect(row: dict[str, Any]) -> VehicleDefect:
    return VehicleDefect(
        vehicle_number=row["vehicle"],
        fault=row["fault"],
        found_at=clock.moment(row["found_at"]),
        station=row["station"],
        closed=not row["is_open"],
    )


def catch_up(db: Database) -> None:
    """At a start: the defects that an earlier release left open, and only warned of."""
    query = """SELECT DISTINCT json_extract(data, '$.vehicle_number') AS warned FROM reference
        WHERE kind = 'defect' AND data IS NOT NULL
        AND NOT EXISTS (SELECT 1 FROM brake_defects WHERE vehicle = warned)"""
    with writing(db):
        for (vehicle,) in rows(db, query):
            publish(db, vehicle)


def hear_of_train(db: Database, log: Log, now: Status) -> None:
    """Takes the brakes that its log reports lost, and those that its tests found working."""
    for vehicle in _hear_reports(db, log, now) | _hear_tests(db, log, now):
        publish(db, vehicle)


def _hear_reports(db: Database, log: Log, now: Status) -> set[str]:
    """Gives the vehicles that this changes. A report that was taken back stays only in its log."""
    query = """SELECT vehicle || ':' || json_extract(fault, '$.id'), rowid, vehicle
        FROM reported_defects WHERE train_id = ?"""
    held = {key: (rowid, vehicle) for key, rowid, vehicle in rows(db, query, log.train_id)}
    standing, changed = {each.key: each for each in now.defects_reported}, set[str]()
    for rowid, vehicle in (held[key] for key in held.keys() - standing.keys()):
        db.execute("DELETE FROM reported_defects WHERE rowid = ? AND repaired_at IS NULL", [rowid])
        changed.add(vehicle)
    for each in (standing[key] for key in sorted(standing.keys() - held.keys())):
        entry = next(e for e in log if each.fault.id.startswith(e.id[:REPORT_LENGTH]))
        insert(
            db,
            "reported_defects",
            vehicle=each.vehicle_number,
            defect=each.fault.defect,
            found_at=int(each.found_at.timestamp()),
            station=each.station,
            reporter=entry.worker or "–",
            fault=each.fault.model_dump_json(),
            train_id=log.train_id,
            train_number=now.train.number,
        )
        changed.add(each.vehicle_number)
    return changed


def _hear_tests(db: Database, log: Log, now: Status) -> set[str]:
    """Gives the vehicles that this changes. A test that comes to be doubted closes nothing."""
    query = "SELECT id FROM found_working WHERE train_id = ?"
    held = {name for (name,) in rows(db, query, log.train_id)}
    found = {each.id: each for each in now.found_working}
    for name in held - found.keys():
        db.execute("DELETE FROM found_working WHERE train_id = ? AND id = ?", [log.train_id, name])
    for each in (found[name] for name in found.keys() - held):
        at = int(log[each.entry].at.timestamp())
        row = [each.id, log.train_id, each.record, at, each.worker]
        db.execute("INSERT INTO found_working VALUES (?, ?, ?, ?, ?)", row)
    changed = held ^ found.keys()
    return brake_defects.vehicles_of(db, changed) if changed else set()


def publish_for_records(db: Database, *record_ids: str | None) -> None:
    query = """SELECT DISTINCT vehicle FROM defects JOIN records USING (number)
        WHERE id = ? AND vehicle != ''"""
    for record_id in record_ids:
        for (vehicle,) in rows(db, query, record_id):
            publish(db, vehicle)


def report(db: Database, actor: str, vehicle: str, defect: str, station: str) -> OpenDefect:
    """Opens a defect that was found outside any test, unless it is open already."""
    with writing(db):
        if warning := reference_data.get(db, "defect", f"{vehicle}:{defect}", OpenDefect):
            return warning
        now = clock.now()
        about = {"defect": defect, "station": station}
        fault = fault_of(secrets.token_hex(8), vehicle, defect, None)
        found = {"found_at": now, "reporter": actor, "fault": fault and fault.model_dump_json()}
        insert(db, "reported_defects", vehicle=vehicle, **found, **about)
        publish(db, vehicle)
        audit.note(db, actor, "defect-reported", f"{vehicle}: {defect}")
    return OpenDefect(vehicle_number=vehicle, found_at=clock.moment(now), **about)


def mark_repaired(db: Database, actor: str, vehicle: str, defect: str, note: str) -> None:
    """Closes every report of this defect that has arrived so far."""
    with writing(db):
        reports = [r for r in history(db, vehicle) if r["is_open"] and r["defect"] == defect]
        repair = clock.now(), actor, note
        db.conn.executemany(
            "INSERT INTO repairs VALUES (?, ?, ?, ?, ?)",
            [(each["number"], each["place"], *repair) for each in reports if each["id"]],
        )
        db.execute(
            """UPDATE reported_defects SET repaired_at = ?, actor = ?, note = ?
            WHERE vehicle = ? AND defect = ? AND repaired_at IS NULL AND NOT EXISTS (
                SELECT 1 FROM found_working WHERE id = json_extract(fault, '$.id'))""",
            [*repair, vehicle, defect],
        )
        if reports:
            publish(db, vehicle)
            audit.note(db, actor, "defect-repaired", f"{vehicle}: {defect}")
