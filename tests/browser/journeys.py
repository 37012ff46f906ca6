"""What a user does in the app, for the browser tests and the drills. The app speaks Croatian."""

import re
from itertools import pairwise

from kocnik_app.tablet.ui.bounce import BOUNCE_S

INSPECTOR = "Demo pregledač 1"
STATION = "Demo Ranžirni"
STEP_TITLES = (
    "Punjenje glavnog voda",
    "Pregled prve strane",
    "Pregled druge strane",
    "Pregled s obiju strana",
    "Zabrtvljenost",
    "Znak „Zakoči”",
    "Provjera zakočenosti",
    "Ponovno kočenje",
    "Strujni krug ep kočnice",
    "Spojenost ep vodova",
    "Priprema probe Mg kočnice",
    "Proba Mg kočnice",
    "Znak „Otkoči”",
    "Provjera otkočenosti",
)
FINISHED = "finished"
SOUND = re.compile(r"^(Ispravno|Obavljeno)( \d+.\d+)?$")
PAGE = re.compile(r"(?:Ispravno|Obavljeno) (\d+)/(\d+)")


class Keypad:
    """Looks for each key once, and after that taps where it was."""

    def __init__(self, tablet):
        self._tablet, self._places = tablet, {}

    def type(self, keys):
        for key in keys:
            if key not in self._places:
                box = self._tablet.control(re.compile(f"^{key}$")).bounding_box()
                if not self._places:
                    # The tap before may have brought the keypad.
                    self._tablet.pause(BOUNCE_S)
                self._places[key] = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            self._tablet.page.mouse.click(*self._places[key])
            self._tablet.taps += 1


def type_on_keypad(tablet, keys):
    Keypad(tablet).type(keys)


def current_step(tablet):
    """Such as "Pregled prve strane 3", "Zabrtvljenost" or FINISHED; None on any other screen."""
    shown = tablet.page.locator("flt-semantics-host").text_content()
    if "Na potpis" in shown or "Potpiši" in shown:
        return FINISHED
    title = next((title for title in STEP_TITLES if shown.find(title) in range(30)), None)
    vehicle = re.search(r"Vozilo (\d+) od \d+|((?:Svako|Prvo|Posljednje) \w+)", shown)
    return f"{title} {vehicle[1] or vehicle[2]}" if title and vehicle else title


def moved_on(tablet, before):
    """Waits for the step after `before`, and returns it."""
    return tablet.wait_until(
        lambda: (step := current_step(tablet)) != before and step, f"the step after {before}"
    )


def begin_test(tablet, worker=INSPECTOR):
    """From the screen that names the test. It asks who tests unless the last worker may."""
    tablet.see(re.compile("Započni probu|Dodir započinje probu"))
    asks = not tablet.shows("Obavlja:")
    tablet.tap("Započni probu" if tablet.shows("Započni probu") else re.compile(f"^{STATION}$"))
    if asks:
        tablet.tap(worker)
    moved_on(tablet, None)


def open_train(tablet, number):
    """From the home screen."""
    tablet.see("Novi vlak")
    row, search = f"Vlak {number} ", "Traži po broju"
    tablet.wait_until(lambda: tablet.shows(row) or tablet.shows(search), "the trains")
    if not tablet.shows(row):
        tablet.fill(search, number)
    tablet.tap(re.compile(f"^Vlak {number}\\s"))
    # A sync changes the screen too, so `tap` may return before the train has opened.
    tablet.gone("Proba bez sastava")


def start_full_test(tablet, train="DEMO 1"):
    """From the home screen. A train that has been tested is put in doubt, to need test A again."""
    open_train(tablet, train)
    tablet.see("Dodaj vozila")
    if tablet.shows("POTREBNA PROBA A"):
        tablet.tap(re.compile("^Proba A$"))
    else:
        tablet.tap("Što se dogodilo?")
        tablet.tap("Sumnja u kočnice")
    begin_test(tablet)


def turn_pages(tablet):
    """To the last page of the card, or of the wagons of a sweep."""
    while (page := PAGE.search(tablet.screen_words())) and page[1] != page[2]:
        tablet.tap(page[0])


def step_forward(tablet, sweep=False):
    """Finds the step in hand sound, and returns the next once the screen shows it."""
    step = current_step(tablet)
    turn_pages(tablet)
    if step == "Zabrtvljenost" and tablet.shows("koji javlja strojovođa"):
        tablet.tap("0,2 bar")
    elif step == "Zabrtvljenost":
        tablet.tap("Vrijeme je mjerio strojovođa")
        type_on_keypad(tablet, "4,8")
        tablet.tap("Upiši")
    elif sweep and tablet.shows("Sve ispravno do"):
        tablet.tap("Sve ispravno do")
        turn_pages(tablet)
        tablet.tap("Do kraja")
    else:
        tablet.tap(SOUND)
    return moved_on(tablet, step)


def report_defect(tablet, defect, outcome):
    """Three taps, or two where the step knows only one defect."""
    for name in filter(None, ("Kvar", defect, outcome)):
        tablet.tap(re.compile(f"^{name}"))
    tablet.see(re.compile(f"– {outcome}"))


def walk_until(tablet, wanted=FINISHED):
    """Sweeps every walk but the one that holds the wanted step. Gives the vehicles that it met."""
    step, met = current_step(tablet), []
    while step != wanted:
        assert step != FINISHED, f"The test ended before {wanted}"
        met += map(int, re.findall(r"\d+$", step))
        step = step_forward(tablet, sweep=not wanted.startswith(step.rstrip(" 0123456789")))
    return met


def lengths(met, first, last):
    """Of the train, for a walk that met these vehicles in turn."""
    return sum(abs(after - before) for before, after in pairwise(met)) / (last - first)


def draw_signature(tablet):
    field = tablet.see("Polje za potpis").bounding_box()
    mouse = tablet.page.mouse
    for index, (x, y) in enumerate([(0.1, 0.7), (0.25, 0.2), (0.4, 0.75), (0.6, 0.3), (0.9, 0.5)]):
        mouse.move(field["x"] + x * field["width"], field["y"] + y * field["height"], steps=2)
        tablet.pause(0.03)
        if index == 0:
            mouse.down()
    mouse.up()
    tablet.taps += 1


def open_signing(tablet):
    if tablet.shows("mora pisati kolosijek"):
        tablet.fill("Kolosijek", "7")
    if not tablet.shows("Potpiši"):
        tablet.tap("Na potpis")


def sign(tablet, receiver="Demo prometnik 1"):
    """With the demo PIN. `receiver` is None for a record that only its tester signs."""
    open_signing(tablet)
    type_on_keypad(tablet, "1234")
    tablet.tap("Potpiši")
    if receiver:
        tablet.tap(receiver)
        draw_signature(tablet)
        tablet.tap("Primio")
    tablet.see("Početni zaslon")


def finish_and_sign(tablet):
    walk_until(tablet)
    sign(tablet)


def waiting_records(tablet):
    """As the home screen says it."""
    line = tablet.see(re.compile(r"Nijedan zapis ne čeka|\d+ zapisa? čeka")).text_content()
    waiting = re.search(r"(\d+) zapisa? čeka", line)
    return int(waiting[1]) if waiting else 0
