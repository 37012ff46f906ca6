"""A vehicle that is not as listed: its number, then its load, then any other figure."""

import inspect
from functools import partial
from typing import Any

import flet as ft
from pydantic import ValidationError

from kocnik.base.errors import InputError
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_number import grouped, painted
from kocnik_app.tablet.services.brake_tests.finding import Finding
from kocnik_app.tablet.ui.brake_tests.photos import photo_row, photo_tool
from kocnik_app.tablet.ui.parts.camera import read_new_number
from kocnik_app.tablet.ui.parts.keypad import FigureField, FormScreen, keypad, typed_display
from kocnik_app.tablet.ui.parts.missing_figures import if_as_painted
from kocnik_app.tablet.ui.parts.number_entry import number_after, vehicle_offers
from kocnik_app.tablet.ui.parts.paging import Pager, wholes
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.parts.vehicle_fields import Path, VehicleFields, is_a_lever, with_field
from kocnik_app.tablet.ui.parts.wagon_card import wagon_card
from kocnik_app.tablet.ui.parts.wording import problem_lines
from kocnik_app.tablet.ui.screen import Controls, RegionName, Screen

MATCHES_SHOWN = 3


class FoundVehicleScreen(FormScreen):
    def __init__(self, parent: Screen, finding: Finding, focus: str | None = None) -> None:
        super().__init__(parent.shell)
        self._parent, self._finding, self._walker = parent, finding, finding.walker
        # Adding a wagon to a train without a list confirms it, so he must first see it whole.
        self._builds = self._walker.progress.consist.building and finding.kind == "extra"
        self._whole_form = finding.kind == "figure" and focus is None
        self.pager = Pager(self)
        self.focus_on(focus)

    def title(self) -> str:
        if self._finding.fields and (number := self._finding.fields.get("number")):
            return painted(number)
        return self.t("walk.next-wagon" if self._builds else f"walk.differs.{self._finding.kind}")

    def tools(self) -> Controls:
        return photo_tool(self, self._walker)

    def _form(self) -> VehicleFields:
        return VehicleFields(self, self._finding.fields or {}, self._set)

    async def _set(self, path: Path, value: Any) -> None:
        fields = with_field(self._finding.fields, path, value)
        await self._finding.set_fields(fields, is_a_lever(path))

    def entries(self) -> list[FigureField]:
        return self._form().entries() if self._finding.fields else []

    def takes_keys(self) -> bool:
        return self._finding.fields is None or super().takes_keys()

    async def press(self, key: str) -> None:
        if self._finding.fields:
            return await super().press(key)
        await self._finding.type_number(number_after(self._finding.number, key))
        if self._finding.search.is_sound:
            await self.take_number()

    async def _read_number(self) -> None:
        if not (number := await read_new_number(self)):
            return
        if self._finding.fields:
            return await self._set(("number",), number)
        await self._finding.type_number(number, by_camera=True)
        await self.take_number()

    async def take_number(self) -> None:
        if position := self._finding.listed_at(self._finding.number):
            return await self._stands_here(position)
        if vehicle := self._finding.search.vehicle():
            return await self._choose(vehicle)
        options = [
            Option(
                self.t("consist.new-traction" if name == "traction" else f"consist.type.{name}"),
                partial(self._choose, each),
            )
            for name, each in self._finding.templates().items()
        ]
        self.shell.open(PickOne(self, self.t("consist.which-type"), options))

    async def _stands_here(self, position: int) -> None:
        await self._finding.stands_here(position)
        self.shell.close_to(self._parent)

    async def _choose(self, vehicle: Vehicle) -> None:
        if position := self._finding.listed_at(vehicle.number):
            return await self._stands_here(position)
        await self._finding.start_from(vehicle)
        self.focus_on(self._form().first_missing())
        self._whole_form = vehicle.axles is None

    def _edit(self, key: str | None) -> None:
        self.focus_on(key)
        self._whole_form = self.focused() is None

    def body(self) -> Controls:
        ui, finding = self.ui, self._finding
        if finding.fields is None:
            return self._about_the_number()
        try:
            vehicle = finding.vehicle
        except ValidationError:
            self._whole_form = True
        if self._whole_form:
            return [photo_row(self, self._walker), *self._form().controls(self._read_number)]
        other = [ui.button(self.t("consist.other-wagon"), self._start_again)]
        controls = [
            *wagon_card(self, vehicle, self._edit, hand_brake=partial(self._set, ("hand_brake",))),
            photo_row(self, self._walker),
            ui.buttons(
                ui.button(self.t("walk.all-figures"), partial(self._edit, None)),
                *(other if finding.kind != "figure" else []),
            ),
        ]
        if not self._is_paged:
            return controls
        about = {key: value for key, value in finding.fields.items() if key != "hand_brake"}
        room = self.room() - self.height_by_the_thumb(self.actions)
        return self.pager.page(about, wholes(controls), room, room)

    @property
    def _is_paged(self) -> bool:
        """Any other wagon comes back to him on its card."""
        return self._builds and not self._whole_form and self.focus is None

    async def _start_again(self) -> None:
        await self._finding.type_number("")
        self.focus_on(None)

    def _about_the_number(self) -> Controls:
        ui, search = self.ui, self._finding.search
        offers = vehicle_offers(self, search.matches(MATCHES_SHOWN), self._choose)
        fault = search.fault()
        warning = [ui.banner("warn", problem_lines([fault], self.language))] if fault else []
        return [*warning, *offers] or [ui.note(self.t("walk.number-hint"))]

    def display(self) -> Controls:
        if self._finding.fields:
            return super().display()
        return [typed_display(self, self.t("consist.number"), grouped(self._finding.number) or "–")]

    def stamp(self, region: RegionName) -> object:
        if region == "thumb" and self._finding.fields is None:
            return "number"
        return super().stamp(region)

    def thumb(self) -> Controls:
        if self._finding.fields:
            return super().thumb()
        ui, t = self.ui, self.t
        going_on = ui.filled_button(t("ui.next"), self.take_number, ft.Icons.ARROW_FORWARD)
        return [keypad(self, camera=self._read_number), going_on]

    async def _figure_typed(self, empty: bool = False) -> None:
        if empty:
            await self._set(("load_t",), 0)
        missing = None if self._finding.kind == "figure" else self._form().first_missing()
        if missing and missing == self.focus:
            raise InputError.of("walk.figure-missing")
        if missing or self._builds or self._whole_form:
            self.focus_on(missing)
        else:
            await self._enter()

    def under_keypad(self) -> Controls:
        ui, t = self.ui, self.t
        goes_on = self._builds or self._whole_form
        done = ui.filled_button(
            t("ui.next" if goes_on else "consist.confirm-short"), self._figure_typed
        )
        if self.focus == "load_t":
            return [ui.buttons(ui.button(t("walk.empty"), partial(self._figure_typed, True)), done)]
        return [ui.buttons(ui.button(t("ui.hide-keypad"), partial(self.focus_on, None)), done)]

    async def _enter(self) -> None:
        if inspect.isawaitable(
            result := if_as_painted(self, self._finding.unlikely_t, self._amend)
        ):
            await result

    async def _amend(self) -> None:
        await self._finding.enter()
        self.shell.close_to(self._parent)

    def actions(self) -> Controls:
        if self._is_paged and not self.pager.is_last:
            return [self.ui.main_button(self.pager.label(self.t("walk.sound")), self.pager.turn)]
        label = self.t("consist.confirm" if self._builds else "consist.confirm-short")
        return [self.ui.main_button(label, self._enter, ft.Icons.CHECK)]
