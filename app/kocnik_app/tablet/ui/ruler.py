"""How much room controls will take, worked out before they are drawn.

The client would tell only after the frame, when he has already seen too much or too little.
"""

import tomllib
from functools import cache, lru_cache

import flet as ft

from kocnik.base.resources import ASSETS

# Those of Material's body text, which every `Text` inherits.
LINE_HEIGHT, LETTER_SPACING = 1.43, 0.25
_NO_EDGES = 0.0, 0.0

Extent = tuple[float, float]


@cache
def _glyphs(bold: bool) -> dict[str, float]:
    table = tomllib.loads((ASSETS / "glyph-widths.toml").read_text(encoding="utf-8"))
    rows = table["bold" if bold else "regular"].items()
    widths = {letter: int(width) / 100 for width, letters in rows for letter in letters}
    return widths | {"\u00a0": widths[" "]}


def text_width(words: str, size: float, bold: bool) -> float:
    """On one line. A letter that the table lacks counts as wide as it is high."""
    widths = _glyphs(bold)
    return sum([widths.get(letter, 1) for letter in words]) * size + LETTER_SPACING * len(words)


@lru_cache(maxsize=1024)
def wrapped(words: str, size: float, bold: bool, width: float) -> tuple[float, int]:
    """The widest line and the number of lines."""
    widest, lines, space = 0.0, 0, text_width(" ", size, bold)
    for paragraph in words.split("\n"):
        taken, lines = -space, lines + 1
        for word in paragraph.split(" "):
            needs = text_width(word, size, bold)
            if taken > 0 and taken + space + needs > width:
                taken, lines = -space, lines + 1
            broken, taken = divmod(taken + space + needs, max(width, size))
            widest, lines = max(widest, width if broken else taken), lines + int(broken)
    return widest, lines


def _edges(edges: object) -> Extent:
    if isinstance(edges, ft.Padding | ft.Margin):
        return edges.left + edges.right, edges.top + edges.bottom
    return (2 * edges, 2 * edges) if isinstance(edges, int | float) else _NO_EDGES


class Ruler:
    """It knows the controls that the kit makes, and remembers the parts that the kit keeps."""

    def __init__(self, font_scale: float) -> None:
        self.font_scale = font_scale
        self._known: dict[object, tuple[ft.Control, float, Extent]] = {}

    def height(self, control: ft.Control, width: float, name: str | None = None) -> float:
        """With a `name` it is measured only once."""
        return self.extent(control, width, name)[1]

    def extent(self, control: ft.Control, width: float, name: object = None) -> Extent:
        key = control.key
        name = name or (None if str(key).startswith("#") else key)
        if (known := self._known.get(name)) and known[0] is control and known[1] == width:
            return known[2]
        beside, above = _edges(getattr(control, "margin", None))
        given_width, given_height = (
            getattr(control, "width", None),
            getattr(control, "height", None),
        )
        wide, high = self._inside(control, given_width or width - beside)
        extent = (given_width or wide) + beside, (given_height or high) + above
        if name:
            self._known[name] = control, width, extent
        return extent

    def _inside(self, control: ft.Control, width: float) -> Extent:
        if isinstance(control, ft.Text):
            return self.text(control, width)
        if isinstance(control, ft.Column):
            shown = (each for each in control.controls if each.visible)
            extents = [self.extent(each, width) for each in shown] or [_NO_EDGES]
            gaps = control.spacing * (len(extents) - 1)
            return max(wide for wide, _ in extents), sum(high for _, high in extents) + gaps
        if isinstance(control, ft.Row):
            return self._wrapping(control, width) if control.wrap else self._row(control, width)
        if isinstance(control, ft.Icon):
            return control.size or 0, control.size or 0
        if isinstance(control, ft.ProgressBar):
            return width, control.bar_height or 0
        beside, above = _edges(getattr(control, "padding", None))
        if isinstance(control, ft.Container) and control.border:
            beside, above = (each + 2 * control.border.top.width for each in (beside, above))
        content = getattr(control, "content", None)
        wide, high = self.extent(content, width - beside) if content else _NO_EDGES
        return wide + beside, high + above

    def text(self, text: ft.Text, width: float) -> Extent:
        size = (text.size or 0) * self.font_scale
        widest, lines = wrapped(text.value, size, text.weight is not None, width)
        return widest, min(lines, text.max_lines or lines) * round(size * LINE_HEIGHT)

    def _row(self, row: ft.Row, width: float) -> Extent:
        extents = [self.extent(each, width) for each in row.controls if not each.expand]
        taken = sum(wide for wide, _ in extents) + row.spacing * (len(row.controls) - 1)
        shares = [(each, int(each.expand)) for each in row.controls if each.expand]
        whole = sum(share for _, share in shares)
        extents += [self.extent(each, (width - taken) * share / whole) for each, share in shares]
        return width if shares else taken, max((high for _, high in extents), default=0)

    def _wrapping(self, row: ft.Row, width: float) -> Extent:
        extents = [self.extent(each, width) for each in row.controls] or [_NO_EDGES]
        widest, highest = map(max, zip(*extents, strict=True))
        abreast = max(1, (width + row.spacing) // max(1, widest + row.spacing))
        rows = -(-len(extents) // abreast)
        return width, rows * (highest + row.run_spacing) - row.run_spacing
