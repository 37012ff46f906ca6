"""The six grounds of a train's leave, and the screens on which a worker supplies their evidence."""

from collections.abc import Awaitable, Callable
from functools import partial

import flet as ft

from kocnik.log.status import Status
from kocnik_app.tablet.services.consists.vouching import Vouching
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.consist.vehicle import edit_vehicle
from kocnik_app.tablet.ui.parts.log_lines import lines_card
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.wagon_card import wagon_card
from kocnik_app.tablet.ui.parts.wording import brake_state, train_summary, vehicle_name
from kocnik_app.tablet.ui.parts.workers import as_known_worker
from kocnik_app.tablet.ui.screen import Controls, Shell


def grounds_row(screen: TrainView) -> ft.Control:
    t, grounds = screen.t, screen.workspace.shown_status(screen.train_id).grounds
    missing = [t(f"status.ground.{key}").lower() for key, each in grounds.items() if not each.holds]
    title = t("grounds.missing", grounds=", ".join(missing)) if missing else t("grounds.all-hold")
    opening = partial(open_grounds, screen)
    return screen.ui.item(title, opening, icon=ft.Icons.LIST)


def open_grounds(screen: TrainView) -> None:
    screen.shell.open(GroundsScreen(screen.shell, screen.train_id))


class GroundsScreen(TrainView):
    def title(self) -> str:
        return self.t("grounds.title")

    def body(self) -> Controls:
        return [
            self.ui.banner(
                "plain" if standing.holds else "stop",
                self.t(
                    "grounds.holds" if standing.holds else "grounds.lacks",
                    ground=self.t(f"status.ground.{ground}"),
                ),
                standing.words(self.language),
            )
            for ground, standing in self.workspace.shown_status(self.train_id).grounds.items()
        ]


class _VouchingScreen(TrainView):
    """It stands still while he compares it with the train."""

    def __init__(self, shell: Shell, train_id: str) -> None:
        super().__init__(shell, train_id)
        self._vouching = Vouching(self.workspace, train_id)

    @property
    def _in_view(self) -> Status:
        return self._vouching.status

    def _in_his_name(self, give_word: Callable[[], Awaitable[None]]) -> object:
        async def say() -> None:
            try:
                await give_word()
            finally:
                self._vouching = Vouching(self.workspace, self.train_id)
            self._go_on()

        return as_known_worker(self, say)

    def _go_on(self) -> None:
        self.shell.show_train(self.train_id)

    def _whose_word(self) -> Controls:
        worker = self.workspace.settings.tester
        return [self.ui.note(self.t("grounds.by", name=worker.name))] if worker else []


class ConfirmListScreen(_VouchingScreen):
    texts = "grounds.list"

    def title(self) -> str:
        return self.t(f"{self.texts}.title")

    def body(self) -> Controls:
        ui, language, train = self.ui, self.language, self._in_view.train
        rows = (
            ui.card(
                ui.text(f"{position}. {vehicle_name(vehicle, language)}", bold=True),
                ui.note(brake_state(vehicle, language)),
                tone="plain" if vehicle.brake == "on" else "warn",
            )
            for position, vehicle in enumerate(train.vehicles, 1)
        )
        return [
            ui.banner("main", self.t(f"{self.texts}.question"), train_summary(train, language)),
            *ui.grid(rows, 1 if ui.compact else 2),
        ]

    def _confirm(self) -> object:
        return self._in_his_name(self._vouching.confirm)

    def actions(self) -> Controls:
        ui, t = self.ui, self.t
        happened = partial(self.shell.swap, places.WhatHappened(self.train_id))
        return [
            *self._whose_word(),
            ui.button(t(f"{self.texts}.no"), happened, tone="warn"),
            ui.main_button(t(f"{self.texts}.yes"), self._confirm, ft.Icons.CHECK),
        ]


class RenewScreen(ConfirmListScreen):
    texts = "grounds.renew"


class LookScreen(_VouchingScreen):
    """One vehicle after another, until none waits."""

    @property
    def _position(self) -> int | None:
        return next(iter(self._vouching.to_look_at), None)

    def title(self) -> str:
        return self.t("grounds.look.title")

    def subject(self) -> object:
        return self._position

    def body(self) -> Controls:
        ui, position = self.ui, self._position
        if position is None:
            return []
        vehicle = self._in_view.train.vehicles[position - 1]
        changes = self._vouching.changes_at(position, self.language)
        return [
            ui.text(f"{position}. {vehicle_name(vehicle, self.language)}", "large", bold=True),
            *wagon_card(self, vehicle, lambda _: self._put_right(position)),
            lines_card(self, self.t("grounds.look.changed"), changes),
        ]

    async def _put_right(self, position: int) -> None:
        self.shell.show_train(self.train_id)
        await edit_vehicle(self, self._in_view.ids[position - 1])

    def _look(self, position: int) -> object:
        return self._in_his_name(partial(self._vouching.look, position))

    def _go_on(self) -> None:
        if self._position is None:
            super()._go_on()

    def actions(self) -> Controls:
        ui, t, position = self.ui, self.t, self._position
        if position is None:
            return [ui.main_button(t("ui.done"), self.shell.close)]
        agrees = t("grounds.look.yes", position=position)
        return [
            *self._whose_word(),
            ui.button(t("grounds.look.no"), partial(self._put_right, position), tone="warn"),
            ui.main_button(agrees, partial(self._look, position), ft.Icons.CHECK),
        ]
