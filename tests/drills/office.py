"""The real office, without a socket, and the network between it and the tablets."""

import shutil
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import httpx

from kocnik.log import acts
from kocnik_app.office import folder
from kocnik_app.office.access import standing, tablets
from kocnik_app.office.access.limits import Limit, Limits
from kocnik_app.office.app import create_app
from kocnik_app.office.context import Office
from kocnik_app.office.storage import database, logs
from kocnik_app.office.trains import consists, statuses
from kocnik_app.office.upkeep import backup
from tests.drills.machine import Fuse
from tests.support.trains import freight_train, wagon

NETWORK_FAULTS = ("request lost", "answer lost", "answer cut", "request repeated", "office killed")


@cache
def _application():
    return create_app(Office(Path(), Path()))


class DrilledOffice:
    name, skew = "office", None

    def __init__(self, data):
        self._data, self._path = data, folder.database_path(data, demo=False)
        self._backups = []
        self._client = httpx.AsyncClient(
            transport=httpx.ASGITransport(_application()), base_url="https://kocnik.example/"
        )
        data.mkdir()
        self.start()

    def start(self):
        folder.prepare(self._path)
        # The limit counts real minutes, and a drill packs a day into seconds.
        limits = Limits(tablet=Limit(10**6, 60))
        _application().state.office = Office(self._path, self._data, limits=limits)
        self.db = database.connect(self._path)
        standing.set_listed_only(self.db, False)

    def stop(self):
        self.db.close()

    @contextmanager
    def running(self, dies_after=None):
        fuse = Fuse()
        fuse.writes_left = dies_after
        with fuse.lit():
            yield fuse
        if fuse.blown:
            self.stop()
            with Fuse().lit():
                self.start()

    async def answer(self, path, headers, body):
        method = "POST" if body else "GET"
        answer = await self._client.request(method, path, headers=headers, content=body)
        assert answer.is_success, (path, answer.text)
        return answer.status_code, answer.content

    def enrolment_code(self, name):
        return tablets.issue_code(self.db, "drill", name)

    def back_up(self):
        self._backups.append(self._data.with_name(f"backup-{len(self._backups)}.sqlite"))
        assert backup.back_up(self._path, self._backups[-1])[1] == []

    def restore(self, dice):
        self.stop()
        # As after a dead disk: the tablets alone can bring back what is newer than the backup.
        shutil.rmtree(self._data)
        backup.restore(dice.choice(self._backups[-3:]), self._data)
        self.start()

    def plan(self, train_id, number):
        consists.save(self.db, "drill", train_id, freight_train(3, number=number), "Demo Ranžirni")

    def add_wagon(self, train_id, serial):
        now = consists.find(self.db, train_id)
        if now and 0 < len(now.train.vehicles) < 6:
            train = now.train.changed(vehicles=[*now.train.vehicles, wagon(serial)])
            consists.save(self.db, "drill", train_id, train, now.station, consists.stamp(now))

    def cancel(self, train_id):
        if log := logs.read(self.db, train_id):
            consists.enter(self.db, "drill", log, [acts.Closed()])

    def lists(self, train_id):
        return statuses.is_listed(self.db, train_id)

    def view(self, train_id):
        """The log, the train's page and its line on the board."""
        judged = statuses.judge(self.db, train_id)
        return judged and (judged.log, judged.status, statuses.find(self.db, train_id).card.answer)


class Network:
    """`fault` strikes the request that many `requests_ahead`, if the tablet makes so many."""

    def __init__(self, yard):
        self._yard, self.sent = yard, []
        self.fault, self.requests_ahead = None, 0

    async def carry(self, tablet, path, headers, body):
        yard = self._yard
        if tablet.offline_until > yard.step:
            return None
        self.requests_ahead -= 1
        fault, reply = self.fault if self.requests_ahead == -1 else None, None
        if body and path != "api/enrol":
            self.sent.append((path, headers, body))
        with yard.office.running(
            yard.dice.randrange(8) if fault == "office killed" else None
        ) as fuse:
            for _ in range({"request lost": 0, "request repeated": 2}.get(fault, 1)):
                reply = await yard.office.answer(path, headers, body)
        if fault and (fault != "office killed" or fuse.blown):
            yard.struck(fault)
        if fault == "answer cut":
            return reply[0], reply[1][: len(reply[1]) // 2]
        return None if fault == "answer lost" else reply
