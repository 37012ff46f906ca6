"""What is known of a train's tests, and what each of them settles."""

from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass
from datetime import datetime, timedelta

from kocnik.log.acts import Carried, Copied, EarlierTest, Started, TakenOver, Tested
from kocnik.log.entries import Entry
from kocnik.log.lineup import Lineup
from kocnik.log.log_rules import FIRST_WITH_A_LOG, ON_TRUST, LogRules, log_rules
from kocnik.log.obligations import (
    EVERYWHERE,
    SUPPLEMENTARY,
    Obligation,
    Obligations,
    raised_by,
    vehicles_of,
)
from kocnik.procedure.due import Event, EventName, hours_since
from kocnik.procedure.planning import (
    SELF_TESTS,
    inspected,
    is_dead_7123,
    is_one_unit_train,
    lacks_locomotive,
    may_test,
    procedure_for,
)
from kocnik.records.record import FullTest, LastTest
from kocnik.trains.identity import number_key
from kocnik.trains.train import Train, Vehicle

_COUPLINGS: tuple[EventName, ...] = ("loco-coupled", "head-loco-changed")
_ALL_ENTRIES = -1


def minutes_of(name: str) -> timedelta:
    return log_rules().minutes(name)


def has_lapsed(full_test_at: datetime | None, at: datetime) -> bool:
    return log_rules().has_lapsed(full_test_at, at)


def vehicle_key(name: str, vehicle: Vehicle) -> str:
    """A stopped vehicle stays stopped if it is set out and put back."""
    return number_key(vehicle) or name


def made_for(act: Tested, event: str, owed: str = "") -> bool:
    """Whether a test of release 1.0.0 names the event. There, any cause of test A is a doubt."""
    cause = log_rules(FIRST_WITH_A_LOG).cause
    knew_of_doubt = any(cause(name).tests == "A" for name in {*act.events} - {"formed"})
    return event in act.events or (knew_of_doubt and (owed or cause(event).tests) == "A")


@dataclass(frozen=True)
class Knowledge:
    """The entries that a test can answer for, and those that it made itself."""

    known: int
    own: int = 0
    # Reports that a test of release 1.0.0 knew of only if it names their event.
    unsure: int = 0


