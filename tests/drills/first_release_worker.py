"""A worker with a tablet of 1.0.0. It runs on that release's code, in a process of its own.

Its store, sync, desk and walker are the real ones. What its screens did is done here in the same
way. Orders and answers are lines of JSON, and so are its requests to the office.
"""

import asyncio
import json
import random
import sys
from datetime import datetime
from pathlib import Path

from kocnik.check import check_train
from kocnik.due import Happening, vehicles_to_check
from kocnik.errors import InputError
from kocnik.exchange.handover import handover_file, read_handover
from kocnik.record import Signature, record_text
from kocnik.reference import Handover
from kocnik.run import Plan, Run, Tester
from kocnik.sheet import due_for, handover_of, received_sheet, untested_events, with_reported
from kocnik_app.tablet.ui.testing.walker import Walker

import kocnik
from kocnik.procedure.planning import check_plan, procedure_for
from kocnik.procedure.sealing import make_record
from kocnik_app.tablet import sync
from kocnik_app.tablet.device import open_device
from kocnik_app.tablet.ui import desk
from kocnik_app.tablet.ui.parts.wording import test_status
from tests.drills.machine import STROKES, Fuse, Page, drilled, walk_to_the_end
from tests.support.trains import freight_train, wagon

TESTER = Tester(name="Demo pregledač 3", role="inspector")


class Clock(datetime):
    shown = None

    @classmethod
    def now(cls, tz=None):
        return cls.shown


def say(**message):
    print(json.dumps(message), flush=True)


async def network(path, headers, body):
    say(request=[path, headers, body and body.decode()])
    reply = json.loads(sys.stdin.readline())
    return reply and (reply[0], reply[1].encode("latin-1"))


class Worker:
    device = None

    async def open(self, path):
        await self.close()
        self.device = await open_device(path, Page(network))
        self.desk = desk.Desk(self.device.store)
        await self.desk.change_settings(station="Demo Ranžirni")
        return self.device.store.tablet_id

    async def close(self):
        if self.device:
            self.device.store.close()
        self.device = None

    async def enrol(self, code):
        await self.device.sync.enrol(code)

    async def sync(self):
        await self.device.sync.exchange()
        return self.device.sync.state

    async def form(self, number):
        return (await self.desk.create(freight_train(3, number=number))).id

    def _free(self, train_id):
        if train_id in self.desk.runs or not self.desk.sheets.get(train_id):
            raise InputError.of("consist.under-test")
        return self.desk.sheet(train_id)

    async def report(self, train_id, event):
        sheet = with_reported(self._free(train_id), [Happening(event=event)], Clock.now())
        await self.desk.edit(sheet)

    async def add_wagon(self, train_id, serial):
        train = self._free(train_id).train
        if len(train.vehicles) < 6:
            vehicles = [*train.vehicles, wagon(serial)]
            await self.desk.edit_train(train_id, train.changed(vehicles=vehicles))

    async def start_test(self, train_id):
        sheet = self._free(train_id)
        happened = untested_events(sheet) or [Happening(event="doubt")]
        tests = due_for(sheet, happened, Clock.now()).tests
        procedure = procedure_for(sheet.train, tests)
        plan = Plan(
            procedure=procedure,
            tests=tests,
            events=[each.event for each in happened],
            train=sheet.train,
            rulebook=self.desk.rulebook.ref,
            station="Demo Ranžirni",
            testers=[TESTER],
            means="train-locomotive",
            checked=[*vehicles_to_check(sheet.train, happened)] if procedure == "shortened" else [],
        )
        check_plan(plan)
        run = Run(id=desk.new_id(), sheet_id=train_id, started_at=Clock.now(), plan=plan)
        await self.desk.start_run(run, sheet)

    async def end_test(self, train_id, outcome):
        walker = Walker(self.desk, train_id)
        await walk_to_the_end(walker, outcome)
        signed = {"at": Clock.now(), "strokes": STROKES}

        def make(sequence):
            return make_record(
                walker.run,
                self.desk.rulebook_of(walker.run.plan.rulebook),
                tablet_id=self.device.store.tablet_id,
                sequence=sequence,
                signer=Signature(name=TESTER.name, role=TESTER.role, **signed),
                receiver=Signature(name="Demo prometnik 1", **signed),
                full_test=self.desk.sheet(train_id).full_test,
            )

        return record_text(await self.desk.seal(make, ()))

    async def code(self, train_id):
        return handover_file(handover_of(self._free(train_id), Clock.now())).decode()

    async def _take(self, handover):
        if handover.sheet_id in self.desk.runs:
            raise InputError.of("consist.under-test")
        known = self.desk.sheets.get(handover.sheet_id)
        await self.desk.keep(received_sheet(handover, known, Clock.now()))

    async def scan(self, code):
        """He heeds the warning that a code is older than what he has."""
        handover = read_handover(code)
        known = self.desk.sheets.get(handover.sheet_id)
        timeline = known.timeline if known else ()
        if any(each.at > handover.made_at and each.kind != "received" for each in timeline):
            raise InputError.of("transfer.older")
        await self._take(handover)

    def _offered(self, train_id):
        shelves = (self.device.store.reference(kind, Handover) for kind in ("recent", "prepared"))
        return next(filter(None, (shelf.get(train_id) for shelf in shelves)), None)

    async def take_offered(self, train_id):
        """Its home screen offers a train that it lacks, or that was tested elsewhere since."""
        copy, own = self._offered(train_id), self.desk.sheets.get(train_id)
        theirs, ours = copy and copy.last_test, own and own.last_test
        if not copy or (own and not (theirs and (not ours or theirs.at > ours.at))):
            raise InputError.of("transfer.older")
        await self._take(copy)

    async def copy_looks_fine(self, train_id):
        """Whether both banners are green on the screen that offers the office's copy."""
        if copy := self._offered(train_id):
            tone = test_status(received_sheet(copy, None, Clock.now()), Clock.now(), "hr")[0]
            return tone == "go" and check_train(copy.train, self.desk.rulebook).verdict == "go"

    async def holdings(self):
        store, runs = self.device.store, self.desk.runs
        return {
            "trains": [sheet.id for sheet in self.desk.sheets.all()],
            "runs": {train_id: run.id for train_id, run in runs.items()},
            "records": [row.id for row in store.record_rows(10_000)],
        }


async def obey(worker, dice):
    while line := sys.stdin.readline():
        order, fuse, answer = json.loads(line), Fuse(), {}
        Clock.shown, fuse.writes_left = datetime.fromisoformat(order["now"]), order["writes_left"]
        dice.seed(order["seed"])
        try:
            with fuse.lit():
                answer["gave"] = await getattr(worker, order["do"])(*order["with"])
        except InputError as error:
            answer["refused"] = error.problems[0].key
        say(**answer, killed=fuse.blown)


if __name__ == "__main__":
    assert not (Path(kocnik.__file__).parent / "log").exists(), "this is not release 1.0.0"
    desk.datetime = sync.datetime = Clock
    dice = random.Random()
    with drilled(dice.getrandbits):
        asyncio.run(obey(Worker(), dice))
