"""In plain words: can the tablet work offline, and have its records reached the office?"""

from datetime import timedelta

import flet as ft

from kocnik_app.tablet.services.archive import too_large, unsent
from kocnik_app.tablet.ui.screen import Controls, Screen

CLOCK_TOLERANCE = timedelta(minutes=5)


def _line(screen: Screen, icon: ft.IconData, words: str) -> ft.Control:
    ui = screen.ui
    shape = ft.Icon(icon, color=ui.palette.quiet, size=ui.sizes["body"] + 2)
    return ui.row(shape, ui.text(words, "small", expand=True))


def _troubles(screen: Screen) -> list[str]:
    t, device = screen.t, screen.shell.device
    status, offset = device.browser.status, device.sync.clock_offset
    minutes = abs(offset or timedelta()) // timedelta(minutes=1)
    troubles = {
        t("home.not-offline-ready"): not status.offline_ready,
        t("home.cleared-if-unused"): status.cleared_if_unused,
        t("home.not-persistent"): not (
            status.persistent or status.cleared_if_unused or status.can_install
        ),
        t("home.clock-off", minutes=minutes): offset and abs(offset) > CLOCK_TOLERANCE,
    }
    return [words for words, holds in troubles.items() if holds]


def _outbox_line(screen: Screen) -> ft.Control:
    t, device = screen.t, screen.shell.device
    status, sync, left = device.browser.status, device.sync, unsent(device)
    waiting = left.records
    outbox = t("home.waiting", count=waiting) if waiting else t("home.all-sent")
    parts = [
        t("home.offline-ready") if status.offline_ready else "",
        outbox,
        t("home.open-to-send") if waiting and not status.sends_when_closed else "",
        t("home.changes-waiting") if left.trains and not waiting else "",
        t("home.photos-waiting", count=left.photos) if left.photos else "",
        "" if sync.state == "idle" else t(f"home.sync.{sync.state}"),
    ]
    icon = ft.Icons.CLOUD_UPLOAD if waiting or left.trains else ft.Icons.CLOUD_OUTLINED
    return _line(screen, icon, " ".join(filter(None, parts)))


def is_in_danger(screen: Screen) -> bool:
    """Whether he may be unable to work, or lose what he has done."""
    device = screen.shell.device
    status, is_refused = device.browser.status, device.sync.state == "refused" or too_large(device)
    return not status.offline_ready or status.cleared_if_unused or bool(is_refused)


def readiness(screen: Screen) -> Controls:
    """One quiet line while all is well. No signal is an ordinary thing in a yard."""
    ui, t, device = screen.ui, screen.t, screen.shell.device
    status, sync = device.browser.status, device.sync
    troubles = (_line(screen, ft.Icons.INFO, words) for words in _troubles(screen))
    lines = [_outbox_line(screen), *troubles]
    controls = [ui.card(*lines, tone="warn")] if is_in_danger(screen) else lines
    for row in too_large(device):
        words = t("home.too-large", number=row.train_number, at=row.ended_at)
        controls.append(ui.banner("warn", words, t("home.too-large-detail")))
    if sync.demo:
        controls.append(ui.note(t("home.demo")))
    if status.can_install:
        why = "" if status.persistent else t("home.install-why")
        controls.append(
            ui.item(t("home.install"), device.browser.install, why, icon=ft.Icons.DOWNLOAD)
        )
    if status.update_waiting and screen.workspace.runs:
        controls.append(ui.banner("main", t("home.update-waits")))
    elif status.update_waiting:
        controls.append(ui.button(t("home.update"), device.browser.apply_update, ft.Icons.REFRESH))
    return controls
