"""Who may test: one of the office's workers or, where the office allows it, anybody by name."""

from collections.abc import Sequence

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import RoleEnds, SigningRule, Worker
from kocnik.catalogues.standing import Bar, bar_to_signing, roles_in_date
from kocnik.records.people import same_name
from kocnik.records.run import Tester, WorkerRole
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.workspace import Workspace


def listed_only(workspace: Workspace) -> bool:
    rule = workspace.store.reference("signing", SigningRule).get("office")
    return bool(rule and rule.listed_only)


def _with_ends(workspace: Workspace, worker: Worker) -> Worker:
    ends = workspace.store.reference("role-ends", RoleEnds).get(worker.id)
    return worker.changed(last_days=ends.last_days) if ends else worker


def bar_of(workspace: Workspace, tester: Tester) -> Bar | None:
    """Why he may not sign now."""
    listed = workspace.register.workers.get(tester.worker_id or "")
    worker = listed and _with_ends(workspace, listed)
    return bar_to_signing(tester, worker, clock.now(), listed_only=listed_only(workspace))


def check_standing(workspace: Workspace, tester: Tester) -> None:
    if bar := bar_of(workspace, tester):
        raise InputError.of(f"people.bar.{bar}", name=tester.name)


def last_tester(workspace: Workspace, roles: Sequence[WorkerRole]) -> Tester | None:
    """Whoever tested last, if he has one of `roles` and may still sign."""
    tester = workspace.settings.tester
    return tester if tester and tester.role in roles and not bar_of(workspace, tester) else None


def listed_workers(
    workspace: Workspace, roles: Sequence[WorkerRole], station: str, typed: str
) -> list[Worker]:
    """Those with one of `roles` whose name holds `typed`. Those of this station come first."""
    wanted = typed.strip().casefold()
    workers = [
        _with_ends(workspace, worker)
        for worker in workspace.register.workers.all()
        if set(worker.roles) & set(roles) and wanted in worker.name.casefold()
    ]
    return sorted(workers, key=lambda worker: (station not in worker.stations, worker.name))


def listed_tester(worker: Worker, roles: Sequence[WorkerRole]) -> Tester:
    """In a role that is in date, if he has one."""
    held = (roles_in_date(worker, clock.now()), worker.roles)
    role = next(role for his in held for role in roles if role in his)
    return Tester(name=worker.name, role=role, worker_id=worker.id)


def unlisted_tester(workspace: Workspace, typed: str, role: WorkerRole | None) -> Tester:
    name = typed.strip()
    if not name:
        raise InputError.of("procedure.tester-missing")
    # Typing a known worker's name must not get round his PIN.
    if any(same_name(worker.name, name) for worker in workspace.register.workers.all()):
        raise InputError.of("start.pick-from-list")
    if listed_only(workspace):
        raise InputError.of("people.bar.not-listed", name=name)
    if role is None:
        raise InputError.of("people.role-missing")
    return Tester(name=name, role=role)
