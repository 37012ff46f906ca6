"""What he "sees" at the task in hand. A sound wagon is told in the same form as a faulty one."""

from kocnik.base.texts import Language, has_text, text
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik.trains.train import Changeover, Vehicle
from kocnik_app.tablet.services.practice.debrief import is_dealt_with
from kocnik_app.tablet.services.practice.exercises import Exercise

# By place in the train. All are sound, and one is near the limit of U 27.3.
_BLOCKS_MM = (34, 27, 41, 13, 22)


def _markings(vehicle: Vehicle, language: Language) -> str:
    device, position = vehicle.load_device, vehicle.position
    if isinstance(device, Changeover):
        lever = text(f"procedure.lever.{device.lever}", language)
        return text(
            "practice.sees.changeover", language, **dict(device, lever=lever), position=position
        )
    [braked_t] = set(vehicle.braked_t.values())
    return text("practice.sees.one-mass", language, position=position, braked_t=braked_t)


def sight(exercise: Exercise, progress: Progress, task: Task, language: Language) -> str:
    """Empty where the task has nothing to look at."""
    step = "inspect" if task.step.identifies else task.step.id
    if not has_text(key := f"practice.sees.{step}"):
        return ""
    if task.vehicle is None:
        return text(key, language) if step == "leak" else ""
    shown = progress.consist.whole.vehicles[task.vehicle - 1]
    numbers = [each.number for each in exercise.train.vehicles]
    if shown.number not in numbers:
        return text("practice.sees.no-such-vehicle", language)
    index = numbers.index(shown.number)
    vehicle = exercise.train.vehicles[index]
    state = text(key, language, mm=_BLOCKS_MM[index % len(_BLOCKS_MM)])
    for fault in exercise.faults:
        is_here = fault.position == index + 1 and fault.step in (step, *task.step.covers)
        if is_here and not is_dealt_with(exercise, fault, progress.defects):
            vehicle = exercise.as_it_stands(fault)
            state = fault.sees[language] if fault.sees else state
    if step == "inspect" and vehicle.type == "wagon":
        return f"{_markings(vehicle, language)} {state}"
    return state
