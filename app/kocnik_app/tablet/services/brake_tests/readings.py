"""The figures that a step asks for, and the leak test's timer."""

import json
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from math import ceil

from kocnik.base.errors import InputError
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.drafts import Drafts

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


class KeptReadings(Readings):
    """Each key is stored, so that Back, a reload or news of the train loses none."""

    def __init__(
        self,
        progress: Progress,
        task: Task,
        monotonic: Callable[[], float],
        drafts: Drafts,
        run: str,
    ) -> None:
        super().__init__(progress, task, monotonic)
        # By the vehicle's tag, since news may move it to another position.
        where = progress.consist.tags[task.vehicle - 1] if task.vehicle else None
        self._drafts, self._key = drafts, f"{run}/readings/{task.step.id}/{where}"
        if kept := drafts.get(self._key):
            self.timed_by_driver, typed = json.loads(kept)
            self.typed = {name: Decimal(each) if each else None for name, each in typed.items()}

    async def _keep(self) -> None:
        kept = json.dumps([self.timed_by_driver, self.typed], default=str)
        await self._drafts.put(self._key, kept)

    async def put(self, name: str, value: Decimal | None) -> None:
        self.typed[name] = value
        await self._keep()

    async def leave_timing_to_driver(self) -> None:
        self.timed_by_driver = True
        await self._keep()

    async def forget(self) -> None:
        await self._drafts.put(self._key, "")
