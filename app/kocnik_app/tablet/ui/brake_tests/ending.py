"""Ending a test before its last step."""

from functools import partial

import flet as ft

from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.ui.screen import Controls, Screen


class EndingScreen(Screen):
    def __init__(self, parent: Screen, walker: Walker) -> None:
        super().__init__(parent.shell)
        self._walker, self._key = walker, f"{walker.run.id}/reason"

    def title(self) -> str:
        return self.t("walk.end")

    def body(self) -> Controls:
        ui, drafts = self.ui, self.workspace.drafts
        return [
            ui.text(self.t("walk.end-detail")),
            ui.field(
                self.t("walk.reason"), drafts.get(self._key), partial(drafts.put, self._key), 3
            ),
        ]

    async def _end(self, outcome: str) -> None:
        await self._walker.see(outcome, note=self.workspace.drafts.get(self._key))
        self.shell.close()

    async def _discard(self) -> None:
        await self._walker.discard()
        self.shell.close()
        self.shell.close()

    def thumb(self) -> Controls:
        ui, t = self.ui, self.t
        controls = [
            ui.item(
                t("walk.as-failed"),
                partial(self._end, "failed"),
                t("walk.as-failed-detail"),
                icon=ft.Icons.BLOCK,
                tone="stop",
            ),
            ui.item(
                t("walk.as-abandoned"),
                partial(self._end, "abandoned"),
                t("walk.as-abandoned-detail"),
                icon=ft.Icons.FLAG,
                tone="warn",
            ),
        ]
        if self._walker.can_be_discarded:
            controls.append(
                ui.item(
                    t("walk.discard"), self._discard, t("walk.discard-detail"), icon=ft.Icons.DELETE
                )
            )
        return controls
