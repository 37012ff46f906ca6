"""One vehicle's cells, and the figures and words in them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial

from kocnik.trains import vehicle_number
from kocnik.wagon_lists.preview import Inquiry, Label, excerpt, refusal, said
from kocnik.wagon_lists.words import vocabulary
from kocnik.wagon_lists.words.numbers import full_number, painted_number, with_lost_zero

__all__ = [
    "Cell",
    "Row",
    "figure_in",
    "figure_readings",
    "full_number",
    "vehicle_number_in",
    "whole_number_in",
    "word_in",
    "word_options",
]

_FIGURE = re.compile(
    r"(?P<digits>[+-]?[0-9.,' ]{0,30}[0-9])(?P<exponent>e[+-]?[0-9]{1,2})? ?(?P<unit>[a-z/]*)\.?"
)
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*(?!\1)([.,][0-9]+)?")
_PLAIN = re.compile(r"[+-]?[0-9]*[.,]?[0-9]+")
_SHORTENED_NUMBER = re.compile(r"[0-9][.,][0-9]+E\+?[0-9]{1,2}", re.IGNORECASE)


@dataclass(frozen=True)
class Cell:
    """`unit` is the one that the cell's column is in. An `inherited` one is merged upward."""

    text: str
    place: Label
    unit: str | None = None
    heading: str = ""
    struck: bool = False
    inherited: bool = False
    # Its column is not understood.
    strange: bool = False

    @property
    def blank(self) -> bool:
        return not self.text.strip("-–—/ ")

    @property
    def unknown(self) -> bool:
        return vocabulary.meaning("unknown", self.text) is not None

    @cached_property
    def filled(self) -> bool:
        return not (self.blank or self.struck or self.unknown)

    @cached_property
    def figure(self) -> Decimal | None:
        """Also of a cell that is struck through."""
        return next(iter(figure_readings(self)), None)


@dataclass
class Row:
    """`cells` by column key; `remarks` are the cells of columns that have none.

    A key that several columns may share is followed by `@` and the column. `unused` are the cells
    of columns that are known to be of no use, which are read only for what they say of a brake.
    """

    number: int
    place: Label
    cells: dict[str, Cell]
    remarks: list[Cell] = field(default_factory=list)
    unused: list[Cell] = field(default_factory=list)
    hidden: bool = False

    @property
    def texts(self) -> list[str]:
        cells = (*self.cells.values(), *self.remarks, *self.unused)
        return [cell.text for cell in cells if cell.text]

    @property
    def withdrawn(self) -> bool:
        """Hidden, or with its number struck through."""
        return self.hidden or ("number" in self.cells and self.cells["number"].struck)

    def every(self, key: str) -> list[Cell]:
        return [cell for name, cell in self.cells.items() if name.partition("@")[0] == key]

    def figure(self, key: str) -> Decimal | None:
        cell = self.filled(key)
        return cell.figure if cell else None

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
    # A star refers to a footnote.
    written = vocabulary.latin(cell.text[:80]).replace("−", "-").rstrip("*")
    found = _FIGURE.fullmatch(" ".join(written.split()))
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


def vehicle_number_in(cell: Cell) -> str:
    written = cell.text
    if _SHORTENED_NUMBER.fullmatch(written):
        exact = Decimal(written.replace(",", "."))
        if len(exact.as_tuple().digits) < min(12, exact.adjusted() + 1) or exact.adjusted() < 10:
            raise refusal("shortened-number", cell.place, value=written)
        written = str(int(exact))
    painted = painted_number(written)
    digits = painted.digits if painted else with_lost_zero(written)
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
