"""What the screens work on: settings, trains, tests under way, and what the tablet remembers."""

import uuid
from collections.abc import Callable, Sequence
from datetime import datetime

from kocnik.base.errors import InputError
from kocnik.base.model import Id, Model
from kocnik.catalogues.reference import POLICY_WITH_RULES, Policy
from kocnik.forms.sheet_settings import SheetSettings
from kocnik.log.entries import Author, Entry, Log
from kocnik.log.of_tests import changes_by
from kocnik.log.reasons import with_unfinished_vehicle
from kocnik.log.status import Status
from kocnik.procedure.progress import follow
from kocnik.records.answer import Answer
from kocnik.records.record import Record
from kocnik.records.run import Observation, Run
from kocnik.rulebooks.operator_rules.versions import RuleVersions
from kocnik.rulebooks.ref import RulebookRef
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.rulebooks.tables import read_table_set, tables_hash
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.drafts import Drafts
from kocnik_app.tablet.services.register import Register
from kocnik_app.tablet.services.settings import Settings
from kocnik_app.tablet.services.trains import Trains
from kocnik_app.tablet.services.under_way import with_own_walk
from kocnik_app.tablet.storage.store import StorageError, Store

# Enough to tell tablets apart in a log, and short for a QR code.
_DEVICE_LENGTH = 12

# What any service raises when the tablet could not store his action.
NotSavedError = StorageError


def new_id() -> str:
    return uuid.uuid4().hex[-20:]


class Known(Model):
    """The heads of its train's log that a test under way goes by."""

    heads: tuple[Id, ...]


