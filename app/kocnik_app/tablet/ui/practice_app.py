"""Practice is a second shell, which borrows the page. Its screens cannot reach the real one.

The real shell stays as it was, and goes on following the sync, but does not draw.
"""

import asyncio
from dataclasses import replace

import flet as ft

from kocnik.base.errors import InputError
from kocnik_app.tablet.services.practice.exercises import Exercise
from kocnik_app.tablet.services.practice.practice import Practice, begin_practice
from kocnik_app.tablet.services.practice.sights import sight
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.app import App
from kocnik_app.tablet.ui.brake_tests.walk_view import WalkView
from kocnik_app.tablet.ui.kit import Kit
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import PRACTICE
from kocnik_app.tablet.ui.tools.exercise import ExerciseScreen

BAND_HEIGHT = 26
# No train comes in or goes out, and the tablet's own settings are not here.
_OPEN_IN_PRACTICE = (
    places.Train,
    places.TrainDetails,
    places.Verdict,
    places.WhatHappened,
    places.StartTest,
    places.TestSteps,
    places.Signing,
    places.Record,
    places.Timeline,
    places.Securing,
)


class PracticeApp(App):
    def __init__(self, real: App, practice: Practice) -> None:
        self._real, self._practice, self._was_debriefed = real, practice, False
        super().__init__(real.page, practice.device, practise, practice.workspace)
        self.stack = [ExerciseScreen(self, practice, self._end)]
        self._guard = real._guard

    @property
    def height(self) -> int:
        return super().height - BAND_HEIGHT

    def begin(self) -> None:
        self._real.has_page = False
        self.take_page(self._real.device.browser)
        self._real.device.browser.on_link = self._follow_link
        self.draw()
        self._keep(asyncio.create_task(self._keep_ticking()))

    def _end(self) -> None:
        self.has_page = False
        for task in self._tasks:
            task.cancel()
        self._practice.end()
        self._real.take_page(self._real.device.browser)
        self._real.draw()

    def _follow_link(self, fragment: str) -> None:
        """A scanned train or enrolment code is real work, which goes before practice."""
        self._end()
        self._real.device.browser.on_link(fragment)

    def _screen_for(self, target: Screen | places.Place) -> Screen:
        if not isinstance(target, (Screen, *_OPEN_IN_PRACTICE)):
            raise InputError.of("practice.refused")
        return super()._screen_for(target)

    async def _settle(self) -> None:
        await super()._settle()
        if not self._was_debriefed and self._practice.record:
            self._was_debriefed = True
            self.go_home()

    def _new_kit(self, keyboard: bool) -> Kit:
        kit = super()._new_kit(keyboard)
        signal = kit.palette.signal
        kit.palette = replace(kit.palette, signal=signal | {"may-leave": PRACTICE})
        return kit

    def _around(self, frame: ft.Control) -> ft.Control:
        words = self.kit.text(self.screen.t("practice.band"), bold=True, colour=PRACTICE.ink)
        words.size, words.max_lines = 16 / self.kit.font_scale, 1
        band = ft.Container(
            words, height=BAND_HEIGHT, bgcolor=PRACTICE.fill, alignment=ft.Alignment.CENTER
        )
        return self.kit.column(band, frame, spacing=0, expand=True)

    def _notice(self) -> Controls:
        """What he sees stays in view on the screens on which he reports it."""
        walk = next((each for each in self.stack if isinstance(each, WalkView)), None)
        card = walk.walker.card if walk and walk.walker.train_id in self.workspace.runs else None
        language = self.workspace.settings.language
        seen = card and sight(self._practice.exercise, card.states[-1], card.task, language)
        if not seen:
            return super()._notice()
        words = self.screen.t("practice.you-see", sight=seen)
        box = ft.Container(
            self.kit.text(words, "small" if self.kit.compact else "body", bold=True),
            border=ft.Border.all(3, PRACTICE.fill),
            padding=ft.Padding.symmetric(horizontal=8, vertical=4),
        )
        return [*super()._notice(), box]


async def practise(real: App, exercise: Exercise) -> None:
    practice = await begin_practice(exercise, real.workspace.settings, real.device.browser)
    if real.has_page:
        PracticeApp(real, practice).begin()
