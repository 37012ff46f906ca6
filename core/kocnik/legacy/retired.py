"""Functions that a release offered to programs, and that Kočnik itself no longer calls."""

from collections.abc import Sequence

from kocnik.log.entries import Log
from kocnik.procedure.due import Happening, events
from kocnik.records.run import TestLetter
from kocnik.trains import scope
from kocnik.trains.train import Train
from kocnik.wire.handover import Handover
from kocnik.wire.log_code import read_offer

# The home screen once looked at no more trains than this.
CONSIDERED = 1000


def read_code(data: str | bytes) -> Log | Handover:
    return read_offer(data).content


def vehicles_to_check(train: Train, happened: Sequence[Happening]) -> dict[int, list[TestLetter]]:
    """The vehicles of a shortened test, each with the tests that pick it.

    Where an event's place is not known, every braked vehicle is checked.
    """
    picked: dict[int, set[TestLetter]] = {}
    for happening in happened:
        for test, positions in _picked_by(train, happening).items():
            for position in positions:
                picked.setdefault(position, set()).add(test)
    return {position: sorted(picked[position]) for position in sorted(picked)}


def _picked_by(train: Train, happening: Happening) -> dict[TestLetter, list[int]]:
    event, braked = events()[happening.event], scope.braked(train)
    if not event.tests:
        return {}
    named = happening.vehicles or (braked if event.place else [1])
    behind = [found for place in named for found in scope.first_braked_from(train, place)]
    if train.kind == "multiple-unit":
        # The leading unit, and after a joining every unit that was attached (U 25.2, 28.7).
        attached = [p for p in braked if p >= min(named)] if event.place == "joint" else behind
        return {"C": [*braked[:1], *attached]}
    by_test: dict[TestLetter, list[int]] = {
        "B": [position for position in named if position in braked],
        "C": behind,
        "D": scope.last_braked(train),
    }
    return {test: positions for test, positions in by_test.items() if test in event.tests}
