"""The camera's benchmark itself: the shipped worker in Chromium, and the core's decision."""

import base64
import csv
import io
import json
import shutil
import sys
import time
from collections import Counter, defaultdict
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from kocnik.base.decoding import decode_text
from kocnik.camera.accepting import Watch
from kocnik.camera.groups import TextLine
from kocnik.trains.vehicle_number import digits
from kocnik_build.bundle import WEB
from tests.browser.gateway import Gateway
from tests.browser.harness import Tablet
from tests.support.reader import installed_reader

# The view goes on for as long as it is open. A photo is refused after so many frames.
MOST_FRAMES = 8
OUTCOMES = ("right", "refused", "wrong")
START = """async () => {
    const { Engine } = await import("./app/camera/engine.js");
    globalThis.reader = new Engine("reader-worker.js");
    await reader.look(await createImageBitmap(new ImageData(64, 64)), true);
}"""
# No larger than the camera's frames.
HOLD_UP = """async (data) => {
    const blob = new Blob([Uint8Array.from(atob(data), (sign) => sign.charCodeAt(0))]);
    const whole = await createImageBitmap(blob).catch(() => undefined);
    if (!whole) return false;
    const scale = Math.min(1, 1920 / Math.max(whole.width, whole.height));
    const resizeWidth = Math.round(whole.width * scale);
    globalThis.photo?.close();
    globalThis.photo = await createImageBitmap(whole, { resizeWidth, resizeQuality: "high" });
    whole.close();
    return true;
}"""
LOOK = "async (fresh) => JSON.stringify(await reader.look(photo, fresh))"


@contextmanager
def reader_page(reader=None):
    with TemporaryDirectory() as name, sync_playwright() as playwright:
        site = shutil.copytree(WEB, Path(name, "site"))
        shutil.copytree(reader or installed_reader(), site / "addons" / "reader")
        gateway = Gateway(site)
        tablet = Tablet(playwright, Path(name, "profile"), gateway.url, flags=()).launch()
        try:
            tablet.page.goto(f"{gateway.url}blank")
            started = time.perf_counter()
            tablet.page.evaluate(START)
            print(f"The reader loaded and answered in {time.perf_counter() - started:.1f} s")
            yield tablet
        finally:
            tablet.close()
            gateway.close()


def hold_up(page, photo):
    return photo.is_file() and page.evaluate(HOLD_UP, base64.b64encode(photo.read_bytes()).decode())


def read(page):
    """The number offered or None, and the frames that it took."""
    watch = Watch()
    for frame in range(1, MOST_FRAMES + 1):
        lines = json.loads(page.evaluate(LOOK, frame == 1))
        if sighting := watch.see([TextLine(**line) for line in lines]):
            return sighting.number, frame
    return None, MOST_FRAMES


def processor_s(tablet):
    """Of the whole browser. Other work on the machine moves this less than the clock's time."""
    return sum(each["cpuTime"] for each in tablet.processes())


def truth_of(folder):
    written = decode_text((folder / "truth.csv").read_bytes())
    separator = max(",;\t", key=written.partition("\n")[0].count)
    table = csv.DictReader(io.StringIO(written, newline=""), delimiter=separator, restval="")
    table.fieldnames = [name.strip().lower() for name in table.fieldnames or ()]
    if not {"file", "number"} <= set(table.fieldnames):
        sys.exit(f"The first line of {folder / 'truth.csv'} must name the columns file and number")
    return [row for row in table if row["file"].strip()]


def run(folder, reader=None):
    rows, by_kind, seconds = truth_of(folder), defaultdict(Counter), []
    busy = []
    with reader_page(reader) as tablet:
        page = tablet.page
        for row in rows:
            if not hold_up(page, folder / row["file"].strip()):
                sys.exit(f"{folder / row['file']} is missing, or is no picture")
            busy_before, started = processor_s(tablet), time.perf_counter()
            number, frames = read(page)
            seconds.append(time.perf_counter() - started)
            busy.append(processor_s(tablet) - busy_before)
            outcome = (
                "right" if number == digits(row["number"]) else "wrong" if number else "refused"
            )
            by_kind[row.get("kind", "")][outcome] += 1
            detail = f"{number or '-':12} {frames} frames, {seconds[-1]:.2f} s"
            print(f"{row['file']}: {outcome:7} {detail}", flush=True)
    for kind, counts in by_kind.items():
        if kind:
            print(f"{kind}:", ", ".join(f"{counts[each]} {each}" for each in OUTCOMES))
    print(f"Median processor time: {median(busy or [0]):.2f} s")
    total = sum(by_kind.values(), Counter())
    result = {each: total[each] for each in OUTCOMES}
    print(json.dumps(result | {"median_s": round(median(seconds or [0]), 2)}))
    return 0
