"""What a screen is, and all that it knows of the app around it. Each names the other."""

from collections.abc import Callable, Sequence
from typing import Literal, Protocol

import flet as ft

from kocnik.base.texts import Language, text
from kocnik_app.tablet.device import Device
from kocnik_app.tablet.services.practice.exercises import Exercise
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.ui.kit import GAP, Kit
from kocnik_app.tablet.ui.places import Place
from kocnik_app.tablet.ui.theme import Tone

RegionName = Literal["bar", "pinned", "marker", "body", "notice", "display", "thumb"]
Controls = list[ft.Control]


class Shell(Protocol):
    """The services, the window's sizes, and the stack of screens, with home at its bottom."""

    workspace: Workspace
    device: Device
    kit: Kit

    @property
    def width(self) -> int: ...

    @property
    def height(self) -> int: ...

    @property
    def body_width(self) -> int: ...

    @property
    def side_by_side(self) -> bool:
        """On its side, with the buttons at the right of the body."""

    @property
    def low(self) -> bool:
        """On its side, and too low for a keypad under the train."""

    @property
    def roomy(self) -> bool:
        """Tall enough for a list in large type."""

    @property
    def stack(self) -> Sequence["Screen"]: ...

    @property
    def screen(self) -> "Screen":
        """The one in view."""

    def open(self, target: "Screen | Place") -> None:
        """A screen of the caller's own feature, or a place in another."""

    def swap(self, target: "Screen | Place") -> None:
        """Opens it instead of the screen in view."""

    def close(self) -> None: ...

    async def back(self) -> None:
        """Closes as the back button does: after the screen's `leave`, which may refuse."""

    def close_to(self, screen: "Screen") -> None: ...

    def drop(self, screen: "Screen") -> None:
        """Takes a screen from under the one in view."""

    def go_home(self) -> None: ...

    def show_train(self, train_id: str) -> None:
        """Leaves only home under it."""

    async def press(self, key: str) -> None:
        """Waits for the tap before it, and goes to the screen that is in view by then."""

    def say(self, message: str, tone: Tone = "main") -> None:
        """Shown until the next action."""

    def refresh(self) -> None:
        """Prepares and draws the screen in view again, soon."""

    async def practise(self, exercise: Exercise) -> None:
        """Until he ends it, the page shows practice instead of this shell."""

    async def busy(self) -> None:
        """Says "one moment", and lets the client draw it, before work that holds Python up."""

    async def save_file(self, name: str, data: bytes, media_type: str) -> None: ...


class Screen:
    """A few regions, each drawn from the screen's state after every action."""

    scrolls = True
    keeps_awake = False
    follows_sync = False
    # False for a body that holds a control which changes by itself.
    compares_drawings = True

    def __init__(self, shell: Shell) -> None:
        self.shell = shell
        self.scroll_offset = 0.0
        self._drawn_subject: object = None
        # The frame's: the body's height, with `display` and `thumb` where they are below it.
        self.room: Callable[[], float] = lambda: shell.height

    @property
    def ui(self) -> Kit:
        return self.shell.kit

    @property
    def workspace(self) -> Workspace:
        return self.shell.workspace

    @property
    def language(self) -> Language:
        return self.workspace.settings.language

    @property
    def thumb_width(self) -> int:
        shell = self.shell
        beside = shell.body_width + 2 * self.ui.margin if shell.side_by_side else 0
        return shell.width - beside - 2 * self.ui.margin

    def height_by_the_thumb(self, draw: Callable[[], Controls]) -> float:
        """What these controls would take from the body's room."""
        ui = self.ui
        if self.shell.side_by_side:
            return 0
        with ui.sized_for(scrolling=False):
            heights = [ui.ruler.height(each, self.thumb_width) + GAP for each in draw()]
        return sum(heights) - GAP + ui.margin

    def t(self, key: str, /, **values: object) -> str:
        return text(key, self.language, **values)

    async def prepare(self) -> None:
        """Awaited after every action, before the screen is drawn."""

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

    def subject(self) -> object:
        """What the body is about, on a screen that goes from one thing to the next."""
        return None

    def scrolls_back(self) -> bool:
        """Asked before the body is drawn: a new subject is shown from its top."""
        before, self._drawn_subject = self._drawn_subject, self.subject()
        if before == self._drawn_subject or not self.scroll_offset:
            return False
        self.scroll_offset = 0.0
        return True

    def watched(self) -> object:
        """What it shows that news or time can change. It is drawn again within a second of that."""
        return None

    def tick(self) -> bool:
        """Called every second. True asks for a redraw."""
        return False

    def takes_keys(self) -> bool:
        """Whether it shows a keypad."""
        return False

    def wants_key(self, name: str) -> bool:
        """Whether this one goes to `key`."""
        return self.takes_keys()

    async def key(self, name: str) -> None:
        """A key of the keypad or of a real keyboard, by the latter's name for it."""

    async def leave(self) -> None:
        """Called before the back button closes the screen."""