class Workspace:
    """What is in memory changes only after the store has taken it."""

    def __init__(self, store: Store, is_practice: bool = False) -> None:
        self.store, self.is_practice = store, is_practice
        if not is_practice:
            clock.follow(store.clock)
        self.register = Register(store)
        self.drafts = self.scraps = Drafts(store)  # `scraps` is its released name.
        self.trains = Trains(
            store, lambda: self.rulebook, self._author, lambda: self._versions.coming(clock.now())
        )
        self._settings = store.collection("settings", Settings)
        self._known = store.collection("run-heads", Known)
        self.settings = self._settings.get("tablet") or Settings()
        self.runs = {run.sheet_id: run for run in store.runs()}
        self._rulebook: Rulebook | None = None
        self._versions = RuleVersions()
        self._walked: dict[str, tuple[Run, int, Rulebook, Status]] = {}

    def _author(self) -> Author:
        tester = self.settings.tester
        return Author(tester.name if tester else "", self.store.tablet_id[:_DEVICE_LENGTH])

    async def change_settings(self, **fields: object) -> None:
        settings = self.settings.changed(**fields)
        async with self.store.saving():
            self._settings.put("tablet", settings)
        self.settings = settings
        self.forget_rulebook()

    async def load_tables(self, data: bytes) -> None:
        """The tablet then calculates by them, whatever the office has chosen."""
        files = read_table_set(data)
        async with self.store.saving():
            self.store.keep_tables(files)
        await self.change_settings(tables_sha256=tables_hash(files))

    def office_rulebook(self) -> RulebookRef | None:
        policies = self.store.reference("policy", Policy)
        policy = policies.get(POLICY_WITH_RULES) or policies.get("office")
        return policy.rulebook if policy else None

    @property
    def rulebook(self) -> Rulebook:
        """With the operator's rules that hold by the tablet's clock, whatever its settings."""
        if self._rulebook is None:
            self._versions = self.store.rule_versions()
            office = self.office_rulebook()
            name = self.settings.rulebook or (office.name if office else "pravilnik")
            tables = self.settings.tables_sha256 or (office.tables_sha256 if office else "")
            self._rulebook = load_rulebook(name, self.store.table_files(tables))
        if (rules := self._versions.at(clock.now())) != self._rulebook.rules:
            self._rulebook = self._rulebook.with_rules(rules)
        return self._rulebook

    def forget_rulebook(self) -> None:
        """And the status that was made by it, and by the defects known then."""
        self._rulebook = None
        self.trains.forget_status()

    def rulebook_of(self, ref: RulebookRef) -> Rulebook:
        """The one that a test started with, whatever has arrived since."""
        if ref == self.rulebook.ref:
            return self.rulebook
        rules = self.store.operator_rules(ref.rules.sha256) if ref.rules else None
        if ref.rules and not rules:
            raise InputError.of("operator-rules.missing", **dict(ref.rules))
        files = self.store.table_files(ref.tables_sha256)
        return load_rulebook(ref.name, files, ref.edition, rules)

    def ended_elsewhere(self, run: Run) -> bool:
        """Another tablet has signed, dropped or replaced the test that he is still walking."""
        return run.plan.edition > 1 and not self.trains.status(run.sheet_id).under_test

    def status_so_far(self, train_id: str) -> Status:
        """With what a test under way on this tablet has found."""
        run, version = self.runs.get(train_id), self.store.logs.versions[train_id]
        if run is None:
            self._walked.pop(train_id, None)
            return self.trains.status(train_id)
        kept = self._walked.get(train_id)
        is_same = kept and kept[0] is run and kept[1] == version and kept[2] is self.rulebook
        if kept and is_same and kept[3].holds_at(clock.now()):
            return kept[3]
        progress = follow(run.plan, run.observations, self.rulebook_of(run.plan.rulebook))
        known = self.log_known_to(run)
        found = known.next_entries(changes_by(known, progress), clock.now(), self._author(), run.id)
        status = self.trains.status_with(train_id, found)
        status = with_own_walk(status, progress, self.ended_elsewhere(run))
        self._walked[train_id] = run, version, self.rulebook, status
        return status

    def shown(self, train_id: str, answer: Answer) -> Answer:
        """A vehicle that is half entered is not in the log yet, but it is in the train."""
        if train_id in self.runs:
            answer = self.status_so_far(train_id)
        return with_unfinished_vehicle(answer) if self.drafts.vehicle(train_id) else answer

    def sheet_settings(self) -> SheetSettings | None:
        return self.store.reference("sheet", SheetSettings).get("office")

    def shown_status(self, train_id: str) -> Status:
        """For a paper: the whole status, with the answer that is `shown`."""
        status = self.status_so_far(train_id)
        return status.model_copy(update=dict(self.shown(train_id, status)))

    def run_last_worked_on(self) -> Run | None:
        def last_touched(run: Run) -> datetime:
            return run.observations[-1].at if run.observations else run.started_at

        return max(self.runs.values(), key=last_touched, default=None)

    def log_known_to(self, run: Run) -> Log:
        log, known = self.trains.log(run.sheet_id), self._known.get(run.id)
        return log.known_at(
            known.heads if known else self.store.logs.seen_heads(run.sheet_id) or ()
        )

    def _go_by_whole_log(self, run: Run) -> None:
        heads = self.store.logs.heads(run.sheet_id)
        self._known.put(run.id, Known(heads=heads))
        self.store.logs.mark_seen(run.sheet_id, heads)

    async def start_run(self, run: Run, entries: Sequence[Entry]) -> None:
        async with self.store.saving():
            self.trains.write(entries)
            self.store.start_run(run)
            self._go_by_whole_log(run)
            self.register.remember(run.plan.train.vehicles)
        self.runs[run.sheet_id] = run
        self.trains.forget_undo()

    async def observe(
        self, train_id: str, *seen: Observation, caught_up: bool = False, used_up: str | None = None
    ) -> None:
        """`caught_up`: with these, the test has taken in all that the train's log holds.

        `used_up` begins the keys of the drafts that went into them.
        """
        run = self.runs[train_id]
        async with self.store.saving():
            for observation in seen:
                self.store.add_observation(run.id, observation)
            if used_up:
                self.drafts.forget(used_up)
            if caught_up:
                self._go_by_whole_log(run)
        self.runs[train_id] = run.model_copy(update={"observations": (*run.observations, *seen)})

    async def change_heading(self, train_id: str, **fields: str) -> None:
        run = self.runs[train_id]
        run = run.model_copy(update={"plan": run.plan.changed(**fields)})
        async with self.store.saving():
            self.store.change_plan(run)
        self.runs[train_id] = run

    async def discard_run(
        self, train_id: str, entries: Sequence[Entry], photos: Sequence[str] = ()
    ) -> None:
        run = self.runs[train_id]
        async with self.store.saving():
            self.trains.write(entries)
            self.store.discard_run(run.id)
            self.store.photos.settle(run.id, photos)
            self._known.delete(run.id)
            self.drafts.forget(run.id)
        del self.runs[train_id]

    async def seal(
        self, make: Callable[[int], tuple[Record, Sequence[Entry]]], **settings: object
    ) -> Record:
        """The record, the end of its test and its entries in the log are stored together."""
        changed = self.settings.changed(**settings)

        def record_for(sequence: int) -> Record:
            record, entries = make(sequence)
            self.trains.write(entries)
            return record

        async with self.store.saving():
            record = self.store.seal(record_for)
            self._known.delete(record.id)
            self.drafts.forget(record.corrects or record.id)
            if not record.corrects:
                self.register.remember_tested(record)
            if self.trains.defects.hear_of_record(record):
                self.trains.defects_changed()
            self._settings.put("tablet", changed)
        self.settings = changed
        self.runs = {key: run for key, run in self.runs.items() if run.id != record.id}
        self.trains.forget_undo()
        return record
