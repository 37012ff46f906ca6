"""Practice's home screen: what he is to do and, once he has signed, how he did."""

from collections.abc import Callable
from functools import partial

import flet as ft

from kocnik.records.record import Record
from kocnik_app.tablet.services.practice.debrief import Mark, debrief
from kocnik_app.tablet.services.practice.practice import Practice
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell
from kocnik_app.tablet.ui.theme import Tone

_TONES: dict[Mark, Tone] = {
    "missed": "stop",
    "mishandled": "stop",
    "wrong": "warn",
    "found": "plain",
}


class ExerciseScreen(Screen):
    def __init__(self, shell: Shell, practice: Practice, end: Callable[[], object]) -> None:
        super().__init__(shell)
        self._practice, self._end = practice, end

    def title(self) -> str:
        return self._practice.exercise.title[self.language]

    def body(self) -> Controls:
        if record := self._practice.record:
            return self._debrief(record)
        return [self.ui.numbered(self.t("practice.task").splitlines(), "body")]

    def _debrief(self, record: Record) -> Controls:
        ui, t, exercise = self.ui, self.t, self._practice.exercise
        lines = debrief(exercise, record, self.language)
        marks = [line.mark for line in lines]
        counts = {"found": marks.count("found"), "wrong": marks.count("wrong")}
        score = t("practice.score", faults=len(exercise.faults), **counts)
        controls: Controls = [ui.text(score, "large", bold=True)]
        if record.outcome != "passed":
            controls.append(ui.banner("warn", t("practice.unfinished")))
        for mark, tone in _TONES.items():
            cards = [
                ui.card(ui.text(line.what, bold=True), ui.text(line.lesson, "small"), tone=tone)
                for line in lines
                if line.mark == mark
            ]
            controls += [ui.heading(t(f"practice.mark.{mark}")), *cards] if cards else []
        return controls

    def thumb(self) -> Controls:
        ui, t, shell, train_id = self.ui, self.t, self.shell, self._practice.train_id
        if record := self._practice.record:
            opening = partial(shell.open, places.Record(record.id))
            return [
                ui.button(t("practice.record"), opening),
                ui.main_button(t("practice.end"), self._end),
            ]
        under_way = train_id in self.workspace.runs
        place = places.TestSteps(train_id) if under_way else places.Train(train_id)
        return [
            ui.button(t("practice.end"), self._end),
            ui.main_button(t("practice.to-train"), partial(shell.open, place), ft.Icons.TRAIN),
        ]
