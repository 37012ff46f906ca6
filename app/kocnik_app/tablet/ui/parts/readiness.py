"""In plain words: can the tablet work offline, and have its records reached the office?"""

from datetime import timedelta

import flet as ft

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


def readiness(screen: Screen) -> Controls:
    """One quiet line while all is well. No signal is an ordinary thing in a yard."""
    ui, t, device = screen.ui, screen.t, screen.shell.device
    status, sync, waiting = device.browser.status, device.sync, device.store.waiting_count()
    unsent = device.store.logs.unsent_count() if sync.state in ("offline", "office-trouble") else 0
    outbox = t("home.waiting", count=waiting) if waiting else t("home.all-sent")
    photos = len(device.store.photos.waiting())
    parts = [
        t("home.offline-ready") if status.offline_ready else "",
        outbox,
        t("home.open-to-send") if waiting and not status.sends_when_closed else "",
        t("home.changes-waiting") if unsent and not waiting else "",
        t("home.photos-waiting", count=photos) if photos else "",
        "" if sync.state == "idle" else t(f"home.sync.{sync.state}"),
    ]
    icon = ft.Icons.CLOUD_UPLOAD if waiting or unsent else ft.Icons.CLOUD_OUTLINED
    line, troubles = _line(screen, icon, " ".join(filter(None, parts))), _troubles(screen)
    lines = [line, *(_line(screen, ft.Icons.INFO, words) for words in troubles)]
    grave = not status.offline_ready or status.cleared_if_unused or sync.state == "refused"
    controls = [ui.card(*lines, tone="warn")] if grave else lines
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
