"""The state machine. A test passes only by working through every task that fits its train."""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import assert_never, cast

from kocnik.base.errors import InputError
from kocnik.procedure import joining, route
from kocnik.procedure.amendments import amended, subject_of
from kocnik.procedure.consequences import after_defect
from kocnik.procedure.copying import replace
from kocnik.procedure.definitions import LEAK_START_BAR as LEAK_START_BAR
from kocnik.procedure.definitions import Heading
from kocnik.procedure.doubts import looked_at_again
from kocnik.procedure.lost_brakes import after_confirming
from kocnik.procedure.parts import fingerprint, rear_plan
from kocnik.procedure.rounds import first_round, jumped, laid_out_again, settled
from kocnik.procedure.state import Progress
from kocnik.procedure.taking_in import taken_in
from kocnik.procedure.tasks import Task
from kocnik.records.record import Photo, Reading
from kocnik.records.run import MAX_PHOTOS, Amendment, Observation, Part, Plan
from kocnik.rulebooks.rulebook import Rulebook

_OF_LATER_EDITIONS = ("jumped", "amended", "taken-in", "part", "taken-over")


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
    after = settled(_applied(progress, observation))
    return replace(after, previous=progress, latest=observation)


def if_confirmed(progress: Progress) -> Progress:
    """Where confirming the task in hand would lead. It is not a step that undo knows."""
    return settled(_made(progress, progress.task)) if progress.task else progress


def photos_left(progress: Progress) -> int:
    """Two tablets have half each, so that a part is never refused for its photos."""
    shared = progress.plan.sharing is not None and not progress.consist.part_in
    return MAX_PHOTOS // (1 + shared) - len({photo.sha256 for photo in progress.photos})


def _applied(progress: Progress, seen: Observation) -> Progress:
    if seen.kind in _OF_LATER_EDITIONS and not progress.consist.manner.amendable:
        raise InputError.of("procedure.earlier-edition")
    _check_payload(seen)
    # News from elsewhere counts until the record is signed, however the test ended.
    if progress.stopped and seen.kind not in ("taken-in", "part"):
        raise InputError.of("procedure.ended")
    match seen.kind:
        case "taken-in":
            assert seen.train
            return laid_out_again(progress, taken_in(progress, seen.train, seen.ids))
        case "part":
            assert seen.part
            return _with_part(progress, seen.part)
        case "amended":
            assert seen.amendment
            return _amended(progress, seen.amendment, seen)
        case "failed" | "abandoned":
            return replace(progress, stopped=seen.kind)
        case "taken-over":
            return joining.taken_over(progress)
        case "jumped":
            _task_in_hand(progress)
            return _jumped(progress, seen)
        case "defect":
            return _with_defect(progress, _task_in_hand(progress), seen)
        case "confirmed" | "swept" | "timed" | "measured" | "chosen" | "undo":
            return _at_task(progress, _task_in_hand(progress), seen)
        case _:
            assert_never(seen.kind)


def _task_in_hand(progress: Progress) -> Task:
    if progress.task is None:
        raise InputError.of("procedure.ended")
    return progress.task


def _check_payload(seen: Observation) -> None:
    carried = {"amended": seen.amendment, "taken-in": seen.train, "part": seen.part}
    if any((seen.kind == kind) != (payload is not None) for kind, payload in carried.items()):
        raise InputError.of("procedure.not-this-step")
    if seen.photos and seen.kind not in ("defect", "amended"):
        raise InputError.of("procedure.photo-of-nothing")


def _with_part(progress: Progress, part: Part) -> Progress:
    plan = progress.plan
    if plan.sharing is None or plan.is_rear_part:
        raise InputError.of("procedure.part.not-shared")
    if part.plan_sha256 != fingerprint(plan):
        raise InputError.of("procedure.part.another-test")
    if progress.consist.part_in:
        raise InputError.of("procedure.part.already-in")
    return joining.joined(progress, follow(rear_plan(plan), part.observations, progress.rulebook))


def _amended(progress: Progress, amendment: Amendment, seen: Observation) -> Progress:
    after = amended(progress, amendment)
    subject = subject_of(amendment, progress.consist, after.consist)
    photos = (Photo(sha256=each, vehicle=subject, amendment=amendment.kind) for each in seen.photos)
    after = _with_camera(after, subject.position if subject else None, seen)
    return laid_out_again(progress, _with_photos(after, photos))


def _jumped(progress: Progress, seen: Observation) -> Progress:
    asked = seen.vehicle or seen.choice
    target = next((each for each in route.jumpable(progress) if each == asked), None)
    if target is None:
        raise InputError.of("procedure.cannot-jump")
    return jumped(_with_camera(progress, seen.vehicle, seen), target)


def _with_camera(progress: Progress, position: int | None, seen: Observation) -> Progress:
    if position and seen.by_camera and progress.consist.ref(position).number:
        return progress.with_seen(position, replace(progress.ledger[position], by_camera=True))
    return progress


