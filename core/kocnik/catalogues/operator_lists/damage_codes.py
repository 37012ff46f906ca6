"""An operator's own damage codes, for the tester to pick from at a defect."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Annotated

from pydantic import Field, StringConstraints

from kocnik.base.model import Model, Name
from kocnik.base.texts import LANGUAGES, text
from kocnik.catalogues.operator_lists.reading import (
    Cells,
    Listed,
    Shape,
    bad_cell,
    read_list,
    validated,
)
from kocnik.procedure.definitions import procedure_table
from kocnik.wagon_lists.preview import Label
from kocnik.wagon_lists.words.cells import Cell
from kocnik.wagon_lists.words.vocabulary import folded

MAX_CODES = 1500
# What spreadsheets make of 3.2.1 and 3.2: 3.2.2001, 2001-02-03 00:00:00, 2/3/2001, 03.vlj, 3-Feb.
_DATE = re.compile(
    r"[0-9]{1,2}[./] ?[0-9]{1,2}[./] ?(19|20)[0-9]{2}\.?( .*)?|(19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}.*"
    r"|[0-9]{1,2}[.-](sij|vlj|ožu|tra|svi|lip|srp|kol|ruj|lis|stu|pro"
    r"|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)",
    re.IGNORECASE,
)


class DamageCode(Model):
    """`defects` are those of the app that it is offered at; with none it is offered at all."""

    code: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=20)]
    text: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300)]
    defects: tuple[Name, ...] = Field(default=(), max_length=100)


class DamageCodes(Model):
    """An operator's whole list, in his own order, as the office sends it to the tablets."""

    items: tuple[DamageCode, ...] = ()


def read_damage_codes(data: bytes) -> Listed[DamageCode]:
    """Raises InputError with the row and column of each problem."""
    shape = Shape("damage-codes", ("code", "text"), MAX_CODES, _code, lambda each: each.code, {})
    return read_list(data, shape)


def codes_for(codes: Iterable[DamageCode], defect: str, typed: str = "") -> list[DamageCode]:
    """Those that name this defect, then those that name none; with `typed`, those that have it."""
    offered = [each for each in codes if defect in each.defects or not each.defects]
    wanted = typed.strip().casefold()
    found = [
        each
        for each in offered
        if each.code.casefold().startswith(wanted) or (folded(typed) or "\0") in folded(each.text)
    ]
    return sorted(found, key=lambda each: not each.defects)


@cache
def _defects_by_name() -> dict[str, list[str]]:
    """Procedures may each have a defect of one name."""
    by_name: dict[str, list[str]] = {}
    for defect in procedure_table("defects"):
        names = (defect, *(text(f"defects.{defect}.name", each) for each in LANGUAGES))
        for name in set(map(folded, names)):
            by_name.setdefault(name, []).append(defect)
    return by_name


def _defects(cell: Cell, separators: str = ";,") -> list[str]:
    """A name may have a comma of its own, so the cell is split only as far as it must be."""
    if named := _defects_by_name().get(folded(cell.text)):
        return named
    if not separators:
        raise bad_cell("not-a-defect", cell)
    parts = (replace(cell, text=part.strip()) for part in cell.text.split(separators[0]))
    return [each for part in parts if part.filled for each in _defects(part, separators[1:])]


def _code(cells: Cells, row: Label) -> DamageCode:
    if _DATE.fullmatch(cells["code"].text):
        raise bad_cell("became-a-date", cells["code"])
    fields: dict[str, object] = {k: cells[k].text for k in ("code", "text") if not cells[k].blank}
    if "defects" in cells and cells["defects"].filled:
        fields["defects"] = tuple(dict.fromkeys(_defects(cells["defects"])))
    return validated(DamageCode, fields, cells, row)
