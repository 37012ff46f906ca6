"""Rules on what a freight train may consist of (U 52, 53.2, 57.6; P 58, 60)."""

import math

from kocnik.braking.calculation.consist import Consist, axles_of, braked_mass_of, unbraked_axles_of
from kocnik.braking.calculation.positions import Positions
from kocnik.braking.rules.breach import Breaches, breach, if_any


def g_share(consist: Consist) -> Breaches:
    if not consist.takes_freight_rules or consist.train.regime != "P":
        return
    book = consist.rulebook
    with_pipe_only = book.holds("pipe_only_counts_as_g")
    suffix = "-with-pipe" if with_pipe_only else ""
    slow = [car for car in consist.wagons if car.in_g or (with_pipe_only and car.pipe_only)]
    slow = [car for car in slow if car not in consist.first_wagons_in_g]
    fast = sum(car.sound and car.fast_acting for car in consist.wagons)
    most = fast // book.whole("p_wagons_per_g_wagon")
    if consist.speed > (limit := book.whole("g_wagons_up_to")):
        yield from if_any(f"g-share.speed{suffix}", slow, limit=limit)
    elif len(slow) > most:
        yield breach(f"g-share.count{suffix}", slow, count=len(slow), limit=most)
    if dead := [car for car in consist.hauled if car.traction and car.in_g]:
        excused = Positions(consist).excused_dead
        yield from if_any("g-share.dead", [car for car in dead if car is not excused])


def p_wagons_in_g_train(consist: Consist) -> Breaches:
    if not consist.freight or consist.train.regime != "G":
        return
    fast = [car for car in consist.wagons if car.fast_acting]
    switchable = [car for car in fast if not car.vehicle.no_gp_changeover]
    yield from if_any("p-in-g-train.changeover", switchable)
    g_mass = braked_mass_of(car for car in consist.wagons if car.in_g)
    if braked_mass_of(fast) > g_mass:
        yield breach("p-in-g-train.mass", fast, actual=braked_mass_of(fast), limit=g_mass)


def pipe_only_axles(consist: Consist) -> Breaches:
    piped = [car for car in consist.hauled if car.pipe_only]
    if axles_of(piped) > (limit := consist.rulebook.whole("pipe_only_axles")):
        yield breach("pipe-only-axles", piped, axles=axles_of(piped), limit=limit)


def unbraked_share(consist: Consist) -> Breaches:
    book = consist.rulebook
    if consist.takes_freight_rules and consist.speed > (
        speed := book.whole("unbraked_share_above")
    ):
        unbraked = [car for car in consist.hauled if not car.sound]
        most = int(axles_of(consist.hauled) * book.figure("unbraked_share") // 100)
        if (axles := unbraked_axles_of(unbraked)) > most:
            yield breach("unbraked-share", unbraked, axles=axles, limit=most, speed=speed)


def hand_brake_share(consist: Consist) -> Breaches:
    if not consist.takes_freight_rules:
        return
    book = consist.rulebook
    steep = consist.steepest > book.figure("hand_brake_gradient_above")
    share = book.figure("steep_hand_brake_share" if steep else "hand_brake_share")
    lacking = [car for car in consist.wagons if not car.vehicle.hand_brake]
    count, least = len(consist.wagons) - len(lacking), math.ceil(len(consist.wagons) * share / 100)
    if count < least:
        yield breach("hand-brakes.share", lacking, count=count, least=least, percent=share)


RULES = (g_share, p_wagons_in_g_train, pipe_only_axles, unbraked_share, hand_brake_share)
