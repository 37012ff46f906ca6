"""The columns of each CSV file of a table set, with the pattern that its cells must match."""

from kocnik.rulebooks import table_files
from kocnik.rulebooks.traction import DEAD_KIND, MASS_COLUMNS

WHOLE = r"[1-9][0-9]{0,3}"
GRADIENT = r"[0-9]{1,2}(\.[0-9]{1,2})?"
TONNES = r"[1-9][0-9]{0,2}(\.[0-9]{1,3})?"
NOTE = r".{0,300}"
_SERIES = {"series": r"[0-9] [0-9]{3}", "subseries": r"([0-9]{3}(-[0-9]{3}|\*)?)?"}


def _optional(pattern: str) -> str:
    return f"({pattern})?"


COLUMNS: dict[str, dict[str, str]] = {
    table_files.PERCENTAGES: {
        "stopping_distance_m": WHOLE,
        "gradient_permille": GRADIENT,
        "brake": "R/P|G",
        "speed_kmh": WHOLE,
        "percent": _optional("[1-9][0-9]?|[12][0-9]{2}"),
    },
    table_files.DOUBTFUL_CELLS: {
        "stopping_distance_m": WHOLE,
        "gradient_permille": GRADIENT,
        "brake": _optional("R/P|G"),
        "speed_kmh": _optional(WHOLE),
        "printed": _optional(WHOLE),
        "neighbours_suggest": _optional(WHOLE),
        "note": NOTE,
    },
    table_files.TRACTION: {
        **_SERIES,
        "kind": f"locomotive|multiple_unit|{DEAD_KIND}",
        "service_mass_t": TONNES,
        "loaded_mass_t": _optional(TONNES),
        **dict.fromkeys(MASS_COLUMNS, _optional(TONNES)),
        "note": NOTE,
    },
    table_files.TRACTION_SPEEDS: {
        **_SERIES,
        "position": _optional("|".join(MASS_COLUMNS.values()).replace("+", r"\+")),
        "stopping_distance_m": WHOLE,
        "speed_kmh": WHOLE,
    },
    table_files.SHUNTING: {
        "gradient_permille": GRADIENT,
        "speed_kmh": WHOLE,
        "axles_per_hand_brake": WHOLE,
    },
}
