"""Checking a train against a rulebook."""

from typing import Literal

from kocnik.base.errors import InputError, Problem
from kocnik.base.texts import Language, text
from kocnik.braking.calculation.braked_mass import BrakedMass
from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.car import ZERO, car_of, cars_of
from kocnik.braking.calculation.consist import Consist, axles_of, length_of
from kocnik.braking.calculation.figures import UNKNOWN, car_problems, train_problems
from kocnik.braking.holding import holding_breach, holding_of
from kocnik.braking.result import Finding, Result, SectionResult
from kocnik.braking.rules import warning_breaches
from kocnik.braking.rules.breach import Breach, in_language
from kocnik.braking.unknown_figures import has_totals, judged, without_totals
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train, UnknownKey, Vehicle
from kocnik.trains.unknown import lacking_for_totals

_DEDUCTIONS = ("g_factor", "g_factor_above", "ep_factor", "red_lacking_at_most")
# The findings that only an operator's rules bring have their texts with those.
_OPERATORS_TEXTS = {
    "too-long.factor": "operator-rules.findings.past-length-factor",
    "wagon-position.heavy": "operator-rules.findings.first-wagons-in-g",
    "holding.hand-brakes": "operator-rules.holding.hand-brakes",
    "holding.skids": "operator-rules.holding.skids",
    "holding.beyond-table": "operator-rules.holding.beyond-table",
}


def check_train(train: Train, rulebook: Rulebook) -> Result:
    """Raises InputError with every figure that is missing or impossible, and not `unknown`."""
    cars = cars_of(train, rulebook)
    if problems := _refused(train_problems(train, cars, rulebook)):
        raise InputError(*problems)
    consist = Consist(train, cars, rulebook)
    braking = Braking(consist)
    blocks = [_block(breach, braking) for breach in judged(braking).breaches]
    if not has_totals(consist):
        return _without_totals(braking, blocks)
    holding = holding_of(consist)
    warned = warning_breaches(braking)
    if holding and "hand-brakes" in {each.rule for each in warned} | {each.rule for each in blocks}:
        warned.insert(0, holding_breach(holding))
    warnings = [_finding(breach, "warning", rulebook) for breach in warned]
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
        holding=holding,
    )


def _without_totals(braking: Braking, blocks: list[Finding]) -> Result:
    cars, rulebook = braking.consist.cars, braking.consist.rulebook
    warned = without_totals(warning_breaches(braking))
    known = [None if lacking_for_totals(car.vehicle) else car for car in cars]
    return Result(
        verdict="no-go",
        total_mass_t=ZERO,
        required_percent=braking.required_percent,
        required_braked_t=None,
        actual_braked_t=0,
        actual_percent=0,
        permitted_speed_kmh=None,
        reduced_mass_t=None,
        findings=(*blocks, *(_finding(breach, "warning", rulebook) for breach in warned)),
        length_m=length_of(cars) if all(car.length_m for car in cars) else ZERO,
        axles=axles_of(cars) if all(car.axles for car in cars) else 0,
        sections=tuple(each.changed(permitted_speed_kmh=None) for each in _sections(braking)),
        vehicle_gross_t=tuple(car.gross_t if car else ZERO for car in known),
        vehicle_braked_t=tuple(car.braked_t if car else ZERO for car in known),
    )


def wanted_figures(train: Train, rulebook: Rulebook) -> dict[int, list[UnknownKey]]:
    """By position, the unknown keys that stop the train, even one that is not yet complete."""
    wanted: dict[int, list[UnknownKey]] = {}
    if any(each.unknown for each in train.vehicles):
        braking = Braking(Consist(train, cars_of(train, rulebook), rulebook))
        for key, cars in judged(braking).asked.items():
            for car in cars:
                wanted.setdefault(car.at, []).append(key)
    return dict(sorted(wanted.items()))


def _refused(problems: list[Problem]) -> list[Problem]:
    return [each for each in problems if each.key != UNKNOWN]


def vehicle_problems(vehicle: Vehicle, train: Train, rulebook: Rulebook) -> list[Problem]:
    """What `check_train` would refuse in this vehicle. The problems name no position."""
    return _refused(car_problems(car_of(vehicle, 0, train, rulebook), train, rulebook))


def _block(breach: Breach, braking: Braking) -> Finding:
    """A shortfall also cites the operator's factors, where they have lowered the braked mass."""
    consist, book = braking.consist, braking.consist.rulebook
    finding = _finding(breach, "block", book)
    if breach.rule == "brake-short" and book.rules:
        by_regulation = BrakedMass(Consist(consist.train, consist.cars, book.regulation))
        if by_regulation.at(consist.speed) != braking.actual_t:
            names = (braking.braked_mass.length_figure or "", *_DEDUCTIONS)
            clauses = [setting.clause for name in names if (setting := book.setting(name))]
            return finding.changed(source=f"{finding.source}; {book.rules.cite(clauses)}")
    return finding


def _finding(breach: Breach, severity: Literal["block", "warning"], rulebook: Rulebook) -> Finding:
    def message(language: Language) -> str:
        key = _OPERATORS_TEXTS.get(breach.key, f"findings.{breach.key}")
        return text(key, language, **in_language(breach.values, language))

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
