"""Tasks, observations, defects and readings in words."""

import re
from collections.abc import Sequence
from decimal import Decimal

from kocnik.base.texts import Language, has_text, number, text
from kocnik.braking.pipe_links import link_name, wanted_link
from kocnik.procedure.consist import Consist
from kocnik.procedure.definitions import Check
from kocnik.procedure.figures import changed_figures
from kocnik.procedure.tasks import Task
from kocnik.procedure.traits import load_stage
from kocnik.records.record import Difference, FoundDefect, Reading, VehicleRef
from kocnik.records.run import Amendment, DefectOutcome, Observation, Plan
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.trains.train import Changeover, Train
from kocnik.trains.vehicle_number import painted

_UNITS = {"t": "t", "m": "m", "kmh": "km/h", "percent": "%"}
# Where the words for a figure's values are kept.
_VALUE_TEXTS = {
    "brake": "common.brake",
    "type": "common.vehicle",
    "kind": "common.kind",
    "lever": "procedure.lever",
}


def step_title(step: str, language: Language) -> str:
    key = f"steps.{step}.title"
    return text(key, language) if has_text(key) else step


def defect_name(defect: str, language: Language) -> str:
    key = f"defects.{defect}.name"
    return text(key, language) if has_text(key) else defect


def outcome_name(defect: str, outcome: DefectOutcome, language: Language) -> str:
    own = f"defects.{defect}.{outcome}"
    return text(own if has_text(own) else f"defects.outcome.{outcome}", language)


def describe_check(
    check: Check, task: Task, consist: Consist, language: Language, rulebook: Rulebook | None = None
) -> str:
    """Without `rulebook`, the built-in tables serve."""
    values: dict[str, object] = dict(check.values)
    if "axles_per_second" in check.values:
        axles = sum(vehicle.axles or 0 for vehicle in consist.train.vehicles)
        values["seconds"] = max(1, axles // check.values["axles_per_second"])
    if task.vehicle:
        vehicle = consist.whole.vehicles[task.vehicle - 1]
        values["position"] = vehicle.position
        if vehicle.bolster:
            rulebook = rulebook or load_rulebook(consist.plan.rulebook.name)
            link = wanted_link(vehicle.bolster, rulebook)
            values["link"] = link_name(link, rulebook, language) if link else "–"
            values["gap"] = vehicle.bolster.gap_cm
        if isinstance(vehicle.load_device, Changeover):
            values["lever"] = text(f"procedure.lever.{load_stage(vehicle)}", language)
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
    if found.distributor:
        line += f", {text('procedure.only-one', language, number=found.distributor)}"
    label = f"; {text('procedure.label', language)}" if found.label else ""
    return _at(found.vehicle, f"{line}{label} ({found.source})", language)


def describe_leak(values: Sequence[Decimal], language: Language) -> str:
    """What was really read at a leak test, and by whom."""
    if len(values) == 1:
        return text("procedure.seen.leak-drop", language, drop=values[0])
    key = "leak-timed" if len(values) > 2 else "leak-reported"
    named = dict(zip(("before", "after", "seconds"), values, strict=False))
    return text(f"procedure.seen.{key}", language, **named)


def _figure_name(path: str, language: Language) -> str:
    parts = path.split(".")
    # A load device's `kind` is not the train's.
    parts = [part for part in parts if part != "kind"] or parts
    return " ".join(
        text(f"fields.{part}", language) if has_text(f"fields.{part}") else part for part in parts
    )


def _figure_value(path: str, value: str, language: Language) -> str:
    parts = path.split(".")
    if path == "number":
        return painted(value) or "–"
    units = (_UNITS.get(part.rpartition("_")[2]) for part in parts)
    unit = next(filter(None, units), None)
    if unit and re.fullmatch(r"[0-9]+(\.[0-9]+)?", value):
        return f"{number(Decimal(value), language)} {unit}"
    if path in ("series", "coach_type"):
        return value or "–"
    keys = (
        [f"{topic}.{word}" for topic in (_VALUE_TEXTS.get(parts[-1]), "procedure.value") if topic]
        for word in value.split()
    )
    words = [
        next((text(key, language) for key in each if has_text(key)), word)
        for each, word in zip(keys, value.split(), strict=True)
    ]
    return ", ".join(words) or "–"


def _name(ref: VehicleRef | None, language: Language) -> str:
    return painted(ref.number if ref else None) or text("procedure.unnumbered", language)


def describe_difference(difference: Difference, language: Language) -> str:
    planned, found, path = difference.planned, difference.found, difference.field
    has_values = difference.was or difference.became
    line = text(
        f"procedure.difference.{difference.kind if has_values or not path else 'changed'}",
        language,
        planned=_name(planned, language),
        listed_at=planned and planned.position,
        figure=_figure_name(path, language) if path else "",
        was=_figure_value(path, difference.was, language),
        now=_figure_value(path, difference.became, language),
    )
    line = _at(found, line, language)
    return (
        text("procedure.difference.taken-in", language, what=line) if difference.taken_in else line
    )


def _ref_in(train: Train, position: int) -> VehicleRef:
    known = train.vehicles[position - 1 : position]
    return VehicleRef(position=position, number=known[0].number if known else None)


def _describe_amendment(amendment: Amendment, whole: Train, language: Language) -> str:
    position, vehicle = amendment.position, amendment.vehicle
    found = VehicleRef(position=position, number=vehicle.number if vehicle else None)
    listed = whole.vehicles[position - 1 : position] if position else ()
    figures = changed_figures(listed[0], vehicle) if listed and vehicle else {}
    line = text(
        f"procedure.amended.{amendment.kind}",
        language,
        found=_name(found, language),
        to=amendment.to,
        figures="; ".join(
            f"{_figure_name(path, language)}: {_figure_value(path, now, language)}"
            for path, (_, now) in figures.items()
        ),
    )
    if position is None or amendment.kind == "reversed":
        return line
    return _at(found if amendment.kind == "extra" else _ref_in(whole, position), line, language)


def _detail(observation: Observation, whole: Train, language: Language) -> str:
    kind, values, note = observation.kind, observation.values, observation.note
    if kind == "measured" and (len(values) > 1 or (values and observation.step == "leak")):
        return describe_leak(values, language)
    if kind == "measured":
        return " ".join(number(value, language) for value in values)
    if kind == "chosen" and has_text(f"steps.choice.{observation.choice}"):
        return text(f"steps.choice.{observation.choice}", language)
    if kind == "jumped":
        return observation.choice or ""
    if observation.amendment:
        line = _describe_amendment(observation.amendment, whole, language)
    elif observation.defect and observation.outcome:
        line = _defect_and_outcome(observation.defect, observation.outcome, language)
    else:
        return note
    return f"{line} ({note})" if note else line


def describe_observation(
    observation: Observation, plan: Plan, language: Language, whole: Train | None = None
) -> str:
    """`whole` is the train as it stood then, by default the plan's. `timeline` works it out."""
    return describe_seen(observation, whole or plan.train, language)


def describe_seen(observation: Observation, whole: Train, language: Language) -> str:
    kind, position = observation.kind, observation.vehicle
    line = text(
        f"procedure.seen.{kind}",
        language,
        step=step_title(observation.step, language) if observation.step else "",
        detail=_detail(observation, whole, language),
        first=position,
        last=observation.through,
    ).rstrip(": ")
    if observation.by_camera:
        line += f"; {text('procedure.by-camera', language)}"
    if observation.photos:
        line += f"; {text('procedure.photos', language, count=len(observation.photos))}"
    if position is None or kind in ("swept", "amended"):
        return line
    return _at(_ref_in(whole, position), line, language)
