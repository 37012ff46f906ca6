"""Tasks, observations, defects and readings in words."""

from decimal import Decimal

from kocnik.procedure.definitions import Check
from kocnik.procedure.state import Consist
from kocnik.procedure.tasks import Task
from kocnik.record import FoundDefect, Reading, VehicleRef
from kocnik.run import DefectOutcome, Observation, Plan
from kocnik.texts import Language, has_text, number, text
from kocnik.train import Changeover
from kocnik.vehicle_number import painted


def step_title(step: str, language: Language) -> str:
    key = f"steps.{step}.title"
    return text(key, language) if has_text(key) else step


def defect_name(defect: str, language: Language) -> str:
    key = f"defects.{defect}.name"
    return text(key, language) if has_text(key) else defect


def outcome_name(defect: str, outcome: DefectOutcome, language: Language) -> str:
    own = f"defects.{defect}.{outcome}"
    return text(own if has_text(own) else f"defects.outcome.{outcome}", language)


def describe_check(check: Check, task: Task, consist: Consist, language: Language) -> str:
    values: dict[str, object] = dict(check.values)
    if "axles_per_second" in check.values:
        axles = sum(vehicle.axles or 0 for vehicle in consist.train.vehicles)
        values["seconds"] = max(1, axles // check.values["axles_per_second"])
    if task.vehicle:
        vehicle = consist.whole.vehicles[task.vehicle - 1]
        values["position"] = vehicle.position
        if isinstance(vehicle.load_device, Changeover):
            lever = "loaded" if "loaded" in consist.traits(task.vehicle) else "empty"
            values["lever"] = text(f"procedure.lever.{lever}", language)
    return text(f"checks.{check.id}", language, **values)


def describe_vehicle(ref: VehicleRef, language: Language) -> str:
    name = painted(ref.number)
    if ref.position is None:
        return name or text("procedure.unnamed-vehicle", language)
    place = text("common.vehicle-at", language, position=ref.position)
    return f"{place} ({name})" if name else place


def describe_limits(
    at_least: Decimal | int | None, at_most: Decimal | int | None, unit: str, language: Language
) -> str:
    if at_least is None and at_most is None:
        return text("procedure.limit.none", language)
    key = "at-most" if at_least is None else "at-least" if at_most is None else "between"
    return text(f"procedure.limit.{key}", language, low=at_least, high=at_most, unit=unit)


def _at(ref: VehicleRef | None, what: str, language: Language) -> str:
    return f"{describe_vehicle(ref, language)}: {what}" if ref else what


def describe_reading(reading: Reading, language: Language) -> str:
    line = text(
        "procedure.reading." + ("within" if reading.within_limits else "outside"),
        language,
        step=step_title(reading.step, language),
        value=f"{number(reading.value, language)} {reading.unit}",
        limits=describe_limits(reading.at_least, reading.at_most, reading.unit, language),
    )
    return _at(reading.vehicle, line, language)


def _defect_and_outcome(defect: str, outcome: DefectOutcome, language: Language) -> str:
    return f"{defect_name(defect, language)} – {outcome_name(defect, outcome, language)}"


def describe_defect(found: FoundDefect, language: Language) -> str:
    line = _defect_and_outcome(found.defect, found.outcome, language)
    label = f"; {text('procedure.label', language)}" if found.label else ""
    return _at(found.vehicle, f"{line}{label} ({found.source})", language)


def describe_observation(observation: Observation, plan: Plan, language: Language) -> str:
    kind, values, position = observation.kind, observation.values, observation.vehicle
    detail = observation.note
    if kind == "measured" and len(values) > 1:
        key = "leak-timed" if len(values) > 2 else "leak-reported"
        named = dict(zip(("before", "after", "seconds"), values, strict=False))
        detail = text(f"procedure.seen.{key}", language, **named)
    elif kind == "measured":
        detail = " ".join(number(value, language) for value in values)
    elif kind == "chosen" and has_text(f"steps.choice.{observation.choice}"):
        detail = text(f"steps.choice.{observation.choice}", language)
    elif observation.defect and observation.outcome:
        line = _defect_and_outcome(observation.defect, observation.outcome, language)
        detail = f"{line} ({detail})" if detail else line
    line = text(
        f"procedure.seen.{kind}",
        language,
        step=step_title(observation.step, language) if observation.step else "",
        detail=detail,
        first=position,
        last=observation.through,
    ).rstrip(": ")
    if position is None or kind == "swept":
        return line
    known = plan.train.vehicles[position - 1 : position]
    ref = VehicleRef(position=position, number=known[0].number if known else None)
    return _at(ref, line, language)
