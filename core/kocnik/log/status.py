"""The one function that says whether a train may leave."""

from datetime import datetime
from typing import Any

from pydantic import AwareDatetime, InstanceOf

from kocnik.base.errors import InputError, Problem
from kocnik.base.texts import Language
from kocnik.braking.check import check_train
from kocnik.braking.result import Result
from kocnik.log.acts import Carried, Debt, Placed
from kocnik.log.entries import Log
from kocnik.log.log_rules import log_rules
from kocnik.log.owed import (
    NO_RUNNING_CHECK,
    Owed,
    debts_of,
    letters_of,
    owed_at,
    running_check_until,
    still_to_tow,
    stopped_vehicles,
    visits_of,
)
from kocnik.log.reasons import (
    consist_stops,
    log_stops,
    owed_reasons,
    reason_named,
    test_under_way,
    vehicle_stops,
)
from kocnik.log.replay import Replay, replay_of
from kocnik.procedure.planning import procedure_for
from kocnik.records.annex_lists import lists_of
from kocnik.records.answer import Answer, State
from kocnik.records.record import FullTest, LastTest
from kocnik.records.run import ProcedureId, TestLetter
from kocnik.rulebooks.ref import RulebookRef
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train


class Status(Answer):
    """The answer with all that it rests on. It holds until the log grows, or until `changes_at`.

    `visits` says which letters take a tester to each vehicle; `deferred` are the tests that wait
    for the next station. `procedure` is the one that settles what is owed. `unverified` are the
    entries that wait to be compared with the paper.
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

    @property
    def answer(self) -> Answer:
        return Answer(**{name: getattr(self, name) for name in Answer.model_fields})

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
        return Carried(
            full_test=self.full_test,
            debts=tuple(debts),
            stopped=tuple(stopped),
            unverified=bool(self.unverified),
        )

    def as_json(self, language: Language) -> dict[str, Any]:
        """What `kocnik status --json` prints."""
        told = self.answer.model_dump(mode="json")
        for reason, each in zip(told["reasons"], self.reasons, strict=True):
            reason["message"] = each.words(language)
        more = self.model_dump(mode="json", include={"procedure", "deferred", "result"})
        return {"may_leave": self.may_leave, **told, **more}


def status(log: Log, rulebook: Rulebook, at: datetime) -> Status:
    """Every entry counts, also one dated after `at`: its maker's clock may be fast.

    The log is read by the rules of the rulebook's edition.
    """
    return status_of_replay(replay_of(log, log_rules(rulebook.edition)), log.train_id, rulebook, at)


def status_of_replay(replay: Replay, train_id: str, rulebook: Rulebook, at: datetime) -> Status:
    train, testing = replay.lineup.train, replay.testing
    result, problems = _calculated(train, rulebook)
    owed, limits = owed_at(replay, at)
    debts = tuple(debts_of(replay, owed))
    deferred: list[Owed] = []
    if owed and (check_until := running_check_until(replay, owed)) and at < check_until:
        owed, deferred, limits = [], owed, [check_until]
    tests, visits = letters_of(owed), visits_of(owed)
    to_tow = still_to_tow(replay)
    stopped = tuple(stopped_vehicles(replay))
    stops = [
        *log_stops(replay),
        *consist_stops(replay, result, problems, bool(owed or testing.under_way)),
        *vehicle_stops(replay, stopped, tests, visits),
    ]
    reasons = [*test_under_way(replay), *owed_reasons(replay, owed)]
    reasons += [reason_named("towing", "U 30.3", vehicles=to_tow)] if to_tow else []
    # A stationary plant tests a train before its locomotive comes, and a test A needs no paper.
    can_wait = ("add-locomotive", "compare" if replay.full_test_would_verify else None)
    waiting = [stop for stop in stops if stop[0] in can_wait and "A" in tests]
    stops = [stop for stop in stops if stop not in waiting]
    state: State = "may-not-leave" if stops else "test-owed" if reasons else "may-leave"
    next_step = stops[0][0] if stops else "test" if reasons else None
    if testing.under_way and next_step == "test":
        next_step = "finish-test"
    reasons = [*(reason for _, reason in stops), *reasons, *(reason for _, reason in waiting)]
    if deferred:
        reasons.append(
            reason_named("running-check", "U 25.7", letters=" + ".join(letters_of(deferred)))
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
        train_id=train_id,
        train=train,
        ids=tuple(replay.lineup.order),
        place=replay.place,
        result=result,
        problems=problems,
        rulebook=rulebook.ref,
        procedure=procedure_for(train, tests) if tests else "towing-7123" if to_tow else None,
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
    )


def _calculated(train: Train, rulebook: Rulebook) -> tuple[Result | None, tuple[Problem, ...]]:
    try:
        return check_train(train, rulebook), ()
    except InputError as error:
        return None, error.problems


def _full_test(replay: Replay) -> FullTest | None:
    full_test, train = replay.testing.full_test, replay.testing.fully_tested
    if full_test is None or train is None:
        return full_test
    return full_test.model_copy(update={"lists": lists_of(train)})


def may_go_on_running_check(now: Status) -> bool:
    """Whether a driver's check would let this train go to the next station (U 25.7)."""
    alone = now.train.place == "open-line" and not now.train.crewed
    return alone and bool(now.tests) and not {*now.events} & {*NO_RUNNING_CHECK}
