"""A tablet worked through its services, in the order in which its screens call them."""

import asyncio
from dataclasses import replace
from decimal import Decimal

from kocnik.base.errors import InputError
from kocnik.base.texts import local
from kocnik.braking.remedies import find_remedies
from kocnik.trains.train import Train
from kocnik.trains.vehicle_number import digits
from kocnik_app.tablet.services import clock, stating_time
from kocnik_app.tablet.services.brake_tests.correcting import Correcting
from kocnik_app.tablet.services.brake_tests.finding import Finding
from kocnik_app.tablet.services.brake_tests.starting import Starting
from kocnik_app.tablet.services.brake_tests.testers import listed_tester
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.consists import (
    continuing,
    forming,
    happenings,
    reporting,
    running,
    timetable,
)
from kocnik_app.tablet.services.consists.entering import Adding, VehicleForm, begin_editing
from kocnik_app.tablet.services.consists.vouching import Vouching
from kocnik_app.tablet.services.missing_figures import OfTrain
from kocnik_app.tablet.services.workspace import Workspace
from tests.drills.machine import STROKES
from tests.drills.truth import reading
from tests.drills.truth.entering import PIN
from tests.drills.truth.readying import Sight
from tests.support.device import FakePage, fake_device

RECEIVER = "Demo prometnik 1"


