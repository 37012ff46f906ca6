"""The state machine. A test passes only by working through every task that fits its train."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from kocnik.errors import InputError
from kocnik.procedure.consequences import after_defect
from kocnik.procedure.rounds import first_round, settled
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik.record import Reading
from kocnik.rulebook import Rulebook
from kocnik.run import Observation, Plan

# The pipe is charged to 5 bar (U 27.2). A leak test that starts far from it proves nothing.
LEAK_START_BAR = (Decimal("4.8"), Decimal("5.5"))


def follow(plan: Plan, observations: Iterable[Observation], rulebook: Rulebook) -> Progress:
    """An observation that does not fit is passed over, which leaves its task still to do."""
    progress = first_round(plan, rulebook)
    for observation in observations:
        with suppress(InputError):
            progress = observe(progress, observation)
    return progress


def observe(progress: Progress, observation: Observation) -> Progress:
    """The test after one more observation. Raises InputError where that does not fit."""
    if observation.kind == "undo":
        if progress.previous is None:
            raise InputError.of("procedure.nothing-to-undo")
        return progress.previous
    return replace(settled(_applied(progress, observation)), previous=progress)


def _applied(progress: Progress, seen: Observation) -> Progress:
    if progress.stopped:
        raise InputError.of("procedure.ended")
    if seen.kind == "failed" or seen.kind == "abandoned":
        return replace(progress, stopped=seen.kind)
    task = progress.task
    if task is None:
        raise InputError.of("procedure.ended")
    # Only a defect found at a step for the whole train names a vehicle of its own choosing.
    names_own_vehicle = seen.kind == "defect" and task.target is None
    if seen.step != task.step.id or (seen.vehicle != task.vehicle and not names_own_vehicle):
        raise InputError.of("procedure.not-this-step")
    if seen.kind == "defect":
        return after_defect(progress, task, seen)
    if progress.out_of_limits:
        raise InputError.of("procedure.defect-first")
    match seen.kind, task.step.kind:
        case "confirmed", "confirm":
            return _next(progress)
        case "swept", "confirm" if seen.through in progress.sweepable():
            last = progress.tasks.index(Task(task.step, seen.through), progress.index)
            return replace(progress, index=last + 1)
        case "chosen", "choose" if seen.choice in task.step.choices:
            chosen = progress.consist.chosen | {(task.target, str(seen.choice))}
            return _next(replace(progress, consist=replace(progress.consist, chosen=chosen)))
        case "timed", "leak":
            return replace(progress, timer_started_at=seen.at)
        case "measured", "leak":
            return _judged(progress, task, _pressure_drop(progress, task, seen.values))
        case "measured", "measure" if len(seen.values) == 1:
            return _judged(progress, task, seen.values[0])
    raise InputError.of("procedure.not-this-step")


def _next(progress: Progress) -> Progress:
    return replace(progress, index=progress.index + 1)


def _pressure_drop(progress: Progress, task: Task, values: tuple[Decimal, ...]) -> Decimal:
    """`values` are the pressure before and after, then the seconds if the tablet timed them."""
    limit = progress.consist.limit(task)
    if limit is None or len(values) != (3 if progress.timer_started_at else 2):
        raise InputError.of("procedure.not-this-step")
    before, after, *timed = values
    if timed and timed[0] < limit.seconds:
        raise InputError.of("procedure.timer-running", seconds=limit.seconds)
    low, high = LEAK_START_BAR
    if not low <= before <= high:
        raise InputError.of("procedure.not-charged", value=before, low=low, high=high)
    if after > before:
        raise InputError.of("procedure.pressure-rose", before=before, after=after)
    return before - after


def _judged(progress: Progress, task: Task, value: Decimal) -> Progress:
    limit = progress.consist.limit(task)
    assert limit is not None  # A measurement without a limit is never a task.
    reading = Reading(
        step=task.step.id,
        vehicle=progress.consist.ref(task.vehicle) if task.vehicle else None,
        value=value,
        unit=task.step.unit,
        at_least=limit.at_least,
        at_most=limit.at_most,
        within_limits=limit.allows(value),
    )
    progress = replace(progress, readings=(*progress.readings, reading), timer_started_at=None)
    return _next(progress) if reading.within_limits else replace(progress, out_of_limits=True)
