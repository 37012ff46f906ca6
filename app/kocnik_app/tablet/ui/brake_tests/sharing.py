"""The codes that two inspectors show each other: the test to join, and the part given back."""

import flet as ft

from kocnik.log.entries import Log
from kocnik_app.tablet.services.consists.handing_over import log_to_give, part_to_give
from kocnik_app.tablet.ui.parts.codes import CodeScreen
from kocnik_app.tablet.ui.screen import Controls


class SharingScreen(CodeScreen):
    @property
    def _invites(self) -> bool:
        return self.train_id in self.workspace.runs

    def title(self) -> str:
        return self.t("walk.invite" if self._invites else "walk.part-given")

    def to_give(self) -> Log | None:
        return (log_to_give if self._invites else part_to_give)(self.workspace, self.train_id)

    def body(self) -> Controls:
        hint = self.t("walk.invite-hint" if self._invites else "walk.part-hint")
        return [self.ui.text(hint), *self.picture(330)]

    def actions(self) -> Controls:
        return [self.ui.main_button(self.t("ui.done"), self.shell.close, ft.Icons.CHECK)]
