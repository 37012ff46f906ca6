"""Going through a log once, in its order, to find how the train stands."""

from collections.abc import Container, Sequence
from dataclasses import replace
from datetime import datetime
from typing import assert_never

from kocnik.log import acts
from kocnik.log.clashes import Clashes
from kocnik.log.defect_book import FoundWorking
from kocnik.log.dispensations import Dispensations
from kocnik.log.edits import edits_between, matched
from kocnik.log.entries import Entry, Log
from kocnik.log.evidence import Evidence
from kocnik.log.freshness import Freshness
from kocnik.log.hindsight import Hindsight, passed_over
from kocnik.log.history import History, history_of
from kocnik.log.known_tests import Knowledge, KnownTests
from kocnik.log.lineup import Lineup, Occurrence
from kocnik.log.log_rules import LogRules, log_rules
from kocnik.log.mistakes import cause_of
from kocnik.log.obligations import EVERYWHERE, vehicles_of
from kocnik.log.planned_speeds import PlannedSpeeds
from kocnik.log.unverified import Unverified
from kocnik.log.working import Working
from kocnik.records.record import FullTest, LastTest
from kocnik.trains.route import with_journey_of
from kocnik.trains.train import Train


class Replay:
    """Sets of entries are bits, as in `history`. Nothing here depends on the time of asking."""

    def __init__(self, rules: LogRules | None = None) -> None:
        self.rules = rules or log_rules()
        self.entries: list[Entry] = []
        self.lineup = Lineup(self.rules)
        self.testing = KnownTests(self.lineup, self.rules)
        self.clashes = Clashes()
        self.unverified = Unverified()
        self.evidence = Evidence(self.lineup)
        self.freshness = Freshness()
        self.dispensations = Dispensations()
        self.planned = PlannedSpeeds()
        self.working = Working(self.lineup)
        # Why the last test of the train counts for nothing, if it does not.
        self.void_test: str | None = None
        self.place = acts.Placed()
        self.formed = False
        self.departed_at: datetime | None = None
        self.closed: acts.Closed | None = None
        self.unreadable = False
        # The driver's check, with what he knew of when he made it.
        self.running_check: tuple[datetime, int] | None = None
        self.checked_at_unstaffed_station = False
        self._hindsight = Hindsight(self.rules)
        self.means, self.doubted = self._hindsight.means, self._hindsight.doubted
        self._corrections: dict[str, int] = {}
        self._closed_by = self._entered_reports = 0
        self._reports = self._linked = self._continued_by = 0
        self._began: dict[str, tuple[int, int]] = {}
        self._made_in: dict[str, int] = {}
        self._found_in_parts: dict[str, int] = {}
        self._left_by: dict[str, tuple[str, ...]] = {}

    def of(self, entries: int) -> list[Entry]:
        found = []
        while entries:
            found.append(self.entries[(entries & -entries).bit_length() - 1])
            entries &= entries - 1
        return found

    def first_of(self, entries: int) -> Entry:
        return self.entries[(entries & -entries).bit_length() - 1]

    def look_ahead(self, entries: Sequence[Entry], skipped: Container[str] = ()) -> None:
        self._hindsight.look_ahead(entries, skipped)

    @property
    def full_test_would_verify(self) -> bool:
        """Whether the test A that is under way, or else a new one, leaves nothing to confirm."""
        begun = [name for name, (_, act) in self.testing.under_way.items() if "A" in act.tests]
        knows = self._began[begun[-1]][1] if begun else (1 << len(self.entries)) - 1
        return not self.unverified.left_by_full_test(knows)

    def skip(self, entry: Entry) -> None:
        self.unverified.follow(entry, 1 << len(self.entries))
        self.entries.append(entry)

    def apply(self, entry: Entry, knows: int | None = None) -> None:
        """Without `knows`, the entry knew of all before it."""
        bit = 1 << len(self.entries)
        if entry.id in self._hindsight.redated:
            entry = replace(entry, at=self._hindsight.redated[entry.id])
        knows = 2 * bit - 1 if knows is None else knows
        self.entries.append(entry)
        self.unverified.note(entry, bit)
        if not entry.by_clock:
            self._linked |= bit
        if entry.record:
            self._made_in[entry.record] = self._made_in.get(entry.record, 0) | bit
        self.dispensations.note(entry, bit, knows)
        self._apply_act(entry, bit, knows)

    def _apply_act(self, entry: Entry, bit: int, knows: int) -> None:  # noqa: C901
        """The one place for each act. mypy refuses an act that has no case."""
        match act := entry.act:
            case acts.Added() | acts.Removed() | acts.Moved() | acts.Reversed() | acts.Changed():
                self._edited(entry, act, bit, knows)
            case acts.Tested():
                self._tested(entry, act, bit, knows)
            case acts.Formed():
                self._formed(entry, act, bit, knows)
            case acts.Copied():
                self._copied(entry, act, bit, knows)
            case acts.Placed():
                self._placed(act)
            case acts.StationRenamed():
                if self.place.station == act.old:
                    self.place = self.place.changed(station=act.new)
            case acts.Reported():
                self.report(act.event, tuple(map(self.lineup.named, act.vehicles)), entry, bit)
                self.evidence.reported(act, self.rules.cause(act.event), bit)
            case acts.Entered():
                self.evidence.all_entered(knows & self._reports_named(act))
            case acts.Looked():
                self._looked(entry, act, knows)
            case acts.Defective():
                self.lineup.defects.tell(act.number, [act.fault])
                self.lineup.mark_defects()
            case acts.Repaired():
                self._repaired(entry, act, bit)
            case acts.Started():
                self._started(entry, act, bit, knows)
            case acts.PartGiven():
                self._part_given(entry, act, bit)
            case acts.Corrected():
                self._correct(entry, act, bit)
            case acts.EarlierTest():
                self.testing.earlier_test(entry, act, knows, bit)
            case acts.TakenOver():
                self._taken_over(entry, act, bit, knows)
            case acts.Dispensed() | acts.Withdrawn():
                pass  # `dispensations` sees every entry.
            case acts.RunningCheck():
                self.running_check, self.departed_at = (entry.at, knows), None
                self.checked_at_unstaffed_station = act.unstaffed_station
            case acts.Departed():
                self._departed(entry)
            case acts.Reached():
                self._reached(entry, act)
            case acts.Arrived():
                self._moved(entry)
                self.working.arrived_at = entry.at
            case acts.Continued():
                self._continued(entry, act, bit, knows)
            case acts.Confirmed():
                self._confirmed(entry, knows)
            case acts.Closed():
                self.closed, self._closed_by = act, self._closed_by | bit
            case acts.Unreadable():
                self.unreadable = True
            case acts.Compared():
                self.unverified.compared(entry)
            case acts.Doubted() | acts.Redated() | acts.TakenBack():
                pass  # They work backwards, so `look_ahead` and `passed_over` have applied them.
            case _:
                assert_never(act)

    def _placed(self, act: acts.Placed) -> None:
        if act.station != self.place.station:
            self.departed_at = self.running_check = None
            if self.rules.has("journeys") and self.place.station:
                self.working.stands_at_another_station()
        self.place = act

    def _taken_over(self, entry: Entry, act: acts.TakenOver, bit: int, knows: int) -> None:
        self.departed_at = self.running_check = None
        reported = self._reports | self._entered_reports
        if self.testing.taken_over(entry, act, knows, reported, bit):
            self.evidence.taken_on_trust(entry, knows)
            self.freshness.renewed(entry, act.tested_at)

    def _started(self, entry: Entry, act: acts.Started, bit: int, knows: int) -> None:
        if entry.record:
            self._began[entry.record] = bit, knows
            self.testing.under_way[entry.record] = entry, act
            self.departed_at = None

    def _part_given(self, entry: Entry, act: acts.PartGiven, bit: int) -> None:
        if act.found_something and entry.record in self._left_by:
            self.report("late-part", (), entry, bit)
        elif act.found_something and entry.record:
            self._found_in_parts[entry.record] = self._found_in_parts.get(entry.record, 0) | bit

    def _reports_named(self, act: acts.Entered) -> int:
        bits = self.evidence.unentered
        return sum(bit for bit in bits if not act.reports or self.first_of(bit).id in act.reports)

    def _looked(self, entry: Entry, act: acts.Looked, knows: int) -> None:
        names = self.lineup.standing(act.vehicles)
        self.evidence.looked(entry, names, knows)
        for name in (name for name in names if self.lineup.vehicles[name].guessed):
            self.lineup.apply(acts.Changed(vehicle=name, values={"guessed": False}))

    def _repaired(self, entry: Entry, act: acts.Repaired, bit: int) -> None:
        if entry.record in self.doubted:
            return
        book = self.lineup.defects
        book.closed.update(act.defects)
        restored = self.lineup.mark_defects()
        if entry.record is None:
            for event, vehicles in restored:
                self.testing.happened(event, vehicles, entry.at, bit)
        elif not entry.unverified:
            book.found_working += (
                FoundWorking(id=each, record=entry.record, entry=entry.id, worker=entry.worker)
                for each in act.defects
            )

    def _moved(self, entry: Entry) -> None:
        if self._asks_nothing_at(entry.at):
            self.freshness.moved(entry, self.lineup.train)
        self.departed_at = self.running_check = None

    def _departed(self, entry: Entry) -> None:
        self._moved(entry)
        if self.rules.has("journeys"):
            self.working.departed(self.place.station)
        self.testing.departed(entry.at)
        self.departed_at = entry.at

    def _reached(self, entry: Entry, act: acts.Reached) -> None:
        self._moved(entry)
        self.working.reached(act.station, entry.at, self.place.station)
        self.planned.reached(act.station)
        self.place = acts.Placed(station=act.station)

    def _continued(self, entry: Entry, act: acts.Continued, bit: int, knows: int) -> None:
        """A plan's usual consist gives way. One that was continued or tested already is merged."""
        lineup, testing = self.lineup, self.testing
        train = with_journey_of(act.train, lineup.head)
        is_first = not (self._continued_by or testing.full_test or testing.last_test)
        if is_first:
            self._start_with(entry, train, bit)
            testing.last_test, self.evidence.names_verified = (
                act.last_test,
                act.carried.names_verified,
            )
            if act.renewed_at:
                self.freshness.renewed(entry, act.renewed_at)
        else:
            self._adopt(entry, train, bit, knows)
        self._continued_by |= bit
        self._take_on(act.carried, lineup.order, bit, joined=not is_first)
        testing.found("renumbered", entry.at, bit)

    def _start_with(self, entry: Entry, train: Train, bit: int) -> None:
        """What was reported of this train stands; what its forming called for does not."""
        lineup = self.lineup
        lineup.apply(acts.Removed(vehicles=lineup.order))
        self.formed, lineup.head = True, train.model_copy(update={"vehicles": ()})
        if train.vehicles:
            names = list(map(entry.vehicle_id, range(len(train.vehicles))))
            lineup.apply(acts.Added(vehicles=train.vehicles), names)
        lineup.forget_leader()
        self.testing.owed.settle(lambda _: ~self._reports)
        self.clashes = Clashes()
        self.evidence.list_seen(entry, 2 * bit - 1)

    def _take_on(self, carried: acts.Carried, names: list[str], bit: int, *, joined: bool) -> None:
        self.testing.take_on(carried, names, bit, joined=joined)
        self.evidence.take_on(carried, names, bit)
        if joined:
            self.evidence.names_verified &= carried.names_verified

    def _asks_nothing_at(self, at: datetime) -> bool:
        """Whether the train had leave, as far as the log tells without a calculation."""
        evidence, testing = self.evidence, self.testing
        owes = any(vehicles_of(each, self.lineup) is not None for each, _ in testing.owed.items())
        too_cold = testing.cold_until is not None and at > testing.cold_until
        in_doubt = self.closed or self.clashes.open or self.unverified.open or self.unreadable
        unseen = (
            evidence.unentered or evidence.list_corrected or evidence.positions(evidence.unseen)
        )
        untested = (owes and not self.running_check) or too_cold or testing.under_way
        return not (in_doubt or unseen or untested)

    def _confirmed(self, entry: Entry, knows: int) -> None:
        self.evidence.confirmed(entry, knows)
        self.freshness.renewed(entry)
        self.clashes.confirmed(knows)
        self.working.route_in_doubt = False
        # Vehicles cannot run in two workings at once.
        is_final = self.closed and self.closed.why == "continued"
        self.closed = self.closed if is_final or self._closed_by & ~knows else None

    def _edited(self, entry: Entry, act: acts.AnyEdit, bit: int, knows: int) -> None:
        self.clashes.edited(act, bit, knows)
        self.clashes.touched(act, self.lineup, bit)
        count = len(act.vehicles) if isinstance(act, acts.Added) else 0
        self._edit(entry, act, list(map(entry.vehicle_id, range(count))), bit, knows)

    def report(self, event: str, vehicles: tuple[str, ...], entry: Entry, bit: int) -> None:
        self._reports |= bit
        self.departed_at = None
        self.testing.reported(event, vehicles, entry, bit)

    def _edit(
        self, entry: Entry, act: acts.AnyEdit, new_names: list[str], bit: int, knows: int
    ) -> None:
        testing, was_empty = self.testing, not self.lineup.order
        occurrences = self._edit_lineup(entry, act, new_names, bit)
        if isinstance(act, acts.Added) and act.joined:
            self._take_on(act.joined, new_names, bit, joined=True)
        if testing.full_test is None:
            testing.forming |= bit
        entered = self.evidence.enters(occurrences, knows)
        self._entered_reports |= bit if entered else 0
        if entered and not act.mistake and self.rules.has("grounds"):
            # The edit tells where it happened, which the report did not.
            testing.owed.settle(lambda each: entered if each.vehicle == EVERYWHERE else 0)
        for event, vehicles in occurrences:
            if owed_for := cause_of(act, event, self.rules):
                testing.happened(owed_for, vehicles, entry.at, bit)
                self.departed_at = None
        if was_empty and self.lineup.order:
            testing.found("formed", entry.at, bit)
        if isinstance(act, acts.Removed):
            testing.rearranged(entry.at, bit)

    def _edit_lineup(
        self, entry: Entry, act: acts.AnyEdit, new_names: list[str], bit: int
    ) -> list[Occurrence]:
        """What a test itself changes was seen at the vehicle, and needs no other evidence."""
        lineup, head = self.lineup, self.lineup.head
        name = lineup.named(act.vehicle) if isinstance(act, acts.Changed) and act.vehicle else None
        before, order = lineup.vehicles.get(name or ""), lineup.order
        occurrences = lineup.apply(act, new_names)
        if not isinstance(act, acts.Changed):
            self.evidence.added(new_names, entry)
            if lineup.order != order:
                self.evidence.rearranged(act, bit, seen=bool(entry.record))
        elif act.vehicle is None:
            self.working.changed(act, head)
            self.planned.changed(act, head, lineup.head, self.testing.last_test is not None)
        elif name and before and not entry.record:
            self.evidence.figures_changed(name, before, entry, bit)
            # What has no maker only passes on what an earlier working has reported.
            if entry.act is act and (entry.device or entry.worker) and not act.mistake:
                now = lineup.vehicles[name]
                lineup.defects.note_losses(name, before, now, entry, self.place.station)
        return occurrences

    def _formed(self, entry: Entry, act: acts.Formed, bit: int, knows: int) -> None:
        if self._continued_by & ~knows:
            return  # A plan that did not know which vehicles had come.
        is_first = not self.formed
        self._adopt(entry, act.train, bit, knows)
        self.place = acts.Placed(station=act.station, track=act.track, departs_at=act.departs_at)
        self.testing.has_departed |= is_first and act.under_way
        if is_first and act.split_off:
            self._take_on(act.split_off, self.lineup.order, bit, joined=False)
            if self.lineup.leading() or act.train.kind == "multiple-unit":
                self.testing.found("split-new-loco", entry.at, bit)
        elif is_first and (act.train.vehicles or not act.under_way):
            self.testing.found("formed", entry.at, bit)

    def _copied(self, entry: Entry, act: acts.Copied, bit: int, knows: int) -> None:
        if not self.formed and act.train.vehicles:
            self.testing.found("formed", entry.at, bit)
        self._adopt(entry, act.train, bit, knows)
        self.place = self.place.changed(
            station=act.station or self.place.station, track=act.track or self.place.track
        )

        def made_before(at: datetime) -> int:
            """Without the reports: nothing shows that a copy's test knew of them."""
            earlier = (1 << place for place, each in enumerate(self.entries) if each.at <= at)
            return sum(earlier) & ~self._reports

        # The office's doubt holds against a copy that tells of the same test at second hand.
        if act.full_test and self.doubted & {entry.record, act.full_test.record_id}:
            act = act.model_copy(update={"full_test": None})
        known = self.testing.full_test, self.testing.last_test
        self.testing.copied(entry, act, made_before, bit)
        self._note_copied_tests(entry, *known, knows)
        for event in act.events:
            self.testing.happened(event, (), entry.at, bit)

    def _note_copied_tests(
        self, entry: Entry, full_test: FullTest | None, last_test: LastTest | None, knows: int
    ) -> None:
        """The tests are those that were known before the copy."""
        full, last = self.testing.full_test, self.testing.last_test
        if full and full is not full_test:
            self.evidence.walked_along(entry, knows)
            self.freshness.renewed(entry, full.at)
        if last and last is not last_test and last.outcome == "passed":
            self.evidence.tested(entry, knows)
            self.freshness.renewed(entry, last.at)

    def _adopt(self, entry: Entry, train: Train, bit: int, knows: int) -> None:
        """Takes a whole train in place of the one that stands."""
        lineup, clashes = self.lineup, self.clashes
        own_names = list(map(entry.vehicle_id, range(len(train.vehicles))))
        if not self.formed:
            self.formed, lineup.head = True, train.model_copy(update={"vehicles": ()})
            if train.vehicles:
                lineup.apply(acts.Added(vehicles=train.vehicles), own_names)
            return
        if not train.vehicles:
            return
        before = lineup.train
        names = matched(before, lineup.order, train)
        new_names = []
        for own, name in zip(own_names, names, strict=True):
            if name:
                lineup.call(own, name)
            else:
                new_names.append(own)
        for edit in edits_between(before, lineup.order, train, names):
            undone = clashes.undone_by(edit, lineup)
            clashes.between(bit, undone)
            if undone and isinstance(edit, acts.Changed) and edit.vehicle is None:
                continue  # A lowered speed stays. Of the vehicles, the tester's word counts.
            clashes.edited(edit, bit, knows)
            count = len(edit.vehicles) if isinstance(edit, acts.Added) else 0
            self._edit(entry, edit, new_names[:count], bit, knows)
            del new_names[:count]
        clashes.copied()

    def _tested(self, entry: Entry, act: acts.Tested, bit: int, knows: int) -> None:
        testing, record = self.testing, entry.record or entry.id
        # What was reported while it was under way, a test does not answer.
        _, at_start = self._began.get(record, (0, knows))
        knowledge = Knowledge(
            known=knows & ~(self._reports & ~at_start),
            own=self._made_in.get(record, 0),
            unsure=self._reports & self._linked if entry.by_clock else 0,
        )
        for other in list(testing.under_way):
            if other == record or (act.tests and self._began[other][0] & at_start):
                del testing.under_way[other]
        if record in self.means:
            act = act.changed(means=self._hindsight.means_after(act.means, self.means[record]))
        if act.outcome == "passed":
            self.clashes.tested(bit, knows)
        self._reports |= bit
        self._left_by[record] = tuple(self.lineup.order)
        self.departed_at = self.running_check = None
        full_test, last_test, owed = testing.full_test, testing.last_test, testing.owed.items()
        testing.tested(entry, act, self.place.station, knowledge, bit, record in self.doubted)
        if testing.full_test and testing.full_test is not full_test and not entry.unverified:
            self.unverified.fully_tested(entry, at_start & knows)
        if act.outcome == "passed" and testing.last_test is not last_test:
            whole = testing.full_test is not full_test
            left = dict(testing.owed.items())
            settles = any(entries & ~left.get(each, 0) for each, entries in owed)
            self._test_counted(entry, act, knowledge.known, whole, settles)
        elif act.outcome == "passed":
            self._test_not_counted(entry, act, knowledge.known)
        if self._found_in_parts.get(record, 0) & ~knows:
            self.report("late-part", (), entry, bit)

    def _test_counted(
        self, entry: Entry, act: acts.Tested, knows: int, whole: bool, settles: bool
    ) -> None:
        evidence, self.void_test = self.evidence, None
        is_first, evidence.awaits_own_test = whole or evidence.awaits_own_test, False
        evidence.names_verified = act.pin_checked and (is_first or evidence.names_verified)
        (evidence.walked_along if whole else evidence.tested)(entry, knows)
        if whole or settles or act.procedure == "towing-7123":
            self.freshness.renewed(entry)

    def _test_not_counted(self, entry: Entry, act: acts.Tested, knows: int) -> None:
        why = self.testing.set_aside.get(entry.id)
        if why and act.tests:
            self.void_test = self._hindsight.doubted_for.get(entry.record or "", why)
        elif not why and act.procedure == "consist":
            self.evidence.walked_along(entry, knows)

    def _correct(self, entry: Entry, act: acts.Corrected, bit: int) -> None:
        first = self._hindsight.corrected.get(act.corrects, act.corrects)
        earlier = self._corrections.get(act.corrects, 0)
        self._corrections[act.corrects] = earlier | bit
        rivals = earlier & ~self._made_in.get(entry.record or "", 0)
        if rivals and self.rules.has("one-chain"):
            self.clashes.between(bit, rivals)
        left = self._left_by.get(first, ())
        for position, number in act.numbers:
            if 1 <= position <= len(left):
                name, before = left[position - 1], self.lineup.vehicles[left[position - 1]]
                self.lineup.apply(acts.Changed(vehicle=name, values={"number": number}))
                self.evidence.figures_changed(name, before, entry, bit)
        if first != next(reversed(self._left_by), None):
            return  # The heading of an earlier test is not the train's any more.
        if act.number is not None:
            self.lineup.apply(acts.Changed(values={"number": act.number}))
        heading = act.model_dump(include={"station", "track"}, exclude_none=True)
        self.place = self.place.changed(**heading)
        self.testing.moved_to(first, self.place.station)


def play(replay: Replay, history: History, place: int, skipped: set[str]) -> None:
    entry, knows, bit = history.entries[place], history.knows[place], 1 << place
    if entry.id in skipped:
        replay.skip(entry)
    else:
        replay.apply(entry, knows)
    if entry.id in history.after_gap:
        replay.report("gap", (), entry, bit)
    if entry.id in history.too_late:
        replay.clashes.between(bit, bit)


def replay_of(log: Log, rules: LogRules | None = None) -> Replay:
    history, replay = history_of(log), Replay(rules)
    skipped = passed_over(history)
    replay.look_ahead(history.entries, skipped)
    for place in range(len(history.entries)):
        play(replay, history, place, skipped)
    return replay
