"""What happens to the trains of one shift, and what the workers enter of it."""

from datetime import date, datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

from tests.drills.truth import entering, judge, world
from tests.drills.truth.readying import GivenUpError, Readying
from tests.drills.truth.watch import Watch

WAGONS = 24
LAST_DAY = date(2027, 1, 13)


class Shift(Readying):
    """Trains follow one another, and are made of the wagons that earlier ones left.

    On an `honest` day nobody is in a hurry, nothing breaks, and clocks and network are sound.
    """

    def __init__(self, seed, honest=False, trace=None):
        self.dice, self.watch, self._honest = Random(seed), Watch(seed, trace), honest
        self.siding = [world.wagon(serial, self.dice) for serial in range(1, WAGONS + 1)]
        self._locomotives = [world.locomotive(serial) for serial in (1, 2, 3)]
        self._unit = world.unit(1)
        ends = datetime.combine(
            LAST_DAY + timedelta(1), datetime.min.time(), ZoneInfo("Europe/Zagreb")
        )
        self.people = [
            world.Person("p1", "Demo pregledač 1", "inspector", ends),
            world.Person("p2", "Demo pregledač 2", "inspector"),
            world.Person("p3", "Demo pregledač 3", "inspector"),
            world.Person("k1", "Demo kondukter 1", "conductor"),
        ]
        self.train = self.holder = self._ended_id = self._formed_like = None
        self._goal = 0

    def play(self, departures, make_tablet, make_office):
        watch, self._goal = self.watch, departures
        workers = [entering.worker(e, LAST_DAY if e.barred_from else None) for e in self.people]
        lists = entering.lists([*self.siding, *self._locomotives, self._unit], workers)
        with watch.running():
            watch.open(make_office(lists), make_tablet, 2)
            for tablet in watch.tablets:
                watch.take(tablet).signs_in(self.people[2])
            self.holder = watch.tablets[0]
            while not self._is_over:
                self._run_a_train()
            watch.counts["taps"] = sum(tablet.taps for tablet in watch.tablets)

    @property
    def _is_over(self):
        return self.watch.counts["departures"] >= self._goal

    def hurried(self, chance):
        return not self._honest and self.dice.random() < chance

    happens = hurried

    @property
    def _other(self):
        return next(each for each in self.watch.tablets if each is not self.holder)

    def act(self, what):
        return self.watch.at(self.holder, what)

    def check(self):
        self.watch.check(self.train, self.holder.train_id, self._ended_id)

    def maybe_sync(self):
        if self.dice.random() < 0.3:
            self.watch.sync(self.holder)
            self.watch.sync(self._other)

    def _event(self, name, vehicles=()):
        judge.happened(self.train, name, self.watch.now, vehicles)

    # A train's life

    def _run_a_train(self):
        self._form()
        try:
            for turns_left in range(self.dice.randint(0, 2 if self.train.wagons else 7), -1, -1):
                while self.train.ahead:
                    if self._is_over:
                        return
                    self._run_a_section()
                if turns_left:
                    self._go_on()
        except GivenUpError:
            self.watch.note("train given up")
        self._disband()

    def _working_from(self, station, kind):
        fitting = (e for e in world.TIMETABLE if (e.route.start, e.kind) == (station, kind))
        return self.dice.choice(list(fitting))

    def _load(self, wagons):
        load_t = self.dice.choice([0, 30, 55, None])
        for wagon in wagons:
            wagon.load_t = self.dice.choice([0, 20, 40, 58]) if load_t is None else load_t

    def _from_siding(self, count):
        """Those that were set out last stand nearest."""
        wagons = self.dice.sample(self.siding[-2 * count - 2 :], count)
        self.siding = [each for each in self.siding if each not in wagons]
        self._load(wagons)
        return wagons

    def _form(self):
        watch, like, self._ended_id = self.watch, self._formed_like, None
        if like and self.hurried(0.3):
            earlier_id, vehicles = like
            self.siding = [each for each in self.siding if each not in vehicles]
            self._load(vehicles[1:])
        elif self.dice.random() < 0.25:
            earlier_id, vehicles = None, [self._unit]
        else:
            wagons = self._from_siding(self.dice.randint(2, 7))
            earlier_id, vehicles = None, [self.dice.choice(self._locomotives), *wagons]
        kind = "freight" if vehicles[1:] else "multiple-unit"
        train = self.train = world.Train(self._working_from(world.HUB, kind), vehicles)
        if earlier_id:
            self.act("formed like an earlier train").form_like(earlier_id, train.working)
        elif self.dice.random() < 0.5:
            self._plan()
        else:
            self.act("formed on the tablet").form(train.working)
            self.holder.append(vehicles)
        train.vehicles[0].position = self.holder.status.train.vehicles[0].position
        self.maybe_sync()
        if train.wagons and self.hurried(0.15):
            self.make_ready_or_leave()
            self._divert()
        watch.take(self.holder)

    def make_ready_or_leave(self):
        try:
            self.make_ready()
        except GivenUpError:
            return

    def _plan(self):
        train, watch = self.train, self.watch
        if train.wagons:
            train.vehicles[0].position = judge.locomotive_position(train, train.working.speed_kmh)
        blank = [each for each in train.wagons if self.hurried(0.3)]
        train_id = watch.at(watch.office, "planned in the office").plan(train, blank)
        watch.offline.discard(self.holder)
        watch.sync(self.holder)
        self.holder.train_id = train_id

    def _run_a_section(self):
        watch = self.watch
        if self.hurried(0.15):
            watch.offline.add(self.dice.choice(watch.tablets))
        if self.happens(0.25):
            self.make_ready()
        while self.happens(0.35):
            self._something_happens()
            self.maybe_sync()
            self.check()
        self.make_ready()
        self.act("departures").depart()
        judge.departed(self.train, watch.now)
        watch.wait(minutes=self.dice.randint(20, 90))
        self.act("station reached").reach(self.train.ahead[0].to)
        judge.reached(self.train, watch.now)
        self.maybe_sync()

    def _go_on(self):
        train, watch = self.train, self.watch
        self.check()
        if self.happens(0.1):
            watch.wait(hours=self.dice.choice([10, 20, 30]))
        same_loads = not train.wagons or self.dice.random() < 0.4
        if not same_loads:
            self._load(train.wagons)
        train.working, train.passed = self._working_from(train.station, train.working.kind), 0
        self._ended_id = self.holder.train_id
        self.act("next working").go_on_as(train.working, same_loads)
        self._turn()
        self._event("renumbered")
        if self.hurried(0.15) and watch.take(self._other).has(self._ended_id):
            # His tablet has not heard of the next working yet.
            event = self.dice.choice(["doubt", "driver-changed"])
            self._other.train_id = self._ended_id
            watch.at(self._other, f"{event}, on the working before").report(event)
            self._event(event)
            self.maybe_sync()
        self.check()
        self._ended_id = None

    def _turn(self):
        self.train.vehicles = [self.train.vehicles[0], *self.train.wagons[::-1]]
        self._event("turned")

    def _disband(self):
        self.act("disbanded").disband()
        self.siding += self.train.wagons
        vehicles = list(self.train.vehicles)
        self._formed_like = (self.holder.train_id, vehicles) if self.train.wagons else None
        self.watch.sync_all()
        self.watch.wait(hours=1)

    # What happens at a station

    def _something_happens(self):
        any_train = [self._new_driver, self._doubt, self._stand, self._frost, self._hand_over]
        any_train += [self._wrong_clock, self._struck_off]
        changes = [self._add, self._remove, self._isolate, self._new_locomotive, self._overlook]
        changes += [self._run_round, self._top_up, self._mistype, self._workshop_calls]
        is_busy = self.unfinished or self.watch.take(self.holder).has_open_form
        self.dice.choice(any_train + changes * bool(self.train.wagons and not is_busy))()

    def _report(self, event):
        """By the holder, or by someone else, who may not have the train on his tablet."""
        watch, other, train_id = self.watch, self._other, self.holder.train_id
        # The relay puts no wrong time right, and a report by number is placed by its time.
        can_be_dated = watch.office.is_real or not watch.skews[other]
        if (self.dice.random() < 0.5 or not can_be_dated) and not watch.take(
            self.holder
        ).has_open_form:
            self.act(event).report(event)
        elif not can_be_dated:
            return
        elif watch.take(other).has(train_id) and not self.hurried(0.4):
            other.train_id = train_id
            watch.at(other, f"{event}, on another tablet").report(event)
        else:
            watch.at(other, f"{event}, by number").report_by_number(self.train.working, event)
        self._event(event)

    def _new_driver(self):
        self._report("driver-changed")

    def _doubt(self):
        self._report("doubt")

    def _stand(self):
        self.watch.note("long stand")
        self.watch.wait(hours=self.dice.choice([3, 12, 23, 25, 72]))

    def _frost(self):
        self.watch.wait(minutes=70)
        self._report("cold-stand")
        if self.hurried(0.5):
            self.make_ready()
            self.watch.wait(minutes=70)

    def _hand_over(self):
        if not (self.unfinished or self.watch.take(self.holder).has_open_form):
            self.watch.note("handed over")
            self.watch.sync_all()
            self._other.train_id, self.holder = self.holder.train_id, self._other

    def _wrong_clock(self):
        """Just after he has used it. Only the real office can tell a clock that jumped ahead."""
        watch = self.watch
        if not self.holder.has_a_clock:
            return
        watch.note("clock jumped")
        watch.take(self.holder).workspace.trains.status(self.holder.train_id)
        hours = self.dice.choice([-30, -5, -2, 3, 30] if watch.office.is_real else [-30, -5, -2])
        watch.skews[self.holder] += timedelta(hours=hours)
        self.check()
        if self.hurried(0.5):
            self._stand()

    def _struck_off(self):
        person = self.people[1]
        if self.watch.office.is_real and not person.barred_from:
            self.watch.at(self.watch.office, "worker struck off").strike_off(person)
            person.barred_from = self.watch.now

    def _change(self, event, enter):
        """The first tap is made at once. He may go back from the question that follows."""
        self.act(event).begin_change(event)
        if not self.hurried(0.4):
            return enter(self.holder)
        self.holder.go_back()
        self.watch.note("change left halfway")

        def finish():
            self.act("change taken up").resume_change(event)
            enter(self.holder)

        self.unfinished = finish
        return None

    def _add(self):
        if len(self.train.wagons) < 8:
            wagons = self._from_siding(self.dice.randint(1, 2))
            self.train.vehicles += wagons
            self._event("added", wagons)
            self._change("vehicles-added", lambda tablet: tablet.enter_added(wagons))

    def _overlook(self):
        """A wagon at the rear was on no list, and so in no test. He enters it as a mistake."""
        if len(self.train.wagons) < 8:
            wagons = self._from_siding(1)
            self.train.vehicles += wagons
            self._event("overlooked", wagons)
            self.act("overlooked wagon entered").append(wagons, mistake=True)

    def _remove(self):
        if len(self.train.wagons) > 2:
            wagon = self.dice.choice(self.train.wagons)
            self.train.vehicles.remove(wagon)
            self.siding.append(wagon)
            self._event("removed")
            self._change("vehicles-removed", lambda tablet: tablet.enter_removed(wagon.number))

    def _isolate(self):
        wagon = self.dice.choice(self.train.wagons)
        if wagon.brake_works and self.happens(0.5):
            wagon.brake_works = False
            self.train.owed.discard(wagon)
            self._change("brake-isolated", lambda tablet: tablet.enter_isolated(wagon.number))

    def _workshop_calls(self):
        """Of a wagon in this train, or of one on the siding that a later train may get."""
        wagon, office = self.dice.choice([*self.train.wagons, self.siding[-1]]), self.watch.office
        if office.is_real and wagon.brake_works:
            self.watch.at(office, "defect reported by the workshop").report_defect(wagon.number)
            wagon.brake_works = False
            self.train.owed.discard(wagon)

    def _new_locomotive(self):
        old = self.train.vehicles[0]
        new = self.dice.choice([each for each in self._locomotives if each is not old])
        self.train.vehicles[0], new.position = new, old.position
        self._event("locomotive-changed")
        self._change("head-loco-changed", lambda tablet: tablet.enter_locomotive(new.number))

    def _run_round(self):
        if self.happens(0.3):
            self._stand()
        self.act("run round").turn()
        self._turn()

    def _top_up(self):
        wagon = self.dice.choice(self.train.wagons)
        if wagon.load_t < 58:
            wagon.load_t = 58
            self.act("load raised").type_load(wagon.number, wagon.load_t)
            if self.hurried(0.6):
                self.watch.note("form left open")
                self.watch.sync_all()
            else:
                self.holder.finish_form()

    def _mistype(self):
        """The dispatcher's finger slips on a painted figure. Someone at the wagon puts it right."""
        fixed = [each for each in self.train.wagons if each.plate == "fixed"]
        if fixed:
            self.watch.sync_all()
            wagon, office = self.dice.choice(fixed), self.watch.office
            position, tonnes = self.train.vehicles.index(wagon) + 1, wagon.painted["P"] + 30
            self.watch.at(office, "mistyped").type_braked_mass(
                self.holder.train_id, position, tonnes
            )

    def _divert(self):
        watch, train = self.watch, self.train
        route = self._working_from(world.HUB, "freight").route
        watch.sync_all()
        watch.at(watch.office, "diverted").divert(self.holder.train_id, route)
        train.working = train.working._replace(route=route)
        watch.offline.discard(self.holder)
        watch.sync(self.holder)
        self.check()
