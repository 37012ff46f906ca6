"""The figures that a step asks for, and the leak test's timer."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from math import ceil

from kocnik.base.errors import InputError
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik_app.tablet.services import clock

WORKING_BAR = Decimal(5)
LONGEST_TIMED_S = 10_000


class Readings:
    """Lives as long as one attempt at one step."""

    def __init__(self, progress: Progress, task: Task, monotonic: Callable[[], float]) -> None:
        self.step = task.step
        self.limit = progress.consist.limit(task)
        self.timed_by_driver = False
        self._started_at: datetime | None = progress.timer_started_at
        self._monotonic = monotonic
        self._first_seen = self._monotonic(), self._by_the_clock()
        leak = task.step.kind == "leak"
        self.typed: dict[str, Decimal | None] = (
            {"before": WORKING_BAR, "after": None} if leak else {"value": None}
        )

    def _by_the_clock(self) -> float:
        if self._started_at is None:
            return 0
        return max(0, (clock.now() - clock.as_now(self._started_at)).total_seconds())

    def elapsed_s(self) -> float:
        """The clock runs on behind a locked screen; the monotonic one, if the clock is set back."""
        seen_at, elapsed_then = self._first_seen
        return max(self._by_the_clock(), elapsed_then + self._monotonic() - seen_at)

    def seconds_left(self) -> int | None:
        """None while no timer runs."""
        if self._started_at is None or self.limit is None:
            return None
        return max(0, ceil(self.limit.seconds - self.elapsed_s()))

    @property
    def wanted(self) -> bool:
        if self.step.kind == "leak":
            return self.timed_by_driver or self.seconds_left() == 0
        return self.step.kind == "measure"

    def values(self) -> list[Decimal]:
        values = [value for value in self.typed.values() if value is not None]
        if len(values) < len(self.typed):
            raise InputError.of("walk.reading-missing")
        timed = [Decimal(min(int(self.elapsed_s()), LONGEST_TIMED_S))] if self._started_at else []
        return [*values, *timed]
