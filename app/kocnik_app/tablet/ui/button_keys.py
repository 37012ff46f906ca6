"""Gives each button the same key from one drawing to the next, and never another button's.

Flet pairs controls that have no key by their places, and a tap names only its control. Without
keys, a row that moves under a finger would lose the tap, or hand it to the row in its place.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, is_dataclass
from functools import partial
from itertools import count
from types import FunctionType, MethodType

import flet as ft
from pydantic import BaseModel

_DEEPEST_ARGUMENT = 3
_unused = count()


def purpose(value: object, depth: int = _DEEPEST_ARGUMENT) -> Hashable:
    """What an action does and to what: equal for the same button in two drawings.

    A switch is the same button on and off, and an object made anew for each drawing is its kind.
    """
    if isinstance(value, str | int) and not isinstance(value, bool):
        return value
    kind: object = type(value)
    parts: list[object] = []
    if isinstance(value, partial):
        kind, parts = purpose(value.func, depth), [*value.args, *value.keywords.values()]
    elif isinstance(value, MethodType):
        kind = value.__func__
    elif isinstance(value, FunctionType):
        kind, parts = value.__code__, _closed_over(value)
    elif isinstance(value, BaseModel | tuple) or is_dataclass(value):
        parts = _names_in(value)
    return kind, *(purpose(part, depth - 1) for part in parts if depth)


def _closed_over(function: FunctionType) -> list[object]:
    values = []
    for cell in function.__closure__ or ():
        # A variable that has no value yet.
        with suppress(ValueError):
            values.append(cell.cell_contents)
    return values


def _names_in(record: object) -> list[object]:
    """Its id, or else its words: its figures and its state may change under the finger."""
    if (own := getattr(record, "id", None)) is not None:
        return [own]
    values = record if isinstance(record, tuple) else getattr(record, "__dict__", {}).values()
    return [each for each in values if isinstance(each, str)]


@dataclass
class _Branch:
    """A button, a field or a kept part, or a control that holds some."""

    control: ft.Control
    buttons: list[Hashable]
    branches: list["_Branch"]


def _children(control: ft.Control) -> list[ft.Control]:
    if isinstance(control, ft.Row | ft.Column):
        return control.controls
    content = control.content if isinstance(control, ft.Container) else None
    return [content] if content else []


def _branches(controls: list[ft.Control], seen: Counter[Hashable]) -> Iterator[_Branch]:
    for control in controls:
        if control.key is not None:
            yield _Branch(control, [control.key], [])
        elif control.data is not None or isinstance(control, ft.TextField):
            seen[control.data] += 1
            yield _Branch(control, [(control.data, seen[control.data])], [])
        elif inner := list(_branches(_children(control), seen)):
            yield _Branch(control, [button for each in inner for button in each.buttons], inner)


class ButtonKeys:
    """Of one region. A button has its `purpose` as its `data`; equal ones count by their order."""

    def __init__(self) -> None:
        self._keys: dict[tuple[str, Hashable], str] = {}
        self.in_order: list[Hashable] = []

    def assign(self, controls: list[ft.Control]) -> None:
        before, self._keys = self._keys, {}

        def key_all(branches: list[_Branch], parent: str) -> None:
            taken: set[str] = set()
            for branch in branches:
                # What holds a button keeps its key too, or Flet would replace both.
                earlier = (before.get((parent, button)) for button in branch.buttons)
                key = next((each for each in earlier if each and each not in taken), None)
                key = key or f"#{next(_unused)}"
                if branch.control.key is None:
                    branch.control.key = key
                taken.add(key)
                self._keys.update(((parent, button), key) for button in branch.buttons)
                key_all(branch.branches, key)

        branches = list(_branches(controls, Counter()))
        self.in_order = [button for branch in branches for button in branch.buttons]
        key_all(branches, "")
