"""Braking while shunting (U 60, 63, 64)."""

import csv
import math
from decimal import Decimal
from typing import Literal

from kocnik.base.bounds import MAX_AXLES, steepness, within
from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Figure, Model
from kocnik.base.texts import Language, text
from kocnik.rulebooks import tables
from kocnik.rulebooks.percentages import next_higher
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.rulebooks.traction import Series

MAX_SPEED = 400

Method = Literal["direct", "hand-brakes", "too-many-axles", "too-steep", "beyond-table", "hump"]


class Shunting(Model):
    """`hand_brakes` is None where the air brake is required, or a hump's own rules decide."""

    method: Method
    direct_axles: int
    hand_brakes: int | None
    air_brake_required: bool
    axles: int
    required_percent: int | None
    axles_per_hand_brake: int | None
    series: str
    mass_t: Figure
    braked_t: Figure
    heavy: bool
    hump: bool = False
    source: str

    def describe(self, language: Language) -> list[str]:
        keys: list[str] = [self.method]
        if self.required_percent:
            keys += ["direct-axles", "heavy"] if self.heavy else ["direct-axles"]
        if self.method != "direct" and not self.hump:
            keys.append("test-b" if self.air_brake_required else "or-air")
        return [text(f"shunting.{key}", language, **self.__dict__) for key in keys]


class FlyShunting(Model):
    """`skid_will_do`: one hand skid may stop the group instead of a hand brake."""

    axles: int
    hand_brakes: int
    skid_will_do: bool
    source: str

    def describe(self, language: Language) -> list[str]:
        key = "fly-skid" if self.skid_will_do else "fly-hand-brakes"
        return [text(f"shunting.{key}", language, **self.__dict__)]


def shunt(
    series: str,
    axles: int,
    gradient: Decimal | int | str,
    speed: int,
    heavy: bool,
    rulebook: Rulebook,
    hump: bool = False,
) -> Shunting:
    """`hump`: the wagons are humped or fly-shunted, so they are never piped (U 63.4)."""
    within("axles", axles, 1, MAX_AXLES)
    within("speed", speed, 1, MAX_SPEED)
    slope = steepness(gradient)
    locomotive = rulebook.find_series(series)
    if not locomotive or "P" not in locomotive.braked_t:
        values = {"series": series[:40]}
        raise InputError(Problem("input.not-a-locomotive", values, field_name="series"))
    table_speed = max(speed, rulebook.whole("slowest_speed"))
    cell = rulebook.percentages.cell(rulebook.whole("shunting_distance"), "P", slope, table_speed)
    percent = cell.percent if cell else None
    direct = _direct_axles(locomotive, percent, heavy, rulebook) if percent else 0
    each = _axles_per_hand_brake(slope, speed, rulebook)

    method: Method = "hump" if hump else "beyond-table"
    hand_brakes = None
    if not hump and axles > rulebook.whole("shunting_axles"):
        method = "too-many-axles"
    elif not hump and slope > rulebook.figure("shunting_gradient"):
        method = "too-steep"
    elif axles <= direct:
        method, hand_brakes = "direct", 0
    elif each:
        method, hand_brakes = "hand-brakes", math.ceil(Decimal(axles - direct) / each)
    return Shunting(
        method=method,
        direct_axles=direct,
        hand_brakes=hand_brakes,
        air_brake_required=hand_brakes is None and not hump,
        axles=axles,
        required_percent=percent,
        axles_per_hand_brake=each,
        series=locomotive.name,
        mass_t=locomotive.service_mass_t,
        braked_t=locomotive.braked_t["P"],
        heavy=heavy,
        hump=hump,
        source=rulebook.source(
            "shunting_axles" if method == "too-many-axles" else "shunting_gradient"
        ),
    )


def _direct_axles(locomotive: Series, percent: int, heavy: bool, rulebook: Rulebook) -> int:
    """The formula of U 64.1, arranged to divide only once."""
    braked = rulebook.figure("direct_brake_factor") * locomotive.braked_t["P"]
    spare = braked * 100 - locomotive.service_mass_t * percent
    kept = 100 - rulebook.figure("heavy_reduction") if heavy else 100
    axles = spare * kept // (percent * rulebook.figure("shunted_axle_mass") * 100)
    return min(max(int(axles), 0), rulebook.whole("shunting_axles"))


def _axles_per_hand_brake(slope: Decimal, speed: int, rulebook: Rulebook) -> int | None:
    cells = {
        (Decimal(row["gradient_permille"]), int(row["speed_kmh"])): int(row["axles_per_hand_brake"])
        for row in csv.DictReader(rulebook.files[tables.SHUNTING].splitlines())
    }
    row = next_higher(sorted(at[0] for at in cells), slope)
    column = next_higher(sorted(at[1] for at in cells), speed)
    return None if row is None or column is None else cells[row, column]


def fly_shunt(axles: int, rulebook: Rulebook) -> FlyShunting:
    """What stops a group of wagons that is let run (U 60.1)."""
    within("axles", axles, 1, MAX_AXLES)
    each = rulebook.figure("fly_shunted_axles")
    return FlyShunting(
        axles=axles,
        hand_brakes=math.ceil(axles / each),
        skid_will_do=axles <= each,
        source=rulebook.source("fly_shunted_axles"),
    )
