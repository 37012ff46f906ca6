"""Takes the screenshots of the docs: python -m scripts.screenshots [--review FOLDER]"""

import argparse
import re
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser import journeys
from tests.browser.harness import TEN_INCH, Office, Tablet
from tests.office.pages.test_pages_in_browser import log_in

IMAGES = Path(__file__).parents[1] / "docs" / "images"
REVIEW_SIZES = {
    "10-wide": (1280, 800),
    "8": (600, 960),
    "8-wide": (960, 600),
    "phone": (360, 780),
    "phone-wide": (844, 390),
}
WAGON_LIST = Path(__file__).parents[1] / "tests" / "core" / "wagon_lists" / "wagon-list.csv"
UNLISTED = "338078400011"
DESK = (1280, 800)
SETTLE_S = 0.6


class Camera:
    """Keeps the screens that the docs show or, for a review, every screen in every size."""

    def __init__(self, tablet, review, sizes):
        self._tablet, self._review, self._sizes = tablet, review, sizes

    def keep(self, name):
        self.look(name) if self._review else self._take(IMAGES / f"{name}.png")

    def look(self, name):
        if self._review:
            for label, size in {**self._sizes, "10": TEN_INCH}.items():
                self._tablet.resize(*size)
                self._take(self._review / f"{name}.{label}.png")

    def _take(self, path):
        path.parent.mkdir(parents=True, exist_ok=True)
        self._tablet.pause(SETTLE_S)
        self._tablet.screenshot(path)


def taps(tablet, *names):
    for name in names:
        tablet.tap(name)


def go_home(tablet):
    while not tablet.shows("Novi vlak") or not tablet.shows("Proba bez sastava"):
        tablet.back()
        tablet.pause(SETTLE_S)


def entry(tablet, camera):
    camera.keep("home")
    taps(tablet, "Vlak DEMO 1 ")
    camera.keep("train")
    taps(tablet, "Podatci o vlaku")
    camera.look("details")
    taps(tablet, "Gotovo", "Dodaj vozila")
    journeys.type_on_keypad(tablet, "114")
    camera.keep("wagon-number")
    taps(tablet, "5950 111-4")
    journeys.type_on_keypad(tablet, "40")
    camera.look("wagon-load")
    taps(tablet, re.compile("^Dodaj$"), "Sva su vozila unesena", "Poništi")
    go_home(tablet)
    journeys.open_train(tablet, "DEMO 2")
    taps(tablet, "NE SMIJE")
    camera.keep("remedies")
    go_home(tablet)
    taps(tablet, "Uvezi popis")
    tablet.choose_file(lambda: tablet.tap("Odaberi datoteku"), WAGON_LIST)
    tablet.control("Uzmi kao novi vlak")
    camera.look("import")
    go_home(tablet)


def full_test(tablet, camera):
    journeys.open_train(tablet, "DEMO 1")
    taps(tablet, re.compile("^Proba A$"))
    camera.look("start")
    journeys.begin_test(tablet)
    journeys.walk_until(tablet, "Pregled prve strane 3")
    camera.keep("walk")
    taps(tablet, "Nije tako")
    camera.keep("differs")
    taps(tablet, "Prekobrojan vagon")
    journeys.type_on_keypad(tablet, UNLISTED)
    tablet.control("Prazan")
    camera.look("unlisted")
    taps(tablet, "Prazan")
    camera.look("guessed")
    taps(tablet, "Poništi")
    journeys.walk_until(tablet, "Zabrtvljenost")
    taps(tablet, "Pokreni mjerenje")
    camera.look("timer")
    tablet.jump_clock(60)
    journeys.type_on_keypad(tablet, "4,7")
    camera.keep("leak-test")
    taps(tablet, "Upiši")
    journeys.walk_until(tablet, "Provjera zakočenosti 3")
    taps(tablet, "Kvar", re.compile("^Ne koči$"))
    camera.keep("defect")
    taps(tablet, "Kočnica isključena")
    journeys.walk_until(tablet)
    camera.look("finished")
    taps(tablet, "Na potpis")
    journeys.type_on_keypad(tablet, "1234")
    camera.keep("signing")
    taps(tablet, "Potpiši", "Demo prometnik 1")
    journeys.draw_signature(tablet)
    camera.look("receiver")
    taps(tablet, "Primio")
    camera.keep("record")
    go_home(tablet)


def on_the_way(tablet, camera):
    journeys.open_train(tablet, "DEMO 1")
    taps(tablet, "Proba C + D")
    camera.look("start-shortened")
    journeys.begin_test(tablet)
    camera.keep("shortened")
    journeys.walk_until(tablet)
    journeys.sign(tablet, receiver=None)
    taps(tablet, "SMIJE KRENUTI")
    camera.keep("may-leave")
    taps(tablet, "Što se dogodilo?")
    camera.keep("happened")
    taps(tablet, "Natrag", "Više radnji", "Povijest vlaka")
    camera.keep("timeline")
    taps(tablet, "Natrag", "Više radnji", "Predaj vlak")
    tablet.see("QR kod")
    camera.look("handover")
    go_home(tablet)


def at_night(tablet, camera):
    taps(tablet, "Postavke", "Noć")
    camera.look("settings")
    go_home(tablet)
    journeys.start_full_test(tablet, "DEMO 3")
    journeys.walk_until(tablet, "Pregled prve strane 4")
    camera.keep("night")
    go_home(tablet)
    taps(tablet, "Postavke", "English", "Back")
    camera.look("english")


def in_the_office(tablet, camera):
    tablet.page.goto(f"{tablet.url}office")
    tablet.resize(*DESK)
    log_in(tablet.page)
    camera.keep("office")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--review", type=Path, help="save every screen in every size here")
    parser.add_argument("--size", action="append", choices=REVIEW_SIZES, help="review only these")
    options = parser.parse_args()
    sizes = {name: REVIEW_SIZES[name] for name in options.size or REVIEW_SIZES}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        office = Office(Path(folder)).start()
        tablet = Tablet(playwright, Path(folder) / "profile", office.url, scale=1)
        try:
            tablet.open().see("Vlak DEMO 1")
            taps(tablet, "Postavke", "Kolodvor", "Demo Ranžirni")
            go_home(tablet)
            for tour in (entry, full_test, on_the_way, at_night, in_the_office):
                tour(tablet, Camera(tablet, options.review, sizes))
        finally:
            tablet.close()
            office.stop()


if __name__ == "__main__":
    main()
