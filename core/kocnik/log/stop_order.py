"""Which of several stops comes first, and which can wait for the test that is owed."""

from kocnik.log.reasons import (
    Stop,
)
from kocnik.log.replay import Replay
from kocnik.records.run import TestLetter


def rank(stop: Stop) -> int:
    """First that its working is over; last what is only not known to be right."""
    step = stop[0]
    return (
        -1 if step in ("none", "next-working") else int(step in ("confirm-list", "look", "renew"))
    )


def can_wait(stop: Stop, replay: Replay, tests: tuple[TestLetter, ...], owes: bool) -> bool:
    """Whether the test that is owed comes first, or itself supplies what is missing."""
    step, reason = stop
    if step == "renew" or "A" not in tests:
        return step == "renew" and owes
    if reason.rule == "loco-position" and replay.rules.has("grounds"):
        return _is_being_entered(replay)
    if step == "give-figures":
        # He reads the rest off the wagons as he walks, but he cannot see a load.
        vehicles = [replay.lineup.vehicles[replay.lineup.order[at - 1]] for at in reason.vehicles]
        return not any("load_t" in each.unknown for each in vehicles)
    # A stationary plant tests a train before its locomotive comes, and a test A needs no paper.
    return step == "add-locomotive" or (step == "compare" and replay.full_test_would_verify)


def _is_being_entered(replay: Replay) -> bool:
    """It has its locomotive, and as yet no wagon and no test."""
    lineup, testing = replay.lineup, replay.testing
    takes_wagons = lineup.head.kind not in ("light-engine", "multiple-unit")
    has_wagons = any(each.hauled for each in lineup.vehicles.values())
    return takes_wagons and not (has_wagons or testing.last_test or testing.under_way)
