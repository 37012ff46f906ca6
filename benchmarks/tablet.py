"""The tablet's speed table, beside a one-button Flet app. docs/performance.md gives the method.

Run `.venv/bin/python -m benchmarks.tablet` in the checkout, on an otherwise idle Linux machine.
"""

import argparse
import asyncio
import json
import re
import sys
from collections import defaultdict
from itertools import islice
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

import httpx
from playwright.sync_api import sync_playwright

from benchmarks.rules import freight_train
from benchmarks.tablet_baseline import build_baseline
from benchmarks.tablet_timing import start_ms, tap_ms
from kocnik.base.texts import text
from kocnik.legacy.first_release import entries_of_record
from kocnik.records.record import content_hash, record_text
from kocnik.wire.protocol import Receipt
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_build.bundle import build_site
from kocnik_build.publishing import compress_harder
from tests.browser import journeys
from tests.browser.disk import put_database
from tests.browser.gateway import Gateway
from tests.browser.harness import Office, Tablet
from tests.support.device import FakePage, fake_device, save, seal_records

RECORD_COUNTS = (500, 5000)
STARTS = 7
TAPS = 100
TAPS_IN_TURN = 10
# A browser saves the code that it has compiled only a few seconds later.
CODE_IS_SAVED_S = 8
AT_REST_S = 30
TESTS_IN_A_ROW = 20
WAGONS_IN_OLD_RECORDS = 20
TODAYS_TRAINS = 50
LONG_TRAIN = freight_train(50)
UPDATE = text("home.update", "hr")
RULES_APP = b"""
import json
import flet as ft
from rules import measure

async def start(page, device):
    page.add(ft.Button(json.dumps(measure())))
    device.browser.shown()
"""


async def used_database(path, office, records):
    """The demo office's data, so many sent records with a train each, and today's trains."""

    def ask_office(address, headers, body):
        method = "POST" if body else "GET"
        reply = httpx.request(method, office.url + address, headers=headers, content=body)
        return reply.status_code, reply.content

    device = await fake_device(FakePage(ask_office), path)
    await device.sync.exchange()
    store, workspace = device.store, Workspace(device.store)
    with save(store):
        for record in seal_records(store, records, WAGONS_IN_OLD_RECORDS):
            store.outbox.mark(Receipt(sha256=content_hash(record_text(record)), status="stored"))
            store.logs.add(entries_of_record(record))
    await workspace.change_settings(station=journeys.STATION)
    for number in range(TODAYS_TRAINS - 1):
        await forming.form(workspace, freight_train(20).changed(number=f"9{number:03}"))
    await forming.form(workspace, LONG_TRAIN)
    while await workspace.trains.renew_cards(100):
        pass
    store.close()


def wagon_taps(tablet):
    """Yields the time of each tap that leads from one wagon to the next."""
    while True:
        step = journeys.current_step(tablet)
        if re.search(r" \d+$", step):
            yield tap_ms(tablet, "Ispravno")
        else:
            journeys.step_forward(tablet)


def p95(times):
    return quantiles(times, n=20)[-1]


def starts_and_taps(baseline, ours, open_for_s=0):
    """The median start and the 95th percentile of taps, by name. All take turns."""
    tablets = {"baseline": baseline, **ours}
    starts, taps = defaultdict(list), defaultdict(list)
    for _ in range(STARTS):
        for name, tablet in tablets.items():
            starts[name].append(start_ms(tablet))
            tablet.pause(open_for_s)
            tablet.close()
    start_ms(baseline)
    walks = {"baseline": (tap_ms(baseline, "Add") for _ in range(TAPS))}
    for count, tablet in ours.items():
        journeys.start_full_test(tablet.open(), LONG_TRAIN.number)
        walks[count] = wagon_taps(tablet)
    for _ in range(TAPS // TAPS_IN_TURN):
        for name, walk in walks.items():
            taps[name] += islice(walk, TAPS_IN_TURN)
    for tablet in ours.values():
        journeys.finish_and_sign(tablet)
    for name, tablet in tablets.items():
        tablet.close()
        print(f"{name}: starts {min(starts[name]):.0f} to {max(starts[name]):.0f} ms,", end=" ")
        print(f"median tap {median(taps[name]):.0f} ms")
    return {name: median(starts[name]) for name in tablets}, {n: p95(taps[n]) for n in tablets}


def memory_mb(tablet):
    """The proportional set size of the processes that run the page, after collecting garbage."""
    for _ in range(3):
        for place in (tablet.page, *tablet.page.workers):
            place.evaluate("gc()")
        tablet.pause(1)
    renderers = [each["id"] for each in tablet.processes() if each["type"] == "renderer"]
    sizes = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in renderers)
    return sum(int(re.search(r"Pss: +(\d+)", size)[1]) for size in sizes) / 1000


