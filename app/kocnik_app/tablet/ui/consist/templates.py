"""What a new vehicle can start from: a common type, or a series of traction."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial

from kocnik.catalogues.proposal import common_types
from kocnik.catalogues.series import TractionType, types_outside_annex, typical_of
from kocnik.rulebooks.traction import Series
from kocnik.trains.train import Marking, Vehicle
from kocnik.wagon_lists.preview import MAX_CHOICES
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.parts.wording import vehicle_facts, with_unit
from kocnik_app.tablet.ui.screen import Screen

Start = Callable[[Vehicle], object]
_OWN = "consist.own-series-detail"
_NAMED = 3


def type_options(screen: Screen, start: Start) -> list[Option]:
    return [
        Option(
            screen.t(f"consist.type.{name}"),
            partial(start, vehicle),
            vehicle_facts(vehicle, screen.language) if vehicle.axles else "",
        )
        for name, vehicle in common_types().items()
    ]


def series_options(screen: Screen, start: Start) -> list[Option]:
    """The operator's own series, the catalogue, and then annex XV."""
    t, rulebook, register = screen.t, screen.workspace.rulebook, screen.workspace.register

    def of_annex(series: Series) -> Option:
        vehicle = register.as_last_read(typical_of(series.name, rulebook))
        mass = with_unit(series.service_mass_t, "t", screen.language)
        detail = " · ".join([mass, *_braked(screen, series.braked_t)])
        return Option(series.name, partial(start, vehicle), detail)

    def of_type(each: TractionType, origin: str) -> Option:
        typical = each.vehicle(rulebook)
        vehicle = register.as_last_read(typical)
        facts = [vehicle_facts(vehicle, screen.language), *_braked(screen, vehicle.braked_t)]
        key = origin if vehicle == typical else "consist.remembered"
        speed = with_unit(vehicle.max_speed_kmh, "km/h", screen.language)
        detail = t(key, facts=" · ".join(filter(None, facts)) or speed)
        return Option(each.key if origin == _OWN else each.name, partial(start, vehicle), detail)

    def group(key: str, types: Sequence[TractionType], origin: str) -> Option:
        def pick() -> None:
            screen.shell.open(PickOne(screen, t(key), [of_type(each, origin) for each in types]))

        names = ", ".join(each.name for each in types[:_NAMED])
        return Option(t(key), pick, f"{names} …", tone="main")

    own = register.own_series()
    return [
        *(
            [of_type(each, _OWN) for each in own]
            if len(own) < MAX_CHOICES
            else [group("consist.own-series", own, _OWN)]
        ),
        group("consist.catalogue", types_outside_annex(rulebook), "consist.typical"),
        *map(of_annex, rulebook.series.values()),
        Option(t("consist.other-series"), partial(start, Vehicle(type="traction"))),
    ]


def _braked(screen: Screen, masses: Mapping[Marking, Decimal]) -> list[str]:
    return [f"{mark} {with_unit(tonnes, 't', screen.language)}" for mark, tonnes in masses.items()]
