"""How often something may be tried. The counts live in memory and start afresh with the server."""

import math
import threading
import time
from collections import deque
from dataclasses import dataclass, field

from fastapi import HTTPException, Request

from kocnik_app.office.clock import MINUTE
from kocnik_app.office.storage.crowding import IN_AN_ENTRY, is_crowded

MOST_ESCAPES = 500_000
# White space, and what UTF-8 and UTF-16 may begin with.
_BEFORE_JSON = b" \t\r\n\0\xef\xbb\xbf\xfe\xff"


class Limit:
    """At most `count` tries for each key in any `seconds`."""

    def __init__(self, count: int, seconds: int) -> None:
        self.count, self.seconds = count, seconds
        self._tries: dict[object, deque[float]] = {}
        self._swept_at = time.monotonic()
        self._lock = threading.Lock()

    def spend(self, key: object) -> None:
        """Counts a try, or answers 429 if none is left."""
        now = time.monotonic()
        start = now - self.seconds
        with self._lock:
            if self._swept_at < start:
                self._tries = {k: t for k, t in self._tries.items() if t and t[-1] > start}
                self._swept_at = now
            tries = self._tries.setdefault(key, deque(maxlen=self.count))
            if len(tries) == self.count and tries[0] > start:
                wait = str(math.ceil(tries[0] - start))
                raise HTTPException(429, "Too many requests", headers={"Retry-After": wait})
            tries.append(now)

    def refund(self, key: object) -> None:
        """A try is spent before it is judged, so that many at once cannot slip through."""
        with self._lock:
            if tries := self._tries.get(key):
                tries.pop()


@dataclass(frozen=True)
class Limits:
    """Many tablets can share one address, so only failures are counted by address."""

    tablet: Limit = field(default_factory=lambda: Limit(600, MINUTE))
    user: Limit = field(default_factory=lambda: Limit(600, MINUTE))
    bad_tokens: Limit = field(default_factory=lambda: Limit(300, MINUTE))
    bad_codes: Limit = field(default_factory=lambda: Limit(50, 15 * MINUTE))
    bad_passwords: Limit = field(default_factory=lambda: Limit(5, 15 * MINUTE))
    bad_logins: Limit = field(default_factory=lambda: Limit(30, 15 * MINUTE))
    system: Limit = field(default_factory=lambda: Limit(600, MINUTE))


def address(request: Request) -> str:
    return request.client.host if request.client else ""


async def counted_body(request: Request) -> bytes:
    """A file of another system. JSON is refused unparsed if it is crowded."""
    body = await request.body()
    if body.lstrip(_BEFORE_JSON).startswith((b"{", b"[")) and is_crowded(body, IN_AN_ENTRY):
        raise HTTPException(413, "The request has too many values.")
    return body


async def check_escapes(request: Request) -> None:
    """Decoding a form takes some hundred bytes for each character that is escaped."""
    is_plain = not request.headers.get("content-type", "").startswith("multipart/form-data")
    if is_plain and (await request.body()).count(b"%") > MOST_ESCAPES:
        raise HTTPException(413)
