"""A test is a first round of its steps, and more until nothing is owed or lacking.

With a ledger, every round but the first of a test A is one stop: a few vehicles near each other.
"""

from collections.abc import Set
from itertools import takewhile

from kocnik.procedure import route
from kocnik.procedure.consist import Consist, planned_listing
from kocnik.procedure.copying import replace
from kocnik.procedure.cover import planned_cover
from kocnik.procedure.definitions import holds
from kocnik.procedure.doubts import PIPE_OPENED, with_doubts_struck
from kocnik.procedure.ledger import Ledger
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Target, Task, lay_out, place_of
from kocnik.records.run import Plan
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains import scope

_ROUND_TRAITS = {(None, "first-round"), (None, PIPE_OPENED)}


def first_round(plan: Plan, rulebook: Rulebook) -> Progress:
    consist = Consist(plan, plan.train, frozenset(), tags=planned_listing(plan).tags)
    if consist.by_ledger:
        consist = replace(
            consist,
            cover=planned_cover(plan),
            building=consist.may_build and not consist.walked,
            awaits_part=plan.sharing is not None and not plan.is_rear_part,
        )
    return settled(restarted(Progress(rulebook.under(plan.edition), consist, tasks=())))


def restarted(progress: Progress) -> Progress:
    entries = progress.ledger.entries.items()
    progress = replace(
        progress.with_consist(brakes="released"),
        ledger=Ledger({target: seen.without(seen.steps) for target, seen in entries}),
        repeating=False,
        owed=frozenset(),
        starts=progress.starts + 1,
        feet=replace(progress.feet, start=None),
        out_of_limits=False,
        timer_started_at=None,
    )
    consist = progress.consist
    if not consist.by_ledger:
        return _round(_with_round_trait(progress, "first-round"), _planned_scope(consist))
    progress = replace(_with_round_trait(progress, "first-round"), pipe_opened=False)
    if holds(consist.manner.by_stops, consist.traits(None)):
        return stop_begun(progress)
    return _round(replace(progress, at_a_stop=False), consist.covered)


def _planned_scope(consist: Consist) -> frozenset[Target]:
    plan = consist.plan
    if not plan.train.vehicles:
        return frozenset(plan.tests)
    walked = scope.walked(consist.whole)
    if plan.procedure == "shortened":
        return frozenset(set(plan.checked) & set(walked) or walked)
    return frozenset(walked)


def _with_round_trait(progress: Progress, trait: str) -> Progress:
    return progress.with_consist(chosen=progress.consist.chosen - _ROUND_TRAITS | {(None, trait)})


def _round(progress: Progress, targets: Set[Target], traction: Set[int] | None = None) -> Progress:
    consist = replace(progress.consist, scope=frozenset(targets))
    tasks = lay_out(consist.steps, targets, consist.traction if traction is None else traction)
    feet = replace(progress.feet, walk="")
    return replace(progress, consist=consist, tasks=tasks, index=0, feet=feet)


def stop_begun(progress: Progress) -> Progress:
    consist, stop = progress.consist, route.next_stop(progress)
    by_stops = holds(consist.manner.by_stops, consist.traits(None))
    been_there = any(progress.ledger[target].steps for target in stop)
    progress = replace(progress, at_a_stop=True, repeating=been_there or not by_stops)
    return _round(progress, stop & consist.covered, consist.traction & stop)


def _repeat_round(progress: Progress) -> Progress:
    repeat = _with_round_trait(progress, PIPE_OPENED if progress.pipe_opened else "repeat")
    return replace(
        _round(repeat, progress.owed),
        ledger=progress.ledger.untried(progress.owed),
        repeating=True,
        owed=frozenset(),
        pipe_opened=False,
    )


def _next_round(progress: Progress) -> Progress | None:
    if not progress.consist.by_ledger:
        return _repeat_round(progress) if progress.owed or progress.pipe_opened else None
    progress = with_doubts_struck(progress)
    ledger, consist = progress.ledger, progress.consist
    lacks_any = ledger.lacking(consist) or ledger.lacking_of_train(consist)
    return stop_begun(progress) if lacks_any else None


