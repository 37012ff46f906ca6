"""Securing vehicles against running away (U 57), and braking while shunting (U 60, 63, 64)."""

from decimal import Decimal
from functools import partial
from typing import ClassVar

import flet as ft

from kocnik.base.errors import InputError
from kocnik.braking.securing import Securing, secure, secure_train
from kocnik.braking.shunting import fly_shunt, shunt
from kocnik.trains.train import Train
from kocnik_app.tablet.ui.parts.figures import vehicle_strip
from kocnik_app.tablet.ui.parts.keypad import FigureField, FormScreen
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.parts.wording import problem_lines
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell

_UNITS = {"axles": "", "gradient": "‰", "minutes": "min", "speed": "km/h"}


class _Calculator(FormScreen):
    """The answer follows each key, once every figure is there."""

    switches: ClassVar[tuple[str, ...]] = ()

    def __init__(self, shell: Shell, *asked: str) -> None:
        super().__init__(shell)
        self._figures: dict[str, Decimal | None] = dict.fromkeys(asked)
        self.on = dict.fromkeys(self.switches, False)
        self.focus_on(asked[0])

    def entries(self) -> list[FigureField]:
        return [
            FigureField(
                name,
                self.t(f"yard.{name}"),
                _UNITS[name],
                value,
                partial(self._figures.__setitem__, name),
                int(name == "gradient"),
            )
            for name, value in self._figures.items()
        ]

    def figure(self, name: str) -> Decimal:
        value = self._figures[name]
        if value is None:
            raise InputError.of("yard.fill-in")
        return value

    def answer(self) -> list[str]:
        raise NotImplementedError

    def choices(self) -> Controls:
        return [
            self.ui.toggle(self.t(f"yard.{name}"), on, partial(self.on.__setitem__, name))
            for name, on in self.on.items()
        ]

    def body(self) -> Controls:
        ui = self.ui
        try:
            first, *rest = self.answer()
            answer = ui.card(ui.text(first, bold=True), *ui.lines(rest), tone="main")
        except InputError as error:
            answer = ui.banner("plain", problem_lines(error.problems, self.language))
        return [*self.tiles(self.entries()), answer, *self.choices()]

    def actions(self) -> Controls:
        return [self.ui.main_button(self.t("ui.done"), self.shell.back, ft.Icons.CHECK)]


class SecuringScreen(_Calculator):
    def __init__(self, shell: Shell, train: Train | None = None) -> None:
        self._train = train
        super().__init__(shell, *([] if train else ["axles"]), "gradient", "minutes")
        self.on = {} if train else {"coaches": False}

    def title(self) -> str:
        return self.t("yard.securing")

    def _securing(self) -> Securing:
        gradient, minutes, rulebook = (
            self.figure("gradient"),
            int(self.figure("minutes")),
            self.workspace.rulebook,
        )
        if self._train:
            return secure_train(self._train, gradient, minutes, rulebook)
        return secure(int(self.figure("axles")), gradient, minutes, self.on["coaches"], rulebook)

    def answer(self) -> list[str]:
        return self._securing().describe(self.language)

    def pinned(self) -> Controls:
        try:
            tightened = set(self._securing().vehicles)
        except InputError:
            tightened = set()
        return vehicle_strip(self, self._train.vehicles, tightened) if self._train else []


class ShuntingScreen(_Calculator):
    switches = ("heavy", "hump")

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "axles", "gradient", "speed")
        self._series = ""

    def title(self) -> str:
        return self.t("yard.shunting")

    def answer(self) -> list[str]:
        if not self._series:
            raise InputError.of("yard.pick-series")
        axles, speed = int(self.figure("axles")), int(self.figure("speed"))
        found = shunt(
            self._series,
            axles,
            self.figure("gradient"),
            speed,
            self.on["heavy"],
            self.workspace.rulebook,
            self.on["hump"],
        )
        return found.describe(self.language)

    def choices(self) -> Controls:
        series = self.workspace.rulebook.series.values()
        options = [
            Option(each.name, partial(setattr, self, "_series", each.name))
            for each in series
            if each.kind == "locomotive"
        ]
        pick = partial(self.shell.open, PickOne(self, self.t("consist.which-series"), options))
        return [
            self.ui.item(
                self.t("yard.locomotive"), pick, icon=ft.Icons.TRAIN, value=self._series or "–"
            ),
            *super().choices(),
        ]


class FlyShuntingScreen(_Calculator):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, "axles")

    def title(self) -> str:
        return self.t("yard.fly-shunting")

    def answer(self) -> list[str]:
        return fly_shunt(int(self.figure("axles")), self.workspace.rulebook).describe(self.language)


def yard_menu(screen: Screen) -> Screen:
    shell = screen.shell
    tools = {
        "U 57": SecuringScreen(shell),
        "U 63, 64": ShuntingScreen(shell),
        "U 60": FlyShuntingScreen(shell),
    }
    options = [
        Option(tool.title(), partial(shell.open, tool), source) for source, tool in tools.items()
    ]
    return PickOne(screen, screen.t("yard.title"), options)
