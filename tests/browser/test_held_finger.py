"""Flutter must keep a tap's gesture while Flet moves its button."""

import re

from tests.browser.harness import long_run_only

pytestmark = long_run_only


def trains(tablet):
    return re.findall(r"Vlak (DEMO \d+)\s", tablet.screen_words())


def test_a_finger_opens_the_train_it_came_down_on(tablet, gateway, office):
    gateway.office = office
    tablet.open()
    tablet.wait_until(lambda: len(trains(tablet)) >= 4, "the demo's trains")
    before = trains(tablet)
    tablet.control(re.compile(f"^Vlak {before[1]}\\s")).hover()
    tablet.page.mouse.down()
    # The trains are listed by how near their departure is.
    tablet.jump_clock(6 * 3600 + 60)
    tablet.wait_until(lambda: trains(tablet)[1] != before[1], "another train in its place")
    tablet.page.mouse.up()
    tablet.gone("Proba bez sastava")
    assert tablet.screen_words().startswith(f"NatragVlak {before[1]}")
