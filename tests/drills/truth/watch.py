"""Who has heard what, and the check of every "may leave" against the truth."""

from collections import Counter, deque
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from random import Random
from unittest.mock import patch
from uuid import UUID

from kocnik_app.office import clock as office_clock
from kocnik_app.tablet.services import clock
from tests.drills.truth import judge

DAWN = datetime(2027, 1, 11, 5, tzinfo=UTC)
# A paper takes long to make and read, so only some are.
PAPERS_READ = 0.1


class FalseGreenError(AssertionError):
    pass


class Watch:
    """The true time, each tablet's clock and network, and the reports that each device holds."""

    def __init__(self, seed, trace=None):
        self.now, self.counts, self.needless = DAWN, Counter(), Counter()
        self._ids, self._papers, self._trace = Random(seed), Random(seed), trace
        self.last_steps = deque(maxlen=12)
        self.office, self.tablets, self._in_hand = None, [], None
        self.skews, self.offline, self._heard, self._reports = {}, set(), {}, 0

    @contextmanager
    def running(self):
        def uuid4():
            return UUID(int=self._ids.getrandbits(128))

        with (
            patch.object(clock, "own", lambda: self.now + self.skews[self._in_hand]),
            patch.object(office_clock, "now", lambda: int(self.now.timestamp())),
            patch("uuid.uuid4", uuid4),
            patch("kocnik_app.tablet.storage.database.uuid4", uuid4),
        ):
            try:
                yield
            finally:
                for device in filter(None, [*self.tablets, self.office]):
                    device.close()
                clock.follow(None)

    def open(self, office, make_tablet, count):
        self.office, self._heard[office] = office, set()
        for number in range(1, count + 1):
            self._in_hand, self.skews[None] = None, timedelta()
            self.tablets.append(tablet := make_tablet())
            self.skews[tablet], self._heard[tablet] = timedelta(), set()
            office.enrol(self.take(tablet), f"Demo tablet {number}")
            self.sync(tablet)

    def take(self, tablet):
        self._in_hand = tablet
        tablet.take_up()
        return tablet

    def wait(self, **span):
        self.now += timedelta(**span)

    def note(self, what):
        self.counts[what] += 1
        self._tell(what)

    def _tell(self, what):
        self.last_steps.append(f"{self.now:%d %H:%M} {what}")
        if self._trace:
            self._trace(self.last_steps[-1])

    def at(self, device, what):
        """For an action that others have yet to hear of."""
        self.wait(minutes=1)
        self.note(what)
        self._reports += 1
        self._heard[device].add(self._reports)
        return device if device is self.office else self.take(device)

    def has_heard(self, device):
        return len(self._heard[device]) == self._reports

    def sync(self, tablet):
        if tablet not in self.offline:
            self.office.sync(self.take(tablet))
            tablet.after_sync()
            both = self._heard[tablet] | self._heard[self.office]
            self._heard[tablet], self._heard[self.office] = both, set(both)

    def sync_all(self):
        """The network is back. What one tablet derives from the news goes round as well."""
        self.offline.clear()
        for tablet in (*self.tablets, *self.tablets, self.tablets[0]):
            self.sync(tablet)

    def _showings(self, train_id, sections, with_papers):
        for tablet in self.tablets:
            if self.has_heard(tablet) and self.take(tablet).has(train_id):
                yield from tablet.showings(train_id, sections)
        if self.has_heard(self.office):
            yield from self.office.showings(train_id, sections)
            if with_papers and self._papers.random() < PAPERS_READ:
                yield from self.office.papers(train_id, sections)

    def check(self, train, train_id, ended_id=None):
        """`ended_id` is the train's last working, which may never leave again."""
        sections = [each.name for each in train.working.route.sections]
        for where, leave in self._showings(train_id, sections, with_papers=True):
            self.counts[f"read: {where}"] += 1
            if leave:
                self.counts['"may leave" judged'] += 1
                self._refuse(where, train, judge.objections(train, self.now, leave))
        for where, leave in self._showings(ended_id, sections, False) if ended_id else ():
            self._refuse(where, train, ["that working has ended"] if leave else [])

    def _refuse(self, where, train, objections):
        if objections:
            said = f"The {where} lets {train.working.number} leave, but {'; '.join(objections)}"
            raise FalseGreenError(said)

    def note_stop(self, tablet, train, cause):
        """A stop is needless if the true train could have left at its timetable's speed."""
        if self.has_heard(tablet) and not judge.objections(train, self.now):
            self.needless[cause] += 1
            self._tell(f"needless stop: {cause}")
