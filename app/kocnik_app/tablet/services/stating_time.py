"""With no office to ask, the worker says what time it is."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

from kocnik.base.errors import InputError
from kocnik.base.texts import LOCAL_ZONE
from kocnik.log.entries import YEARS
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.workspace import Workspace


def _moment(day: str, time: str) -> datetime:
    try:
        date, month, year = map(int, re.findall("[0-9]+", day))
        hour, minute = divmod(int(re.sub("[:., ]", "", time)), 100)
        if year in YEARS[1:-1] and re.fullmatch("[0-9]{1,2}[:., ]?[0-9]{2}", time.strip()):
            return datetime(year, month, date, hour, minute, tzinfo=ZoneInfo(LOCAL_ZONE))
    except (ValueError, OverflowError):
        pass
    raise InputError.of("people.clock.unreadable")


async def state_time(workspace: Workspace, day: str, time: str) -> None:
    """`day` as 31.12.2027 and `time` as 23:59, in Croatia."""
    own, state = clock.own(), workspace.store.clock
    correction = _moment(day, time) - own
    # A record whose times run backwards is void.
    if workspace.runs and state.goes_back(correction):
        raise InputError.of("people.clock.finish-first")
    async with workspace.store.saving():
        state.correct(own, correction, by_office=False)
