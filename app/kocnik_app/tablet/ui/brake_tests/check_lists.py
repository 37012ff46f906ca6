"""A card's checks, in groups by where he stands."""

from functools import cache, partial

import flet as ft

from kocnik.base.resources import ASSETS
from kocnik.procedure.cards import Group
from kocnik_app.tablet.ui.kit import RADIUS, Size
from kocnik_app.tablet.ui.parts.paging import Part
from kocnik_app.tablet.ui.screen import Controls, Screen

# A drawing of the help shows two states side by side. These checks are of its left or right one.
_PICTURES = {
    "couplings": ("end-cock", 0),
    "distributor-on": ("isolating-cock", 0),
    "stays-isolated": ("isolating-cock", 1),
    "isolated-released": ("blocks", 1),
    "blocks-applied": ("blocks", 0),
    "composite-applied": ("blocks", 0),
    "blocks-released": ("blocks", 1),
    "off-unless-securing": ("blocks", 1),
    "indicator-applied": ("indicator", 1),
}
_HALF_WIDTH, _HEIGHT = 240, 170
_LABEL_WIDTH, _WIDE = 104, 700


@cache
def _half(topic: str, side: int, ink: str) -> str:
    svg = (ASSETS / "drawings" / f"{topic}.svg").read_text(encoding="utf-8").replace("#000", ink)
    _, stroke, *halves, _, _ = svg.splitlines()
    size = f'width="{_HALF_WIDTH}" height="{_HEIGHT}"'
    view = f'viewBox="{side * _HALF_WIDTH} 0 {_HALF_WIDTH} {_HEIGHT}"'
    stroke = stroke.replace('stroke-width="5"', 'stroke-width="8"')
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {view}>{stroke}{halves[side]}</g></svg>'


def _picture(screen: Screen, checks: tuple[str, ...], size: Size) -> Controls:
    shown = next((_PICTURES[each] for each in checks if each in _PICTURES), None)
    if shown is None:
        return []
    height = (32 if screen.ui.compact else 48) * (2 if size == "large" else 1)
    svg = _half(*shown, screen.ui.palette.ink)
    width = height * _HALF_WIDTH // _HEIGHT
    return [ft.Image(svg, width=width, height=height, exclude_from_semantics=True)]


def _draw(screen: Screen, group: Group, size: Size, start: int, stop: int) -> ft.Control:
    ui = screen.ui
    lines = [ui.point(line, size) for line in group.lines[start:stop]]
    picture = _picture(screen, group.checks[start:stop], size)
    title = ui.text(group.title, "small", bold=True, colour=ui.palette.strong["main"])
    beside: Controls = []
    if group.spot and screen.shell.body_width > _WIDE:
        title.width, beside = _LABEL_WIDTH * ui.font_scale, [title]
    elif group.title and ui.compact:
        # The words need a phone's whole width.
        title.expand = True
        lines, picture = [ui.row(title, *picture), *lines], []
    elif group.title:
        lines.insert(0, title)
    return ft.Container(
        ui.row(*beside, ui.column(*lines, spacing=2, expand=True), *picture),
        bgcolor=ui.palette.ground["plain"],
        border_radius=RADIUS,
        clip_behavior=ft.ClipBehavior.NONE,
        padding=ft.Padding.symmetric(horizontal=10 if ui.compact else 16, vertical=6),
    )


def check_parts(screen: Screen, groups: list[Group], size: Size) -> list[Part]:
    """From one wagon to the next most groups are the same controls."""

    def kept(at: int, group: Group, start: int, stop: int) -> ft.Control:
        draw = partial(_draw, screen, group, size, start, stop)
        shows = group.title, group.lines[start:stop], size
        return screen.ui.kept(f"checks {at} {start} {stop}", shows, draw)

    return [Part(len(each.lines), partial(kept, at, each)) for at, each in enumerate(groups)]