class Bench:
    def __init__(self, playwright, folder):
        self.playwright, self.folder = playwright, folder
        self.site = build_site()
        self.databases = {count: folder / f"{count}.db" for count in RECORD_COUNTS}

    def tablet(self, name, site, records=None, flags=()):
        """Installed and closed. With records, it is also offline."""
        gateway = Gateway(site)
        tablet = Tablet(self.playwright, self.folder / name, gateway.url, flags=flags, scale=1)
        start_ms(tablet) if name == "baseline" else tablet.open()
        tablet.pause(CODE_IS_SAVED_S)
        if records:
            put_database(tablet, self.databases[records])
            gateway.go_offline()
        tablet.close()
        return tablet, gateway

    def speed(self):
        baseline, _ = self.tablet("baseline", build_baseline(self.folder / "stock"))
        ours = {count: self.tablet(str(count), self.site, count)[0] for count in self.databases}
        start, tap = starts_and_taps(baseline, ours)
        yield ratio("Offline start, to the baseline", start[500], start["baseline"], 0.25, 0.15)
        yield ratio("Tap, 95th percentile, to the baseline", tap[500], tap["baseline"], 1.15, 1)
        yield ratio("Start, 5,000 records against 500", start[5000], start[500], 1.2, 1)
        yield ratio("Tap, 5,000 records against 500", tap[5000], tap[500], 1.2, 1)
        # By now each browser has kept compiled code for what these taps ran.
        start, tap = starts_and_taps(baseline, {500: ours[500]}, CODE_IS_SAVED_S)
        yield ratio("Offline start, once used", start[500], start["baseline"], 0.25, 0.15)
        yield ratio("Tap, once used", tap[500], tap["baseline"], 1.15, 1)

    def size(self):
        compress_harder(self.site)
        tablet, gateway = self.tablet("new", self.site)
        yield row("First install, MB", sum(size for _, size in gateway.served) / 1e6, 12, 9)
        screens = {"kocnik_app/tablet/changed.py": b"CHANGED = 1"}
        others = {"kocnik/changed.py": b"CHANGED = 1", "kocnik/_data/changed": b"1"}
        for what, overlay in ("the screens", screens), ("screens, core and data", screens | others):
            gateway.site = build_site(overlay=overlay)
            gateway.served.clear()
            tablet.launch().open().control(UPDATE)
            tablet.close()
            sent = sum(size for _, size in gateway.served) / 1e3
            yield row(f"Update of {what}, kB", sent, 1000, 200)
            gateway.site = self.site
            tablet.open().gone(UPDATE)
            tablet.pause(2)
            tablet.close()

    def memory(self):
        tablet, _ = self.tablet("memory", self.site, 500, flags=["--js-flags=--expose-gc"])
        tablet.open()
        sizes = []
        for number in range(1, TESTS_IN_A_ROW + 1):
            journeys.start_full_test(tablet, LONG_TRAIN.number)
            journeys.finish_and_sign(tablet)
            tablet.download(lambda: tablet.tap("Spremi TV-54"))
            tablet.tap("Početni zaslon")
            if number in (1, TESTS_IN_A_ROW // 2, TESTS_IN_A_ROW):
                sizes.append(memory_mb(tablet))
        tablet.pause(AT_REST_S)
        at_rest = memory_mb(tablet)
        tablet.close()
        print("Memory after the first, middle and last test:", *(f"{mb:.0f} MB" for mb in sizes))
        yield row("Memory after 20 tests, MB", sizes[-1], 450, 350)
        yield row("The same, half a minute later, MB", at_rest, 450, 350)
        yield ratio("Memory, 20 tests against one", sizes[-1], sizes[0], 1.3, 1, "MB")

    def rules(self):
        rules = Path(__file__).with_name("rules.py").read_bytes()
        site = build_site(overlay={"kocnik_app/tablet/ui/launch.py": RULES_APP, "rules.py": rules})
        tablet, _ = self.tablet("rules", site)
        for name, ms in json.loads(tablet.open().control("check").text_content()).items():
            yield f"| In the browser: {name} | {ms:.1f} ms | | | |", True
        tablet.close()


def row(name, value, must, aim, detail=""):
    reached = "aim" if value <= aim else "must" if value <= must else "MISSED"
    return f"| {name} | {value:.3g}{detail} | {must} | {aim} | {reached} |", value <= must


def ratio(name, ours, other, must, aim, unit="ms"):
    return row(name, ours / other, must, aim, f" ({ours:.0f} / {other:.0f} {unit})")


def main():
    parts = ("speed", "size", "memory", "rules")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append")
    chosen = parser.parse_args().only or parts
    with TemporaryDirectory() as name:
        folder = Path(name)
        office = Office(folder).start()
        try:
            for count in RECORD_COUNTS:
                asyncio.run(used_database(folder / f"{count}.db", office, count))
        finally:
            office.stop()
        with sync_playwright() as playwright:
            bench = Bench(playwright, folder)
            rows = [each for part in chosen for each in getattr(bench, part)()]
    print("\n| Measure | Result | Must | Aim | Reached |\n|---|---|---|---|---|")
    print(*(line for line, _ in rows), sep="\n")
    return 0 if all(reached for _, reached in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
