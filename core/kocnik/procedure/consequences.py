"""What a defect's outcome does to the train, and which repeats it calls for."""

from collections.abc import Iterable
from dataclasses import replace

from kocnik.base.errors import InputError
from kocnik.braking.levers import wanted_levers, with_levers
from kocnik.procedure.definitions import RELEASED, Defect, defect_named
from kocnik.procedure.doubts import naming, pipe_opened_at, tried_again
from kocnik.procedure.rounds import restarted
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Target, Task
from kocnik.records.record import FoundDefect, VehicleRef
from kocnik.records.run import DefectOutcome, Observation
from kocnik.trains import scope
from kocnik.trains.train import FAILS_BY, Vehicle
from kocnik.trains.vehicle_edits import with_cock
from kocnik.trains.vehicle_number import digits

# In a test with no consist, a defect's note is the wagon's number, then this and anything else.
AFTER_NUMBER = ";"


def needs_label(outcome: DefectOutcome) -> bool:
    """Whatever the tester could not mend is labelled for the workshop (U 33.14, 45.2, 46.3)."""
    return outcome != "mended"


def needs_vehicle(progress: Progress, defect: Defect, outcome: DefectOutcome) -> bool:
    """Whether the tester must say on which vehicle he found this."""
    at_no_vehicle = progress.task is not None and progress.task.target is None
    concerns_one = outcome != "mended" and not defect.whole_train
    return at_no_vehicle and concerns_one and bool(progress.train.vehicles)


def cocks_to_choose(progress: Progress, position: int | None, outcome: DefectOutcome) -> list[int]:
    """The bogies or distributors, from 1, of which the tester may have isolated just one."""
    if position is None or outcome != "isolated":
        return []
    on = _vehicle(progress, position).brakes_on
    return sorted(on) if len(on) > 1 else []


def after_defect(progress: Progress, task: Task, seen: Observation) -> Progress:
    defect = next((d for d in progress.possible_defects() if d.id == seen.defect), None)
    outcome = seen.outcome
    if defect is None or outcome is None or outcome not in progress.possible_outcomes(defect):
        raise InputError.of("procedure.not-this-step")
    position = None if defect.whole_train else seen.vehicle
    asked = position is not None or needs_vehicle(progress, defect, outcome)
    if asked and position not in progress.consist.positions:
        raise InputError.of("procedure.which-vehicle")
    if seen.distributor and seen.distributor not in cocks_to_choose(progress, position, outcome):
        raise InputError.of("rules.input.no-such-cock")
    found = FoundDefect(
        distributor=seen.distributor,
        defect=defect.id,
        outcome=outcome,
        vehicle=_vehicle_ref(progress, defect, position, seen),
        label=needs_label(outcome),
        source=defect.source,
    )
    progress = replace(
        progress, defects=(*progress.defects, found), out_of_limits=False, timer_started_at=None
    )
    if position in progress.consist.covered:
        # Its checks are finished even where test C or D now passes to its neighbour.
        progress = naming(progress, {position})
    if outcome == "mended":
        return _mended(progress, task, defect)
    if outcome == "noted":
        return progress
    if outcome == "reduced":
        return _reduced(progress, defect, position)
    return _without_brake(progress, task, position, outcome, seen.distributor)


def _vehicle_ref(
    progress: Progress, defect: Defect, position: int | None, seen: Observation
) -> VehicleRef | None:
    if position is not None:
        return progress.consist.ref(position)
    if progress.train.vehicles or defect.whole_train:
        return None
    # Without a consist the tester types the wagon's number.
    if not progress.rulebook.has("named-wagons"):
        return VehicleRef(number=seen.note[:80] or None)
    number = seen.note.partition(AFTER_NUMBER)[0].strip()[:80]
    if seen.outcome != "mended" and progress.consist.listless and not digits(number):
        raise InputError.of("procedure.wagon-number-missing")
    return VehicleRef(number=number or None)


def _vehicle(progress: Progress, position: int) -> Vehicle:
    return progress.consist.whole.vehicles[position - 1]


def _owing(progress: Progress, targets: Iterable[Target]) -> Progress:
    return replace(progress, owed=progress.owed | frozenset(targets))


def _mended(progress: Progress, task: Task, defect: Defect) -> Progress:
    progress = replace(progress, mended=progress.mended | {(task.target, defect.id)})
    if defect.opens_pipe:
        progress = pipe_opened_at(progress, task.vehicle)
    if task.step.identifies and task.target is not None:
        # If this look comes late, the brake was tried before it was mended.
        progress = tried_again(progress, task.target)
    if defect.sets_levers and task.vehicle:
        return _levers_reset(progress, task.vehicle)
    match defect.after_mending:
        case "reapply":
            step = progress.consist.step("reapply")
            done, to_do = progress.tasks[: progress.index], progress.tasks[progress.index :]
            return replace(progress, tasks=(*done, Task(step), *to_do))
        case "repeat" if task.target is not None:
            passed_by = replace(progress, index=progress.index + 1)
            return after_hand_release(_owing(passed_by, [task.target]), defect)
        case "restart":
            return restarted(progress)
        case "full-test":
            return _full_test_forced(progress)
    return progress


def _full_test_forced(progress: Progress) -> Progress:
    if progress.plan.procedure == "full":
        return restarted(progress)
    return replace(progress, stopped="failed", forces_full_test=True)


def after_hand_release(progress: Progress, defect: Defect) -> Progress:
    """U 33.6: one is tried again; several put the pipe in doubt; all of them call for test A."""
    consist = progress.consist
    released = {owner for owner, name in progress.mended if name == defect.id}
    all_braked = scope.braked(consist.whole, consist.set_out)
    if len(all_braked) > 1 and released.issuperset(all_braked):
        return _full_test_forced(progress)
    if len(released) > 1:
        progress = progress.with_consist(cover=replace(consist.cover, last=True))
        return _owing(progress, scope.last_braked(consist.whole, consist.set_out))
    return progress


