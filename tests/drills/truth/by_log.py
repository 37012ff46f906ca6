"""A tablet that is only its logs and the core. Its clock is right, and a test has no steps.

It makes the entries that the services would, and stores nothing.
"""

import uuid
from functools import lru_cache
from types import SimpleNamespace

from kocnik.braking.remedies import find_remedies
from kocnik.catalogues.routes import laid_over
from kocnik.catalogues.standing import bar_to_signing
from kocnik.log import acts
from kocnik.log.by_number import news_by_number, same_number
from kocnik.log.edits import added_at, changed_values, edits_between, exchanging
from kocnik.log.entries import Author, Log
from kocnik.log.next_working import id_after, late_news, next_working
from kocnik.log.status import status
from kocnik.records.run import Tester
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.journeys import for_next_journey
from kocnik.trains.route import without_journey
from kocnik.trains.train import Train
from kocnik.trains.vehicle_edits import with_cock
from kocnik.trains.vehicle_number import digits
from kocnik_app.office import clock
from kocnik_app.tablet.services.consists.forming import _marked_if_slowing
from tests.drills.truth import entering, reading
from tests.drills.truth.offices import Relay
from tests.drills.truth.readying import Sight


def _now():
    return clock.moment(clock.now())


def _new_id():
    return uuid.uuid4().hex[-20:]


class _Held:
    """A log and its status. Tablets that hold the same log share both."""

    def __init__(self, log):
        self.log, self._status = log, None

    @property
    def status(self):
        kept = self._status
        if kept is None or (kept.changes_at and kept.changes_at <= _now()):
            self._status = status(self.log, _rulebook(), _now())
        return self._status


_rulebook = lru_cache(load_rulebook)


class LogRelay(Relay):
    def __init__(self, folder, lists):
        super().__init__(folder, [])
        self._workers = {key: item for kind, key, item in lists if kind == "worker"}
        self._held = {}

    def enrol(self, tablet, name):
        tablet.workers, tablet.author = self._workers, Author("", name[-1])

    def sync(self, tablet):
        for train_id, own in tablet.held.items():
            held = self._held.setdefault(train_id, own)
            if held is not own and any(each.id not in held.log for each in own.log):
                merged = own.log.merged(held.log)
                self._held[train_id] = own if len(merged) == len(own.log) else _Held(merged)
        tablet.held = dict(self._held)

    def _log(self, train_id):
        return self._held[train_id].log

    def _enter(self, log, act):
        entries = log.next_entries([act], _now(), Author("demo", "office"))
        self._held[log.train_id] = _Held(log.merged(entries))


