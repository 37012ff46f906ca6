"""What he confirms is in view, as the browser lays it out. KOCNIK_PICTURES names a folder."""

import json
import os
import re
from pathlib import Path

import pytest

from kocnik_app.tablet.ui import app
from kocnik_build.bundle import build_site
from tests.browser.disk import put_database
from tests.browser.gateway import Gateway
from tests.browser.harness import LONG_RUN, THRIFTY_SCALE, Tablet, long_run_only
from tests.support.card_tour import SIZES, TEXT_SCALES, broken_words, store_tour
from tests.tablet.ui.pilot import Pilot

PICTURES = os.environ.get("KOCNIK_PICTURES")
LOOKS = [(size, scale) for size in SIZES for scale in TEXT_SCALES]
# In CI, the fullest card of each.
SAMPLE = ("full", "shortened")
IN_THEIR_PLACES = re.compile(r"Poništi|Kvar|Nije tako|(Ispravno|Obavljeno)( \d+/\d+)?")
# Flutter tells a screen reader where each text stands, and which part can be scrolled.
LAID_OUT = """async (texts) => {
    const flat = (words) => words.replace(/\\s+/g, " ").trim();
    const frame = () => new Promise(requestAnimationFrame);
    const nodes = () => [...document.querySelectorAll("flt-semantics")];
    const found = () => {
        const all = nodes().map((e) => [e, flat(`${e.ariaLabel ?? ""} ${e.textContent}`)]);
        return texts.map(flat).map((words) => (
            all.findLast(([, own]) => own === words)
            ?? all.findLast(([, own]) => own.includes(words))
        )?.[0]);
    };
    await frame();
    for (let wait = 0; wait < 100 && !found().every(Boolean); wait++) await frame();
    await frame();
    const scrolls = nodes().some((node) => node.style.overflowY === "scroll");
    return [found().map((node) => node?.getBoundingClientRect().toJSON()), scrolls];
}"""


@pytest.fixture(scope="module")
def stops_and_database(tmp_path_factory):
    path = tmp_path_factory.mktemp("tour") / "tablet.db"
    pilot = Pilot(path)
    cards = pilot.do(lambda: store_tour(pilot.workspace))
    pilot.close()
    cards.sort(key=lambda each: -sum(len(group.lines) for group in each[2].groups("hr")))
    stops = [
        (train_id, count, name, card.task.step.identifies)
        for train_id, count, card in cards
        for name in [f"{card.states[0].plan.procedure}.{card.task.step.id}.{card.task.target}"]
    ]
    sample = [next(e for e in stops if e[2].startswith(f"{name}.")) for name in SAMPLE]
    return stops if LONG_RUN else sample, path


@pytest.fixture(scope="module")
def probe(stops_and_database, playwright, tmp_path_factory):
    stops, database = stops_and_database
    sources = (
        Path(each).read_text()
        for each in (app.__file__, Path(__file__).with_name("cards_probe.py"))
    )
    shell = "\n".join([*sources, f"App = probing(App, {stops!r})"])
    gateway = Gateway(build_site(overlay={"kocnik_app/tablet/ui/app.py": shell.encode()}))
    scale = 1 if PICTURES else THRIFTY_SCALE
    tablet = Tablet(playwright, tmp_path_factory.mktemp("probe"), gateway.url, scale=scale)
    put_database(tablet, database)
    yield tablet.open()
    tablet.close()
    gateway.close()


def next_page(tablet):
    with tablet.page.expect_console_message(lambda each: each.text.startswith("page ")) as told:
        tablet.press("F2")
    return json.loads(told.value.text.removeprefix("page "))


def faults_of_page(tablet, said, scale):
    """With the box of each text."""
    boxes, scrolls = tablet.page.evaluate(LAID_OUT, [words for words, _, _ in said])
    (width, height), faults = tablet.size, ["the body scrolls"] * scrolls
    for (words, size, bold), box in zip(said, boxes, strict=True):
        if box and min(box["top"], box["left"], width - box["right"], height - box["bottom"]) > -1:
            # Kerning takes a little off the letters' own widths.
            faults += broken_words(words, size * scale, bold, box["width"] * 1.03 + 1)
        else:
            faults.append(f"{words} is out of view")
    return faults, boxes


def look(tablet, size, scale):
    tablet.resize(*size)
    tablet.page.evaluate(f"document.documentElement.style.fontSize = '{16 * scale}px'")
    tablet.pause(1)


@pytest.mark.parametrize(("size", "scale"), LOOKS if LONG_RUN else LOOKS[1:2], ids=str)
def test_every_page_is_whole_in_view_and_its_buttons_stay(probe, size, scale):
    look(probe, size, scale)
    faults, pages, places = [], 0, {}
    while page := next_page(probe):
        (name, said, has_keypad), pages = page, pages + 1
        found, boxes = faults_of_page(probe, said, scale)
        for (words, _, _), box in zip(said, boxes, strict=True):
            if box and not has_keypad and (button := IN_THEIR_PLACES.fullmatch(words)):
                place = [round(box[side]) for side in ("left", "top", "right", "bottom")]
                first = places.setdefault("main" if button[1] else words, place)
                found += [f"{words} has moved from {first} to {place}"] * (place != first)
        faults += [f"{name}: {each}" for each in found]
        if PICTURES:
            probe.screenshot(Path(PICTURES) / f"{size[0]}-{scale}-{pages:03}-{name}.png")
    assert len(places) == 4 and not probe.errors
    assert not faults, "\n".join(faults)


@long_run_only
def test_the_browser_would_tell_of_a_page_that_does_not_fit(probe):
    look(probe, SIZES[0], 5)
    faults = []
    while not {"the body scrolls", "breaks"} <= {re.sub(r".* (?=breaks)", "", e) for e in faults}:
        page = next_page(probe)
        assert page, faults
        faults += faults_of_page(probe, page[1], 5)[0]
