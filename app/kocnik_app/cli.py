"""The `kocnik` command. Each module of `kocnik_app.commands` adds its own subcommands."""

import argparse
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES
from kocnik_app import commands

BAD_INPUT = 2
# What a shell reports after SIGPIPE. Never 0, which would read as a go.
OUTPUT_CLOSED = 141


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="kocnik", description="Croatian train brake tests.")
    subparsers = parser.add_subparsers(dest="command", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(subparsers)
    for command in subparsers.choices.values():
        command.add_argument(
            "--lang", choices=LANGUAGES, default="hr", help="language of reports and messages"
        )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    try:
        exit_code: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(error.message(arguments.lang), file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        # Or Python's own flush at exit would fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return OUTPUT_CLOSED
    return exit_code
