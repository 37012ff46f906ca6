"""A train's wagon list as CSV or XLSX. `read_wagon_list` gives the same vehicles back."""

import json
from collections.abc import Mapping
from decimal import Decimal

from kocnik.base.spreadsheet import Cell, csv_chunks
from kocnik.base.texts import Language, number
from kocnik.base.xlsx import xlsx_chunks
from kocnik.trains.hazards import hazards_written
from kocnik.trains.open_defects import for_outsiders
from kocnik.trains.train import LoadDevice, Marking, Train, Vehicle
from kocnik.trains.vehicle_number import grouped
from kocnik.wagon_lists.vehicles.brakes import G_PLATE, MIDDLE_STAGE
from kocnik.wagon_lists.vehicles.drafts import FLAGS, NESTED, WORDS
from kocnik.wagon_lists.words import vocabulary
from kocnik.wagon_lists.words.cells import full_number
from kocnik.wagon_lists.words.vocabulary import BRAKED, word_for

_ALWAYS = ("ordinal", "type", "number", "series", "axles", "length_m", "tare_t", "load_t", "brake")
_FIGURES = ("axles", "length_m", "tare_t")
_DEVICE = ("device", "empty_t", "loaded_t", "changeover_t", "lever", "max_t", "load_table")


def wagon_list_csv(train: Train, language: Language = "hr") -> bytes:
    return b"".join(csv_chunks(_table(train, language), language))


def wagon_list_xlsx(train: Train, language: Language = "hr") -> bytes:
    table = _table(train, language)
    columns = zip(*table, strict=True)
    widths = [min(50, max(len(str(cell or "")) for cell in column) + 3) for column in columns]
    return b"".join(xlsx_chunks(table, widths))


def _table(train: Train, language: Language) -> list[list[Cell]]:
    """Beyond the usual columns, only those that some vehicle needs."""
    rows = [
        {"ordinal": ordinal} | _cells(for_outsiders(vehicle), language)
        for ordinal, vehicle in enumerate(train.vehicles, 1)
    ]
    markings = [f"{BRAKED}:{marking}" for marking in vocabulary.values_of("marking")]
    others = ("position", *markings, *_DEVICE, "defects", *FLAGS, "max_speed_kmh", "coach_type")
    optional = (
        *others,
        *WORDS,
        *G_PLATE,
        *MIDDLE_STAGE,
        "holding_force_kn",
        "speed_loaded_kmh",
        *NESTED,
        "hazards",
        "remark",
        "remark_read",
        "unknown",
    )
    used = [
        key
        for key in optional
        if any(row.get(key) is not None for row in rows) or key == "hand_brake"
    ]
    keys = [*_ALWAYS, *used]
    no = word_for("flag", "no", language)
    return [
        [_heading(key, language) for key in keys],
        *([row.get(key, no if key in FLAGS else None) for key in keys] for row in rows),
    ]


def _heading(key: str, language: Language) -> str:
    name, unit = vocabulary.column_name(key, language), vocabulary.measure_of(key)
    return f"{name} ({unit})" if unit else name


def _cells(vehicle: Vehicle, language: Language) -> dict[str, Cell]:
    values = dict(vehicle)
    plain = (
        "series",
        "axles",
        "length_m",
        "tare_t",
        "load_t",
        "max_speed_kmh",
        "coach_type",
        "holding_force_kn",
        "speed_loaded_kmh",
    )
    cells: dict[str, Cell] = {key: values[key] for key in plain}
    # Grouped, since Excel would show twelve bare digits as 3,17854E+11 and save them so.
    digits = full_number(vehicle.number or "")
    cells["number"] = grouped(digits) if digits else vehicle.number
    cells |= _left_out_cells(vehicle, language) | _word_cells(vehicle, language)
    cells |= {f"{BRAKED}:{marking}": mass for marking, mass in vehicle.braked_t.items()}
    nested = vehicle.model_dump(mode="json", include=set(NESTED), exclude_defaults=True)
    cells |= {key: json.dumps(value) for key, value in nested.items()}
    defects = [word_for("defects", defect, language) for defect in vehicle.defects]
    cells["hazards"] = hazards_written(vehicle.hazards) or None
    cells["remark" if "remark" in vehicle.unknown else "remark_read"] = vehicle.remark
    cells["defects"] = ", ".join(defects) or None
    cells |= _device_cells(vehicle.load_device, language) if vehicle.load_device else {}
    return _with_unknowns(cells, vehicle, language)


def _with_unknowns(cells: dict[str, Cell], vehicle: Vehicle, language: Language) -> dict[str, Cell]:
    """An unknown key is a blank cell, and the last column names it."""
    blank = {*vehicle.unknown, *(_DEVICE if "load_device" in vehicle.unknown else ())} - {"remark"}
    cells = {key: None if key.partition(":")[0] in blank else cell for key, cell in cells.items()}
    cells |= dict.fromkeys(blank & set(FLAGS))
    names = [
        key if key == "load_device" else vocabulary.column_name(key, language)
        for key in vehicle.unknown
    ]
    has_mass = vehicle.braked_t or vehicle.load_device or vehicle.distributors
    has_gaps = vehicle.braked and not (vehicle.position and has_mass)
    if names or has_gaps or any(cells[key] is None for key in _FIGURES):
        cells["unknown"] = " / ".join(names)
    return cells


def _left_out_cells(vehicle: Vehicle, language: Language) -> dict[str, Cell]:
    """Where a blank would be read back as something else."""
    cells: dict[str, Cell] = {}
    if vehicle.type == "wagon" and vehicle.load_t is None:
        cells["load_t"] = word_for("left_out", "left_out", language)
    if vehicle.position is None and vehicle.braked and len(vehicle.braked_t) == 1:
        # Or the one braked mass would be taken to tell the position.
        cells["position"] = word_for("unknown", "unknown", language)
    return cells


def _word_cells(vehicle: Vehicle, language: Language) -> dict[str, Cell]:
    values = dict(vehicle)
    cells: dict[str, Cell] = {
        key: word_for(key, values[key], language)
        for key in ("type", "brake", "position", *WORDS)
        if values[key] and (key != "role" or values[key] != "working")
    }
    return cells | {key: word_for("flag", "yes", language) for key in FLAGS if values[key]}


def _device_cells(device: LoadDevice, language: Language) -> dict[str, Cell]:
    cells: dict[str, Cell] = {key: value for key, value in device if isinstance(value, Decimal)}
    cells["device"] = word_for("device", device.kind, language)
    if device.kind == "table":
        cells["load_table"] = " / ".join(
            f"{number(row.gross_t, language)}: {_marked(row.braked_t, language)}"
            for row in device.rows
        )
    elif device.kind != "continuous" and device.lever:
        cells["lever"] = word_for("lever", device.lever, language)
    return cells


def _marked(masses: Mapping[Marking, Decimal], language: Language) -> str:
    return " ".join(
        f"{word_for('marking', marking, language)}={number(mass, language)}"
        for marking, mass in masses.items()
    )
