"""A take-over at a border: the other operator's list, his name, and the time of his test A."""

from functools import partial

import flet as ft

from kocnik.trains.vehicle_number import painted
from kocnik_app.tablet.services.consists.reporting import time_on_paper
from kocnik_app.tablet.services.consists.taking_over import take_over, trusted_operators
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.consist.add_vehicle import AddVehicleScreen
from kocnik_app.tablet.ui.consist.earlier_test import EarlierTestScreen
from kocnik_app.tablet.ui.parts.keypad import FigureField
from kocnik_app.tablet.ui.parts.train_view import go_on_to_test
from kocnik_app.tablet.ui.parts.workers import as_known_worker
from kocnik_app.tablet.ui.screen import Controls, Shell


class TakeOverScreen(EarlierTestScreen):
    def __init__(self, shell: Shell, train_id: str) -> None:
        super().__init__(shell, train_id)
        self._operator, self._listed = "", self.train

    def title(self) -> str:
        return self.t("take-over.title")

    def entries(self) -> list[FigureField]:
        return super().entries() if self.train.vehicles else []

    def body(self) -> Controls:
        ui, t, self._listed = self.ui, self.t, self.train
        if not (vehicles := self._listed.vehicles):
            return [ui.banner("warn", t("take-over.no-vehicles"))]
        first, last = (painted(e.number) or e.series or "–" for e in (vehicles[0], vehicles[-1]))
        name = partial(setattr, self, "_operator")
        trusted = {each: each for each in trusted_operators(self.workspace)}
        return [
            ui.text(t("take-over.listed", count=len(vehicles), first=first, last=last)),
            *(ui.choice("", trusted, self._operator, name) if trusted else []),
            ui.field(t("take-over.operator"), self._operator, self.typing(name)),
            *self.time_fields(t("take-over.tested-at")),
        ]

    async def _take(self) -> None:
        at = time_on_paper(self._days_ago, self._clock["hour"], self._clock["minute"])
        await take_over(self.workspace, self.train_id, self._listed, self._operator, at)
        go_on_to_test(self, self.train_id)

    def _type(self) -> None:
        self.shell.open(AddVehicleScreen(self.shell, self.train_id, 1))

    def actions(self) -> Controls:
        ui, t = self.ui, self.t
        if self.train.vehicles:
            take = partial(as_known_worker, self, self._take)
            return [ui.main_button(t("take-over.submit"), take, ft.Icons.CHECK)]
        importing = partial(self.shell.open, places.Import(self.train_id))
        return [
            ui.button(t("take-over.type"), self._type),
            ui.main_button(t("take-over.import"), importing, ft.Icons.UPLOAD_FILE),
        ]
