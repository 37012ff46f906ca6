"""How a train is held on its steepest section, where the operator asks for no hand brakes."""

from collections.abc import Iterable
from decimal import Decimal

from kocnik.base.bounds import MAX_AXLES
from kocnik.base.texts import text
from kocnik.braking.calculation.consist import Consist, axles_of
from kocnik.braking.result import Holding
from kocnik.braking.rules.breach import Breach, breach
from kocnik.braking.securing import MAX_MINUTES, secured
from kocnik.trains.train import Vehicle


def holding_force(vehicles: Iterable[Vehicle]) -> Decimal | None:
    """Of all the hand brakes among them. None unless each one's is given."""
    forces = [vehicle.holding_force_kn for vehicle in vehicles if vehicle.hand_brake]
    known = [force for force in forces if force is not None]
    return sum(known, Decimal(0)) if known and len(known) == len(forces) else None


def holding_of(consist: Consist) -> Holding | None:
    """Left standing for as long as it takes (U 57.3). A route that is not known may be as steep
    as the table goes.
    """
    book, train = consist.rulebook, consist.train
    if (
        not book.only_warns("hand-brakes")
        or not consist.wagons
        or axles_of(consist.cars) > MAX_AXLES
    ):
        return None
    gradient = consist.steepest if train.sections else book.last_bound("axles_per_hand_brake")
    securing = secured(consist.cars, gradient, MAX_MINUTES, book)
    fitted = [car for car in consist.cars if car.vehicle.hand_brake and not car.vehicle.uncoupled]
    answered = securing.hand_brakes is not None
    return Holding(
        gradient_permille=gradient,
        route_known=bool(train.sections),
        hand_brakes_needed=securing.hand_brakes,
        hand_brakes=tuple(car.at for car in fitted),
        skidded_axles=securing.missing * securing.skidded_axles_each if answered else None,
        force_kn=holding_force(car.vehicle for car in fitted),
        source=book.article("holding"),
    )


def holding_breach(holding: Holding) -> Breach:
    case = {None: "beyond-table", 0: "hand-brakes"}.get(holding.skidded_axles, "skids")
    return breach(
        f"holding.{case}",
        where=lambda language: text(
            f"operator-rules.holding.{'steepest' if holding.route_known else 'no-route'}",
            language,
            gradient=holding.gradient_permille,
        ),
        needed=holding.hand_brakes_needed,
        fitted=len(holding.hand_brakes),
        axles=holding.skidded_axles,
    )
