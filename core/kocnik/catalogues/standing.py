"""Whether someone may sign a test. The tablet and the office ask the same question."""

from datetime import datetime
from typing import Literal

from kocnik.base.texts import local
from kocnik.catalogues.reference import Worker
from kocnik.records.run import Tester, WorkerRole

Bar = Literal["not-listed", "deleted", "role-lost", "role-ended", "no-pin"]


def roles_in_date(worker: Worker, at: datetime) -> list[WorkerRole]:
    """A role holds to the end of its last day in Croatia."""
    day = local(at).date()
    return [role for role in worker.roles if day <= worker.last_days.get(role, day)]


def bar_to_signing(
    tester: Tester, worker: Worker | None, at: datetime, *, listed_only: bool
) -> Bar | None:
    """`worker` is what the office's list held under the tester's id `at` that time."""
    if not tester.worker_id:
        return "not-listed" if listed_only else None
    if worker is None:
        return "deleted"
    if tester.role not in roles_in_date(worker, at):
        return "role-ended" if tester.role in worker.roles else "role-lost"
    return "no-pin" if listed_only and worker.pin is None else None
