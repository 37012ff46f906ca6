"""The rules of Croatian train braking. No screens, storage, network or clock.

`import kocnik` is enough for a program; docs/api.md has examples. Each name is loaded on first use.
"""

import sys
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kocnik.base.errors import InputError
    from kocnik.braking.check import check_train
    from kocnik.braking.result import Result
    from kocnik.log.entries import Log
    from kocnik.log.status import Status, status
    from kocnik.log.story import read_story
    from kocnik.records.record import Record
    from kocnik.rulebooks.operator_rules.rules import OperatorRules
    from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
    from kocnik.rulebooks.rules_file import read_rules
    from kocnik.trains.train import Train, Vehicle
    from kocnik.trains.trainfile import read_train
    from kocnik.wagon_lists.wagon_list import read_wagon_list

__all__ = [
    "InputError",
    "Log",
    "OperatorRules",
    "Record",
    "Result",
    "Rulebook",
    "Status",
    "Train",
    "Vehicle",
    "check_train",
    "load_rulebook",
    "read_rules",
    "read_story",
    "read_train",
    "read_wagon_list",
    "status",
]

_MODULES = {
    "InputError": "base.errors",
    "Log": "log.entries",
    "OperatorRules": "rulebooks.operator_rules.rules",
    "Record": "records.record",
    "Result": "braking.result",
    "Rulebook": "rulebooks.rulebook",
    "Status": "log.status",
    "Train": "trains.train",
    "Vehicle": "trains.train",
    "check_train": "braking.check",
    "load_rulebook": "rulebooks.rulebook",
    "read_rules": "rulebooks.rules_file",
    "read_story": "log.story",
    "read_train": "trains.trainfile",
    "read_wagon_list": "wagon_lists.wagon_list",
    "status": "log.status",
}


class _OldNames:
    """The import hook for the names of earlier releases. It too is loaded on first use."""

    def find_spec(self, name: str, path: Any, target: object = None) -> Any:
        if not name.startswith(("kocnik.", "kocnik_app.")) or name.startswith("kocnik.legacy"):
            return None
        return self._old_names and self._old_names.find_spec(name, path)

    @cached_property
    def _old_names(self) -> Any:
        """None on a tablet, whose bundle leaves them out."""
        try:
            return import_module("kocnik.legacy.old_names")
        except ModuleNotFoundError as error:
            if error.name != "kocnik.legacy.old_names":
                raise
            return None


sys.meta_path.insert(0, _OldNames())


# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
