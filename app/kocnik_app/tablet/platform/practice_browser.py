"""The browser as practice gets it: no network, key, camera or file, but for a marked paper."""

from collections.abc import Callable
from typing import Any

from kocnik.base.errors import InputError
from kocnik.forms.practice_mark import is_marked
from kocnik_app.tablet.platform.browser import Browser
from kocnik_app.tablet.platform.page import Page

_HARMLESS = ("keepAwake", "vibrate", "setThemeColour")
_GIVE_A_FILE = ("download", "share", "showFile")


class _RestrictedPage:
    """It names what may pass, so that whatever the page learns later is barred too."""

    def __init__(self, page: Page) -> None:
        self._page, self.app_url = page, page.app_url

    def tell(self, name: str, *arguments: object) -> None:
        if name in _HARMLESS:
            self._page.tell(name, *arguments)

    async def ask(self, name: str, *arguments: object) -> Any:
        files = [each for each in arguments if isinstance(each, bytes)]
        if name not in _GIVE_A_FILE or not any(map(is_marked, files)):
            raise InputError.of("practice.refused")
        return await self._page.ask(name, *arguments)

    def listen(self, listener: Callable[[str, Any], None]) -> None:
        """The page has one listener, which stays the real browser's."""


class PracticeBrowser(Browser):
    def __init__(self, real: Browser) -> None:
        super().__init__(_RestrictedPage(real._page))
        self.status, self._real = real.status, real

    def monotonic(self) -> float:
        return self._real.monotonic()
