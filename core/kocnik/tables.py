"""A table set: the text of each file of figures by its name, built in or loaded later."""

import hashlib
from collections.abc import Mapping
from functools import cache

from kocnik.resources import TABLES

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


# Loading a set is rare, so its machinery is imported here and not when the tablet starts.
def read_table_set(data: bytes) -> dict[str, str]:
    """A zip of table files, or one such file, laid over the built-in set and validated."""
    from kocnik.table_sets.reading import read_files

    files = builtin_tables() | read_files(data)
    validate_tables(files)
    return files


def validate_tables(files: Mapping[str, str]) -> None:
    """Raises InputError, naming the file and the line, unless this is a whole and sound set."""
    from kocnik.table_sets.validation import validate

    validate(files)
