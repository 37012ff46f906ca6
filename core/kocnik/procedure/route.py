"""The tester's feet: the stops of a test, the order of a walk, and how far he has gone."""

from collections.abc import Collection, Iterator, Set
from itertools import groupby, pairwise, takewhile

from kocnik.procedure.consist import Consist
from kocnik.procedure.copying import replace
from kocnik.procedure.definitions import Heading, holds
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Target, Task, place_of
from kocnik.trains import scope


def stops_of(consist: Consist, targets: Set[Target]) -> list[set[Target]]:
    """From the head: groups of vehicles near enough to share one application of the brakes."""
    gap, ordered = consist.manner.stop_gap, sorted(targets, key=place_of)
    braked = scope.braked(consist.whole, consist.set_out)
    # Tests C and D alone are one length even of a train so short that its ends are near.
    two_ends = len(braked) > 1 and targets & consist.covered == {braked[0], braked[-1]}
    stops = [set(ordered[:1])]
    for before, target in pairwise(ordered):
        far = gap is not None and place_of(target) - place_of(before) > gap
        if far or consist.listless or (two_ends and target == braked[-1]):
            stops.append(set())
        stops[-1].add(target)
    return stops


def next_stop(progress: Progress) -> set[Target]:
    """The one where he stands, or else the nearer of the two outermost."""
    consist, ledger, feet = progress.consist, progress.ledger, progress.feet
    lacking = ledger.lacking(consist)
    targets = ledger.ready(consist) or {task.target for task in lacking if task.target is not None}
    if not targets:
        return set()
    stops = stops_of(consist, targets)
    near = feet.start or feet.at
    if near is None:
        # The Mg test begins at the rear (U 32.2): from there it needs no way back.
        awaited = (ledger.waits_for(consist, task) for task in lacking)
        return stops[-1 if any(task and is_at_rear(consist, task) for task in awaited) else 0]
    for stop in stops:
        if min(map(place_of, stop)) <= near <= max(map(place_of, stop)):
            return stop
    to_head, to_rear = near - min(map(place_of, targets)), max(map(place_of, targets)) - near
    return stops[0 if abs(to_head) <= abs(to_rear) else -1]


def is_at_rear(consist: Consist, task: Task) -> bool:
    return holds(task.step.at_rear, consist.traits(None))


def is_put_off(progress: Progress, task: Task) -> bool:
    """A step at the rear waits while there is a stop still to come that is nearer to it."""
    consist = progress.consist
    if not progress.at_a_stop or not is_at_rear(consist, task):
        return False
    here = [place_of(each.target) for each in progress.tasks if each.target is not None]
    return bool(here) and any(place_of(at) > max(here) for at in progress.ledger.ready(consist))


def open_targets(progress: Progress, tasks: Collection[Task]) -> list[Target]:
    still_open = (task for task in tasks if progress.is_open(task) or progress.look_before(task))
    return list(dict.fromkeys(task.target for task in still_open if task.target is not None))


def _towards(origin: int, place: int, otherwise: Heading) -> Heading:
    return otherwise if place == origin else "to-rear" if place > origin else "to-front"


def with_walk_begun(progress: Progress) -> Progress:
    """Puts the walk at `index` in order: on from its start, then back for what is left behind."""
    feet, index, step = progress.feet, progress.index, progress.tasks[progress.index].step
    if not progress.consist.manner.amendable:
        return replace(
            progress, feet=replace(feet, heading=step.walk or "to-rear", walk=step.walk_id)
        )
    walk = list(takewhile(lambda task: task.step.walk_id == step.walk_id, progress.tasks[index:]))
    places = sorted(map(place_of, open_targets(progress, walk)))
    head, rear = places[0], places[-1]
    start = feet.start
    if start is None:
        to_rear = step.walk == "to-rear"
        if step.from_nearest_end and feet.at and abs(feet.at - head) != abs(feet.at - rear):
            to_rear = abs(feet.at - head) < abs(feet.at - rear)
        start = head if to_rear else rear
    heading = feet.heading
    if head < rear and not head < start < rear:
        heading = "to-rear" if start <= head else "to-front"
    elif head == rear and feet.start is None:
        heading = _towards(feet.at or start, start, heading)
    sign = 1 if heading == "to-rear" else -1

    def order(task: Task) -> tuple[bool, int]:
        ahead = sign * (place_of(task.target or start) - start)
        return ahead < 0, abs(ahead)

    tasks = (
        *progress.tasks[:index],
        *sorted(walk, key=order),
        *progress.tasks[index + len(walk) :],
    )
    feet = replace(feet, heading=heading, walk=step.walk_id, start=None)
    return replace(progress, tasks=tasks, feet=feet)


def turned_to(progress: Progress, task: Task) -> Progress:
    """Within a walk he faces the vehicle in hand, also where he goes back for it."""
    feet = progress.feet
    if task.target is None or feet.at is None:
        return progress
    heading = _towards(feet.at, place_of(task.target), feet.heading)
    if heading == feet.heading:
        return progress
    return replace(progress, feet=replace(feet, heading=heading))


def arrived(progress: Progress, task: Task) -> Progress:
    """He is where this task is done. Most steps for the whole train are done anywhere."""
    consist, feet = progress.consist, progress.feet
    head, rear = consist.extent
    if task.target is not None:
        place = place_of(task.target)
    elif holds(task.step.at_head, consist.traits(None)):
        place = head
    elif is_at_rear(consist, task) and not consist.awaits_part:
        place = rear
    else:
        return progress
    place = min(max(place, head), rear) if consist.walked else place
    paces = feet.paces + abs(place - (feet.at or place))
    return replace(progress, feet=replace(feet, at=place, paces=paces))


def _walks_ahead(progress: Progress) -> Iterator[list[Task]]:
    """The walk in hand; or, at a signal, those that follow before any other kind of step."""
    for _, group in groupby(progress.tasks[progress.index :], key=lambda task: task.step.walk_id):
        tasks = list(group)
        if tasks[0].target is not None:
            yield tasks
        elif tasks[0].step.kind != "confirm" and progress.is_open(tasks[0]):
            return


def left_in_walk(progress: Progress) -> list[Target]:
    """The vehicles still to do in the walk in hand, in the order in which they will come."""
    if progress.task is None:
        return []
    return next(filter(None, (open_targets(progress, walk) for walk in _walks_ahead(progress))), [])


def other_stops(progress: Progress) -> set[Target]:
    """The vehicles that he may go to instead of this stop: not while the brakes are on."""
    consist = progress.consist
    if not progress.at_a_stop or consist.brakes != "released":
        return set()
    return progress.ledger.ready(consist) - {task.target for task in progress.tasks}


def jumpable(progress: Progress) -> list[Target]:
    """Where a `jumped` observation may take him, from the head."""
    busy = progress.out_of_limits or progress.timer_started_at
    if progress.task is None or busy or not progress.consist.manner.amendable:
        return []
    return sorted({*left_in_walk(progress), *other_stops(progress)}, key=place_of)


def lengths(progress: Progress) -> float:
    """Train lengths walked so far, from the first vehicle that he checked."""
    head, rear = progress.consist.extent
    return progress.feet.paces / max(1, rear - head)