def _levers_reset(progress: Progress, position: int) -> Progress:
    levers = wanted_levers(progress.train, progress.rulebook)
    wanted = levers[progress.consist.positions.index(position)]
    return progress.with_vehicle(position, with_levers(_vehicle(progress, position), wanted))


def _marked(vehicle: Vehicle, mark: str) -> Vehicle:
    if mark in vehicle.defects:
        return vehicle
    return vehicle.changed(defects=(*vehicle.defects, mark))


def _isolated(vehicle: Vehicle, distributor: int | None) -> Vehicle:
    """All of it, unless it has that one."""
    if distributor and distributor <= len(vehicle.distributors):
        return with_cock(vehicle, "isolated", distributor)
    return vehicle.changed(brake="isolated")


def defects_at(progress: Progress, position: int) -> list[FoundDefect]:
    return [each for each in progress.defects if each.vehicle and each.vehicle.position == position]


def with_findings(progress: Progress, position: int, vehicle: Vehicle) -> Vehicle:
    """A vehicle entered anew, with what this test has already found of the brake at its place."""
    for found in defects_at(progress, position):
        if found.outcome == "isolated" and vehicle.brake == "on":
            vehicle = _isolated(vehicle, found.distributor)
        elif found.outcome == "not-counted":
            vehicle = _marked(vehicle, "self-releasing")
        elif found.outcome == "reduced":
            vehicle = _without_part(vehicle, defect_named(found.defect, progress.plan.edition))
    return vehicle


def _without_part(vehicle: Vehicle, defect: Defect) -> Vehicle:
    if defect.marks:
        return _marked(vehicle, defect.marks)
    default = Vehicle.model_fields[defect.clears].get_default(call_default_factory=True)
    return vehicle.changed(**{defect.clears: default})


def _reduced(progress: Progress, defect: Defect, position: int | None) -> Progress:
    if defect.whole_train and defect.clears:
        return progress.with_consist(whole=progress.consist.whole.changed(**{defect.clears: False}))
    if defect.whole_train:
        for each in progress.consist.positions:
            vehicle = _vehicle(progress, each)
            if any(FAILS_BY.get(brake) == defect.marks for brake in vehicle.sound_brakes):
                progress = progress.with_vehicle(each, _marked(vehicle, defect.marks))
        return progress
    if position is None:
        return progress
    return progress.with_vehicle(position, _without_part(_vehicle(progress, position), defect))


def _without_brake(
    progress: Progress,
    task: Task,
    position: int | None,
    outcome: DefectOutcome,
    distributor: int | None,
) -> Progress:
    if position is None:
        return _unknown_vehicle_lost(progress, task, outcome)
    if outcome == "set-out":
        set_out = progress.consist.set_out | {position}
        progress = replace(progress, consist=replace(progress.consist, set_out=set_out))
        if not progress.consist.positions:
            return replace(progress, stopped="failed")
    else:
        vehicle = _vehicle(progress, position)
        isolated = _isolated(vehicle, distributor)
        left_on = _marked(vehicle, "self-releasing")
        progress = progress.with_vehicle(position, isolated if outcome == "isolated" else left_on)
    if not progress.consist.by_ledger:
        return _with_stand_ins(progress, position, outcome)
    if outcome == "set-out":
        return pipe_opened_at(progress, position)
    return _with_new_last(progress, position)


def _unknown_vehicle_lost(progress: Progress, task: Task, outcome: DefectOutcome) -> Progress:
    """The next braked vehicle takes its place, and must be seen both to apply and to release."""
    if outcome == "set-out" and progress.consist.by_ledger:
        return pipe_opened_at(progress, None)
    if outcome == "set-out":
        return _owing(replace(progress, pipe_opened=True), ("C", "D"))
    if task.step.id == RELEASED and task.target is not None:
        return _owing(replace(progress, index=progress.index + 1), [task.target])
    return progress


def _with_new_last(progress: Progress, position: int) -> Progress:
    """The cover moves C and D on by itself. A repeat of D must also be a new try."""
    consist = progress.consist
    in_repeat = position in progress.owed or (progress.repeating and position in consist.scope)
    last = scope.last_braked(consist.whole, consist.set_out)
    was_last = bool(last) and last[0] < position
    return _owing(progress, set(last) - consist.scope) if in_repeat and was_last else progress


def _with_stand_ins(progress: Progress, position: int, outcome: DefectOutcome) -> Progress:
    """Without a ledger: where the brake of a test C or D is lost, its neighbour is owed."""
    procedure, consist = progress.plan.procedure, progress.consist
    if procedure not in ("full", "shortened"):
        return progress
    whole_train_follows = procedure == "full" and not progress.repeating
    behind = scope.first_braked_from(consist.whole, position, consist.set_out)
    last = scope.last_braked(consist.whole, consist.set_out)
    if outcome == "set-out":
        leak_test_ahead = any(t.step.kind == "leak" for t in progress.tasks[progress.index :])
        if whole_train_follows and leak_test_ahead:
            return progress
        # The pipe was opened and joined again: U 28.5 and 28.6.
        return _owing(replace(progress, pipe_opened=True), [*behind, *last])
    stand_ins = set(behind or last)
    if position in progress.owed:
        return _owing(progress, stand_ins)
    if whole_train_follows or position not in consist.scope:
        return progress
    return _owing(progress, stand_ins - consist.scope)
