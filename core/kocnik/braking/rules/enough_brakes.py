"""Rules on the figures: enough brakes, and no speed above a cap."""

from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.caps import is_exceeded
from kocnik.braking.calculation.route import section_distance, section_label
from kocnik.braking.rules.breach import Breaches, breach


def brake_short(braking: Braking) -> Breaches:
    if braking.is_short and braking.required_t:
        actual, required = braking.actual_t, braking.required_t
        yield breach("brake-short", actual=actual, required=required, short=required - actual)


def outside_table(braking: Braking) -> Breaches:
    train, book = braking.consist.train, braking.consist.rulebook
    for index, (section, need) in enumerate(zip(train.sections, braking.needs, strict=True)):
        if need.percent is None:
            distance = section_distance(section, train)
            case = "cell" if distance in book.stopping_distances else "distance"
            yield breach(
                f"outside-table.{case}",
                section=section_label(section, index),
                distance=distance,
                gradient=abs(section.gradient_permille),
                speed=need.speed_kmh,
                regime=train.regime,
                known=", ".join(map(str, book.stopping_distances)),
            )


def speed_caps(braking: Braking) -> Breaches:
    consist = braking.consist
    for cap in braking.caps:
        if is_exceeded(cap, consist, consist.speed):
            gradient = consist.rulebook.figure("failed_loco_gradient")
            yield breach(cap.key, cap.cars, limit=cap.speed_kmh, gradient=gradient)


RULES = (brake_short, outside_table, speed_caps)
