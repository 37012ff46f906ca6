"""Lists what a release offers to programs, and says what breaks an earlier release's listing.

    python tests/releases/interface.py > tests/releases/NAME/interface.txt

A line is a name, and after a tab how it is called. `?` marks what a caller may leave out.
A new listing has the names of docs/api.md, the commands and the routes. Those of 1.0.0 and 1.1.0
have every public name.
"""

import argparse
import dis
import importlib
import inspect
import re
import typing
from contextlib import suppress
from inspect import Parameter
from pathlib import Path

from fastapi.routing import iter_route_contexts

import kocnik

PACKAGES = ("kocnik", "kocnik_app", "kocnik_build")
_STARS = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}


def _is_ours(thing):
    return (getattr(thing, "__module__", None) or "").partition(".")[0] in PACKAGES


def _members(kind):
    """Methods, fields and the attributes that `__init__` sets, also those of our base classes."""
    for base in filter(_is_ours, kind.__mro__):
        yield from vars(base)
        yield from inspect.get_annotations(base)
        if inspect.isfunction(start := vars(base).get("__init__")):
            steps = dis.get_instructions(inspect.unwrap(start))
            yield from (step.argval for step in steps if step.opname == "STORE_ATTR")


def _public(names):
    return sorted({name for name in names if not name.startswith(("_", "model_"))})


def _arguments(function):
    """Words such as `train`, `rulebook?` and `=force?`, which is given by name only."""
    for each in inspect.signature(function).parameters.values():
        mark = _STARS.get(each.kind, "=" if each.kind == Parameter.KEYWORD_ONLY else "")
        yield mark + each.name + "?" * (each.default is not Parameter.empty or "*" in mark)


def _shape(thing):
    if typing.get_origin(thing) is typing.Literal:
        return ["one-of", *(f"={value}?".replace(" ", "_") for value in typing.get_args(thing))]
    if inspect.isclass(thing) and hasattr(thing, "model_fields"):
        thing.model_rebuild()
        fields = thing.model_fields.items()
        return ["call", *(f"={name}" + "?" * (not f.is_required()) for name, f in fields)]
    if not (callable(thing) and _is_ours(thing)) or typing.get_origin(thing):
        return []
    try:
        return ["await" if inspect.iscoroutinefunction(thing) else "call", *_arguments(thing)]
    except ValueError:
        return ["call", "*arguments?"]  # An exception that takes what Python's own take.


def _named(module, name):
    """The lines of one name, which is imported as a program would import it."""
    imported = {}
    try:
        exec(f"from {module} import {name}", imported)
    except ImportError:
        return
    thing = imported[name]
    yield f"{module}:{name}", _shape(thing)
    for member in _public(_members(thing)) if inspect.isclass(thing) else ():
        yield f"{module}:{name}.{member}", _shape(getattr(thing, member, None))


def _commands():
    from kocnik_app.cli import build_parser

    kinds = argparse._SubParsersAction
    (commands,) = (each for each in build_parser()._actions if isinstance(each, kinds))
    for name, parser in commands.choices.items():
        words = ["run"]
        for action in parser._actions:
            flags = [f"={flag}" for flag in action.option_strings] or [action.dest]
            needed = action.required and action.nargs not in ("*", "?")
            words += [flag + "?" * (not needed) for flag in flags]
            for flag in action.option_strings or flags:
                takes = "flag" if action.nargs == 0 else "value"
                yield f"kocnik {name} {flag}", [takes, *(f"={c}?" for c in action.choices or ())]
        yield f"kocnik {name}", words


def _parameters(dependant):
    yield from (*dependant.query_params, *dependant.body_params)
    for inner in dependant.dependencies:
        yield from _parameters(inner)


def _routes():
    from kocnik_app.office.app import create_app
    from kocnik_app.office.context import Office

    for route in iter_route_contexts(create_app(Office(Path(), Path())).routes):
        fields = _parameters(route.dependant) if getattr(route, "dependant", None) else ()
        words = {f"={each.alias}" + "?" * (not each.field_info.is_required()) for each in fields}
        for method in route.methods:
            yield f"{method} {re.sub(r'{.*?}', '{}', route.path)}", ["ask", *sorted(words)]


def interface(wanted=()):
    """`wanted` are the lines of an earlier listing, whose modules and names are looked for too."""
    found = dict([*_commands(), *_routes()])
    offered = ["kocnik", *(f"kocnik:{name}" for name in kocnik.__all__)]
    in_python = (re.fullmatch(r"([\w.]+)(?::(\w+).*)?", line) for line in [*offered, *wanted])
    for module, name in dict.fromkeys(each.groups() for each in in_python if each):
        if name:
            found.update(_named(module, name))
        else:
            with suppress(ImportError):
                importlib.import_module(module)
                found[module] = []
    return found


def as_text(listing):
    return "".join(f"{n}\t{' '.join(shape)}".strip() + "\n" for n, shape in sorted(listing.items()))


def from_text(text):
    lines = (line.partition("\t") for line in text.splitlines())
    return {name: shape.split() for name, _, shape in lines}


def _place(name, words):
    by_place = [each for each, word in words.items() if not word.startswith(("=", "**"))]
    return by_place.index(name) if name in by_place else None


def _faults(was, now):
    if now[:1] != was[:1]:
        yield f"was to {was[0]}, and is not any more"
        return
    before, after = ({word.strip("=?"): word for word in shape[1:]} for shape in (was, now))
    for name in before:
        if name not in after:
            yield f"lost {name}"
        elif _place(name, before) not in (None, _place(name, after)):
            yield f"moved {name}"
    for name, word in after.items():
        if not word.endswith("?") and before.get(name, "?").endswith("?"):
            yield f"now needs {name}"


def breaks(released, today):
    for name, shape in released.items():
        if name not in today:
            yield f"{name} is gone"
        elif shape:
            yield from (f"{name} {fault}" for fault in _faults(shape, today[name]))


if __name__ == "__main__":
    print(as_text(interface()), end="")
