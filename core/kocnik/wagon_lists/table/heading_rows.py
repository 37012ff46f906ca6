"""Reads headings that stand in one row or in several, with groups over their columns."""

import re
from collections.abc import Sequence
from itertools import pairwise

from kocnik.wagon_lists.formats.lines import GridLine
from kocnik.wagon_lists.table.column import Column
from kocnik.wagon_lists.words import numbers, vocabulary
from kocnik.wagon_lists.words.headings import heading_key, terms_of

_FIGURE = re.compile(r"[+-]?[0-9][0-9., ]*")
# What a row under the headings may say of a split number: "1+2", "5-8", "12".
_DIGIT_PLACES = re.compile(r"(?:1[0-2]|[1-9])\.?(?: ?[-–+,] ?(?:1[0-2]|[1-9])\.?)*")
_VAGUE = (None, "number", "ordinal", "series", "type")
_GREEDY = ("dangerous_goods", "label", "remark", "unused")
_COLUMN_NUMBER = re.compile(r"\(?([0-9]{1,2})[a-z]?[.)]?")


def may_be_headings(line: GridLine) -> bool:
    """A row with a vehicle's number or a figure is none, unless those count a number's digits."""
    own = [cell for index, cell in enumerate(line.cells) if cell and index not in line.inherited]
    figures = [cell for cell in own if _FIGURE.fullmatch(cell[:40])]
    if figures and not _counts_digits(own):
        return False
    return not any(numbers.digits_of(cell) for cell in own if len(cell) > 10)


def _counts_digits(cells: Sequence[str]) -> bool:
    places = [cell for cell in cells if re.match("[0-9]", cell)]
    if not all(_DIGIT_PLACES.fullmatch(cell[:40]) for cell in places):
        return False
    counted = [int(each) for cell in places for each in re.findall("[0-9]+", cell)]
    return len(places) > 1 and counted[-1] == 12 and counted == sorted(set(counted))


def numbers_columns(line: GridLine) -> bool:
    """Forms number their columns in a row under the headings."""
    found = [_COLUMN_NUMBER.fullmatch(cell) for cell in " ".join(line.cells)[:400].split()]
    counted = [int(each[1]) for each in found if each]
    steps = {after - before for before, after in pairwise(counted)}
    return len(counted) == len(found) > 2 and counted[0] < 2 and 1 in steps and steps <= {0, 1}


def only_qualifies(line: GridLine) -> bool:
    """A row of units, or of the digits that each piece of a number holds."""
    own = [cell for index, cell in enumerate(line.cells) if cell and index not in line.inherited]
    parts = [vocabulary.split_heading(cell) for cell in own]
    has_units = any(unit for _, unit in parts) and not any(re.search("[0-9]", n) for n, _ in parts)
    return has_units or _counts_digits(own) or numbers_columns(line)


def known(columns: Sequence[Column]) -> int:
    return len({column.key for column in columns if column.key not in (None, "unused", "train")})


def headed_columns(rows: Sequence[GridLine]) -> list[Column]:
    rows = [row for row in rows if not numbers_columns(row)]
    width = max((max(len(row.cells), max(row.beside, default=0) + 1) for row in rows), default=0)
    return [_column(rows, index) for index in range(width)]


def _own(row: GridLine, index: int) -> str:
    return "" if index in row.inherited else row.cell(index)


def _group(rows: Sequence[GridLine], at: int, index: int) -> str:
    """The heading that reaches over this column from the left.

    A file without merged cells leaves a group's further cells empty.
    """
    row, below = rows[at], rows[at + 1 :]
    if index in row.beside:
        return _own(row, row.beside[index])
    if row.beside or row.cell(index):
        return ""
    for left in range(index, -1, -1):
        if not any(_own(each, left) for each in below):
            return ""
        if row.cell(left):
            return _own(row, left)
        if any(each.cell(left) for each in rows[:at]):
            return ""
    return ""


def _column(rows: Sequence[GridLine], index: int) -> Column:
    own = [written for row in rows if (written := _own(row, index))]
    whole = [_own(row, index) or _group(rows, at, index) for at, row in enumerate(rows)]
    whole = [written for written in whole if written] if own else []
    for parts in _readings(own, whole):
        if parts and (key := heading_key(_joined(parts))):
            heading = _joined(parts if len(parts) > len(own) else own)
            return Column(index, heading, key, _unit(key, own, whole))
    heading = _joined(whole)
    return Column(index, heading, None, vocabulary.split_heading(heading)[1])


def _readings(own: list[str], whole: list[str]) -> list[list[str]]:
    """With its group first: "Number" under "Container" is not the vehicle's."""
    readings = [whole[start:] for start in range(len(whole))]
    readings += [own, *([each] for each in own if not terms_of(" ".join(set(own) - {each})))]
    readings += [["\n".join(own)]] if len(own) > 2 else []
    # A group such as "RID" makes a vague heading its own, but not one such as "Axles".
    if heading_key(_joined(own)) not in _VAGUE and heading_key(_joined(whole)) in _GREEDY:
        readings.insert(0, own)
    return readings


def _unit(key: str, own: Sequence[str], whole: Sequence[str]) -> str | None:
    """The column's own, or else that of the nearest group whose unit fits."""
    units = [unit for each in whole if (unit := vocabulary.split_heading(each)[1])]
    measure = vocabulary.measure_of(key)
    fitting = [unit for unit in units if vocabulary.UNITS[unit][0] == measure]
    return vocabulary.split_heading(" ".join(own))[1] or next(reversed(fitting), None)


def _joined(parts: Sequence[str]) -> str:
    """A word that was broken at the end of a line is whole again."""
    return re.sub(r"(?<=[^\W\d_]{2})-\s+(?=[a-zà-ž])", "", " ".join(each[:100] for each in parts))
