"""The working of each figure, line by line, with the article behind each step."""

from collections.abc import Callable, Iterator
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, text
from kocnik.braking.calculation.braked_mass import BrakedMass
from kocnik.braking.calculation.braking import Braking, speeds_from
from kocnik.braking.calculation.caps import is_exceeded
from kocnik.braking.calculation.car import Car, Counted, cars_of, distributor_shares
from kocnik.braking.calculation.consist import Consist, consist_of, gross_of
from kocnik.braking.calculation.figures import car_problems
from kocnik.braking.calculation.route import required_mass, section_label
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Changeover, ContinuousDevice, LoadDevice, Train
from kocnik.trains.unknown import lacking_for_totals


class WorkingLine(NamedTuple):
    text: str
    source: str


_Step = tuple[str, str, dict[str, object]]
_Steps = Iterator[_Step]


def explain(train: Train, rulebook: Rulebook, figure: str, language: Language) -> list[WorkingLine]:
    """`figure` is a key of the result, one of FIGURES. Nothing is worked from an unknown."""
    if any(map(lacking_for_totals, train.vehicles)):
        return []
    return _lines(FIGURES[figure](Braking(consist_of(train, rulebook))), language)


def explain_vehicle(
    train: Train, rulebook: Rulebook, position: int, language: Language
) -> list[WorkingLine]:
    """One vehicle's mass and braked mass. Only that vehicle has to be complete."""
    cars = cars_of(train, rulebook)
    car = cars[position - 1]
    if lacking_for_totals(car.vehicle):
        return []
    if problems := car_problems(car, train, rulebook):
        raise InputError(*problems)
    counted = BrakedMass(Consist(train, cars, rulebook)).counted[position - 1]
    return _lines(iter([_gross(car, rulebook), *_basis(car, counted, rulebook)]), language)


def _lines(steps: _Steps, language: Language) -> list[WorkingLine]:
    def line(key: str, values: dict[str, object]) -> str:
        if values.get("distributor"):
            values = values | {"position": text("working.distributor", language, **values)}
        return text(f"working.{key}", language, **values)

    return [WorkingLine(line(key, values), source) for key, source, values in steps]


def _step(key: str, source: str, /, **values: object) -> _Step:
    return key, source, values


def _hundredths(quotient: Decimal) -> Decimal:
    return quotient.quantize(Decimal("0.01"), ROUND_DOWN)


def _gross(car: Car, book: Rulebook) -> _Step:
    key, load = "mass.entered", car.gross_t - car.tare_t
    if car.series and car.vehicle.tare_t is None:
        key = "mass.annex"
    elif load and load != car.vehicle.load_t and car.coach:
        key = "mass.net"
    values = {"tare": car.tare_t, "load": load, "gross": car.gross_t}
    return _step(key, book.article(key), **values)


def _basis(car: Car, counted: Counted, book: Rulebook) -> _Steps:
    vehicle = car.vehicle
    yield _brake(car, counted, vehicle.load_device, book)
    if counted.basis == "distributors":
        shares = distributor_shares(vehicle, car.tare_t, car.gross_t)
        for number, (each, share) in enumerate(zip(vehicle.distributors, shares, strict=True), 1):
            yield _brake(car, share, each.load_device, book, number)
    devices = (each.load_device for each in vehicle.brakes if counted.tonnes and car.in_g)
    if any(isinstance(each, Changeover) and each.g_loaded_t is not None for each in devices):
        yield _step("basis.g-plate", book.article("basis.g-plate"), position=car.at)


def _brake(
    car: Car, counted: Counted, device: LoadDevice | None, book: Rulebook, distributor: int = 0
) -> _Step:
    key = f"basis.{counted.basis}"
    if distributor and counted.basis == "continuous":
        key = "basis.gross-share"
    stages = device.stages(car.vehicle.position) if isinstance(device, Changeover) else ()
    if counted.basis == "empty" and len(stages) > 2:
        key = "basis.empty-of-three"
    return _step(
        key,
        book.article(key),
        position=car.at,
        distributor=distributor,
        tonnes=counted.tonnes,
        marking=counted.marking,
        gross=car.gross_t,
        changeover=stages[-1].from_t if stages else None,
        first=stages[1].from_t if stages else None,
        most=device.max_t if isinstance(device, ContinuousDevice) else None,
    )


def _total_mass(braking: Braking) -> _Steps:
    consist = braking.consist
    source, hauled, powered = consist.rulebook.article("mass"), consist.hauled, consist.powered
    masses = {"q": gross_of(hauled), "l": gross_of(powered), "total": consist.total_mass_t}
    yield _step("hauled-mass", source, count=len(hauled), **masses)
    yield _step("powered-mass", source, count=len(powered), **masses)
    yield _step("total-mass", source, **masses)


def _required_percent(braking: Braking) -> _Steps:
    train, book = braking.consist.train, braking.consist.rulebook
    source = book.article("percent")
    for index, (section, need) in enumerate(zip(train.sections, braking.needs, strict=True)):
        where = {
            "section": section_label(section, index),
            "gradient": abs(section.gradient_permille),
            "speed": need.speed_kmh,
        }
        if need.percent is None:
            yield _step("section.none", source, **where)
            continue
        sign = section.gradient_permille
        shape = "rise" if sign > 0 else "fall" if sign < 0 else "level"
        yield _step(f"section.{shape}", source, percent=need.percent, **where)
        yield from (_step("section.cell", source, **cell._asdict()) for cell in need.cells)
    if train.timetable_percent:
        yield _step("timetable", book.article("percent.timetable"), percent=train.timetable_percent)
    key = "no-percent" if braking.required_percent is None else "highest-percent"
    yield _step(key, source, percent=braking.required_percent)


