"""Rules on what a train with coaches may consist of (U 46.3, 51, 53.1, 57.5; P 57, 60)."""

from kocnik.braking.calculation.consist import Consist, axles_of, braked_mass_of, gross_of
from kocnik.braking.calculation.positions import wagons_not_ss
from kocnik.braking.rules.breach import Breaches, breach, if_any


def r_share(consist: Consist) -> Breaches:
    if not consist.passenger:
        return
    braked = [car for car in consist.wagons if car.braked]
    in_r = [car for car in braked if car.coach and car.stage == "R"]
    if in_r and len(in_r) * consist.rulebook.whole("r_coaches_one_in") < len(braked):
        yield breach("r-share", in_r, count=len(in_r), total=len(braked))


def r_partners(consist: Consist) -> Breaches:
    braked = [car for car in consist.coaches if car.braked]
    if not (consist.passenger or consist.freight) or not any(car.stage == "R" for car in braked):
        return
    least = consist.rulebook.figure("r_partner_percent")
    weak = [car for car in braked if car.stage != "R" and car.braked_t * 100 < least * car.tare_t]
    yield from if_any("r-partner.coach", weak, percent=least)
    yield from if_any("r-partner.wagon", wagons_not_ss(consist))


def high_stage(consist: Consist) -> Breaches:
    if not consist.on_the_way:
        failed = [car for car in consist.coaches if "no-high-stage" in car.vehicle.defects]
        yield from if_any("high-stage-off", failed)


def freight_wagons(consist: Consist) -> Breaches:
    if not consist.passenger:
        return
    book = consist.rulebook
    wagons = [car for car in consist.wagons if not car.coach]
    for case, figure, group in (
        ("p-percent", "p_wagons_percent", [car for car in wagons if car.stage != "G"]),
        ("g-percent", "g_wagons_percent", [car for car in wagons if car.stage == "G"]),
    ):
        if braked_mass_of(group) * 100 < book.figure(figure) * gross_of(group):
            actual = braked_mass_of(group) * 100 // gross_of(group)
            key = f"freight-in-passenger.{case}"
            yield breach(key, group, actual=actual, percent=book.figure(figure))
    in_g = [car for car in wagons if car.in_g]
    if consist.speed > (limit := book.whole("g_wagons_in_passenger_up_to")):
        yield from if_any("freight-in-passenger.g-speed", in_g, limit=limit)
    p_axles = axles_of(car for car in consist.wagons if car.sound and car.fast_acting)
    if axles_of(in_g) > (most := p_axles // book.whole("p_axles_per_g_axle")):
        yield breach("freight-in-passenger.g-axles", in_g, axles=axles_of(in_g), limit=most)


def brakes_off(consist: Consist) -> Breaches:
    book, place = consist.rulebook, consist.train.place
    cars = consist.hauled if consist.passenger else consist.cars
    if not consist.carries_passengers or not (off := [car for car in cars if not car.sound]):
        return
    allowed = book.whole("brakes_off_at_origin")
    # Each bogie that is cut out counts as the brake of one coach.
    count = sum(len(car.vehicle.isolated_distributors) if car.traction else 1 for car in off)
    if consist.speed > (limit := book.whole("brake_off_up_to")):
        yield breach("passenger-brake-off.speed", off, limit=limit)
    elif place == "home":
        yield breach("passenger-brake-off.home", off)
    elif place == "origin" and (
        count > allowed or any(car.traction and not car.braked for car in off)
    ):
        yield breach("passenger-brake-off.origin", off, limit=allowed)


def hand_brakes(consist: Consist) -> Breaches:
    if consist.passenger:
        lacking = [car for car in consist.passenger_stock if not car.vehicle.hand_brake]
        yield from if_any("hand-brakes.coaches", lacking)


RULES = (r_share, r_partners, high_stage, freight_wagons, brakes_off, hand_brakes)
