"""Screens that ask one question and hand the answer back."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import flet as ft

from kocnik.base.errors import InputError
from kocnik.log.card import Card
from kocnik.trains.train import Train
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.wording import summary_of, title_of, vehicle_name
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import Tone

# Generous, since a row may take two lines.
ROW_HEIGHT = 130


@dataclass(frozen=True)
class Option:
    title: str
    action: Action
    detail: str = ""
    icon: ft.IconData | None = None
    tone: Tone = "plain"
    # It leads to a further question, from which Back returns to this one.
    stays: bool = False


def train_option(screen: Screen, card: Card, action: Action) -> Option:
    summary = summary_of(card.kind, card.wagons, card.vehicles, screen.language)
    detail = " · ".join(filter(None, [summary, card.station]))
    return Option(title_of(card.number, screen.language), action, detail)


class _Question(Screen):
    def __init__(self, parent: Screen, question: str) -> None:
        super().__init__(parent.shell)
        self._question = question

    def title(self) -> str:
        return self._question

    async def answer(self, action: Action) -> None:
        self.shell.close()
        if inspect.isawaitable(result := action()):
            await result


class PickOne(_Question):
    def __init__(self, parent: Screen, question: str, options: Sequence[Option]) -> None:
        super().__init__(parent, question)
        self._options = options

    def title(self) -> str:
        return "" if self._within_reach else self._question

    def _items(self) -> Controls:
        return [
            self.ui.item(
                each.title,
                each.action if each.stays else partial(self.answer, each.action),
                each.detail,
                icon=each.icon,
                tone=each.tone,
            )
            for each in self._options
        ]

    @property
    def _within_reach(self) -> bool:
        """A short list stands by the thumb, where the tap that opened it was."""
        return (
            not self.shell.side_by_side and 0 < len(self._options) * ROW_HEIGHT < self.shell.height
        )

    def body(self) -> Controls:
        if not self._options:
            return [self.ui.banner("main", self.t("ui.nothing-to-pick"))]
        return (
            []
            if self._within_reach
            else self.ui.grid(self._items(), 2 if self.shell.width > 700 else 1)
        )

    def thumb(self) -> Controls:
        if not self._within_reach:
            return []
        return [self.ui.text(self._question, "large", bold=True), *self._items()]


class PickVehicle(_Question):
    """`shortcut` is a label and a position, for the likeliest answer."""

    def __init__(
        self,
        parent: Screen,
        question: str,
        train: Train,
        positions: Iterable[int],
        pick: Callable[[int], object],
        shortcut: tuple[str, int] | None = None,
    ) -> None:
        super().__init__(parent, question)
        self._names = {p: vehicle_name(train.vehicles[p - 1], self.language) for p in positions}
        self._pick, self._shortcut = pick, shortcut

    def _picking(self, position: int) -> Action:
        return partial(self.answer, partial(self._pick, position))

    def body(self) -> Controls:
        items = (self.ui.item(name, self._picking(p), badge=p) for p, name in self._names.items())
        return self.ui.grid(items, 1 if self.ui.compact else 2)

    def thumb(self) -> Controls:
        if self._shortcut is None:
            return []
        label, position = self._shortcut
        return [self.ui.main_button(label, self._picking(position), ft.Icons.DONE_ALL)]


class PickVehicles(_Question):
    def __init__(
        self,
        parent: Screen,
        question: str,
        train: Train,
        positions: Iterable[int],
        pick: Callable[[list[int]], object],
    ) -> None:
        super().__init__(parent, question)
        self._train, self._positions, self._pick = train, list(positions), pick
        self._chosen: set[int] = set()

    def _switch(self, position: int, on: bool) -> None:
        self._chosen = self._chosen | {position} if on else self._chosen - {position}

    def body(self) -> Controls:
        toggles = (
            self.ui.toggle(
                f"{position} · {vehicle_name(self._train.vehicles[position - 1], self.language)}",
                position in self._chosen,
                partial(self._switch, position),
            )
            for position in self._positions
        )
        return self.ui.grid(toggles, 1 if self.ui.compact else 2)

    async def _done(self) -> None:
        if not self._chosen:
            raise InputError.of("ui.pick-a-vehicle")
        await self.answer(partial(self._pick, sorted(self._chosen)))

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("ui.done"), self._done, ft.Icons.CHECK)]


class AskText(_Question):
    def __init__(
        self,
        parent: Screen,
        question: str,
        label: str,
        take: Callable[[str], object],
        value: str = "",
        lines: int = 1,
    ) -> None:
        super().__init__(parent, question)
        self._label, self._take, self._value, self._lines = label, take, value, lines

    def _change(self, value: str) -> None:
        self._value = value

    async def _done(self) -> None:
        try:
            await self.answer(partial(self._take, self._value))
        except Exception:
            # What was typed stays on the screen, to be mended.
            self.shell.open(self)
            raise

    def body(self) -> Controls:
        return [self.ui.field(self._label, self._value, self._change, self._lines)]

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("ui.done"), self._done, ft.Icons.CHECK)]