class ByServices:
    """Each action is on the train `train_id`. Vehicles are named by their numbers."""

    taps, has_a_clock = 0, True

    def __init__(self):
        self._runner, self.web_page = asyncio.Runner(), FakePage()
        self.device = self.do(fake_device(self.web_page))
        self.device.sync.now = lambda: clock.own()
        self.workspace = Workspace(self.device.store)
        self.train_id = self._walker = None

    def do(self, work):
        return self._runner.get_loop().run_until_complete(work)

    def close(self):
        self._runner.close()
        self.device.store.close()

    def take_up(self):
        """A process has one tablet clock."""
        clock.follow(self.device.store.clock)

    def knows(self, person):
        return self.workspace.register.workers.get(person.id) is not None

    def after_sync(self):
        while self.do(self.workspace.trains.renew_cards()):
            pass
        self.do(reporting.pass_on_reports_by_number(self.workspace))

    def has(self, train_id):
        return self.workspace.trains.has(train_id)

    def showings(self, train_id, sections):
        yield "train's screen", reading.of_status(self.workspace.shown_status(train_id))
        line = self.workspace.shown(train_id, self.workspace.trains.card(train_id).answer)
        yield "home screen", reading.of_answer(line)

    @property
    def status(self):
        return self.workspace.shown_status(self.train_id)

    @property
    def listed(self):
        return {digits(each.number): each for each in self.status.train.vehicles}

    def position_of(self, number):
        return [*self.listed].index(number) + 1

    def _name(self, number):
        return self.status.ids[self.position_of(number) - 1]

    def _tester(self, person):
        return listed_tester(self.workspace.register.workers.get(person.id), [person.role])

    def signs_in(self, person):
        self.do(self.workspace.change_settings(tester=self._tester(person)))

    def _apply(self, change, mistake=False):
        self.do(forming.apply(self.workspace, change, mistake))

    def _enter(self, change):
        self._apply(replace(change, ends_report=True))

    # Forming a train

    def _with_entry(self, train, working):
        entry = self.workspace.register.known_timetable.get(working.number)
        return timetable.with_entry(self.workspace, train, entry)

    def _take_entry(self, working):
        train = self._with_entry(self.status.train, working)
        self._apply(forming.becoming(self.status, train, same_vehicles=True))

    def form(self, working):
        self.train_id = self.do(forming.form(self.workspace, Train(kind=working.kind)))
        self._take_entry(working)

    def form_like(self, earlier_id, working):
        self.train_id = self.do(forming.form_like(self.workspace, earlier_id))
        self._take_entry(working)

    def append(self, vehicles, mistake=False):
        """By number, from the register, and then the load."""
        adding = Adding(self.workspace, self.train_id, len(self.listed) + 1)
        for true in vehicles:
            known = self.workspace.register.vehicle(true.number)
            known = known.changed(load_t=true.load_t) if true.is_wagon else known
            self._apply(adding.adding(known), mistake)

    def give_loads(self, train):
        asking = OfTrain(self.workspace, self.train_id)
        while question := asking.question:
            load_t = train.numbered(digits(question.vehicle.number)).load_t
            self.do(asking.answer(question, Decimal(load_t)))

    # Saying what happened

    def report(self, event):
        self.do(reporting.report(self.workspace, self.train_id, event))

    def report_by_number(self, working, event):
        train = Train(kind=working.kind, number=working.number)
        self.do(happenings.report_without_consist(self.workspace, train, event))
        self.after_sync()

    def begin_change(self, event):
        reported = "being-edited" if event == "brake-isolated" else event
        self.do(happenings.begin_entering(self.workspace, self.train_id, reported))

    def go_back(self):
        pass

    def resume_change(self, event):
        self.begin_change(event)

    def enter_added(self, wagons):
        self.append(wagons)
        self.do(happenings.end_entering(self.workspace, self.train_id))

    def enter_removed(self, number):
        self._enter(forming.removing(self.status, [self._name(number)]))

    def enter_isolated(self, number):
        self._enter(happenings.setting_brakes(self.status, "isolated", [self._name(number)]))

    def enter_locomotive(self, number):
        self._enter(happenings.exchanging_for_its_like(self.status, self.status.ids[0], number))

    def turn(self):
        self._enter(forming.turning(self.status))

    def _type_on_form(self, number, **fields):
        self.do(begin_editing(self.workspace, self.train_id, self._name(number)))
        form = VehicleForm(self.workspace, self.train_id)
        self.do(form.set_fields(form.draft.fields | fields, lever=False))

    def type_load(self, number, load_t):
        """And leaves the wagon's form open."""
        self._type_on_form(number, load_t=load_t)

    @property
    def has_open_form(self):
        return self.workspace.drafts.vehicle(self.train_id) is not None

    def finish_form(self):
        self._apply(VehicleForm(self.workspace, self.train_id).confirming(compared=True))

    # Giving evidence

    @property
    def to_look_at(self):
        return [*self.listed][Vouching(self.workspace, self.train_id).to_look_at[0] - 1]

    def look(self, number):
        self.do(Vouching(self.workspace, self.train_id).look(self.position_of(number)))

    def put_braked_mass_right(self, number, tonnes):
        self._type_on_form(number, braked_t={"P": tonnes})
        self.finish_form()

    def confirm_list(self):
        self.do(Vouching(self.workspace, self.train_id).confirm())

    def state_time(self, now):
        self.do(stating_time.state_time(self.workspace, *f"{local(now):%d.%m.%Y %H:%M}".split()))

    def remedies(self):
        return find_remedies(self.status.train, self.workspace.rulebook)

    def apply_remedy(self, place, remedy):
        self.do(forming.apply_remedy(self.workspace, self.train_id, remedy))

    # Tests

    @property
    def is_testing(self):
        return self.train_id in self.workspace.runs

    @property
    def walker(self):
        return self._walker

    def start_test(self, person, station):
        """Gives whether the tablet let him."""
        starting = Starting(self.workspace, self.train_id)
        starting.wanted_means, starting.takes_over = "train-locomotive", True
        try:
            self.do(starting.start(self._tester(person), station))
        except InputError as refusal:
            if not refusal.problems[0].key.startswith("people."):
                raise
            return False
        self.signs_in(person)
        return True

    def resume_test(self):
        self._walker = Walker(self.workspace, self.train_id)
        if self._walker.has_news:
            self.do(self._walker.take_in())

    @property
    def letters(self):
        return self.walker.run.plan.tests

    @property
    def sight(self):
        walker = self.walker
        if (card := walker.card) is None:
            return None
        position = card.task.vehicle
        return Sight(
            position and walker.progress.consist.whole.vehicles[position - 1],
            card.task.step.identifies and walker.can_be_amended,
            any(each.id == "no-apply" for each in card.defects()),
        )

    def find_sound(self):
        walker = self.walker
        if walker.card.drops():
            self.do(walker.see("measured", values=[Decimal("0.1")]))
        else:
            self.do(walker.see("confirmed"))

    def find_dead_brake(self):
        self.do(self.walker.see("defect", defect="no-apply", outcome="isolated"))

    def find_other_braked_mass(self, tonnes):
        finding = Finding(self.walker, "figure")
        self.do(finding.set_fields(finding.fields | {"braked_t": {"P": tonnes}}, lever=False))
        self.do(finding.enter())

    def abandon_test(self):
        self.do(self.walker.see("abandoned", note="Demo"))

    def _seal(self, signing):
        signer = self.do(signing.signer(PIN, STROKES))
        receiver = signing.receiver(RECEIVER, STROKES) if signing.needs_receiver else None
        return self.do(signing.seal(signer, receiver))

    def sign_test(self):
        """Gives the record. One who may no longer sign ends it as abandoned."""
        walker = self.walker
        if walker.asks_why:
            walker.say_why(True)
        for key in walker.missing_heading:
            self.do(walker.set_heading(key, "12"))
        if walker.signing(self.device).bar:
            self.abandon_test()
        return self._seal(walker.signing(self.device))

    def correct(self, record, track, by_plant=False):
        """Gives the new record, or None if that one cannot be corrected."""
        try:
            correcting = Correcting(self.workspace, record)
        except InputError:
            return None
        self.do(correcting.type("reason", "Demo"))
        if by_plant:
            self.do(correcting.set_means("stationary-plant"))
        self.do(correcting.type("track", track))
        return self._seal(correcting.signing(self.device))

    # The journey

    def depart(self):
        self.do(reporting.note_departure(self.workspace, self.train_id))

    def reach(self, station):
        self.do(running.reach(self.workspace, self.train_id, station))

    def go_on_as(self, working, same_loads):
        """The other end leads."""
        chosen = continuing.numbered(self.workspace, self.status, working.number)
        how = {"reverse": True, "same_loads": same_loads}
        self.train_id = self.do(continuing.go_on(self.workspace, self.train_id, chosen, **how))

    def disband(self):
        self.do(running.disband(self.workspace, self.train_id))
