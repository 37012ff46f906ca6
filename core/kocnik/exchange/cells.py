"""One vehicle's cells, and the figures and words in them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial

from kocnik import vehicle_number
from kocnik.exchange import vocabulary
from kocnik.exchange.preview import Inquiry, Label, excerpt, refusal, said

_FIGURE = re.compile(
    r"(?P<digits>[+-]?[0-9.,' ]{0,30}[0-9])(?P<exponent>e[+-]?[0-9]{1,2})? ?(?P<unit>[a-z/]*)\.?"
)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*(?!\1)([.,][0-9]+)?")
_PLAIN = re.compile(r"[+-]?[0-9]*[.,]?[0-9]+")
_FULL_NUMBER = re.compile(r"'?((?:[0-9][\s.\-‐–—]{0,3}){11}[0-9])(?:[.,]0+)?")
_SHORTENED_NUMBER = re.compile(r"[0-9][.,][0-9]+E\+?[0-9]{1,2}", re.IGNORECASE)


@dataclass(frozen=True)
class Cell:
    """`unit` is the one that the cell's column is in."""

    text: str
    place: Label
    unit: str | None = None

    @property
    def blank(self) -> bool:
        return not self.text.strip("-–—/ ")

    @property
    def unknown(self) -> bool:
        return vocabulary.meaning("unknown", self.text) is not None

    @property
    def filled(self) -> bool:
        return not self.blank and not self.unknown


@dataclass
class Row:
    """`cells` by column key; `remarks` are the cells of columns that have none."""

    number: int
    place: Label
    cells: dict[str, Cell]
    remarks: list[Cell] = field(default_factory=list)

    def filled(self, key: str) -> Cell | None:
        cell = self.cells.get(key)
        return cell if cell and cell.filled else None

    def place_of(self, key: str) -> Label:
        return self.cells[key].place if key in self.cells else self.place


def _digit_readings(digits: str, small_unit: bool) -> Iterator[str]:
    """24.000 is twenty-four in tonnes and twenty-four thousand in kilograms: nothing else fits."""
    grouped = _GROUPED.fullmatch(digits)
    thousands = [digits.replace(grouped[1], "")] if grouped else []
    decimal = [digits] if _PLAIN.fullmatch(digits) else []
    for reading in thousands + decimal if small_unit else decimal + thousands:
        yield reading.replace(",", ".")


def figure_readings(cell: Cell) -> list[Decimal]:
    """What the cell may say, likeliest first, in the train file's unit. Empty if no figure."""
    found = _FIGURE.fullmatch(" ".join(vocabulary.plain(cell.text[:80]).replace("−", "-").split()))
    if not found:
        return []
    measure, scale = vocabulary.UNITS.get(cell.unit or "", (None, Decimal(1)))
    if found["unit"]:
        unit = vocabulary.unit_named(found["unit"].replace("/", ""))
        if not unit or vocabulary.UNITS[unit][0] != measure:
            return []
        scale = vocabulary.UNITS[unit][1]
    exponent = found["exponent"] or ""
    readings = _digit_readings(found["digits"], small_unit=scale < 1 and not exponent)
    return [Decimal(reading + exponent) * scale for reading in readings]


def figure_in(cell: Cell) -> Decimal:
    readings = figure_readings(cell)
    if not readings:
        raise refusal("not-a-figure", cell.place, value=excerpt(cell.text))
    return readings[0]


def whole_number_in(cell: Cell) -> int:
    figure = figure_in(cell)
    if figure != figure.to_integral_value():
        raise refusal("not-whole", cell.place, value=excerpt(cell.text))
    return int(figure)


def full_number(written: str) -> str | None:
    """The digits of a 12-digit vehicle number, however it is spaced."""
    found = _FULL_NUMBER.fullmatch(unicodedata.normalize("NFKC", written))
    return re.sub("[^0-9]", "", found[1]) if found else None


def vehicle_number_in(cell: Cell) -> str:
    written = cell.text
    if _SHORTENED_NUMBER.fullmatch(written):
        exact = Decimal(written.replace(",", "."))
        if len(exact.as_tuple().digits) < 12:
            raise refusal("shortened-number", cell.place, value=written)
        written = str(int(exact))
    digits = full_number(written)
    return vehicle_number.grouped(digits) if digits else written


def word_options(*groups: str) -> dict[str, Label]:
    return {
        value: partial(vocabulary.word_for, group, value)
        for group in groups
        for value in vocabulary.values_of(group)
    }


def word_in(cell: Cell, inquiry: Inquiry, key: str, *groups: str) -> str | None:
    """The value that the cell names. A strange word is asked about once for its whole column."""
    for group in groups:
        if value := vocabulary.meaning(group, cell.text):
            return value
    word = vocabulary.folded(cell.text)[:40] or cell.text[:40]
    problem = said("ask.word", cell.place, value=excerpt(cell.text))
    return inquiry.ask(f"{key}-{word}", problem, word_options(*groups))
