"""Short lines about trains, vehicles and problems that several screens show."""

import re
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from kocnik.base.errors import Problem
from kocnik.base.texts import Language, number, text
from kocnik.braking.levers import Levers, stand_otherwise, with_levers
from kocnik.braking.result import Finding
from kocnik.procedure.due import time_left, valid_hours
from kocnik.records.run import ProcedureId, TestLetter
from kocnik.trains.train import Changeover, Train, TrainKind, Vehicle
from kocnik.trains.vehicle_number import painted

MOST_PROBLEMS = 4


def with_unit(value: Decimal | int | None, unit: str, language: Language) -> str:
    """A missing figure is a dash, never a zero."""
    return "–" if value is None else f"{number(value, language)} {unit}".strip()


def problem_lines(problems: Sequence[Problem], language: Language) -> str:
    lines = [problem.named(language) for problem in problems[:MOST_PROBLEMS]]
    if len(problems) > MOST_PROBLEMS:
        lines.append(text("ui.and-more", language, count=len(problems) - MOST_PROBLEMS))
    return "\n".join(lines)


def finding_text(finding: Finding, language: Language) -> str:
    return finding.message if language == "hr" else finding.message_en


def test_name(procedure: ProcedureId, tests: Sequence[TestLetter], language: Language) -> str:
    return text(f"common.procedure.{procedure}", language, tests=" + ".join(tests))


def title_of(number: str, language: Language) -> str:
    return text("ui.train" if number else "ui.unnumbered", language, number=number)


def train_name(train: Train, language: Language) -> str:
    return title_of(train.number, language)


def file_stem(train: Train) -> str:
    return re.sub(r"[^\w-]+", "-", train.number).strip("-") or "vlak"


def summary_of(kind: TrainKind, wagons: int, vehicles: int, language: Language) -> str:
    parts = [text(f"common.kind.{kind}", language)]
    if wagons or not vehicles:
        parts.append(text("ui.wagons" if wagons else "ui.no-consist", language, count=wagons))
    return " · ".join(parts)


def train_summary(train: Train, language: Language) -> str:
    """Locomotives are not counted among the wagons."""
    wagons = sum(vehicle.type != "traction" for vehicle in train.vehicles)
    return summary_of(train.kind, wagons, len(train.vehicles), language)


def vehicle_name(vehicle: Vehicle, language: Language) -> str:
    if vehicle.number:
        return painted(vehicle.number)
    return vehicle.series or text(f"common.vehicle.{vehicle.type}", language)


def slope_words(gradient: Decimal, language: Language) -> str:
    slope = "level" if gradient == 0 else "fall" if gradient < 0 else "rise"
    return text(f"consist.slope.{slope}", language, gradient=abs(gradient))


def vehicle_facts(vehicle: Vehicle, language: Language) -> str:
    facts = [
        vehicle.series if vehicle.number else None,
        text("ui.axles", language, count=vehicle.axles) if vehicle.axles else None,
        with_unit(vehicle.length_m, "m", language) if vehicle.length_m else None,
        with_unit(vehicle.tare_t, "t", language) if vehicle.tare_t else None,
    ]
    return " · ".join(filter(None, facts))


def brake_state(vehicle: Vehicle, language: Language) -> str:
    if vehicle.brake != "on":
        return text(f"ui.brake.{vehicle.brake}", language)
    parts: list[str] = [vehicle.position or ""]
    devices = (each.load_device for each in vehicle.brakes if each.brake == "on")
    levers = dict.fromkeys(each.lever for each in devices if isinstance(each, Changeover))
    parts += [text(f"procedure.lever.{lever}", language) for lever in levers if lever]
    parts += [text(f"ui.defect.{defect}", language) for defect in vehicle.defects]
    return ", ".join(filter(None, parts))


def levers_to_set(vehicle: Vehicle, levers: Levers, language: Language) -> str:
    """Where they should stand. Empty where they do."""
    must_move = stand_otherwise(vehicle, levers)
    return brake_state(with_levers(vehicle, levers), language) if must_move else ""


def countdown(full_test_at: datetime | None, now: datetime, language: Language) -> str:
    if full_test_at is None:
        return text("ui.test-a.unknown", language)
    minutes = int(time_left(full_test_at, now).total_seconds()) // 60
    if minutes == 0:
        return text("ui.test-a.lapsed", language, at=full_test_at, hours=valid_hours())
    return text(
        "ui.test-a.left", language, at=full_test_at, hours=minutes // 60, minutes=minutes % 60
    )
