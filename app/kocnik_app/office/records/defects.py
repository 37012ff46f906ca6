"""Each vehicle's defects and repairs. A defect is open until someone marks it as repaired."""

from typing import Any

from sqlite_utils import Database

from kocnik.catalogues.reference import OpenDefect
from kocnik_app.office import clock
from kocnik_app.office.records.search import CORRECTED
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import Row, insert, rows, rows_at_once, writing

# A corrected record's defects give way to those of its correction.
_STANDING = f"defects JOIN records USING (number) WHERE NOT {CORRECTED}"
# The repair of `found`, also if it was marked on an earlier record of its chain of corrections.
_REPAIR = """WITH RECURSIVE chain (id) AS (
        SELECT found.id UNION SELECT corrects FROM records JOIN chain USING (id))
    SELECT repairs.rowid FROM chain CROSS JOIN records USING (id) CROSS JOIN defects USING (number)
        CROSS JOIN repairs USING (number, place)
    WHERE place = found.place AND vehicle = found.vehicle AND defect = found.defect"""


def history(db: Database, vehicle: str) -> list[Row]:
    """Newest first. One that another system reported has a `reporter`, and no record."""
    return rows(
        db,
        f"""SELECT found.*, NULL AS reporter, repairs.at AS repaired_at, repairs.actor,
            repairs.note, found.outcome != 'mended' AND repairs.at IS NULL AS is_open
        FROM (SELECT defects.*, id, station, train_number FROM {_STANDING} AND vehicle = ?1)
            AS found LEFT JOIN repairs ON repairs.rowid = ({_REPAIR})
        UNION ALL SELECT NULL, NULL, found_at, vehicle, defect, 'noted', NULL, station, '',
            reporter, repaired_at, actor, note, repaired_at IS NULL
        FROM reported_defects WHERE vehicle = ?1 ORDER BY found_at DESC, number DESC""",
        vehicle,
    )


def found_since(db: Database, since: int) -> list[dict[str, Any]]:
    query = f"SELECT defects.* FROM {_STANDING} AND found_at >= ?"
    return rows_at_once(db, "number place found_at vehicle defect outcome", query, [since])


def publish(db: Database, vehicle: str) -> None:
    """Brings the tablets' warnings for this vehicle up to date: one for each kind of defect."""
    still_open = {
        f"{vehicle}:{row['defect']}": row for row in history(db, vehicle)[::-1] if row["is_open"]
    }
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
        insert(db, "reported_defects", vehicle=vehicle, found_at=now, reporter=actor, **about)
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
            WHERE vehicle = ? AND defect = ? AND repaired_at IS NULL""",
            [*repair, vehicle, defect],
        )
        if reports:
            publish(db, vehicle)
            audit.note(db, actor, "defect-repaired", f"{vehicle}: {defect}")
