"""The strip of vehicles and the route's speeds, as SVG."""

from collections.abc import Sequence, Set

from kocnik.result import SectionResult
from kocnik.train import Vehicle
from kocnik_app.tablet.ui.theme import Palette, Tone

STRIP_HEIGHT = 46
WIDEST_VEHICLE = 72
ROUTE_HEIGHT = 190


def _svg(width: float, height: float, shapes: Sequence[str]) -> str:
    size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(shapes)}</svg>'


def _path(commands: str, stroke: str, fill: str = "none", extra: str = "") -> str:
    paint = f'fill="{fill}" stroke="{stroke}" stroke-width="2" stroke-linejoin="round"'
    return f'<path d="{commands}" {paint} {extra}/>' if commands else ""


def _label(x: float, y: float, words: str, colour: str) -> str:
    font = f'font-family="Roboto" font-size="17" fill="{colour}"'
    return f'<text x="{x}" y="{y}" text-anchor="middle" {font}>{words}</text>'


def vehicle_width(count: int, width: float) -> float:
    return min(WIDEST_VEHICLE, width / max(1, count))


def strip(
    vehicles: Sequence[Vehicle], flagged: Set[int], set_out: Set[int], width: int, palette: Palette
) -> str:
    """Filled: braked. Half filled: counts less. Crossed: counts nothing. Empty: has no brake."""
    step = vehicle_width(len(vehicles), width)
    filled = outlined = lost = flags = wheels = ""
    for position, vehicle in enumerate(vehicles, 1):
        if position in set_out:
            continue
        gap = min(3, step / 4)
        left, right = round((position - 1) * step + gap, 1), round(position * step - gap, 1)
        middle = round((left + right) / 2, 1)
        outline = f"M{left} 36V18H{right}V36Z"
        if vehicle.type == "traction":
            outline = f"M{left} 36V22L{round(left + step / 5, 1)} 12H{right}V36Z"
        if vehicle.brake == "none":
            outlined += outline
        elif not vehicle.braked:
            lost += f"{outline}M{left} 36L{right} 18M{left} 18L{right} 36"
        elif vehicle.defects:
            outlined += outline
            filled += f"M{left} 36V28H{right}V36Z"
        else:
            filled += outline
        if position in flagged:
            flags += f"M{middle - 4} 2h8l-4 6Z"
        if step > 24:
            wheels += "".join(
                f"M{x - 2} 41a2 2 0 1 0 4 0a2 2 0 1 0-4 0" for x in (left + 6, right - 6)
            )
    ink, stop = palette.ink, palette.strong["stop"]
    shapes = [
        _path(filled + wheels, ink, ink),
        _path(outlined, ink),
        _path(lost, stop),
        _path(flags, stop, stop),
    ]
    return _svg(width, STRIP_HEIGHT, shapes)


def route(sections: Sequence[SectionResult], width: int, palette: Palette) -> str:
    """A bar for each section's permitted speed, under a dashed line at the timetable's."""
    step = width / len(sections)
    floor, scale = ROUTE_HEIGHT - 26, (ROUTE_HEIGHT - 56) / max(s.speed_kmh for s in sections)
    shapes = []
    for index, section in enumerate(sections):
        left, right = round(index * step + 3), round((index + 1) * step - 3)
        permitted = section.permitted_speed_kmh
        top, planned = (
            round(floor - speed * scale) for speed in (permitted or 0, section.speed_kmh)
        )
        tone: Tone = "go" if permitted == section.speed_kmh else "stop"
        bar = f"M{left} {floor}V{top}H{right}V{floor}Z"
        shapes.append(_path(bar, palette.strong[tone], palette.ground[tone]))
        shapes.append(
            _path(
                f"M{left - 3} {planned - 3}H{right + 3}",
                palette.ink,
                extra='stroke-dasharray="8 5"',
            )
        )
        if step > 50:
            speeds = (
                permitted
                if permitted == section.speed_kmh
                else f"{permitted or '–'} / {section.speed_kmh}"
            )
            for y, words in ((planned - 10, speeds), (floor + 21, index + 1)):
                shapes.append(_label((left + right) / 2, y, str(words), palette.ink))
    return _svg(width, ROUTE_HEIGHT, shapes)
