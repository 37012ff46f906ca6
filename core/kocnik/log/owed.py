"""What a replayed log owes at a given time, and at which vehicles."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from kocnik.log.acts import Debt
from kocnik.log.known_tests import vehicle_key
from kocnik.log.log_rules import LogRules
from kocnik.log.obligations import EVERYWHERE, Obligation, vehicles_of
from kocnik.log.replay import Replay
from kocnik.procedure.due import EventName
from kocnik.procedure.planning import is_dead_7123, is_self_testing, is_working_7123
from kocnik.records.run import TestLetter

# After these a driver's running check is not enough: the train was never found sound.
NO_RUNNING_CHECK: tuple[EventName, ...] = (
    "formed",
    "failed",
    "kind-changed",
    "nothing-left",
    "gap",
)


class Owed(NamedTuple):
    """An obligation with its vehicles' positions, and the first entry that raised it."""

    obligation: Obligation
    positions: tuple[int, ...]
    entries: int = 0


def owed_at(
    replay: Replay, at: datetime, self_testing: Sequence[str] = ()
) -> tuple[list[Owed], list[datetime]]:
    """What is owed, and the times at which more will be though nothing happens."""
    lineup, testing, rules = replay.lineup, replay.testing, replay.rules
    positions = {name: position for position, name in enumerate(lineup.order, 1)}
    owed = [
        Owed(obligation, tuple(positions[name] for name in names), entries)
        for obligation, entries in testing.owed.items()
        if (names := vehicles_of(obligation, lineup)) is not None
    ]
    limits = []
    if cold_until := testing.cold_until:
        if at > cold_until or rules.has_lapsed(testing.full_test_at, at):
            owed.append(Owed(Obligation("A", "cold-hour"), ()))
        else:
            limits.append(cold_until)
    has_7123 = any(is_working_7123(lineup.vehicles[name]) for name in lineup.order)
    units = {name for name in lineup.order if is_self_testing(lineup.vehicles[name], self_testing)}
    if (testing.self_tested & lineup.present) - units:
        owed.append(Owed(Obligation("A", "not-self-testing"), ()))
    daily: EventName | None = "day-of-7123" if has_7123 else "day-of-unit" if units else None
    if daily or testing.awaits_locomotive:
        if testing.full_test_at and not rules.has_lapsed(testing.full_test_at, at):
            limits.append(testing.full_test_at + timedelta(hours=rules.full_test_hours))
        elif not any(each.obligation.test == "A" for each in owed):
            cause = Obligation("A", daily) if daily else Obligation("A", "plant", None, True)
            owed.append(Owed(cause, ()))
    if testing.rests_on_trust and testing.full_test_at:
        if rules.has_lapsed(testing.full_test_at, at):
            owed.append(Owed(Obligation("A", "taken-too-late"), ()))
        else:
            limits.append(testing.full_test_at + timedelta(hours=rules.full_test_hours))
    full = [each for each in owed if each.obligation.test == "A"]
    return full or owed, limits


def letters_of(owed: list[Owed]) -> tuple[TestLetter, ...]:
    return tuple(sorted({each.obligation.test for each in owed}))


def visits_of(owed: list[Owed]) -> dict[int, tuple[TestLetter, ...]]:
    letters: dict[int, set[TestLetter]] = {}
    for each in owed:
        for position in each.positions:
            letters.setdefault(position, set()).add(each.obligation.test)
    return {position: tuple(sorted(letters[position])) for position in sorted(letters)}


def debts_of(replay: Replay, owed: list[Owed]) -> Iterator[Debt]:
    if replay.testing.in_the_cold:
        yield Debt(test="A", event="cold-stand")
    for (test, event, vehicle, _), positions, _ in owed:
        placed = test == "B" or (test != "A" and vehicle is not None)
        for position in positions if placed and (positions or vehicle != EVERYWHERE) else [None]:
            yield Debt(test=test, event=event, position=position)


def running_check_serves(events: Iterable[str], rules: LogRules) -> bool:
    return all(name not in NO_RUNNING_CHECK and rules.cause(name).running_check for name in events)


def running_check_until(replay: Replay, owed: list[Owed]) -> datetime | None:
    head = replay.lineup.head
    unstaffed = replay.checked_at_unstaffed_station and replay.rules.has("unstaffed-station")
    if replay.running_check is None or head.crewed or not (head.place == "open-line" or unstaffed):
        return None
    made_at, knew = replay.running_check
    serves = running_check_serves((each.obligation.event for each in owed), replay.rules)
    if not serves or any(each.entries & ~knew for each in owed):
        return None
    return made_at + replay.rules.minutes("running_check_valid_minutes")


def still_to_tow(replay: Replay) -> tuple[int, ...]:
    lineup = replay.lineup
    return tuple(
        position
        for position, name in enumerate(lineup.order, 1)
        if is_dead_7123(lineup.vehicles[name]) and name not in replay.testing.towed
    )


def stopped_vehicles(replay: Replay) -> Iterator[tuple[int, str]]:
    lineup, stopped = replay.lineup, replay.testing.stopped
    for position, name in enumerate(lineup.order if stopped else (), 1):
        key = vehicle_key(name, lineup.vehicles[name])
        yield from ((position, kind) for vehicle, kind in stopped if vehicle == key)
