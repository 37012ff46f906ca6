"""A correction: a new record with the same observations, signed again, that names the old one."""

from functools import partial
from typing import get_args

import flet as ft

from kocnik.consist_edits import replaced
from kocnik.errors import InputError
from kocnik.procedure.planning import check_plan
from kocnik.record import Record
from kocnik.run import Means, Run
from kocnik_app.tablet.ui.desk import new_id
from kocnik_app.tablet.ui.parts.pickers import AskText, PickVehicle
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.testing.signing import SigningScreen


class CorrectionScreen(Screen):
    def __init__(self, parent: Screen, record: Record) -> None:
        super().__init__(parent.app)
        self._record, self._plan = record, record.plan
        self._texts = {"number": record.plan.train.number, "remark": record.remark, "reason": ""}
        self._texts |= record.plan.model_dump(include={"station", "track", "unit"})

    def title(self) -> str:
        return self.t("archive.correct")

    def _field(self, key: str, label: str) -> ft.Control:
        return self.ui.field(self.t(label), self._texts[key], partial(self._texts.__setitem__, key))

    def _set_means(self, means: Means) -> None:
        self._plan = self._plan.changed(means=means)

    def _pick_vehicle(self) -> None:
        train = self._plan.train

        def renumber(position: int, number: str) -> None:
            vehicle = train.vehicles[position - 1].changed(number=number or None)
            self._plan = self._plan.changed(train=replaced(train, position, vehicle))

        def ask(position: int) -> None:
            label, number = self.t("consist.number"), train.vehicles[position - 1].number or ""
            self.app.open(
                AskText(
                    self,
                    self.t("common.vehicle-at", position=position),
                    label,
                    partial(renumber, position),
                    number,
                )
            )

        self.app.open(
            PickVehicle(
                self,
                self.t("archive.correct-number"),
                train,
                range(1, len(train.vehicles) + 1),
                ask,
            )
        )

    def body(self) -> Controls:
        ui, t, plan = self.ui, self.t, self._plan
        means = {each: t(f"common.means.{each}") for each in get_args(Means)}
        return [
            ui.note(t("archive.correct-detail")),
            self._field("reason", "archive.correct-reason"),
            self._field("number", "ui.train-number"),
            ui.buttons(self._field("station", "ui.station"), self._field("track", "ui.track")),
            self._field("unit", "settings.unit"),
            self._field("remark", "walk.remark"),
            *(
                ui.choice(t("start.means"), means, plan.means, self._set_means, 2)
                if plan.procedure == "full"
                else []
            ),
            *(
                [ui.button(t("archive.correct-number"), self._pick_vehicle)]
                if plan.train.vehicles
                else []
            ),
        ]

    def _sign(self) -> None:
        texts, record = dict(self._texts), self._record
        reason, remark, number = (texts.pop(key).strip() for key in ("reason", "remark", "number"))
        if not reason:
            raise InputError.of("archive.reason-missing")
        plan = self._plan.changed(train=self._plan.train.changed(number=number), **texts)
        check_plan(plan)
        run = Run(
            id=new_id(),
            sheet_id=record.sheet_id,
            started_at=record.started_at,
            plan=plan,
            observations=record.observations,
        )
        self.app.open(
            SigningScreen(
                self,
                run,
                full_test=record.full_test,
                remark=remark,
                corrects=record.id,
                reason=reason,
            )
        )

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("walk.sign"), self._sign, ft.Icons.DRAW)]
