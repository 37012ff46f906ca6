"""A vehicle's number as lists write it: with its painted letters, in pieces, or less a zero."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from kocnik.trains.vehicle_number import LENGTH, check_digit_ok

_GAP = r"[\s.\-‐‑–—/]{0,3}"
_FULL_NUMBER = re.compile(rf"'?((?:[0-9]{_GAP}){{11}}[0-9])(?:[.,]0+)?")
# RIV, TEN and the keeper's mark stand after the second and the fourth digit.
_BREAK = r"[\s.\-‐‑–—/()]{0,3}"
_MARKS = rf"((?:{_BREAK}[^\W\d_]{{1,12}}(?:(?<=G)[12]\b)?(?![^\W\d_])){{0,6}}){_BREAK}"
_PAINTED = re.compile(
    rf"(?<![0-9])([0-9]{{2}}){_MARKS}([0-9]{{2}}){_MARKS}((?:[0-9]{_GAP}){{7}}[0-9])(?![0-9])"
)
_ELEVEN = re.compile(rf"'?((?:[0-9]{_GAP}){{10}}[0-9])(?:[.,]0+)?")
# The number's groups end here: 31 78 5375 101-2.
_GROUP_ENDS = (2, 4, 8, 11)
# The third digit begins the country, and no country's code is under 20.
_LOWEST_COUNTRY = "20"
_LONGEST_TEXT = 300


class Painted(NamedTuple):
    """`marks` stood among the digits, and `rest` before and after them."""

    digits: str
    marks: str = ""
    rest: str = ""


def _digits(written: str) -> str:
    return re.sub("[^0-9]", "", written)


def _normal(written: str) -> str:
    return unicodedata.normalize("NFKC", written[:_LONGEST_TEXT])


def full_number(written: str) -> str | None:
    """The digits of a 12-digit vehicle number, however it is spaced."""
    found = _FULL_NUMBER.fullmatch(_normal(written))
    return _digits(found[1]) if found else None


def painted_number(written: str) -> Painted | None:
    """A 12-digit number with any words among or around its digits."""
    if digits := full_number(written):
        return Painted(digits)
    written = _normal(written)
    found = _PAINTED.search(written)
    if not found:
        return None
    before, after = written[: found.start()], written[found.end() :]
    # Further digits right beside it make it some other number.
    if re.search(rf"(?<![^\W\d_])[0-9]{_GAP}$", before) or re.match(rf"{_GAP}[0-9]", after):
        return None
    rest = " ".join(f"{before} {after}".split()).strip(" ,;:-–/()")
    return Painted(found[1] + found[3] + _digits(found[5]), f"{found[2]} {found[4]}".strip(), rest)


def with_lost_zero(written: str) -> str | None:
    """Eleven digits that are a sound number once a spreadsheet's dropped zero is back."""
    found = _ELEVEN.fullmatch(_normal(written))
    digits = f"0{_digits(found[1])}" if found else ""
    return digits if is_sound(digits) else None


def is_sound(digits: str) -> bool:
    return bool(check_digit_ok(digits)) and digits[2:4] >= _LOWEST_COUNTRY


@lru_cache(maxsize=4096)
def digits_of(written: str) -> str | None:
    """The twelve digits that a cell stands for."""
    if len(written) < LENGTH - 1:
        return None
    painted = painted_number(written)
    return painted.digits if painted else with_lost_zero(written)


def numbers_in(written: str) -> Iterator[re.Match[str]]:
    """Each stretch of a running text that is a sound number."""
    written = written[:_LONGEST_TEXT]
    for start in re.finditer("(?<![0-9])[0-9]", written):
        found = _PAINTED.match(written, start.start())
        if found and is_sound(found[1] + found[3] + _digits(found[5])):
            yield found


def holds_number(written: str) -> bool:
    return any(numbers_in(written)) or any(map(digits_of, [written, *written.split()[:20]]))


def piece_widths(rows: Sequence[Sequence[str]]) -> tuple[tuple[int, ...], int] | None:
    """How many digits each piece of a split number has, and how many rows then are sound.

    A piece that is stored as a figure has lost its leading zeros.
    """
    widest = tuple(max(map(len, column)) for column in zip(*rows, strict=True))
    cuts = combinations(_GROUP_ENDS, len(widest) - 1)
    usual = (tuple(end - start for start, end in pairwise((0, *ends, LENGTH))) for ends in cuts)
    fitting = [
        widths
        for widths in (widest, *usual)
        if sum(widths) == LENGTH
        and all(0 <= w - most <= 2 for w, most in zip(widths, widest, strict=True))
    ]
    scored = [(widths, sum(is_sound(joined(row, widths)) for row in rows)) for widths in fitting]
    return max(scored, key=lambda each: each[1], default=None)


def joined(pieces: Sequence[str], widths: Sequence[int]) -> str:
    return "".join(piece.zfill(width) for piece, width in zip(pieces, widths, strict=True))
