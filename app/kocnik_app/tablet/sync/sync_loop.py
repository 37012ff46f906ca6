"""Pushes records, pulls reference data and exchanges logs, by itself, for as long as it runs."""

import asyncio
import logging
import random
from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import filterfalse
from typing import Literal
from urllib.parse import quote

from pydantic import AwareDatetime, ValidationError

from kocnik.base.errors import InputError
from kocnik.base.model import Model
from kocnik.records.record import content_hash
from kocnik.wire.proofs import Proof
from kocnik.wire.protocol import (
    MAX_RECORDS_PER_PUSH,
    MAX_WANTED,
    Changes,
    Enrolled,
    Enrolment,
    Message,
    OwnKey,
    Receipts,
    Wanted,
)
from kocnik_app.tablet.platform.browser import Browser
from kocnik_app.tablet.storage.store import StorageError, Store
from kocnik_app.tablet.sync.background import Background, push_of
from kocnik_app.tablet.sync.keyring import Keyring
from kocnik_app.tablet.sync.log_sync import LogSync
from kocnik_app.tablet.sync.office_api import NoAnswerError, ask_office
from kocnik_app.tablet.sync.photo_sync import PhotoSync

SyncState = Literal["not-enrolled", "idle", "sending", "offline", "refused", "office-trouble"]

POLL_S = 60
FIRST_RETRY_S = 2
LONGEST_RETRY_S = 300
REFUSALS_PER_ROUND = 3
ASKING_S = 20
_UNSURE = ("",)
_TOKEN_REFUSED = (401, 403)
_BATCH_REFUSED = (400, 413, 422, 500)

log = logging.getLogger(__name__)


class DemoOffer(Message):
    code: str


class Connection(Model):
    """What the tablet remembers of its office. It holds the trains of these `stations`, or all."""

    token: str = ""
    tablet_name: str = ""
    demo: bool = False
    cursor: str = ""
    last_contact: AwareDatetime | None = None
    clock_offset: timedelta | None = None
    stations: tuple[str, ...] = ()


def retry_delay_s(failures: int) -> float:
    """Doubles with each failure. Chance keeps a yard of tablets from calling all at once."""
    longest = min(FIRST_RETRY_S << min(failures - 1, 20), LONGEST_RETRY_S)
    return random.uniform(0.75 * longest, longest)


