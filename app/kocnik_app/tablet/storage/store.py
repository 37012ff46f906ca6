"""Everything that the tablet keeps. Reads are plain calls; writes go inside `saving()`."""

import asyncio
import json
import sqlite3
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Literal

from pydantic import AwareDatetime

from kocnik.base.model import Model
from kocnik.catalogues.reference import ReferenceKind
from kocnik.records.record import Outcome, Record, content_hash, record_text
from kocnik.records.run import Observation, ProcedureId, Run, TestLetter
from kocnik.rulebooks.editions import earlier_tables
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.operator_rules.versions import RuleVersions
from kocnik.rulebooks.tables import tables_hash
from kocnik.wire.protocol import Changes, RecordFile, TrainHeads
from kocnik_app.tablet.storage.clock_state import ClockState, Kept
from kocnik_app.tablet.storage.collection import (
    OFFICE_PREFIX,
    Collection,
    M,
    ReadOnlyCollection,
    delete_item,
    put_item,
    redate_items,
)
from kocnik_app.tablet.storage.database import open_database, write
from kocnik_app.tablet.storage.log_store import LogStore
from kocnik_app.tablet.storage.outbox import Outbox
from kocnik_app.tablet.storage.photo_store import PhotoStore

RecordState = Literal["waiting", "sent", "set-aside"]


class StorageError(Exception):
    """Nothing of the failed `saving()` block was stored."""


class RecordRow(Model):
    """What a list shows of a record. `verdict` is None where the record has no result."""

    id: str
    sequence: int
    sheet_id: str
    train_number: str
    station: str
    procedure: ProcedureId
    tests: tuple[TestLetter, ...]
    outcome: Outcome
    verdict: Literal["go", "no-go"] | None
    ended_at: AwareDatetime
    corrects: str | None
    state: RecordState = "waiting"


def _summary(record: Record) -> str:
    return RecordRow(
        id=record.id,
        sequence=record.sequence,
        sheet_id=record.sheet_id,
        train_number=record.train.number,
        station=record.plan.station,
        procedure=record.plan.procedure,
        tests=record.plan.tests,
        outcome=record.outcome,
        verdict=record.verdict,
        ended_at=record.ended_at,
        corrects=record.corrects,
    ).model_dump_json(exclude={"state"})


