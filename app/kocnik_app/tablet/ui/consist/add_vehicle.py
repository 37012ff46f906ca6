"""Adding vehicles one after another: the number, then for a known wagon only its load."""

from decimal import Decimal
from functools import partial

import flet as ft

from kocnik.base.errors import InputError, field_words
from kocnik.braking.check import vehicle_problems
from kocnik.trains.consist_edits import inserted
from kocnik.trains.identity import same_number
from kocnik.trains.journeys import unloaded
from kocnik.trains.train import Role, Vehicle
from kocnik.trains.vehicle_number import LENGTH, check_digit_ok, digits, grouped, painted
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.consists.calculating import Calculation, calculate
from kocnik_app.tablet.ui.consist.live import LiveScreen
from kocnik_app.tablet.ui.consist.templates import series_options, type_options
from kocnik_app.tablet.ui.consist.vehicle import levers_as_wanted, open_draft
from kocnik_app.tablet.ui.parts.camera import read_new_number
from kocnik_app.tablet.ui.parts.findings import clash_banners, open_defect_banners
from kocnik_app.tablet.ui.parts.keypad import FigureField, keypad, typed_display
from kocnik_app.tablet.ui.parts.number_entry import number_after, vehicle_offers
from kocnik_app.tablet.ui.parts.pickers import PickOne
from kocnik_app.tablet.ui.parts.wagon_card import wagon_card
from kocnik_app.tablet.ui.parts.wording import brake_state, vehicle_name
from kocnik_app.tablet.ui.screen import Controls, RegionName, Shell

