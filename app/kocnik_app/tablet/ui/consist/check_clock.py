"""The device's clock has jumped back, and the worker says what time it is."""

from functools import partial

import flet as ft

from kocnik_app.tablet.services.stating_time import state_time
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell


class ClockScreen(Screen):
    """Nothing is filled in: the tablet's own time is what is in doubt."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._day = self._time = ""

    def title(self) -> str:
        return self.t("people.clock.title")

    def body(self) -> Controls:
        ui, t = self.ui, self.t
        return [
            ui.banner("warn", t("people.clock.jumped"), t("people.clock.help")),
            ui.field(t("people.clock.day"), self._day, partial(setattr, self, "_day")),
            ui.field(t("people.clock.time"), self._time, partial(setattr, self, "_time")),
        ]

    async def _state(self) -> None:
        await state_time(self.workspace, self._day, self._time)
        self.shell.close()

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("people.clock.state"), self._state, ft.Icons.CHECK)]
