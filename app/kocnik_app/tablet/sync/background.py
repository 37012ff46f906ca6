"""Leaves the waiting records with the browser, which can send them while the app is closed."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from datetime import UTC, datetime

from kocnik.wire.proofs import Proof
from kocnik.wire.protocol import OwnKey, Push
from kocnik_app.tablet.platform.browser import Browser
from kocnik_app.tablet.storage.store import Store
from kocnik_app.tablet.sync.keyring import Keyring

# Copies take storage that new records need. Any older ones go when the app is open.
MOST_COPIES = 50

log = logging.getLogger(__name__)


def push_of(
    store: Store,
    own: datetime,
    texts: Sequence[str],
    proofs: Sequence[Proof | None],
    key: OwnKey | None,
) -> Push:
    """`own` is the time by the device's clock."""
    return Push(
        sent_at=own,
        records=tuple(texts),
        proofs=tuple(proofs),
        key=key,
        corrected_by_s=int(store.clock.kept.correction.total_seconds()),
        clock_jumped=store.clock.kept.jumped,
    )


class Background:
    """Apart from the sync's rounds, which a weak signal may hold up until the app is closed."""

    def __init__(self, store: Store, browser: Browser, token: Callable[[], str]) -> None:
        self._outbox, self._browser, self._token = store.outbox, browser, token
        self._store = store
        self._keyring = Keyring(store, browser)
        self._nudged = asyncio.Event()
        self._left: object = None

    def nudge(self) -> None:
        self._nudged.set()

    async def run(self) -> None:
        while True:
            self._nudged.clear()
            await self.renew()
            await self._nudged.wait()

    async def renew(self) -> None:
        outbox, token = self._outbox, self._token()
        try:
            waiting = outbox.newest_waiting(MOST_COPIES) if token else {}
            if (token, waiting) != self._left:
                await self._browser.leave_for_sending(
                    list(waiting), lambda sha256: self._push_of(waiting[sha256]), token
                )
                self._left = token, waiting
        except Exception as error:
            # As with full storage. The records are safe, and go when the app is open.
            log.warning("No copies for sending in the background: %s", error)

    async def _push_of(self, sequence: int) -> str:
        """Signed now, as the service worker does not sign. It only sets `sent_at` anew."""
        text, key = self._outbox.text(sequence), await self._keyring.own_key()
        proofs = await self._keyring.sign_records({sequence: text}, can_sign=key is not None)
        push = push_of(self._store, datetime.now(UTC), [text], [proofs.get(sequence)], key)
        return push.model_dump_json()
