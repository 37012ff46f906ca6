"""Papers made in practice. `Paper` reads the mark, so that no form can forget it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

KEYWORD = "kocnik-practice"
_IN_PRACTICE = ContextVar("in_practice", default=False)


@contextmanager
def marking(is_practice: bool) -> Iterator[None]:
    before = _IN_PRACTICE.set(is_practice)
    try:
        yield
    finally:
        _IN_PRACTICE.reset(before)


def in_practice() -> bool:
    return _IN_PRACTICE.get()


def is_marked(file: bytes) -> bool:
    return file.startswith(b"%PDF") and f"/Keywords ({KEYWORD})".encode() in file
