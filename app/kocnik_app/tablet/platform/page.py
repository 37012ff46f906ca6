"""The line between Python and the web page."""

from collections.abc import Callable
from typing import Any, Protocol


class Page(Protocol):
    """The web page, as seen from the worker in which Python runs."""

    app_url: str

    def tell(self, name: str, *arguments: object) -> None: ...

    async def ask(self, name: str, *arguments: object) -> Any: ...

    def listen(self, listener: Callable[[str, Any], None]) -> None: ...
