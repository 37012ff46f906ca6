"""A field to sign in with a finger, or with the arrow keys."""

from typing import NamedTuple

import flet as ft
import flet.canvas as cv

from kocnik.records.record import SIGNATURE_HEIGHT, SIGNATURE_WIDTH
from kocnik_app.tablet.ui.kit import RADIUS, Kit

MOST_POINTS = 1500
_STEP = 50
_ARROWS = {
    "Arrow Left": (-_STEP, 0),
    "Arrow Right": (_STEP, 0),
    "Arrow Up": (0, -_STEP),
    "Arrow Down": (0, _STEP),
}
# For "pero" and "pen". Space and Enter would also press the button that has the focus.
_LIFT = "P"
PEN_KEYS = (*_ARROWS, _LIFT)


class Pen(NamedTuple):
    """The one that the keys move."""

    at: tuple[int, int] = (2 * _STEP, SIGNATURE_HEIGHT // 2)
    down: bool = True


def _inside(x: int, y: int) -> tuple[int, int]:
    return min(max(x, 0), SIGNATURE_WIDTH), min(max(y, 0), SIGNATURE_HEIGHT)


class SignaturePad:
    """Strokes are kept in the record's units, so they survive a turn of the tablet."""

    def __init__(self) -> None:
        self.strokes: list[list[tuple[int, int]]] = []
        self.pen = Pen()

    def _has_room(self) -> bool:
        return sum(map(len, self.strokes)) < MOST_POINTS

    def press(self, key: str) -> None:
        """One of `PEN_KEYS`."""
        start, down = self.pen
        if key == _LIFT:
            self.pen = Pen(start, not down)
            return
        across, along = _ARROWS[key]
        end = _inside(start[0] + across, start[1] + along)
        self.pen = Pen(end, down)
        if down and end != start and self._has_room():
            if not self.strokes or self.strokes[-1][-1] != start:
                self.strokes.append([start])
            self.strokes[-1].append(end)

    def _pen_mark(self, ui: Kit, scale: float) -> cv.Shape:
        """A dot while it draws, and a ring while it is lifted."""
        style = ft.PaintingStyle.FILL if self.pen.down else ft.PaintingStyle.STROKE
        paint = ft.Paint(color=ui.palette.strong["main"], stroke_width=3, style=style)
        x, y = self.pen.at
        return cv.Circle(x * scale, y * scale, 8, paint)

    def control(self, ui: Kit, width: float, label: str) -> ft.Control:
        scale = width / SIGNATURE_WIDTH
        ink = ft.Paint(color=ui.palette.ink, stroke_width=3, stroke_cap=ft.StrokeCap.ROUND)

        def shape(stroke: list[tuple[int, int]]) -> cv.Shape:
            return cv.Points([(x * scale, y * scale) for x, y in stroke], cv.PointMode.POLYGON, ink)

        mark = [self._pen_mark(ui, scale)] if ui.keyboard else []
        canvas = cv.Canvas([*map(shape, self.strokes), *mark])

        def extend(
            event: ft.DragStartEvent[ft.GestureDetector] | ft.DragUpdateEvent[ft.GestureDetector],
        ) -> None:
            x, y = (
                round(value / scale) for value in (event.local_position.x, event.local_position.y)
            )
            if self.strokes and self._has_room():
                self.strokes[-1].append(_inside(x, y))
                canvas.shapes[len(self.strokes) - 1 :] = [shape(self.strokes[-1]), *mark]
                canvas.update()

        def begin(event: ft.DragStartEvent[ft.GestureDetector]) -> None:
            if self._has_room():
                self.strokes.append([])
                extend(event)

        field = ft.Container(
            canvas,
            width=width,
            height=SIGNATURE_HEIGHT * scale,
            bgcolor=ui.palette.ground["plain"],
            border=ft.Border.all(2, ui.palette.line),
            border_radius=RADIUS,
        )
        finger = ft.GestureDetector(
            field,
            on_pan_start=begin,
            on_pan_update=extend,
            drag_interval=12,
            exclude_from_semantics=True,
        )
        return ft.Row(
            [ft.Semantics(content=finger, label=label, container=True)],
            alignment=ft.MainAxisAlignment.CENTER,
        )
