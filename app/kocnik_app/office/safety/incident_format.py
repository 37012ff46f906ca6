"""An incident file: a zip whose manifest names every other file by its hash."""

from datetime import datetime
from typing import Literal

from pydantic import AwareDatetime, Field

from kocnik.base.model import Id, Model, Name, Sha256
from kocnik.log.entries import MAX_CARRIED_ENTRIES, Log, read_entry
from kocnik.log.status import Status, status
from kocnik.log.true_times import logged_by
from kocnik.records.answer import Answer
from kocnik.rulebooks.ref import RulebookRef
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.wire.proofs import LogProof, Proof, TabletKey

MANIFEST = "manifest.json"
MAX_BYTES = 100_000_000
MAX_MEMBER_BYTES = 10_000_000
MAX_MEMBERS = 5000
MAX_TRAINS = 40


class HeldEntry(Model):
    text: str
    received_at: AwareDatetime
    unverified: bool = False


class HeldLog(Model):
    """The file `logs/<train_id>.json`: the whole log, also what came after the incident."""

    entries: tuple[HeldEntry, ...] = Field(max_length=2 * MAX_CARRIED_ENTRIES, fail_fast=True)
    proofs: tuple[LogProof, ...] = Field(default=(), fail_fast=True)

    def whole(self, train_id: str) -> Log:
        return Log(train_id, (read_entry(e.text).marked(e.unverified) for e in self.entries))

    def as_of(self, train_id: str, at: datetime) -> tuple[Log, Log]:
        """What had reached the office by then, and what had been logged by then anywhere."""
        arrived = self.model_copy(
            update={"entries": [e for e in self.entries if e.received_at <= at]}
        )
        known = arrived.whole(train_id)
        return known, logged_by(self.whole(train_id), at, (entry.id for entry in known))


def status_at(log: Log, rulebook: Rulebook, at: datetime) -> Status | None:
    return status(log, rulebook, at) if log else None


class StatedTrain(Model):
    """The status by each log of `as_of`, or None if that is empty. `earlier` is of workings."""

    train_id: Id
    number: Name
    earlier: bool
    known: Answer | None
    logged: Answer | None


class StatedRecord(Model):
    """`origin` and `recomputed` are what the office found of its signature and of its replay."""

    id: Id
    sha256: Sha256
    received_at: AwareDatetime
    origin: Name
    recomputed: Name
    proofs: tuple[Proof, ...] = Field(default=(), fail_fast=True)


class Manifest(Model):
    """`left_out` are earlier workings past the limit. `head` is the ledger's, when it was made."""

    format: Literal[1]
    release: Name
    made_at: AwareDatetime
    made_by: str
    head: Name
    at: AwareDatetime
    vehicle: Name = ""
    rulebook: RulebookRef
    trains: tuple[StatedTrain, ...] = Field(max_length=MAX_TRAINS, fail_fast=True)
    left_out: tuple[Id, ...] = Field(default=(), fail_fast=True)
    records: tuple[StatedRecord, ...] = Field(max_length=MAX_MEMBERS, fail_fast=True)
    keys: dict[str, TabletKey] = Field(max_length=MAX_MEMBERS)
    files: dict[str, str] = Field(max_length=MAX_MEMBERS)


def log_path(train_id: str) -> str:
    return f"logs/{train_id}.json"


def record_path(record_id: str, extension: str = "json") -> str:
    return f"records/{record_id}.{extension}"


def photo_path(sha256: str) -> str:
    return f"photos/{sha256}.jpg"


def tables_folder(ref: RulebookRef) -> str:
    return f"tables/{ref.tables_sha256}/"


def rules_path(sha256: str, extension: str = "json") -> str:
    return f"rules/{sha256}.{extension}"