class Sync:
    """`on_change` is called when the state, a record's state or the reference data changed.

    `now` is set to the services' reading of the device's clock, from the layer above, and
    `stations` to those whose trains the tablet wants. With none it gets every train.
    """

    def __init__(self, store: Store, browser: Browser) -> None:
        self._store = store
        self._browser = browser
        self._collection = store.collection("sync", Connection)
        self._connection = self._collection.get("office") or Connection()
        self._logs = LogSync(store, browser)
        self._photos = PhotoSync(store, browser)
        self.background = Background(store, browser, lambda: self._connection.token)
        self._keyring = Keyring(store, browser)
        self._key: OwnKey | None = None
        self._nudged = asyncio.Event()
        self._one_at_a_time = asyncio.Lock()
        self._task: asyncio.Task[None] | None = None
        self._background_task: asyncio.Task[None] | None = None
        self._batch_size = MAX_RECORDS_PER_PUSH
        self._refusals: Counter[int] = Counter()
        self.state: SyncState = "offline" if self._connection.token else "not-enrolled"
        self.on_change: Callable[[], object] = lambda: None
        self.now: Callable[[], datetime] = lambda: datetime.now(UTC)
        self.stations: Callable[[], Sequence[str]] = tuple
        self.after_pull: Callable[[], Awaitable[object]] | None = None
        browser.on_online = self.nudge

    @property
    def tablet_name(self) -> str:
        return self._connection.tablet_name

    @property
    def demo(self) -> bool:
        return self._connection.demo

    @property
    def last_contact(self) -> datetime | None:
        return self._connection.last_contact

    @property
    def clock_offset(self) -> timedelta | None:
        """The office's time less the tablet's, at the last contact."""
        return self._connection.clock_offset

    @property
    def held_stations(self) -> tuple[str, ...]:
        return tuple(filter(None, self._connection.stations))

    async def ask_for(self, number: str) -> bool:
        """Fetches the current trains of this number, and follows them. False if there is none."""
        try:
            async with asyncio.timeout(ASKING_S), self._one_at_a_time:
                found = await self._pull([number])
                await self._logs.exchange(self._connection.token, self._notify, only=found)
        except (NoAnswerError, TimeoutError):
            raise InputError.of("home.office-silent") from None
        self.nudge()
        return bool(found)

    def nudge(self) -> None:
        self._nudged.set()
        self.background.nudge()

    def nudge_if_reachable(self) -> None:
        """Without a network, each tap would otherwise cut the wait between tries short."""
        if self.state in ("idle", "sending"):
            self.nudge()

    async def enrol(self, code: str) -> None:
        try:
            async with self._one_at_a_time:
                await self._enrol(code, demo=self.demo)
        except ValidationError:
            raise InputError.of("device.enrol.wrong-code") from None
        except NoAnswerError as error:
            raise InputError.of(f"device.enrol.{_enrolment_trouble(error.status)}") from None
        self.nudge()

    def start(self) -> None:
        self._task = asyncio.create_task(self.run())
        self._background_task = asyncio.create_task(self.background.run())

    async def run(self) -> None:
        failures = 0
        while True:
            self._nudged.clear()
            wait_s = await self.exchange()
            failures = 0 if self.state == "idle" else failures + 1
            # The office's Retry-After is kept even when nudged.
            await asyncio.sleep(wait_s)
            with suppress(TimeoutError):
                delay_s = retry_delay_s(failures) if failures else POLL_S
                await asyncio.wait_for(self._nudged.wait(), delay_s)

    async def exchange(self) -> int:
        """One round with the office. Gives the seconds for which it asked to be left alone."""
        async with self._one_at_a_time:
            try:
                self._set_state(await self._round())
            except NoAnswerError as error:
                self._set_state(self._trouble(error.status))
                return error.retry_after_s
            except Exception:
                # Whatever went wrong, full storage included, the next round must still come.
                log.exception("Sync failed")
                self._set_state(self._trouble(500))
        return 0

    def _trouble(self, status: int | None) -> SyncState:
        if not self._connection.token:
            return "not-enrolled"
        if status is None:
            return "offline"
        return "refused" if status in _TOKEN_REFUSED else "office-trouble"

    async def _round(self) -> SyncState:
        if not self._connection.token:
            offer = await ask_office(self._browser, "demo", DemoOffer)
            await self._enrol(offer.code, demo=True)
        self._nudged.clear()
        self._key = await self._keyring.own_key()
        # An empty push first: no record is uploaded to a captive portal or with a dead token.
        held = (await self._push([])).held
        with suppress(StorageError):
            async with self._store.saving():
                self._store.outbox.queue_missing(held)
                if self._key:
                    self._store.outbox.queue_unsigned()
        all_taken = await self._send(self._store.outbox.waiting())
        # A train that he knows only by number may be another station's.
        today = self.now() + self._store.clock.kept.correction - timedelta(days=1)
        await self._pull(self._store.logs.numbers_without_consist(today) if self.stations() else ())
        if self.after_pull:
            with suppress(StorageError):
                await self.after_pull()
        all_taken &= await self._logs.exchange(self._connection.token, self._notify)
        await self._correct_clock()
        waiting = self._store.waiting_count()
        await self._photos.send(
            self._connection.token, lambda: self._store.waiting_count() > waiting
        )
        # Long logs come last, and give way to whatever he does meanwhile.
        all_taken &= await self._logs.download(
            self._connection.token, self._notify, self._nudged.is_set
        )
        return "idle" if all_taken else "office-trouble"

    async def _correct_clock(self) -> None:
        """Only after the logs have gone: the office redates them by the error that it was shown.

        It is not put back during a test, since a record whose times run backwards is void.
        """
        state, offset = self._store.clock, self._connection.clock_offset
        if offset is None or not state.is_news(offset):
            return
        if not (state.goes_back(offset) and self._store.runs()):
            with suppress(StorageError):
                async with self._store.saving():
                    self._store.correct_clock(self.now(), offset, by_office=True)
            self._notify()

    async def _enrol(self, code: str, demo: bool) -> None:
        key = await self._keyring.own_key()
        enrolment = Enrolment(code=code, tablet_id=self._store.tablet_id, key=key)
        enrolled = await ask_office(self._browser, "enrol", Enrolled, enrolment)
        connection = Connection(token=enrolled.token, tablet_name=enrolled.name, demo=demo)
        async with self._store.saving():
            self._collection.put("office", connection)
        self._connection = connection
        self._set_state("sending")

    async def _send(self, waiting: list[int]) -> bool:
        """Records that were refused before go last, so that they hold up no others."""
        sendable = filterfalse(self._store.outbox.is_too_large, waiting)
        queue = sorted(sendable, key=lambda sequence: self._refusals[sequence])
        refused = 0
        while queue and refused < REFUSALS_PER_ROUND:
            self._set_state("sending")
            batch = queue[: self._batch_size]
            if await self._deliver(batch):
                self._batch_size = min(self._batch_size + 1, MAX_RECORDS_PER_PUSH)
            elif len(batch) > 1:
                self._batch_size = len(batch) // 2
                continue
            else:
                self._refusals.update(batch)
                refused += 1
            del queue[: len(batch)]
        return refused == 0

    async def _deliver(self, batch: list[int]) -> bool:
        """Whether the office gave a receipt for every record of the batch."""
        texts = [self._store.outbox.text(sequence) for sequence in batch]
        to_sign = dict(zip(batch, texts, strict=True))
        proofs = await self._keyring.sign_records(to_sign, can_sign=self._key is not None)
        try:
            answer = await self._push(texts, list(map(proofs.get, batch)))
        except NoAnswerError as error:
            if error.status in _BATCH_REFUSED:
                return False
            # A weak signal may carry a smaller batch, and a proxy may drop a large one unanswered.
            self._batch_size = max(len(batch) // 2, 1)
            self._refusals.update(batch if len(batch) == 1 else ())
            raise
        hashes = {content_hash(text) for text in texts}
        receipts = [receipt for receipt in answer.receipts if receipt.sha256 in hashes]
        # With full storage the records stay waiting, but they should all reach the office.
        with suppress(StorageError):
            async with self._store.saving():
                for receipt in receipts:
                    self._store.outbox.mark(receipt)
                self._store.outbox.note_unsigned(each for each in proofs if not proofs[each])
        self._notify()
        return hashes == {receipt.sha256 for receipt in receipts}

    async def _push(self, texts: list[str], proofs: Sequence[Proof | None] = ()) -> Receipts:
        self._store.clock.see(self.now())
        push = push_of(self._store, self.now(), texts, proofs, self._key)
        answer = await ask_office(self._browser, "records", Receipts, push, self._connection.token)
        now = self.now()
        self._connection = self._connection.changed(
            last_contact=now, clock_offset=answer.office_time - now
        )
        return answer

    def _wanted(self, numbers: Sequence[str]) -> Wanted:
        stations = tuple(sorted({*self.stations()} - {""}))
        followed = self._store.logs.followed()
        if len(followed) > MAX_WANTED or not stations:
            stations, followed = (), []
        anew = stations != self._connection.stations
        return Wanted(stations=stations, trains=followed, numbers=numbers, anew=anew)

    async def _pull(self, numbers: Sequence[str] = ()) -> tuple[str, ...]:
        """Gives the trains that have one of the `numbers`."""
        wanted = self._wanted(numbers)
        while True:
            cursor, token = self._connection.cursor, self._connection.token
            path = f"changes?cursor={quote(cursor, safe='')}"
            if wanted == Wanted():
                changes = await ask_office(self._browser, f"{path}&logs=true", Changes, token=token)
            else:
                changes = await ask_office(self._browser, path, Changes, wanted, token)
            connection = self._connection.changed(cursor=changes.cursor)
            if wanted.anew:
                # Until the last page it has no list to go by, whichever stations it wants next.
                connection = connection.changed(
                    stations=_UNSURE if changes.more else wanted.stations
                )
            behind = (connection.clock_offset or timedelta()) - self._store.clock.kept.correction
            async with self._store.saving():
                self._store.apply_changes(
                    changes if cursor else changes.changed(reset=True), behind
                )
                if wanted.anew and not changes.more:
                    listed = {each.key for each in changes.changes if each.kind == "train"}
                    self._store.logs.keep_listed_only(listed)
                self._collection.put("office", connection)
            self._connection = connection
            if changes.changes or changes.reset or wanted.anew:
                self._notify()
            if not changes.more or changes.cursor == cursor:
                return changes.found

    def _set_state(self, state: SyncState) -> None:
        if state != self.state:
            self.state = state
            self._notify()

    def _notify(self) -> None:
        self.background.nudge()
        try:
            self.on_change()
        except Exception:
            log.exception("A screen failed to follow the sync")


def _enrolment_trouble(status: int | None) -> str:
    if status is None:
        return "no-office"
    if status == 409:
        return "already-enrolled"
    if status == 429:
        return "too-many-tries"
    return "wrong-code" if status < 500 else "office-trouble"
