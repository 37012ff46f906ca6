"""A consist that was prepared under release 1.0.0 enters its log when it is first looked at."""

from sqlite_utils import Database

from kocnik.legacy.first_release import entries_of_handover
from kocnik.wire.handover import Handover
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import logs


def tell_prepared(db: Database, train_id: str) -> bool:
    """For a train that has no card yet. Gives whether 1.0.0 had prepared it."""
    prepared = reference_data.get(db, "prepared", train_id, Handover)
    if prepared:
        made_at = int(prepared.made_at.timestamp())
        logs.store(db, entries_of_handover(prepared), logs.OFFICE, made_at)
    return prepared is not None
