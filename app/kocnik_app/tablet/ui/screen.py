"""What a screen is: a few regions, each drawn from the screen's state after every action."""

from typing import TYPE_CHECKING, Literal

import flet as ft

from kocnik.texts import Language, text
from kocnik_app.tablet.ui.desk import Desk
from kocnik_app.tablet.ui.kit import Kit

if TYPE_CHECKING:
    from kocnik_app.tablet.ui.app import App

RegionName = Literal["bar", "pinned", "marker", "body", "notice", "display", "thumb"]
Controls = list[ft.Control]


class Screen:
    scrolls = True
    keeps_awake = False
    follows_sync = False
    # False for a body that holds a control which changes by itself.
    compares_drawings = True

    def __init__(self, app: "App") -> None:
        self.app = app
        self.scroll_offset = 0.0

    @property
    def ui(self) -> Kit:
        return self.app.kit

    @property
    def desk(self) -> Desk:
        return self.app.desk

    @property
    def language(self) -> Language:
        return self.desk.settings.language

    def t(self, key: str, /, **values: object) -> str:
        return text(key, self.language, **values)

    def title(self) -> str:
        raise NotImplementedError

    def tools(self) -> Controls:
        """Icon buttons beside the title."""
        return []

    def pinned(self) -> Controls:
        """Stays in view under the title."""
        return []

    def marker(self) -> Controls:
        """Under `pinned`, and apart from it because it changes at every tap."""
        return []

    def body(self) -> Controls:
        raise NotImplementedError

    def display(self) -> Controls:
        """What is being typed, above `thumb`."""
        return []

    def thumb(self) -> Controls:
        """The keypad and the main buttons: at the bottom, or at the right in landscape."""
        return []

    def stamp(self, region: RegionName) -> object:
        """A region is not drawn again while its stamp stays equal. None means always."""
        return None

    def tick(self) -> bool:
        """Called every second. True asks for a redraw."""
        return False

    def takes_keys(self) -> bool:
        return False

    async def key(self, name: str) -> None:
        """A key of a real keyboard."""

    async def leave(self) -> None:
        """Called before the back button closes the screen."""
