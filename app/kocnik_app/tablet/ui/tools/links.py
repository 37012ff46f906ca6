"""Links that the camera opens in the app: a hand-over code, or the office's enrolment code."""

from urllib.parse import unquote

from kocnik.base.texts import text
from kocnik_app.tablet.ui.screen import Shell
from kocnik_app.tablet.ui.tools.handover import ReceiveScreen


async def open_link(shell: Shell, fragment: str) -> None:
    kind, _, code = fragment.partition("=")
    if kind == "h":
        shell.open(ReceiveScreen(shell, code))
    elif kind == "enrol":
        await shell.device.sync.enrol(unquote(code))
        shell.say(
            text(
                "settings.enrolled",
                shell.workspace.settings.language,
                name=shell.device.sync.tablet_name,
            )
        )
