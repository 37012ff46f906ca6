"""What a new vehicle can start from: a common type, or a series of annex XV."""

import json
from collections.abc import Callable
from functools import partial

from kocnik.resources import ASSETS
from kocnik.traction import Series
from kocnik.train import Vehicle
from kocnik_app.tablet.ui.parts.pickers import Option
from kocnik_app.tablet.ui.parts.wording import vehicle_facts, with_unit
from kocnik_app.tablet.ui.screen import Screen

Start = Callable[[Vehicle], object]


def common_types(screen: Screen, start: Start) -> list[Option]:
    types = json.loads((ASSETS / "vehicle_types.json").read_text(encoding="utf-8"))
    vehicles = {name: Vehicle.model_validate(fields) for name, fields in types.items()}
    return [
        Option(
            screen.t(f"consist.type.{name}"),
            partial(start, vehicle),
            vehicle_facts(vehicle, screen.language) if vehicle.axles else "",
        )
        for name, vehicle in vehicles.items()
    ]


def series_options(screen: Screen, start: Start) -> list[Option]:
    def option(series: Series) -> Option:
        # Annex XV gives no axles or length: they come from the last unit of this series.
        last = screen.desk.register.last_of_series(series.name)
        vehicle = Vehicle(
            type="traction",
            series=series.name,
            axles=last.axles if last else None,
            length_m=last.length_m if last else None,
        )
        masses = [
            f"{mark} {with_unit(tonnes, 't', screen.language)}"
            for mark, tonnes in series.braked_t.items()
        ]
        detail = " · ".join([with_unit(series.service_mass_t, "t", screen.language), *masses])
        return Option(series.name, partial(start, vehicle), detail)

    other = Option(screen.t("consist.other-series"), partial(start, Vehicle(type="traction")))
    return [*map(option, screen.desk.rulebook.series.values()), other]
