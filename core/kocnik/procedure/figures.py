"""A vehicle's figures one by one: comparing two entries, and merging two that went apart."""

from collections.abc import Iterator
from typing import Any, TypeVar

from kocnik.base.model import Model
from kocnik.trains.train import Vehicle, vehicle_fields

AnyModel = TypeVar("AnyModel", bound=Model)
_NO_FIGURES = {"vehicles", *vehicle_fields(lambda about: not about.is_figure)}


def figures_of(model: Model) -> dict[str, str]:
    """As text, by their paths in the train file, such as `braked_t.P`."""
    return dict(_leaves("", model.model_dump(mode="json", exclude=_NO_FIGURES)))


def _leaves(path: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, list) and any(isinstance(each, dict) for each in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(f"{path}.{key}".lstrip("."), inner)
    elif isinstance(value, list):
        yield path, " ".join(sorted(value))
    elif value is not None:
        yield path, str(value).lower() if isinstance(value, bool) else str(value)


def changed_figures(before: Model, now: Model) -> dict[str, tuple[str, str]]:
    """Each with what it was and what it is. One that is not given is empty."""
    if before == now:
        return {}
    old, new = figures_of(before), figures_of(now)
    pairs = {path: (old.get(path, ""), new.get(path, "")) for path in old | new}
    return {path: pair for path, pair in pairs.items() if pair[0] != pair[1]}


def _named(vehicle: Vehicle, *names: str) -> dict[str, str]:
    figures = figures_of(vehicle).items()
    return {path: value for path, value in figures if path.rpartition(".")[2] in names}


def cocks_on(vehicle: Vehicle) -> set[str]:
    return {path for path, state in _named(vehicle, "brake").items() if state == "on"}


def levers_of(vehicle: Vehicle) -> dict[str, str]:
    return _named(vehicle, "position", "lever")


def merged(base: AnyModel, ours: AnyModel, theirs: AnyModel) -> AnyModel:
    """Each side's changes to `base`. Where both changed one figure, ours was seen, and holds."""
    if ours == base or theirs == base:
        return theirs if ours == base else ours
    values = {
        name: _merged_value(name, *(getattr(each, name) for each in (base, ours, theirs)))
        for name in type(ours).model_fields
    }
    return ours.model_copy(update=values)


def _merged_value(name: str, base: Any, ours: Any, theirs: Any) -> Any:
    if ours == base:
        return theirs
    if name in ("defects", "unknown"):
        gone = set(base) - set(theirs)
        added = (each for each in theirs if each not in base and each not in ours)
        return (*(each for each in ours if each not in gone), *added)
    if isinstance(ours, Model) and type(base) is type(ours) is type(theirs):
        return merged(base, ours, theirs)
    if name == "distributors" and len(base) == len(ours) == len(theirs):
        return tuple(map(merged, base, ours, theirs))
    return ours
