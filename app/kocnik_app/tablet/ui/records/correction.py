"""What a correction may change in a signed record, and its reason."""

from functools import partial
from typing import get_args

import flet as ft

from kocnik.records.record import Record
from kocnik.records.run import Means
from kocnik_app.tablet.services.brake_tests.correcting import Correcting
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.parts.pickers import AskText, PickVehicle
from kocnik_app.tablet.ui.screen import Controls, Screen


class CorrectionScreen(Screen):
    def __init__(self, parent: Screen, record: Record) -> None:
        super().__init__(parent.shell)
        self._record = record
        self._correcting = Correcting(self.workspace, record)

    def title(self) -> str:
        return self.t("archive.correct")

    def _field(self, key: str, label: str) -> ft.Control:
        texts = self._correcting.texts
        return self.ui.field(self.t(label), texts[key], partial(self._correcting.type, key))

    def _pick_vehicle(self) -> None:
        train = self._correcting.train

        def ask(position: int) -> None:
            label, number = self.t("consist.number"), train.vehicles[position - 1].number or ""
            self.shell.open(
                AskText(
                    self,
                    self.t("common.vehicle-at", position=position),
                    label,
                    partial(self._correcting.renumber, position),
                    number,
                )
            )

        self.shell.open(
            PickVehicle(
                self,
                self.t("archive.correct-number"),
                train,
                range(1, len(train.vehicles) + 1),
                ask,
            )
        )

    def body(self) -> Controls:
        ui, t, plan = self.ui, self.t, self._record.plan
        means = {each: t(f"common.means.{each}") for each in get_args(Means)}
        return [
            ui.note(t("archive.correct-detail")),
            self._field("reason", "archive.correct-reason"),
            self._field("number", "ui.train-number"),
            ui.buttons(self._field("station", "ui.station"), self._field("track", "ui.track")),
            self._field("unit", "settings.unit"),
            self._field("remark", "walk.remark"),
            *(
                ui.choice(
                    t("start.means"), means, self._correcting.means, self._correcting.set_means, 2
                )
                if plan.procedure == "full"
                else []
            ),
            *(
                [ui.button(t("archive.correct-number"), self._pick_vehicle)]
                if self._record.train.vehicles
                else []
            ),
        ]

    def _sign(self) -> None:
        self.shell.open(places.Signing(self._correcting.signing(self.shell.device)))

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("walk.sign"), self._sign, ft.Icons.DRAW)]
