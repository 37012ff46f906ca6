"""Colours for sunlight and for night. Every text stands at 7:1 or better on its ground."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from kocnik.records.answer import State
from kocnik_app.tablet.services.settings import ThemeName

Tone = Literal["plain", "main", "stop", "warn"]
Aspect = State | Literal["conditional", "ended"]
# Laid over the button that has the keyboard's focus. It shows on every fill of both palettes.
FOCUS = "#80C800FF"


class Signal(NamedTuple):
    fill: str
    ink: str


# Practice's band, and what it shows instead of green.
PRACTICE = Signal("#A3006B", "#FFFFFF")


@dataclass(frozen=True)
class Palette:
    """A tone's `strong` colour is text on any ground, or the ground of `on_strong` text."""

    page: str
    ink: str
    quiet: str
    line: str
    on_strong: str
    strong: dict[Tone, str]
    ground: dict[Tone, str]
    signal: dict[Aspect, Signal]


PALETTES: dict[ThemeName, Palette] = {
    "sunlight": Palette(
        page="#FFFFFF",
        ink="#0B0F14",
        quiet="#39424E",
        line="#6B7683",
        on_strong="#FFFFFF",
        strong={
            "plain": "#0B0F14",
            "main": "#0A3A82",
            "stop": "#8F0A0A",
            "warn": "#5A3A00",
        },
        ground={
            "plain": "#F0F2F5",
            "main": "#E1ECFC",
            "stop": "#FDE7E4",
            "warn": "#FFF0BF",
        },
        signal={
            "may-leave": Signal("#07601F", "#FFFFFF"),
            "conditional": Signal("#4A1D96", "#FFFFFF"),
            "ended": Signal("#39424E", "#FFFFFF"),
            "test-owed": Signal("#FFC933", "#0B0F14"),
            "may-not-leave": Signal("#A80D0D", "#FFFFFF"),
        },
    ),
    "night": Palette(
        page="#000000",
        ink="#EDE4D3",
        quiet="#C4BAA8",
        line="#7D7566",
        on_strong="#000000",
        strong={
            "plain": "#EDE4D3",
            "main": "#F2B45A",
            "stop": "#FF9D90",
            "warn": "#EDD063",
        },
        ground={
            "plain": "#191714",
            "main": "#2B1E09",
            "stop": "#300E0A",
            "warn": "#262004",
        },
        signal={
            "may-leave": Signal("#0A5220", "#E4F7E7"),
            "conditional": Signal("#43278A", "#F4EEFF"),
            "ended": Signal("#3A3732", "#EDE4D3"),
            "test-owed": Signal("#C9A227", "#000000"),
            "may-not-leave": Signal("#8C1010", "#FFECE8"),
        },
    ),
}
