"""Help for the step in hand: our own drawings, the signals and the valve positions."""

from collections.abc import Sequence

import flet as ft

from kocnik.base.resources import ASSETS
from kocnik_app.tablet.ui.screen import Controls, Screen

DRAWING_HEIGHT = 170


class HelpScreen(Screen):
    def __init__(self, parent: Screen, topics: Sequence[str]) -> None:
        super().__init__(parent.shell)
        self._topics = topics

    def title(self) -> str:
        return self.t("help.title")

    def _drawing(self, topic: str) -> Controls:
        file = ASSETS / "drawings" / f"{topic}.svg"
        if not file.exists():
            return []
        # The drawings are black on white; the night theme swaps their ink.
        svg = file.read_text(encoding="utf-8").replace("#000", self.ui.palette.ink)
        left, right = self.t(f"help.{topic}.captions").split("|")
        image = ft.Image(
            svg, height=DRAWING_HEIGHT, fit=ft.BoxFit.CONTAIN, semantics_label=f"{left}; {right}"
        )
        captions = [
            self.ui.text(caption, bold=True, centred=True, expand=True) for caption in (left, right)
        ]
        pair = ft.Container(self.ui.column(image, self.ui.row(*captions)), width=480)
        return [ft.Container(pair, alignment=ft.Alignment.CENTER)]

    def body(self) -> Controls:
        ui = self.ui
        return [
            ui.card(
                ui.text(self.t(f"help.{topic}.title"), "large", bold=True),
                *self._drawing(topic),
                *ui.lines(self.t(f"help.{topic}.text").splitlines()),
            )
            for topic in self._topics
        ]

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("help.back"), self.shell.back)]
