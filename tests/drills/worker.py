"""A worker with today's tablet. He uses its services as the screens do."""

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.records.record import record_text
from kocnik.records.run import Tester
from kocnik_app.tablet.device import open_device
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.brake_tests.starting import Starting
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.consists import forming, reporting
from kocnik_app.tablet.services.consists.handing_over import (
    Comparing,
    Receiving,
    log_to_give,
    signed_code,
)
from kocnik_app.tablet.services.workspace import Workspace
from tests.drills.machine import STROKES, Page, walk_to_the_end
from tests.support.device import FakeKeys
from tests.support.trains import freight_train, wagon

TESTER = Tester(name="Demo pregledač 1", role="inspector")


class Worker:
    device = None

    def __init__(self, network):
        self._network, self._keys = network, FakeKeys()

    async def open(self, path):
        await self.close()
        self.device = await open_device(path, Page(self._network, self._keys))
        self.device.sync.now = lambda: clock.own()
        self.workspace = Workspace(self.device.store)
        await self.workspace.trains.finish_typing()
        await self.workspace.change_settings(
            station="Demo Ranžirni", unit="Demo TPV", tester=TESTER
        )
        return self.device.store.tablet_id

    async def close(self):
        if self.device:
            self.device.store.close()
        self.device = None

    async def enrol(self, code):
        await self.device.sync.enrol(code)

    async def sync(self):
        await self.device.sync.exchange()
        await self.workspace.trains.renew_cards()
        return self.device.sync.state

    async def form(self, number):
        return await forming.form(self.workspace, freight_train(3, number=number))

    async def _look(self, train_id):
        await self.workspace.trains.mark_seen(train_id, only_first=train_id in self.workspace.runs)
        return self.workspace.trains.status(train_id)

    async def report(self, train_id, event):
        await self._look(train_id)
        await reporting.report(self.workspace, train_id, event)

    async def add_wagon(self, train_id, serial):
        now = await self._look(train_id)
        if len(now.ids) < 6:
            await forming.apply(
                self.workspace, forming.adding(now, len(now.ids) + 1, wagon(serial))
            )

    async def remove_wagon(self, train_id):
        now = await self._look(train_id)
        if len(now.ids) > 3:
            await forming.apply(self.workspace, forming.removing(now, [now.ids[1]]))

    async def set_speed(self, train_id, speed):
        await self._look(train_id)
        await forming.type_into_train(self.workspace, train_id, "speed", speed_kmh=speed)
        await self.workspace.trains.finish_typing()

    async def undo(self, train_id):
        if self.workspace.trains.can_undo(train_id) and train_id not in self.workspace.runs:
            await self.workspace.trains.undo()

    async def depart(self, train_id):
        if (await self._look(train_id)).may_leave:
            await self.workspace.trains.do(train_id, acts.Departed())

    async def start_test(self, train_id):
        if (await self._look(train_id)).next_step == "confirm-consist":
            await self.workspace.trains.do(train_id, acts.Confirmed())
        if self.workspace.trains.status(train_id).next_step == "compare":
            await Comparing(self.workspace, train_id).answer(agrees=True)
        starting = Starting(self.workspace, train_id)
        starting.wanted_means = "train-locomotive"
        if not starting.has_a_test:
            raise InputError.of("due.no-test")
        await starting.start(TESTER, "Demo Ranžirni")

    async def end_test(self, train_id, outcome):
        walker = Walker(self.workspace, train_id)
        if walker.has_news:
            await walker.take_in()
        await walk_to_the_end(walker, outcome)
        for key in walker.missing_heading:
            await walker.set_heading(key, "12")
        signing = walker.signing(self.device)
        receiver = signing.receiver("Demo prometnik 1", STROKES) if signing.needs_receiver else None
        return record_text(await signing.seal(await signing.signer("", STROKES), receiver))

    async def code(self, train_id):
        return await signed_code(self.device.keyring, log_to_give(self.workspace, train_id))

    async def scan(self, code):
        receiving = Receiving(self.workspace, code)
        await receiving.check(self.device.keyring)
        await receiving.take()

    async def holdings(self):
        store = self.device.store
        listed = store._db.execute("SELECT id FROM trains WHERE heads != '' ORDER BY rowid")
        return {
            "trains": [train_id for (train_id,) in listed],
            "runs": {train_id: run.id for train_id, run in self.workspace.runs.items()},
            "records": [row.id for row in store.record_rows(10_000)],
        }

    def view(self, train_id):
        """The log, the train's screen and its line on the home screen."""
        trains = self.workspace.trains
        return trains.log(train_id), trains.status(train_id), trains.card(train_id).answer
