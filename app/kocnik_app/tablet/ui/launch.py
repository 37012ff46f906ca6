"""Starts the shell with practice, which builds on it. Drills put a probe in this file's place."""

import flet as ft

from kocnik_app.tablet.device import Device
from kocnik_app.tablet.ui import app
from kocnik_app.tablet.ui.practice_app import practise


async def start(page: ft.Page, device: Device) -> None:
    await app.start(page, device, practise)
