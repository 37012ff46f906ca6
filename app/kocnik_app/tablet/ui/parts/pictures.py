"""The strip of vehicles and the route's speeds, as SVG."""

from collections.abc import Mapping, Sequence, Set

from kocnik.braking.result import SectionResult
from kocnik.trains.train import Vehicle
from kocnik_app.tablet.ui.theme import Palette, Tone

STRIP_HEIGHT = 46
WIDEST_VEHICLE = 72
WHEELS_FROM = 24
ROUTE_HEIGHT = 190


def _svg(width: float, height: float, shapes: Sequence[str]) -> str:
    size = f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(shapes)}</svg>'


def _path(commands: str, stroke: str, fill: str = "none", extra: str = "") -> str:
    paint = f'fill="{fill}" stroke="{stroke}" stroke-width="2" stroke-linejoin="round"'
    return f'<path d="{commands}" {paint} {extra}/>'


def _block(left: float, top: float, right: float, bottom: float, fill: str) -> str:
    return f'<path d="M{left:.1f} {top}H{right:.1f}V{bottom}H{left:.1f}Z" fill="{fill}"/>'


def _label(x: float, y: float, words: str, colour: str, size: int = 17) -> str:
    font = f'font-family="Roboto" font-size="{size}" fill="{colour}"'
    return f'<text x="{x}" y="{y}" text-anchor="middle" {font}>{words}</text>'


def _lever_plate(labels: Sequence[str], tip_x: float | None, palette: Palette) -> str:
    shapes = [_path("M2 2H188V102H2Z", palette.ink, palette.page), *labels]
    if tip_x is not None:
        handle = f'stroke="{palette.strong["main"]}" stroke-width="11" stroke-linecap="round"'
        shapes.append(f'<path d="M95 84L{tip_x:.0f} 52" {handle}/>')
        shapes.append(f'<circle cx="95" cy="84" r="10" fill="{palette.ink}"/>')
    return _svg(190, 104, shapes)


def load_lever(
    empty: str, loaded: str, changeover: str, *, lever: str | None, palette: Palette
) -> str:
    """Empty at the left, loaded at the right, the changeover mass between them (U 17.3, 19.6)."""
    sides = {"empty": (38, empty), "loaded": (152, loaded)}
    labels = [_label(x, 38, figure, palette.ink, 32) for x, figure in sides.values()]
    labels.append(_label(95, 34 if lever else 84, changeover, palette.quiet, 22))
    return _lever_plate(
        labels, sides[lever][0] + (10 if lever == "empty" else -10) if lever else None, palette
    )


def three_stage_lever(
    masses: Mapping[str, str], changeovers: Sequence[str], lever: str | None, palette: Palette
) -> str:
    """The stages from left to right, with the two changeover masses below."""
    places = dict(zip(masses, (33, 95, 157), strict=True))
    labels = [
        _label(places[stage], 36, figure, palette.ink, 27) for stage, figure in masses.items()
    ]
    below = zip((36, 154), changeovers, strict=True)
    labels += [_label(x, 92, figure, palette.quiet, 22) for x, figure in below]
    return _lever_plate(labels, places.get(lever or ""), palette)


def position_lever(stops: Sequence[str], position: str, palette: Palette) -> str:
    places = {stop: 190 * (at + 0.5) / len(stops) for at, stop in enumerate(stops)}
    labels = [
        _label(
            x, 38, stop.removeprefix("R+"), palette.ink if stop == position else palette.line, 32
        )
        for stop, x in places.items()
    ]
    return _lever_plate(labels, places[position], palette)


def vehicle_width(count: int, width: float) -> float:
    return min(WIDEST_VEHICLE, width / max(1, count))


def _vehicle(vehicle: Vehicle, left: float, right: float, palette: Palette) -> list[str]:
    """Filled: braked. Half filled: counts less. Crossed: counts nothing. Empty: has no brake."""
    outline = f"M{left} 36V18H{right}V36Z"
    if vehicle.type == "traction":
        outline = f"M{left} 36V22L{round(left + (right - left) / 5, 1)} 12H{right}V36Z"
    if vehicle.brake == "none":
        return [_path(outline, palette.ink)]
    if not vehicle.braked:
        cross = f"M{left} 36L{right} 18M{left} 18L{right} 36"
        return [_path(outline + cross, palette.strong["stop"])]
    if vehicle.defects or vehicle.isolated_distributors:
        return [_path(outline, palette.ink), _block(left, 28, right, 36, palette.ink)]
    if vehicle.type == "traction":
        return [_path(outline, palette.ink, palette.ink)]
    return [_block(left - 1, 17, right + 1, 37, palette.ink)]


def strip(
    vehicles: Sequence[Vehicle], flagged: Set[int], set_out: Set[int], width: int, palette: Palette
) -> str:
    """A shape for each vehicle: one path for all of them takes far longer to paint, every frame."""
    step, stop = vehicle_width(len(vehicles), width), palette.strong["stop"]
    gap = min(3, step / 4)
    shapes = []
    for position, vehicle in enumerate(vehicles, 1):
        if position in set_out:
            continue
        left, right = round((position - 1) * step + gap, 1), round(position * step - gap, 1)
        shapes += _vehicle(vehicle, left, right, palette)
        if position in flagged:
            shapes.append(_path(f"M{(left + right) / 2 - 4:.1f} 2h8l-4 6Z", stop, stop))
        for x in (left + 6, right - 6) if step > WHEELS_FROM else ():
            shapes.append(f'<circle cx="{x:.1f}" cy="41" r="3" fill="{palette.ink}"/>')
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
        tone: Tone = "main" if permitted == section.speed_kmh else "stop"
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
