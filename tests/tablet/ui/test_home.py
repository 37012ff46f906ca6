"""What the home screen puts first."""

from kocnik_app.tablet.services.consists.listing import listed_trains
from tests.tablet.ui.pilot import Pilot
from tests.tablet.ui.test_button_keys import arrives, browser_says
from tests.tablet.ui.test_two_tablets import without_a_consist


def go_home(pilot):
    pilot.do(lambda: pilot.app.perform(pilot.app.go_home))


def test_what_is_done_or_abandoned_is_not_to_do_but_a_failure_is(pilot):
    go_home(without_a_consist(pilot, "1").walk_to().sign())
    for number, ending in (("2", "Proba je prekinuta"), ("3", "Proba je neuspješna")):
        without_a_consist(pilot, number).step()
        go_home(pilot.tap("Završi probu ranije").fill("Razlog", "Demo").tap(ending).sign())
    go_home(pilot.tap("Novi vlak", "Teretni"))
    arrives(pilot, "4")
    groups = {card.number: group for group, card in listed_trains(pilot.workspace, "", 9)}
    aside = dict.fromkeys(["1", "2", ""], "set-aside")
    assert groups == {"3": "to-do", "4": "to-do", **aside}
    assert pilot.text.index("Vlak 4") < pilot.text.index("Obavljeno ili prekinuto")


def test_a_phone_puts_trains_first_and_finds_a_fourth_by_its_digits():
    phone = Pilot(size=(320, 568))
    browser_says(phone, offline_ready=True)
    for number in ("45001", "45002", "45003", "47114"):
        arrives(phone, number)
    assert phone.text.index("Vlak 45003") < phone.text.index("Nijedan zapis ne čeka")
    assert "Vlak 47114" in phone.fill("Traži po broju", "114").text
    assert "Vlak 4500" not in phone.text
    browser_says(phone, offline_ready=False)
    assert phone.text.index("Još nije spremno") < phone.text.index("Vlak 47114")
    phone.close()
