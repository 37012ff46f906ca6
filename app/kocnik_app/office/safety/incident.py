"""Gathering all that the office holds of a train or a vehicle at a moment, as one file."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from importlib.metadata import version

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, date_and_time
from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik.log.next_working import earlier_ids
from kocnik.log.status import Status
from kocnik.records.record import Record
from kocnik.rulebooks.operator_rules.writing import rules_text
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.wire.proofs import LogProof, Proof, TabletKey
from kocnik_app.office import clock
from kocnik_app.office.access import keys
from kocnik_app.office.records import defects, exports, indexing, photos
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.reference.past_rulebooks import rulebook_at
from kocnik_app.office.safety import incident_format as form
from kocnik_app.office.safety.incident_format import (
    HeldEntry,
    HeldLog,
    Manifest,
    StatedRecord,
    StatedTrain,
)
from kocnik_app.office.safety.incident_words import account
from kocnik_app.office.storage import audit, ledger
from kocnik_app.office.storage.database import Row, rows, snapshot, value
from kocnik_app.office.trains import statuses

_VEHICLES_DAYS = 2
# As the index `log_proofs_by_entry` has it.
_FIRST_ENTRY = """substr(text, instr(text, '"entries":["') + 12, 32)"""


def trains_of_vehicle(db: Database, vehicle: str, at: datetime) -> list[str]:
    """Those that had begun by then and were active in the two days before; else its last one."""
    query = """SELECT id, active_at FROM trains WHERE id IN (
            SELECT train_id FROM train_vehicles WHERE vehicle = ?1 UNION SELECT sheet_id
            FROM terms JOIN records USING (number) WHERE field = 'vehicle' AND term = ?2)
        AND EXISTS (SELECT 1 FROM log_entries WHERE train_id = trains.id
            AND (received_at <= ?3 OR json_extract(text, '$.at') <= ?4))
        ORDER BY active_at DESC"""
    seconds, written = int(at.timestamp()), f"{at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
    found = rows(db, query, vehicle, indexing.vehicle_term(vehicle), seconds, written)
    since = seconds - _VEHICLES_DAYS * clock.DAY
    return [row["id"] for row in found if row["active_at"] >= since or row is found[0]]


def _held_log(db: Database, train_id: str) -> HeldLog:
    query = """SELECT id, text, received_at, id IN (SELECT id FROM unverified_entries) AS unverified
        FROM log_entries WHERE train_id = ? ORDER BY number"""
    found = {row["id"]: row for row in rows(db, query, train_id)}
    query = f"""SELECT text FROM log_proofs
        WHERE {_FIRST_ENTRY} IN (SELECT value FROM json_each(?)) AND checked"""
    proofs = (LogProof.model_validate_json(t) for (t,) in rows(db, query, json.dumps([*found])))
    return HeldLog(
        entries=[
            HeldEntry(text=text, received_at=clock.moment(at), unverified=unverified)
            for _, text, at, unverified in found.values()
        ],
        proofs=[each for each in proofs if found.keys() >= {*each.entries, *each.unverified}],
    )


def _inherited_from(db: Database, log: Log, then: Status | None) -> list[str]:
    """The trains on whose tests this one ran, unless it had a test A of its own that counts."""
    full_test = then.full_test if then else None
    tests = [(e.record, e.act) for e in log if isinstance(e.act, acts.Tested)]
    own = {record for record, act in tests if "A" in act.tests and act.outcome == "passed"}
    if full_test and full_test.record_id in own:
        return []
    query = "SELECT sheet_id FROM records WHERE id = ?"
    tested_as = value(db, query, full_test.record_id) if full_test else None
    return [*earlier_ids(log), *([tested_as] if tested_as else [])]


class _Gathering:
    def __init__(self, db: Database, at: datetime) -> None:
        self._db, self._at, self._size = db, at, 0
        self.rulebook = rulebook_at(db, at)
        self.files: dict[str, bytes] = {}
        self.logs: dict[str, HeldLog] = {}
        self.trains: list[StatedTrain] = []
        self.left_out: list[str] = []
        self.records: dict[str, Record] = {}
        self.stated: list[StatedRecord] = []
        self.missing: list[str] = []
        self._add_rules(self.rulebook)

    def add(self, path: str, content: bytes) -> None:
        self._size += 0 if path in self.files else len(content)
        self.files[path] = content
        # With room for the manifest, and for the zip's own headings.
        is_full = self._size > form.MAX_BYTES - form.MAX_MEMBER_BYTES
        if is_full or len(content) > form.MAX_MEMBER_BYTES or len(self.files) >= form.MAX_MEMBERS:
            raise InputError.of("incident.too-much", limit=form.MAX_BYTES // 1_000_000)

    def _add_rules(self, book: Rulebook) -> None:
        for name, content in book.files.items():
            self.add(form.tables_folder(book.ref) + name, content.encode())
        if rules := book.rules:
            self.add(form.rules_path(rules.ref.sha256), rules.model_dump_json().encode())
            self.add(form.rules_path(rules.ref.sha256, "toml"), rules_text(rules).encode())

    def add_trains(self, asked: Sequence[str]) -> None:
        waiting = list(asked)
        while waiting:
            if (train_id := waiting.pop(0)) in (*self.logs, *self.left_out):
                continue
            if len(self.logs) == form.MAX_TRAINS:
                self.left_out.append(train_id)
            else:
                waiting += self._add_train(train_id, earlier=train_id not in asked)

    def _add_train(self, train_id: str, *, earlier: bool) -> list[str]:
        held = self.logs[train_id] = _held_log(self._db, train_id)
        self.add(form.log_path(train_id), held.model_dump_json(exclude_defaults=True).encode())
        if not held.entries:
            self.missing.append(form.log_path(train_id))
        both = held.as_of(train_id, self._at)
        known, logged = (form.status_at(log, self.rulebook, self._at) for log in both)
        query = "SELECT json_extract(card, '$.number') FROM trains WHERE id = ?"
        self.trains.append(
            StatedTrain(
                train_id=train_id,
                number=logged.train.number if logged else value(self._db, query, train_id) or "",
                earlier=earlier,
                known=known.answer if known else None,
                logged=logged.answer if logged else None,
            )
        )
        return [
            *_inherited_from(self._db, both[0], known),
            *_inherited_from(self._db, both[1], logged),
        ]

    def add_records(self, also: Iterable[int]) -> None:
        """Those of its trains, and `also` these."""
        query = """SELECT records.*, sha256, received_at FROM records JOIN ledger USING (number)
            WHERE sheet_id IN (SELECT value FROM json_each(?))
            OR number IN (SELECT value FROM json_each(?)) ORDER BY ended_at, number"""
        for row in rows(self._db, query, json.dumps([*self.logs]), json.dumps([*also])):
            self._add_record(row)
        named = {entry.record for name, held in self.logs.items() for entry in held.whole(name)}
        self.missing += map(form.record_path, sorted(filter(None, named - self.records.keys())))

    def _add_record(self, row: Row) -> None:
        db, number = self._db, row["number"]
        record = self.records[row["id"]] = ledger.record(db, number)
        self.add(form.record_path(record.id), ledger.content(db, number))
        images = photos.of_record(db, record)
        for sha256, image in images.items():
            self.add(form.photo_path(sha256), image)
        self.missing += [form.photo_path(e.sha256) for e in record.photos if e.sha256 not in images]
        if pdf := exports.pdf_of(record, images, **exports.marks_of(db, number)):
            self.add(form.record_path(record.id, "pdf"), pdf)
        else:
            self.missing.append(form.record_path(record.id, "pdf"))
        if book := rulebooks.rulebook(db, record.plan.rulebook):
            self._add_rules(book)
        signed = rows(db, "SELECT key, signature FROM record_proofs WHERE number = ?", number)
        self.stated.append(
            StatedRecord(
                **{name: row[name] for name in ("id", "sha256", "origin", "recomputed")},
                received_at=clock.moment(row["received_at"]),
                proofs=[Proof(**each) for each in signed],
            )
        )

    def keys(self) -> dict[str, TabletKey]:
        names = {proof.key for each in self.stated for proof in each.proofs}
        names |= {proof.key for each in self.logs.values() for proof in each.proofs}
        found = filter(None, (keys.find(self._db, name) for name in sorted(names)))
        return {k["id"]: TabletKey(tablet_id=k["tablet_id"], public=k["public"]) for k in found}


def _zipped(manifest: Manifest, files: dict[str, bytes]) -> bytes:
    hashes = {path: hashlib.sha256(content).hexdigest() for path, content in files.items()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(form.MANIFEST, manifest.changed(files=hashes).model_dump_json(indent=1))
        for path, content in sorted(files.items()):
            archive.writestr(path, content)
    return buffer.getvalue()


def incident_file(
    db: Database,
    actor: str,
    at: datetime,
    language: Language,
    *,
    train_id: str = "",
    vehicle: str = "",
) -> bytes:
    """Of a train, or else of a vehicle by its digits. The audit log notes the file's hash."""
    if at.timestamp() > clock.now() + clock.MINUTE:
        raise InputError.of("incident.in-the-future")
    query = """SELECT DISTINCT sheet_id FROM terms JOIN records USING (number)
        WHERE field = 'vehicle' AND term = ? AND NOT told"""
    for (untold,) in rows(db, query, indexing.vehicle_term(vehicle)) if vehicle else [(train_id,)]:
        statuses.find(db, untold)
    with snapshot(db):
        asked = trains_of_vehicle(db, vehicle, at) if vehicle else [train_id]
        history = defects.history(db, vehicle) if vehicle else []
        found = [each for each in reversed(history) if each["found_at"] <= at.timestamp()]
        if not (asked or found):
            raise InputError.of("incident.unknown-vehicle")
        gathered = _Gathering(db, at)
        gathered.add_trains(asked)
        still_open = (e for e in found if e["is_open"] or (e["repaired_at"] or 0) > at.timestamp())
        gathered.add_records(each["number"] for each in still_open if each["number"])
        manifest = Manifest(
            format=1,
            release=version("kocnik"),
            made_at=clock.moment(clock.now()),
            made_by=f"{audit.name_of(db, actor)} ({actor})",
            head=ledger.head(db),
            at=at,
            vehicle=vehicle,
            rulebook=gathered.rulebook.ref,
            trains=gathered.trains,
            left_out=gathered.left_out,
            records=gathered.stated,
            keys=gathered.keys(),
            files={},
        )
    words = account(manifest, gathered.logs, gathered.records, found, gathered.missing, language)
    gathered.add("README.txt", words.encode("utf-8-sig"))
    content = _zipped(manifest, gathered.files)
    about = f"{vehicle or gathered.trains[0].number or train_id}, {date_and_time(at, 'en')}"
    audit.note(db, actor, "incident-exported", f"{about} {hashlib.sha256(content).hexdigest()}")
    return content
