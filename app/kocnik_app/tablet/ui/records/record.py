"""A signed record: how it came out, its wording for the journey log, and its PDF."""

from functools import partial

import flet as ft

from kocnik.base.texts import time_of_day
from kocnik.forms.wording import carry_over_note, condition_lines, journey_log_entry, stop_words
from kocnik.procedure.describe import describe_reading
from kocnik.procedure.timeline import timeline
from kocnik_app.tablet.services.archive import SignedRecord
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.parts.outcome import outcome_banners, titled_card, what_was_found
from kocnik_app.tablet.ui.parts.paper import PaperScreen
from kocnik_app.tablet.ui.parts.plate import plate
from kocnik_app.tablet.ui.parts.wording import test_name, train_name
from kocnik_app.tablet.ui.records.correction import CorrectionScreen
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell
from kocnik_app.tablet.ui.theme import Tone

PHOTO = 160


class RecordScreen(Screen):
    follows_sync = True

    def __init__(self, shell: Shell, record_id: str) -> None:
        super().__init__(shell)
        self._signed = SignedRecord(self.workspace, record_id)
        self._record = self._signed.record
        self._steps_shown = False

    def title(self) -> str:
        return train_name(self._record.train, self.language)

    def _card(self, title: str, lines: list[str]) -> Controls:
        return titled_card(self, title, lines)

    def watched(self) -> object:
        return self._signed.answer_now()

    def pinned(self) -> Controls:
        answer = self._signed.answer_now()
        opening = partial(self.shell.show_train, self._record.sheet_id)
        return (
            [self.ui.note(self.t("archive.train-now")), plate(self, answer, opening)]
            if answer
            else []
        )

    def _outcome(self) -> Controls:
        ui, t, record, language = self.ui, self.t, self._record, self.language
        plan, state = record.plan, "practice" if self.workspace.is_practice else self._signed.state
        signed = (each.name for each in (record.signer, record.receiver) if each)
        signers = ", ".join(dict.fromkeys([*(each.name for each in plan.testers), *signed]))
        facts = t(
            "archive.facts",
            station=plan.station,
            at=record.ended_at,
            signers=signers,
            sequence=record.sequence,
        )
        controls = [
            ui.text(test_name(plan.procedure, plan.tests, language), "large", bold=True),
            ui.note(facts),
            *(
                ui.item(
                    t("corrections.superseded"),
                    partial(self._open, each),
                    t("archive.corrected-by"),
                    tone="stop",
                )
                for each in self._signed.corrected_by()
            ),
            *[ui.banner("stop", t("proofs.doubted"), t("proofs.by-office"))]
            * self._signed.is_doubted,
            *outcome_banners(self, plan, record.outcome, record.result, record.answer),
            *what_was_found(self, record.lists, record.defects, record.list_differences),
            *ui.grid((ft.Image(each, height=PHOTO) for each in self._signed.photos().values()), 3),
            ui.banner(
                "plain",
                t(f"archive.state.{state}"),
                t(f"archive.state-detail.{state}"),
            ),
        ]
        if record.format == 1:
            controls.append(ui.note(t("proofs.unsigned")))
        if record.corrects:
            controls.append(
                ui.item(
                    t("archive.corrects"),
                    partial(self._open, record.corrects),
                    record.correction_reason,
                    tone="warn",
                )
            )
        return controls

    def _to_copy(self) -> Controls:
        record = self._record
        entry = journey_log_entry(record) if record.form == "journey-log" else []
        note = carry_over_note(record.full_test) if record.full_test else []
        return [*self._card("archive.entry", entry), *self._card("archive.carry-over", note)]

    def body(self) -> Controls:
        ui, t, record, language = self.ui, self.t, self._record, self.language
        is_newest = not self._signed.corrected_by()
        told = timeline(record.plan, record.observations, language) if self._steps_shown else []
        steps = [f"{time_of_day(line.observation.at)}  {line.words}" for line in told]
        return [
            *self._outcome(),
            *(self._to_copy() if is_newest else []),
            *self._card(
                "archive.readings", [describe_reading(each, language) for each in record.readings]
            ),
            *self._card("walk.remark", [record.remark] if record.remark else []),
            ui.toggle(
                t("archive.show-steps"), self._steps_shown, partial(setattr, self, "_steps_shown")
            ),
            *([ui.text("\n".join(steps), "small")] if steps else []),
            *[ui.button(t("archive.correct"), self._correct, ft.Icons.EDIT)] * is_newest,
        ]

    def _open(self, record_id: str) -> None:
        self.shell.swap(RecordScreen(self.shell, record_id))

    def _correct(self) -> None:
        self.shell.open(CorrectionScreen(self, self._record))

    async def _pdf(self) -> tuple[str, bytes]:
        await self.shell.busy()
        return self._signed.pdf()

    async def _save_pdf(self) -> None:
        await self.shell.save_file(*await self._pdf(), "application/pdf")

    async def _pass_on(self) -> None:
        paper = await self._pdf()
        self.shell.open(PaperScreen(self.shell, self.t("papers.pass-on"), *paper, self._says()))

    def _says(self) -> tuple[Tone, str, str]:
        record = self._record
        name = test_name(record.plan.procedure, record.plan.tests, self.language)
        if self._signed.corrected_by():
            return "stop", self.t("corrections.superseded"), name
        if self._signed.is_doubted:
            return "stop", self.t("proofs.doubted"), name
        if stop := stop_words(record, self.language):
            return "stop", stop, name
        conditions = condition_lines(record, self.language)
        return "warn" if conditions else "main", name, "\n".join(conditions)

    def thumb(self) -> Controls:
        ui, t, shell, record = self.ui, self.t, self.shell, self._record
        small = [ui.button(t("archive.to-home"), shell.go_home, ft.Icons.HOME)]
        answer = self._signed.answer_now()
        if answer and answer.next_step == "remedy":
            remedies = partial(shell.open, places.Verdict(record.sheet_id))
            small.append(ui.button(t("verdict.remedies"), remedies, tone="stop"))
        elif answer and not self.workspace.is_practice:
            handing = partial(shell.open, places.HandOver(record.sheet_id))
            small.append(ui.button(t("transfer.hand-over"), handing, ft.Icons.QR_CODE))
        small.append(ui.button(t("papers.pass-on"), self._pass_on, ft.Icons.SHARE))
        label = t("archive.pdf-tv-54" if record.form == "tv-54" else "archive.pdf")
        return [ui.buttons(*small), ui.main_button(label, self._save_pdf, ft.Icons.PICTURE_AS_PDF)]
