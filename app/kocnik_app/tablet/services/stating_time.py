"""With no office to ask, the worker says what time it is."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from kocnik.base.errors import InputError
from kocnik.base.texts import LOCAL_ZONE, moments_at
from kocnik.log import acts
from kocnik.log.entries import YEARS
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.storage.clock_state import SMALL


def _on_the_clock(day: str, time: str) -> datetime:
    try:
        date, month, year = map(int, re.findall("[0-9]+", day))
        hour, minute = divmod(int(re.sub("[:., ]", "", time)), 100)
        if year in YEARS[1:-1] and re.fullmatch("[0-9]{1,2}[:., ]?[0-9]{2}", time.strip()):
            return datetime(year, month, date, hour, minute, tzinfo=ZoneInfo(LOCAL_ZONE))
    except (ValueError, OverflowError):
        pass
    raise InputError.of("people.clock.unreadable")


def _moment(day: str, time: str) -> datetime:
    """Of a repeated time: the one that the tablet shows, else the later, which allows less."""
    if not (found := moments_at(_on_the_clock(day, time))):
        raise InputError.of("common.time.skipped")
    return next((each for each in found if abs(each - clock.now()) <= SMALL), found[-1])


async def state_time(workspace: Workspace, day: str, time: str) -> None:
    """`day` as 31.12.2027 and `time` as 23:59, in Croatia."""
    own, state = clock.own(), workspace.store.clock
    correction = _moment(day, time) - own
    # A record whose times run backwards is void.
    if workspace.runs and state.goes_back(correction):
        raise InputError.of("people.clock.finish-first")
    misdated, later_by = state.kept.misdated, correction - state.kept.correction
    async with workspace.store.saving():
        workspace.store.correct_clock(own, correction, by_office=False)
        if later_by > timedelta():
            _redate(workspace, misdated, later_by)


def _redate(workspace: Workspace, misdated: Sequence[tuple[str, str]], by: timedelta) -> None:
    """Dated too early, a change would seem to come within the 24 hours of a test A (U 26.4)."""
    trains = workspace.trains
    for train_id, name in misdated:
        if name in (log := trains.log(train_id)):
            act = acts.Redated(entries=(name,), made_at=min(log[name].at + by, clock.now()))
            trains.write(log.next_entries([act], clock.now(), trains.author()))
