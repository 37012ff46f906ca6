"""What the calculation says of a train in its log, and on what conditions it lets it go."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kocnik.base.errors import InputError, Problem
from kocnik.braking.conditions import Condition, after_failures, below_plan, condition_named
from kocnik.braking.result import Result
from kocnik.log.acts import Dispensed
from kocnik.log.replay import Replay
from kocnik.log.waiving import checked_with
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
    if planned != train and (replay.planned.by_remedy or not is_fit(planned, replay, rulebook)):
        yield from below_plan(train, planned, rulebook)


def is_go(result: Result | None) -> bool:
    return result is not None and result.verdict == "go"


def is_fit(train: Train, replay: Replay, rulebook: Rulebook) -> bool:
    return is_go(calculated(train, replay, rulebook).result)


class Calculated(NamedTuple):
    """`waived` are the dispensations that the result rests on."""

    result: Result | None
    problems: tuple[Problem, ...] = ()
    waived: Sequence[Dispensed] = ()


def calculated(train: Train, replay: Replay, rulebook: Rulebook) -> Calculated:
    """`train` is the log's, perhaps as it once stood. A dispensation is of today's vehicles."""
    given, lineup = replay.dispensations.standing.values(), replay.lineup
    is_today = bool(given) and train.vehicles == lineup.train.vehicles
    try:
        result, waived = checked_with(given if is_today else (), train, lineup.order, rulebook)
    except InputError as error:
        return Calculated(None, error.problems)
    return Calculated(result, (), waived)
