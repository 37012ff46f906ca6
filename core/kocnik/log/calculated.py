"""What the calculation says of a train in its log, and on what conditions it lets it go."""

from collections.abc import Iterator

from kocnik.base.errors import InputError, Problem
from kocnik.braking.check import check_train
from kocnik.braking.conditions import Condition, after_failures, below_plan, condition_named
from kocnik.braking.result import Result
from kocnik.log.replay import Replay
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train


def conditions_of(
    replay: Replay, train: Train, rulebook: Rulebook, put_off: str
) -> Iterator[Condition]:
    if not replay.rules.has("grounds"):
        return
    if put_off:
        yield condition_named("next-station", "running-check", "U 25.7", letters=put_off)
    positions = range(1, len(train.vehicles) + 1)
    yield from after_failures(
        train, rulebook, {*filter(replay.working.is_as_at_last_station, positions)}
    )
    planned = replay.planned.of(train)
    if planned != train and (replay.planned.by_remedy or not is_fit(planned, rulebook)):
        yield from below_plan(train, planned, rulebook)


def is_go(result: Result | None) -> bool:
    return result is not None and result.verdict == "go"


def is_fit(train: Train, rulebook: Rulebook) -> bool:
    return is_go(calculated(train, rulebook)[0])


def calculated(train: Train, rulebook: Rulebook) -> tuple[Result | None, tuple[Problem, ...]]:
    try:
        return check_train(train, rulebook), ()
    except InputError as error:
        return None, error.problems
