"""Choosing who tests: one of the office's workers, or anybody by name."""

from collections.abc import Callable, Sequence
from functools import partial

import flet as ft

from kocnik.errors import InputError
from kocnik.reference import Worker
from kocnik.run import Tester, WorkerRole
from kocnik_app.tablet.ui.screen import Controls, Screen

WORKERS_SHOWN = 12


class WorkerScreen(Screen):
    follows_sync = True

    def __init__(
        self,
        parent: Screen,
        roles: Sequence[WorkerRole],
        station: str,
        choose: Callable[[Tester], object],
    ) -> None:
        super().__init__(parent.app)
        self._roles, self._station, self._choose = roles, station, choose
        self._name, self._role = "", roles[0]

    def title(self) -> str:
        return self.t("start.who")

    def _workers(self) -> list[Worker]:
        """Those of this station first."""
        wanted = self._name.strip().casefold()
        workers = [
            worker
            for worker in self.desk.store.reference("worker", Worker).all()
            if set(worker.roles) & set(self._roles) and wanted in worker.name.casefold()
        ]
        return sorted(
            workers, key=lambda worker: (self._station not in worker.stations, worker.name)
        )

    def _take(self, tester: Tester) -> object:
        self.app.close()
        return self._choose(tester)

    def _take_typed(self) -> object:
        name = self._name.strip()
        if not name:
            raise InputError.of("procedure.tester-missing")
        # Typing a known worker's name must not get round his PIN.
        workers = self.desk.store.reference("worker", Worker).all()
        if any(worker.name.casefold() == name.casefold() for worker in workers):
            raise InputError.of("start.pick-from-list")
        return self._take(Tester(name=name, role=self._role))

    def body(self) -> Controls:
        ui, t = self.ui, self.t
        rows = []
        for worker in self._workers()[:WORKERS_SHOWN]:
            role = next(role for role in self._roles if role in worker.roles)
            tester = Tester(name=worker.name, role=role, worker_id=worker.id)
            detail = " · ".join([t(f"common.role.{role}"), *worker.stations])
            rows.append(
                ui.item(worker.name, partial(self._take, tester), detail, icon=ft.Icons.PERSON)
            )
        roles = {role: t(f"common.role.{role}") for role in self._roles}
        return [
            ui.field(t("ui.full-name"), self._name, partial(setattr, self, "_name")),
            ui.column(*rows),
            *ui.choice(
                t("start.not-listed"), roles, self._role, partial(setattr, self, "_role"), 2
            ),
        ]

    def thumb(self) -> Controls:
        return [
            self.ui.button(self.t("start.take-typed"), self._take_typed, ft.Icons.CHECK, "main")
        ]