def _with_photos(progress: Progress, photos: Iterable[Photo]) -> Progress:
    after = replace(progress, photos=(*progress.photos, *dict.fromkeys(photos)))
    if photos_left(after) < 0:
        raise InputError.of("procedure.too-many-photos", count=photos_left(progress))
    return after


def _with_defect(progress: Progress, task: Task, seen: Observation) -> Progress:
    # Only a defect found at a step for the whole train names a vehicle of its own choosing.
    if seen.step != task.step.id or (seen.vehicle != task.vehicle and task.target is not None):
        raise InputError.of("procedure.not-this-step")
    subject = progress.defect_task or task
    if subject.vehicle and task.step.kind == "build":
        # Adding the wagon confirmed it. Now he must look at it again.
        if seen.vehicle not in (None, subject.vehicle):
            raise InputError.of("procedure.not-this-step")
        progress = settled(laid_out_again(progress, looked_at_again(progress, subject.vehicle)))
        seen = seen.changed(vehicle=subject.vehicle)
    after = after_defect(route.arrived(progress, subject), subject, seen)
    found = after.defects[-1]
    photos = (
        Photo(sha256=each, vehicle=found.vehicle, defect=found.defect) for each in seen.photos
    )
    return _with_photos(_with_camera(after, subject.vehicle, seen), photos)


def _at_task(progress: Progress, task: Task, seen: Observation) -> Progress:
    if seen.step != task.step.id or seen.vehicle != task.vehicle:
        raise InputError.of("procedure.not-this-step")
    if progress.out_of_limits:
        raise InputError.of("procedure.defect-first")
    match seen.kind, task.step.kind:
        case "confirmed", "confirm":
            return _made(_with_camera(progress, task.vehicle, seen), task)
        case "swept", "confirm" if seen.through in progress.sweepable():
            return _swept(progress, task, seen.through or 0)
        case "confirmed", "build":
            if not progress.consist.walked:
                raise InputError.of("procedure.no-wagon-yet")
            return replace(progress.with_consist(building=False), index=progress.index + 1)
        case "chosen", "build" if seen.choice in task.step.choices:
            return replace(
                progress, feet=replace(progress.feet, heading=cast(Heading, seen.choice))
            )
        case "confirmed", "part":
            raise InputError.of("procedure.part.awaited")
        case "chosen", "choose" if seen.choice in task.step.choices:
            chosen = progress.consist.chosen | {(task.target, str(seen.choice))}
            return _made(progress.with_consist(chosen=chosen), task)
        case "timed", "leak":
            return replace(progress, timer_started_at=seen.at)
        case "measured", "leak":
            return _judged(progress, task, _pressure_drop(progress, task, seen.values))
        case "measured", "measure" if len(seen.values) == 1:
            return _judged(progress, task, seen.values[0])
    raise InputError.of("procedure.not-this-step")


def _made(progress: Progress, task: Task) -> Progress:
    step = task.step
    # A look at both sides stands in no layout: the task that called for it is still to do.
    progress = replace(route.arrived(progress, task), index=progress.index + (not step.covers))
    progress = progress.with_seen(task.target, progress.ledger[task.target].after(step, False))
    if step.identifies and task.vehicle and "guessed" in progress.consist.traits(task.vehicle):
        vehicle = progress.consist.whole.vehicles[task.vehicle - 1]
        progress = progress.with_vehicle(task.vehicle, vehicle.changed(guessed=False))
    progress = after_confirming(progress, task)
    return progress.with_consist(brakes=step.leaves) if step.leaves else progress


def _swept(progress: Progress, task: Task, through: int) -> Progress:
    reach, last = progress.sweepable(), Task(task.step, through)
    swept = reach[: reach.index(through) + 1]
    ledger = progress.ledger.noting(
        {at: progress.ledger[at].after(task.step, True) for at in swept}
    )
    progress = route.arrived(route.arrived(progress, task), last)
    return replace(progress, ledger=ledger, index=progress.tasks.index(last, progress.index) + 1)


def _pressure_drop(progress: Progress, task: Task, values: tuple[Decimal, ...]) -> Decimal:
    """`values` are the pressure before and after, then the seconds if the tablet timed them.

    One value alone is the drop as the driver reported it.
    """
    if len(values) == 1 and progress.drops():
        return values[0]
    limit = progress.consist.limit(task)
    if limit is None or len(values) != (3 if progress.timer_started_at else 2):
        raise InputError.of("procedure.not-this-step")
    before, after, *timed = values
    if timed and timed[0] < limit.seconds:
        raise InputError.of("procedure.timer-running", seconds=limit.seconds)
    low, high = task.step.start_bar
    high = limit.start_at_most or high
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
    return _made(progress, task) if reading.within_limits else replace(progress, out_of_limits=True)