def _required_mass(braking: Braking) -> _Steps:
    mass, percent = braking.consist.total_mass_t, braking.required_percent
    book = braking.consist.rulebook
    if percent is None:
        yield _step("no-percent", book.article("percent"))
        return
    source = book.article("required")
    yield _step("required-mass", source, mass=mass, percent=percent, exact=mass * percent / 100)
    yield _step("rounded-up", source, tonnes=braking.required_t)


def _actual_mass(braking: Braking) -> _Steps:
    consist, skm = braking.consist, braking.braked_mass
    book, speed = consist.rulebook, consist.speed
    plain, hauled = skm.other_t + skm.g_t + skm.r_t, skm.hauled_t(speed)
    yield _step("powered-braked", book.article("basis"), tonnes=skm.powered_t)
    yield _step("hauled-braked", book.article("basis"), tonnes=plain)
    for figure, tonnes, factor in (
        ("g_factor", skm.g_t, skm.g_factor(speed)),
        ("ep_factor", skm.r_t, skm.ep_factor),
    ):
        if tonnes and factor != 1:
            values = {"tonnes": tonnes, "factor": factor, "product": tonnes * factor}
            yield _step(figure, book.source(figure), speed=book.whole("g_factor_above"), **values)
    product = hauled * skm.length_factor
    if skm.length_figure and skm.length_factor != 1:
        values = {"tonnes": hauled, "factor": skm.length_factor, "product": product}
        yield _step("length-factor", book.source(skm.length_figure), length=skm.length_m, **values)
    elif skm.ep_braked and not skm.length_figure:
        yield _step("ep-length", book.source("passenger_length_factor"))
    sums = {"powered": skm.powered_t, "hauled": product, "exact": skm.exact_t(speed)}
    yield _step("actual-mass", book.article("basis"), tonnes=braking.actual_t, **sums)
    for car, counted in zip(consist.cars, skm.counted, strict=True):
        yield from _basis(car, counted, book)


def _actual_percent(braking: Braking) -> _Steps:
    mass = braking.consist.total_mass_t
    yield _step(
        "actual-percent",
        braking.consist.rulebook.article("shortfall"),
        actual=braking.actual_t,
        mass=mass,
        exact=_hundredths(braking.actual_t * 100 / mass),
        percent=braking.actual_percent,
    )


def _permitted_speed(braking: Braking) -> _Steps:
    consist, permitted = braking.consist, braking.permitted_speed
    book = consist.rulebook
    source = book.article("shortfall")
    if not braking.needs:
        yield _step("speed.no-route", source)
        return
    for speed in speeds_from(consist.speed, book):
        if speed < (permitted or 0):
            break
        caps = [cap for cap in braking.caps if is_exceeded(cap, consist, speed)]
        if not caps:
            yield _trial(braking, speed, source)
        elif speed == consist.speed:
            for cap in caps:
                key = "speed.cap" if cap.speed_kmh else "speed.barred"
                yield _step(key, book.article(cap.key), speed=cap.speed_kmh)
    yield _step("speed.permitted" if permitted else "speed.none", source, speed=permitted)


def _trial(braking: Braking, speed: int, source: str) -> _Step:
    consist = braking.consist
    needs = [braking.need(index, speed).percent for index in range(len(braking.needs))]
    if None in needs:
        return _step("speed.outside", source, speed=speed)
    timetable = consist.train.timetable_percent if speed == consist.speed else None
    percent = max(each or 0 for each in (*needs, timetable))
    return _step(
        "speed.enough" if braking.suffices(percent, speed) else "speed.short",
        source,
        speed=speed,
        percent=percent,
        required=required_mass(consist.total_mass_t, percent),
        actual=braking.braked_mass.at(speed),
    )


def _reduced_mass(braking: Braking) -> _Steps:
    book, reduced, percent = (
        braking.consist.rulebook,
        braking.reduced_mass_t,
        braking.required_percent,
    )
    source = book.article("shortfall")
    if percent is None:
        yield _step("no-percent", book.article("percent"))
    elif reduced is None:
        yield _step("no-reduction", source)
    else:
        exact = _hundredths(Decimal(braking.actual_t) * 100 / percent)
        values = {"actual": braking.actual_t, "percent": percent, "exact": exact}
        yield _step("reduced-mass", source, tonnes=reduced, **values)
        yield _step("excess-mass", source, tonnes=braking.consist.total_mass_t - reduced)


FIGURES: dict[str, Callable[[Braking], _Steps]] = {
    "total_mass_t": _total_mass,
    "required_percent": _required_percent,
    "required_braked_t": _required_mass,
    "actual_braked_t": _actual_mass,
    "actual_percent": _actual_percent,
    "permitted_speed_kmh": _permitted_speed,
    "reduced_mass_t": _reduced_mass,
}