class ByLog:
    """It has the actions of `ByServices`."""

    taps, has_a_clock = 0, False

    def __init__(self):
        self.held, self.train_id = {}, None
        self._draft = self._run = self._newest = self._told = None

    def close(self):
        pass

    take_up = go_back = close

    def has(self, train_id):
        return train_id in self.held

    def knows(self, person):
        return person.id in self.workers

    def signs_in(self, person):
        self.author = Author(person.name, self.author.device)

    def _log(self, train_id):
        return self.held[train_id].log if self.has(train_id) else Log(train_id)

    def _add(self, entries):
        for train_id in {each.train_id for each in entries}:
            own = [each for each in entries if each.train_id == train_id]
            self.held[train_id] = _Held(self._log(train_id).merged(own))

    def _do(self, *done, record=None, train_id=None):
        log = self._log(train_id or self.train_id)
        self._add(log.next_entries(done, _now(), self.author, record))

    def after_sync(self):
        """Passes reports by number and late news on to the trains that have not ended."""
        *_, last = [None, *(name for name in self.held if not name.startswith("twin"))]
        twins = [each for name, each in self.held.items() if name.startswith("twin")]
        if last is None or self._told == (self.held[last], earlier := self._before(last), twins):
            return
        if earlier:
            self._add(late_news(earlier.log, self._log(last), _rulebook()))
        for twin in twins:
            held = self.held[last]
            if same_number(next(iter(twin.log)).act.train.number, held.status.train.number):
                self._add(news_by_number(held.log, held.status, twin.log, self.author.device))
        self._told = self.held[last], earlier, twins

    def _before(self, train_id):
        going_on = (e.act for e in self._log(train_id) if isinstance(e.act, acts.Continued))
        return next((self.held[act.earlier] for act in going_on), None)

    def showings(self, train_id, _sections):
        yield "status", reading.of_status(self.held[train_id].status)

    @property
    def status(self):
        return self.held[self.train_id].status

    @property
    def listed(self):
        return {digits(each.number): each for each in self.status.train.vehicles}

    def _name(self, number):
        return self.status.ids[[*self.listed].index(number)]

    def _changed(self, number, **values):
        return acts.Changed(vehicle=self._name(number), values=values)

    @staticmethod
    def _on(train, working):
        return laid_over(train, entering.timetable_entry(working), entering.route(working.route))

    def _form(self, train, working):
        self.train_id = _new_id()
        self._do(acts.Formed(train=self._on(train, working), station=working.route.start))

    def form(self, working):
        self._form(Train(kind=working.kind), working)

    def form_like(self, earlier_id, working):
        self._form(without_journey(for_next_journey(self.held[earlier_id].status.train)), working)

    def append(self, vehicles, mistake=False):
        loaded = [
            entering.registered(each).changed(load_t=each.load_t if each.is_wagon else None)
            for each in vehicles
        ]
        ids = self.status.ids
        self._do(added_at(ids, len(ids) + 1, loaded).changed(mistake=mistake))

    def give_loads(self, train):
        blank = [number for number, each in self.listed.items() if "load_t" in each.unknown]
        self._do(*(self._changed(each, load_t=train.numbered(each).load_t) for each in blank))

    def report(self, event):
        self._do(acts.Reported(event=event))
        self.after_sync()

    def report_by_number(self, working, event):
        met = acts.Formed(train=Train(kind=working.kind, number=working.number), under_way=True)
        self._do(met, acts.Reported(event=event), train_id=f"twin{_new_id()}")
        self.after_sync()

    def begin_change(self, event):
        reported = "being-edited" if event == "brake-isolated" else event
        self._do(acts.Reported(event=reported, entering=True))

    def resume_change(self, event):
        pass

    def enter_added(self, wagons):
        self.append(wagons)
        self._do(acts.Entered())

    def enter_removed(self, number):
        self._do(acts.Removed(vehicles=[self._name(number)]), acts.Entered())

    def _isolating(self, number):
        before = self.listed[number]
        values = changed_values(before, with_cock(before, "isolated"))
        return [self._changed(number, **values)] if values else []

    def enter_isolated(self, number):
        self._do(*self._isolating(number), acts.Entered())

    def enter_locomotive(self, number):
        now = self.status
        alike = now.train.vehicles[0].changed(number=number)
        self._do(*exchanging(now.ids[0], alike), acts.Entered())

    def turn(self):
        self._do(acts.Reversed())

    def type_load(self, number, load_t):
        self._draft = self._changed(number, load_t=load_t)
        self._do(acts.Reported(event="being-edited", entering=True))

    @property
    def has_open_form(self):
        return self._draft is not None

    def finish_form(self):
        self._do(self._draft, acts.Entered())
        self._draft = None

    @property
    def to_look_at(self):
        return [*self.listed][self.status.reasons[0].vehicles[0] - 1]

    def look(self, number):
        self._do(acts.Looked(vehicles=[self._name(number)]))

    def put_braked_mass_right(self, number, tonnes):
        self._do(self._changed(number, braked_t={"P": tonnes}))
        self.look(number)

    def confirm_list(self):
        self._do(acts.Confirmed())

    def remedies(self):
        return find_remedies(self.status.train, _rulebook())

    def apply_remedy(self, _place, remedy):
        now = self.status
        ids = [now.ids[position - 1] for position in remedy.order]
        edits = edits_between(now.train, now.ids, remedy.train, ids)
        self._do(*map(_marked_if_slowing, edits))

    @property
    def is_testing(self):
        return self._run is not None

    def _is_barred(self, person):
        tester = Tester(name=person.name, role=person.role, worker_id=person.id)
        return bar_to_signing(tester, self.workers[person.id], _now(), listed_only=True)

    def start_test(self, person, _station):
        if self._is_barred(person):
            return False
        self.signs_in(person)
        now, numbers = self.status, [*self.listed]
        tests, is_full = now.tests, "A" in now.tests
        to_visit = numbers if is_full else [numbers[at - 1] for at in now.check]
        tested = acts.Tested(
            procedure=now.procedure,
            tests=tests,
            by=person.role,
            checked=() if is_full else list(map(self._name, to_visit)),
            edition=_rulebook().edition,
            pin_checked=True,
        )
        self._run = SimpleNamespace(id=_new_id(), tested=tested, found=[])
        self._run.to_visit, self._run.person = to_visit, person
        self._do(acts.Started(procedure=now.procedure, tests=tests), record=self._run.id)
        return True

    def resume_test(self):
        self._run.listed = self.listed

    @property
    def letters(self):
        return self._run.tested.tests

    @property
    def sight(self):
        if not self._run.to_visit:
            return None
        listed = self._run.listed[self._run.to_visit[0]]
        return Sight(listed, "A" in self.letters, listed.braked)

    def find_sound(self):
        del self._run.to_visit[0]

    def find_dead_brake(self):
        self._run.found += self._isolating(self._run.to_visit.pop(0))

    def find_other_braked_mass(self, tonnes):
        run, number = self._run, self._run.to_visit[0]
        run.found.append(self._changed(number, braked_t={"P": tonnes}))
        run.listed[number] = run.listed[number].changed(braked_t={"P": tonnes})

    def abandon_test(self):
        self._run.to_visit, self._run.tested = [], self._run.tested.changed(outcome="abandoned")

    def sign_test(self):
        if self._is_barred(self._run.person):
            self.abandon_test()
        run, self._run = self._run, None
        if run.tested.outcome == "passed" and "A" in run.tested.tests:
            run.found.append(acts.Looked(vehicles=self.status.ids))
        self._do(*run.found, run.tested, record=run.id)
        self._newest = SimpleNamespace(id=run.id, outcome=run.tested.outcome)
        return self._newest

    def correct(self, record, track, by_plant=False):
        if record is not self._newest:
            return None
        means = "stationary-plant" if by_plant else record.means
        self._newest = SimpleNamespace(id=_new_id(), means=means)
        correction = acts.Corrected(corrects=record.id, means=means, track=track)
        self._do(correction, record=self._newest.id)
        return self._newest

    def depart(self):
        self._do(acts.Departed())

    def reach(self, station):
        self._do(acts.Reached(station=station))

    def go_on_as(self, working, same_loads):
        earlier, now, later = self._log(self.train_id), self.status, Log(id_after(self.train_id))
        how = {"journey": self._on(now.train, working), "same_loads": same_loads, "reverse": True}
        self._add(next_working(earlier, now, later, _now(), self.author, **how))
        self.train_id = later.train_id

    def disband(self):
        self._do(acts.Closed(why="disbanded"))
