"""“All sound up to here”: the wagons that it would confirm, a page at a time."""

from collections.abc import Awaitable, Callable
from functools import partial

import flet as ft

from kocnik.base.texts import number
from kocnik.procedure.cards import Card
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.ui.brake_tests.button_rows import button_rows, main_button, small_button
from kocnik_app.tablet.ui.brake_tests.check_lists import check_parts
from kocnik_app.tablet.ui.kit import GAP
from kocnik_app.tablet.ui.parts.paging import Pager, wholes
from kocnik_app.tablet.ui.parts.wording import brake_state, levers_to_set, vehicle_name
from kocnik_app.tablet.ui.ruler import text_width
from kocnik_app.tablet.ui.screen import Controls, Screen

_A_NUMBER = "00 00 0000 000-0"


class SweepScreen(Screen):
    def __init__(
        self, parent: Screen, walker: Walker, card: Card, sweep: Callable[[int], Awaitable[None]]
    ) -> None:
        super().__init__(parent.shell)
        self._walker, self._card, self._sweep = walker, card, sweep
        self._reach, self.pager = list(walker.sweepable()), Pager(self)

    def title(self) -> str:
        return self.t("walk.sweep-question")

    def _warnings(self, position: int) -> list[str]:
        walker, t = self._walker, self.t
        vehicle = walker.progress.consist.whole.vehicles[position - 1]
        levers = levers_to_set(vehicle, walker.wanted_levers(position), self.language)
        plates = (f"{e.hazard_number or '–'}/{e.un_number or '–'}" for e in vehicle.hazards)
        return [
            *([t("consist.levers", state=levers)] if levers else []),
            *([t("fields.dangerous_goods")] if vehicle.dangerous_goods or vehicle.hazards else []),
            *plates,
        ]

    def _tile(self, position: int) -> ft.Control:
        ui, language = self.ui, self.language
        vehicle = self._walker.progress.consist.whole.vehicles[position - 1]
        facts, warnings = [f"{position}."], []
        if self._card.task.step.identifies:
            masses = (number(each, language) for each in (vehicle.tare_t, vehicle.load_t) if each)
            facts += [f"· {'+'.join(masses) or '–'}\u00a0t,", brake_state(vehicle, language)]
            warnings = self._warnings(position)
        lines = [
            ui.text(vehicle_name(vehicle, language), bold=True),
            ui.note(" ".join(facts)),
            *(ui.text(e, "small", bold=True, colour=ui.palette.strong["warn"]) for e in warnings),
        ]
        fill = ui.palette.ground["warn" if warnings else "plain"]
        return ui.pressable(ui.column(*lines, spacing=0), partial(self._pick, position), fill=fill)

    def body(self) -> Controls:
        ui, shell = self.ui, self.shell
        widest = text_width(_A_NUMBER, ui.sizes["body"] * ui.font_scale, bold=True)
        columns = max(1, int((shell.body_width + GAP) // (widest + (26 if ui.compact else 38))))
        further = self._card.further_checks(self._reach, self.language)
        rows = ui.grid(map(self._tile, self._reach), columns)
        room = self.room() - self.height_by_the_thumb(self.thumb)
        return self.pager.page(
            columns, [*check_parts(self, further, "body"), *wholes(rows)], room, room
        )

    async def _pick(self, position: int) -> None:
        self.shell.close()
        await self._sweep(position)

    def thumb(self) -> Controls:
        t, pager, last = self.t, self.pager, self._reach[-1]
        earlier = small_button(self, t("ui.undo"), pager.turn_back) if pager.number > 1 else None
        main = main_button(self, pager.label(t("walk.sound")), pager.turn)
        if pager.is_last:
            key = "walk.sweep-all" if self._reach == self._card.sweepable() else "grounds.to-defect"
            main = main_button(self, t(key, position=last), partial(self._pick, last))
        return button_rows(self, [earlier, None, None], main=main)
