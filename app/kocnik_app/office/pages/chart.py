"""The chart of defects by week, as figures for a template to draw."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from kocnik.base.texts import local
from kocnik_app.office import clock
from kocnik_app.office.storage.database import Row

WEEKS = 12
_GRID_LINES = 4


@dataclass(frozen=True)
class Week:
    monday: date
    mended: int
    left: int


@dataclass(frozen=True)
class Chart:
    weeks: list[Week]
    scale: range
    commonest: list[tuple[str, int]]


def _monday(day: date) -> date:
    return day - timedelta(days=day.weekday())


def first_monday() -> date:
    return _monday(clock.today()) - timedelta(weeks=WEEKS - 1)


def scale_for(highest: int) -> range:
    """From zero to at least `highest`, in round steps."""
    least = max(highest, 1) / _GRID_LINES
    power = 10 ** max(math.floor(math.log10(least)), 0)
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= least)
    return range(0, max(highest, 1) + step, step)


def defect_chart(found: Sequence[Row | dict[str, Any]]) -> Chart:
    counts = Counter(
        (_monday(local(clock.moment(row["found_at"])).date()), row["outcome"] == "mended")
        for row in found
    )
    mondays = (first_monday() + timedelta(weeks=index) for index in range(WEEKS))
    weeks = [Week(monday, counts[monday, True], counts[monday, False]) for monday in mondays]
    return Chart(
        weeks=weeks,
        scale=scale_for(max(week.mended + week.left for week in weeks)),
        commonest=Counter(row["defect"] for row in found).most_common(5),
    )
