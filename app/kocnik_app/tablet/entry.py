"""Where the app starts in the browser. Called by build/kocnik_build/web/app/worker.js."""

import asyncio
import logging
import random
import warnings
from collections.abc import Callable
from typing import Any

import flet as ft

from kocnik_app.tablet.device import open_device
from kocnik_app.tablet.ui.launch import start


class WorkerPage:
    """Converts the values that pass between Python and JavaScript."""

    def __init__(self, page: Any) -> None:
        from pyodide import ffi

        self._ffi = ffi
        self._page = page
        self.app_url: str = page.url

    def tell(self, name: str, *arguments: object) -> None:
        self._page.tell(name, self._ffi.to_js(arguments))

    async def ask(self, name: str, *arguments: object) -> Any:
        return self._to_python(await self._page.ask(name, self._ffi.to_js(arguments)))

    def listen(self, listener: Callable[[str, Any], None]) -> None:
        def hear(event: str, value: Any) -> None:
            asyncio.get_event_loop().call_soon(listener, event, self._to_python(value))

        self._page.listen(self._ffi.create_proxy(hear))

    def _to_python(self, value: Any) -> Any:
        return value.to_py() if isinstance(value, self._ffi.JsProxy) else value


async def run(js_page: Any, database: str) -> None:
    # Every start from one snapshot would otherwise draw the same numbers.
    random.seed()
    logging.basicConfig()
    warnings.filterwarnings("ignore", "Pillow could not be imported")
    web_page = WorkerPage(js_page)
    device = await open_device(database, web_page)

    async def main(page: ft.Page) -> None:
        # Flet's own page for an unhandled error is in English and has no way out.
        page.session.error = lambda message: web_page.tell("fail", message)  # type: ignore[method-assign]
        await start(page, device)
        device.sync.start()

    ft.run(main)
