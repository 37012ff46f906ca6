"""A hand-over code, signed, and as large as the screen allows."""

import flet as ft

from kocnik.base.errors import InputError
from kocnik.log.entries import Log
from kocnik.wire.handover import link_to, qr_png
from kocnik_app.tablet.services.consists.handing_over import signed_code
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.wording import problem_lines
from kocnik_app.tablet.ui.screen import Controls, RegionName, Screen


def code_image(screen: Screen, code: str, height_taken: int) -> ft.Control:
    shell = screen.shell
    try:
        picture = qr_png(link_to(code, shell.device.browser.app_url))
    except InputError as error:
        return screen.ui.banner("warn", problem_lines(error.problems, screen.language))
    side = min(shell.body_width, shell.height - height_taken + (90 if shell.side_by_side else 0))
    return ft.Image(
        picture,
        width=side,
        height=side,
        fit=ft.BoxFit.CONTAIN,
        filter_quality=ft.FilterQuality.NONE,
        semantics_label=screen.t("transfer.code"),
    )


class CodeScreen(TrainView):
    """Signing cannot be awaited while drawing, so the code is made before, and again on news."""

    keeps_awake = True
    _made: tuple[Log, str] | None = None

    def to_give(self) -> Log | None:
        raise NotImplementedError

    @property
    def code(self) -> str | None:
        """None while it is being made."""
        is_current = self._made and self._made[0] is self.workspace.trains.log(self.train_id)
        return self._made[1] if self._made and is_current else None

    async def prepare(self) -> None:
        if self.code is None:
            log, given = self.workspace.trains.log(self.train_id), self.to_give()
            self._made = log, await signed_code(self.shell.device.keyring, given) if given else ""

    def stamp(self, region: RegionName) -> object:
        return self.code if region == "body" else None

    def picture(self, height_taken: int) -> Controls:
        if self.code is None:
            self.to_give()  # What cannot be given is refused now, and not asked for again.
            self.shell.refresh()
        return [code_image(self, self.code, height_taken)] if self.code else []
