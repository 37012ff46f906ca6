"""Where a PDF page puts each character and each line. pypdf reads the file and knows the fonts.

Its own extraction gives text without exact places and without lines, and a table needs both.
"""

import io
import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import Any, NamedTuple

from pypdf import PdfReader, apply_configuration, mult
from pypdf.errors import DependencyError, LimitReachedError
from pypdf.generic import ContentStream
from pypdf.generic._font import Font

from kocnik.wagon_lists.preview import refusal

MAX_PAGES = 40
MAX_CONTENT_BYTES = 2_000_000
MAX_CHARACTERS = 150_000
# What reading a font or a form is charged, so that a great many small ones meet the limit too.
_OVERHEAD_BYTES = 2000
_THICKEST_LINE = 2.5
_INVISIBLE = (3, 7)
_LIMITS = dict.fromkeys(
    (
        "array_based_stream_maximum_output_length",
        "ascii85_maximum_output_length",
        "brotli_maximum_output_length",
        "lzw_maximum_output_length",
        "run_length_maximum_output_length",
        "zlib_maximum_output_length",
    ),
    MAX_CONTENT_BYTES,
) | {
    "stream_decoding_work_maximum_length": 5 * MAX_CONTENT_BYTES,
    "page_tree_maximum_entries": 1000,
}
_SETTINGS = {b"Tc": "spacing", b"Tw": "word_spacing", b"Tz": "stretch", b"TL": "leading"}

Matrix = list[float]
Point = tuple[float, float]
_SAME: Matrix = [1, 0, 0, 1, 0, 0]

# pypdf logs each flaw that it works around, in English.
logging.getLogger("pypdf").setLevel(logging.CRITICAL)


class Glyph(NamedTuple):
    """It runs from `start` to `end` on its baseline. `way` is that direction in quarter turns.

    `begins` a piece of text that was placed by itself. `clip` has two corners of what may show.
    """

    text: str
    start: Point
    end: Point
    size: float
    way: int
    begins: bool = True
    clip: tuple[Point, Point] | None = None


@dataclass
class Page:
    """In the order of drawing. `pictured` is the share of the page under its largest picture."""

    glyphs: list[Glyph] = field(default_factory=list)
    segments: list[tuple[Point, Point]] = field(default_factory=list)
    comments: list[tuple[Point, str]] = field(default_factory=list)
    pictured: float = 0


@dataclass
class _State:
    matrix: Matrix
    font: Font | None = None
    size: float = 0
    spacing: float = 0
    word_spacing: float = 0
    stretch: float = 100
    leading: float = 0
    mode: int = 0
    clip: tuple[Point, Point] | None = None


def read_pages(data: bytes) -> list[Page]:
    try:
        with apply_configuration(None, **_LIMITS):
            reader = PdfReader(io.BytesIO(data))
            if reader.is_encrypted and not reader.decrypt(""):
                raise refusal("locked")
            if len(reader.pages) > MAX_PAGES:
                raise refusal("pdf.too-many-pages", limit=MAX_PAGES)
            painter = _Painter(reader)
            return [painter.paint(page) for page in reader.pages]
    except DependencyError:
        raise refusal("locked") from None
    except LimitReachedError:
        raise refusal("pdf.too-large") from None


def attached(data: bytes, name: str) -> list[bytes]:
    """The files of that name in a PDF that `read_pages` has accepted."""
    with apply_configuration(None, **_LIMITS):
        files = PdfReader(io.BytesIO(data)).attachment_list
        return [each.content for each in islice((e for e in files if e.name == name), 2)]


def _placed(x: float, y: float, matrix: Matrix) -> Point:
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f


def _moved(x: float, y: float, matrix: Matrix) -> Matrix:
    return [*matrix[:4], *_placed(x, y, matrix)]


def _entry(dictionary: Any, *path: str) -> Any:
    for name in path:
        if not isinstance(dictionary, dict) or name not in dictionary:
            return None
        dictionary = dictionary[name]
    return dictionary


