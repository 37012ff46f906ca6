"""The one function that says whether a train may leave."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from pydantic import AwareDatetime, Field, InstanceOf

from kocnik.base.errors import Problem
from kocnik.base.texts import Language
from kocnik.braking.result import Result
from kocnik.braking.run_parts import Leg
from kocnik.log.acts import Carried, Debt, Dispensed, Placed
from kocnik.log.calculated import calculated, conditions_of, is_fit, is_go
from kocnik.log.defect_book import FoundWorking
from kocnik.log.entries import Log
from kocnik.log.evidence_reasons import (
    figure_stops,
    journey_stops,
    list_stops,
    set_aside_reasons,
    time_stops,
)
from kocnik.log.freshness import CLOCK_SLACK, Renewal
from kocnik.log.grounds import Standing, grounds_of
from kocnik.log.log_rules import log_rules, log_rules_of
from kocnik.log.owed import (
    Owed,
    debts_of,
    letters_of,
    owed_at,
    running_check_serves,
    running_check_until,
    still_to_tow,
    stopped_vehicles,
    visits_of,
)
from kocnik.log.reasons import (
    Stop,
    consist_stops,
    log_stops,
    owed_reasons,
    reason_named,
    test_under_way,
    vehicle_stops,
)
from kocnik.log.replay import Replay, replay_of
from kocnik.log.stop_order import can_wait, rank
from kocnik.log.waiving import condition_of
from kocnik.procedure.planning import procedure_for
from kocnik.records.annex_lists import lists_of
from kocnik.records.answer import Answer, Ground, Reason, State
from kocnik.records.record import FullTest, LastTest
from kocnik.records.run import ProcedureId, TestLetter
from kocnik.records.vehicle_defects import VehicleDefect
from kocnik.rulebooks.ref import RulebookRef
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train


class Status(Answer):
    """The answer with all that it rests on. It holds until the log grows, or until `changes_at`.

    `visits` says which letters take a tester to each vehicle; `deferred` are the tests that wait
    for the next station. `procedure` is the one that settles what is owed. `unverified` are the
    entries that wait to be compared with the paper. `grounds` has all six, and the train may leave
    exactly when all hold. `planned` is the train at the speeds of its timetable. `unentered` are
    the events that were reported and wait to be entered.
    """

    train_id: str
    train: Train
    ids: tuple[str, ...]
    place: Placed
    result: Result | None
    problems: tuple[InstanceOf[Problem], ...]
    rulebook: RulebookRef
    procedure: ProcedureId | None
    events: tuple[str, ...]
    visits: dict[int, tuple[TestLetter, ...]]
    deferred: tuple[TestLetter, ...]
    full_test: FullTest | None
    last_test: LastTest | None
    changes_at: AwareDatetime | None
    closed: bool
    clashing: tuple[str, ...]
    unverified: tuple[str, ...]
    stopped: tuple[tuple[int, str], ...]
    debts: tuple[Debt, ...]
    grounds: dict[Ground, Standing] = Field(default_factory=dict)
    planned: Train | None = None
    unentered: tuple[str, ...] = ()
    names_verified: bool = False
    has_left: bool = False
    renewed_at: AwareDatetime | None = None
    # The brakes lost on this working, the defects that it knows closed, and those by its tests.
    defects_reported: tuple[VehicleDefect, ...] = ()
    defects_closed: frozenset[str] = frozenset()
    found_working: tuple[FoundWorking, ...] = ()
    # What it has run with another mass or braked mass than it has now.
    run_before: tuple[Leg, ...] = ()
    # What all its vehicles would take along into another train.
    to_carry: Carried = Carried()
    # By entry, those that stand. `waived` are the findings that they still cover.
    dispensations: dict[str, Dispensed] = Field(default_factory=dict)
    waived: tuple[str, ...] = ()

    @property
    def answer(self) -> Answer:
        return Answer(**{name: getattr(self, name) for name in Answer.model_fields})

    def holds_at(self, moment: datetime) -> bool:
        return self.changes_at is None or moment < self.changes_at

    @property
    def untested(self) -> bool:
        """Test A is owed come what may, so it makes no difference how the consist came about."""
        return self.full_test is None and "A" in self.tests

    def carried(self, positions: list[int]) -> Carried:
        """What these vehicles take along into another train."""
        places = {position: place for place, position in enumerate(positions, 1)}
        debts = [
            debt.changed(position=places.get(debt.position or 0))
            for debt in self.debts
            if debt.position is None or debt.position in places
        ]
        stopped = [(places[at], kind) for at, kind in self.stopped if at in places]
        whole = self.to_carry
        return whole.changed(
            unseen=[places[at] for at in whole.unseen if at in places],
            towed=[places[at] for at in whole.towed if at in places],
            full_test=self.full_test,
            debts=tuple(debts),
            stopped=tuple(stopped),
            unverified=bool(self.unverified),
        )

    def as_json(self, language: Language) -> dict[str, Any]:
        """What `kocnik status --json` prints."""
        told = self.answer.as_json(language)
        told["grounds"] = {
            ground: {"holds": standing.holds, "evidence": standing.words(language)}
            for ground, standing in self.grounds.items()
        }
        more = self.model_dump(mode="json", include={"procedure", "deferred", "result"})
        return told | more


def status(log: Log, rulebook: Rulebook, at: datetime, *, clock_doubted: bool = False) -> Status:
    """Every entry counts, also one dated after `at`: its maker's clock may be fast.

    The log is read by the rules of the rulebook's edition. `clock_doubted`: whoever asks has
    reason not to trust his own `at`.
    """
    replay = replay_of(log, log_rules_of(rulebook))
    return status_of_replay(replay, log.train_id, rulebook, at, clock_doubted=clock_doubted)


def status_of_replay(
    replay: Replay, train_id: str, rulebook: Rulebook, at: datetime, *, clock_doubted: bool = False
) -> Status:
    train, testing = replay.lineup.train, replay.testing
    owed, limits = owed_at(replay, at, rulebook.self_testing_series)
    result, problems, waived = calculated(train, replay, rulebook)
    debts = tuple(debts_of(replay, owed))
    deferred: list[Owed] = []
    if owed and (check_until := running_check_until(replay, owed)) and at < check_until:
        owed, deferred, limits = [], owed, [check_until]
    tests, visits = letters_of(owed), visits_of(owed)
    to_tow = still_to_tow(replay)
    procedure = procedure_for(train, tests, rulebook.self_testing_series)
    stopped = tuple(stopped_vehicles(replay))
    stops = [
        *log_stops(replay),
        *consist_stops(replay, result, problems, bool(owed or testing.under_way)),
        *vehicle_stops(replay, stopped, tests, visits),
    ]
    reasons = [*test_under_way(replay), *owed_reasons(replay, owed)]
    reasons += [reason_named("towing", "U 30.3", vehicles=to_tow)] if to_tow else []
    lasts = timedelta(hours=rulebook.leave_valid_hours)
    renewal = replay.freshness.last(
        lasts, lambda left: is_go(result) if left == train else is_fit(left, replay, rulebook)
    )
    put_off = " + ".join(letters_of(deferred))
    conditions = tuple(conditions_of(replay, train, rulebook, put_off) if is_go(result) else ())
    conditions += tuple(map(condition_of, waived)) if is_go(result) else ()
    if replay.rules.has("grounds"):
        stops += journey_stops(replay, rulebook, conditions)
        will_be_tested, will_be_walked = bool(reasons or deferred), "A" in tests
        stops = [*list_stops(replay, will_be_tested, will_be_walked), *stops]
        stops += figure_stops(replay, will_be_walked)
        stops += time_stops(renewal, rulebook, at, clock_doubted)
        reasons += set_aside_reasons(replay) if owed else ()
        limits += _time_limits(renewal, lasts, at)
    waiting = [stop for stop in stops if can_wait(stop, replay, tests, bool(reasons))]
    stops = sorted((stop for stop in stops if stop not in waiting), key=rank)
    against = [*(reason for _, reason in stops), *reasons, *(reason for _, reason in waiting)]
    grounds = grounds_of(replay, result, renewal, against, checked_running=bool(deferred))
    if not against and replay.rules.has("grounds"):
        stops = list(_without_evidence(grounds))
        against = [reason for _, reason in stops]
    state: State = "may-not-leave" if stops else "test-owed" if reasons else "may-leave"
    next_step = stops[0][0] if stops else "test" if reasons else None
    if testing.under_way and next_step == "test":
        next_step = "finish-test"
    reasons = against + (
        [reason_named("running-check", "U 25.7", letters=put_off)] if deferred else []
    )
    until = min(limits, default=None)
    return Status(
        state=state,
        tests=tests,
        check=tuple(visits),
        until=until if state == "may-leave" else None,
        reasons=tuple(reasons),
        next_step=next_step,
        under_test=bool(testing.under_way),
        departed_at=replay.departed_at,
        lapsed_under_way=_lapsed_under_way(replay, reasons, renewal, lasts),
        train_id=train_id,
        train=train,
        ids=tuple(replay.lineup.order),
        place=replay.place,
        result=result,
        problems=problems,
        rulebook=rulebook.ref,
        procedure=procedure if tests else "towing-7123" if to_tow else None,
        events=tuple(dict.fromkeys(each.obligation.event for each in owed)),
        visits=visits,
        deferred=letters_of(deferred),
        full_test=_full_test(replay),
        last_test=testing.last_test,
        changes_at=until,
        closed=replay.closed is not None,
        clashing=tuple(entry.id for entry in replay.of(replay.clashes.open)),
        unverified=tuple(entry.id for entry in replay.of(replay.unverified.open)),
        stopped=stopped,
        debts=debts,
        conditions=conditions,
        arrived_at=replay.working.arrived_at,
        has_left=replay.working.has_left,
        renewed_at=renewal.at if renewal else None,
        to_carry=_to_carry(replay, bool(owed or deferred)),
        dispensations=replay.dispensations.standing,
        waived=tuple(each.finding for each in waived),
        grounds=grounds,
        run_before=_run_before(replay, result, rulebook),
        defects_reported=tuple(replay.lineup.defects.reported(replay.lineup.vehicles)),
        defects_closed=frozenset(replay.lineup.defects.closed),
        found_working=tuple(replay.lineup.defects.found_working),
        planned=replay.planned.of(train),
        unentered=tuple(each.event.id for each in replay.evidence.unentered.values()),
        names_verified=replay.evidence.names_verified,
    )


def _lapsed_under_way(
    replay: Replay, reasons: list[Reason], renewal: Renewal | None, lasts: timedelta
) -> bool:
    left_in_time = renewal and replay.departed_at and replay.departed_at < renewal.at + lasts
    return bool(left_in_time) and [each.rule for each in reasons] == ["lapsed"]


def _time_limits(renewal: Renewal | None, lasts: timedelta, at: datetime) -> list[datetime]:
    """When evidence from the future comes true, or else when it lapses."""
    times = [renewal.at - CLOCK_SLACK, renewal.at + lasts] if renewal else []
    return [each for each in times if each > at]


def _run_before(replay: Replay, now: Result | None, rulebook: Rulebook) -> tuple[Leg, ...]:
    def masses(result: Result | None) -> object:
        return result and (result.total_mass_t, sum(result.vehicle_braked_t))

    legs = [
        leg.model_copy(update={"result": calculated(leg.train, replay, rulebook).result})
        for leg in replay.working.run_otherwise()
    ]
    while legs and masses(legs[-1].result) == masses(now):
        legs.pop()
    return tuple(leg for leg in legs if leg.result)


def _to_carry(replay: Replay, owes: bool) -> Carried:
    evidence, testing = replay.evidence, replay.testing
    unseen = {*evidence.positions(evidence.unseen), *evidence.positions(evidence.unsigned)}
    in_doubt = evidence.list_corrected or evidence.unentered or replay.clashes.open
    return Carried(
        unseen=tuple(sorted(unseen)),
        list_in_doubt=bool(in_doubt or (evidence.list_changed and not owes)),
        towed=tuple(at for at, name in enumerate(replay.lineup.order, 1) if name in testing.towed),
        awaits_locomotive=testing.awaits_locomotive,
        names_verified=evidence.names_verified,
    )


def _without_evidence(grounds: dict[Ground, Standing]) -> Iterator[Stop]:
    """Nothing speaks against the train, but that is not enough."""
    for ground, standing in grounds.items():
        if not standing.holds:
            words = {"message": standing.evidence, "message_en": standing.evidence_en}
            yield "renew", Reason(rule="no-evidence", source="U 25.1", ground=ground, **words)


def _full_test(replay: Replay) -> FullTest | None:
    full_test, train = replay.testing.full_test, replay.testing.fully_tested
    if full_test is None or train is None:
        return full_test
    return full_test.model_copy(update={"lists": lists_of(train)})


def may_go_on_running_check(now: Status, *, unstaffed_station: bool = False) -> bool:
    """Whether a driver's check would let this train go to the next station (U 25.7)."""
    alone = (now.train.place == "open-line" or unstaffed_station) and not now.train.crewed
    return alone and bool(now.tests) and running_check_serves(now.events, log_rules())
