"""Checking a train against a rulebook."""

from typing import Literal

from kocnik.base.errors import Problem
from kocnik.base.texts import Language, text
from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.car import ZERO, car_of
from kocnik.braking.calculation.consist import axles_of, consist_of, length_of
from kocnik.braking.calculation.figures import car_problems
from kocnik.braking.result import Finding, Result, SectionResult
from kocnik.braking.rules import blocking_breaches, warning_breaches
from kocnik.braking.rules.breach import Breach, in_language
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train, Vehicle


def check_train(train: Train, rulebook: Rulebook) -> Result:
    """Raises InputError with every figure that is missing or impossible."""
    consist = consist_of(train, rulebook)
    braking = Braking(consist)
    blocks = [_finding(breach, "block", rulebook) for breach in blocking_breaches(braking)]
    warnings = [_finding(breach, "warning", rulebook) for breach in warning_breaches(braking)]
    return Result(
        verdict="no-go" if blocks else "go",
        total_mass_t=consist.total_mass_t,
        required_percent=braking.required_percent,
        required_braked_t=braking.required_t,
        actual_braked_t=braking.actual_t,
        actual_percent=braking.actual_percent,
        permitted_speed_kmh=braking.permitted_speed,
        reduced_mass_t=braking.reduced_mass_t,
        findings=(*blocks, *warnings),
        length_m=length_of(consist.cars),
        axles=axles_of(consist.cars),
        sections=_sections(braking),
        vehicle_gross_t=tuple(car.gross_t for car in consist.cars),
        vehicle_braked_t=tuple(counted.tonnes or ZERO for counted in braking.braked_mass.counted),
    )


def vehicle_problems(vehicle: Vehicle, train: Train, rulebook: Rulebook) -> list[Problem]:
    """What `check_train` would refuse in this vehicle. The problems name no position."""
    return car_problems(car_of(vehicle, 0, train, rulebook), train, rulebook)


def _finding(breach: Breach, severity: Literal["block", "warning"], rulebook: Rulebook) -> Finding:
    def message(language: Language) -> str:
        return text(f"findings.{breach.key}", language, **in_language(breach.values, language))

    return Finding(
        rule=breach.rule,
        severity=severity,
        source=rulebook.article(breach.key),
        vehicles=tuple(car.at for car in breach.cars),
        message=message("hr"),
        message_en=message("en"),
    )


def _sections(braking: Braking) -> tuple[SectionResult, ...]:
    rows = zip(braking.consist.train.sections, braking.needs, braking.section_speeds, strict=True)
    return tuple(
        SectionResult(
            name=section.name,
            gradient_permille=section.gradient_permille,
            speed_kmh=need.speed_kmh,
            required_percent=need.percent,
            permitted_speed_kmh=permitted,
        )
        for section, need, permitted in rows
    )
