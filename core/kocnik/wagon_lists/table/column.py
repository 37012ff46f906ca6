"""One column of a wagon list."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from kocnik.wagon_lists.formats.lines import GridLine
from kocnik.wagon_lists.preview import Label, excerpt, label
from kocnik.wagon_lists.words import numbers
from kocnik.wagon_lists.words.cells import Cell


@dataclass(frozen=True)
class Column:
    """A number that is split over columns has `pieces`: each one's index and count of digits."""

    index: int
    heading: str = ""
    key: str | None = None
    unit: str | None = None
    pieces: tuple[tuple[int, int], ...] = ()

    @property
    def letter(self) -> str:
        high, low = divmod(self.index, 26)
        return (chr(64 + high) if high else "") + chr(65 + low)

    @property
    def title(self) -> str:
        return excerpt(" ".join(self.heading[:200].split()))

    @property
    def name(self) -> str:
        return f"{self.letter} «{self.title}»" if self.title else self.letter

    @property
    def place(self) -> Label:
        return label("at.column", column=self.name)

    def cell(self, line: GridLine) -> Cell:
        place = label("at.cell", row=line.number, column=self.name)
        written = self._whole_number(line) if self.pieces else line.cell(self.index)
        struck, inherited = self.index in line.struck, self.index in line.inherited
        return Cell(written, place, self.unit, self.title, struck, inherited)

    def filled(self, lines: Sequence[GridLine]) -> list[Cell]:
        cells = (self.cell(line) for line in lines if line.cell(self.index))
        return [cell for cell in cells if cell.filled]

    def _whole_number(self, line: GridLine) -> str:
        pieces = [piece_in(line.cell(index)) for index, _ in self.pieces]
        widths = [width for _, width in self.pieces]
        if all(pieces) and numbers.full_number(whole := numbers.joined(pieces, widths)):
            return whole
        span = line.cells[self.index : self.pieces[-1][0] + 1]
        return " ".join(filter(None, span))


def piece_in(written: str) -> str:
    """The digits of a cell that holds a part of a number, perhaps beside its painted letters."""
    found = re.fullmatch(r"[^0-9]{0,20}([0-9][0-9 \-–]{0,16})(?:[.,]0)?[^0-9]{0,20}", written)
    return re.sub("[^0-9]", "", found[1]) if found else ""
