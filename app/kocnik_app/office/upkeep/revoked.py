"""After a restore, a revocation holds if any table of either database tells of it."""

from sqlite_utils import Database

from kocnik.catalogues.reference import Worker
from kocnik_app.office import clock
from kocnik_app.office.access import keys
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage.database import insert, one, rows
from kocnik_app.office.upkeep.salvage import Salvage


def _tablets(db: Database, old: Salvage) -> None:
    told = [(row["id"], row["revoked_at"]) for row in old.rows("tablets") if row["revoked_at"]]
    told += map(tuple, rows(db, "SELECT tablet_id, since FROM revocations WHERE until IS NULL"))
    for tablet_id, since in told:
        query = "SELECT 1 FROM tablets WHERE id = ? AND coalesce(enrolled_at, 0) <= ?"
        if not one(db, query, tablet_id, since):
            continue
        query = "UPDATE tablets SET token_sha256 = NULL, revoked_at = ? WHERE id = ?"
        db.execute(query, [since, tablet_id])
        if not one(
            db, "SELECT 1 FROM revocations WHERE tablet_id = ? AND until IS NULL", tablet_id
        ):
            db.execute("INSERT INTO revocations VALUES (?, ?, NULL)", [tablet_id, since])
        if one(
            db, "SELECT 1 FROM tablet_keys WHERE tablet_id = ? AND revoked_at IS NULL", tablet_id
        ):
            keys.revoke(db, tablet_id)


def _workers(db: Database) -> None:
    """The list and its history must agree: one may be damaged, or missing in an earlier release."""
    query = """SELECT key, coalesce(changed_at, ?) AS changed_at, reference.data,
            coalesce(since, 0) AS since,
            (SELECT data FROM reference_history WHERE number = last) AS was
        FROM reference LEFT JOIN (SELECT kind, key, since, max(number) AS last
            FROM reference_history GROUP BY kind, key) USING (kind, key)
        WHERE kind = 'worker' AND reference.data IS NOT was"""
    for key, changed_at, data, since, was in rows(db, query, clock.now()):
        if since < changed_at:
            insert(db, "reference_history", kind="worker", key=key, since=changed_at, data=data)
        elif was is None:
            reference_data.delete(db, "worker", key)
        else:
            reference_data.put(db, "worker", key, Worker.model_validate_json(was))


def uphold(db: Database, old: Salvage, *, is_parted: bool) -> None:
    """Where the two have parted, neither's rows are the later ones, so the stricter hold."""
    _tablets(db, old)
    _workers(db)
    if not is_parted:
        return
    disabled = (row for row in old.rows("users") if not row["active"])
    db.conn.executemany("UPDATE users SET active = 0 WHERE login = :login", disabled)
    db.conn.executemany(
        """UPDATE tokens SET sha256 = NULL, revoked_at = :revoked_at
        WHERE name = :name AND made_at = :made_at""",
        (row for row in old.rows("tokens") if row["revoked_at"]),
    )
