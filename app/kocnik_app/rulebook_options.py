"""The options by which a command picks its rulebook, its table set and an operator's rules."""

import argparse
from pathlib import Path

from kocnik.base.errors import InputError
from kocnik.rulebooks import rules_file
from kocnik.rulebooks.rulebook import RULEBOOKS, Rulebook, load_rulebook
from kocnik.rulebooks.table_sets.reading import MAX_BYTES, is_table_file, read_named
from kocnik.rulebooks.tables import builtin_tables, read_table_set, validate_tables

TABLES_HELP = "a table set: a zip, a folder or one file, laid over the built-in tables"


def add_rulebook_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rulebook", choices=RULEBOOKS, default=RULEBOOKS[0])
    parser.add_argument("--tables", type=Path, metavar="PATH", help=TABLES_HELP)
    parser.add_argument("--rules", type=Path, metavar="FILE", help="an operator's own rules (TOML)")


def chosen_rulebook(arguments: argparse.Namespace) -> Rulebook:
    rulebook = load_rulebook(arguments.rulebook, table_set_at(arguments.tables))
    if (path := getattr(arguments, "rules", None)) is None:
        return rulebook
    return rulebook.with_rules(
        rules_file.read_rules(read_limited(path, rules_file.MAX_BYTES), rulebook)
    )


def table_set_at(path: Path | None) -> dict[str, str]:
    if path is None:
        return builtin_tables()
    if not path.is_dir():
        return read_table_set(read_limited(path, MAX_BYTES))
    paths = [each for each in path.glob("*") if is_table_file(each.name)]
    files = builtin_tables() | read_named(
        {each.name.lower(): read_limited(each, MAX_BYTES) for each in paths}
    )
    validate_tables(files)
    return files


def read_limited(path: Path, limit: int) -> bytes:
    """One byte past the limit at most, which is enough for the reader to refuse it."""
    try:
        with path.open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        key = "input.not-found" if isinstance(error, FileNotFoundError) else "input.unreadable"
        raise InputError.of(key, file=path.name, reason=error.strerror) from None
