"""Exchanging logs with the office: each side says what it holds, and is given what it lacks."""

import logging
from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from kocnik.base.errors import InputError
from kocnik.log.entries import MAX_ENTRIES, Entry, entry_id, read_entry
from kocnik.wire.protocol import MAX_TRAINS_PER_PUSH, LogPart, Logs
from kocnik_app.tablet.platform.browser import Browser
from kocnik_app.tablet.storage.store import Store
from kocnik_app.tablet.sync.keyring import Keyring
from kocnik_app.tablet.sync.office_api import NoAnswerError, ask_office

BATCH_CHARACTERS = 300_000
# A log goes whole if it can, so that the office never shows a state that the tablet has left.
LOG_CHARACTERS = 3_000_000
# An answer of this size comes in time at 10 kB/s.
PAGE_CHARACTERS = 100_000
TRIES_PER_ROUND = 3
_REFUSED = (400, 413, 422, 500)

log = logging.getLogger(__name__)


class _Download(NamedTuple):
    """The pages so far of what a log with these heads lacks. Its start alone might look fine."""

    heads: tuple[str, ...]
    texts: tuple[str, ...]


def _readable(part: LogPart, before: Sequence[str]) -> Iterator[Entry]:
    unverified = set(part.unverified)
    for text in (*before, *part.entries):
        try:
            if (entry := read_entry(text)).train_id == part.train_id:
                yield entry.marked(entry.id in unverified)
        except InputError as error:
            log.warning("An entry of train %s is passed over: %s", part.train_id, error)


class LogSync:
    def __init__(self, store: Store, browser: Browser) -> None:
        self._store, self._browser = store, browser
        self._keyring = Keyring(store, browser)
        self._batch_size = MAX_TRAINS_PER_PUSH
        # Trains that the office did not answer for go last, so that they hold up no others.
        self._troubled: set[str] = set()
        self._downloads: dict[str, _Download] = {}

    async def exchange(
        self, token: str, on_change: Callable[[], None], only: Container[str] | None = None
    ) -> bool:
        """Whether the tablet and the office now hold the same of every train.

        Of a long log only a page is fetched. `download` fetches the rest.
        """
        unsettled = self._store.logs.unsettled()
        self._downloads = {e: self._downloads[e] for e in unsettled if e in self._downloads}
        unsettled = [each for each in unsettled if only is None or each in only]
        tries = dict.fromkeys(sorted(unsettled, key=self._troubled.__contains__), 0)
        all_same = True
        while tries:
            batch = self._batch(list(tries)[: self._batch_size])
            same = await self._swap(await self._signed(batch), token)
            on_change()
            for train_id in [each.train_id for each in batch]:
                # An answer may leave a train out; the first of a batch it never does.
                tries[train_id] += train_id in same or train_id == batch[0].train_id
                if train_id in same and train_id in self._downloads:
                    del tries[train_id]
                elif same.get(train_id) or tries[train_id] == TRIES_PER_ROUND:
                    all_same &= same.get(train_id, False)
                    del tries[train_id]
        return all_same

    async def download(
        self, token: str, on_change: Callable[[], None], gives_way: Callable[[], bool]
    ) -> bool:
        """False where the office failed it, but not where it gave way."""
        all_same = True
        for train_id in list(self._downloads):
            tries, same = 0, dict[str, bool]()
            while tries < TRIES_PER_ROUND and not (same.get(train_id) or gives_way()):
                same = await self._swap(await self._signed(self._batch([train_id])), token)
                tries += train_id not in same or train_id not in self._downloads
            all_same &= same.get(train_id, False) or gives_way()
            on_change()
        return all_same

    def _batch(self, train_ids: list[str]) -> list[LogPart]:
        logs, parts, size = self._store.logs, list[LogPart](), 0
        for train_id in train_ids:
            texts, length, heads = list[str](), 0, tuple(logs.sound_heads(train_id))
            begun = self._downloads.get(train_id)
            skip = 0
            if begun and begun.heads[: len(heads)] == heads:
                skip, heads = len(begun.texts), begun.heads
            for text in () if skip else logs.unsent(train_id).values():
                if len(texts) == MAX_ENTRIES or (texts and length + len(text) > LOG_CHARACTERS):
                    # The office cannot know the heads yet, and would send it all back.
                    heads += (entry_id(texts[-1]),)
                    break
                texts.append(text)
                length += len(text)
            if parts and size + length > BATCH_CHARACTERS:
                break
            parts.append(LogPart(train_id=train_id, heads=heads, entries=texts, skip=skip))
            size += length
        return parts

    async def _signed(self, batch: list[LogPart]) -> list[LogPart]:
        logs, sent = self._store.logs, dict[str, dict[str, bool]]()
        for part in (part for part in batch if part.entries):
            marks = logs.marks(part.train_id)
            sent[part.train_id] = {name: marks[name] for name in map(entry_id, part.entries)}
        own = dict(zip(sent, await self._keyring.sign_logs([*sent.values()]), strict=True))
        return [
            part.changed(
                unverified=[name for name, mark in sent.get(part.train_id, {}).items() if mark],
                proofs=[*filter(None, [own.get(part.train_id)]), *logs.kept_proofs(part.train_id)],
            )
            for part in batch
        ]

    async def _swap(self, batch: list[LogPart], token: str) -> dict[str, bool]:
        asking = Logs(trains=batch, room=PAGE_CHARACTERS)
        try:
            answer = await ask_office(self._browser, "logs", Logs, asking, token)
        except NoAnswerError as error:
            self._batch_size = max(len(batch) // 2, 1)
            self._troubled.update(part.train_id for part in batch if len(batch) == 1)
            if error.status in _REFUSED:
                return {}
            raise
        self._batch_size = min(self._batch_size + 1, MAX_TRAINS_PER_PUSH)
        asked, logs, same = {part.train_id: part for part in batch}, self._store.logs, {}
        parts = []
        for part in (part for part in answer.trains if part.train_id in asked):
            sent, begun = asked[part.train_id], self._downloads.pop(part.train_id, None)
            before = begun.texts if begun and sent.skip else ()
            if not part.more:
                parts.append((part, list(_readable(part, before))))
            elif part.entries:
                self._downloads[part.train_id] = _Download(sent.heads, (*before, *part.entries))
                same[part.train_id] = False
        async with self._store.saving():
            for part, entries in parts:
                logs.add(entries)
                same[part.train_id] = logs.answered(part)
            logs.drop_proofs(proof for part in batch for proof in part.proofs)
        self._troubled -= same.keys()
        return same
