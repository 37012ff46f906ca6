"""Reads the events of U 28 off the difference between the consist tested and the one there now."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from kocnik.procedure.due import Happening
from kocnik.trains import scope
from kocnik.trains.consist_edits import brake_restored, reverse
from kocnik.trains.identity import identity
from kocnik.trains.train import Train, Vehicle


def _identities(train: Train, positions: Sequence[int]) -> list[object]:
    return [identity(train.vehicles[position - 1]) for position in positions]


def _locomotives(train: Train) -> tuple[list[object], list[object]]:
    """Those that work ahead of the first walked vehicle, and the coupled ones behind it."""
    walked = scope.walked(train)
    others = [
        position
        for position, vehicle in enumerate(train.vehicles, 1)
        if position not in walked and not vehicle.uncoupled
    ]
    ahead = [position for position in others if not walked or position < walked[0]]
    return _identities(train, ahead), _identities(train, others[len(ahead) :])


def _traction_events(tested: Train, now: Train) -> Iterator[str]:
    (head_before, rear_before), (head, rear) = _locomotives(tested), _locomotives(now)
    if head != head_before:
        if not head_before:
            yield "loco-coupled"
        elif all(engine in head for engine in head_before) and len(head) > len(head_before):
            yield "head-loco-added"
        elif all(engine in head_before for engine in head) and len(head) < len(head_before):
            yield "head-loco-removed"
        else:
            yield "head-loco-changed"
    if len(rear) > len(rear_before) or any(engine not in rear_before for engine in rear):
        yield "banker-added"
    elif len(rear) < len(rear_before):
        yield "vehicles-removed"


def _brake_event(before: Vehicle, now: Vehicle) -> str | None:
    if brake_restored(before, now):
        return "brake-restored"
    return "lever-changed" if now.braked and before.lever_settings != now.lever_settings else None


def events_between(tested: Train, now: Train) -> list[Happening]:
    found: dict[str, list[int]] = {event: [] for event in _traction_events(tested, now)}
    old, new = scope.walked(tested), scope.walked(now)
    keys = _identities(now, new)
    forwards, backwards = (
        SequenceMatcher(None, _identities(tested, order), keys, autojunk=False)
        for order in (old, reverse(old))
    )
    if backwards.ratio() > forwards.ratio():
        found["direction-changed"] = []
        old, forwards = reverse(old), backwards
    for change, old_start, old_end, new_start, new_end in forwards.get_opcodes():
        was, stands = old[old_start:old_end], new[new_start:new_end]
        if change == "equal":
            for before, position in zip(was, stands, strict=True):
                event = _brake_event(tested.vehicles[before - 1], now.vehicles[position - 1])
                if event:
                    found.setdefault(event, []).append(position)
            continue
        if was:
            found.setdefault("vehicles-removed", [])
        if stands:
            found.setdefault("vehicles-added", []).extend(stands)
    if tested.number != now.number:
        found["renumbered"] = []
    return [Happening(event=event, vehicles=tuple(places)) for event, places in found.items()]
