"""The camera's view. The other half is build/kocnik_build/web/app/camera.js, in the page.

The page draws the view and finds text in frames. What to accept is the core's decision.
"""

from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from enum import Enum
from typing import Any, Protocol

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, text
from kocnik.camera.accepting import Sighting, Watch
from kocnik.camera.groups import TextLine
from kocnik.camera.placing import Place, Walk, place_of
from kocnik.trains.vehicle_number import painted
from kocnik_app.tablet.platform.page import Page

PHOTO_SIDE = 1280
PHOTO_BYTES = 300_000
LARGEST_PICKED_BYTES = 30_000_000
LARGEST_PICKED_PIXELS = 110_000_000
_FRAMES_BEFORE_ADVICE = 8
_BUZZ_MS = 60
# No "go": green means that the train may leave.
_TONES = ("plain", "main", "warn", "stop")
_CAMERA_TROUBLES = ("no-camera", "no-permission", "camera-busy")
_ADDON_TROUBLES = ("absent", "fetching", "interrupted", "no-room", "failed")


class Colours(Protocol):
    """What the view takes from the screens' palette."""

    @property
    def page(self) -> str: ...
    @property
    def ink(self) -> str: ...
    @property
    def line(self) -> str: ...
    @property
    def on_strong(self) -> str: ...
    @property
    def strong(self) -> Mapping[Any, str]: ...
    @property
    def ground(self) -> Mapping[Any, str]: ...


@dataclass(frozen=True)
class Look:
    """`title` and `other`, the label of the way round the camera, replace the view's own words."""

    language: Language
    colours: Colours
    title: str = ""
    other: str = ""


class Left(Enum):
    """How he left the view, if with nothing."""

    BACK = "close"
    FOR_KEYPAD = "other"


@dataclass(frozen=True)
class NumberRead:
    """`number` is as painted. `place` is None where there was no list. `from_list` says that the
    list made up for digits that the camera could not read."""

    number: str
    place: Place | None = None
    from_list: bool = False


class Camera:
    """Each call opens the view, and returns once it has closed. The view says what is missing."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self._is_open = False

    async def read_number(
        self,
        look: Look,
        listed: Sequence[str | None] = (),
        expected: int | None = None,
        walk: Walk = "to-rear",
    ) -> NumberRead | Left:
        """`listed` has an entry for every vehicle. `expected` is the position due, from 1."""
        watch, frames = Watch(listed), 0
        offered: NumberRead | None = None
        async with self._view("number", look) as events:
            async for event in events:
                if event["kind"] == "confirm" and offered:
                    return offered
                if event["kind"] != "frame":
                    return Left(event["kind"])
                if event["fresh"]:
                    watch, frames = Watch(listed), 0
                frames += 1
                if seen := watch.see([TextLine(**line) for line in event["found"]]):
                    place = place_of(seen.number, listed, expected, walk) if listed else None
                    offered = NumberRead(painted(seen.number), place, seen.from_list)
                    self._offer(offered, seen, look.language)
                elif watch.sees_several:
                    self._hint("camera.number.several", look.language)
                elif frames >= _FRAMES_BEFORE_ADVICE:
                    self._hint("camera.number.advice", look.language)
        return Left.BACK

    async def scan_code(
        self, look: Look, wanted: Callable[[str], bool] = lambda code: True
    ) -> str | Left:
        """The text of the first QR code that is `wanted`. Of any other, the view says so."""
        async with self._view("code", look) as events:
            async for event in events:
                if event["kind"] != "frame":
                    return Left(event["kind"])
                codes: list[str] = event["found"]
                for code in filter(wanted, codes):
                    self._page.tell("vibrate", _BUZZ_MS)
                    return code
                if codes:
                    self._hint("camera.code.foreign", look.language)
        return Left.BACK

    async def take_photo(self, look: Look) -> bytes | None:
        """A small JPEG without metadata, taken or picked. An unfit file raises InputError."""
        limits = {
            "side": PHOTO_SIDE,
            "bytes": PHOTO_BYTES,
            "fileBytes": LARGEST_PICKED_BYTES,
            "filePixels": LARGEST_PICKED_PIXELS,
        }
        async with self._view("photo", look, limits=limits) as events:
            async for event in events:
                if event["kind"] == "confirm":
                    return bytes(event["jpeg"])
                raise InputError.of(
                    f"camera.photo.{event['kind']}",
                    name=event["name"],
                    megabytes=LARGEST_PICKED_BYTES // 10**6,
                    megapixels=LARGEST_PICKED_PIXELS // 10**6,
                )
        return None

    @asynccontextmanager
    async def _view(
        self, kind: str, look: Look, **more: object
    ) -> AsyncIterator[AsyncIterator[Mapping[str, Any]]]:
        """The view's events, until it is closed. There are none for the second of a double tap."""
        is_mine = not self._is_open

        async def events() -> AsyncIterator[Mapping[str, Any]]:
            while is_mine and (event := await self._page.ask("nextFromCamera"))["kind"] != "close":
                yield event

        self._is_open = True
        try:
            if is_mine:
                await self._page.ask("openCamera", _settings(kind, look) | more)
            yield events()
        finally:
            if is_mine:
                self._is_open = False
                self._page.tell("closeCamera")

    def _hint(self, key: str, language: Language) -> None:
        self._page.tell("showInCamera", {"sentence": text(key, language)})

    def _offer(self, read: NumberRead, seen: Sighting, language: Language) -> None:
        place = read.place
        if place and place.position is None:
            tone = "stop"
        else:
            tone = "warn" if read.from_list or (place and not place.as_listed) else "main"
        shown = {
            "number": read.number,
            "sentence": place.sentence(language) if place else "",
            "note": text("camera.number.from-list", language) if read.from_list else "",
            "tone": tone,
            "area": list(seen.area),
        }
        self._page.tell("showInCamera", shown)
        self._page.tell("vibrate", _BUZZ_MS)


def _settings(kind: str, look: Look) -> dict[str, object]:
    def say(key: str) -> str:
        return text(f"camera.{key}", look.language)

    own = ["title", "hint", "other"]
    own += {"number": ["confirm"], "code": [], "photo": ["shoot", "check", "confirm"]}[kind]
    words: dict[str, object] = {name: say(name) for name in ("close", "torch", "again", "retry")}
    words |= {name: say(f"{kind}.{name}") for name in own}
    words |= {
        name: given for name, given in (("title", look.title), ("other", look.other)) if given
    }
    reasons = {name: name for name in _CAMERA_TROUBLES}
    if kind != "photo":
        reasons |= {name: f"{kind}.{name}" for name in _ADDON_TROUBLES}
    words["reasons"] = {
        name: [say(f"{key}.what"), say(f"{key}.remedy")] for name, key in reasons.items()
    }
    palette = look.colours
    colours = {"page": palette.page, "ink": palette.ink, "line": palette.line}
    colours["on-strong"] = palette.on_strong
    for tone in _TONES:
        colours |= {tone: palette.strong[tone], f"{tone}-ground": palette.ground[tone]}
    return {"kind": kind, "language": look.language, "words": words, "colours": colours}
