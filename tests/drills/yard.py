"""One shift in a yard: three tablets and the office work the same trains through faults."""

import asyncio
import logging
import random
from collections import Counter
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

from kocnik.log import acts
from kocnik.log.hindsight import passed_over
from kocnik.log.history import history_of
from kocnik_app.office.storage import database, ledger, logs
from kocnik_app.office.upkeep.verify import verify
from tests.drills.machine import drilled
from tests.drills.office import NETWORK_FAULTS, DrilledOffice, Network
from tests.drills.tablets import Tablet
from tests.drills.witness import EVENTS, Witness

MORNING = datetime(2027, 1, 11, 5, tzinfo=UTC)
TRAINS_IN_HAND = 3
WRONG_BY_HOURS = (-72, -26, -2, -0.2, 0.2, 2, 26, 72)
# By how often each is tried.
FAULTS = {"network": 8, "partition": 2, "kill": 5, "late repeat": 2, "clock": 2, "old code": 3}
FAULTS |= {"restore": 0.6}
WORK = {"sync": 8, "test": 9, "report": 1.5, "edit": 2, "hand over": 2, "office": 1, "form": 0.3}


class Yard:
    def __init__(self, folder, seed, first_release=None, trace=lambda *words: None):
        self.folder, self._first_release, self._trace = folder, first_release, trace
        self.dice, self.ids = random.Random(f"yard {seed}"), random.Random(f"ids {seed}")
        self.now, self.step, self.in_hand = MORNING, 0, None
        self.faults, self.counts = Counter(), Counter()
        self.witness, self.network = Witness(), Network(self)
        self.trains, self._codes, self._serial = [], [], 100
        # By train, the entries that a tablet has held, less those that the office made.
        self._stored, self._looked = {}, {}

    def shift(self, faults):
        with (
            drilled(self.ids.getrandbits),
            patch("kocnik_app.tablet.services.clock.own", lambda: self.now + self.in_hand.skew),
            patch("kocnik_app.tablet.services.clock.now", self._tablets_time),
            patch("kocnik_app.office.clock.now", lambda: int(self.now.timestamp())),
            _no_error_logged(),
        ):
            asyncio.run(self._shift(faults))

    def _tablets_time(self):
        """All the tablets share this process, and each has its own correction."""
        own, state = self.now + self.in_hand.skew, self.in_hand.worker.device.store.clock
        state.see(own)
        return own + state.kept.correction

    async def _shift(self, faults):
        self.office = DrilledOffice(self.folder / "office")
        self.tablets = [
            Tablet("a", self),
            Tablet("b", self),
            Tablet("c", self, self._first_release),
        ]
        try:
            for tablet in self.tablets:
                await tablet.do("open", tablet.path)
                assert (await tablet.do("enrol", self.office.enrolment_code(tablet.name))).done
            self.office.back_up()
            while self.faults.total() < faults:
                self._pass_time()
                tablet = self.dice.choice(self.tablets)
                await (self._fault if self.dice.random() < 0.45 else self._work)(tablet)
            await self._end_of_shift()
        finally:
            self.office.stop()
            for tablet in self.tablets:
                await tablet.do("close")

    def _pass_time(self):
        self.step += 1
        self.now += timedelta(seconds=self.dice.randrange(20, 200))

    def _pick(self, weights):
        return self.dice.choices(list(weights), list(weights.values()))[0]

    def struck(self, fault):
        self.faults[fault] += 1
        self._trace(self.step, "FAULT", fault)

    async def _fault(self, tablet):
        dice = self.dice
        match self._pick(FAULTS):
            case "network":
                self.network.fault = dice.choice(NETWORK_FAULTS)
                self.network.requests_ahead = dice.randrange(4)
                await self._order(tablet, "sync")
                self.network.fault = None
            case "partition" if tablet.offline_until <= self.step:
                tablet.offline_until = self.step + dice.randrange(5, 40)
                self.struck("partition")
            case "kill":
                await self._work(tablet, dies_after=dice.choice([0, 1, 2, 3, 5, 8, 13, 21]))
            case "late repeat" if self.network.sent:
                await self.office.answer(*dice.choice(self.network.sent))
                self.struck("request repeated late")
                self._look(self.office)
            case "clock":
                hours = dice.choice(WRONG_BY_HOURS) if not tablet.skew else 0
                tablet.skew = timedelta(hours=hours)
                self._trace(self.step, tablet.name, "clock", hours)
                self.struck("clock jumped")
                self._look(tablet)
            case "old code" if self._codes:
                self.struck("old code")
                await self._order(tablet, "scan", dice.choice(self._codes))
            case "restore":
                self.office.restore(dice)
                self.witness.forget("office")
                self._looked.clear()
                self.struck("office restored")
                self._look(self.office)

    async def _work(self, tablet, dies_after=None):
        dice, held = self.dice, (await tablet.do("holdings")).gave
        kind = self._pick(WORK) if len(self.trains) >= TRAINS_IN_HAND else "form"
        train_id = dice.choice([*self.trains[-TRAINS_IN_HAND:], *held["runs"]] or [None])
        self._serial += 1

        async def order(*words):
            return await self._order(tablet, *words, dies_after=dies_after)

        if kind == "office" or (kind == "form" and dice.random() < 0.3):
            self._in_the_office(kind, train_id)
        elif kind == "form":
            if formed := (await order("form", f"DEMO {self._serial}")).gave:
                self.trains.append(formed)
                self._look(tablet)
        elif kind == "sync" or (train_id not in held["trains"] and not tablet.process):
            await order("sync")
        elif tablet.process and (await order("take_offered", train_id)).done:
            self.counts["copies taken by 1.0.0"] += 1
        elif kind == "test" and train_id in held["runs"]:
            await order(
                "end_test", train_id, self._pick({"passed": 8, "failed": 1, "abandoned": 1})
            )
        elif kind == "test":
            await order("start_test", train_id)
        elif kind == "report":
            await order("report", train_id, dice.choice(list(EVENTS)))
        elif kind == "edit":
            edits = [["add_wagon", self._serial], ["remove_wagon"], ["undo"], ["depart"]]
            edits.append(["set_speed", dice.choice([60, 70, 80])])
            name, *arguments = edits[0] if tablet.process else dice.choice(edits)
            await order(name, train_id, *arguments)
        elif code := (await order("code", train_id)).gave:
            self._codes.append(code)
            await self._order(
                dice.choice([t for t in self.tablets if t is not tablet]), "scan", code
            )

    def _in_the_office(self, kind, train_id):
        chance = self.dice.random()
        self._trace(self.step, "office", kind, train_id, round(chance, 2))
        if kind == "form":
            self.trains.append(f"planned-{self._serial}")
            self.office.plan(self.trains[-1], f"DEMO {self._serial}")
        elif chance < 0.5:
            self.office.back_up()
        elif chance < 0.9:
            self.office.add_wagon(train_id, self._serial)
        else:
            self.office.cancel(train_id)
        self._look(self.office)

    async def _order(self, tablet, order, *arguments, dies_after=None):
        outcome = await tablet.do(order, *arguments, dies_after=dies_after)
        shown = [str(each)[:32] for each in (*arguments, outcome.gave or "", outcome.refused)]
        self._trace(self.step, tablet.name, order, *shown)
        if outcome.killed:
            self.struck("tablet killed")
        if order == "start_test":
            for run_id in (await tablet.do("holdings")).gave["runs"].values():
                self.witness.test_began(run_id, self.step)
        if order == "end_test" and outcome.done:
            self.witness.sealed(outcome.gave, self.step)
        self._look(tablet)
        if order == "sync":
            self._look(self.office)
            if tablet.process and outcome.gave == "idle":
                await self._check_copies(tablet, self.trains[-TRAINS_IN_HAND:])
        return outcome

    def _view(self, holder, train_id):
        if holder is self.office:
            return holder.view(train_id)
        self.in_hand = holder
        if not holder.process and holder.worker.workspace.trains.has(train_id):
            return holder.worker.view(train_id)

    def _look(self, holder):
        """At each train that he holds more or less of than before, or sees by another clock."""
        if holder is not self.office and holder.process:
            return
        db = holder.db if holder is self.office else holder.worker.device.store._db
        sizes = db.execute("SELECT train_id, count(*) FROM log_entries GROUP BY 1").fetchall()
        for train_id, size in sizes:
            key, basis = (holder.name, train_id), (size, holder.skew)
            is_new, self._looked[key] = self._looked.get(key) != basis, basis
            if is_new and (view := self._view(holder, train_id)):
                log, status, _ = view
                self.counts["looks"] += 1
                self.counts["may leave"] += self.witness.look(holder.name, self.step, *view)
                numbers = [each.number for each in status.train.vehicles]
                assert len({*numbers}) == len(numbers) or not status.may_leave, "a wagon is doubled"
                if holder is not self.office:
                    stored = self._stored.setdefault(train_id, set())
                    stored.update(entry.id for entry in log if entry.device != "office")

    async def _check_copies(self, tablet, trains):
        """1.0.0 keeps no log. The copy that it has just been sent must ask for no less."""
        for train_id in trains:
            if (await tablet.do("copy_looks_fine", train_id)).gave:
                view = self.office.view(train_id)
                assert view and view[1].may_leave, f"1.0.0 was sent {train_id} as fine"
                self.counts["fine copies"] += 1

    async def _settle(self):
        for tablet in 3 * self.tablets:
            self._pass_time()
            state = (await self._order(tablet, "sync")).gave
        assert state == "idle"

    async def _end_of_shift(self):
        for tablet in self.tablets:
            tablet.offline_until, tablet.skew = 0, timedelta()
        await self._settle()
        for tablet in self.tablets:
            if tablet.process:
                await self._check_copies(tablet, self.trains)
                self._check_trains([each for each in self.tablets if each is not tablet])
                self._trace(self.step, tablet.name, "is updated")
                await tablet.update()
                self._look(tablet)
                await self._settle()
        self._check_trains(self.tablets)
        self._looked.clear()
        for holder in (self.office, *self.tablets):
            self._look(holder)
        await self._check_records()
        self.counts.update(records=len(self.witness.records), trains=len(self.trains))

    def _check_trains(self, tablets):
        for train_id in self.trains:
            office, *views = (self._view(each, train_id) for each in [self.office, *tablets])
            held = {entry.id for entry in office[0]} if office else set()
            assert self._stored.get(train_id, set()) <= held, f"entries of {train_id} are lost"
            for tablet, view in zip(tablets, views, strict=True):
                if view or self.office.lists(train_id):
                    assert view and {entry.id for entry in view[0]} == held, (tablet.name, train_id)
                    assert view[1] == office[1] and view[2] == office[2] == office[1].answer

    async def _check_records(self):
        db = self.office.db
        numbers = dict(map(tuple, database.rows(db, "SELECT id, number FROM records")))
        held = {name: ledger.content(db, number).decode() for name, number in numbers.items()}
        assert held == self.witness.records
        assert database.value(db, "SELECT count(*) FROM ledger") == len(held)
        # Only a clock that jumped may make the office doubt a record.
        for (parts,) in database.rows(db, "SELECT differences FROM records"):
            assert {*(parts or "").split()} <= {"times", "full_test"}
        assert not database.rows(
            db, "SELECT 1 FROM records WHERE recomputed NOT IN (?, ?)", "same", "differs"
        )
        assert verify(db)[1] == []
        on_tablets = [(await each.do("holdings")).gave["records"] for each in self.tablets]
        assert sorted(name for names in on_tablets for name in names) == sorted(held)
        for train_id in self.trains:
            log = logs.read(db, train_id)
            self.counts["entries"] += len(log)
            skipped = passed_over(history_of(log))
            tests = (e for e in log if isinstance(e.act, acts.Tested) and e.id not in skipped)
            counted = Counter(entry.record for entry in tests if entry.record)
            signed = database.rows(db, "SELECT id FROM records WHERE sheet_id = ?", train_id)
            assert counted == {name: 1 for (name,) in signed}, f"tests of {train_id}: {counted}"


@contextmanager
def _no_error_logged():
    """Sync and the office log what they cannot handle, and carry on. A drill must not."""
    errors, handler = [], logging.Handler(logging.ERROR)
    handler.emit = lambda record: errors.append(handler.format(record))
    logging.getLogger().addHandler(handler)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(handler)
    assert not errors, errors[0]
