"""One vehicle's form. Every change is stored as a draft; the train gets it once it is whole."""

from functools import partial
from typing import Any

import flet as ft
from pydantic import ValidationError

from kocnik.base.errors import InputError
from kocnik.braking.check import vehicle_problems
from kocnik.braking.levers import stand_otherwise, wanted_levers, with_levers
from kocnik.braking.working import explain_vehicle
from kocnik.trains.consist_edits import inserted, replaced
from kocnik.trains.train import Train, Vehicle
from kocnik.trains.trainfile import problems_of
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.consists.calculating import Calculation, calculate
from kocnik_app.tablet.services.register import VehicleDraft
from kocnik_app.tablet.services.vehicle_drafts import fields_of, vehicle_so_far
from kocnik_app.tablet.ui.consist.live import LiveScreen
from kocnik_app.tablet.ui.parts.camera import read_new_number
from kocnik_app.tablet.ui.parts.findings import clash_banners, finding_banners, open_defect_banners
from kocnik_app.tablet.ui.parts.keypad import FigureField
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.vehicle_fields import Path, VehicleFields, is_a_lever, with_value
from kocnik_app.tablet.ui.parts.wording import brake_state
from kocnik_app.tablet.ui.screen import Controls, Shell


def levers_as_wanted(screen: TrainView, vehicle: Vehicle, position: int) -> Vehicle:
    """A new vehicle's levers are entered where they should stand; the test then checks them."""
    levers = wanted_levers(inserted(screen.train, position, vehicle), screen.workspace.rulebook)
    return with_levers(vehicle, levers[position - 1])


async def open_draft(screen: TrainView, vehicle: Vehicle, position: int, **about: Any) -> None:
    fields = fields_of(vehicle)
    async with screen.workspace.store.saving():
        draft = VehicleDraft(position=position, fields=fields, **about)
        screen.workspace.register.drafts.put(screen.train_id, draft)
    screen.shell.open(VehicleScreen(screen.shell, screen.train_id))


async def edit_vehicle(screen: TrainView, name: str, mistake: bool | None = None) -> None:
    vehicle, position = (
        forming.vehicle_named(screen.status, name),
        screen.status.ids.index(name) + 1,
    )
    about = {"replaces": True, "vehicle_id": name, "before": vehicle, "mistake": mistake}
    await open_draft(screen, vehicle, position, **about)


class VehicleScreen(LiveScreen):
    def __init__(self, shell: Shell, train_id: str) -> None:
        super().__init__(shell, train_id)
        draft = self.workspace.register.drafts.get(train_id)
        if draft is None:
            raise KeyError(train_id)
        self._draft = draft
        self._levers_chosen = draft.replaces
        self._with_draft: tuple[Train, Train] | None = None
        if not draft.replaces:
            self.focus_on(self._form().first_missing())

    def _form(self) -> VehicleFields:
        return VehicleFields(self, self._draft.fields, self._set)

    def title(self) -> str:
        return self.t("common.vehicle-at", position=self._position)

    def tools(self) -> Controls:
        return [self.ui.icon_button(self.t("consist.drop-draft"), ft.Icons.CLOSE, self._drop)]

    def _vehicle(self) -> Vehicle:
        return Vehicle.model_validate(self._draft.fields)

    @property
    def _position(self) -> int:
        """Another device may have changed the train since the draft was begun."""
        ids, name = self.status.ids, self._draft.vehicle_id
        return ids.index(name) + 1 if name in ids else min(self._draft.position, len(ids) + 1)

    def _train_with_draft(self) -> Train:
        if self._with_draft is None or self._with_draft[0] is not self.train:
            place = replaced if self._draft.replaces else inserted
            self._with_draft = self.train, place(self.train, self._position, self._vehicle())
        return self._with_draft[1]

    @property
    def calculation(self) -> Calculation:
        try:
            return calculate(self._train_with_draft(), self.workspace.rulebook)
        except ValidationError as error:
            return Calculation(self.train, self.workspace.rulebook, problems=problems_of(error))

    def open_verdict(self) -> None:
        calculation = self.calculation
        if calculation.problems:
            raise InputError(*calculation.problems)
        self.shell.say(self.t("consist.finish-first"), "main")

    async def _set(self, path: Path, value: Any) -> None:
        fields = with_value(self._draft.fields, path, value)
        self._levers_chosen |= is_a_lever(path)
        if (vehicle := vehicle_so_far(fields)) and not self._levers_chosen:
            # The number stays as it is being typed, with its spaces.
            typed = {key: fields[key] for key in ("number",) if key in fields}
            fields = fields_of(levers_as_wanted(self, vehicle, self._draft.position)) | typed
        draft = self._draft.changed(fields=fields)
        async with self.workspace.store.saving():
            self.workspace.register.drafts.put(self.train_id, draft)
        self._draft, self._with_draft = draft, None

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
        ui, calculation, position = self.ui, self.calculation, self._position
        controls: Controls = (
            []
            if self._draft.replaces and not self._draft.fields.get("guessed")
            else [ui.note(self.t("consist.confirm-markings"))]
        )
        if calculation.train is self.train:
            return controls
        vehicle = calculation.train.vehicles[position - 1]
        levers = wanted_levers(calculation.train, calculation.rulebook)[position - 1]
        if stand_otherwise(vehicle, levers):
            state = brake_state(with_levers(vehicle, levers), self.language)
            controls.append(ui.banner("warn", self.t("consist.levers", state=state)))
        return [
            *controls,
            *open_defect_banners(self, vehicle),
            *clash_banners(self, self.workspace.register.vehicle_clash(vehicle)),
        ]

    def _working(self) -> Controls:
        calculation, position = self.calculation, self._position
        if calculation.result is None:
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
        vehicle, train = self._vehicle(), self._train_with_draft()
        if vehicle.type == "wagon" and vehicle.load_t is None and not self._draft.replaces:
            self.focus_on("load_t")
            raise InputError.of("consist.load-missing")
        if problems := vehicle_problems(vehicle, train, self.workspace.rulebook):
            raise InputError(*problems)
        await self._enter(vehicle.changed(guessed=False) if compared else vehicle)

    async def _enter(self, vehicle: Vehicle) -> None:
        change = forming.entering(self.status, self._draft, vehicle)
        await self.change(change, lambda _: self.shell.drop(self), self._draft.mistake)

    async def _drop(self) -> None:
        async with self.workspace.store.saving():
            self.workspace.register.drafts.delete(self.train_id)
        self.shell.close()

    async def leave(self) -> None:
        """A whole change to a vehicle is taken. Anything else waits on the train's screen."""
        calculation = self.calculation
        if self._draft.replaces and calculation.train is not self.train:
            vehicle = self._vehicle()
            if not vehicle_problems(vehicle, calculation.train, calculation.rulebook):
                return await self._enter(vehicle)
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
