"""The editions of the rules. A test is finished, and its record replayed, under its own."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from kocnik.base.errors import InputError
from kocnik.base.resources import TABLES
from kocnik.rulebooks.tables import builtin_tables

FIRST = 1


@cache
def _editions() -> list[dict[str, Any]]:
    return list(tomllib.loads((TABLES / "editions.toml").read_text(encoding="utf-8"))["edition"])


def current() -> int:
    return len(_editions())


def release() -> str:
    """The one that today's edition came with."""
    return str(_editions()[-1]["release"])


def is_known(edition: int) -> bool:
    return FIRST <= edition <= current()


def folder_of(edition: int | None) -> Path:
    """Where an edition's files lie. None is today's."""
    if edition is None or edition == current():
        return TABLES
    if not is_known(edition):
        raise InputError.of("rules.unknown-edition", edition=edition)
    return TABLES / "editions" / str(edition)


@cache
def rules_of(edition: int) -> frozenset[str]:
    """The rules in code that this edition, or one before it, brought."""
    return frozenset(rule for each in _editions()[:edition] for rule in each.get("brings", ()))


def tables_of(edition: int) -> dict[str, str]:
    """The table set that was built into this edition."""
    files = builtin_tables()
    for earlier in range(current() - 1, edition - 1, -1):
        for file in (folder_of(earlier) / name for name in files):
            if file.exists():
                files[file.name] = file.read_text(encoding="utf-8")
    return files


def earlier_tables(sha256: str) -> dict[str, str] | None:
    """The built-in set with this hash, for a tablet or an office that never ran its release."""
    for edition, about in enumerate(_editions(), FIRST):
        if about.get("tables_sha256") == sha256:
            return tables_of(edition)
    return None


def of_tables(sha256: str) -> int:
    """The last edition that came with this set. An operator's own set is read by today's."""
    listed = enumerate(_editions(), FIRST)
    return max(
        (at for at, each in listed if each.get("tables_sha256") == sha256), default=current()
    )
