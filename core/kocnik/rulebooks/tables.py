"""A table set: the text of each file of figures by its name, built in or loaded later."""

from collections.abc import Mapping

from kocnik.rulebooks.table_files import (
    DOUBTFUL_CELLS,
    FILE_NAMES,
    PERCENTAGES,
    PRAVILNIK,
    SHUNTING,
    TRACTION,
    TRACTION_SPEEDS,
    UPUTA,
    builtin_tables,
    tables_hash,
)

__all__ = [
    "DOUBTFUL_CELLS",
    "FILE_NAMES",
    "PERCENTAGES",
    "PRAVILNIK",
    "SHUNTING",
    "TRACTION",
    "TRACTION_SPEEDS",
    "UPUTA",
    "builtin_tables",
    "read_table_set",
    "tables_hash",
    "validate_tables",
]


# Loading a set is rare, so its machinery is imported here and not when the tablet starts.
def read_table_set(data: bytes) -> dict[str, str]:
    """A zip of table files, or one such file, laid over the built-in set and validated."""
    from kocnik.rulebooks.table_sets.reading import read_files

    files = builtin_tables() | read_files(data)
    validate_tables(files)
    return files


def validate_tables(files: Mapping[str, str]) -> None:
    """Raises InputError, naming the file and the line, unless this is a whole and sound set."""
    from kocnik.rulebooks.table_sets.validation import validate

    validate(files)
