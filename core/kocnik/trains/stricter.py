"""Which changes to a painted figure can only make the verdict stricter. All others want a look."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from kocnik.trains.bogies import speed_with
from kocnik.trains.identity import same_number
from kocnik.trains.train import (
    ABOUT,
    Changeover,
    ContinuousDevice,
    Distributor,
    LoadDevice,
    LoadStage,
    Vehicle,
)
from kocnik.trains.unknown import as_known

# What an unmarked wagon is fit for, and so the least that any mark can say.
_UNMARKED_KMH = 100


def _no_higher(before: Mapping[str, Decimal], now: Mapping[str, Decimal]) -> bool:
    """With a marking gone, another value would count in its place."""
    return before.keys() == now.keys() and all(now[key] <= before[key] for key in now)


def _marks(brake: Vehicle | Distributor) -> dict[str, Decimal]:
    return {str(marking): tonnes for marking, tonnes in brake.braked_t.items()}


def _stages_no_stronger(before: Sequence[LoadStage], now: Sequence[LoadStage]) -> bool:
    return len(before) == len(now) and all(
        new.braked_t <= old.braked_t and new.from_t == old.from_t
        for old, new in zip(before, now, strict=True)
    )


def _device_no_stronger(before: LoadDevice | None, now: LoadDevice | None) -> bool:
    if isinstance(before, Changeover) and isinstance(now, Changeover) and before.kind == now.kind:
        return all(_stages_no_stronger(before.stages(each), now.stages(each)) for each in "GP")
    if isinstance(before, ContinuousDevice) and isinstance(now, ContinuousDevice):
        return now.max_t <= before.max_t
    return before == now


def _distributors(before: Vehicle, now: Vehicle) -> bool:
    return len(before.distributors) == len(now.distributors) and all(
        old.axles == new.axles
        and _no_higher(_marks(old), _marks(new))
        and _device_no_stronger(old.load_device, new.load_device)
        for old, new in zip(before.distributors, now.distributors, strict=True)
    )


def _bogie_speeds(before: Vehicle, now: Vehicle) -> bool:
    """With a speed gone, the unit stops."""
    speeds = [(each.braking, speed_with(before, each.braking)) for each in now.bogie_speeds]
    return all(was and (speed_with(now, braking) or 0) <= was for braking, was in speeds)


def _heavier(before: Vehicle, now: Vehicle) -> bool:
    """Not where the braked mass follows the vehicle's own mass."""
    is_fixed = all(each.braked_t and not each.load_device for each in now.brakes)
    return is_fixed and bool(before.tare_t and now.tare_t and now.tare_t >= before.tare_t)


def _longer(before: Vehicle, now: Vehicle) -> bool:
    return bool(before.length_m and now.length_m and now.length_m >= before.length_m)


def _slower(before: Vehicle, now: Vehicle) -> bool:
    if now.max_speed_kmh is None:
        return False
    if before.max_speed_kmh:
        return now.max_speed_kmh <= before.max_speed_kmh
    return now.type == "coach" or (now.type == "wagon" and now.max_speed_kmh <= _UNMARKED_KMH)


def _slower_loaded(before: Vehicle, now: Vehicle) -> bool:
    was = before.speed_loaded_kmh or before.max_speed_kmh or _UNMARKED_KMH
    return now.speed_loaded_kmh is not None and now.speed_loaded_kmh <= was


_ONLY_STRICTER: dict[str, Callable[[Vehicle, Vehicle], bool]] = {
    "number": same_number,
    "braked_t": lambda before, now: _no_higher(_marks(before), _marks(now)),
    "load_device": lambda before, now: _device_no_stronger(before.load_device, now.load_device),
    "distributors": _distributors,
    "bogie_speeds": _bogie_speeds,
    "tare_t": _heavier,
    "length_m": _longer,
    "max_speed_kmh": _slower,
    "speed_loaded_kmh": _slower_loaded,
    "hand_brake": lambda _, now: not now.hand_brake,
    "emergency_brake": lambda _, now: not now.emergency_brake,
    "accelerator": lambda _, now: not now.accelerator,
    "ep": lambda _, now: not now.ep,
}


def changed_keys(before: Vehicle, now: Vehicle) -> list[str]:
    return [key for key, value in vars(now).items() if value != getattr(before, key)]


def wants_a_look(before: Vehicle, now: Vehicle) -> bool:
    """Whether someone must see the vehicle before this change may count."""
    if {"braked_t", "load_device", "max_speed_kmh"} & ({*before.unknown} - {*now.unknown}):
        return True
    before, now = as_known(before), as_known(now)
    return any(
        ABOUT[key].evidence == "look"
        and not (key in _ONLY_STRICTER and _ONLY_STRICTER[key](before, now))
        for key in changed_keys(before, now)
    )


def wants_an_author(before: Vehicle, now: Vehicle) -> bool:
    """A load cannot be seen, so it rests on the word of whoever gave it."""
    given = {*before.unknown} - {*now.unknown}
    return any(ABOUT[key].evidence == "author" for key in {*changed_keys(before, now), *given})
