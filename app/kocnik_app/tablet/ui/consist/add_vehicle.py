"""Adding vehicles one after another: the number, then for a known wagon only its load."""

from decimal import Decimal
from functools import partial

import flet as ft

from kocnik.base.errors import InputError, field_words
from kocnik.trains.train import Role, Vehicle
from kocnik.trains.vehicle_edits import with_values
from kocnik.trains.vehicle_number import check_digit_ok, digits, grouped
from kocnik_app.tablet.services.consists.calculating import Calculation
from kocnik_app.tablet.services.consists.entering import Adding
from kocnik_app.tablet.services.consists.happenings import end_entering
from kocnik_app.tablet.ui.consist.live import LiveScreen
from kocnik_app.tablet.ui.consist.templates import series_options, type_options
from kocnik_app.tablet.ui.consist.vehicle import VehicleScreen
from kocnik_app.tablet.ui.parts.camera import read_new_number
from kocnik_app.tablet.ui.parts.findings import clash_banners, open_defect_banners
from kocnik_app.tablet.ui.parts.keypad import FigureField, keypad, typed_display
from kocnik_app.tablet.ui.parts.number_entry import number_after, vehicle_offers
from kocnik_app.tablet.ui.parts.pickers import PickOne
from kocnik_app.tablet.ui.parts.wagon_card import wagon_card
from kocnik_app.tablet.ui.parts.wording import brake_state, vehicle_name
from kocnik_app.tablet.ui.screen import Controls, RegionName, Shell


