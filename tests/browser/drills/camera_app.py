"""Stands in for the screens, to try the camera under them. It runs in the browser."""

import flet as ft

from kocnik.base.errors import InputError
from kocnik_app.tablet.platform.camera import Look, NumberRead
from kocnik_app.tablet.ui.theme import PALETTES

LISTED = ["1141-101", "31 78 5375 204-4", "31 78 5950 111-4", "31 78 5375 101-2"]


async def start(page, device):
    browser, camera = device.browser, device.browser.camera
    said, status = ft.Text("ready"), ft.Text()
    look = Look("hr", PALETTES["sunlight"])

    def show_status():
        status.value = f"reader {browser.status.reader}, scanner {browser.status.scanner}"
        page.update()

    def went_back():
        said.value = "the screen went back"
        page.update()

    async def read_number():
        read = await camera.read_number(look, LISTED, expected=2)
        is_number = isinstance(read, NumberRead)
        said.value = f"{read.number} at {read.place.position}" if is_number else read.name

    async def scan_code():
        code = await camera.scan_code(look)
        said.value = f"scanned {code}" if isinstance(code, str) else code.name

    async def take_photo():
        try:
            if photo := await camera.take_photo(look):
                await browser.download("photo.jpg", photo, "image/jpeg")
        except InputError as error:
            said.value = error.message("en")

    def night():
        nonlocal look
        look = Look("en", PALETTES["night"])
        said.value = "it is dark"

    browser.on_status, browser.on_back = show_status, went_back
    actions = (read_number, scan_code, take_photo, night)
    page.add(said, status, *(ft.Button(action.__name__, on_click=action) for action in actions))
    browser.shown()
