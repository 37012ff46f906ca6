"""How the database that a restore replaces is related to the backup."""

from typing import Literal

from sqlite_utils import Database

from kocnik_app.office.storage.database import one, value
from kocnik_app.office.upkeep.salvage import Salvage

# `later` went on from the backup, and `earlier` led to it. `parted`: each has news of its own.
Kinship = Literal["later", "earlier", "parted", "stranger"]
# Tables that only grow, each with a column that no other history would give the same number.
_WITNESSES = (
    ("versions", "version", "nonce"),
    ("feed", "number", "nonce"),
    ("audit", "number", "at"),
    ("ledger", "number", "received_at"),
)


def kinship(backup: Database, old: Salvage) -> Kinship:
    """What cannot be read is taken to agree: it is the file that the office last ran on."""
    has_more = has_less = False
    for table, number, mark in _WITNESSES:
        last, agrees = 0, True
        for row in old.rows(table):
            held = one(backup, f"SELECT {mark} FROM {table} WHERE {number} = ?", row[number])
            if held and held[0] != row[mark] and table == "versions" and row[number] == 1:
                return "stranger"
            # Only the last shared row counts, so that one spoilt row parts no histories.
            agrees = held[0] == row[mark] if held else agrees
            last = max(last, row[number])
        if not agrees:
            return "parted"
        backups_last = value(backup, f"SELECT max({number}) FROM {table}") or 0
        has_more |= last > backups_last
        # A ledger that was cut short is what a restore is there to mend.
        has_less |= last < backups_last and table not in {"ledger", *old.damaged}
    return ("parted" if has_more else "earlier") if has_less else "later"