MATCHES_SHOWN = 4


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
        self._mistake, self._role = mistake, role
        self._behind = len(self.train.vehicles) - position + 1
        self._draft_key = f"{train_id}/number"
        self._digits = self.workspace.drafts.get(self._draft_key)
        self._known: Vehicle | None = None

    @property
    def position(self) -> int:
        """Each vehicle goes in behind the one added before it."""
        return max(1, len(self.train.vehicles) - self._behind + 1)

    def title(self) -> str:
        return self.t("consist.add-at", position=self.position)

    def subject(self) -> object:
        return self.position, self._known is None

    def tools(self) -> Controls:
        return self.undo_tool() if self.position > 1 else []

    def _ready(self, vehicle: Vehicle) -> Vehicle:
        if vehicle.type == "traction":
            vehicle = vehicle.changed(role=self._role)
        return levers_as_wanted(self, vehicle, self.position)

    @property
    def calculation(self) -> Calculation:
        if self._known is None or self._known.load_t is None:
            return super().calculation
        return calculate(
            inserted(self.train, self.position, self._ready(self._known)), self.workspace.rulebook
        )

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
            self._known = self._known.changed(hand_brake=has_one)

    async def press(self, key: str) -> None:
        if self._known:
            return await super().press(key)
        typed = number_after(self._digits, key)
        await self._type(typed)
        if len(typed) == LENGTH and (self._matches() or check_digit_ok(typed)):
            await self._take_number()

    async def _type(self, typed: str) -> None:
        await self.workspace.drafts.put(self._draft_key, typed)
        self._digits = typed

    async def _read_by_camera(self) -> None:
        if number := await read_new_number(self):
            await self._type(digits(number))
            await self._take_number()

    async def _take_number(self) -> None:
        if vehicle := self.workspace.register.known_or_proposed(
            self._digits, self.workspace.rulebook
        ):
            await self._choose(vehicle)

    def takes_keys(self) -> bool:
        return True

    def _matches(self) -> list[Vehicle]:
        return self.workspace.register.vehicles_ending_with(self._digits, MATCHES_SHOWN)

    async def _choose(self, vehicle: Vehicle) -> None:
        if vehicle.type != "wagon":
            await self._confirm_on_form(vehicle, known=True)
            return
        self._known = vehicle
        self.focus_on("load_t")

    async def _start_again(self) -> None:
        self._known = None
        await self._type("")
        self.focus_on(None)

    async def _confirm_on_form(self, vehicle: Vehicle, known: bool = False) -> None:
        if not known:
            vehicle = vehicle.changed(
                number=painted(self._digits) or None, guessed=bool(vehicle.axles)
            )
        await open_draft(self, self._ready(vehicle), self.position, mistake=self._mistake)
        await self._start_again()

    async def _add_known(self, empty: bool = False) -> None:
        if empty:
            self._set_load(Decimal(0))
        if self._known is None or self._known.load_t is None:
            raise InputError.of("consist.load-missing")
        vehicle = self._ready(self._known)
        if problems := vehicle_problems(vehicle, self.train, self.workspace.rulebook):
            raise InputError(*problems)

        async def added(mistake: bool | None) -> None:
            self._mistake = mistake
            await self._start_again()

        await self.change(forming.adding(self.status, self.position, vehicle), added, self._mistake)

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
                self._ready(vehicle),
                lambda key: None if key == "load_t" else on_the_form(),
                hand_brake=self._set_hand_brake if vehicle.guessed else None,
            ),
            *open_defect_banners(self, vehicle),
            *clash_banners(self, self.workspace.register.vehicle_clash(vehicle)),
        ]
        if any(same_number(other, vehicle) for other in self.train.vehicles):
            controls.append(ui.banner("warn", self.t("consist.already-in-train")))
        if vehicle.load_t is not None:
            state = brake_state(self._ready(vehicle), language)
            sound = vehicle.braked and not vehicle.defects
            controls.append(
                ui.banner(
                    "main" if sound else "warn",
                    self.t("consist.levers" if sound else "consist.brake-was", state=state),
                )
            )
        return [*controls, ui.button(self.t("consist.other-wagon"), self._start_again)]

    def _origin(self, vehicle: Vehicle) -> str:
        register, rulebook = self.workspace.register, self.workspace.rulebook
        proposal = register.proposal(self._digits, rulebook) if vehicle.guessed else None
        return proposal.describe(self.language) if proposal else ""

    def _offers(self) -> Controls:
        known = self._matches()
        if not self._digits and self.position == 1:
            known = self.workspace.register.recent_traction(MATCHES_SHOWN - 1)
        if not known and (
            proposal := self.workspace.register.proposal(self._digits, self.workspace.rulebook)
        ):
            known = [proposal.vehicle]
        return vehicle_offers(self, known, self._choose)

    def _candidates(self) -> Controls:
        ui, t = self.ui, self.t
        controls = [] if self.shell.roomy else self._offers()
        if check_digit_ok(self._digits) is not None:
            sound = check_digit_ok(self._digits)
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
        before = self.train.vehicles[self.position - 2] if self.position > 1 else None
        if before and before.type != "traction":
            alike = unloaded(before).changed(
                number=None,
                defects=(),
                brake="none" if before.brake == "none" else "on",
            )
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
        is_an_ending = len(self._digits) < LENGTH and self._matches()
        typed = f"…{self._digits}" if is_an_ending else grouped(self._digits) or "–"
        beside_keypad = self._offers() if self.shell.roomy else []
        return [*beside_keypad, typed_display(self, self.t("consist.number"), typed)]

    def stamp(self, region: RegionName) -> object:
        return self._known is None if region == "thumb" else None

    def thumb(self) -> Controls:
        ui, t = self.ui, self.t
        if self._known is None:
            return [
                keypad(self, camera=self._read_by_camera),
                ui.button(t("consist.all-entered"), self.shell.back, ft.Icons.CHECK, "main"),
            ]
        return [
            keypad(self, decimals=True),
            ui.buttons(
                ui.button(t("consist.add-empty"), partial(self._add_known, empty=True)),
                ui.filled_button(t("consist.add-loaded"), self._add_known, ft.Icons.ADD),
            ),
        ]

    async def leave(self) -> None:
        if self._known and self._known.load_t is not None:
            await self._add_known()
