"""Lines of a train's log, as the timeline and the news of a train show them."""

from collections.abc import Sequence

import flet as ft

from kocnik.base.texts import date_and_time
from kocnik.log.timeline import EntryLine
from kocnik_app.tablet.ui.screen import Screen

NEWS_SHOWN = 6


def who_and_when(screen: Screen, line: EntryLine) -> str:
    entry = line.entry
    office = screen.t("timeline.office") if entry.device == "office" else ""
    return " · ".join(
        filter(None, [date_and_time(entry.at, screen.language), office, entry.worker])
    )


def lines_card(
    screen: Screen, title: str, lines: Sequence[EntryLine], *more: ft.Control
) -> ft.Control:
    """The newest few, under a heading."""
    ui, earlier = screen.ui, len(lines) - NEWS_SHOWN
    rows = [
        ui.column(ui.text(line.words), ui.note(who_and_when(screen, line)), spacing=0)
        for line in lines[-NEWS_SHOWN:]
    ]
    if earlier > 0:
        rows.insert(0, ui.column(ui.note(screen.t("timeline.earlier", count=earlier))))
    heading = ui.text(title, bold=True, colour=ui.palette.strong["warn"])
    return ui.card(heading, *rows, *more, tone="warn")
