"""The office's time. The database holds every moment as whole seconds since 1970 (UTC)."""

import time
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from kocnik.base.texts import LOCAL_ZONE, local

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR


def now() -> int:
    return int(time.time())


def moment(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def today() -> date:
    return local(moment(now())).date()


def midnight(day: date) -> int:
    """When this day begins in Croatia."""
    return int(datetime(day.year, day.month, day.day, tzinfo=ZoneInfo(LOCAL_ZONE)).timestamp())
