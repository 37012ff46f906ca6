"""The browser is killed outright in the middle of its work."""

import re
import time
from collections import Counter
from contextlib import suppress

from PIL import Image

from tests.browser import journeys
from tests.browser.disk import copy_database, query
from tests.browser.harness import LONG_RUN, long_run_only
from tests.browser.support import hashes_in, hurry_until

NO_TEST = -1


class KilledError(Exception):
    pass


def where(tablet):
    """The step, and the wagon that the list has there."""
    step = journeys.current_step(tablet)
    if not (step and step[-1].isdigit()):
        return step
    number = re.search(r"\d{4} \d{3}-\d(?=\s*Vozilo \d+ od)|$", tablet.screen_words())[0]
    return f"{step} {number}"


class Inspector:
    """Tests one train after another. `confirmed` is (records, steps) as the screen showed them."""

    def __init__(self, tablet, chance):
        self.tablet, self.chance = tablet, chance
        self.confirmed = (0, NO_TEST)
        self.step = None

    def work(self):
        records, steps = self.confirmed
        if self.step is None:
            journeys.start_full_test(self.tablet)
            self.confirmed, self.step = (records, 0), where(self.tablet)
        elif self.step == journeys.FINISHED:
            journeys.sign(self.tablet)
            self.confirmed, self.step = (records + 1, NO_TEST), None
            self.tablet.tap("Početni zaslon")
        else:
            if re.match("Pregled prve strane [2-6] ", self.step) and self.chance.random() < 0.3:
                self.tablet.tap("Nije tako")
                self.tablet.tap("Popis je naopako")
                self.tablet.wait_until(lambda: where(self.tablet) not in (None, self.step), "it")
            else:
                journeys.step_forward(self.tablet, sweep=self.chance.random() < 0.2)
            self.confirmed, self.step = (records, steps + 1), where(self.tablet)

    def if_the_last_tap_was_stored(self):
        records, steps = self.confirmed
        return (records + 1, NO_TEST) if self.step == journeys.FINISHED else (records, steps + 1)

    def work_until_killed(self):
        """Most kills come within milliseconds of a tap, while it is being stored."""
        last_tap = self.tablet.taps + self.chance.randint(3, 9)
        delay_s = self.chance.uniform(0, self.chance.choice([0.01, 0.03, 0.3]))
        tap = self.tablet.tap

        def doomed_tap(name):
            if self.tablet.taps < last_tap:
                return tap(name)
            control = self.tablet.control(name)
            self.tablet.pause(journeys.BOUNCE_S)
            control.evaluate("button => { setTimeout(() => button.click()) }")
            time.sleep(delay_s)
            self.tablet.kill()
            raise KilledError

        self.tablet.tap = doomed_tap
        with suppress(KilledError):
            while True:
                self.work()
        self.tablet.tap = tap


def stored(database):
    """Every record's hash, and the steps of the test under way or None."""
    records = query(database, "SELECT sha256 FROM records ORDER BY sequence")
    steps = query(database, "SELECT json FROM observations ORDER BY id")
    return records, steps if query(database, "SELECT id FROM runs") else None


def test_every_step_that_the_screen_confirmed_is_there_after_a_kill(
    tablet, gateway, office, chance, tmp_path
):
    gateway.office = office
    inspector, outcomes = Inspector(tablet.open(), chance), Counter()
    records, steps = [], None

    for _ in range(100 if LONG_RUN else 2):
        inspector.work_until_killed()
        if LONG_RUN and chance.random() < 0.1:
            tablet.launch().page.goto(tablet.url, wait_until="commit")
            time.sleep(chance.uniform(0.3, 2))
            tablet.kill()
            outcomes["killed again while starting"] += 1

        earlier_records, earlier_steps = records, steps or []
        records, steps = stored(copy_database(tablet, tmp_path))
        found = (len(records), NO_TEST if steps is None else len(steps))
        assert found in (inspector.confirmed, inspector.if_the_last_tap_was_stored())
        assert records[: len(earlier_records)] == earlier_records
        if records == earlier_records and earlier_steps:
            assert steps[: len(earlier_steps)] == earlier_steps

        tablet.open()
        step = None if steps is None else journeys.moved_on(tablet, None) and where(tablet)
        assert (step == inspector.step) == (found == inspector.confirmed)
        outcomes["last tap not stored" if step == inspector.step else "last tap stored"] += 1
        inspector.confirmed, inspector.step = found, step

    hurry_until(tablet, lambda: hashes_in(office) == sorted(records), "the signed records")
    print(f"{dict(outcomes)}; {len(records)} records signed")


@long_run_only
def test_a_difference_and_its_photo_outlast_kills(tablet, gateway, office):
    gateway.office = office
    journeys.start_full_test(tablet.open())
    gateway.go_offline()
    journeys.walk_until(tablet, "Pregled prve strane 3")
    for name in ("Nije tako", "Fotografiraj"):
        tablet.tap(name)
    Image.new("RGB", (2000, 1500), "teal").save(picture := tablet.profile.with_name("slika.png"))
    tablet.choose_file(lambda: tablet.tap("Odaberi sliku"), picture)
    tablet.pause(1)
    tablet.tap("Zadrži")
    tablet.control("Ukloni fotografiju")
    tablet.kill()

    tablet.open().tap("Nije tako")
    tablet.control("Ukloni fotografiju")
    tablet.tap("nema u vlaku")
    tablet.see("Vozilo 3 od 12")
    tablet.kill()

    tablet.open().see("Vozilo 3 od 12")
    journeys.finish_and_sign(tablet)
    gateway.go_online()
    whole = "SELECT sha256 FROM photos WHERE length(content) = size"
    hurry_until(tablet, lambda: query(office.data / "demo.sqlite", whole), "the photo")
