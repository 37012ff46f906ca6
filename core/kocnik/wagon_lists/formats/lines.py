"""A table's rows as text and within limits, with the marks that change what a cell says."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from kocnik.base.errors import Problem
from kocnik.base.spreadsheet import printable, unguarded
from kocnik.wagon_lists.preview import label, refusal, said

MAX_ROWS = 2000
MAX_COLUMNS = 100
MAX_CELL_CHARACTERS = 10_000
MAX_SHEETS = 20
# In one sheet. A workbook can name one long text from a great many cells.
MAX_CHARACTERS = 2_000_000

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_EXCEL_TEXT = re.compile(r'="(.*)"')
# Plain text strikes through with a combining stroke after each character, or as Markdown does.
_STROKES = re.compile("[\u0335-\u0338]")
_STRUCK_TEXT = re.compile("~~([^~]+)~~|((?:.[\u0335-\u0338])+)")
_NOTHING_NEW = re.compile(r"\W*(?:t|kg|m)?\W*", re.IGNORECASE)


class Run(NamedTuple):
    """A stretch of a cell's text. A cell with several is given to `Grid.add` as a list."""

    text: str
    struck: bool = False


class Span(NamedTuple):
    """Merged cells: row numbers and column indexes, both ends included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class GridLine:
    """`number` is the row as a spreadsheet or an editor counts it.

    `struck` and `inherited` hold column indexes; an inherited cell is merged with the one above
    and repeats its text. `beside` gives the first column of each cell merged from the left.
    """

    number: int
    cells: Sequence[str]
    struck: frozenset[int] = frozenset()
    inherited: frozenset[int] = frozenset()
    beside: Mapping[int, int] = field(default_factory=dict)
    comments: tuple[str, ...] = ()
    hidden: bool = False

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass
class Grid:
    """The rows that hold something. `fault` is why the rest could not be read.

    `delimiter` is what a text was split at.
    """

    name: str = ""
    lines: list[GridLine] = field(default_factory=list)
    fault: Problem | None = None
    delimiter: str = ""
    characters: int = 0

    def add(
        self,
        number: int,
        values: Iterable[object],
        *,
        comments: Iterable[str] = (),
        hidden: bool = False,
    ) -> None:
        read = [_cell(value) for value in values]
        while read and not read[-1].text:
            read.pop()
        if not read:
            return
        cells = [each.text for each in read]
        self.characters += sum(map(len, cells))
        if number > MAX_ROWS:
            self.fault = said("too-many-rows", limit=MAX_ROWS)
        elif len(cells) > MAX_COLUMNS:
            self.fault = said("too-many-columns", label("at.row", row=number), limit=MAX_COLUMNS)
        elif max(map(len, cells)) > MAX_CELL_CHARACTERS:
            self.fault = said("long-cell", label("at.row", row=number), limit=MAX_CELL_CHARACTERS)
        elif self.characters > MAX_CHARACTERS:
            self.fault = said("too-much-text", limit=MAX_CHARACTERS)
        else:
            struck = frozenset(at for at, each in enumerate(read) if each.struck and each.text)
            notes = tuple(filter(None, (_tidy(each[:MAX_CELL_CHARACTERS]) for each in comments)))
            self.lines.append(GridLine(number, cells, struck, comments=notes, hidden=hidden))

    def merge(self, spans: Iterable[Span]) -> None:
        """Call it once, after the last row."""
        lines = {line.number: line for line in self.lines}
        below: dict[int, dict[int, GridLine]] = {}
        beside: dict[int, dict[int, int]] = {}
        room = 2 * MAX_ROWS * MAX_COLUMNS
        for top, bottom, left, right in spans:
            if top not in lines or left < 0 or not lines[top].cell(left):
                continue
            covered = dict.fromkeys(range(left + 1, min(right + 1, MAX_COLUMNS)), left)
            for number in range(top, min(bottom, MAX_ROWS) + 1):
                # Only spans that overlap can cover more cells than a table has.
                if (room := room - len(covered) - 1) < 0:
                    raise refusal("bad-workbook")
                beside.setdefault(number, {}).update(covered)
                if number > top:
                    below.setdefault(number, {})[left] = lines[top]
        self.lines = [
            _merged(line, below.get(line.number, {}), beside.get(line.number, {}))
            for line in self.lines
        ]


def _merged(line: GridLine, origins: Mapping[int, GridLine], beside: Mapping[int, int]) -> GridLine:
    origins = {index: origin for index, origin in origins.items() if not line.cell(index)}
    width = max(len(line.cells), max(origins, default=0) + 1)
    return replace(
        line,
        cells=[origins.get(index, line).cell(index) for index in range(width)],
        struck=line.struck | {index for index, origin in origins.items() if index in origin.struck},
        inherited=frozenset(origins),
        beside=beside,
    )


def _cell(value: object) -> Run:
    if value is None or value == "":
        return Run("")
    if isinstance(value, list):
        if any(run.struck for run in value):
            return _corrected(value)
        value = "".join(run.text for run in value)
    written = cell_text(value)
    if "~~" not in written and not _STROKES.search(written):
        return Run(_tidy(written))
    parts = enumerate(_STRUCK_TEXT.split(written))
    return _corrected([Run(_STROKES.sub("", part), at % 3 > 0) for at, part in parts if part])


def _corrected(runs: Sequence[Run]) -> Run:
    """Of a cell that is partly struck through, only the correction counts."""
    standing = _tidy("".join(run.text for run in runs if not run.struck))
    if any(run.struck and run.text.strip() for run in runs) and _NOTHING_NEW.fullmatch(standing):
        return Run(_tidy("".join(run.text for run in runs)), struck=True)
    return Run(standing)


def cell_text(value: object) -> str:
    # Fifteen digits are what a spreadsheet shows; the rest is binary noise.
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _tidy(written: str) -> str:
    written = unicodedata.normalize("NFC", printable(_INVISIBLE.sub("", written))).strip()
    quoted = _EXCEL_TEXT.fullmatch(written)
    return quoted[1] if quoted else unguarded(written)