class Store:
    def __init__(self, path: Path | str = ":memory:") -> None:
        self._db = open_database(path)
        self._writer = asyncio.Lock()
        self.outbox = Outbox(self._db)
        self.logs = LogStore(self._db)
        self.photos = PhotoStore(self._db)
        self.tablet_id: str = self._db.execute("SELECT tablet_id FROM identity").fetchone()[0]
        # The records before it were made by release 1.0.0.
        self.first_signed: int = self._db.execute("SELECT first_signed FROM identity").fetchone()[0]

    def close(self) -> None:
        self._db.close()

    @asynccontextmanager
    async def saving(self) -> AsyncIterator[None]:
        """Ends only when all the writes inside are on the disk, together. Blocks do not nest."""
        async with self._writer:
            try:
                with self._db.atomic():
                    yield
            except sqlite3.Error as error:
                raise StorageError(str(error)) from error

    def collection(self, name: str, model: type[M]) -> Collection[M]:
        return Collection(self._db, name, model)

    shelf = collection  # Its released name.

    @cached_property
    def clock(self) -> ClockState:
        return ClockState(self.collection("clock", Kept))

    def correct_clock(self, own: datetime, correction: timedelta, *, by_office: bool) -> None:
        """The register's times move with the clock, or what a fast one dated would always win."""
        before = self.clock.kept.correction
        self.clock.correct(own, correction, by_office=by_office)
        after = self.clock.kept.correction
        redate_items(self._db, after - before, own + after)

    def reference(self, kind: ReferenceKind, model: type[M]) -> ReadOnlyCollection[M]:
        return ReadOnlyCollection(self._db, OFFICE_PREFIX + kind, model)

    def apply_changes(self, changes: Changes, clock_offset: timedelta | None = None) -> None:
        """`clock_offset` is the office's time less the tablet's."""
        kept = self.collection("rule-versions", RuleVersions)
        if sent := self.reference("rules", RuleVersions).get("office") if changes.reset else None:
            kept.put("office", sent)
            # For good: an office restored from a backup may lack those that a test here names.
            for rules in sent.versions:
                self.collection("rules", OperatorRules).put(rules.ref.sha256, rules)
        if changes.reset:
            self.logs.unsettle_all()
            write(self._db, "DELETE FROM items WHERE shelf GLOB ?", OFFICE_PREFIX + "*")
        for change in changes.changes:
            collection = OFFICE_PREFIX + change.kind
            at = change.at and change.at - (clock_offset or timedelta())
            if change.data is None:
                delete_item(self._db, collection, change.key)
            elif change.kind == "tables":
                self.keep_tables(change.data["files"])
            else:
                put_item(self._db, collection, change.key, json.dumps(change.data), at)
            if change.kind == "train":
                self.logs.listed(change.key, TrainHeads(**change.data) if change.data else None)
        for train_id in changes.found:
            self.logs.follow(train_id)
        if not changes.more and kept.keys():
            kept.delete("office")

    def rule_versions(self) -> RuleVersions:
        """While the office's data is pulled afresh, the rules that it had sent before hold."""
        sent = self.reference("rules", RuleVersions).get("office")
        return (
            sent or self.collection("rule-versions", RuleVersions).get("office") or RuleVersions()
        )

    def operator_rules(self, sha256: str) -> OperatorRules | None:
        kept = self.collection("rules", OperatorRules).get(sha256)
        return kept or self.rule_versions().named(sha256)

    def table_files(self, sha256: str) -> dict[str, str] | None:
        row = self._db.execute("SELECT json FROM table_sets WHERE sha256 = ?", [sha256]).fetchone()
        return json.loads(row[0]) if row else earlier_tables(sha256)

    def keep_tables(self, files: Mapping[str, str]) -> None:
        """For good: a test under way, or a record, may name this set at any later time."""
        sql = "INSERT OR IGNORE INTO table_sets VALUES (?, ?)"
        write(self._db, sql, tables_hash(files), json.dumps(dict(files)))

    def runs(self) -> list[Run]:
        """The tests under way, the oldest first."""
        runs = self._db.execute("SELECT id, json FROM runs ORDER BY rowid").fetchall()
        return [
            Run.model_validate_json(run).model_copy(update={"observations": self._observed(run_id)})
            for run_id, run in runs
        ]

    def _observed(self, run_id: str) -> tuple[Observation, ...]:
        sql = "SELECT json FROM observations WHERE run_id = ? ORDER BY id"
        rows = self._db.execute(sql, [run_id])
        return tuple(Observation.model_validate_json(observation) for (observation,) in rows)

    def start_run(self, run: Run) -> None:
        start = run.model_dump_json(exclude={"observations"})
        write(self._db, "INSERT INTO runs VALUES (?, ?)", run.id, start)
        for observation in run.observations:
            self.add_observation(run.id, observation)

    def change_plan(self, run: Run) -> None:
        start = run.model_dump_json(exclude={"observations"})
        write(self._db, "UPDATE runs SET json = ? WHERE id = ?", start, run.id)

    def add_observation(self, run_id: str, observation: Observation) -> None:
        sql = "INSERT INTO observations (run_id, json) VALUES (?, ?)"
        write(self._db, sql, run_id, observation.model_dump_json(exclude_defaults=True))

    def discard_run(self, run_id: str) -> None:
        write(self._db, "DELETE FROM runs WHERE id = ?", run_id)

    def seal(self, make: Callable[[int], Record]) -> Record:
        """Stores and queues the record that `make` builds for the next sequence number."""
        last = self._db.execute("SELECT max(sequence) FROM records").fetchone()[0]
        record = make((last or 0) + 1)
        text = record_text(record)
        row = (record.sequence, record.id, record.sheet_id, content_hash(text), _summary(record))
        write(self._db, "INSERT INTO records VALUES (?, ?, ?, ?, 'waiting', ?)", *row)
        write(self._db, "INSERT INTO record_texts VALUES (?, ?)", record.sequence, text)
        self.photos.settle(record.id, [photo.sha256 for photo in record.photos])
        self.discard_run(record.id)
        return record

    def record(self, record_id: str) -> Record:
        row = self.record_row(record_id)
        if row is None:
            raise KeyError(record_id)
        return Record.model_validate_json(self.outbox.text(row.sequence))

    def record_hash(self, record_id: str) -> str:
        sql = "SELECT sha256 FROM records WHERE id = ?"
        return str(self._db.execute(sql, [record_id]).fetchone()[0])

    def record_row(self, record_id: str) -> RecordRow | None:
        return next(iter(self._rows("WHERE id = ?", record_id)), None)

    def too_large_rows(self) -> list[RecordRow]:
        found = self.outbox.found_too_large()
        return [row for each in found for row in self._rows("WHERE sequence = ?", each)]

    def record_rows(
        self, limit: int, offset: int = 0, sheet_id: str | None = None
    ) -> list[RecordRow]:
        """The last sealed first."""
        page = "ORDER BY sequence DESC LIMIT ? OFFSET ?"
        if sheet_id is None:
            return self._rows(page, limit, offset)
        return self._rows(f"WHERE sheet_id = ? {page}", sheet_id, limit, offset)

    def _rows(self, clause: str, *values: object) -> list[RecordRow]:
        rows = self._db.execute(f"SELECT summary, state FROM records {clause}", values)
        return [RecordRow(**json.loads(summary), state=state) for summary, state in rows]

    def waiting_count(self) -> int:
        return self._db.table("records").count_where("state = 'waiting'")

    def record_texts(self) -> dict[int, str]:
        return dict(self._db.execute("SELECT sequence, text FROM record_texts ORDER BY sequence"))

    def export_records(self, at: datetime) -> bytes:
        """Unsigned. `Keyring.export_records` signs."""
        return self.record_file(at).model_dump_json().encode()

    def record_file(self, at: datetime) -> RecordFile:
        """All records, the sent ones too: the office takes only those that it lacks."""
        return RecordFile(
            kocnik_records=1,
            tablet_id=self.tablet_id,
            exported_at=at,
            records=tuple(self.record_texts().values()),
            entries=self.logs.own_texts(),
        )
