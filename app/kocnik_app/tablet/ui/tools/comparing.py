"""What could not be verified, laid out so that its receiver can compare it with the paper."""

from functools import partial

import flet as ft

from kocnik.base.errors import InputError
from kocnik.base.texts import date_and_time
from kocnik.log.timeline import timeline
from kocnik.records.record import FullTest, LastTest
from kocnik_app.tablet.services.consists.handing_over import Comparing
from kocnik_app.tablet.ui.parts.log_lines import lines_card
from kocnik_app.tablet.ui.parts.wording import train_name, train_summary
from kocnik_app.tablet.ui.parts.workers import as_known_worker
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell


class CompareScreen(Screen):
    """He ticks each fact, so that a glove which bounces on the main button confirms nothing."""

    def __init__(self, shell: Shell, train_id: str) -> None:
        super().__init__(shell)
        self._comparing = Comparing(self.workspace, train_id)
        self._ticked: dict[str, bool] = {}
        self._topic = "proofs.compare.part-" if self._comparing.parts else "proofs.compare."

    def title(self) -> str:
        return self.t(f"{self._topic}title")

    def _fact(self, label: str, *lines: str) -> ft.Control:
        ui = self.ui
        told = (ui.text(line, bold=True) for line in lines if line)
        switch = partial(self._ticked.__setitem__, label)
        tick = ui.toggle(
            self.t("proofs.compare.same"), self._ticked.setdefault(label, False), switch
        )
        return ui.card(ui.column(ui.note(label), *told, spacing=0), tick)

    def _test(self, label: str, test: FullTest | LastTest) -> ft.Control:
        where = " · ".join(filter(None, [test.station, test.tester]))
        return self._fact(label, date_and_time(test.at, self.language), where)

    def _on_paper(self) -> Controls:
        t, language, status = self.t, self.language, self._comparing.status
        train, result, full, last = status.train, status.result, status.full_test, status.last_test
        result = result if result and result.has_totals else None
        masses = result and t(
            "proofs.compare.masses",
            mass=result.total_mass_t,
            required=result.required_braked_t,
            braked=result.actual_braked_t,
            speed=train.speed_kmh,
        )
        name = f"{train_name(train, language)} · {train_summary(train, language)}"
        facts = [self._fact(t("proofs.compare.train"), name, masses or "")]
        if full:
            facts.append(self._test(t("proofs.compare.full-test"), full))
        if last and "A" not in last.tests:
            facts.append(
                self._test(t("proofs.compare.last-test", tests=" + ".join(last.tests)), last)
            )
        lines = [
            e for e in timeline(self._comparing.log, language) if e.entry.id in status.unverified
        ]
        return [*facts, lines_card(self, t("proofs.compare.entries"), lines)]

    def _of_parts(self) -> Controls:
        return [
            self._fact(
                date_and_time(entry.at, self.language),
                self.t(
                    f"{self._topic}{'found' if found else 'sound'}",
                    worker=entry.worker,
                ),
            )
            for entry, found in self._comparing.findings()
        ]

    def body(self) -> Controls:
        return [
            self.ui.text(self.t(f"{self._topic}question"), "large", bold=True),
            self.ui.note(self.t(f"{self._topic}where")),
            *(self._of_parts() if self._comparing.parts else self._on_paper()),
        ]

    async def _answer(self, agrees: bool) -> None:
        await self._comparing.answer(agrees)
        self.shell.close()

    def _agree(self) -> object:
        if not all(self._ticked.values()):
            raise InputError.of("proofs.compare.tick-first")
        return as_known_worker(self, partial(self._answer, True))

    def thumb(self) -> Controls:
        ui, t = self.ui, self.t
        differs = partial(as_known_worker, self, partial(self._answer, False))
        return [
            ui.button(t("proofs.compare.differs"), differs, tone="stop"),
            ui.main_button(t("proofs.compare.agrees"), self._agree, ft.Icons.CHECK),
        ]
