"""A PDF page turned upright: its characters joined into phrases, and the rules between them."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from kocnik.wagon_lists.formats.lines import Run
from kocnik.wagon_lists.formats.pdf_page import Glyph, Page, Point
from kocnik.wagon_lists.preview import refusal

# Points. Lines nearer than this are one line.
NEAR = 2.0
# Shares of the type's size: a gap that parts words, and one that parts cells.
_WORD_GAP, _CELL_GAP = 0.14, 0.5
_TALLEST_CELL = 8
_MAX_COMPARISONS = 3_000_000


@dataclass
class Phrase:
    """`y` is its baseline, counted downward. `order` is its place in the drawing."""

    runs: list[Run]
    left: float
    right: float
    y: float
    size: float
    order: int

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs).strip()

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> float:
        return self.y - self.size / 3


class Rules:
    """Parallel lines: where each lies, and from where to where it runs."""

    def __init__(self, lines: Iterable[tuple[float, float, float]]) -> None:
        self.places: list[float] = []
        pieces: list[list[tuple[float, float]]] = []
        for place, start, end in sorted(lines):
            if not self.places or place - self.places[-1] > NEAR:
                self.places.append(place)
                pieces.append([])
            pieces[-1].append((start, end))
        self._stretches = [joined(each, NEAR) for each in pieces]

    def _crosses(self, index: int, at: float) -> bool:
        stretches = self._stretches[index]
        before = bisect_right(stretches, (at, float("inf")))
        return before > 0 and stretches[before - 1][1] >= at

    def around(self, place: float, at: float) -> tuple[float | None, float | None]:
        """The nearest rule on each side of `place` that reaches `at`."""
        index = bisect_left(self.places, place)
        sides = range(index - 1, max(-1, index - 200), -1), range(index, len(self.places))[:200]
        before, after = (
            next((self.places[each] for each in side if self._crosses(each, at)), None)
            for side in sides
        )
        return before, after

    def between(self, start: float, end: float, at: float) -> bool:
        among = range(bisect_left(self.places, start), bisect_left(self.places, end))
        return any(self._crosses(index, at) for index in among)


@dataclass
class Sheet:
    phrases: list[Phrase]
    uprights: Rules
    levels: Rules
    comments: list[tuple[float, str]] = field(default_factory=list)


def joined(stretches: Iterable[tuple[float, float]], gap: float) -> list[tuple[float, float]]:
    whole: list[tuple[float, float]] = []
    for start, end in sorted(stretches):
        if whole and start - whole[-1][1] <= gap:
            whole[-1] = whole[-1][0], max(end, whole[-1][1])
        else:
            whole.append((start, end))
    return whole


def upright_sheet(page: Page) -> Sheet:
    """Upright is the way that most of its figures run; headings may stand on end."""
    ways = Counter(glyph.way for glyph in page.glyphs if glyph.text.isdigit())
    way = max(ways, key=ways.__getitem__, default=0)

    def turned(point: Point) -> Point:
        x, y = point
        return ((x, -y), (y, x), (-x, y), (-y, -x))[way]

    def upright(glyph: Glyph) -> Glyph:
        (x0, y0), (x1, y1) = turned(glyph.start), turned(glyph.end)
        if glyph.way == way and glyph.clip:
            # Lines that overflow their cell are cut off, and belong to it all the same.
            top, bottom = sorted(turned(corner)[1] for corner in glyph.clip)
            if glyph.size / 2 < bottom - top < _TALLEST_CELL * glyph.size:
                y0 = y1 = min(max(y0, top + 0.8 * glyph.size), bottom)
        return Glyph(
            glyph.text, (x0, y0), (x1, y1), glyph.size, (glyph.way - way) % 4, glyph.begins
        )

    glyphs = list(map(upright, page.glyphs))
    segments = [(min(ends), max(ends)) for each in page.segments if (ends := [*map(turned, each)])]
    struck, rules = _strokes(glyphs, segments)
    uprights = Rules(
        (x0, min(y0, y1), max(y0, y1)) for (x0, y0), (x1, y1) in rules if x1 - x0 < 1 < abs(y1 - y0)
    )
    levels = Rules((y0, x0, x1) for (x0, y0), (x1, y1) in rules if abs(y1 - y0) < 1 < x1 - x0)
    comments = [(turned(point)[1], note) for point, note in page.comments]
    return Sheet(list(_phrases(glyphs, struck, uprights)), uprights, levels, comments)


def _strokes(
    glyphs: Sequence[Glyph], segments: Sequence[tuple[Point, Point]]
) -> tuple[set[int], list[tuple[Point, Point]]]:
    """The characters that a line runs through, and the lines that run through none."""
    level = sorted(
        (each.start[1] - each.size / 3, (each.start[0] + each.end[0]) / 2, each.size, index)
        for index, each in enumerate(glyphs)
        if each.way == 0 and each.text.strip()
    )
    heights, reach = [each[0] for each in level], 6
    struck: set[int] = set()
    rules, work = [], 0
    for segment in segments:
        (x0, y0), (x1, y1) = segment
        hit = set()
        if x1 - x0 >= 1:
            near = (
                bisect_left(heights, min(y0, y1) - reach),
                bisect_right(heights, max(y0, y1) + reach),
            )
            if (work := work + near[1] - near[0]) > _MAX_COMPARISONS:
                raise refusal("pdf.too-large")
            slope = (y1 - y0) / (x1 - x0)
            hit = {
                index
                for y, x, size, index in level[slice(*near)]
                if x0 <= x <= x1 and abs(y0 + slope * (x - x0) - y) < size * (0.22 + abs(slope) / 3)
            }
        if hit and _is_stroke(segment, [glyphs[index] for index in hit]):
            struck |= hit
        else:
            rules.append(segment)
    return struck, rules


def _is_stroke(segment: tuple[Point, Point], crossed: Sequence[Glyph]) -> bool:
    """A table's rule may run through words that overflow their cell, but then runs on past them."""
    (left, _), (right, _) = segment
    extent = max(each.end[0] for each in crossed) - min(each.start[0] for each in crossed)
    figures = sum(each.text.isdigit() for each in crossed)
    return right - left < extent + crossed[0].size or figures > len(crossed) / 2


