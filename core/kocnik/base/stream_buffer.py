"""Lets a zip archive be sent while it is being written."""


class StreamBuffer:
    """A file that cannot seek, so that `zipfile` never goes back to what was already sent."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []

    def write(self, data: bytes) -> int:
        self._parts.append(data)
        return len(data)

    def take(self) -> bytes:
        parts, self._parts = self._parts, []
        return b"".join(parts)

    def flush(self) -> None: ...

    def close(self) -> None: ...
