"""The files that make a table set: their names, the built-in texts, and the hash of a set."""

import hashlib
from collections.abc import Mapping
from functools import cache

from kocnik.base.resources import TABLES

PERCENTAGES = "brake_percentages.csv"
DOUBTFUL_CELLS = "doubtful_cells.csv"
TRACTION = "traction.csv"
TRACTION_SPEEDS = "traction_speeds.csv"
SHUNTING = "shunting_hand_brakes.csv"
UPUTA = "uputa-278.toml"
PRAVILNIK = "pravilnik.toml"
FILE_NAMES = (PERCENTAGES, DOUBTFUL_CELLS, TRACTION, TRACTION_SPEEDS, SHUNTING, UPUTA, PRAVILNIK)


@cache
def _builtin(name: str) -> str:
    return (TABLES / name).read_text(encoding="utf-8")


def builtin_tables() -> dict[str, str]:
    return {name: _builtin(name) for name in FILE_NAMES}


def tables_hash(files: Mapping[str, str]) -> str:
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(f"{name}\0{files[name]}\0".encode("utf-8", "surrogatepass"))
    return digest.hexdigest()
