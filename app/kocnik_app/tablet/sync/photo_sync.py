"""Sends photos, a piece at a time, after everything else. They never hold up a record."""

from collections.abc import Callable

from kocnik.wire.protocol import MAX_PHOTOS_ASKED, PhotoHeld, PhotosAsked, PhotosHeld
from kocnik_app.tablet.platform.browser import Browser
from kocnik_app.tablet.storage.store import Store
from kocnik_app.tablet.sync.office_api import NoAnswerError, ask_office

PIECE_BYTES = 64_000
# No record in the office names it yet, as with a second inspector's.
_TOO_EARLY = 409
_REFUSED = 422


class PhotoSync:
    def __init__(self, store: Store, browser: Browser) -> None:
        self._store, self._browser = store, browser
        self._asked_about_sent = False

    async def send(self, token: str, gives_way: Callable[[], bool]) -> None:
        """Stops between two pieces once `gives_way`, and goes on from there the next time."""
        photos = self._store.photos
        waiting = photos.waiting()
        # Once after each start: an office that was restored from a backup may lack some.
        hashes = waiting + ([] if self._asked_about_sent else photos.sent())
        if not hashes:
            return
        asked = PhotosAsked(sha256=tuple(hashes[:MAX_PHOTOS_ASKED]))
        known = await ask_office(self._browser, "photos", PhotosHeld, asked, token)
        async with self._store.saving():
            for sha256 in asked.sha256:
                if (sha256 in known.complete) == (sha256 in waiting):
                    photos.mark(sha256, "sent" if sha256 in waiting else "waiting")
        self._asked_about_sent = True
        offered = dict.fromkeys([*waiting, *asked.sha256])
        lacking = [sha256 for sha256 in offered if sha256 not in known.complete]
        for sha256 in lacking:
            try:
                await self._upload(sha256, known.held.get(sha256, 0), token, gives_way)
            except NoAnswerError as error:
                if error.status not in (_TOO_EARLY, _REFUSED):
                    raise

    async def _upload(
        self, sha256: str, held: int, token: str, gives_way: Callable[[], bool]
    ) -> None:
        jpeg = self._store.photos.get(sha256) or b""
        while held < len(jpeg) and not gives_way():
            path = f"photos/{sha256}?offset={held}&size={len(jpeg)}"
            piece = jpeg[held : held + PIECE_BYTES]
            answer = await ask_office(self._browser, path, PhotoHeld, piece, token)
            if answer.complete:
                async with self._store.saving():
                    self._store.photos.mark(sha256, "sent")
            if answer.held == held:
                return
            held = answer.held
