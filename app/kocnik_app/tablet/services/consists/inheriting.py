"""A new train whose vehicles have just passed test A in another train."""

from collections.abc import Sequence

from kocnik.log.known_tests import has_lapsed
from kocnik.log.offers import has_isolated_brake
from kocnik.log.status import Status
from kocnik.trains.identity import identity, number_key
from kocnik.trains.train import Vehicle
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists.listing import IDLE_S
from kocnik_app.tablet.services.workspace import Workspace


def has_a_test_to_give(now: Status) -> bool:
    is_fresh = now.full_test and not has_lapsed(now.full_test.at, clock.now())
    return bool(is_fresh and now.ids) and "A" not in now.tests and not now.closed


def _is_same(listed: Vehicle, tested: Vehicle) -> bool:
    """The tested one takes its place, so the list must know of no fault that would be lost."""
    lost = (
        has_isolated_brake(listed) > has_isolated_brake(tested)
        or listed.pipe_broken > tested.pipe_broken
        or {*listed.defects} - {*tested.defects}
    )
    return identity(listed) == identity(tested) and not lost


def _are_same(listed: Sequence[Vehicle], tested: Sequence[Vehicle]) -> bool:
    """From either end, as the locomotives may have run round."""
    heads = [each for each in tested if not each.hauled]
    run_round = [*heads, *(each for each in reversed(tested) if each.hauled)]
    return any(all(map(_is_same, listed, each)) for each in (tested, tested[::-1], run_round))


def tested_as(workspace: Workspace, now: Status) -> Status | None:
    """The train in which they passed. Only their numbers can tell."""
    vehicles, trains = now.train.vehicles, workspace.trains
    numbered = [bool(number_key(each)) for each in vehicles if each.hauled or number_key(each)]
    if not (now.untested and numbered and all(numbered)) or now.closed or now.under_test:
        return None
    since = clock.now().timestamp() - IDLE_S
    for row in workspace.store.logs.listing(""):
        if row.train_id == now.train_id or row.state == "closed" or row.active_at < since:
            continue
        card = trains.card(row.train_id)
        if card.tested and card.vehicles == len(vehicles):
            other = trains.status(row.train_id)
            if has_a_test_to_give(other) and _are_same(vehicles, other.train.vehicles):
                return other
    return None
