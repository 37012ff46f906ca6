"""Where each changeover must stand (U 17.3, 50.1, 51.8 to 51.11, 52.6; P 57 to 59)."""

from functools import cached_property
from typing import NamedTuple

from kocnik.braking.calculation.car import Car
from kocnik.braking.calculation.consist import Consist, axles_of
from kocnik.trains.train import Changeover, Position
from kocnik.trains.train import LoadLever as LoadLever

_STAGES: tuple[Position, ...] = ("G", "P", "R")


class Prescribed(NamedTuple):
    """The positions allowed, the one to set first, and the case of the finding that says so."""

    case: str
    positions: tuple[Position, ...]


def finding_of(car: Car, wanted: Prescribed) -> str:
    """The key of the finding against a vehicle that stands otherwise."""
    if car.traction:
        return f"loco-position.{wanted.case}"
    return f"{'wagon' if wanted.case == 'heavy' else 'coach'}-position.{wanted.case}"


def wanted_load_lever(car: Car, position: Position | None = None) -> LoadLever | None:
    """In `position`, else where it stands. A wagon's changeovers share their changeover masses."""
    for brake in car.vehicle.brakes:
        device = brake.load_device
        if isinstance(device, Changeover) and device.kind == "manual":
            return device.stage_at(car.gross_t, position or car.vehicle.position).name
    return None


def load_lever(car: Car) -> LoadLever | None:
    """Of the changeovers that are switched on, one that stands wrong goes before the others."""
    if not car.vehicle.distributors:
        device = car.vehicle.load_device
        return device.lever if isinstance(device, Changeover) else None
    wanted, on = wanted_load_lever(car), car.vehicle.brakes_on
    levers = (lever for at, (_, lever) in enumerate(car.vehicle.lever_settings, 1) if at in on)
    return next((lever for lever in levers if lever != wanted), wanted)


def stands_unlike(car: Car) -> bool:
    """Whether a working distributor's position lever stands otherwise than the wagon's."""
    vehicle = car.vehicle
    return any(
        each.brake == "on" and each.position not in (None, vehicle.position)
        for each in vehicle.distributors
    )


def wagons_not_ss(consist: Consist) -> list[Car]:
    return [car for car in consist.wagons if not car.coach and car.vehicle.speed_regime != "SS"]


