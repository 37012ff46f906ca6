"""What the tablet knows of its device's clock. Writes go inside `Store.saving`."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from pydantic import AwareDatetime

from kocnik.base.model import Model
from kocnik_app.tablet.storage.collection import Collection

# A device puts its own clock right by less than this, and an answer is on its way for less.
SMALL = timedelta(minutes=2)
_MOVES_KEPT = 5
_KEY = "clock"


class Kept(Model):
    """`latest` is the furthest that the device's clock has shown since it was last checked.

    `jumped` since the last sync. `moves`: when the time was put forward, and by how much.
    `misdated` are the changes and reports logged while it was doubted: each a train and an entry.
    """

    correction: timedelta = timedelta()
    latest: AwareDatetime | None = None
    doubted: bool = False
    jumped: bool = False
    moves: tuple[tuple[AwareDatetime, timedelta], ...] = ()
    misdated: tuple[tuple[str, str], ...] = ()


class ClockState:
    def __init__(self, collection: Collection[Kept]) -> None:
        self._collection = collection
        self._stored = self.kept = collection.get(_KEY) or Kept()

    def see(self, own: datetime) -> None:
        """A reading of the device's clock."""
        latest = self.kept.latest
        if latest is None or own - latest > timedelta(seconds=1):
            self.kept = self.kept.model_copy(update={"latest": own})
        elif latest - own > SMALL:
            self.kept = self.kept.changed(latest=own, doubted=True, jumped=True)

    def note_dated(self, entries: Iterable[tuple[str, str]]) -> None:
        if self.kept.doubted:
            self.kept = self.kept.changed(misdated=(*self.kept.misdated, *entries))

    @property
    def wants_saving(self) -> bool:
        kept, stored = self.kept, self._stored
        has_moved = kept.latest and stored.latest and kept.latest - stored.latest > SMALL
        return bool(has_moved) or kept.doubted != stored.doubted

    def save(self) -> None:
        self._collection.put(_KEY, self.kept)
        self._stored = self.kept

    def goes_back(self, correction: timedelta) -> bool:
        return self.kept.correction - correction > SMALL

    def is_news(self, correction: timedelta) -> bool:
        kept = self.kept
        return kept.doubted or kept.jumped or abs(correction - kept.correction) > SMALL

    def correct(self, own: datetime, correction: timedelta, *, by_office: bool) -> None:
        """The true time is `correction` later than `own`."""
        correction = correction if abs(correction) > SMALL else timedelta()
        before = self.kept.correction
        moves = (*self.kept.moves, (own + before, correction - before))
        self.kept = Kept(
            correction=correction,
            latest=own,
            jumped=not by_office,
            moves=moves[-_MOVES_KEPT:] if correction >= before else (),
        )
        self.save()