def _phrases(glyphs: Sequence[Glyph], struck: set[int], uprights: Rules) -> Iterator[Phrase]:
    drawn: set[tuple[str, int, int]] = set()
    group: list[tuple[Glyph, Run]] = []
    space, order = 0.0, 0
    has_spaces = any(glyph.text == " " for glyph in glyphs)
    for index, glyph in enumerate(glyphs):
        if not glyph.text.strip():
            # A second space parts cells, as in a report typed in columns.
            space = space or abs(glyph.end[0] - glyph.start[0]) + abs(glyph.end[1] - glyph.start[1])
            continue
        # Bold type is sometimes the same character drawn twice.
        place = glyph.text, round(glyph.start[0]), round(glyph.start[1])
        if place in drawn:
            continue
        drawn.add(place)
        gap = _gap(group[-1][0], glyph, uprights) if group else None
        widest = max(_CELL_GAP * glyph.size, space + _WORD_GAP * glyph.size)
        if has_spaces and glyph.begins:
            widest = space + _WORD_GAP * glyph.size
        if group and (gap is None or gap > widest):
            yield _phrase(group, order := order + 1)
            group = []
        elif gap is not None and gap > _WORD_GAP * glyph.size:
            group.append((glyph, Run(" ", index in struck)))
        group.append((glyph, Run(glyph.text, index in struck)))
        space = 0
    if group:
        yield _phrase(group, order + 1)


def _gap(last: Glyph, glyph: Glyph, uprights: Rules) -> float | None:
    """None where the character does not go on from the last one."""
    dx, dy = glyph.start[0] - last.end[0], glyph.start[1] - last.end[1]
    along, across = ((dx, dy), (-dy, dx), (-dx, dy), (dy, dx))[glyph.way]
    if last.way != glyph.way or abs(across) > glyph.size / 2 or along < -glyph.size / 2:
        return None
    y = glyph.start[1] - glyph.size / 3
    if glyph.begins and uprights.between(last.end[0] - 1, glyph.start[0] + 1, y):
        return None
    return along


def _phrase(group: Sequence[tuple[Glyph, Run]], order: int) -> Phrase:
    first, last, runs = group[0][0], group[-1][0], [run for _, run in group]
    # A slanting stroke touches only the middle of a figure, and means the whole of it.
    by_word: defaultdict[int, bool] = defaultdict(bool)
    words = [0]
    for run in runs:
        by_word[words[-1]] |= run.struck and run.text != " "
        words.append(words[-1] + (run.text == " "))
    runs = [Run(run.text, by_word[word]) for run, word in zip(runs, words, strict=False)]
    if first.way % 2:
        x = first.start[0] + first.size / 3 * (first.way - 2)
        y = max(first.start[1], last.end[1]) - NEAR
        return Phrase(runs, x - first.size / 3, x + first.size / 3, y, first.size, order)
    left, right = sorted((first.start[0], last.end[0]))
    return Phrase(runs, left, right, first.start[1], first.size, order)


def text_lines(phrases: Iterable[Phrase]) -> list[list[Phrase]]:
    """From the top down, each from the left."""
    lines: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda each: each.y):
        if lines and phrase.y - lines[-1][0].y < 0.4 * phrase.size:
            lines[-1].append(phrase)
        else:
            lines.append([phrase])
    return [sorted(line, key=lambda each: each.left) for line in lines]


def drawn_rows(phrases: Sequence[Phrase]) -> Iterator[list[list[Phrase]]]:
    """Rows of cells as they were drawn, from left to right, whatever heights their lines have."""
    row: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda each: each.order):
        last = row[-1][-1] if row else None
        if last and phrase.left >= last.right - NEAR and abs(phrase.y - last.y) < 4 * phrase.size:
            row.append([phrase])
        elif last and _wraps(last, phrase) and (len(row) < 2 or phrase.left >= row[-2][0].right):
            row[-1].append(phrase)
        else:
            yield from [row] if row else ()
            row = [[phrase]]
    yield from [row] if row else ()


def _wraps(last: Phrase, phrase: Phrase) -> bool:
    under = phrase.left < last.right and last.left < phrase.right
    near = 0 <= phrase.y - last.y <= 1.5 * phrase.size
    return under and near and not (is_figure(last.text) or is_figure(phrase.text))


def is_figure(written: str) -> bool:
    return re.fullmatch(r"[0-9][0-9.,]*", written) is not None
