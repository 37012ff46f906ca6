"""A train's log as its timeline, the newest first."""

from functools import partial

import flet as ft

from kocnik.forms.wording import carry_over_note
from kocnik.log.timeline import EntryLine, timeline
from kocnik_app.tablet.services.archive import holds_record
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.parts.log_lines import who_and_when
from kocnik_app.tablet.ui.parts.pickers import AskText, Option, PickOne
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.workers import as_known_worker
from kocnik_app.tablet.ui.screen import Controls
from kocnik_app.tablet.ui.theme import Tone

PAGE = 30
_LOOKS: dict[str, tuple[Tone, ft.IconData]] = {
    "plain": ("plain", ft.Icons.HISTORY),
    "test": ("main", ft.Icons.DESCRIPTION),
    "alarm": ("stop", ft.Icons.BLOCK),
}


class TimelineScreen(TrainView):
    _lines = PAGE

    def title(self) -> str:
        return self.t("archive.timeline")

    def _ask_why(self, line: EntryLine) -> None:
        t, take_back = self.t, partial(self.workspace.trains.take_back, line.entry)
        question = t("archive.take-back", what=line.words)
        other = AskText(self, t("archive.why-back"), t("archive.why-back"), take_back)
        options = [
            *(
                Option(why, partial(take_back, why))
                for why in (t("archive.mistyped"), t("archive.wrong-train"))
            ),
            Option(t("archive.other-reason"), partial(self.shell.open, other)),
            Option(t("archive.leave-it"), lambda: None, icon=ft.Icons.ARROW_BACK),
        ]
        self.shell.open(PickOne(self, question, options))

    def _row(self, line: EntryLine) -> ft.Control:
        ui, shell, record_id = self.ui, self.shell, line.entry.record
        tone, icon = _LOOKS["plain" if line.void else line.tone]
        detail = "\n".join(filter(None, [line.note, who_and_when(self, line)]))
        if line.tone != "plain" and record_id and holds_record(self.workspace, record_id):
            opening = partial(shell.open, places.Record(record_id))
            return ui.item(line.words, opening, detail, icon=icon, tone=tone)
        if line.can_be_taken_back and forming.may_edit(self.workspace, self.train_id):
            asking = partial(as_known_worker, self, partial(self._ask_why, line))
            return ui.item(line.words, asking, detail, icon=ft.Icons.UNDO)
        words = ui.text(line.words, bold=not line.void, colour=ui.palette.strong[tone])
        if line.void:
            words.style = ft.TextStyle(decoration=ft.TextDecoration.LINE_THROUGH)
        told = ui.column(words, ui.note(detail), spacing=0, expand=True)
        return ft.Container(
            ui.row(ui.icon(icon, ui.palette.quiet), told), padding=ft.Padding(14, 4, 14, 4)
        )

    def body(self) -> Controls:
        ui, full_test = self.ui, self.status.full_test
        lines = timeline(self.workspace.trains.log(self.train_id), self.language)[::-1]
        controls = list(map(self._row, lines[: self._lines]))
        if len(lines) > self._lines:
            more = partial(setattr, self, "_lines", self._lines + PAGE)
            controls.append(ui.button(self.t("ui.show-more"), more))
        if full_test and "A" not in self.status.tests:
            controls += [
                ui.heading(self.t("archive.carry-over")),
                ui.card(*ui.lines(carry_over_note(full_test))),
            ]
        return controls
