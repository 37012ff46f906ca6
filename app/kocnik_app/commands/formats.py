"""`kocnik tables` and `kocnik schema`: the data and the formats that others build on."""

import argparse
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path

from kocnik.base.errors import InputError
from kocnik.base.model import Model
from kocnik.base.texts import text
from kocnik.braking.result import Result
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.rulebooks.tables import builtin_tables, tables_hash, validate_tables
from kocnik.trains.train import Train
from kocnik_app.commands import Subparsers
from kocnik_app.rulebook_options import TABLES_HELP, table_set_at

SCHEMAS: dict[str, type[Model]] = {"train": Train, "result": Result}


def register(subparsers: Subparsers) -> None:
    tables = subparsers.add_parser("tables", help="validate, describe or export a table set")
    tables.add_argument("path", nargs="?", type=Path, metavar="PATH", help=TABLES_HELP)
    tables.add_argument("--export", type=Path, metavar="ZIP", help="write the set to a new zip")
    tables.set_defaults(run=_tables)

    schema = subparsers.add_parser("schema", help="print a JSON Schema")
    schema.add_argument("name", nargs="?", choices=SCHEMAS, default="train")
    schema.set_defaults(run=_schema)


def _tables(arguments: argparse.Namespace) -> int:
    def report(key: str, **values: object) -> None:
        print(text(f"tables.report.{key}", arguments.lang, **values))

    files = table_set_at(arguments.path)
    validate_tables(files)
    rulebook = load_rulebook(files=files)
    report("valid", sha256=tables_hash(files))
    report("distances", distances=", ".join(map(str, rulebook.stopping_distances)))
    report("series", series=", ".join(rulebook.series))
    for name, builtin in builtin_tables().items():
        old, new = set(builtin.splitlines()), set(files[name].splitlines())
        key = "builtin" if old == new else "changed"
        report(key, file=name, added=len(new - old), removed=len(old - new))
    if arguments.export:
        _export(files, arguments.export)
        report("exported", file=arguments.export)
    return 0


def _export(files: Mapping[str, str], path: Path) -> None:
    try:
        with zipfile.ZipFile(path, "x", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
    except OSError as error:
        raise InputError.of("tables.report.unwritable", file=path, reason=error.strerror) from None


def _schema(arguments: argparse.Namespace) -> int:
    schema = SCHEMAS[arguments.name].model_json_schema()
    print(
        json.dumps({"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}, indent=2)
    )
    return 0
