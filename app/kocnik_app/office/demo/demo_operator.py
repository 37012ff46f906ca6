"""A made-up operator, with rules of its own and a container train that only they let go."""

from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.rules_file import read_rules
from kocnik.trains.train import ContinuousDevice, Section, Train, Vehicle
from kocnik.trains.vehicle_number import check_digit_ok

_RULES = b"""
operator = "Demo Cargo"
document = "DC-7 (demo)"
[warn]
hand-brakes = "4.2"
[set.freight_length]
steps = [[100, 740], [120, 600]]
clause = "3.1"
[set.freight_length_factor]
steps = [[500, 1], [600, 0.95], [700, 0.9], [740, 0.85]]
clause = "3.2"
"""
_WAGONS, _ONE_HAND_BRAKE_IN = 36, 9


def rules() -> OperatorRules:
    return read_rules(_RULES)


def _wagon(index: int) -> Vehicle:
    numbers = (f"31 78 4552 {900 + index}-{digit}" for digit in range(10))
    has_hand_brake = index % _ONE_HAND_BRAKE_IN == 1
    return Vehicle(
        type="wagon",
        number=next(filter(check_digit_ok, numbers)),
        series="Sgnss",
        axles=4,
        length_m="19.74",
        tare_t=20,
        load_t=10,
        position="P",
        speed_regime="S",
        load_device=ContinuousDevice(kind="continuous", max_t=72),
        hand_brake=has_hand_brake,
        holding_force_kn=20 if has_hand_brake else None,
    )


def container_train() -> Train:
    """726 m long, with four hand brakes."""
    locomotive = Vehicle(
        type="traction", series="1 141 100", axles=4, length_m="15.5", position="G"
    )
    return Train(
        number="41726",
        kind="freight",
        speed_kmh=80,
        stopping_distance_m=1000,
        sections=[Section(name="Ranžirni – Luka", gradient_permille=-6)],
        vehicles=[locomotive, *map(_wagon, range(_WAGONS))],
    )
