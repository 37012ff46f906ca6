"""The groups of digits in a frame's lines of text, and which stands beside or under which."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

# A letter that stands among digits is taken for the digit that it resembles, as an unsure one.
_LOOK_ALIKES = str.maketrans("OoDQIil|ZSsGbB", "00001111255668")
_DASHES = ("-", ".", "_", "~", "=")
# Digits on both sides of such a sign are a mass, a date or a telephone number.
_FIGURE = re.compile(r"\+ ?\d+|\d+(?:[,/:]\d+)+")
# The country's letter of "83 I-MIR", read as "831-MIR".
_COUNTRY_AS_DIGIT = re.compile(r"(?<=(?<!\d)\d\d)\d(?=-[A-Z]{2})")

# Distances are in heights of a line.
_HALF_A_DIGIT = 0.22
_UNLIKE_HEIGHTS = 1.8
_SAME_ROW = 0.5
_NEXT_ROW = 2.3
_INDENT = 1.6


@dataclass(frozen=True)
class TextLine:
    """Text in a box whose centre is `x`, `y`, turned by `angle` radians.

    For each character, `sure` is its probability and `along` its place, from 0 to 1.
    """

    text: str
    sure: Sequence[float]
    along: Sequence[float]
    x: float
    y: float
    width: float
    height: float
    angle: float = 0


@dataclass(frozen=True, eq=False)
class Group:
    """`start` and `end` are points of the frame, as x + yj."""

    digits: str
    sure: tuple[float, ...]
    dash_before: bool
    dash_after: bool
    start: complex
    end: complex
    line: TextLine


def groups_in(line: TextLine) -> Iterator[Group]:
    text = _FIGURE.sub(lambda figure: "#" * len(figure[0]), re.sub(r"\S+", _as_digits, line.text))
    text = _COUNTRY_AS_DIGIT.sub("X", text)
    for run in re.finditer(r"[0-9]+", text):
        first, after = run.span()
        dash_before = text[:first].rstrip().endswith(_DASHES)
        among_letters = any(map(str.isalpha, text[max(first - 1, 0) : after + 1]))
        if len(run[0]) == 1 and among_letters and not dash_before:
            continue
        sure = (line.sure[at] if line.text[at] == text[at] else 0 for at in range(first, after))
        yield Group(
            run[0],
            tuple(sure),
            dash_before,
            text[after:].lstrip().startswith(_DASHES),
            _point(line, line.along[first], -_HALF_A_DIGIT),
            _point(line, line.along[after - 1], _HALF_A_DIGIT),
            line,
        )


def _as_digits(word: re.Match[str]) -> str:
    changed = word[0].translate(_LOOK_ALIKES)
    letters = sum(a != b for a, b in zip(word[0], changed, strict=True))
    # After two digits may stand a country's letter, as in "80D".
    is_country = re.fullmatch(r"\d\d[A-Z]-?", word[0])
    fits = letters == 1 < len(changed) and not is_country and re.fullmatch(r"[0-9.-]+", changed)
    return changed if fits else word[0]


def _direction(line: TextLine) -> complex:
    return complex(math.cos(line.angle), math.sin(line.angle))


def _point(line: TextLine, along: float, heights: float) -> complex:
    distance = (along - 0.5) * line.width + heights * line.height
    return complex(line.x, line.y) + distance * _direction(line)


def _offset(first: Group, second: Group, step: complex) -> complex | None:
    """The step as heights along the text and down from it. None between unlike sizes of text."""
    low, high = sorted((first.line.height, second.line.height))
    if first is second or not 0 < high <= _UNLIKE_HEIGHTS * low:
        return None
    longer = max(first.line, second.line, key=lambda line: line.width)
    return step / _direction(longer) / ((low + high) / 2)


def next_in_row(group: Group, groups: Sequence[Group]) -> tuple[Group, float] | None:
    """The nearest group to the right, and the gap before it."""
    gaps = [
        (other, offset.real)
        for other in groups
        if (offset := _offset(group, other, other.start - group.end)) is not None
        and abs(offset.imag) < _SAME_ROW
        and offset.real > -2 * _HALF_A_DIGIT
        and ((other.start - group.start) / _direction(group.line)).real > 0
    ]
    return min(gaps, key=lambda each: each[1], default=None)


def under(group: Group, groups: Sequence[Group]) -> Group | None:
    """The group that begins the next row, below this one."""
    below = [
        (other, offset)
        for other in groups
        if (offset := _offset(group, other, other.start - group.start)) is not None
        and _SAME_ROW < offset.imag < _NEXT_ROW
        and abs(offset.real) < _INDENT
    ]
    nearest = min((offset.imag for _, offset in below), default=0)
    row = [each for each in below if each[1].imag < nearest + _SAME_ROW]
    return min(row, key=lambda each: each[1].real)[0] if row else None
