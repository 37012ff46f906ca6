"""The browser's APIs. The other half is build/kocnik_build/web/app/device.js, in the page."""

import time
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, text
from kocnik_app.tablet.platform.camera import Camera
from kocnik_app.tablet.platform.page import Page as Page

Addon = Literal["absent", "fetching", "interrupted", "no-room", "ready"]


@dataclass(frozen=True)
class Status:
    offline_ready: bool = False
    persistent: bool = False
    update_waiting: bool = False
    can_install: bool = False
    # How much the system enlarges text.
    text_scale: float = 1
    sends_when_closed: bool = False
    cleared_if_unused: bool = False
    screen_may_sleep: bool = False
    silent: bool = False
    reader: Addon = "absent"
    reader_percent: int = 0
    scanner: Addon = "absent"
    can_share: bool = False

    def about_timer(self, language: Language) -> str:
        """A page out of view is frozen: its timer keeps the time, but cannot buzz."""
        keys = ["silent" if self.silent else "stay", *(["may-sleep"] * self.screen_may_sleep)]
        return " ".join(text(f"device.timer.{key}", language) for key in keys)

    def about_reader(self, language: Language) -> str:
        return text(f"camera.reader.{self.reader}", language, percent=self.reader_percent)


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes
    retry_after: str = ""


class Browser:
    """Callbacks are plain functions. They run outside Flet's events, so they update the page."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self.app_url = page.app_url
        self.camera = Camera(page)
        self.status = Status()
        self.on_status: Callable[[], object] = lambda: None
        self.on_back: Callable[[], object] = lambda: None
        self.on_online: Callable[[], object] = lambda: None
        self.on_link: Callable[[str], object] = lambda fragment: None
        page.listen(self._hear)

    def _hear(self, event: str, value: Any) -> None:
        match event:
            case "status":
                self.status = Status(**value)
                self.on_status()
            case "back":
                self.on_back()
            case "online":
                self.on_online()
            case "link":
                self.on_link(value)

    def shown(self) -> None:
        """Removes the loading page. Links are held back until this call."""
        self._page.tell("shown")

    async def download(self, name: str, data: bytes, media_type: str) -> None:
        await self._page.ask("download", name, data, media_type)

    async def share(self, name: str, data: bytes, media_type: str) -> None:
        """Opens the system's share sheet. Like `show_file`, it must closely follow a tap."""
        if not await self._page.ask("share", name, data, media_type):
            raise InputError.of("papers.not-shared")

    async def show_file(self, data: bytes, media_type: str) -> None:
        if not await self._page.ask("showFile", data, media_type):
            raise InputError.of("papers.not-shown")

    async def pick_file(self, accept: str, max_bytes: int) -> tuple[str, bytes] | None:
        """`accept` is like ".csv,.xlsx". A file over the limit is refused without being read."""
        picked = await self._page.ask("pickFile", accept, max_bytes)
        if picked is None:
            return None
        name, data = picked["name"], picked.get("data")
        if picked["size"] > max_bytes:
            raise InputError.of("device.file-too-large", name=name, limit_kb=max_bytes // 1000)
        if data is None:
            raise InputError.of("device.file-unreadable", name=name)
        return name, bytes(data)

    async def request(
        self, path: str, headers: Mapping[str, str], body: bytes | None, timeout_s: float
    ) -> Reply | None:
        """A POST to the office, or a GET without a body. None if no whole answer came in time."""
        reply = await self._page.ask("request", path, dict(headers), body, timeout_s)
        return Reply(reply["status"], bytes(reply["body"]), reply["retryAfter"]) if reply else None

    async def leave_for_sending(
        self, hashes: list[str], push_of: Callable[[str], Awaitable[str]], token: str
    ) -> None:
        """The records for the browser to send while the app is closed, instead of any before."""
        for lacking in await self._page.ask("keepCopiesOf", hashes, token):
            await self._page.ask("keepCopy", lacking, await push_of(lacking))

    async def pbkdf2(self, pin: str, salt_hex: str, iterations: int) -> str:
        digest = await self._page.ask("pbkdf2", pin.encode(), bytes.fromhex(salt_hex), iterations)
        return bytes(digest).hex()

    async def measure(
        self, part: Literal["device", "camera", "reader"], *given: object
    ) -> Mapping[str, Any]:
        """For the self-test. The page's self-test.js says what each part gives."""
        found: Mapping[str, Any] = await self._page.ask("measure", part, *given)
        return found

    async def sign(self, tablet_id: str, statements: Sequence[str]) -> tuple[str, list[str]]:
        """The public key and the signatures, by keys.js. The key is made at its first use."""
        signed = await self._page.ask("sign", tablet_id, list(statements))
        return signed["public"], list(signed["signatures"])

    async def verify(self, public: str, signature: str, statement: str) -> bool:
        return await self._page.ask("verify", public, signature, statement) is True

    async def install(self) -> None:
        await self._page.ask("install")

    def keep_awake(self, awake: bool) -> None:
        self._page.tell("keepAwake", awake)

    def vibrate(self, milliseconds: int) -> None:
        self._page.tell("vibrate", milliseconds)

    def set_theme_colour(self, colour: str) -> None:
        self._page.tell("setThemeColour", colour)

    def set_quiet(self, quiet: bool) -> None:
        """A waiting update takes over only while the screens say that a restart loses nothing."""
        self._page.tell("setQuiet", quiet)

    def apply_update(self) -> None:
        self._page.tell("applyUpdate")

    def monotonic(self) -> float:
        """Seconds that ignore changes of the clock. They may stand still while a device sleeps."""
        return time.monotonic()
