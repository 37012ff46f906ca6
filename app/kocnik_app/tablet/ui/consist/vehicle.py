"""One vehicle's form. Every change is stored as a draft; the train gets it once it is whole."""

import inspect
from functools import partial
from typing import Any

import flet as ft

from kocnik.base.errors import InputError
from kocnik.braking.levers import wanted_levers
from kocnik.braking.working import explain_vehicle
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.consists.calculating import Calculation
from kocnik_app.tablet.services.consists.entering import VehicleForm, begin_editing
from kocnik_app.tablet.ui.consist.live import LiveScreen
from kocnik_app.tablet.ui.parts.camera import read_new_number
from kocnik_app.tablet.ui.parts.findings import clash_banners, finding_banners, open_defect_banners
from kocnik_app.tablet.ui.parts.keypad import FigureField
from kocnik_app.tablet.ui.parts.missing_figures import if_as_painted
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.vehicle_fields import Path, VehicleFields, is_a_lever, with_field
from kocnik_app.tablet.ui.parts.wording import levers_to_set
from kocnik_app.tablet.ui.parts.workers import as_known_worker
from kocnik_app.tablet.ui.screen import Controls, Shell


async def edit_vehicle(screen: TrainView, name: str, mistake: bool | None = None) -> None:
    await begin_editing(screen.workspace, screen.train_id, name, mistake)
    screen.shell.open(VehicleScreen(screen.shell, screen.train_id))


class VehicleScreen(LiveScreen):
    _asked_top_speed = False

    def __init__(self, shell: Shell, train_id: str) -> None:
        super().__init__(shell, train_id)
        self._entered = VehicleForm(self.workspace, train_id)
        if not self._entered.draft.replaces:
            self.focus_on(self._form().first_missing())

    def _form(self) -> VehicleFields:
        return VehicleFields(self, self._entered.draft.fields, self._set)

    def title(self) -> str:
        return self.t("common.vehicle-at", position=self._entered.position)

    def tools(self) -> Controls:
        return [self.ui.icon_button(self.t("consist.drop-draft"), ft.Icons.CLOSE, self._drop)]

    @property
    def calculation(self) -> Calculation:
        return self._entered.calculation

    def open_verdict(self) -> None:
        calculation = self.calculation
        if calculation.problems:
            raise InputError(*calculation.problems)
        self.shell.say(self.t("consist.finish-first"), "main")

    async def _set(self, path: Path, value: Any) -> None:
        fields = with_field(self._entered.draft.fields, path, value)
        await self._entered.set_fields(fields, is_a_lever(path))

    async def _read_by_camera(self) -> None:
        if number := await read_new_number(self):
            await self._set(("number",), number)

    def entries(self) -> list[FigureField]:
        return self._form().entries()

    def body(self) -> Controls:
        return [
            self.ui.column(*self._advice()),
            *self._form().controls(self._read_by_camera),
            self.ui.column(*self._working()),
        ]

    def _advice(self) -> Controls:
        ui, calculation, position = self.ui, self.calculation, self._entered.position
        controls: Controls = []
        if self._entered.needs_comparing:
            controls.append(ui.note(self.t("consist.confirm-markings")))
        if not self._entered.is_whole:
            return controls
        vehicle = calculation.train.vehicles[position - 1]
        levers = wanted_levers(calculation.train, calculation.rulebook)[position - 1]
        if state := levers_to_set(vehicle, levers, self.language):
            controls.append(ui.banner("warn", self.t("consist.levers", state=state)))
        return [
            *controls,
            *open_defect_banners(self, vehicle),
            *clash_banners(self, self.workspace.register.vehicle_clash(vehicle)),
        ]

    def _working(self) -> Controls:
        calculation, position = self.calculation, self._entered.position
        if calculation.result is None or not calculation.result.vehicle_gross_t[position - 1]:
            return []
        lines = explain_vehicle(calculation.train, calculation.rulebook, position, self.language)
        return [
            self.ui.heading(self.t("consist.in-calculation")),
            *self.ui.lines(f"{line.text} ({line.source})" for line in lines),
            *finding_banners(
                self, [f for f in calculation.result.findings if position in f.vehicles]
            ),
        ]

    async def _confirm(self, compared: bool = True) -> None:
        """With the keypad up, some figures are out of sight, and stay as guessed as they were."""
        if self._entered.lacks_load:
            self.focus_on("load_t")
        change = self._entered.confirming(compared)
        if self._entered.lacks_top_speed and not self._asked_top_speed:
            self._asked_top_speed = True
            self.focus_on("max_speed_kmh")
            return self.shell.say(self.t("missing.top-speed-once"), "warn")
        await self._enter(change)

    async def _enter(self, change: forming.Change) -> None:
        form = self._entered
        enter = partial(self.change, change, lambda _: self.shell.drop(self), form.draft.mistake)
        signed = partial(as_known_worker, self, enter) if form.wants_an_author else enter
        if inspect.isawaitable(result := if_as_painted(self, form.unlikely_t, signed)):
            await result

    async def _drop(self) -> None:
        await self._entered.drop()
        self.shell.close()

    async def leave(self) -> None:
        if change := self._entered.leaving():
            return await self._enter(change)
        # The screen for adding more must not go on past an unfinished vehicle.
        while len(self.shell.stack) > 2 and self.shell.stack[-2].takes_keys():
            self.shell.drop(self.shell.stack[-2])

    def actions(self) -> Controls:
        return [self.ui.main_button(self.t("consist.confirm"), self._confirm, ft.Icons.CHECK)]

    def under_keypad(self) -> Controls:
        ui, t = self.ui, self.t
        hide = ui.button(t("ui.hide-keypad"), lambda: self.focus_on(None))
        return [
            ui.buttons(
                hide,
                ui.button(t("ui.next"), self.focus_next),
                ui.filled_button(t("consist.confirm-short"), partial(self._confirm, False)),
            )
        ]
