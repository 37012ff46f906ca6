"""The photos that go with a defect or a difference."""

from functools import partial

import flet as ft

from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.ui.parts.camera import look_of
from kocnik_app.tablet.ui.screen import Controls, Screen

THUMBNAIL = 110


def photo_tool(screen: Screen, walker: Walker) -> Controls:
    async def take() -> None:
        walker.check_room_for_photo()
        camera = screen.shell.device.browser.camera
        if jpeg := await camera.take_photo(look_of(screen)):
            await walker.add_photo(jpeg)

    if not walker.progress.consist.manner.amendable:
        return []
    return [screen.ui.icon_button(screen.t("walk.photo"), ft.Icons.ADD_A_PHOTO, take)]


def photo_row(screen: Screen, walker: Walker) -> ft.Control:
    ui, label = screen.ui, screen.t("walk.drop-photo")
    faces = [
        ui.pressable(
            ui.row(
                ft.Image(jpeg, height=THUMBNAIL, fit=ft.BoxFit.COVER, expand=True),
                ui.icon(ft.Icons.DELETE, label=label),
            ),
            partial(walker.drop_photo, sha256),
            fill=ui.palette.ground["plain"],
        )
        for sha256, jpeg in walker.photo_files().items()
    ]
    return ui.column(*ui.grid(faces, 3))
