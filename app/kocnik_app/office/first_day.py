"""What a new office still has to do before its first record comes."""

from dataclasses import dataclass

from sqlite_utils import Database

from kocnik.catalogues.reference import Worker
from kocnik_app.office.reference import operator_rules, reference_data
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import value


@dataclass(frozen=True)
class Step:
    """Its texts are under `office-first-day.<name>`. `page` is where it is done."""

    name: str
    done: bool
    page: str | None = None
    optional: bool = False


def steps(db: Database, *, reachable: bool) -> list[Step]:
    """None once a record has come. `reachable` says that tablets can have the office over HTTPS."""
    if value(db, "SELECT 1 FROM records"):
        return []
    enrolled = bool(value(db, "SELECT 1 FROM tablets WHERE token_sha256 NOT NULL"))
    chosen = value(
        db, "SELECT 1 FROM audit WHERE action = 'rulebook-chosen' AND actor != ?", audit.SYSTEM
    )
    workers = reference_data.items(db, "worker", Worker).values()
    return [
        Step("https", reachable),
        Step("rulebook", bool(chosen), "/rulebook"),
        Step("rules", bool(operator_rules.versions(db).versions), "/rules", optional=True),
        Step("station", bool(reference_data.keys(db, "station")), "/data/station"),
        Step("worker", any(worker.pin for worker in workers), "/data/worker"),
        Step("tablet", enrolled, "/tablets"),
        Step("record", False),
    ]
