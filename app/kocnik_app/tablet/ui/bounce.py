"""Tells a gloved tap that lands twice from a tap that is meant."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

BOUNCE_S = 0.25
# A tap that opened the camera or a file dialog may never end.
LONGEST_TAP_S = 2


class Layout(NamedTuple):
    """While `buttons` stays equal, no button has taken another's place."""

    buttons: object
    has_keypad: bool


class Tap(NamedTuple):
    button: Hashable
    is_a_key: bool
    layout: Layout

    def may_repeat(self, first: "Tap") -> bool:
        """Whether the finger may still be where `first` came down."""
        if self.is_a_key or first.is_a_key:
            return self.layout.has_keypad != first.layout.has_keypad
        return self.button == first.button or self.layout.buttons != first.layout.buttons


@dataclass
class _Taken:
    tap: Tap
    guarded_until: float


class BounceGuard:
    """The time counts from a tap's answer: on a slow tablet its bounce waits in line till then."""

    def __init__(self, monotonic: Callable[[], float]) -> None:
        self._monotonic = monotonic
        self._recent: list[_Taken] = []

    def is_a_bounce(self, tap: Tap) -> bool:
        now = self._monotonic()
        self._recent = [each for each in self._recent if now < each.guarded_until]
        return any(tap.may_repeat(each.tap) for each in self._recent)

    @contextmanager
    def answering(self, tap: Tap) -> Iterator[None]:
        taken = _Taken(tap, self._monotonic() + LONGEST_TAP_S)
        self._recent.append(taken)
        try:
            yield
        finally:
            taken.guarded_until = self._monotonic() + BOUNCE_S
            # After a slow answer it has left the list.
            self._recent = [*(each for each in self._recent if each is not taken), taken]
