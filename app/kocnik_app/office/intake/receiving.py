"""Taking records in. Each text is kept, as a record or set aside, before its receipt exists."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sqlite_utils import Database

from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Id
from kocnik.forms.wording import stop_words
from kocnik.log.acts import Doubted
from kocnik.log.entries import Author
from kocnik.log.of_tests import is_doubted
from kocnik.records.record import Record, content_hash
from kocnik.wire.proofs import Proof
from kocnik.wire.protocol import MAX_RECORD_BYTES, MAX_RECORDS_PER_PUSH, Message, Receipt
from kocnik_app.office import clock
from kocnik_app.office.access import tablets
from kocnik_app.office.intake import recompute
from kocnik_app.office.records import defects, indexing, photos, record_files, record_proofs
from kocnik_app.office.storage import audit, ledger, logs
from kocnik_app.office.storage.crowding import IN_A_RECORD, is_crowded
from kocnik_app.office.storage.database import value, writing
from kocnik_app.office.storage.ledger import Delivery
from kocnik_app.office.trains import log_proofs, record_entries, statuses

Reason = Literal["unreadable", "same-id", "other-tablet", "same-sequence"]
# Outside these a date cannot be turned into local time on every system.
_YEARS = range(1970, 3000)


@dataclass(frozen=True)
class Arrival:
    number: int
    receipt: Receipt
    is_new: bool


def parse(text: str | bytes) -> Record | None:
    if is_crowded(text, IN_A_RECORD):
        return None
    try:
        record = Record.model_validate_json(text)
    except ValueError:
        return None
    others = (*record.observations, record.signer, record.receiver, record.full_test)
    moments = (record.started_at, record.ended_at, *(other.at for other in others if other))
    return record if all(moment.year in _YEARS for moment in moments) else None


def _reason_to_set_aside(db: Database, record: Record | None, sender: str) -> Reason | None:
    if record is None:
        return "unreadable"
    if value(db, "SELECT 1 FROM records WHERE id = ?", record.id):
        return "same-id"
    if record.tablet_id != sender:
        return "other-tablet"
    query = "SELECT 1 FROM records WHERE tablet_id = ? AND sequence = ?"
    return "same-sequence" if value(db, query, sender, record.sequence) else None


def file_as_record(db: Database, number: int, record: Record) -> None:
    indexing.add(db, number, record)
    photos.expect(db, number, record)
    tablets.remember(db, record.tablet_id)
    defects.publish_for_records(db, record.id, record.corrects)


def _stored_before(db: Database, sha256: str) -> Arrival | None:
    query = "SELECT number FROM ledger JOIN records USING (number) WHERE sha256 = ?"
    number = value(db, query, sha256)
    return Arrival(number, Receipt(sha256=sha256, status="stored"), False) if number else None


class _Names(Message):
    """All that is asked of a text that may be no record."""

    id: Id
    sheet_id: Id


def _void_set_aside(db: Database, text: str) -> None:
    """A mere copy takes nothing from the record that is stored for that test."""
    if is_crowded(text, IN_A_RECORD):
        return
    try:
        named = _Names.model_validate_json(text)
    except ValueError:
        return
    query = "SELECT 1 FROM records WHERE id = ? AND sheet_id = ?"
    log = logs.read(db, named.sheet_id)
    if not value(db, query, named.id, named.sheet_id) and not is_doubted(log, named.id):
        now, office = clock.moment(clock.now()), Author(device=logs.OFFICE)
        statuses.add(db, log.next_entries([Doubted()], now, office, named.id), logs.OFFICE)


def _take(db: Database, text: str, record: Record | None, delivery: Delivery) -> Arrival:
    sha256 = content_hash(text)
    if arrival := _stored_before(db, sha256):
        return arrival
    number = ledger.number_of(db, sha256)
    reason = _reason_to_set_aside(db, record, delivery.sender)
    receipt = Receipt(sha256=sha256, status="set-aside" if reason else "stored")
    if number and reason:
        return Arrival(number, receipt, is_new=False)
    number = number or ledger.append(db, text, delivery, receipt.status)
    if record and not reason:
        file_as_record(db, number, record)
    else:
        db.execute("INSERT INTO set_aside VALUES (?, ?)", [number, reason])
        audit.note(db, delivery.sender, "record-set-aside", f"#{number}: {reason}")
        if record and record.outcome == "failed":
            failure = record_entries.failure_in(record, clock.now())
            statuses.add(db, [entry.marked(unverified=True) for entry in failure], delivery.sender)
        else:
            _void_set_aside(db, text)
    return Arrival(number, receipt, is_new=True)


def is_known(db: Database, text: str) -> bool:
    """Whether it is a stored record, and so needs no more work than its receipt."""
    return _stored_before(db, content_hash(text)) is not None


def _is_urgent(record: Record) -> bool:
    """It may stop a train that is still on the board."""
    is_fresh = record.signer.at.timestamp() > clock.now() - statuses.LISTED_SECONDS
    return is_fresh and bool(record.corrects or stop_words(record, "hr"))


def _receive_batch(
    db: Database,
    texts: Sequence[str],
    delivery: Delivery,
    proofs: Sequence[Proof | None],
    in_a_rush: bool,
) -> list[Arrival]:
    """Each new text is parsed here, once."""
    records = [None if is_known(db, text) else parse(text) for text in texts]
    with writing(db):
        arrivals = [_take(db, *pair, delivery) for pair in zip(texts, records, strict=True)]
        record_proofs.keep(db, zip((each.number for each in arrivals), proofs, strict=False))
    new = {
        arrival.number: record
        for arrival, record in zip(arrivals, records, strict=True)
        if record and arrival.is_new and arrival.receipt.status == "stored"
        if not in_a_rush or _is_urgent(record) or logs.heard_at(db, record.sheet_id)
    }
    recompute.settle(db, new)
    if in_a_rush:
        return arrivals
    # Those that an earlier try stored, and then could not go on with.
    query = "SELECT 1 FROM records WHERE number = ? AND recomputed = 'pending'"
    recompute.recompute(db, [each.number for each in arrivals if value(db, query, each.number)])
    return arrivals


def _too_large(texts: Sequence[str]) -> dict[int, Problem]:
    """By their places, from 1."""
    limit = MAX_RECORD_BYTES // 1_000_000
    return {
        place: Problem("office.import.record-too-large", {"place": place, "limit": limit})
        for place, text in enumerate(texts, 1)
        if len(text.encode("utf-8", "surrogatepass")) > MAX_RECORD_BYTES
    }


def receive(
    db: Database,
    texts: Sequence[str],
    delivery: Delivery,
    proofs: Sequence[Proof | None] = (),
    *,
    in_a_rush: bool = False,
) -> list[Arrival]:
    """Commits and judges a batch at a time, so that a large file keeps no tablet waiting.

    `in_a_rush`, a record is left pending unless it is urgent or its train's log is here.
    """
    if too_large := _too_large(texts):
        raise InputError(*too_large.values())
    starts = range(0, len(texts), MAX_RECORDS_PER_PUSH)
    return [
        arrival
        for batch in (slice(start, start + MAX_RECORDS_PER_PUSH) for start in starts)
        for arrival in _receive_batch(db, texts[batch], delivery, proofs[batch], in_a_rush)
    ]


def import_file(db: Database, actor: str, data: bytes) -> list[Arrival]:
    """The records of any tablet, also one that was revoked or never enrolled.

    A text past the limit is refused only once all the others are stored.
    """
    file = record_files.read(data)
    too_large = _too_large(file.records)
    texts = [text for place, text in enumerate(file.records, 1) if place not in too_large]
    proofs = [proof for place, proof in enumerate(file.proofs, 1) if place not in too_large]
    arrivals = receive(db, texts, Delivery(file.tablet_id, imported_by=actor), proofs)
    # After the records, so that a pass is doubted before it can let its train go.
    log_proofs.add_imported(db, file)
    audit.note(db, actor, "records-imported", f"{file.tablet_id}: {len(arrivals)}")
    if too_large:
        others = Problem("office.import.others-taken", {"count": len(arrivals)})
        raise InputError(*too_large.values(), others)
    return arrivals
