"""The walk's buttons. Each has a place of its own, which stays empty while it is not offered."""

from collections.abc import Sequence

import flet as ft

from kocnik_app.tablet.ui.kit import GAP, TOUCH, Action, Size
from kocnik_app.tablet.ui.ruler import text_width
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import Tone

Place = ft.Control | None
# Of the lowest row's width: the second button's and the main one's.
_SHARES = 2, 3


def _has_three_rows(screen: Screen) -> bool:
    return screen.shell.side_by_side and not screen.ui.compact


def _row(places: Sequence[Place], shares: Sequence[int], height: int) -> ft.Control:
    cells = [each or ft.Container() for each in places]
    for cell, share in zip(cells, shares, strict=True):
        cell.expand = share
    stretch = ft.CrossAxisAlignment.STRETCH
    return ft.Row(cells, spacing=GAP, height=height, vertical_alignment=stretch)


def upper_row(screen: Screen, small: Sequence[Place]) -> ft.Control:
    """Undo and two more. One alone beside undo takes the places of both."""
    shares = (1, 1, 1) if len(small) == 3 else _two_places(screen)
    return _row(small, shares, TOUCH)


def lower_rows(screen: Screen, second: Place, main: Place) -> Controls:
    height = 68 if screen.ui.compact else 88
    if _has_three_rows(screen):
        return [_row([second], [1], TOUCH), _row([main], [1], height)]
    return [_row([second, main], _SHARES, height)]


def button_rows(
    screen: Screen, small: Sequence[Place], second: Place = None, main: Place = None
) -> Controls:
    return [upper_row(screen, small), *lower_rows(screen, second, main)]


def _two_places(screen: Screen) -> tuple[int, int]:
    third = (screen.thumb_width - 2 * GAP) / 3
    return round(10 * third), round(10 * (2 * third + GAP))


def _button(
    screen: Screen, label: str, action: Action, share: float, largest: Size, colours: Sequence[str]
) -> ft.Control:
    """Its label takes the largest type in which it fits on one line, or else the next smaller."""
    ui, (ink, fill, edge) = screen.ui, colours
    width = share * (screen.thumb_width + GAP) - GAP - (16 if ui.compact else 28)
    sizes: list[Size] = ["large", "body", "small"]
    size, smaller = sizes[sizes.index(largest) :][:2]
    fits = text_width(label, ui.sizes[size] * ui.font_scale, bold=True) <= width
    words = ui.text(label, size if fits else smaller, bold=True, colour=ink, centred=True)
    return ui.pressable(words, action, fill=fill, edge=edge, height=48)


def _outlined(screen: Screen, tone: Tone) -> tuple[str, str, str]:
    palette = screen.ui.palette
    ink = palette.strong[tone]
    return ink, palette.page, palette.line if tone == "plain" else ink


def small_button(
    screen: Screen, label: str, action: Action, tone: Tone = "plain", places: int = 1
) -> ft.Control:
    return _button(screen, label, action, places / 3, "body", _outlined(screen, tone))


def second_button(screen: Screen, label: str, action: Action) -> ft.Control:
    share = 1 if _has_three_rows(screen) else _SHARES[0] / sum(_SHARES)
    return _button(screen, label, action, share, "body", _outlined(screen, "plain"))


def main_button(screen: Screen, label: str, action: Action, tone: Tone = "main") -> ft.Control:
    palette = screen.ui.palette
    share = 1 if _has_three_rows(screen) else _SHARES[1] / sum(_SHARES)
    fill = palette.strong[tone]
    return _button(screen, label, action, share, "large", (palette.on_strong, fill, fill))
