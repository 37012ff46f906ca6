"""One section of the route."""

from decimal import Decimal
from functools import partial
from typing import Any

import flet as ft

from kocnik.base.errors import InputError, field_words
from kocnik.base.texts import Language
from kocnik.trains.train import Section
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.ui.consist.live import LiveScreen
from kocnik_app.tablet.ui.parts.keypad import FigureField
from kocnik_app.tablet.ui.parts.wording import slope_words, with_unit
from kocnik_app.tablet.ui.screen import Controls, Shell


def section_summary(section: Section, language: Language) -> str:
    limits = ((section.speed_kmh, "km/h"), (section.stopping_distance_m, "m"))
    known = [with_unit(value, unit, language) for value, unit in limits if value]
    end = [section.to] if section.to else []
    return " · ".join([slope_words(section.gradient_permille, language), *known, *end])


class SectionScreen(LiveScreen):
    """The section is in the train whenever it has a gradient."""

    def __init__(self, shell: Shell, train_id: str, index: int) -> None:
        super().__init__(shell, train_id)
        sections = self.train.sections
        self._before, self._after = sections[:index], sections[index + 1 :]
        self._fields: dict[str, Any] = sections[index].model_dump() if index < len(sections) else {}
        gradient = self._fields.pop("gradient_permille", None)
        self._steepness: Decimal | None = None if gradient is None else abs(gradient)
        # A fall asks more of the brakes, so it is the safe one to start from.
        self._falls = gradient is None or gradient <= 0
        if gradient is None:
            self.focus_on("gradient_permille")

    def title(self) -> str:
        return self.t("consist.section", number=len(self._before) + 1)

    async def _store(self) -> None:
        own = []
        if self._steepness is not None:
            gradient = 0 - self._steepness if self._falls else self._steepness
            own.append(Section(gradient_permille=gradient, **self._fields))
        sections = (*self._before, *own, *self._after)
        field = f"section {len(self._before)}"
        await forming.type_into_train(self.workspace, self.train_id, field, sections=sections)

    async def _set(self, key: str, value: object) -> None:
        self._fields[key] = value
        await self._store()

    async def _set_steepness(self, value: Decimal | None) -> None:
        self._steepness = value
        await self._store()

    async def _set_direction(self, falls: bool) -> None:
        self._falls = falls
        await self._store()

    def entries(self) -> list[FigureField]:
        gradient, speed = "gradient_permille", "speed_kmh"
        return [
            FigureField(
                gradient,
                field_words(gradient, self.language),
                "‰",
                self._steepness,
                self._set_steepness,
                1,
            ),
            FigureField(
                speed,
                self.t("consist.section-speed"),
                "km/h",
                self._fields.get(speed),
                partial(self._set, speed),
            ),
        ]

    def body(self) -> Controls:
        ui, t, distance = self.ui, self.t, "stopping_distance_m"
        distances = {None: t("consist.as-train")} | {
            d: f"{d} m" for d in self.workspace.rulebook.stopping_distances
        }
        return [
            *ui.choice(
                "",
                {True: t("consist.fall"), False: t("consist.rise")},
                self._falls,
                self._set_direction,
            ),
            *self.tiles(self.entries(), 2),
            ui.field(
                field_words("name", self.language),
                self._fields.get("name", ""),
                self.typing(partial(self._set, "name")),
            ),
            ui.field(
                t("journey.to"), self._fields.get("to", ""), self.typing(partial(self._set, "to"))
            ),
            *ui.choice(
                field_words(distance, self.language),
                distances,
                self._fields.get(distance),
                partial(self._set, distance),
            ),
            ui.button(t("consist.remove-section"), self._remove, ft.Icons.DELETE, "stop"),
        ]

    async def _remove(self) -> None:
        await self._set_steepness(None)
        self.shell.close()

    async def leave(self) -> None:
        if self._steepness is None and any(self._fields.values()):
            raise InputError.of("consist.gradient-missing")

    def actions(self) -> Controls:
        return [self.ui.main_button(self.t("ui.done"), self.shell.back, ft.Icons.CHECK)]

    def under_keypad(self) -> Controls:
        ui = self.ui
        return [
            ui.buttons(
                ui.button(self.t("ui.next"), self.focus_next),
                ui.filled_button(self.t("ui.done"), self.shell.back),
            )
        ]
