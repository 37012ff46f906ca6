"""A tablet worked by taps on its real screens, whose buttons are found by their text keys.

What has no taps here is done through the services. Getting to a train's screen takes no tap.
"""

from kocnik.base.errors import field_words
from kocnik.base.texts import local
from kocnik.procedure.describe import outcome_name
from kocnik.trains.vehicle_number import grouped
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.brake_tests.steps import StepScreen
from tests.drills.truth import reading
from tests.drills.truth.by_services import RECEIVER, ByServices
from tests.drills.truth.entering import PIN
from tests.tablet.ui.pilot import Pilot

_GROUPS = {
    "vehicles-added": "vehicles",
    "vehicles-removed": "vehicles",
    "head-loco-changed": "locomotive",
    "brake-isolated": "brakes",
    "cold-stand": "other",
}


def words(key):
    return max(reading.pieces(key), key=len).strip()


class ByScreens(ByServices):
    def __init__(self):
        pilot = self.pilot = Pilot()
        self.web_page, self.device, self.workspace = pilot.web_page, pilot.device, pilot.workspace
        self.train_id = None

    @property
    def taps(self):
        return self.pilot.taps

    def do(self, work):
        return self.pilot.do(lambda: work)

    def close(self):
        self.pilot.close()

    def _tap_words(self, *names):
        for name in names:
            notice = self.pilot.tap(name).app.notice
            assert not (notice and notice[0] == "stop"), f"{name}: {notice[1]}"

    def _tap(self, *keys):
        self._tap_words(*map(words, keys))

    def _offers(self, key):
        return any(words(key) in each for each in self.pilot.buttons)

    def _tap_if_offered(self, key):
        if offered := self._offers(key):
            self._tap(key)
        return offered

    def _fill(self, key, value):
        self.pilot.fill(words(key), value)

    def _go(self, action):
        self.pilot.do(lambda: self.pilot.app.perform(action))

    def _home(self):
        self._go(self.pilot.app.go_home)

    def _show(self):
        self.pilot.show(self.train_id)

    def _tap_vehicle(self, number):
        self._tap_words(grouped(number))

    def _says_why(self, mistake=False):
        self._tap_if_offered(f"consist.why.{'wrong' if mistake else 'changed'}")

    def showings(self, train_id, sections):
        yield from super().showings(train_id, sections)
        yield (
            "words of the train's screen",
            reading.of_words(self.pilot.show(train_id).text, sections),
        )

    # Forming a train

    def _take_entry(self, working):
        self.train_id = self.pilot.train_id
        self._fill("ui.train-number", working.number)
        self._tap("consist.from-timetable", "ui.done")

    def form(self, working):
        self._home()
        self._tap("home.new-train", f"common.kind.{working.kind}")
        self._take_entry(working)

    def form_like(self, earlier_id, working):
        """From the list on, since several earlier trains may have one number."""
        self.train_id = self.do(forming.form_like(self.workspace, earlier_id))
        self._show()
        self._tap("consist.details")
        self._take_entry(working)

    def _type_vehicles(self, vehicles, mistake=False):
        for true in vehicles:
            self.pilot.type(true.number)
            if not true.is_wagon:
                self._tap_words(true.series)
                self._tap("consist.confirm")
            elif true.load_t:
                self.pilot.type(str(true.load_t))
                self._tap("consist.add-loaded")
            else:
                self._tap("consist.add-empty")
            self._says_why(mistake)
        self._tap("consist.all-entered")

    def append(self, vehicles, mistake=False):
        self._show()
        self._tap("consist.add")
        self._type_vehicles(vehicles, mistake)

    def give_loads(self, train):
        self._show()
        self._tap("missing.begin")
        for number in [n for n, each in self.listed.items() if "load_t" in each.unknown]:
            self.pilot.type(str(train.numbered(number).load_t))
            self._tap("ui.next")

    # Saying what happened

    def _tap_event(self, event):
        if event in _GROUPS:
            self._tap_words(words(f"due.group.{_GROUPS[event]}") + "…")
        self._tap("consist.brake-isolated" if event == "brake-isolated" else f"due.event.{event}")

    def report(self, event):
        self._show()
        self._tap("start.happened")
        self._tap_event(event)

    begin_change = resume_change = report

    def report_by_number(self, working, event):
        self._home()
        self._tap("home.without-consist", f"common.kind.{working.kind}")
        self._tap_event(event)
        self._fill("ui.train-number", working.number)
        self.go_back()

    def go_back(self):
        self.pilot.back()

    def enter_added(self, wagons):
        self._tap("start.pick.at-the-rear")
        self._type_vehicles(wagons)

    def enter_removed(self, number):
        self._tap_vehicle(number)
        self._tap("ui.done")

    enter_isolated = enter_removed

    def enter_locomotive(self, number):
        self._tap("consist.same-series")
        self._fill("consist.number", number)
        self._tap("ui.done")

    def turn(self):
        self.report("direction-changed")

    def _retype(self, label, figure):
        self._tap_words(label)
        self.pilot.type(str(figure))

    def type_load(self, number, load_t):
        self._show()
        self._tap_vehicle(number)
        self._tap("consist.edit")
        self._retype(field_words("load_t", "hr"), load_t)

    def finish_form(self):
        self._show()
        self._tap("consist.finish-draft", "consist.confirm")
        self._tap_if_offered("missing.as-painted")
        self._says_why()

    # Giving evidence

    def look(self, number):
        self._show()
        self._tap("grounds.button.look", "grounds.look.yes")

    def put_braked_mass_right(self, number, tonnes):
        self._show()
        self._tap("grounds.button.look", "grounds.look.no")
        self._retype(f"{field_words('braked_t', 'hr')} P", tonnes)
        self._tap("ui.hide-keypad", "consist.confirm")
        self._tap_if_offered("missing.as-painted")
        self._says_why(mistake=True)

    def confirm_list(self):
        self._show()
        match step := self.status.next_step:
            case "confirm-consist":
                self._tap("consist.confirm-consist")
            case "enter-change":
                self._tap(
                    f"grounds.button.{step}", "grounds.change.list-is-right", "grounds.list.yes"
                )
            case _:
                self._tap(f"grounds.button.{step}", f"grounds.{step.removeprefix('confirm-')}.yes")

    def state_time(self, now):
        self._show()
        self._tap("people.clock.title")
        self._fill("people.clock.day", f"{local(now):%d.%m.%Y}")
        self._fill("people.clock.time", f"{local(now):%H:%M}")
        self._tap("people.clock.state")

    def apply_remedy(self, place, remedy):
        self._show()
        self._tap("verdict.remedies")
        self._tap_words(f"{words('verdict.apply')} {place}")

    # Tests

    @property
    def walker(self):
        return next(e.walker for e in self.pilot.app.stack if isinstance(e, StepScreen))

    def _choose_tester(self, person):
        """Gives whether the tablet took him."""
        if not any(f"{words('start.tested-by')} {person.name}" in e for e in self.pilot.buttons):
            self._tap("start.tested-by" if self._offers("start.tested-by") else "start.who")
            return self.pilot.tap(person.name).app.notice is None
        return True

    def start_test(self, person, station):
        if self.pilot.train_id != self.train_id or not self._offers("start.means"):
            self._show()
            self._go(lambda: self.pilot.app.open(places.StartTest(self.train_id)))
            self.pilot.taps += 1
        if not self._choose_tester(person):
            return False
        if self._offers("common.means.train-locomotive"):
            self._tap("common.means.train-locomotive")
        if self._offers("start.begin"):
            self.pilot.tap(words("start.begin"))
        elif station in self.pilot.buttons:
            self.pilot.tap(station)
        else:
            self.pilot.tap(words("start.other-station"), station)
        self._tap_if_offered("start.take-over")
        return self.is_testing

    def resume_test(self):
        if not isinstance(self.pilot.app.screen, StepScreen):
            self._show()
            self._tap("consist.resume")
        self._tap_if_offered("walk.take-in")

    def find_sound(self):
        self.pilot.step()

    def find_dead_brake(self):
        self._tap("walk.defect")
        self._tap_if_offered("defects.no-apply.name")
        self._tap_words(outcome_name("no-apply", "isolated", "hr"))

    def abandon_test(self):
        self._tap("walk.end", "walk.as-abandoned")

    def _sign(self):
        self.pilot.type(PIN)
        self._tap("sign.sign")
        if self._offers("sign.receive"):
            self._fill("ui.full-name", RECEIVER)
            self.pilot.draw_signature()
            self._tap("sign.receive")
        return self.pilot.record

    def sign_test(self):
        self._says_why(mistake=True)
        self.pilot.fill_heading()
        if not self._offers("people.give-up"):
            self.pilot.to_signing()
        if self._tap_if_offered("people.give-up"):
            self.pilot.to_signing()
        return self._sign()

    def correct(self, record, track, by_plant=False):
        self._home()
        self._go(lambda: self.pilot.app.open(places.Record(record.id)))
        if words("archive.correct") not in self.pilot.buttons:
            return None
        self._tap("archive.correct")
        self._fill("archive.correct-reason", "Demo")
        self._fill("ui.track", track)
        if by_plant:
            self._tap("common.means.stationary-plant")
        self._tap("walk.sign")
        return self._sign()

    # The journey

    def depart(self):
        self._show()
        self._tap("consist.departed")

    def reach(self, station):
        self._show()
        self._tap_words(f"{words('journey.reach')} {station}")

    def go_on_as(self, working, same_loads):
        self._show()
        self._tap("journey.next", "journey.type")
        self._fill("ui.train-number", working.number)
        self._tap("ui.done", "journey.turns.yes")
        self._tap_if_offered(f"journey.same-loads.{'yes' if same_loads else 'no'}")
        self._tap("journey.go-on")
        self.train_id = self.pilot.train_id

    def disband(self):
        self._show()
        if not self._offers("journey.disband"):
            self._tap("consist.menu")
        self._tap("journey.disband", "journey.disband")
