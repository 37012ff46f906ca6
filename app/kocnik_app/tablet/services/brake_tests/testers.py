"""Who may test: one of the office's workers, or anybody else by name."""

from collections.abc import Sequence

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import Worker
from kocnik.records.run import Tester, WorkerRole
from kocnik_app.tablet.services.workspace import Workspace


def last_tester(workspace: Workspace, roles: Sequence[WorkerRole]) -> Tester | None:
    """Whoever tested last, if he has one of `roles` and the office still lists him."""
    tester = workspace.settings.tester
    if tester is None or tester.role not in roles:
        return None
    if not tester.worker_id:
        return tester
    listed = workspace.register.workers.get(tester.worker_id)
    return tester if listed and tester.role in listed.roles else None


def listed_workers(
    workspace: Workspace, roles: Sequence[WorkerRole], station: str, typed: str
) -> list[Worker]:
    """Those with one of `roles` whose name holds `typed`. Those of this station come first."""
    wanted = typed.strip().casefold()
    workers = [
        worker
        for worker in workspace.register.workers.all()
        if set(worker.roles) & set(roles) and wanted in worker.name.casefold()
    ]
    return sorted(workers, key=lambda worker: (station not in worker.stations, worker.name))


def listed_tester(worker: Worker, roles: Sequence[WorkerRole]) -> Tester:
    role = next(role for role in roles if role in worker.roles)
    return Tester(name=worker.name, role=role, worker_id=worker.id)


def unlisted_tester(workspace: Workspace, typed: str, role: WorkerRole) -> Tester:
    name = typed.strip()
    if not name:
        raise InputError.of("procedure.tester-missing")
    # Typing a known worker's name must not get round his PIN.
    if any(
        worker.name.casefold() == name.casefold() for worker in workspace.register.workers.all()
    ):
        raise InputError.of("start.pick-from-list")
    return Tester(name=name, role=role)
