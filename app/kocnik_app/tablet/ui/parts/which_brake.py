"""The question which of a vehicle's bogies or distributors a cock was turned on."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

from kocnik.procedure.describe import describe_vehicle
from kocnik.records.record import VehicleRef
from kocnik.trains.bogies import brake_name
from kocnik.trains.train import Vehicle
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.screen import Screen


def ask_which_brake(
    screen: Screen,
    vehicle: Vehicle,
    position: int,
    state: Literal["on", "isolated"],
    numbers: Sequence[int],
    take: Callable[[int | None], object],
) -> None:
    """`take` is given None for all of them."""
    t, language = screen.t, screen.language
    options = [Option(brake_name(vehicle, at, language), partial(take, at)) for at in numbers]
    options.append(Option(t("consist.whole-brake"), partial(take, None), tone="warn"))
    name = describe_vehicle(VehicleRef(position=position, number=vehicle.number), language)
    screen.shell.open(PickOne(screen, t(f"consist.which-{state}", vehicle=name), options))
