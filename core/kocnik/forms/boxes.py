"""Ruled boxes with labels in three languages, for a form that is finished by hand."""

import tomllib
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate

from kocnik.base.resources import ASSETS
from kocnik.forms.paper import GREY, LEFT, RULE, TINT, WIDTH, Cell, Paper, Text

_GAP = 0.6
_UPRIGHT_HEIGHT = 26.0
_WIDEST_UPRIGHT = 20.0


@cache
def _wording() -> dict[str, list[str]]:
    return tomllib.loads((ASSETS / "brake-sheet.toml").read_text(encoding="utf-8"))


def words(key: str) -> list[str]:
    """Croatian, German and English."""
    return _wording()[key]


def in_one_line(key: str) -> str:
    return " / ".join(words(key))


def label(key: str, field: str = "", unit: str = "", *, narrow: bool = False) -> list[Text]:
    """`field` is the box's number. A `narrow` label has a line for each language."""
    croatian, *others = words(key)
    first = f"{field} {croatian}".strip() + (f" ({unit})" if unit else "")
    under = others if narrow else [" / ".join(others)]
    return [Text(first, 6.5, True), *(Text(each, 5.8, shade=GREY) for each in under)]


def boxes(
    paper: Paper, cells: Sequence[Cell], shares: Sequence[float], fill: int | None = None
) -> None:
    paper.need(min(45, paper.height_of(cells, shares)))
    top, page = paper.y, paper.pdf.page
    paper.row(cells, shares, fill=fill, gap=_GAP)
    if paper.pdf.page == page:
        _ruled(paper, shares, top)


def _edges(shares: Sequence[float]) -> list[float]:
    return [LEFT + WIDTH * share / sum(shares) for share in accumulate(shares, initial=0.0)]


def _ruled(paper: Paper, shares: Sequence[float], top: float) -> None:
    paper.rule(top)
    paper.rule(paper.y)
    paper.pdf.set_draw_color(RULE)
    for x in _edges(shares):
        paper.pdf.line(x, top, x, paper.y)


def _upright(paper: Paper, headings: Sequence[Sequence[Text]], shares: Sequence[float]) -> None:
    """Narrow columns have room for three languages only when these are written upwards."""
    top, edges = paper.y, _edges(shares)
    paper.y = bottom = top + _UPRIGHT_HEIGHT
    paper.pdf.set_fill_color(TINT)
    paper.pdf.rect(LEFT, top, WIDTH, _UPRIGHT_HEIGHT, "F")
    for lines, left, right in zip(headings, edges, edges[1:], strict=False):
        height = sum(line.height for line in lines)
        if right - left > _WIDEST_UPRIGHT:
            paper.stack(lines, left + 1.5, bottom - height - 1, right - left)
            continue
        x = (left + right - height) / 2
        with paper.pdf.rotation(90, x, bottom - 1):
            paper.stack(lines, x, bottom - 1, 2 * _UPRIGHT_HEIGHT)
    _ruled(paper, shares, top)


def table(
    paper: Paper,
    headings: Sequence[Sequence[Text]],
    shares: Sequence[float],
    rows: Sequence[Sequence[Cell]],
    *,
    upright: bool = False,
) -> None:
    """The headings stand again on every page."""
    paper.y += 1.8
    for index, row in enumerate(rows):
        height = min(45, paper.height_of(row, shares))
        if paper.need(height + (0 if index else _UPRIGHT_HEIGHT)) or not index:
            if upright:
                _upright(paper, headings, shares)
            else:
                boxes(paper, headings, shares, TINT)
        boxes(paper, row, shares)


def centred(lines: Sequence[Text]) -> list[Text]:
    return [replace(line, align="centre") for line in lines]