def _is_wanted(progress: Progress, task: Task) -> bool:
    step, consist, ledger = task.step, progress.consist, progress.ledger
    if step.during and consist.brakes not in step.during:
        return False
    if not progress.is_open(task):
        return progress.look_before(task) is not None
    if step.kind == "part":
        # He waits for the other inspector only once he has nothing left to do himself.
        struck = with_doubts_struck(progress)
        ledger, consist = struck.ledger, struck.consist
        return not ledger.lacking(consist) and ledger.lacking_of_train(consist) == [step]
    if step.serves and progress.at_a_stop:
        return any(
            each.step.id in step.serves and progress.is_open(each) for each in progress.tasks
        )
    return not route.is_put_off(progress, task)


def _at_wanted_task(progress: Progress) -> Progress:
    index, tasks = progress.index, progress.tasks
    while index < len(tasks) and not _is_wanted(progress, tasks[index]):
        index += 1
    return progress if index == progress.index else replace(progress, index=index)


def settled(progress: Progress) -> Progress:
    """Moves on to the next task that fits, which may be in another round."""
    if progress.stopped:
        return progress
    progress = _at_wanted_task(progress)
    while progress.index == len(progress.tasks):
        following = _next_round(progress)
        if following is None:
            return replace(progress, owed=frozenset())
        progress = _at_wanted_task(following)
    task = progress.tasks[progress.index]
    if task.target is not None and task.step.walk_id != progress.feet.walk:
        return _at_wanted_task(route.with_walk_begun(progress))
    return route.turned_to(progress, task)


def jumped(progress: Progress, target: Target) -> Progress:
    feet = replace(progress.feet, start=place_of(target), walk="")
    is_here = target in route.left_in_walk(progress)
    progress = replace(progress, feet=feet)
    return progress if is_here else stop_begun(progress)


def laid_out_again(before: Progress, progress: Progress) -> Progress:
    """After a change to the train: the same round and step, for the vehicles as they now are."""
    consist = progress.consist
    if progress.starts != before.starts:
        return progress
    if not consist.by_ledger:
        same = _asks_the_same(before.consist, consist)
        return replace(progress, feet=before.feet) if same else restarted(progress)
    if not consist.walked and before.consist.walked:
        if not consist.may_build:
            return replace(progress, stopped=progress.stopped or "abandoned")
        return restarted(progress.with_consist(building=True))
    ahead = before.tasks[before.index :]
    if not ahead:
        return replace(progress.with_consist(scope=frozenset()), tasks=(), index=0)
    progress = stop_begun(progress) if before.at_a_stop else _round(progress, consist.covered)
    busy = consist.brakes != "released" or progress.out_of_limits or progress.timer_started_at
    if consist.building or (before.at_a_stop and not busy):
        return progress
    return _at_the_same_step(progress, consist, ahead)


def _at_the_same_step(progress: Progress, consist: Consist, ahead: tuple[Task, ...]) -> Progress:
    """`ahead` are the tasks that were still to do before the change."""
    # A step on demand is in no layout: it keeps its place before the one that called for it.
    called_for = ahead[:1] if ahead[0].step.on_demand else ()
    passed = consist.steps[: consist.steps.index(ahead[len(called_for)].step)]
    done = tuple(takewhile(lambda task: task.step in passed, progress.tasks))
    progress = replace(
        progress, tasks=(*done, *called_for, *progress.tasks[len(done) :]), index=len(done)
    )
    in_hand = [task for task in progress.tasks if task.step is ahead[0].step]
    if ahead[0].target is not None and not route.open_targets(progress, in_hand):
        # That walk is over, and the next begins at an end.
        return replace(progress, feet=replace(progress.feet, start=None))
    return progress


def _asks_the_same(before: Consist, now: Consist) -> bool:
    def asked(consist: Consist) -> list[object]:
        tags = consist.tags
        vehicles = [(tags[at - 1].planned, tags[at - 1].replaces) for at in consist.positions]
        return [*vehicles, consist.walked, *map(consist.traits, (None, *consist.positions))]

    return len(before.tags) == len(now.tags) and asked(before) == asked(now)