class _Painter:
    def __init__(self, reader: PdfReader) -> None:
        self._reader = reader
        self._bytes_left, self._characters_left = MAX_CONTENT_BYTES, MAX_CHARACTERS
        self._fonts: dict[int, Font] = {}
        self._page, self._area = Page(), 1.0
        self._line = self._cursor = _SAME

    def paint(self, source: Any) -> Page:
        self._page = Page()
        self._area = max(1.0, abs(float(source.mediabox.width * source.mediabox.height)))
        self._run(_entry(source, "/Contents"), _entry(source, "/Resources"), _State(_SAME))
        for annotation in _entry(source, "/Annots") or ():
            self._annotate(annotation.get_object())
        return self._page

    def _spend(self, size: int) -> None:
        self._bytes_left -= size
        if self._bytes_left < 0 or self._characters_left < 0:
            raise refusal("pdf.too-large")

    def _run(self, stream: Any, resources: Any, state: _State) -> None:
        if stream is None:
            return
        content = ContentStream(stream, self._reader, "bytes")
        self._spend(len(content.get_data()) + _OVERHEAD_BYTES // 10)
        saved: list[_State] = []
        paths: list[list[Point]] = []
        for operands, operator in content.operations:
            if operator == b"q":
                saved.append(replace(state))
            elif operator == b"Q" and saved:
                state = saved.pop()
            elif operator == b"cm":
                state.matrix = mult(list(map(float, operands)), state.matrix)
            elif operator in (b"W", b"W*") and paths:
                xs, ys = zip(*(point for path in paths[:4] for point in path[:8]), strict=True)
                state.clip = (min(xs), min(ys)), (max(xs), max(ys))
            elif operator == b"Do":
                self._draw_object(_entry(resources, "/XObject", operands[0]), resources, state)
            elif operator == b"INLINE IMAGE":
                self._picture(state.matrix)
            elif operator[:1] in b"T'\"" or operator == b"BT":
                self._write(operator, operands, resources, state)
            else:
                self._trace(operator, operands, paths, state.matrix)

    def _draw_object(self, drawn: Any, resources: Any, state: _State) -> None:
        if _entry(drawn, "/Subtype") == "/Form":
            matrix = mult(list(map(float, _entry(drawn, "/Matrix") or _SAME)), state.matrix)
            self._run(
                drawn, _entry(drawn, "/Resources") or resources, replace(state, matrix=matrix)
            )
        else:
            self._picture(state.matrix)

    def _picture(self, matrix: Matrix) -> None:
        area = abs(matrix[0] * matrix[3] - matrix[1] * matrix[2])
        self._page.pictured = max(self._page.pictured, area / self._area)

    def _trace(self, operator: bytes, operands: Any, paths: list[list[Point]], at: Matrix) -> None:
        if operator == b"re":
            x, y, width, height = map(float, operands)
            corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)
            paths.append([_placed(*corner, at) for corner in corners])
        elif operator in (b"m", b"l", b"c", b"v", b"y"):
            if operator != b"l" or not paths:
                paths.append([])
            paths[-1].append(_placed(float(operands[-2]), float(operands[-1]), at))
        elif operator == b"h" and paths:
            paths[-1].append(paths[-1][0])
        elif operator in (b"S", b"s", b"B", b"B*", b"b", b"b*", b"f", b"F", b"f*", b"n"):
            for path in paths if operator != b"n" else ():
                closed = [*path, path[0]] if operator[:1] in b"sb" else path
                filled = operator[:1] in b"fF"
                self._page.segments += _thin_shape(path) if filled else pairwise(closed)
            paths.clear()

    def _write(self, operator: bytes, operands: Any, resources: Any, state: _State) -> None:
        if operator in _SETTINGS:
            setattr(state, _SETTINGS[operator], float(operands[0]))
        elif operator == b"Tr":
            state.mode = int(operands[0])
        elif operator == b"Tf":
            state.font = self._font(_entry(resources, "/Font", operands[0]))
            state.size = float(operands[1])
        elif operator in (b"BT", b"Tm"):
            self._line = self._cursor = list(map(float, operands)) if operator == b"Tm" else _SAME
        elif operator in (b"Td", b"TD"):
            x, y = map(float, operands)
            state.leading = -y if operator == b"TD" else state.leading
            self._line = self._cursor = _moved(x, y, self._line)
        elif operator in (b"T*", b"'", b'"'):
            self._line = self._cursor = _moved(0, -state.leading, self._line)
        if operator == b'"':
            state.word_spacing, state.spacing = map(float, operands[:2])
        if operator in (b"Tj", b"'", b'"', b"TJ"):
            self._show(operands[0] if operator == b"TJ" else operands[-1:], state)

    def _font(self, resource: Any) -> Font:
        if id(resource) not in self._fonts:
            font = self._fonts[id(resource)] = Font.from_font_resource(resource)
            self._spend(_OVERHEAD_BYTES + len(font.character_map) + len(font.character_widths))
        return self._fonts[id(resource)]

    def _show(self, parts: Sequence[Any], state: _State) -> None:
        font, stretch = state.font, state.stretch / 100
        if font is None:
            raise ValueError("text without a font")
        matrix, along = mult(self._cursor, state.matrix), 0.0
        size = abs(state.size) * math.hypot(matrix[2], matrix[3])
        way = round(math.atan2(matrix[1], matrix[0]) / (math.pi / 2), 1)
        # Slanted text is a watermark, and invisible text is a machine's reading of a scan.
        seen = way.is_integer() and size > 0 and state.mode not in _INVISIBLE
        begins = True
        for part in parts:
            if not isinstance(part, bytes):
                along -= float(part) / 1000 * state.size * stretch
                continue
            self._characters_left -= len(codes := font.decode(part))
            self._spend(0)
            for code in codes:
                width = font.get_advance(code, font_size=state.size) / 1000 * stretch
                if seen:
                    written = "".join(font.get_unicode_characters(code))[:4]
                    ends = _placed(along, 0, matrix), _placed(along + width, 0, matrix)
                    glyph = Glyph(written, *ends, size, int(way) % 4, begins, state.clip)
                    self._page.glyphs.append(glyph)
                begins = False
                along += width + stretch * font.get_spacing(
                    code, character_spacing=state.spacing, word_spacing=state.word_spacing
                )
        self._cursor = _moved(along, 0, self._cursor)

    def _annotate(self, annotation: Any) -> None:
        """What a person added afterwards: a stroke, a note, or the entries of a form."""
        self._spend(_OVERHEAD_BYTES // 20)
        kind, box = _entry(annotation, "/Subtype"), _entry(annotation, "/Rect")
        if not box or kind in ("/Link", "/Popup"):
            return
        (left, right), (low, high) = sorted(map(float, box[::2])), sorted(map(float, box[1::2]))
        middle = (low + high) / 2
        if kind == "/Widget":
            value = _entry(annotation, "/V") or _entry(annotation, "/Parent", "/V")
            if isinstance(value, str) and value != "/Off":
                size = min(10, 0.8 * (high - low))
                ends = (left + 2, middle - size / 3), (right - 2, middle - size / 3)
                written = "x" if value.startswith("/") else value
                self._spend(len(written))
                self._page.glyphs.append(Glyph(written, *ends, size, 0))
        elif kind == "/StrikeOut":
            self._page.segments.append(((left, middle), (right, middle)))
        elif kind in ("/Line", "/Ink"):
            for stroke in _entry(annotation, "/InkList") or [_entry(annotation, "/L") or ()]:
                self._spend(len(figures := list(map(float, stroke))))
                self._page.segments += pairwise(zip(figures[::2], figures[1::2], strict=False))
        if isinstance(note := _entry(annotation, "/Contents"), str) and note.strip():
            self._page.comments.append((((left + right) / 2, middle), note))


def _thin_shape(path: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    """Many programs draw a line as a narrow filled box. A wide one is only a background."""
    (left, *_, right), (low, *_, high) = (
        sorted([*each, each[0]]) for each in zip(*path, strict=True)
    )
    if high - low <= _THICKEST_LINE < right - left:
        yield (left, (low + high) / 2), (right, (low + high) / 2)
    elif right - left <= _THICKEST_LINE < high - low:
        yield ((left + right) / 2, low), ((left + right) / 2, high)
