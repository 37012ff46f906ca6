"""Items that were deleted from the lists, kept for a while so that they can be put back."""

from sqlite_utils import Database

from kocnik.catalogues.reference import ReferenceKind
from kocnik_app.office import clock
from kocnik_app.office.reference.reference_data import M
from kocnik_app.office.storage.database import Row, rows, value

_KEPT_SECONDS = 30 * clock.DAY


def keep(db: Database, actor: str, kind: ReferenceKind, key: str) -> None:
    db.execute("DELETE FROM removed_items WHERE at < ?", [clock.now() - _KEPT_SECONDS])
    db.execute(
        """INSERT OR REPLACE INTO removed_items SELECT kind, key, ?, ?, data FROM reference
        WHERE kind = ? AND key = ? AND data IS NOT NULL""",
        [clock.now(), actor, kind, key],
    )


def lately(db: Database, kind: ReferenceKind) -> list[Row]:
    """The newest first, without those whose key is in use again."""
    query = """SELECT key, at, actor, coalesce(json_extract(data, '$.name'), key) AS name
        FROM removed_items AS gone WHERE kind = ?1 AND at >= ?2 AND NOT EXISTS (
            SELECT 1 FROM reference WHERE kind = ?1 AND key = gone.key AND data IS NOT NULL)
        ORDER BY at DESC"""
    return rows(db, query, kind, clock.now() - _KEPT_SECONDS)


def take(db: Database, kind: ReferenceKind, key: str, model: type[M]) -> M | None:
    data = value(db, "SELECT data FROM removed_items WHERE kind = ? AND key = ?", kind, key)
    db.execute("DELETE FROM removed_items WHERE kind = ? AND key = ?", [kind, key])
    return model.model_validate_json(data) if data else None
