"""Rules on the order of the vehicles: those that moving a wagon can satisfy."""

from kocnik.braking.calculation.car import Car
from kocnik.braking.calculation.consist import Consist, unbraked_axles_of
from kocnik.braking.rules import bolsters
from kocnik.braking.rules.breach import Breaches, behind_first, breach, if_any, unbraked_runs


def belongs_in_front(car: Car) -> bool:
    return not car.traction and (car.in_g or car.pipe_only)


def g_ahead_of_p(consist: Consist) -> Breaches:
    if consist.train.regime == "P":
        late = behind_first(consist.wagons, lambda car: car.fast_acting, belongs_in_front)
        yield from if_any("front-placement", late)
    elif consist.freight:
        from_rear = consist.hauled[::-1]
        early = behind_first(
            from_rear, lambda car: car.in_g, lambda car: car.fast_acting and not car.traction
        )
        yield from if_any("p-in-g-train.rear", early[::-1])


def unbraked_together(consist: Consist) -> Breaches:
    axles = consist.rulebook.whole("unbraked_axles_together")
    vehicles = consist.rulebook.whole("brakes_off_together")
    for run in unbraked_runs(consist.cars):
        if consist.takes_freight_rules and unbraked_axles_of(run) > axles:
            yield breach("unbraked-run", run, axles=unbraked_axles_of(run), limit=axles)
        if consist.carries_passengers and len(run) > vehicles:
            yield breach("passenger-brake-off.together", run, limit=vehicles)


def steep_tail(consist: Consist) -> Breaches:
    book = consist.rulebook
    gradient = book.figure("tail_gradient_above")
    if consist.takes_freight_rules and consist.steepest > gradient:
        tail = consist.hauled[-book.whole("tail_vehicles") :]
        unbraked = [car for car in tail if not car.sound]
        least = min(book.whole("tail_braked"), len(tail))
        if len(tail) - len(unbraked) < least:
            yield breach("steep-tail", unbraked, gradient=gradient, tail=len(tail), least=least)


def last_vehicle(consist: Consist) -> Breaches:
    if not consist.hauled:
        return
    last = consist.hauled[-1]
    if not (last.sound or _may_trail_unbraked(last, consist) or _clears_the_line(last, consist)):
        yield breach("last-vehicle.partly" if last.braked else "last-vehicle.unbraked", [last])
    if consist.passenger and not (last.vehicle.hand_brake and last.vehicle.emergency_brake):
        yield breach("last-vehicle.equipment", [last])


def _may_trail_unbraked(last: Car, consist: Consist) -> bool:
    barred = last.traction or last.vehicle.dangerous_goods or last.vehicle.occupied
    ahead = consist.cars[: consist.cars.index(last)]
    follows_a_brake = bool(ahead) and ahead[-1].sound
    return consist.freight and consist.train.crewed and follows_a_brake and not barred


def _clears_the_line(last: Car, consist: Consist) -> bool:
    """Isolated on the open line, it goes as far as the next station (U 43.9)."""
    return (
        consist.train.place == "open-line"
        and consist.rulebook.has("isolated-on-the-line")
        and last in consist.isolated_without_crew
        and len(last.vehicle.brakes_on) < len(last.vehicle.brakes)
    )


def held_to_the_rear(consist: Consist) -> Breaches:
    misplaced = [car for car in consist.hauled[:-1] if car.vehicle.must_run_last]
    yield from if_any("last-vehicle.must-run-last", misplaced)


def excused_last(consist: Consist) -> Car | None:
    """The last wagon, where it needs no hand brake: its air brake has failed, and it can run
    nowhere else (U 57.6). The first wagon is never excused.
    """
    if not consist.freight or len(consist.wagons) < 2:
        return None
    last = consist.wagons[-1]
    return last if last.has_failed and last.vehicle.must_run_last else None


def end_hand_brakes(consist: Consist) -> Breaches:
    if consist.takes_freight_rules:
        ends, excused = consist.wagons[:1] + consist.wagons[-1:], excused_last(consist)
        lacking = [car for car in dict.fromkeys(ends) if not car.vehicle.hand_brake]
        yield from if_any("hand-brakes.ends", [car for car in lacking if car is not excused])


RULES = (
    g_ahead_of_p,
    unbraked_together,
    steep_tail,
    last_vehicle,
    held_to_the_rear,
    end_hand_brakes,
    bolsters.together,
)
