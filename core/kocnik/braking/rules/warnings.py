"""Findings that do not stop the train."""

from collections import defaultdict
from decimal import Decimal

from kocnik.braking.calculation.braked_mass import cut_off
from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.caps import is_exceeded
from kocnik.braking.calculation.car import Car
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.calculation.top_speed import top_speed
from kocnik.braking.rules import bolsters
from kocnik.braking.rules.breach import Breaches, breach, if_any
from kocnik.braking.rules.order import excused_last
from kocnik.braking.unlikely import unlikely_braked_mass
from kocnik.trains import vehicle_number
from kocnik.trains.number_meaning import number_fault
from kocnik.trains.train import Changeover

# No line takes as much, so the figure is probably mistyped.
IMPLAUSIBLE_T_AN_AXLE = 30
_WITHIN_CAP = {"loco-brake.speed": "locomotive", "brake-valve.speed": "valve"}


def route(braking: Braking) -> Breaches:
    timetable, table = braking.consist.train.timetable_percent, braking.table_percent
    if not braking.needs:
        yield breach("route-unknown")
    if timetable and table and timetable < table:
        yield breach("timetable-below-table", timetable=timetable, table=table)


def doubtful_cells(braking: Braking) -> Breaches:
    consist = braking.consist
    cells = {
        cell
        for index, own_speed in enumerate(braking.section_speeds)
        for speed in {consist.speed, braking.permitted_speed, own_speed}
        if speed
        for cell in braking.need(index, speed).cells
    }
    for cell in sorted(filter(consist.rulebook.percentages.may_be_too_low, cells)):
        yield breach("doubtful-cell", **cell._asdict())


def road_failures(braking: Braking) -> Breaches:
    """What the crew must do where a train may go on after a failure."""
    consist = braking.consist
    for cap in braking.caps:
        if cap.key in _WITHIN_CAP and not is_exceeded(cap, consist, consist.speed):
            yield breach(f"road-failure.{_WITHIN_CAP[cap.key]}", cap.cars, limit=cap.speed_kmh)
    if not consist.on_the_way:
        return
    speed = f"{braking.permitted_speed} km/h" if braking.permitted_speed else "—"
    if consist.train.place == "open-line":
        yield from if_any("road-failure.pipe", cut_off(consist.cars), speed=speed)
        yield from if_any("road-failure.isolated", consist.isolated_without_crew, speed=speed)
    elif consist.rulebook.has("isolated-on-the-line"):
        yield from if_any("road-failure.order", consist.isolated_without_crew, speed=speed)


def train_as_entered(braking: Braking) -> Breaches:
    consist = braking.consist
    if consist.freight and consist.train.regime == "G":
        yield breach("g-train.freight")
    if not consist.working:
        yield breach("no-traction")


def vehicles_as_entered(braking: Braking) -> Breaches:
    cars = braking.consist.cars
    illegible = [car for car in cars if car.counted.basis == "illegible"]
    yield from if_any("illegible-braked-mass", illegible)
    mistyped = [car for car in cars if vehicle_number.check_digit_ok(car.vehicle.number) is False]
    yield from if_any("bad-vehicle-number.digit", mistyped)
    miscounted = [car for car in cars if _has_wrong_length(car, braking.consist)]
    yield from if_any("bad-vehicle-number.length", miscounted)
    heavy = [car for car in cars if car.gross_t > IMPLAUSIBLE_T_AN_AXLE * car.axles]
    yield from if_any("implausible-mass", heavy, limit=IMPLAUSIBLE_T_AN_AXLE)


def figures_to_check(braking: Braking) -> Breaches:
    cars, book = braking.consist.cars, braking.consist.rulebook
    if book.has("top-speeds"):
        yield from if_any("no-top-speed", [car for car in cars if not top_speed(car.vehicle, book)])
    if book.has("unlikely-braked-mass"):
        unlikely = [car for car in cars if car.braked and unlikely_braked_mass(car.vehicle)]
        yield from if_any("unlikely-braked-mass", unlikely)


def _has_wrong_length(car: Car, consist: Consist) -> bool:
    vehicle = car.vehicle
    off_by = abs(len(vehicle_number.digits(vehicle.number)) - vehicle_number.LENGTH)
    if off_by < 2 or not consist.rulebook.has("number-length"):
        return off_by == 1
    # The trailers of a multiple unit have short numbers too.
    traction = car.traction or consist.train.kind == "multiple-unit"
    return bool(
        number_fault(vehicle.number, traction=traction, track_machine=vehicle.track_machine)
    )


def special_cases(braking: Braking) -> Breaches:
    consist = braking.consist
    partly = [car for car in consist.wagons if car.braked and not car.sound]
    yield from if_any("distributor.isolated", partly)
    units = [car for car in consist.cars if car.traction and car.braked and not car.sound]
    yield from if_any("distributor.bogie", units)
    if (last := excused_last(consist)) and not last.vehicle.hand_brake:
        yield breach("hand-brakes.excused", [last])
    yield from bolsters.link_to_fit(consist)
    yield from if_any("open-defect", [car for car in consist.cars if car.vehicle.open_defects])
    yield from if_any("guessed-figures", [car for car in consist.cars if car.vehicle.guessed])


def vehicle_percentages(braking: Braking) -> Breaches:
    consist = braking.consist
    weak: dict[tuple[str, Decimal], list[Car]] = defaultdict(list)
    for car in (car for car in consist.wagons if car.sound):
        if car.coach and consist.passenger:
            case, mass = "coach", car.tare_t
            least = consist.rulebook.step("coach_percent", consist.speed)
        elif not car.coach and consist.freight:
            case, mass, least = "wagon", car.gross_t, _least_for_wagon(car, consist)
        else:
            continue
        if car.braked_t * 100 < least * mass:
            weak[case, least].append(car)
    for (case, least), cars in weak.items():
        yield breach(f"vehicle-percent.{case}", cars, percent=least)


def _least_for_wagon(car: Car, consist: Consist) -> Decimal:
    book = consist.rulebook
    if car.vehicle.speed_regime == "SS" and consist.speed > book.whole("s_wagon_speed"):
        return book.figure("ss_wagon_percent")
    has_changeover = isinstance(car.vehicle.brakes[0].load_device, Changeover)
    return book.figure("changeover_wagon_percent" if has_changeover else "wagon_percent")


RULES = (
    road_failures,
    route,
    doubtful_cells,
    train_as_entered,
    vehicles_as_entered,
    figures_to_check,
    special_cases,
    vehicle_percentages,
)
