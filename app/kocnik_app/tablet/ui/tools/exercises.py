"""The list of exercises. It is the last real screen before practice, and the first after it."""

from functools import partial

import flet as ft

from kocnik_app.tablet.services.practice.exercises import exercises
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell


class ExercisesScreen(Screen):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._exercises = exercises()

    def title(self) -> str:
        return self.t("practice.title")

    def body(self) -> Controls:
        ui, practise = self.ui, self.shell.practise
        return [
            ui.text(self.t("practice.about")),
            *(
                ui.item(each.title[self.language], partial(practise, each), icon=ft.Icons.SCHOOL)
                for each in self._exercises
            ),
        ]
