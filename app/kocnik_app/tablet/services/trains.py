"""The trains on this tablet. Every act is an entry, stored before it is shown."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from kocnik.base.errors import InputError
from kocnik.base.model import Model
from kocnik.base.texts import Language
from kocnik.log import acts
from kocnik.log.card import Card, basis_of, card_of
from kocnik.log.coming_rules import foreseeing
from kocnik.log.entries import MAX_ENTRIES, Author, Entry, Log, read_entry
from kocnik.log.next_working import earlier_ids, late_news, later_ids
from kocnik.log.status import Status, status
from kocnik.log.timeline import EntryLine, timeline
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.rulebook import Rulebook
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.known_defects import KnownDefects
from kocnik_app.tablet.storage.store import StorageError, Store

UNDO_DEPTH = 100
CARDS_AT_ONCE = 5
_TYPING = "field"
# All that a full log refuses. Any other act may be bad news, or its way into a next working.
_NEVER_BAD_NEWS = (
    acts.Started,
    acts.Placed,
    acts.Departed,
    acts.Looked,
    acts.Confirmed,
    acts.EarlierTest,
    acts.RunningCheck,
)


class Typing(Model):
    """The entry of a field that is still being typed. It joins its log when he leaves the field."""

    train_id: str
    field: str
    texts: tuple[str, ...]


class _Open(NamedTuple):
    version: int
    log: Log


def _opens_a_change(entry: Entry) -> bool:
    return isinstance(entry.act, acts.Reported) and entry.act.entering


def _names_its_train(entry: Entry) -> bool:
    act = entry.act
    is_numbered = isinstance(act, acts.Changed) and bool(act.values.get("number"))
    return is_numbered or isinstance(act, acts.Added | acts.Started)


class Trains:
    def __init__(
        self,
        store: Store,
        rulebook: Callable[[], Rulebook],
        author: Callable[[], Author],
        coming_rules: Callable[[], Sequence[OperatorRules]] = tuple,
    ) -> None:
        self._coming_rules = coming_rules
        self._store, self._logs = store, store.logs
        self._rulebook, self.author = rulebook, author
        self._typing = store.collection("typing", Typing)
        self.defects = KnownDefects(store)
        self._open: _Open | None = None
        self._judged: tuple[Log, Rulebook, Status] | None = None
        self._judged_on = ""
        self._undo: list[tuple[str, list[Entry]]] = []

    def has(self, train_id: str) -> bool:
        return bool(self._logs.heads(train_id))

    def _load(self, train_id: str, known: Log | None = None) -> Log:
        marks = self._logs.marks(train_id)
        entries = [
            (known[name] if known and name in known else read_entry(text)).marked(marks[name])
            for name, text in self._logs.texts(train_id).items()
        ]
        return Log(train_id, [*entries, *self._typed(train_id)])

    def _typed(self, train_id: str | None = None) -> list[Entry]:
        typing = self._typing.get(_TYPING)
        is_meant = typing and train_id in (None, typing.train_id)
        return list(map(read_entry, typing.texts)) if typing and is_meant else []

    def being_typed(self) -> set[str]:
        return {entry.train_id for entry in self._typed()}

    def log(self, train_id: str) -> Log:
        version, last = self._logs.versions[train_id], self._open
        if last is None or (last.log.train_id, last.version) != (train_id, version):
            self._open = last = _Open(version, self._load(train_id, last.log if last else None))
        return last.log

    def _status(self, log: Log, rulebook: Rulebook, at: datetime) -> Status:
        """A defect counts from the moment it is known here, before the log has been told."""
        doubted = self._store.clock.kept.doubted
        now = status(log, rulebook, at, clock_doubted=doubted)
        if news := self.defects.news_for(log, now):
            log = log.merged(news)
            now = status(log, rulebook, at, clock_doubted=doubted)
        return foreseeing(now, log, rulebook, self._coming_rules())

    def _basis(self) -> str:
        """A status that was made by another reading of the clock must be made again."""
        state = self._store.clock
        state.see(clock.own())
        by_clock = f" {state.kept.correction}" if state.kept.correction else ""
        basis = basis_of(self._rulebook(), self._coming_rules())
        return basis + (" doubted" if state.kept.doubted else by_clock)

    def status(self, train_id: str) -> Status:
        log, rulebook, now = self.log(train_id), self._rulebook(), clock.now()
        if (basis := self._basis()) != self._judged_on:
            self._judged, self._judged_on = None, basis
        if self._judged and self._judged[0] is log and self._judged[1] is rulebook:
            changes_at = self._judged[2].changes_at
            if changes_at is None or now < changes_at:
                return self._judged[2]
        self._judged = log, rulebook, self._status(log, rulebook, now)
        return self._judged[2]

    def status_with(self, train_id: str, entries: Iterable[Entry]) -> Status:
        """As it would be. Nothing is stored."""
        return self._status(self.log(train_id).merged(entries), self._rulebook(), clock.now())

    def entries_for(
        self, train_id: str, done: Iterable[acts.Act], record: str | None = None
    ) -> list[Entry]:
        log, done = self.log(train_id), list(done)
        is_full = len(log) >= MAX_ENTRIES
        if is_full and done and all(isinstance(act, _NEVER_BAD_NEWS) for act in done):
            raise InputError.of("journey.log-full", limit=MAX_ENTRIES)
        return log.next_entries(done, clock.now(), self.author(), record)

    def write(self, entries: Sequence[Entry] = ()) -> None:
        """Inside `Store.saving`. What was being typed goes first, as these entries follow it."""
        typed = self._typed()
        self._typing.delete(_TYPING)
        news = (e for e in (*typed, *entries) if isinstance(e.act, acts.Edit | acts.Reported))
        self._store.clock.note_dated((e.train_id, e.id) for e in news if not e.by_clock)
        self._store.clock.save()
        for train_id in {entry.train_id for entry in (*typed, *entries)}:
            if self._logs.seen_heads(train_id) is None:
                self._logs.mark_seen(train_id, self._logs.heads(train_id))
        self._logs.add([*typed, *entries])
        for entry in filter(_names_its_train, (*typed, *entries)):
            self._logs.release(entry.train_id)
        for train_id in {entry.train_id for entry in (*typed, *entries)}:
            self._pass_on_late_news(train_id)

    def _stored(self, train_id: str) -> Log:
        """Not kept in memory, since the transaction that reads it may yet fail."""
        return self._load(train_id, self._open.log if self._open else None)

    def _pass_on_late_news(self, train_id: str) -> None:
        """From the workings before it, and on to those after it."""
        if not self._logs.may_be_continued(train_id):
            return
        log = self._stored(train_id)
        if sum(self._tell(self._stored(name), log) for name in earlier_ids(log)):
            log = self._stored(train_id)
        for later_id in later_ids(log):
            if self._tell(log, self._stored(later_id)):
                self._pass_on_late_news(later_id)

    def _tell(self, earlier: Log, later: Log) -> int:
        """A figure from a code that nobody has verified is no surer for being passed on."""
        is_unsure = any(entry.unverified for entry in earlier)
        news = late_news(earlier, later, self._rulebook())
        return self._logs.add(e.marked(is_unsure and isinstance(e.act, acts.Changed)) for e in news)

    def current(self, train_id: str) -> str:
        """The working that its vehicles are in, as far as this tablet has the logs."""
        passed = [train_id]
        while self._logs.may_be_continued(passed[-1]):
            later = later_ids(self._stored(passed[-1]))
            if not (held := [name for name in later if self.has(name) and name not in passed]):
                break
            passed.append(held[0])
        return passed[-1]

    async def drop_nameless(self, in_view: Iterable[str] = ()) -> None:
        """A test with no consist that he left before he gave its number is of no train."""
        if left := self._logs.held_back() - {*in_view}:
            async with self._store.saving():
                for train_id in left:
                    self._logs.erase(train_id)
            self._undo = [step for step in self._undo if step[0] not in left]

    async def keep(
        self,
        train_id: str,
        entries: list[Entry],
        also: Callable[[], object] = lambda: None,
        lasting: Sequence[Entry] = (),
    ) -> None:
        """One undoable step of work on that train. `also` writes in the same transaction.

        The `lasting` entries follow it, and stay when it is undone.
        """
        await self.finish_typing()
        async with self._store.saving():
            also()
            self.write([*entries, *lasting])
        if entries or not lasting:
            self._can_undo(train_id, entries)

    async def do(self, train_id: str, *done: acts.Act) -> None:
        await self.keep(train_id, self.entries_for(train_id, done))

    async def type(
        self, train_id: str, field: str, acts_for: Callable[[Status], Sequence[acts.Act]]
    ) -> None:
        """Each key replaces the entry of the key before. `acts_for` gets the train without it."""
        typing = self._typing.get(_TYPING)
        if typing and (typing.train_id, typing.field) != (train_id, field):
            await self.finish_typing()
        typed = {entry.id for entry in self._typed()}
        before = Log(train_id, (entry for entry in self.log(train_id) if entry.id not in typed))
        now = clock.now()
        done = acts_for(self._status(before, self._rulebook(), now))
        texts = tuple(entry.text for entry in before.next_entries(done, now, self.author()))
        async with self._store.saving():
            self._typing.put(_TYPING, Typing(train_id=train_id, field=field, texts=texts))
            self._logs.outdate(train_id)

    async def finish_typing(self) -> None:
        if typed := self._typed():
            async with self._store.saving():
                self.write()
            self._can_undo(typed[0].train_id, typed)

    async def settle(self) -> bool:
        """What was typed joins its log, and the lists learn of it. Gives whether there is news."""
        await self.finish_typing()
        if has_news := self._logs.has_news():
            await self.renew_cards()
        return has_news

    def _can_undo(self, train_id: str, entries: list[Entry]) -> None:
        same_train = [step for step in self._undo[-UNDO_DEPTH:] if step[0] == train_id]
        own = [entry.act for entry in entries if entry.train_id == train_id]
        undoable = all(isinstance(act, acts.CAN_BE_TAKEN_BACK) for act in own)
        if any(isinstance(act, acts.Entered) for act in own):
            # The word that all is in goes with the last edit, and a lone edit with its report.
            if same_train and len(own) == 1:
                entries = [*same_train.pop()[1], *entries]
            if same_train and all(map(_opens_a_change, same_train[-1][1])):
                entries = [*same_train.pop()[1], *entries]
        self._undo = [*same_train, (train_id, entries)] if own and undoable else []

    def forget_undo(self) -> None:
        self._undo.clear()

    def can_undo(self, train_id: str) -> bool:
        return bool(self._typed(train_id)) or (bool(self._undo) and self._undo[-1][0] == train_id)

    async def undo(self) -> list[Entry]:
        """Gives the entries that it took back."""
        await self.finish_typing()
        train_id, entries = self._undo[-1]
        own = [entry.id for entry in entries if entry.train_id == train_id]
        self._check_can_be_taken_back(train_id, own)
        undoing = self.entries_for(train_id, [acts.TakenBack(entries=own)])
        for other in (entry for entry in entries if entry.train_id != train_id):
            split_off = isinstance(other.act, acts.Formed)
            act = acts.Closed(why="joined") if split_off else acts.TakenBack(entries=[other.id])
            undoing += self.entries_for(other.train_id, [act])
        async with self._store.saving():
            self.write(undoing)
            for closed in (each for each in undoing if isinstance(each.act, acts.Closed)):
                self._logs.hide(closed.train_id)
        return self._undo.pop()[1]

    def _check_can_be_taken_back(self, train_id: str, names: Iterable[str]) -> None:
        lines = timeline(self.log(train_id), "hr")
        if not {line.entry.id for line in lines if line.can_be_taken_back}.issuperset(names):
            raise InputError.of("log.cannot-take-back")

    async def take_back(self, entry: Entry, why: str) -> None:
        if not why.strip():
            raise InputError.of("log.why-missing")
        self._check_can_be_taken_back(entry.train_id, [entry.id])
        await self.do(entry.train_id, acts.TakenBack(entries=[entry.id], why=why))

    def news(self, train_id: str, language: Language) -> list[EntryLine]:
        """What others have logged since this tablet's user last looked."""
        log, seen = self.log(train_id), self._logs.seen_heads(train_id)
        if seen is None:
            return []
        known, device = log.known_at(seen), self.author().device
        new = {entry.id for entry in log if entry.id not in known and entry.device != device}
        return [line for line in timeline(log, language) if line.entry.id in new] if new else []

    async def mark_seen(self, train_id: str, only_first: bool = False) -> None:
        if not (only_first and self._logs.seen_heads(train_id) is not None):
            async with self._store.saving():
                self._logs.mark_seen(train_id, self._logs.heads(train_id))

    async def put_away(self, train_id: str) -> None:
        """Off this tablet's lists, until there is news of it. Its log stays."""
        async with self._store.saving():
            self.write()
            self._logs.hide(train_id)

    def card(self, train_id: str) -> Card:
        kept = self._logs.card(train_id, self._basis(), clock.now())
        return kept or self._new_card(train_id)

    def _log_and_status(self, train_id: str) -> tuple[Log, Status]:
        if self._open and self._open.log.train_id == train_id:
            return self.log(train_id), self.status(train_id)
        log = self._load(train_id)
        return log, self._status(log, self._rulebook(), clock.now())

    def _new_card(self, train_id: str) -> Card:
        return card_of(*self._log_and_status(train_id), clock.now())

    def _renew_card(self, train_id: str) -> None:
        """Inside `Store.saving`. Its log and the tablet tell each other of defects."""
        basis, (log, now) = self._basis(), self._log_and_status(train_id)
        if self.defects.hear_of_train(log, now):
            self.defects_changed()
        self._logs.add(self.defects.untold(log, now))
        self._logs.keep_card(card_of(log, now, clock.now()), basis, clock.now())

    def defects_changed(self) -> None:
        """Inside `Store.saving`."""
        self.forget_status()
        self._logs.outdate_cards()

    def forget_status(self) -> None:
        self._judged = None

    async def renew_cards(self, at_most: int = CARDS_AT_ONCE) -> bool:
        """A few at a time, so that no tap waits long. Gives whether any was stale."""
        stale = self._logs.stale(self._basis(), clock.now(), at_most)
        # With full storage each card is made when it is shown.
        with suppress(StorageError):
            if self._store.clock.wants_saving:
                async with self._store.saving():
                    self._store.clock.save()
            if taken_over := self.defects.taken_over():
                async with self._store.saving():
                    self.defects.forget(taken_over)
            for train_id in stale:
                if self._logs.may_be_continued(train_id):
                    # A log that the office has added to is stale, so none is missed.
                    async with self._store.saving():
                        self._pass_on_late_news(train_id)
                async with self._store.saving():
                    self._renew_card(train_id)
                await asyncio.sleep(0)
            return bool(stale)
        return False
