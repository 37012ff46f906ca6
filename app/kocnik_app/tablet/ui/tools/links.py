"""Links that the camera opens in the app: a hand-over code, or the office's enrolment code."""

from typing import TYPE_CHECKING
from urllib.parse import unquote

from kocnik.exchange.handover import read_handover
from kocnik.texts import text
from kocnik_app.tablet.ui.tools.handover import ReceiveScreen

if TYPE_CHECKING:
    from kocnik_app.tablet.ui.app import App


async def open_link(app: "App", fragment: str) -> None:
    kind, _, code = fragment.partition("=")
    if kind == "h":
        app.open(ReceiveScreen(app, read_handover(code)))
    elif kind == "enrol":
        await app.device.sync.enrol(unquote(code))
        app.say(
            text("settings.enrolled", app.desk.settings.language, name=app.device.sync.tablet_name)
        )