class Positions:
    def __init__(self, consist: Consist) -> None:
        self._consist = consist
        self._book = consist.rulebook
        self._kind = consist.kind
        self._fast = consist.speed > self._book.whole("mg_above")
        self._many_empty_coaches = self._kind == "empty-coaches" and (
            axles_of(consist.hauled) > self._book.whole("empty_coaches_p_above")
        )

    @cached_property
    def enough_r(self) -> bool:
        """Whether a third of the braked wagons and coaches have an R brake."""
        braked = [car for car in self._consist.wagons if car.braked]
        with_r = sum(car.coach and car.has_r for car in braked)
        return with_r > 0 and with_r * self._book.whole("r_coaches_one_in") >= len(braked)

    @cached_property
    def _bars_r(self) -> bool:
        """Whether a vehicle may not run with R brakes, so that all run in P (U 51.4, 51.6)."""
        consist, least = self._consist, self._book.figure("r_partner_percent")
        if not consist.passenger or not self._book.has("wagons-among-coaches"):
            return False
        only_p = [car for car in consist.coaches if car.braked and not car.has_r]
        in_p = ((car.marks.get("P", car.counted.tonnes), car.tare_t) for car in only_p)
        weak = any(tonnes and tonnes * 100 < least * tare for tonnes, tare in in_p)
        return weak or bool(wagons_not_ss(consist))

    @cached_property
    def excused_dead(self) -> Car | None:
        """The one dead locomotive that may stay in G, right behind the working ones (U 52.4)."""
        consist = self._consist
        if not consist.freight or consist.train.regime != "P" or not consist.hauled:
            return None
        first = consist.hauled[0]
        return first if first.traction and first.in_g and first is not consist.cars[0] else None

    def stages_of(self, car: Car) -> list[Position]:
        """The positions that a traction unit has. A locomotive outside annex XV has G and P."""
        presumed = not (car.series or car.vehicle.no_gp_changeover or self._kind == "multiple-unit")
        return [
            stage
            for stage in _STAGES
            if stage in car.marks or stage == car.stage or (presumed and stage != "R")
        ]

    def prescribed(self, car: Car) -> Prescribed | None:
        """None where no rule binds this vehicle's position."""
        if not car.traction:
            return self._of_wagon(car)
        wanted = self._of_dead(car) if car.hauled else self._of_powered(car)
        if wanted is None:
            return None
        possible = tuple(stage for stage in wanted.positions if stage in self.stages_of(car))
        return Prescribed(wanted.case, possible) if possible else None

    def misplaced(self, car: Car) -> Prescribed | None:
        """What is prescribed, where a braked vehicle stands otherwise."""
        wanted = self.prescribed(car) if car.braked else None
        stands = car.stage if car.traction else car.vehicle.position
        return wanted if wanted and stands not in wanted.positions else None

    def advised(self, car: Car) -> Position | None:
        """Where to set it: as prescribed, and a wagon in the train's own position."""
        vehicle, regime = car.vehicle, self._consist.train.regime
        if wrong := self.misplaced(car):
            may_stay = vehicle.position and self._book.only_warns(finding_of(car, wrong))
            return vehicle.position if may_stay else wrong.positions[0]
        if car in self._consist.first_wagons_in_g:
            return vehicle.position if vehicle.no_gp_changeover else "G"
        follows_train = not car.traction and (
            not car.coach or self._consist.freight or car.stage in (None, "G")
        )
        if follows_train and not vehicle.no_gp_changeover:
            return regime
        return vehicle.position

    def to_start_with(self, car: Car) -> Position | None:
        """As advised. A traction unit's lever that is not entered yet gets a position all the same:
        the prescribed one while nothing shows which it has, else the nearest that it has.
        """
        if advised := self.advised(car):
            return advised
        wanted = self._of_dead(car) if car.hauled else self._of_powered(car)
        stages = self.stages_of(car)
        if wanted and wanted.positions and not car.marks:
            return wanted.positions[0]
        if not wanted and self._kind == "light-engine":
            return stages[-1] if stages else None
        return "P" if "P" in stages else next(iter(stages), None)

    def _strongest(self, case: str, car: Car) -> Prescribed:
        return Prescribed(case, tuple(self.stages_of(car)[-1:]))

    def _of_powered(self, car: Car) -> Prescribed | None:
        consist, book = self._consist, self._book
        if car.vehicle.role == "banker":
            return None if car.vehicle.uncoupled else Prescribed("banker", ("P",))
        if self._kind == "light-engine":
            binding = book.holds("light_engine_strongest")
            case = "light-engine" if consist.train.kind == "light-engine" else "left-alone"
            return self._strongest(case, car) if binding else None
        if consist.is_heavy("loco_in_g"):
            return Prescribed("heavy", ("G",))
        if self._kind == "freight":
            heavy = consist.total_mass_t > book.figure("freight_loco_g_above_mass")
            in_g = heavy and consist.speed <= book.whole("freight_loco_g_up_to")
            return Prescribed("freight", ("G" if in_g else "P",))
        if self._kind == "empty-coaches":
            return Prescribed("coaches", ("G" if self._many_empty_coaches else "P",))
        if self._kind == "multiple-unit" or (car.series and car.series.kind == "multiple-unit"):
            return Prescribed("unit", ("P",)) if self._runs_empty else self._strongest("unit", car)
        in_p = consist.speed <= book.whole("passenger_loco_p_up_to")
        return Prescribed("coaches", ("P" if in_p else "R",))

    @cached_property
    def _runs_empty(self) -> bool:
        cars = self._consist.cars
        return all(car.gross_t == car.tare_t and not car.vehicle.occupied for car in cars)

    def _of_dead(self, car: Car) -> Prescribed | None:
        if self._kind == "light-engine" and self._book.holds("light_engine_strongest"):
            return self._strongest("light-engine", car)
        if self._consist.train.regime == "G":
            return Prescribed("dead", ("G",))
        if car is self.excused_dead:
            return None
        if self._consist.freight or self._many_empty_coaches:
            return Prescribed("dead", ("P",))
        if self._consist.passenger and self._fast:
            return self._strongest("dead", car)
        return Prescribed("dead", ("P", "R"))

    def _of_wagon(self, car: Car) -> Prescribed | None:
        if car in self._consist.first_wagons_in_g:
            return Prescribed("heavy", ("G",))
        if self._many_empty_coaches:
            return Prescribed("many-axles", ("P",))
        if not car.coach:
            return None
        if not self._consist.carries_passengers:
            return None if self._fast else Prescribed("no-mg", ("P", "R", "G"))
        if self._kind == "multiple-unit" and self._runs_empty:
            return Prescribed("unit", ("P",)) if "P" in car.marks else None
        if not car.has_r:
            return Prescribed("speed", ("P",))
        if not (self._fast or self.enough_r or self._kind == "multiple-unit"):
            return Prescribed("few-r", ("P",))
        if self._bars_r and not self._fast:
            return Prescribed("partner", ("P",))
        return self._of_coach_in_r(car)

    def _of_coach_in_r(self, car: Car) -> Prescribed:
        has_mg = "R+Mg" in car.marks or car.vehicle.position == "R+Mg"
        allowed: list[Position] = ["R+Mg" if self._fast and has_mg else "R"]
        # A stage that has failed may be left where it is or set back.
        if "no-mg" in car.vehicle.defects:
            allowed.append("R")
        if "no-high-stage" in car.vehicle.defects:
            allowed.append("P")
        return Prescribed("speed", tuple(allowed))
