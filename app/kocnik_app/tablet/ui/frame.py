"""Lays a screen's regions out for the window, and sends the client only what changed."""

from collections.abc import Callable
from typing import get_args

import flet as ft

from kocnik_app.tablet.ui.bounce import Layout
from kocnik_app.tablet.ui.button_keys import ButtonKeys
from kocnik_app.tablet.ui.kit import GAP
from kocnik_app.tablet.ui.screen import Controls, RegionName, Screen

SIDE_WIDTH = 420
_STRETCH = ft.CrossAxisAlignment.STRETCH


class _Region(ft.Container):
    def is_isolated(self) -> bool:
        return True


def _stack(*regions: ft.Control) -> ft.Control:
    return ft.Column(list(regions), spacing=0, expand=True, horizontal_alignment=_STRETCH)


def _beside(main: ft.Control, *by_the_thumb: ft.Control) -> ft.Control:
    side = ft.Column(
        list(by_the_thumb),
        spacing=0,
        width=SIDE_WIDTH,
        alignment=ft.MainAxisAlignment.END,
        horizontal_alignment=_STRETCH,
    )
    return ft.Row([main, side], spacing=0, expand=True, vertical_alignment=_STRETCH)


class Frame:
    """Flet compares a region's new drawing with the old one and sends only the difference. So the
    scroll position and the focus stay, and a tap that is under way still finds its button.
    """

    def __init__(
        self, screen: Screen, bar: Callable[[], Controls], notice: Callable[[], Controls]
    ) -> None:
        self._margin, self._rule = screen.ui.margin, screen.ui.palette.ground["plain"]
        self._of_the_shell = bar, notice
        self._regions = {name: _Region() for name in get_args(RegionName)}
        self._keys = {name: ButtonKeys() for name in self._regions}
        self._turn_to(screen)
        for name in self._builders:
            self._fill(name)
        self.root = self._arranged()

    def _turn_to(self, screen: Screen) -> None:
        self._screen, (bar, notice) = screen, self._of_the_shell
        self._builders: dict[RegionName, Callable[[], Controls]] = {
            "bar": bar,
            "pinned": screen.pinned,
            "marker": screen.marker,
            "notice": notice,
            "body": screen.body,
            "display": screen.display,
            "thumb": screen.thumb,
        }
        self._stamps: dict[RegionName, object] = {}
        screen.room = self._room
        screen.scrolls_back()
        self._has_keypad = False
        self._tabs_through_body = screen.ui.keyboard

    @property
    def layout(self) -> Layout:
        drawn = (name for name, region in self._regions.items() if region.content)
        buttons = [button for name in drawn for button in self._keys[name].in_order]
        return Layout((self._screen, buttons), self._has_keypad)

    def keeps_keypad_for(self, screen: Screen) -> bool:
        """From one keypad to the next its keys stay the same controls, so no press is lost."""
        comparable = screen.compares_drawings and self._screen.compares_drawings
        if not (self._has_keypad and comparable and screen.takes_keys()):
            return False
        self._turn_to(screen)
        self._clear_body()
        self.redraw()
        return True

    def _clear_body(self) -> None:
        """The next one is a new control, which nobody has scrolled."""
        self._stamps.pop("body", None)
        self._regions["body"].content = None
        self._regions["body"].update()

    def _arranged(self) -> ft.Control:
        shell = self._screen.shell
        bar, pinned, marker, body, notice, display, thumb = self._regions.values()
        body.expand = True
        if not (shell.side_by_side and thumb.content):
            # The rule shows that the body goes on behind the buttons.
            rule = ft.Container(height=2, bgcolor=self._rule, margin=ft.Margin.only(bottom=GAP))
            edge = [rule] if thumb.content and body.content else []
            return _stack(bar, pinned, marker, body, *edge, notice, display, thumb)
        if not shell.low:
            return _stack(bar, pinned, marker, _beside(body, notice, display, thumb))
        if shell.kit.compact:
            return _beside(_stack(bar, pinned, marker, body, notice), display, thumb)
        return _stack(bar, _beside(_stack(pinned, marker, body, notice), display, thumb))

    def _room(self) -> float:
        """The regions that this counts are filled before the body."""
        shell, ruler = self._screen.shell, self._screen.ui.ruler
        names: list[RegionName] = ["bar", "pinned", "marker"]
        if shell.low or not shell.side_by_side:
            names.append("notice")
        width = shell.width - (SIDE_WIDTH if shell.low else 0)
        contents = ((name, self._regions[name].content) for name in names)
        taken = sum(ruler.height(content, width, name) for name, content in contents if content)
        return shell.height - taken - 2 * GAP - (0 if shell.side_by_side else GAP + 2)

    def _fill(self, name: RegionName) -> bool:
        stamp = None if name == "notice" else self._screen.stamp(name)
        if stamp is not None and name in self._stamps and self._stamps[name] == stamp:
            return False
        region = self._regions[name]
        with self._screen.ui.sized_for(scrolling=name == "body"):
            controls = self._builders[name]()
        self._has_keypad = self._screen.takes_keys() if name == "thumb" else self._has_keypad
        self._stamps[name] = stamp
        if not controls and region.content is None:
            return False
        region.content = self._content(name, controls) if controls else None
        if region.content and (name != "body" or self._screen.compares_drawings):
            self._keys[name].assign(controls)
            # The mark by which Flet knows a component's drawing, which it compares by value.
            region.content._frozen = True
        return True

    def _content(self, name: RegionName, controls: Controls) -> ft.Control:
        side = 4 if name == "bar" else self._margin
        below = {"bar": 0, "pinned": 0, "marker": 0, "thumb": self._margin}.get(name, GAP)
        column = ft.Column(
            controls,
            spacing=GAP,
            horizontal_alignment=_STRETCH,
            margin=ft.Margin(side, GAP if name == "body" else 0, side, below),
        )
        if name != "body" or not self._screen.scrolls:
            return column
        scrolling = ft.Column(
            [column],
            scroll=ft.ScrollMode.ALWAYS,
            scroll_interval=200,
            on_scroll=self._scrolled,
            horizontal_alignment=_STRETCH,
        )
        # Tab goes by position, so it would skip between the bars and what is scrolled behind them.
        # This is Flet's only control that keeps its content together in the order of focus.
        return ft.RadioGroup(scrolling) if self._tabs_through_body else scrolling

    def _scrolled(self, event: ft.OnScrollEvent) -> None:
        self._screen.scroll_offset = event.pixels

    async def restore_scroll(self) -> None:
        body = self._regions["body"].content
        body = body.content if isinstance(body, ft.RadioGroup) else body
        if self._screen.scroll_offset and isinstance(body, ft.Column):
            await body.scroll_to(offset=self._screen.scroll_offset)

    def use_keyboard(self) -> None:
        """A new body would take the focus from the field that he is typing in."""
        self._screen.ui.use_keyboard()
        self._tabs_through_body = not self._screen.ui.has_been_typed_in
        self._stamps.clear()

    def redraw(self) -> None:
        if self._screen.scrolls_back():
            self._clear_body()
        for name in self._builders:
            if self._fill(name):
                self._regions[name].update()
