"""A test A that was made without this tablet, copied from the journey log."""

from datetime import timedelta
from decimal import Decimal
from functools import partial

import flet as ft

from kocnik.base.texts import date, local
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists.reporting import note_earlier_test, time_on_paper
from kocnik_app.tablet.ui.parts.keypad import FigureField
from kocnik_app.tablet.ui.parts.train_view import TrainView, go_on_to_test
from kocnik_app.tablet.ui.parts.workers import as_known_worker
from kocnik_app.tablet.ui.screen import Controls, Shell


class EarlierTestScreen(TrainView):
    def __init__(self, shell: Shell, train_id: str) -> None:
        super().__init__(shell, train_id)
        self._days_ago, self._station = 0, ""
        self._clock: dict[str, Decimal | None] = {"hour": None, "minute": None}
        self.focus_on("hour")

    def title(self) -> str:
        return self.t("start.earlier-test")

    def entries(self) -> list[FigureField]:
        return [
            FigureField(
                part, self.t(f"start.{part}"), "", value, partial(self._clock.__setitem__, part)
            )
            for part, value in self._clock.items()
        ]

    async def press(self, key: str) -> None:
        """Four digits in a row are the whole time."""
        await super().press(key)
        if len(self._typed or "") == 2:
            self.focus_next()

    def time_fields(self, label: str = "") -> Controls:
        days = {
            ago: self.t(
                f"start.{name}", date=date(local(clock.now()) - timedelta(days=ago), self.language)
            )
            for ago, name in enumerate(("today", "yesterday"))
        }
        return [
            *self.ui.choice(label, days, self._days_ago, partial(setattr, self, "_days_ago")),
            *self.tiles(self.entries(), 2),
        ]

    def body(self) -> Controls:
        return [
            *self.time_fields(),
            self.ui.field(
                self.t("ui.station"), self._station, self.typing(partial(setattr, self, "_station"))
            ),
        ]

    async def _take(self) -> None:
        at = time_on_paper(self._days_ago, self._clock["hour"], self._clock["minute"])
        await note_earlier_test(self.workspace, self.train_id, at, self._station)
        go_on_to_test(self, self.train_id)

    def actions(self) -> Controls:
        return [
            self.ui.main_button(
                self.t("ui.done"), partial(as_known_worker, self, self._take), ft.Icons.CHECK
            )
        ]
