"""The camera's view as screens open it: in their language and colours."""

from kocnik.wire.handover import is_handover
from kocnik_app.tablet.platform.camera import Left, Look, NumberRead
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.screen import Screen


def look_of(screen: Screen, title: str = "", other: str = "") -> Look:
    return Look(screen.language, screen.ui.palette, title, other)


async def read_new_number(screen: Screen) -> str | None:
    """Against no list, so that a new wagon is never taken for a known one of its series."""
    read = await screen.shell.device.browser.camera.read_number(look_of(screen, screen.title()))
    return read.number if isinstance(read, NumberRead) else None


async def scan_hand_over(screen: Screen) -> None:
    shell = screen.shell
    look = look_of(screen, screen.t("transfer.take-over"), screen.t("camera.from-file"))
    code = await shell.device.browser.camera.scan_code(look, is_handover)
    if isinstance(code, str):
        shell.open(places.TakeOver(code))
    elif code is Left.FOR_KEYPAD:
        shell.open(places.Import())
