"""Kočnik's own brake sheet, read from its print where it carries no train file."""

import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from typing import Any

from pydantic import ValidationError

from kocnik.trains.train import UnknownKey, Vehicle
from kocnik.trains.unknown import with_unknown
from kocnik.wagon_lists.formats.lines import Grid
from kocnik.wagon_lists.preview import refusal

# Released sheets are read too, so these do not follow the form's texts.
_FIRST_HEADING = "Mjesto Reihung Position"
_POSITION = re.compile("[0-9]{1,3}")
_COUNT = "19 Broj vozila"
_COLUMNS = {
    "Vehicle number": "number",
    "Gattung Class": "series",
    "Achsen Axles": "axles",
    "Länge Length": "length_m",
    "Ladung Load": "load_t",
    "Gross mass": "gross",
    "Block type": "friction",
    "Brake position": "position",
    "Braked mass": "braked",
    "Holding force": "holding_force_kn",
    "Top speed": "max_speed_kmh",
    "Remark": "remark",
}
_FRICTIONS = {"GG": "cast-iron", "D": "disc", "K/L/LL": "composite"}
_ISOLATED = "Kočnica isključena / Bremse aus / Brake isolated"
# The print shows what a brake counts, and nothing of the plate that it comes from.
_NOT_PRINTED: tuple[UnknownKey, ...] = (
    "load_device",
    "speed_regime",
    "no_gp_changeover",
    "must_run_last",
)
_OF_A_COACH: tuple[UnknownKey, ...] = ("emergency_brake", "accelerator", "ep", "occupied")

_Row = dict[str, str]


def _rows(grid: Grid) -> Iterator[tuple[int, _Row]]:
    """Each with its position. Only the working traction's table has no loads."""
    columns: dict[str, int] = {}
    for line in grid.lines:
        cells = [" ".join(each.split()) for each in line.cells] or [""]
        if cells[0].endswith(_FIRST_HEADING):
            columns = {
                key: at
                for at, cell in enumerate(cells)
                for end, key in _COLUMNS.items()
                if cell.endswith(end)
            }
        elif columns and _POSITION.fullmatch(cells[0]):
            yield int(cells[0]), {key: "".join(cells[at : at + 1]) for key, at in columns.items()}


def _figure(row: _Row, key: str) -> Decimal | None:
    written = row.get(key, "").replace(" ", "").replace(",", ".")
    return None if written in ("", "–") else Decimal(written)


def _vehicle(row: _Row) -> Vehicle:
    is_working, number, position = "load_t" not in row, row["number"], row["position"]
    gross, load, braked = (_figure(row, key) for key in ("gross", "load_t", "braked"))
    words = row["remark"].replace(_ISOLATED, "").split()
    marks = {each.rstrip(",") for each in words}
    rest = " ".join(each for each in words if each.rstrip(",") not in ("RID", "RK"))
    is_traction = is_working or number.startswith("9")
    is_coach = not is_traction and number.startswith(("5", "6", "7"))
    is_on = position not in ("", "–")
    fields: dict[str, Any] = {
        key: _figure(row, key) for key in ("axles", "length_m", "holding_force_kn", "max_speed_kmh")
    } | {
        "type": "traction" if is_traction else "coach" if is_coach else "wagon",
        "role": "banker"
        if "Banker" in marks
        else "dead"
        if is_traction and not is_working
        else "working",
        "number": number or None,
        "series": row["series"] or None,
        "tare_t": gross and (gross / 1000 if is_working else gross - (load or 0)),
        "load_t": load,
        "position": position if is_on else None,
        "braked_t": {position: braked} if is_on and braked else {},
        "brake": "isolated" if _ISOLATED in row["remark"] else "on",
        "friction": _FRICTIONS.get(row["friction"].replace(" ", "")),
        "hand_brake": "RK" in marks,
        "dangerous_goods": "RID" in marks,
        "remark": rest[:200] or None,
    }
    needed: list[UnknownKey] = ["axles", "length_m", "tare_t", "position", "braked_t", "hand_brake"]
    unknown = [key for key in needed if not fields[key]]
    unknown += () if is_traction else _NOT_PRINTED
    unknown += _OF_A_COACH if is_coach else ()
    unknown += ["load_t"] if load is None and not is_traction else []
    unknown += ["defects"] if rest else []
    unknown += ["brake"] if (rest or not is_on) and fields["brake"] == "on" else []
    return with_unknown(Vehicle.model_validate(fields), *unknown)


def printed_vehicles(grid: Grid) -> list[Vehicle] | None:
    """None unless it is such a sheet. One with a row missing or unreadable is refused."""
    if not (rows := sorted(_rows(grid), key=lambda pair: pair[0])):
        return None
    counts = (line.cells for line in grid.lines if "".join(line.cells[:1]).startswith(_COUNT))
    stated = [int(each) for cells in counts for each in cells if _POSITION.fullmatch(each)]
    if [at for at, _ in rows] != list(range(1, max(stated, default=0) + 1)):
        raise refusal("own-paper.incomplete")
    try:
        return [_vehicle(row) for _, row in rows]
    except (InvalidOperation, KeyError, ValidationError):
        raise refusal("own-paper.incomplete") from None
