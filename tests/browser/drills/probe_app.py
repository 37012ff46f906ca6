"""Stands in for the screens, to try the runtime under them. It runs in the browser."""

import asyncio

import flet as ft

from kocnik.records.record import Record
from kocnik.records.run import Observation
from kocnik.wagon_lists.export import wagon_list_xlsx
from kocnik.wagon_lists.wagon_list import read_wagon_list
from kocnik.wire.handover import qr_png


async def start(page, device):
    store, browser = device.store, device.browser
    collection = store.collection("probe", Observation)
    said = ft.Text("ready")

    async def write(number):
        note = f"{number:08}" * 125
        seen = Observation(kind="confirmed", at="2026-03-02T21:40:00Z", worker="Demo", note=note)
        async with store.saving():
            collection.put(f"{number:08}-a", seen)
            collection.put(f"{number:08}-b", seen)
        print("confirmed", number)

    def last_number():
        return max((int(seen.note[:8]) for seen in collection.recent(1)), default=0)

    async def write_once():
        await write(last_number() + 1)
        said.value = "written"

    async def write_for_ever():
        while True:
            await write(last_number() + 1)
            await asyncio.sleep(0)

    async def print_record():
        from kocnik.forms.pdf import record_pdf

        _, data = await browser.pick_file(".json", 1_000_000)
        record = Record.model_validate_json(data)
        vehicles = read_wagon_list(wagon_list_xlsx(record.train)).vehicles
        key = await browser.pbkdf2("1234", "00ff", 1000)
        said.value = f"{len(vehicles)} vehicles, {qr_png('Kočnik')[1:4].decode()}, {key}"
        await browser.download("record.pdf", record_pdf(record), "application/pdf")

    actions = (write_once, write_for_ever, print_record)
    page.add(said, *(ft.Button(action.__name__, on_click=action) for action in actions))
    browser.shown()
