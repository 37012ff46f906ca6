"""The train always in view: Q+L, PKM, and SKM, over the strip of vehicles."""

from collections.abc import Callable, Sequence, Set
from functools import partial

import flet as ft

from kocnik.braking.working import explain
from kocnik.trains.train import Vehicle
from kocnik_app.tablet.services.consists.calculating import Calculation
from kocnik_app.tablet.ui.parts import pictures
from kocnik_app.tablet.ui.parts.wording import with_unit
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import Tone

UNITS: dict[str, str] = {
    "total_mass_t": "t",
    "required_percent": "%",
    "required_braked_t": "t",
    "actual_braked_t": "t",
    "actual_percent": "%",
    "permitted_speed_kmh": "km/h",
    "reduced_mass_t": "t",
}
NARROW = 700
_PINNED: dict[str, str] = {
    "total_mass_t": "Q+L",
    "required_braked_t": "PKM",
    "actual_braked_t": "SKM",
}


class WorkingScreen(Screen):
    def __init__(self, parent: Screen, calculation: Calculation, figure: str) -> None:
        super().__init__(parent.shell)
        self.calculation, self.figure = calculation, figure

    def title(self) -> str:
        return self.t(f"rules.figure.{self.figure}")

    def body(self) -> Controls:
        ui, calculation = self.ui, self.calculation
        stated = calculation.result.stated(self.figure) if calculation.result else None
        value = with_unit(stated, UNITS[self.figure], self.language)
        lines = explain(calculation.train, calculation.rulebook, self.figure, self.language)
        return [
            ui.text(value, "huge", bold=True),
            *(
                ui.card(ui.column(ui.text(line.text), ui.note(line.source), spacing=0))
                for line in lines
            ),
        ]


def _tile(
    screen: Screen, label: str, value: str, tone: Tone, action: Callable[[], object]
) -> ft.Control:
    ui = screen.ui
    colour = ui.palette.strong[tone]
    figure = ui.text(value, "body" if _narrow(screen) else "large", bold=True, colour=colour)
    words = ft.Row([ui.note(label), figure], alignment=ft.MainAxisAlignment.CENTER, spacing=6)
    height = 44 if ui.compact else 52
    return ui.pressable(words, action, fill=ui.palette.ground[tone], expand=True, height=height)


def figures_bar(
    screen: Screen, calculation: Calculation, open_verdict: Callable[[], object]
) -> ft.Control:
    ui, result = screen.ui, calculation.result
    short = result is not None and result.reduced_mass_t is not None

    def open_working(figure: str) -> None:
        if result and result.has_totals:
            screen.shell.open(WorkingScreen(screen, calculation, figure))
        else:
            open_verdict()

    tiles = [
        _tile(
            screen,
            label,
            with_unit(result.stated(figure) if result else None, "t", screen.language),
            "stop" if short and label == "SKM" else "plain",
            partial(open_working, figure),
        )
        for figure, label in _PINNED.items()
    ]
    return ft.Row(tiles, spacing=4 if ui.compact else 10)


def strip_width(screen: Screen) -> int:
    shell = screen.shell
    return shell.body_width if shell.low else shell.width - 2 * screen.ui.margin


def _narrow(screen: Screen) -> bool:
    return strip_width(screen) < NARROW


def vehicle_strip(
    screen: Screen, vehicles: Sequence[Vehicle], flagged: Set[int], set_out: Set[int] = frozenset()
) -> Controls:
    if not vehicles:
        return []
    width = strip_width(screen)
    braked = sum(vehicle.braked and p not in set_out for p, vehicle in enumerate(vehicles, 1))
    image = ft.Image(
        pictures.strip(vehicles, flagged, set_out, width, screen.ui.palette),
        width=width,
        height=pictures.STRIP_HEIGHT,
        gapless_playback=True,
        semantics_label=screen.t("ui.strip", braked=braked, all=len(vehicles) - len(set_out)),
    )
    return [image]