class KnownTests:
    def __init__(self, lineup: Lineup, rules: LogRules | None = None) -> None:
        self._lineup, self._rules = lineup, rules or log_rules()
        self.owed = Obligations()
        self.full_test: FullTest | None = None
        # The train as the last test A left it, where that test is in this log.
        self.fully_tested: Train | None = None
        self.last_test: LastTest | None = None
        self.under_way: dict[str, tuple[Entry, Started]] = {}
        # By vehicle and kind of inspection, the entries that failed it.
        self.stopped: dict[tuple[str, str], int] = {}
        self.towed: set[str] = set()
        # The units whose last test was their own. It stands while the operator's rules name them.
        self.self_tested: set[str] = set()
        self.awaits_locomotive = False
        self.in_the_cold = False
        # Since the last test A: whether it has left, and the brakes that were released by hand.
        self.has_departed = False
        self._released: set[str] = set()
        self.set_aside: dict[str, str] = {}
        self._of_full_test: set[str] = set()
        self._coupled_late: set[str] = set()
        # The edits made before any test A was known: they may be only the train being entered.
        self.forming = 0
        self._lapsed_at: dict[int, datetime] = {}

    @property
    def full_test_at(self) -> datetime | None:
        return self.full_test.at if self.full_test else None

    def found(self, name: EventName, at: datetime, bit: int) -> None:
        """What the log itself finds to have happened, at no one vehicle."""
        self.happened(name, (), at, bit)

    def reported(self, name: str, vehicles: tuple[str, ...], entry: Entry, bit: int) -> None:
        lineup = self._lineup
        if name == "hand-released" and entry.record:
            # What an abandoned test left to try again was released in that test (U 33.6).
            self._raise(self._rules.cause(name), vehicles, bit)
            return
        self.happened(name, vehicles, entry.at, bit)
        if name == "depot-checked" and not entry.unverified:
            self._note_depot_check(lineup.locomotives.intersection(vehicles or lineup.order))
        elif name == "hand-released" and self._rules.has("released-one-by-one"):
            self._released.update(vehicles)
            braked = {*lineup.braked_from()}
            if len(braked) > 1 and braked <= self._released:
                self._released = set()
                self.found("all-hand-released", entry.at, bit)

    def _note_depot_check(self, names: Iterable[str]) -> None:
        if self._rules.has("depot-check-kept"):
            self._lineup.depot_checked.update(names)

    def _raise(self, event: Event, vehicles: tuple[str, ...], bit: int) -> None:
        for obligation in raised_by(event, vehicles, self._lineup):
            self.owed.add(obligation, bit)

    def _raise_graver(self, event: Event, vehicles: tuple[str, ...], bit: int) -> None:
        """A dead 7 123 has its towing test, and a unit that only changed places its test A."""
        lineup = self._lineup
        graver = event.instead(
            multiple_unit=lineup.head.kind == "multiple-unit",
            on_the_way=self.has_departed or lineup.head.place in ("en-route", "open-line"),
        )
        for name in (lineup.standing(vehicles) or [EVERYWHERE]) if graver else ():
            is_covered = name in self._of_full_test or (
                name != EVERYWHERE and is_dead_7123(lineup.vehicles[name])
            )
            if graver != event.on_a_unit or not is_covered:
                self.owed.add(Obligation("A", graver, name), bit)

    def _is_waived(self, event: Event, at: datetime) -> bool:
        """U 26.4: test A was made during this stand. `cold_until` sees to the hour."""
        hours = hours_since(self.full_test_at, at)
        if not event.waived_by_fresh_test or hours is None or self.has_departed:
            return False
        return timedelta(hours=float(hours)) <= self._rules.minutes("cold_test_valid_minutes")

    def _runs_round(self, event: Event) -> bool:
        """Where no test A is known the train is not let go anyway, and only its papers can tell."""
        is_hauled = self._lineup.head.kind not in ("multiple-unit", "light-engine")
        return event.runs_round and is_hauled and self.full_test is not None

    def happened(self, name: str, vehicles: tuple[str, ...], at: datetime, bit: int) -> None:
        event = self._rules.cause(name)
        if not self._is_waived(event, at):
            self._raise(event, vehicles, bit)
        self._raise_graver(event, vehicles, bit)
        needs_full_test = event.needs_full_test or self._runs_round(event)
        late = needs_full_test and self._rules.has_lapsed(self.full_test_at, at)
        if name == "head-loco-added" and self._rules.has_lapsed(self.full_test_at, at):
            self._coupled_late.update(vehicles)
        elif name == "head-loco-removed" and (leading := self._lineup.leading()):
            # Adding one locomotive and taking off the other is a change all the same.
            late = self._coupled_late.issuperset(leading)
        if late:
            self.owed.add(Obligation("A", event.id, lapsed=True), bit)
            self._lapsed_at[bit] = at
        self.awaits_locomotive &= name not in _COUPLINGS
        self.in_the_cold |= name == "cold-stand"

    def rearranged(self, at: datetime, bit: int) -> None:
        lineup = self._lineup
        self.owed.forget_vehicles(lambda name: name not in lineup.present)
        if self._of_full_test and self._of_full_test.isdisjoint(lineup.present):
            self._of_full_test = set()
            self.found("nothing-left", at, bit)

    def take_on(self, carried: Carried, names: list[str], bit: int, *, joined: bool) -> None:
        """Of two trains the older test A counts (U 28.5)."""
        tests = [carried.full_test, *([self.full_test] if joined else [])]
        known = [test for test in tests if test]
        oldest = min(known, key=lambda test: test.at) if len(known) == len(tests) else None
        if oldest is not self.full_test:
            self.full_test, self.fully_tested = oldest, None
        self._of_full_test |= {name for name in names if name not in self._lineup.locomotives}
        self.towed |= {name for at, name in enumerate(names, 1) if at in carried.towed}
        self.awaits_locomotive |= carried.awaits_locomotive and not joined
        for debt in carried.debts:
            place = names[min(debt.position, len(names)) - 1] if debt.position and names else None
            self.owed.add(Obligation(debt.test, debt.event, place), bit)
        for position, kind in carried.stopped:
            for name in names[position - 1 : position]:
                self.stopped[vehicle_key(name, self._lineup.vehicles[name]), kind] = bit

    def departed(self, at: datetime) -> None:
        until, self.has_departed = self.cold_until, True
        full = (each for each, _ in self.owed.items() if each.test == "A")
        if until and at <= until and all(vehicles_of(each, self._lineup) is None for each in full):
            self.in_the_cold = False

    @property
    def cold_until(self) -> datetime | None:
        if self.in_the_cold and self.full_test:
            return self.full_test.at + self._rules.minutes("cold_test_valid_minutes")
        return None

    def earlier_test(self, entry: Entry, act: EarlierTest, knows: int, bit: int) -> None:
        """The paper alone lets no train go: a shortened test is still owed."""
        if self.fully_tested or self._rules.has_lapsed(act.made_at, entry.at):
            self.set_aside[entry.id] = "paper"
            return
        in_time = sum(
            each
            for each, at in self._lapsed_at.items()
            if not self._rules.has_lapsed(act.made_at, at)
        )

        def settled(obligation: Obligation) -> int:
            if obligation.lapsed:
                return knows & (in_time | self.forming)
            return knows if obligation.event == "formed" else knows & self.forming

        self.owed.settle(settled)
        self._note_full_test(FullTest(at=act.made_at, station=act.station))
        self.found("journey-log", entry.at, bit)

    def taken_over(self, entry: Entry, act: TakenOver, knows: int, reports: int, bit: int) -> bool:
        """Gives whether the other operator's test counts. It answers nothing that was reported."""
        if not (self._rules.trusts(act.operator) and self._lineup.order):
            self.found("taken-untrusted", entry.at, bit)
            return False
        if act.tested_at > entry.at or self._rules.has_lapsed(act.tested_at, entry.at):
            self.found("taken-too-late", entry.at, bit)
            return False

        def settled(obligation: Obligation) -> int:
            if obligation.event == "border-takeover":
                return knows
            return (
                knows & ~reports & (_ALL_ENTRIES if obligation.event == "formed" else self.forming)
            )

        self.owed.settle(settled)
        self._note_full_test(FullTest(at=act.tested_at, tester=act.operator))
        self.found("taken-on-trust", entry.at, bit)
        return True

    @property
    def rests_on_trust(self) -> bool:
        """Whether the train was taken over on trust, and has not been tried since."""
        return any(each.event == ON_TRUST for each, _ in self.owed.items())

    def _note_full_test(self, full_test: FullTest, train: Train | None = None) -> None:
        self.full_test, self.fully_tested = full_test, train
        self._of_full_test = set(self._lineup.walked())
        self._coupled_late = set()
        self._lineup.forget_leader()

    def copied(
        self, entry: Entry, act: Copied, made_before: Callable[[datetime], int], bit: int
    ) -> None:
        """The tests that release 1.0.0 tells of without their records."""
        full, last = act.full_test, act.last_test
        newest = self.last_test.at if self.last_test else self.full_test_at

        def is_news(at: datetime) -> bool:
            return newest is None or at.replace(microsecond=0) > newest

        if full and is_news(full.at):
            before_full = made_before(full.at) | bit
            self.owed.settle(lambda _: before_full)
            self._note_full_test(full)
            if not (last and last.outcome == "passed" and {"C", "D"} <= {*last.tests}):
                self.found("means-unknown", entry.at, bit)
        if last and is_news(last.at):
            self.last_test = last
            if last.outcome == "passed" and "A" not in last.tests:
                before_last = made_before(last.at) | bit
                self.owed.settle(
                    lambda each: (
                        before_last
                        if each.test in last.tests and each.event != "means-unknown"
                        else 0
                    )
                )

    def tested(
        self, entry: Entry, act: Tested, station: str, knowledge: Knowledge, bit: int, doubted: bool
    ) -> None:
        train = self._lineup.train
        is_claimed = act.means == "train-locomotive" and self._rules.has("locomotive-present")
        if is_claimed and lacks_locomotive(train):
            act = act.changed(means="special-locomotive")
        is_for_train = bool(act.tests) or act.procedure == "towing-7123"
        is_inspection = act.procedure == "depot" or act.procedure.startswith("periodic")
        counts = act.outcome == "passed" and self._counts(entry, act, train, doubted)
        if is_inspection:
            self._inspected(act, train, knowledge.known if counts else 0, bit)
        if is_inspection and not (act.procedure == "depot" and train.kind == "light-engine"):
            return
        if not is_for_train and not is_inspection:
            return
        if act.outcome == "failed":
            self.full_test = None
            self.found("failed", entry.at, bit)
        elif act.yard_only:
            self.set_aside[entry.id] = "yard-only"
            return
        elif self.awaits_locomotive and act.means == "train-locomotive":
            self._coupled_by(entry.at, bit)
        if counts and self.rests_on_trust and self._rules.has_lapsed(self.full_test_at, entry.at):
            self.found("taken-too-late", entry.at, bit)
        if counts:
            self._passed(entry, act, train, station, knowledge, bit)
        if counts or act.outcome != "passed":
            self.last_test = LastTest(
                tests=act.tests,
                at=entry.at,
                outcome=act.outcome,
                station=station,
                tester=entry.worker,
            )

    def moved_to(self, record: str, station: str) -> None:
        """The station of the last test was corrected."""
        if self.last_test:
            self.last_test = self.last_test.model_copy(update={"station": station})
        if self.full_test and self.full_test.record_id == record:
            self.full_test = self.full_test.model_copy(update={"station": station})

    def _coupled_by(self, at: datetime, bit: int) -> None:
        """A coupling that was not logged counts from the first test made with that locomotive."""
        self.awaits_locomotive = False
        if self._rules.has_lapsed(self.full_test_at, at):
            self.owed.add(Obligation("A", "loco-coupled", lapsed=True), bit)

    def _counts(self, entry: Entry, act: Tested, train: Train, doubted: bool) -> bool:
        fitting = (procedure_for(train, act.tests), "towing-7123", "depot")
        own = "full-self" if "A" in act.tests else "shortened-self"
        is_own = act.procedure == own and is_one_unit_train(train)
        # Who may test is judged by the rules that he tested under.
        edition = log_rules(act.edition).edition
        why = {
            "doubted": doubted,
            "role": not may_test(act.procedure, act.means, act.by, act.exception, train, edition),
            "procedure": bool(act.tests) and act.procedure not in fitting and not is_own,
        }
        if reason := next((name for name, holds in why.items() if holds), None):
            self.set_aside[entry.id] = reason
        return reason is None

    def _inspected(self, act: Tested, train: Train, settles: int, bit: int) -> None:
        lineup = self._lineup
        names = lineup.standing(act.checked) or [
            lineup.order[position - 1] for position in inspected(train, act.procedure)
        ]
        if act.procedure == "depot" and settles:
            self._note_depot_check(names)
        for name in names:
            key = vehicle_key(name, lineup.vehicles[name]), act.procedure.partition("-")[0]
            failed_by = self.stopped.pop(key, 0) & ~settles
            if failed_by := failed_by | (bit if act.outcome == "failed" else 0):
                self.stopped[key] = failed_by

    def _passed(
        self, entry: Entry, act: Tested, train: Train, station: str, knowledge: Knowledge, bit: int
    ) -> None:
        lineup = self._lineup
        whole = "A" in act.tests or act.procedure == "depot"
        letters: Set[str] = {*act.tests}
        checked = {*lineup.standing(act.checked)}
        if act.procedure == "towing-7123":
            dead = {name for name in lineup.order if is_dead_7123(lineup.vehicles[name])}
            self.towed |= dead
            whole = bool(dead) and dead.issuperset(lineup.walked())
            alone = all(name in dead for name in lineup.order if lineup.vehicles[name].hauled)
            letters, checked = {*"BCD"} if dead and alone else set(), lineup.present
        elif act.procedure == "shortened-7123":
            checked = lineup.present  # Its display shows every unit (U 30.2).
        if whole:
            self.self_tested = set()
        if act.procedure in SELF_TESTS:
            checked = lineup.present
            self.self_tested |= checked

        def settled(obligation: Obligation) -> int:
            named = made_for(act, obligation.event, obligation.test)
            known = knowledge.known & ~(0 if named else knowledge.unsure)
            if whole and self._rules.cause(obligation.event).waived_by_fresh_test:
                return (
                    _ALL_ENTRIES  # Whenever the cold was reported, `cold_until` sees to the hour.
                )
            if whole:
                return known | bit
            if obligation.test == "A":
                return 0
            vehicles = vehicles_of(obligation, lineup)
            fits = obligation.test in letters or obligation.event in SUPPLEMENTARY
            if fits and vehicles is not None and checked.issuperset(vehicles):
                return known
            # The procedure itself repeats what a change in its course calls for.
            return knowledge.own

        if "B" in letters and lineup.order:
            self.owed.spell_out(lineup.braked_from)
        self.owed.settle(settled)
        if whole:
            record = FullTest(
                record_id=entry.record, at=entry.at, station=station, tester=entry.worker
            )
            self._note_full_test(record, train)
            self.has_departed, self._released = False, set()
            self.awaits_locomotive = act.means != "train-locomotive"
        if act.means != "train-locomotive":
            self.found("plant", entry.at, bit)
