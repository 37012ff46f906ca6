"""What the rulebook says of a train."""

from decimal import Decimal
from typing import Literal

from kocnik.base.model import Figure, Model


class Finding(Model):
    rule: str
    severity: Literal["block", "warning"]
    source: str
    vehicles: tuple[int, ...] = ()
    message: str
    message_en: str


class SectionResult(Model):
    name: str
    gradient_permille: Figure
    speed_kmh: int
    required_percent: int | None
    permitted_speed_kmh: int | None


class Holding(Model):
    """How the train is held on its steepest section. `hand_brakes` are the vehicles with one.

    Skids for `skidded_axles` ride with it. That and `hand_brakes_needed` are None where the
    table has no answer, and `force_kn` unless every hand brake's is given.
    """

    gradient_permille: Figure
    route_known: bool
    hand_brakes_needed: int | None
    hand_brakes: tuple[int, ...]
    skidded_axles: int | None
    force_kn: Figure | None
    source: str


class Result(Model):
    verdict: Literal["go", "no-go"]
    total_mass_t: Figure
    required_percent: int | None
    required_braked_t: int | None
    actual_braked_t: int
    actual_percent: int
    permitted_speed_kmh: int | None
    reduced_mass_t: int | None
    findings: tuple[Finding, ...]
    length_m: Figure
    axles: int
    sections: tuple[SectionResult, ...]
    vehicle_gross_t: tuple[Figure, ...]
    vehicle_braked_t: tuple[Figure, ...]
    # Only where the operator's rules make `hand-brakes` a warning.
    holding: Holding | None = None

    @property
    def has_totals(self) -> bool:
        """False while a mass, length or axle count is unknown. The totals are then 0 or None."""
        return self.total_mass_t > 0

    def stated(self, figure: str) -> Decimal | int | None:
        """That figure as a screen or a paper may show it: None where it rests on an unknown."""
        value: Decimal | int | None = getattr(self, figure)
        return value if self.has_totals else value or None
