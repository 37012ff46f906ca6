"""What an operator's rules may change, and to which side. What is not named here, they may not."""

from typing import Literal, NamedTuple

MAY_WARN = (
    *("hand-brakes", "too-long", "too-many-axles", "g-share", "front-placement"),
    *("pipe-only-axles", "p-in-g-train", "loco-position", "coach-position", "wagon-position"),
    *("r-share", "r-partner"),
)
# A case of one of those that stops a train all the same.
NEVER_WARNS = ("too-long.factor",)

Side = Literal["any", "lower", "higher"]


class Limit(NamedTuple):
    """`side` is where the figure may move; yes is higher than no. `findings` rest on it."""

    side: Side
    findings: tuple[str, ...] = ()


def _limit(side: Side, *findings: str) -> Limit:
    return Limit(side, findings)


FIGURES = {
    "leave_valid_hours": _limit("lower"),
    "freight_length": _limit("any", "too-long"),
    "freight_length_factor": _limit("lower", "too-long.factor"),
    "g_train_length": _limit("any", "too-long"),
    "hand_brake_share": _limit("any", "hand-brakes.share"),
    "steep_hand_brake_share": _limit("any", "hand-brakes.share"),
    "hand_brake_gradient_above": _limit("any", "hand-brakes.share"),
    "passenger_axles": _limit("any", "too-many-axles"),
    "g_wagons_up_to": _limit("any", "g-share.speed", "g-share.speed-with-pipe"),
    "p_wagons_per_g_wagon": _limit("any", "g-share.count", "g-share.count-with-pipe"),
    "pipe_only_counts_as_g": _limit("any", "g-share"),
    "pipe_only_axles": _limit("any", "pipe-only-axles"),
    "freight_loco_g_above_mass": _limit("any", "loco-position.freight"),
    "freight_loco_g_up_to": _limit("any", "loco-position.freight"),
    "passenger_loco_p_up_to": _limit("any", "loco-position.coaches"),
    "light_engine_strongest": _limit(
        "any", "loco-position.light-engine", "loco-position.left-alone"
    ),
    "empty_coaches_p_above": _limit("any", "coach-position.many-axles", "loco-position.coaches"),
    "r_coaches_one_in": _limit("any", "r-share", "coach-position.few-r"),
    "r_partner_percent": _limit("any", "r-partner.coach", "coach-position.partner"),
    # Accelerators go by it too, and their finding is never relaxed.
    "mg_above": _limit("lower", "coach-position.speed", "accelerator-off"),
    "passenger_length_factor": _limit("lower", "too-long.factor"),
    "g_factor": _limit("lower"),
    "g_factor_above": _limit("lower"),
    "ep_factor": _limit("lower"),
    "red_lacking_at_most": _limit("lower"),
    "accelerators_with_r": _limit("higher", "accelerator-off"),
    "coach_percent": _limit("higher", "vehicle-percent.coach"),
    "p_wagons_percent": _limit("higher", "freight-in-passenger.p-percent"),
    "g_wagons_percent": _limit("higher", "freight-in-passenger.g-percent"),
    "g_wagons_in_passenger_up_to": _limit("lower", "freight-in-passenger.g-speed"),
    "p_axles_per_g_axle": _limit("higher", "freight-in-passenger.g-axles"),
    "brake_off_up_to": _limit("lower", "passenger-brake-off.speed"),
    "brakes_off_at_origin": _limit("lower", "passenger-brake-off.origin"),
    "brakes_off_together": _limit("lower", "passenger-brake-off.together"),
    "wagon_percent": _limit("higher", "vehicle-percent.wagon"),
    "changeover_wagon_percent": _limit("higher", "vehicle-percent.wagon"),
    "ss_wagon_percent": _limit("higher", "vehicle-percent.wagon"),
    "unbraked_axles_together": _limit("lower", "unbraked-run"),
    "unbraked_share": _limit("lower", "unbraked-share"),
    "unbraked_share_above": _limit("lower", "unbraked-share"),
    "tail_gradient_above": _limit("lower", "steep-tail"),
    "tail_braked": _limit("higher", "steep-tail"),
    "passenger_speed": _limit("lower", "too-fast.kind"),
    "freight_speed": _limit("lower", "too-fast.kind"),
    "g_train_speed": _limit("lower", "too-fast.g-train"),
    "s_wagon_speed": _limit("lower", "too-fast.vehicle"),
    "ss_wagon_speed": _limit("lower", "too-fast.vehicle"),
    "auxiliary_coupler_speed": _limit("lower", "too-fast.coupler"),
    "unmarked_wagon_speed": _limit("lower", "too-fast.unmarked"),
    "units_of_7123": _limit("lower", "too-many-units"),
    "failed_valve_speed": _limit("lower", "brake-valve.speed"),
    "failed_loco_speed": _limit("lower", "loco-brake.speed"),
    "failed_loco_gradient": _limit("lower", "loco-brake.speed", "loco-brake.steep"),
    "failed_loco_steep_speed": _limit("lower", "loco-brake.speed"),
    "light_engine_needs_every_brake": _limit("higher", "loco-brake.light-engine"),
    "air_brakes_hold": _limit("lower"),
    "axles_per_hand_brake": _limit("lower", "holding"),
    "coach_hand_brake_factor": _limit("higher", "holding"),
    "skidded_axles_per_hand_brake": _limit("higher", "holding"),
    "direct_brake_factor": _limit("lower"),
    "shunted_axle_mass": _limit("higher"),
    "heavy_reduction": _limit("higher"),
    "shunting_axles": _limit("lower"),
    "shunting_gradient": _limit("lower"),
    "fly_shunted_axles": _limit("lower"),
}
# The regulation has no such rules. Each with the keys that it takes besides its clause.
OWN = {
    "loco_in_g": (("above_t",), "loco-position.heavy"),
    "first_wagons_in_g": (("above_t", "count"), "wagon-position.heavy"),
}
LISTS = ("trusted_operators", "self_testing_series")


def limit_of(name: str) -> Limit | None:
    """None for a figure that has no stricter side, and so may not be set."""
    if name.startswith("top_speed_"):
        return _limit("lower", "too-fast.series")
    return FIGURES.get(name)


def findings_behind(name: str) -> tuple[str, ...]:
    if name in OWN:
        return (OWN[name][1],)
    limit = limit_of(name)
    return limit.findings if limit else ()
