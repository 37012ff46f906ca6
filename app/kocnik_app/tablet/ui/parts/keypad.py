"""Figures are typed on a large keypad of our own, never on the tablet's keyboard."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

import flet as ft
from pydantic import ValidationError

from kocnik.base.texts import number
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.wording import with_unit
from kocnik_app.tablet.ui.screen import Controls, RegionName, Screen, Shell
from kocnik_app.tablet.ui.theme import Tone

ERASE, COMMA = "erase", ","
MOST_DIGITS = 7
_REAL_KEYS = {"Backspace": ERASE, ".": COMMA, "Decimal": COMMA, "Comma": COMMA}


def keypad_key(real_key: str) -> str | None:
    name = real_key.removeprefix("Numpad ")
    return name if len(name) == 1 and name in "0123456789," else _REAL_KEYS.get(name)


def camera_key(screen: Screen, read: Action, height: int, width: int | None = None) -> ft.Control:
    ui = screen.ui
    face = ui.icon(ft.Icons.PHOTO_CAMERA, ui.palette.on_strong, screen.t("camera.read"))
    fill = ui.palette.strong["main"]
    return ui.pressable(face, read, fill=fill, height=height, width=width, expand=not width)


def keypad(
    screen: Screen,
    decimals: bool = False,
    camera: Action | None = None,
) -> ft.Control:
    """For a vehicle's number, `camera` takes the place of the comma."""
    ui = screen.ui
    height = 52 if ui.compact else 68

    def key(name: str) -> ft.Control:
        if name == COMMA and camera:
            return camera_key(screen, camera, height)
        if name == COMMA and not decimals:
            return ft.Container(expand=True)
        shown = "." if name == COMMA and screen.language == "en" else name
        face: ft.Control = ui.text(shown, "large", bold=True, centred=True)
        if name == ERASE:
            face = ui.icon(ft.Icons.BACKSPACE, label=screen.t("ui.erase"))
        fill = ui.palette.ground["plain"]
        return ui.pressable(
            face,
            partial(screen.shell.press, "Backspace" if name == ERASE else name),
            fill=fill,
            edge=ui.palette.line,
            height=height,
            expand=True,
        )

    rows = ("123", "456", "789", (COMMA, "0", ERASE))
    return ui.column(*(ft.Row([key(name) for name in row], spacing=6) for row in rows), spacing=6)


def typed_display(screen: Screen, label: str, value: str) -> ft.Control:
    ui = screen.ui
    return ui.card(
        ui.row(
            ui.text(label, expand=True),
            ui.text(value, "huge" if screen.shell.roomy else "large", bold=True),
        ),
        tone="main",
    )


@dataclass(frozen=True)
class FigureField:
    """One figure of a form. `put` gets None while it is empty or not acceptable."""

    key: str
    label: str
    unit: str
    value: Decimal | int | None
    put: Callable[[Decimal | None], object]
    decimals: int = 0


class FormScreen(Screen):
    """Tapping a figure brings up the keypad, and each key takes effect at once."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.focus: str | None = None
        self._typed: str | None = None

    def entries(self) -> list[FigureField]:
        raise NotImplementedError

    def actions(self) -> Controls:
        """The buttons that stand where the keypad would."""
        return []

    def under_keypad(self) -> Controls:
        ui = self.ui
        return [
            ui.buttons(
                ui.button(self.t("ui.hide-keypad"), partial(self.focus_on, None)),
                ui.filled_button(self.t("ui.next"), self.focus_next, ft.Icons.ARROW_FORWARD),
            )
        ]

    def focused(self) -> FigureField | None:
        return (
            next((each for each in self.entries() if each.key == self.focus), None)
            if self.focus
            else None
        )

    def focus_on(self, key: str | None) -> None:
        self.focus, self._typed = key, None

    def focus_next(self) -> None:
        keys = [entry.key for entry in self.entries()]
        following = keys[keys.index(self.focus) + 1 :] if self.focus in keys else []
        self.focus_on(following[0] if following else None)

    def typing(self, change: Callable[[str], object]) -> Callable[[str], object]:
        """For a text field: its keys must not reach the keypad too."""

        def changed(value: str) -> object:
            self.focus_on(None)
            return change(value)

        return changed

    def _shown(self, entry: FigureField) -> str:
        if entry.key == self.focus and self._typed:
            typed = self._typed if self.language == "hr" else self._typed.replace(",", ".")
            return f"{typed} {entry.unit}".strip()
        return with_unit(entry.value, entry.unit, self.language)

    def tile(self, entry: FigureField) -> ft.Control:
        ui, focused = self.ui, entry.key == self.focus
        tone: Tone = "main" if focused else "plain"
        words = ui.column(
            ui.note(entry.label), ui.text(self._shown(entry), "large", bold=True), spacing=0
        )
        edge = ui.palette.strong["main"] if focused else ui.palette.line
        action: Action = partial(self.focus_on, entry.key)
        return ui.pressable(words, action, fill=ui.palette.ground[tone], edge=edge)

    def tiles(self, entries: list[FigureField], columns: int = 3) -> Controls:
        ui, labels = self.ui, (entry.label for entry in entries)
        columns = ui.columns_for(labels, "small", 2 if ui.compact else columns)
        return ui.grid(map(self.tile, entries), columns)

    async def press(self, key: str) -> None:
        entry = self.focused()
        if entry is None:
            return
        typed = self._typed
        if key == ERASE:
            shown = "" if entry.value is None else number(entry.value, "hr")
            typed = (shown if typed is None else typed)[:-1]
        else:
            typed = (typed or ("0" if key == COMMA else "")) + key
        whole, comma, fraction = typed.partition(COMMA)
        too_fine = comma and (
            not entry.decimals or len(fraction) > entry.decimals or COMMA in fraction
        )
        if key != ERASE and (too_fine or len(whole + fraction) > MOST_DIGITS):
            return
        self._typed = typed
        try:
            await _stored(entry, Decimal(f"{whole}.{fraction}") if typed else None)
        except ValidationError:
            # The figure before this key is not what he means, so it must not stay in force.
            await _stored(entry, None)
            raise

    def takes_keys(self) -> bool:
        return self.focus is not None

    async def key(self, name: str) -> None:
        if name == "Arrow Down":
            self.focus_next()
        elif key := keypad_key(name):
            await self.press(key)

    def display(self) -> Controls:
        entry = self.focused()
        return [typed_display(self, entry.label, self._shown(entry))] if entry else []

    def thumb(self) -> Controls:
        entry = self.focused()
        if entry is None:
            return self.actions()
        return [keypad(self, entry.decimals > 0), *self.under_keypad()]

    def stamp(self, region: RegionName) -> object:
        return self.focus if region == "thumb" and self.focused() else None


async def _stored(entry: FigureField, value: Decimal | None) -> None:
    if inspect.isawaitable(result := entry.put(value)):
        await result
