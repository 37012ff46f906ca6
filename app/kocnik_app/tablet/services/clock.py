"""The tablet's one clock. Call it as `clock.now()`, so that a test can replace it for everyone.

A test that wants a device with a wrong clock replaces `own`.
"""

from datetime import UTC, datetime

from kocnik_app.tablet.storage.clock_state import ClockState

_state: ClockState | None = None


def follow(state: ClockState | None) -> None:
    global _state
    _state = state


def own() -> datetime:
    """What the device says."""
    return datetime.now(UTC)


def now() -> datetime:
    """The device's time, put right by what the office or the worker last said."""
    reading = own()
    if _state is None:
        return reading
    _state.see(reading)
    return reading + _state.kept.correction


def as_now(moment: datetime) -> datetime:
    """An earlier `now()` as it would read today, so that a correction is not taken for time."""
    for at, by in _state.kept.moves if _state else ():
        if moment <= at:
            moment += by
    return moment
