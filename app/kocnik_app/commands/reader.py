"""`kocnik reader`, which gives an office's tablets the wagon-number reader."""

import argparse
import logging
from pathlib import Path

from kocnik.base.errors import InputError
from kocnik.base.texts import text
from kocnik_app.commands import Subparsers


def register(subparsers: Subparsers) -> None:
    summary = "install the reader with which tablets read wagon numbers by camera"
    parser = subparsers.add_parser("reader", help=summary, description=summary)
    parser.add_argument(
        "--data", type=Path, default=Path("kocnik-data"), metavar="DIR", help="the data folder"
    )
    parser.add_argument(
        "--models", type=Path, metavar="DIR", help="take the models from here, not from the hub"
    )
    parser.add_argument("--demo", action="store_true", help="for the demo's office")
    parser.set_defaults(run=_install)


def _install(arguments: argparse.Namespace) -> int:
    from kocnik_app.office.context import reader_folder
    from kocnik_app.office.folder import existing_database
    from kocnik_build.cache import default_cache_dir
    from kocnik_build.reader import install_reader

    logging.basicConfig(format="%(message)s", level=logging.INFO)
    try:
        # In a mistyped folder the reader would install well, and no tablet would ever get it.
        target = reader_folder(existing_database(arguments.data, demo=arguments.demo))
        size = install_reader(target, default_cache_dir(), arguments.models)
    except OSError as error:
        raise InputError.of("serve.cannot-use", cause=error) from error
    print(text("addons.installed", arguments.lang, folder=target, megabytes=round(size / 1e6)))
    return 0
