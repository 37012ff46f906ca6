"""Saving records to files, for a tablet that cannot reach the office."""

from functools import partial

import flet as ft

from kocnik_app.tablet.services.rescue import rescue_file, rescue_parts
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell


class RescueScreen(Screen):
    """Each file takes a tap of its own, since a browser may drop a second download unasked."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._choose(everything=False)

    def _choose(self, everything: bool) -> None:
        self._everything, self._saved = everything, set[int]()
        self._parts = rescue_parts(self.shell.device, everything=everything)

    def title(self) -> str:
        return self.t("settings.export-records")

    def body(self) -> Controls:
        ui, t, count = self.ui, self.t, len(self._parts)
        holds = "all" if self._everything else "unsent" if count else "nothing"
        files = (
            ui.item(
                t("settings.rescue.file", number=number, total=count),
                partial(self._save, number),
                t("settings.rescue.holds", records=len(part.sequences), trains=len(part.train_ids)),
                icon=ft.Icons.CHECK if number in self._saved else ft.Icons.DOWNLOAD,
            )
            for number, part in enumerate(self._parts, 1)
        )
        other = t("settings.rescue.only-unsent" if self._everything else "settings.rescue.sent-too")
        return [
            ui.banner("plain", t(f"settings.rescue.{holds}")),
            *files,
            ui.button(other, partial(self._choose, not self._everything)),
        ]

    async def _save(self, number: int) -> None:
        name, data = await rescue_file(self.shell.device, self._parts[number - 1], number)
        await self.shell.save_file(name, data, "application/json")
        self._saved.add(number)
