"""What he confirms is never scrolled to. Where it does not fit, it becomes several pages."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import flet as ft

from kocnik_app.tablet.ui.kit import GAP
from kocnik_app.tablet.ui.screen import Controls, Screen

# For what the client rounds otherwise than the ruler.
SPARE = 4


class Part(NamedTuple):
    """So many lines, which stay together if any page can hold them. `draw` gets a range of them."""

    lines: int
    draw: Callable[[int, int], ft.Control]


def wholes(controls: Controls) -> list[Part]:
    def whole(control: ft.Control) -> Part:
        return Part(1, lambda _start, _stop: control)

    return list(map(whole, controls))


class Pager:
    """It counts lines and not pages, so none is passed over when the room changes."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._about: object = None
        self._starts, self._end = [0], 0
        self._pages: list[Controls] = []
        self.is_last = False
        self.count = 1

    @property
    def number(self) -> int:
        return len(self._starts)

    @property
    def seen(self) -> int:
        """The lines that have been in view, those of this page included."""
        return self._end

    def label(self, words: str) -> str:
        return f"{words} {self.number}/{self.count}" if self.count > 1 else words

    def turn(self) -> None:
        if not self.is_last and self._end > self._starts[-1]:
            self._starts.append(self._end)

    def turn_back(self) -> None:
        if self.number > 1:
            self._end, self.is_last = self._starts.pop(), False

    def page(self, about: object, parts: Sequence[Part], room: float, last_room: float) -> Controls:
        """It starts again when `about` changes. The last page may have taller buttons."""
        lines = sum(part.lines for part in parts)
        if (about, lines) != self._about:
            self._about, self._starts = (about, lines), [0]
        pages, start = [], self._starts[-1]
        while True:
            controls, end = self._fill(parts, start, lines, last_room)
            if end < lines:
                controls, end = self._fill(parts, start, lines, room)
                if end == lines:
                    controls, end = self._fill(parts, start, lines - 1, room)
            pages.append((controls, end))
            if (start := end) == lines:
                break
        self._end, self.is_last = pages[0][1], len(pages) == 1
        self._pages[self.number - 1 :] = [controls for controls, _ in pages]
        self.count = len(self._pages)
        return pages[0][0] if self._screen.shell.roomy else self._with_hidden_pages()

    def _with_hidden_pages(self) -> Controls:
        """Where pages are the rule they all stay with the client, so turning one sends little."""
        return [
            ft.Container(
                control, visible=number == self.number, key=f"page {control.key or (number, at)}"
            )
            for number, controls in enumerate(self._pages, 1)
            for at, control in enumerate(controls)
        ]

    def _fill(
        self, parts: Sequence[Part], start: int, stop: int, room: float
    ) -> tuple[Controls, int]:
        """A page from line `start` on, and where it ends. It takes one line even if too tall."""
        ruler, width = self._screen.ui.ruler, self._screen.shell.body_width
        controls: Controls = []
        left, offset, end = room - SPARE, 0, start
        for part in parts:
            first, last = max(0, start - offset), min(part.lines, stop - offset)
            for upto in range(last, first, -1):
                control = part.draw(first, upto)
                height = ruler.height(control, width)
                if height <= left or (not controls and upto == first + 1):
                    controls.append(control)
                    left, end = left - height - GAP, offset + upto
                    break
                if upto == last and controls and height <= room - SPARE:
                    break
            if end < offset + last:
                break
            offset += part.lines
        return controls, end
