"""The messages between a tablet and the office. All but enrolment carry a bearer token."""

from typing import Any, Literal

from pydantic import AwareDatetime, ConfigDict, Field, StrictBool

from kocnik.base.model import Id, Model, Name, Sha256
from kocnik.log.entries import MAX_ENTRIES
from kocnik.wire.proofs import LogProof, Proof, PublicKey

MAX_RECORDS_PER_PUSH = 20
MAX_TRAINS_PER_PUSH = 20
MAX_PROOFS_PER_TRAIN = 20
MAX_REQUEST_BYTES = 8_000_000
MAX_RECORD_BYTES = 4_000_000
MAX_PHOTO_BYTES = 400_000
MAX_PHOTOS_ASKED = 1000
MAX_WANTED = 5000


class Message(Model):
    # Tablets and the office are updated at different times, so each ignores what is new to it.
    model_config = ConfigDict(extra="ignore")


class OwnKey(Message):
    """A tablet's key. Its records before `first_sequence` were made by 1.0.0, and are unsigned.

    `endorsed` is an earlier key's signature of this one.
    """

    public: PublicKey
    first_sequence: int = Field(ge=1, le=2**31)
    endorsed: Proof | None = None


class Enrolment(Message):
    """POST api/enrol. The tablet makes its own id, and keeps it if it is enrolled again."""

    code: Name
    tablet_id: Id
    key: OwnKey | None = None


class Enrolled(Message):
    token: str
    name: Name


class Push(Message):
    """POST api/records. Each record is its sealed text. An empty push asks only for `held`.

    `proofs` are the records' signatures, in the same order. `sent_at` is by the device's own
    clock, to which the tablet adds `corrected_by_s` when it dates something. `clock_jumped`: that
    time has not run evenly since the last contact.
    """

    sent_at: AwareDatetime
    records: tuple[str, ...] = Field(default=(), max_length=MAX_RECORDS_PER_PUSH, fail_fast=True)
    proofs: tuple[Proof | None, ...] = Field(
        default=(), max_length=MAX_RECORDS_PER_PUSH, fail_fast=True
    )
    key: OwnKey | None = None
    corrected_by_s: int = Field(default=0, ge=-(2**33), le=2**33)
    clock_jumped: StrictBool = False


class Receipt(Message):
    """The office has committed the text with this hash, as a record or set aside for a person."""

    sha256: Sha256
    status: Literal["stored", "set-aside"]


class Receipts(Message):
    """`held` is the inclusive ranges of this tablet's sequence numbers stored as records."""

    receipts: tuple[Receipt, ...]
    held: tuple[tuple[int, int], ...]
    office_time: AwareDatetime


class Change(Message):
    """`kind` is a `ReferenceKind`. No `data` means that the item was deleted."""

    kind: str
    key: str
    data: dict[str, Any] | None
    at: AwareDatetime | None = None


class Wanted(Message):
    """POST api/changes?cursor=. Only these trains are told of, and those that have no station.

    They stand or call at the `stations`, are among the `trains` by id, or have one of the
    `numbers`. With no station, all are wanted. `anew`: the tablet wanted others before, so the
    last page lists them all.
    """

    stations: tuple[Name, ...] = Field(default=(), max_length=MAX_WANTED, fail_fast=True)
    trains: tuple[Id, ...] = Field(default=(), max_length=MAX_WANTED, fail_fast=True)
    numbers: tuple[Name, ...] = Field(default=(), max_length=MAX_WANTED, fail_fast=True)
    anew: StrictBool = False


class Changes(Message):
    """GET api/changes?cursor=. With `reset`, the tablet first forgets all that it had pulled.

    `found`, on the last page, are the trains that have a number which was wanted.
    """

    changes: tuple[Change, ...]
    cursor: str
    more: bool
    reset: bool = False
    found: tuple[Id, ...] = ()


class TrainHeads(Message):
    """The reference kind `train`: the newest entries of a log, as the office holds it.

    `unverified` are the entries that lead to them and that their holder does not answer for.
    """

    heads: tuple[Id, ...] = Field(max_length=MAX_ENTRIES, fail_fast=True)
    unverified: tuple[Id, ...] = Field(default=(), max_length=MAX_ENTRIES, fail_fast=True)


class LogPart(TrainHeads):
    """A log as its sender holds it, with the texts of the entries that the other side may lack.

    `listed`, from the office: the train is among those that it tells every tablet of.
    `proofs`, from a tablet: its own of these entries, and those that came to it in codes.
    `skip`, from a tablet: it has had this many of the entries that it lacks.
    `more`, from the office: these entries are only a page, and nothing else here counts yet.
    """

    train_id: Id
    entries: tuple[str, ...] = Field(default=(), max_length=MAX_ENTRIES, fail_fast=True)
    listed: StrictBool = True
    proofs: tuple[LogProof, ...] = Field(
        default=(), max_length=MAX_PROOFS_PER_TRAIN, fail_fast=True
    )
    skip: int = Field(default=0, ge=0)
    more: StrictBool = False


class Logs(Message):
    """POST api/logs, and its answer. That may leave trains out, if it would grow too large.

    `room`, from a tablet: the characters of entries that it can take at once. With none, no log
    is cut into pages.
    """

    trains: tuple[LogPart, ...] = Field(max_length=MAX_TRAINS_PER_PUSH, fail_fast=True)
    room: int = Field(default=0, ge=0)


class PhotosAsked(Message):
    """POST api/photos, after the records that name them."""

    sha256: tuple[Sha256, ...] = Field(max_length=MAX_PHOTOS_ASKED, fail_fast=True)


class PhotosHeld(Message):
    """`held` has the bytes that the office holds of each photo asked about, which may be 0."""

    held: dict[str, int]
    complete: tuple[Sha256, ...]


class PhotoHeld(Message):
    """The answer to POST api/photos/{sha256}?offset=&size=. The next chunk begins at `held`."""

    held: int
    complete: bool


class RecordFile(Message):
    """A tablet's records and their trains' logs, for when it cannot reach the office."""

    kocnik_records: Literal[1]
    tablet_id: Id
    exported_at: AwareDatetime
    records: tuple[str, ...] = Field(fail_fast=True)
    entries: tuple[str, ...] = Field(default=(), fail_fast=True)
    proofs: tuple[Proof | None, ...] = Field(default=(), fail_fast=True)
    log_proofs: tuple[LogProof, ...] = Field(default=(), fail_fast=True)
