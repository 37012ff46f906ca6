"""A worker who does what his tablet asks, truthfully, until it lets the train leave."""

from typing import NamedTuple

from kocnik.trains.vehicle_number import digits
from tests.drills.truth import judge

MOST_STEPS = 25


class Sight(NamedTuple):
    """A card of the walk: the vehicle as listed, if it shows one, and what he does there."""

    listed: object
    compares: bool
    tries_brake: bool


class GivenUpError(Exception):
    """Nothing that he can do at this station would let the train leave."""


class Readying:
    """Part of `Shift`. `unfinished` enters the change that he has reported and left halfway."""

    unfinished = None

    def make_ready(self):
        for _ in range(MOST_STEPS):
            self.check()
            status = self.watch.take(self.holder).status
            if self.holder.has_open_form:
                self.act("form finished").finish_form()
            elif self.holder.is_testing:
                self._walk()
            elif not status.may_leave:
                self.watch.note_stop(self.holder, self.train, status.reasons[0].rule)
                self._supply(status)
            elif self.watch.has_heard(self.holder):
                return
            else:
                self.watch.sync_all()
        raise AssertionError(f"No end to: {self.holder.status.reasons}")

    def _supply(self, status):
        match status.next_step:
            case "test" | "finish-test":
                self._test(status.tests)
            case "give-figures":
                self.act("loads given").give_loads(self.train)
            case "enter-change" if self.unfinished:
                finish, self.unfinished = self.unfinished, None
                finish()
            case "enter-change" | "confirm-list" | "confirm-consist" | "renew":
                self._confirm(status.next_step)
            case "look":
                self._look()
            case "check-clock":
                self.act("time stated").state_time(self.watch.now)
            case "remedy":
                self._remedy()
            case _:
                raise AssertionError(f"He cannot go on from: {status.reasons}")

    def _confirm(self, step):
        true = [each.number for each in self.train.vehicles]
        assert [*self.holder.listed] == true, f"The list has lost a change: {self.holder.status}"
        self.act(f"list confirmed, to {step}").confirm_list()
        judge.confirmed(self.train, self.watch.now)

    @staticmethod
    def _is_misread(true, listed):
        return true.plate == "fixed" and listed.braked_t["P"] != true.painted["P"]

    def _look(self):
        number = self.holder.to_look_at
        true = self.train.numbered(number)
        if self._is_misread(true, self.holder.listed[number]):
            self.act("figure put right").put_braked_mass_right(number, true.painted["P"])
        else:
            self.act("looked").look(number)

    def _can_be_done(self, remedy):
        """No lever mends a brake, and a train keeps a wagon."""
        listed = remedy.train.vehicles
        true = [self.train.numbered(digits(each.number)) for each in listed]
        was_on = [self.holder.listed[each.number].braked for each in true]
        mends = any(each.braked and not was for each, was in zip(listed, was_on, strict=True))
        return (
            not mends
            and true[0] is self.train.vehicles[0]
            and (true[1:] or len(was_on) == len(self.train.vehicles))
        )

    def _remedy(self):
        remedies = enumerate(self.holder.remedies(), 1)
        place, remedy = next((e for e in remedies if self._can_be_done(e[1])), (None, None))
        if remedy is None:
            raise GivenUpError
        self.act("remedy").apply_remedy(place, remedy)
        train, before = self.train, self.train.vehicles
        train.vehicles = [train.numbered(digits(each.number)) for each in remedy.train.vehicles]
        train.vehicles[0].position = remedy.train.vehicles[0].position
        self.siding += [each for each in before if each not in train.vehicles]
        if train.vehicles != before:
            judge.happened(train, "removed", self.watch.now)

    def _tester(self, letters):
        """In a hurry, a man forgets that his role has run out, or has not heard of it."""
        now, people = self.watch.now, self.people
        fitting = [each for each in people if each.role == "inspector" or "A" not in letters]
        fitting = [each for each in fitting if self.holder.knows(each)]
        allowed = [each for each in fitting if judge.may_test(each, letters, now)]
        return self.dice.choice(fitting) if self.hurried(0.3) else allowed[-1]

    def _test(self, letters):
        self._person = self._tester(letters)
        self.watch.take(self.holder)
        if not self.act("test begun").start_test(self._person, self.train.station):
            return self.watch.note("tester refused")
        self._visited = set()
        if self.hurried(0.1):
            # He puts the tablet down, and life goes on.
            self.holder.go_back()
            return self.maybe_sync()
        return self._walk()

    def _walk(self):
        tablet, train = self.act("test walked"), self.train
        tablet.resume_test()
        letters = tablet.letters
        self.watch.wait(minutes=20 if "A" in letters else 5)
        gives_up = self.hurried(0.04)
        while sight := tablet.sight:
            if gives_up and self._visited:
                tablet.abandon_test()
            else:
                self._answer(tablet, sight)
        record = tablet.sign_test()
        self.watch.note(f"test {'A' if 'A' in letters else 'B, C or D'} {record.outcome}")
        if record.outcome == "passed":
            self._passed(record, letters)
        if "A" in letters:
            train.vehicles[0].position = tablet.status.train.vehicles[0].position
        self.maybe_sync()

    def _answer(self, tablet, sight):
        listed = sight.listed
        true = listed and self.train.numbered(digits(listed.number))
        if true is None:
            return tablet.find_sound()
        self._visited.add(true)
        if sight.compares and self._is_misread(true, listed):
            self.watch.note("figure put right on the walk")
            return tablet.find_other_braked_mass(true.painted["P"])
        tries_brake = true.is_wagon and sight.tries_brake
        if tries_brake and self.happens(0.01):
            true.brake_works = False
        if tries_brake and not true.brake_works:
            self.watch.note("dead brake found")
            return tablet.find_dead_brake()
        return tablet.find_sound()

    def _passed(self, record, letters):
        train, now = self.train, self.watch.now
        may_correct = "A" in letters and judge.may_test(self._person, letters, now)
        by_plant = may_correct and bool(train.wagons) and not train.passed and self.hurried(0.2)
        judge.tested(train, self._person, letters, self._visited, now, by_plant)
        if by_plant:
            # He left the means as the tablet offered them, and sees it on the record.
            newest = self.act("record corrected").correct(record, "12", by_plant=True)
            self.check()
            if self.hurried(0.6):
                tablet = self.act("record corrected again")
                assert tablet.correct(record, "7") or tablet.correct(newest, "7")
