"""The acts that turn the train as it stands into another."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby
from typing import Any

from kocnik.base.model import Model
from kocnik.log.acts import Added, AnyEdit, Changed, Moved, Removed, Reversed
from kocnik.trains import scope
from kocnik.trains.consist_edits import reverse
from kocnik.trains.identity import identity, is_another
from kocnik.trains.train import Train, Vehicle

Ids = Sequence[str | None]
# These have acts of their own.
_NEVER_SET = ("vehicles", "open_defects")


def _common(old: Sequence[object], new: Sequence[object]) -> Iterator[tuple[int, int]]:
    """The places of a long run of items that both have in the same order."""
    for was, stands, size in SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks():
        yield from ((was + step, stands + step) for step in range(size))


def matched(train: Train, ids: Sequence[str], other: Train) -> list[str | None]:
    """For each vehicle of `other`, its id in `train`: by its number, else by its build."""
    old, new = (list(map(identity, each.vehicles)) for each in (train, other))
    found = {stands: was for was, stands in _common(old, new)}
    taken = set(found.values())
    left: dict[object, list[int]] = {}
    for was, key in enumerate(old):
        if was not in taken:
            left.setdefault(key, []).append(was)
    for stands, key in enumerate(new):
        if stands not in found and left.get(key):
            found[stands] = left[key].pop(0)
    found = {
        at: was
        for at, was in found.items()
        if not is_another(train.vehicles[was], other.vehicles[at])
    }
    return [ids[found[place]] if place in found else None for place in range(len(new))]


def changed_values(before: Model, after: Model) -> dict[str, Any]:
    keys = {key for key, value in after if key not in _NEVER_SET and value != getattr(before, key)}
    # A key that is set stops being unknown, unless the same edit says otherwise.
    keys |= {"unknown"} if keys & {*getattr(after, "unknown", ())} else set()
    return after.model_dump(mode="json", include=keys) if keys else {}


def _reordering(train: Train, ids: Sequence[str], kept: list[str]) -> Iterator[AnyEdit]:
    order, turned = list(ids), reverse(ids, scope.walked(train))
    # Two vehicles that changed places are moved; only more of them show a train turned.
    if len(list(_common(turned, kept))) > len(list(_common(order, kept))) + 1:
        order = turned
        yield Reversed()
    in_place = {stands for _, stands in _common(order, kept)}
    for place, name in enumerate(kept):
        if place not in in_place:
            yield Moved(vehicle=name, behind=kept[place - 1] if place else None)


def edits_between(
    train: Train, ids: Sequence[str], other: Train, other_ids: Ids | None = None
) -> list[AnyEdit]:
    """`other_ids` has None for a new vehicle. Without it the vehicles are `matched`.

    Vehicles are added before others are removed, so that a changed locomotive is seen as one.
    """
    before = dict(zip(ids, train.vehicles, strict=True))
    names = matched(train, ids, other) if other_ids is None else other_ids
    pairs = [
        (name if name in before else None, vehicle)
        for name, vehicle in zip(names, other.vehicles, strict=True)
    ]
    kept = [name for name, _ in pairs if name]
    acts = list(_reordering(train, ids, kept))
    if values := changed_values(train, other):
        acts.append(Changed(values=values))
    behind = None
    for is_new, run in groupby(pairs, lambda pair: pair[0] is None):
        group = list(run)
        if is_new:
            acts.append(Added(behind=behind, vehicles=tuple(vehicle for _, vehicle in group)))
        behind = group[-1][0]
    if gone := before.keys() - kept:
        acts.append(Removed(vehicles=tuple(name for name in ids if name in gone)))
    for name, vehicle in pairs:
        if name and (values := changed_values(before[name], vehicle)):
            acts.append(Changed(vehicle=name, values=values))
    return acts


def added_at(ids: Sequence[str], position: int, vehicles: Sequence[Vehicle]) -> Added:
    return Added(behind=_ahead_of(ids, position), vehicles=tuple(vehicles))


def moved_to(ids: Sequence[str], name: str, to: int) -> Moved:
    return Moved(vehicle=name, behind=_ahead_of([each for each in ids if each != name], to))


def _ahead_of(ids: Sequence[str], position: int) -> str | None:
    """A position past the end is the last."""
    return [None, *ids][min(position - 1, len(ids))]


def exchanging(name: str, vehicle: Vehicle) -> list[AnyEdit]:
    return [Added(behind=name, vehicles=(vehicle,)), Removed(vehicles=(name,))]


def as_mistakes(acts: Sequence[AnyEdit]) -> list[AnyEdit]:
    return [act.model_copy(update={"mistake": True}) for act in acts]