class AddVehicleScreen(LiveScreen):
    """`mistake` says whether they were there all along, if that is known."""

    def __init__(
        self,
        shell: Shell,
        train_id: str,
        position: int,
        mistake: bool | None = None,
        role: Role = "working",
    ) -> None:
        super().__init__(shell, train_id)
        self._adding = Adding(self.workspace, train_id, position, mistake, role)
        self._known: Vehicle | None = None

    @property
    def position(self) -> int:
        return self._adding.position

    def title(self) -> str:
        return self.t("consist.add-at", position=self.position)

    def subject(self) -> object:
        return self.position, self._known is None

    def tools(self) -> Controls:
        return self.undo_tool() if self.position > 1 else []

    @property
    def calculation(self) -> Calculation:
        if self._known is None or self._known.load_t is None:
            return super().calculation
        return self._adding.calculation_with(self._known)

    def entries(self) -> list[FigureField]:
        if self._known is None:
            return []
        return [
            FigureField(
                "load_t",
                field_words("load_t", self.language),
                "t",
                self._known.load_t,
                self._set_load,
                3,
            )
        ]

    def _set_load(self, load: Decimal | None) -> None:
        if self._known:
            self._known = self._known.changed(load_t=load)

    def _set_hand_brake(self, has_one: bool) -> None:
        if self._known:
            self._known = with_values(self._known, {"hand_brake": has_one})

    async def press(self, key: str) -> None:
        if self._known:
            return await super().press(key)
        await self._adding.type_number(number_after(self._adding.search.typed, key))
        if self._adding.search.is_sound_or_known:
            await self._take_number()

    async def _read_by_camera(self) -> None:
        if number := await read_new_number(self):
            await self._adding.type_number(digits(number))
            await self._take_number()

    async def _take_number(self) -> None:
        if vehicle := self._adding.search.vehicle():
            await self._choose(vehicle)

    def takes_keys(self) -> bool:
        return True

    async def _choose(self, vehicle: Vehicle) -> None:
        if vehicle.type != "wagon":
            await self._confirm_on_form(vehicle, known=True)
            return
        self._known = vehicle
        self.focus_on("load_t")

    async def _start_again(self) -> None:
        self._known = None
        await self._adding.type_number("")
        self.focus_on(None)

    async def _confirm_on_form(self, vehicle: Vehicle, known: bool = False) -> None:
        await self._adding.begin_form(vehicle, known)
        self.shell.open(VehicleScreen(self.shell, self.train_id))
        await self._start_again()

    async def _add_known(self, empty: bool = False) -> None:
        if empty:
            self._set_load(Decimal(0))
        if self._known is None:
            raise InputError.of("consist.load-missing")

        async def added(mistake: bool | None) -> None:
            self._adding.mistake = mistake
            await self._start_again()

        await self.change(self._adding.adding(self._known), added, self._adding.mistake)

    def body(self) -> Controls:
        return self._known_wagon(self._known) if self._known else self._candidates()

    def _known_wagon(self, vehicle: Vehicle) -> Controls:
        ui, language = self.ui, self.language
        on_the_form = partial(self._confirm_on_form, vehicle, known=True)
        controls = [
            ui.item(
                vehicle_name(vehicle, language),
                on_the_form,
                self._origin(vehicle),
                icon=ft.Icons.EDIT,
            ),
            *wagon_card(
                self,
                self._adding.ready(vehicle),
                lambda key: None if key == "load_t" else on_the_form(),
                hand_brake=self._set_hand_brake if vehicle.guessed else None,
            ),
            *open_defect_banners(self, vehicle),
            *clash_banners(self, self.workspace.register.vehicle_clash(vehicle)),
        ]
        if self._adding.is_in_train(vehicle):
            controls.append(ui.banner("warn", self.t("consist.already-in-train")))
        if vehicle.load_t is not None:
            state = brake_state(self._adding.ready(vehicle), language)
            sound = vehicle.braked and not vehicle.defects
            controls.append(
                ui.banner(
                    "main" if sound else "warn",
                    self.t("consist.levers" if sound else "consist.brake-was", state=state),
                )
            )
        return [*controls, ui.button(self.t("consist.other-wagon"), self._start_again)]

    def _origin(self, vehicle: Vehicle) -> str:
        proposal = self._adding.search.proposal() if vehicle.guessed else None
        return proposal.describe(self.language) if proposal else ""

    def _offers(self) -> Controls:
        known = self._adding.search.offers(at_the_head=self.position == 1)
        return vehicle_offers(self, known, self._choose)

    def _candidates(self) -> Controls:
        ui, t = self.ui, self.t
        controls = [] if self.shell.roomy else self._offers()
        if check_digit_ok(self._adding.search.typed) is not None:
            sound = check_digit_ok(self._adding.search.typed)
            detail = "" if sound else t("consist.check-digit-detail")
            controls.append(
                ui.banner(
                    "main" if sound else "warn",
                    t(f"consist.check-digit-{'right' if sound else 'wrong'}"),
                    detail,
                )
            )
        starts = [
            ui.button(t("consist.new-traction"), self._pick_series),
            ui.button(t("consist.new-of-type"), self._pick_type),
        ]
        if alike := self._adding.like_the_last():
            starts.append(
                ui.button(t("consist.new-like-before"), partial(self._confirm_on_form, alike))
            )
        return [ui.column(*controls), ui.note(t("consist.add-hint")), ui.buttons(*starts)]

    def _pick_series(self) -> None:
        self.shell.open(
            PickOne(
                self, self.t("consist.which-series"), series_options(self, self._confirm_on_form)
            )
        )

    def _pick_type(self) -> None:
        self.shell.open(
            PickOne(self, self.t("consist.which-type"), type_options(self, self._confirm_on_form))
        )

    def display(self) -> Controls:
        if self._known:
            return super().display()
        is_an_ending = self._adding.search.is_an_ending
        typed = (
            f"…{self._adding.search.typed}"
            if is_an_ending
            else grouped(self._adding.search.typed) or "–"
        )
        beside_keypad = self._offers() if self.shell.roomy else []
        return [*beside_keypad, typed_display(self, self.t("consist.number"), typed)]

    def stamp(self, region: RegionName) -> object:
        return self._known is None if region == "thumb" else None

    def thumb(self) -> Controls:
        ui, t = self.ui, self.t
        if self._known is None:
            return [
                keypad(self, camera=self._read_by_camera),
                ui.button(t("consist.all-entered"), self._all_entered, ft.Icons.CHECK, "main"),
            ]
        return [
            keypad(self, decimals=True),
            ui.buttons(
                ui.button(t("consist.add-empty"), partial(self._add_known, empty=True)),
                ui.filled_button(t("consist.add-loaded"), self._add_known, ft.Icons.ADD),
            ),
        ]

    async def _all_entered(self) -> None:
        await end_entering(self.workspace, self.train_id)
        await self.shell.back()

    async def leave(self) -> None:
        if self._known and self._known.load_t is not None:
            await self._add_known()
