"""A practice record against its exercise: what he found, missed, and reported wrongly."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from kocnik.base.texts import Language, text
from kocnik.procedure.describe import (
    defect_name,
    describe_defect,
    describe_difference,
    describe_vehicle,
    outcome_name,
)
from kocnik.procedure.figures import changed_figures
from kocnik.records.record import Difference, FoundDefect, Record, VehicleRef
from kocnik_app.tablet.services.practice.exercises import Exercise, Fault

Mark = Literal["missed", "mishandled", "wrong", "found"]
# The first walk is where the train is compared with its list.
_LIST_SOURCE = "U 27.3"


@dataclass(frozen=True)
class Line:
    mark: Mark
    what: str
    lesson: str


def reports_of(exercise: Exercise, fault: Fault, found: Sequence[FoundDefect]) -> list[FoundDefect]:
    about = fault.defect, exercise.listed(fault).number
    return [each for each in found if (each.defect, each.vehicle and each.vehicle.number) == about]


def is_dealt_with(exercise: Exercise, fault: Fault, found: Sequence[FoundDefect]) -> bool:
    """His last word counts: he may try to mend a brake before he isolates it."""
    reports = reports_of(exercise, fault, found)
    return bool(reports) and reports[-1].outcome in fault.outcomes


def _true_figures(exercise: Exercise, fault: Fault) -> set[tuple[str | None, str, str]]:
    listed = exercise.listed(fault)
    figures = changed_figures(listed, exercise.as_it_stands(fault))
    return {(listed.number, path, now) for path, (_, now) in figures.items()}


def _as_figure(difference: Difference) -> tuple[str | None, str, str]:
    number = difference.planned.number if difference.planned else None
    return number, difference.field, difference.became


def _mark(exercise: Exercise, fault: Fault, record: Record) -> Mark:
    if fault.defect is None:
        entered = set(map(_as_figure, record.list_differences))
        return "found" if _true_figures(exercise, fault) <= entered else "missed"
    if is_dealt_with(exercise, fault, record.defects):
        return "found"
    return "mishandled" if reports_of(exercise, fault, record.defects) else "missed"


def _fault_line(exercise: Exercise, fault: Fault, record: Record, language: Language) -> Line:
    mark = _mark(exercise, fault, record)
    ref = VehicleRef(position=fault.position, number=exercise.listed(fault).number)
    what = defect_name(fault.defect, language) if fault.defect else text("practice.list", language)
    if mark == "mishandled":
        last = reports_of(exercise, fault, record.defects)[-1]
        what += f" – {outcome_name(last.defect, last.outcome, language)}"
    lesson = f"{fault.lesson[language]} ({fault.source})"
    return Line(mark, f"{describe_vehicle(ref, language)}: {what}", lesson)


def debrief(exercise: Exercise, record: Record, language: Language) -> list[Line]:
    faults = exercise.faults
    real = [each for fault in faults for each in reports_of(exercise, fault, record.defects)]
    true = {each for fault in faults for each in _true_figures(exercise, fault)}
    no_defect = text("practice.no-such-defect", language)
    not_so = f"{text('practice.no-such-difference', language)} ({_LIST_SOURCE})"
    return [
        *(_fault_line(exercise, fault, record, language) for fault in faults),
        *(
            Line("wrong", describe_defect(each, language), no_defect)
            for each in record.defects
            if each not in real
        ),
        *(
            Line("wrong", describe_difference(each, language), not_so)
            for each in record.list_differences
            if _as_figure(each) not in true
        ),
    ]
