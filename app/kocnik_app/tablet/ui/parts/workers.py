"""Choosing who tests: one of the office's workers, or anybody by name."""

import inspect
from collections.abc import Callable, Sequence
from functools import partial
from typing import get_args

import flet as ft

from kocnik.records.run import Tester, WorkerRole
from kocnik_app.tablet.services.brake_tests.testers import (
    bar_of,
    check_standing,
    listed_only,
    listed_tester,
    listed_workers,
    unlisted_tester,
)
from kocnik_app.tablet.ui.screen import Controls, Screen

WORKERS_SHOWN = 12


class WorkerScreen(Screen):
    follows_sync = True
    question = "start.who"
    will_sign = True

    def __init__(
        self,
        parent: Screen,
        roles: Sequence[WorkerRole],
        station: str,
        choose: Callable[[Tester], object],
    ) -> None:
        super().__init__(parent.shell)
        self._roles, self._station, self._choose = roles, station, choose
        self._name = ""
        self._role: WorkerRole | None = None

    def title(self) -> str:
        return self.t(self.question)

    def _take(self, tester: Tester) -> object:
        if self.will_sign:
            check_standing(self.workspace, tester)
        self.shell.close()
        return self._choose(tester)

    def _take_typed(self) -> object:
        return self._take(unlisted_tester(self.workspace, self._name, self._role))

    def body(self) -> Controls:
        ui, t = self.ui, self.t
        rows = []
        workers = listed_workers(self.workspace, self._roles, self._station, self._name)
        for worker in workers[:WORKERS_SHOWN]:
            tester = listed_tester(worker, self._roles)
            detail = " · ".join([t(f"common.role.{tester.role}"), *worker.stations])
            bar = bar_of(self.workspace, tester) if self.will_sign else None
            detail = t(f"people.bar.{bar}", name=worker.name) if bar else detail
            icon = ft.Icons.BLOCK if bar else ft.Icons.PERSON
            rows.append(ui.item(worker.name, partial(self._take, tester), detail, icon=icon))
        if workers[WORKERS_SHOWN:]:
            rows.append(ui.note(t("ui.and-more", count=len(workers) - WORKERS_SHOWN)))
        name = ui.field(t("ui.full-name"), self._name, partial(setattr, self, "_name"))
        if listed_only(self.workspace):
            return [name, ui.column(*rows), ui.note(t("people.listed-only"))]
        roles = {role: t(f"common.role.{role}") for role in self._roles}
        return [
            name,
            ui.column(*rows),
            *ui.choice(
                t("start.not-listed"), roles, self._role, partial(setattr, self, "_role"), 2
            ),
        ]

    def thumb(self) -> Controls:
        if listed_only(self.workspace):
            return []
        return [
            self.ui.button(self.t("start.take-typed"), self._take_typed, ft.Icons.CHECK, "main")
        ]


def as_known_worker(screen: Screen, action: Callable[[], object]) -> object:
    """For an entry that must say who made it."""
    known = screen.workspace.settings.tester
    if known and bar_of(screen.workspace, known) not in ("deleted", "not-listed"):
        return action()

    async def then(worker: Tester) -> None:
        await screen.workspace.change_settings(tester=worker)
        if inspect.isawaitable(result := action()):
            await result

    asking = WorkerScreen(screen, get_args(WorkerRole), screen.workspace.settings.station, then)
    asking.question, asking.will_sign = "start.who-writes", False
    screen.shell.open(asking)
    return None
