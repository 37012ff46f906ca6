"""The records signed on this tablet."""

import flet as ft

from kocnik.base.texts import date_and_time
from kocnik_app.tablet.services.archive import ArchiveRow, archive_rows, corrections_of, found_sound
from kocnik_app.tablet.ui.parts.wording import test_name
from kocnik_app.tablet.ui.records.record import RecordScreen
from kocnik_app.tablet.ui.screen import Controls, Screen

PAGE = 20


class ArchiveScreen(Screen):
    follows_sync = True
    _offset = 0

    def title(self) -> str:
        return self.t("archive.title")

    def _row(self, row: ArchiveRow) -> ft.Control:
        t, shell = self.t, self.shell
        superseded = corrections_of(self.workspace, row.sheet_id, row.id)
        facts = [
            t("corrections.superseded") if superseded else "",
            date_and_time(row.ended_at, self.language),
            row.station,
            t(f"common.outcome.{row.outcome}"),
            t("common.verdict.no-go") if row.verdict == "no-go" else "",
            t("archive.correction") if row.corrects else "",
            t(f"archive.state.{row.state}"),
        ]
        return self.ui.item(
            " · ".join(
                filter(None, [row.train_number, test_name(row.procedure, row.tests, self.language)])
            ),
            lambda: shell.open(RecordScreen(shell, row.id)),
            " · ".join(filter(None, facts)),
            icon=ft.Icons.CLOUD_DONE if row.state == "sent" else ft.Icons.CLOUD_UPLOAD,
            tone="stop" if not found_sound(row) else "warn" if superseded else "plain",
        )

    def _turn(self, pages: int) -> None:
        self._offset += pages * PAGE

    def body(self) -> Controls:
        ui = self.ui
        rows = archive_rows(self.workspace, PAGE + 1, self._offset)
        if not rows:
            return [ui.banner("main", self.t("archive.empty"))]
        paging = [
            *([ui.button(self.t("archive.newer"), lambda: self._turn(-1))] if self._offset else []),
            *(
                [ui.button(self.t("archive.older"), lambda: self._turn(1))]
                if len(rows) > PAGE
                else []
            ),
        ]
        return [*map(self._row, rows[:PAGE]), *([ui.buttons(*paging)] if paging else [])]
