"""Handing a train to the next person's tablet, and taking one over."""

from functools import partial

import flet as ft

from kocnik.log.entries import Log
from kocnik_app.tablet.services.consists.handing_over import Receiving, log_to_give, signed_code
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.parts.camera import scan_hand_over
from kocnik_app.tablet.ui.parts.codes import CodeScreen
from kocnik_app.tablet.ui.parts.figures import vehicle_strip
from kocnik_app.tablet.ui.parts.log_lines import lines_card
from kocnik_app.tablet.ui.parts.plate import plate
from kocnik_app.tablet.ui.parts.wording import file_stem, train_name, train_summary
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell
from kocnik_app.tablet.ui.theme import Tone


class HandoverScreen(CodeScreen):
    def title(self) -> str:
        return self.t("transfer.hand-over")

    def to_give(self) -> Log:
        return log_to_give(self.workspace, self.train_id)

    def body(self) -> Controls:
        scan = self.t("transfer.scan", train=train_name(self.train, self.language))
        return [self.ui.note(scan), *self.picture(290)]

    async def _save(self) -> None:
        code = f"{await signed_code(self.shell.device.keyring, self.to_give())}\n".encode()
        await self.shell.save_file(f"{file_stem(self.train)}.kocnik.txt", code, "text/plain")

    def actions(self) -> Controls:
        ui, t = self.ui, self.t
        scan = ui.button(
            t("camera.scan-his"), partial(scan_hand_over, self), ft.Icons.QR_CODE_SCANNER
        )
        return [ui.buttons(ui.button(t("transfer.as-file"), self._save, ft.Icons.DOWNLOAD), scan)]


class ReceiveScreen(Screen):
    follows_sync = True

    def __init__(self, shell: Shell, data: str | bytes) -> None:
        super().__init__(shell)
        self._receiving = Receiving(self.workspace, data)

    def title(self) -> str:
        return self.t("transfer.take-over")

    async def prepare(self) -> None:
        await self._receiving.check(self.shell.device.keyring)

    def watched(self) -> object:
        return self._receiving.status

    def pinned(self) -> Controls:
        status = self._receiving.status
        return [plate(self, status), *vehicle_strip(self, status.train.vehicles, set())]

    def body(self) -> Controls:
        ui, t, receiving = self.ui, self.t, self._receiving
        train, station = receiving.status.train, receiving.status.place.station
        controls: Controls = [
            ui.text(train_name(train, self.language), "large", bold=True),
            ui.text(" · ".join(filter(None, [train_summary(train, self.language), station]))),
        ]
        if receiving.checked == "verified":
            controls.append(
                ui.row(ui.icon(ft.Icons.VERIFIED_USER), ui.note(t("proofs.code.verified")))
            )
        elif receiving.checked:
            tone: Tone = "stop" if receiving.checked == "bad-signature" else "warn"
            why = t(f"proofs.code.{receiving.checked}")
            controls.append(ui.banner(tone, t("proofs.code.unverified"), why))
        if receiving.is_behind:
            controls.append(ui.banner("warn", t("transfer.older"), t("transfer.older-detail")))
        if receiving.was_known and (news := receiving.news(self.language)):
            controls.append(lines_card(self, t("transfer.brings"), news))
        return controls

    async def _take(self) -> None:
        await self._receiving.take()
        train_id = self._receiving.train_id
        self.shell.show_train(train_id)
        if train_id in self.workspace.runs:
            self.shell.open(places.TestSteps(train_id))
            if self._receiving.status.next_step == "compare":
                self.shell.open(places.Compare(train_id))

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("transfer.take"), self._take)]
