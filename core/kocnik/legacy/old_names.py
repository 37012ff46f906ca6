"""Serves the rows of `moves` as modules, so that a program written for a release keeps working."""

import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cache, wraps
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from kocnik.legacy.moves import ARGUMENTS, MOVES

_OLD_MODULES = {row.partition(":")[0] for row in MOVES}
_OLD_PACKAGES = {module.rpartition(".")[0] for module in _OLD_MODULES}
# The values that were replaced through an old name, the latest last.
_replaced: dict[tuple[ModuleType, str], list[object]] = {}


def find_spec(name: str, path: Sequence[str] | None) -> ModuleSpec | None:
    if name in MOVES:
        # An empty path, or Python would load a moved package's files again under their old names.
        return ModuleSpec(name, _ViewLoader(), is_package=name in _OLD_PACKAGES)
    spec = PathFinder.find_spec(name, path) if name in _OLD_MODULES else None
    if spec and spec.loader:
        spec.loader.create_module = _ViewLoader().create_module  # type: ignore[method-assign]
    return spec


class _ViewLoader(Loader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _View(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


class _View(ModuleType):
    """Reads and sets a name where it is now, so that replacing one still has its effect."""

    def _home_of(self, name: str) -> tuple[ModuleType, str] | None:
        row = MOVES.get(f"{self.__name__}:{name}")
        if row is None and not name.startswith("__"):
            row = MOVES.get(self.__name__)
        if row is None:
            return None
        module, _, new_name = row.partition(":")
        return import_module(module), new_name or name

    def __getattr__(self, name: str) -> Any:
        if f"{self.__name__}.{name}" in MOVES:
            return import_module(f"{self.__name__}.{name}")
        if name == "__all__":
            return [each for each in dir(self) if not each.startswith("_")]
        home = self._home_of(name)
        if home is None or not hasattr(*home):
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        found = getattr(*home)
        if self.__name__ in ARGUMENTS and (inspect.isfunction(found) or inspect.isclass(found)):
            return _with_old_arguments(getattr(*home), self.__name__)
        return found

    def __setattr__(self, name: str, value: object) -> None:
        is_submodule = sys.modules.get(f"{self.__name__}.{name}") is value and value is not None
        if not is_submodule and (home := self._home_of(name)):
            if hasattr(*home):
                _replaced.setdefault(home, []).append(getattr(*home))
            setattr(*home, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """pytest undoes a patch by deleting what is not in `vars`, so that brings back the old."""
        home = None if name in vars(self) else self._home_of(name)
        if home is None:
            super().__delattr__(name)
        elif earlier := _replaced.get(home):
            setattr(*home, earlier.pop())
        else:
            delattr(*home)

    def __dir__(self) -> list[str]:
        prefix = f"{self.__name__}:"
        moved = dir(import_module(MOVES[self.__name__])) if self.__name__ in MOVES else []
        rows = (row.removeprefix(prefix) for row in MOVES if row.startswith(prefix))
        return sorted({*vars(self), *moved, *rows})


@cache
def _with_old_arguments(found: Any, module: str) -> Any:
    if not inspect.isclass(found):
        return _accepting(found, ARGUMENTS[module])
    # The class itself is kept, so that `isinstance` holds for what today's code makes.
    if inspect.isfunction(start := vars(found).get("__init__")):
        found.__init__ = _accepting(start, ARGUMENTS[module])  # type: ignore[method-assign]
    return found


def _accepting(function: Callable[..., Any], renamed: Mapping[str, str]) -> Callable[..., Any]:
    signature = inspect.signature(function)
    old_names = {new: old for old, new in renamed.items() if new in signature.parameters}
    if not old_names:
        return function

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return function(*arguments, **{renamed.get(key, key): each for key, each in named.items()})

    @wraps(function)
    async def call_and_wait(*arguments: Any, **named: Any) -> Any:
        return await call(*arguments, **named)

    wrapper: Any = call_and_wait if inspect.iscoroutinefunction(function) else call
    parameters = signature.parameters.items()
    wrapper.__signature__ = signature.replace(
        parameters=[each.replace(name=old_names.get(name, name)) for name, each in parameters]
    )
    return wrapper  # type: ignore[no-any-return]
