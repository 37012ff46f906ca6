"""What a restore does with each table of the database that it replaces.

Every table of the schema stands here, and a test says so. Rows are told apart by the primary key,
or by `key` where there is none or it is only a running number.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Fate:
    """`added`: rows never change, so the backup's stay and the others join them.

    `changed`: rows are edited or deleted, so the later file's hold. `own`: `carrying` has a step
    for it. `derived`: made again from the ledger. `dropped`: emptied, so none comes back to life.
    `of_ledger` is the column that holds a ledger's number. `grants`: never from another office.
    """

    way: Literal["added", "changed", "own", "derived", "dropped"]
    key: tuple[str, ...] = ()
    of_ledger: str = ""
    grants: bool = False


FATES = {
    "ledger": Fate("own"),
    "versions": Fate("own"),
    "reference": Fate("own"),
    "feed": Fate("own"),
    "settings": Fate("own"),
    "unverified_entries": Fate("own"),
    "records": Fate("derived"),
    "terms": Fate("derived"),
    "defects": Fate("derived"),
    "named_photos": Fate("derived"),
    "sessions": Fate("dropped"),
    "submissions": Fate("dropped"),
    "removed_items": Fate("changed", grants=True),
    "enrolment_codes": Fate("dropped"),
    "audit": Fate("added", ("at", "actor", "action", "subject")),
    "log_entries": Fate("added", ("id",)),
    "reference_history": Fate("added", ("kind", "key", "since", "data"), grants=True),
    "set_aside": Fate("added", of_ledger="number"),
    "repairs": Fate("added", of_ledger="number"),
    "record_proofs": Fate("added", of_ledger="number"),
    "table_sets": Fate("added"),
    "photos": Fate("added"),
    "log_proofs": Fate("added"),
    "reviews": Fate("changed", of_ledger="number"),
    "reported_defects": Fate("changed", ("vehicle", "defect", "found_at", "reporter")),
    "brake_defects": Fate("changed"),
    "found_working": Fate("changed"),
    "train_vehicles": Fate("added"),
    "trains": Fate("changed"),
    "train_facts": Fate("changed"),
    "departure_reviews": Fate("added"),
    "keepers": Fate("changed"),
    "train_stations": Fate("changed"),
    "plans": Fate("changed"),
    "tablets": Fate("changed"),
    "tablet_keys": Fate("changed"),
    "waiting_keys": Fate("changed"),
    "revocations": Fate("changed", ("tablet_id", "since")),
    "users": Fate("changed", grants=True),
    "tokens": Fate("changed", grants=True),
    "restore_gaps": Fate("changed", ("at", "since", "cause")),
}
