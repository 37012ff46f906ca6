"""The conductor's path, a passenger train with defects, and how many taps the daily work takes."""

import re

import pytest

from kocnik_app.office.access import standing
from kocnik_app.office.storage import database
from tests.browser import journeys
from tests.browser.harness import LONG_RUN, long_run_only
from tests.browser.support import pdf_text
from tests.support.trains import wagon_number

PHONE = (360, 780)
WAGONS = [wagon_number(serial) for serial in range(101, 131)]
# Each known wagon takes the same taps, so the short run types only a few.
TYPED = WAGONS if LONG_RUN else WAGONS[:5]
WAGON_LIST = "\n".join(
    [
        "Broj vagona;Osovine;Duljina (m);Tara (t);Teret (t);Kočnica;Kočna masa (t);Ručna kočnica",
        "1 141 105;4;15,5;;;P;;da",
        *(f"{number};4;14;22;40;P;52;da" for number in WAGONS),
    ]
)


@pytest.fixture
def offline(tablet, gateway, office):
    """The tablet, out of reach of the office whose data it has."""
    gateway.office = office
    tablet.open().see("Vlak DEMO 1")
    tablet.see("Vlak 48093")
    gateway.go_offline()
    return tablet


def spent(tablet):
    """Taps and keys since this was last asked."""
    count, tablet.taps, tablet.keys = tablet.taps + tablet.keys, 0, 0
    return count


def make_a_conductors_test(tablet):
    """On the train that leaves first, from the home screen to the signature."""
    tablet.tap("Što se dogodilo?")
    tablet.tap(re.compile("^Smjena strojovođe"))
    journeys.begin_test(tablet, "Demo kondukter 1")
    journeys.walk_until(tablet)
    journeys.sign(tablet, receiver=None)
    tablet.see(re.compile("SPK C obavljena"))


def make_a_test_without_a_consist(tablet):
    for name in ("Proba bez sastava", "Putnički", "Smjena strojovođe"):
        tablet.tap(name)
    tablet.fill("Broj vlaka", "2010")
    journeys.begin_test(tablet, "Demo kondukter 1")
    journeys.walk_until(tablet)
    journeys.sign(tablet, receiver=None)
    tablet.see("POLAZAK NIJE POTVRĐEN")


def test_a_conductors_taps_and_feet_on_a_phone(offline):
    """docs/screens.md gives the counts."""
    offline.resize(*PHONE)
    home = offline.control("Novi vlak")
    # The button has no box while the page is laid out again.
    offline.wait_until(
        lambda: (box := home.bounding_box()) and box["height"] < 80, "the phone's layout"
    )
    make_a_conductors_test(offline)
    from_the_office = spent(offline)

    for name in ("SMIJE KRENUTI", "Što se dogodilo?", "Promijenjen smjer"):
        offline.tap(name)
    journeys.begin_test(offline, "Demo kondukter 1")
    check_in_large_type(offline)
    met = journeys.walk_until(offline)
    journeys.sign(offline, receiver=None)
    offline.tap("Početni zaslon")
    spent(offline)

    make_a_test_without_a_consist(offline)
    without_a_consist = spent(offline)
    print(f"Test C: {from_the_office} taps and keys, or {without_a_consist} with no consist.")
    assert from_the_office <= 15 and without_a_consist <= 25
    assert journeys.lengths(met, min(met), max(met)) == 1


def make_a_passenger_test_with_defects(tablet):
    journeys.start_full_test(tablet, "DEMO 3")
    journeys.walk_until(tablet, "Provjera zakočenosti 4")
    journeys.report_defect(tablet, "Ne radi visoki stupanj R", "Uračunava se kočna masa za P")
    journeys.walk_until(tablet, "Strujni krug ep kočnice")
    journeys.walk_until(tablet, "Proba Mg kočnice 6")
    journeys.report_defect(tablet, None, "Uračunava se kočna masa za R")
    journeys.walk_until(tablet)
    # U 46.3: a coach without its high stage may not leave the origin.
    tablet.see("Proba je dovršena, ali vlak ne smije krenuti")
    journeys.sign(tablet, receiver=None)
    printed = pdf_text(tablet.download(lambda: tablet.tap("Spremi PDF"))[1])
    assert re.search(r"stupanj[^0-9]*61 78 2070 003-8", printed)
    assert re.search(r"Mg[^0-9]*61 78 2070 005-3", printed)


def check_in_large_type(tablet):
    """With the system's font at 200 %, a phone shows the whole number and its first check."""
    tablet.page.evaluate("document.documentElement.style.fontSize = '32px'")
    tablet.pause(1)
    number = tablet.see(re.compile(r"33 78 5990 \d{3}-\d")).bounding_box()
    sound = tablet.control(journeys.SOUND).bounding_box()
    assert number["x"] + number["width"] <= PHONE[0] and sound["y"] + sound["height"] <= PHONE[1]
    first = tablet.see("osiguran od samopokretanja").bounding_box()
    assert number["y"] < first["y"] < sound["y"] - first["height"]
    tablet.page.evaluate("document.documentElement.style.fontSize = ''")
    tablet.pause(1)


@long_run_only
def test_an_inspector_finds_defects_on_a_passenger_train(offline):
    make_a_passenger_test_with_defects(offline)
    offline.tap("Početni zaslon")
    assert journeys.waiting_records(offline) == 1


def import_and_test(tablet, path):
    tablet.tap("Uvezi popis")
    tablet.choose_file(lambda: tablet.tap("Odaberi datoteku"), path)
    tablet.taps += 1
    tablet.tap("Uzmi kao novi vlak")
    tablet.tap("Uzmi iz voznog reda: 45001")
    tablet.see("POTREBNA PROBA A")
    tablet.tap(re.compile("^Proba A$"))
    tablet.control("Započni probu")
    tablet.fill("Kolosijek", "7")
    journeys.begin_test(tablet)
    journeys.finish_and_sign(tablet)
    tablet.control("Spremi TV-54")


def enter_known_wagons(tablet):
    keypad = journeys.Keypad(tablet)
    for position, number in enumerate(TYPED, 1):
        tablet.see(f"Dodaj vozilo {position}")
        keypad.type(number[-3:])
        tablet.tap(f"{number[-4:-1]}-{number[-1]}")
        tablet.control("Dodaj prazan")
        keypad.type("40")
        tablet.tap(re.compile("^Dodaj$"))
    tablet.tap("Sva su vozila unesena")


def test_the_taps_for_thirty_wagons(offline, tmp_path):
    """docs/screens.md gives the counts. The station is chosen once, so it is not counted."""
    for name in ("Postavke", "Kolodvor", "Demo Ranžirni"):
        offline.tap(name)
    offline.see("Mjesto rada")
    offline.back()
    (tmp_path / "popis.csv").write_text(WAGON_LIST, encoding="cp1250")
    offline.taps = 0
    import_and_test(offline, tmp_path / "popis.csv")
    imported = offline.taps + offline.keys

    for name in ("Početni zaslon", "Novi vlak", "Teretni", "Gotovo"):
        offline.tap(name)
    offline.taps = 0
    offline.tap("Dodaj vozila")
    enter_known_wagons(offline)
    offline.see(f"Teretni · {len(TYPED)} vagona")
    entered = offline.taps + offline.keys

    print(f"Imported and signed: {imported} taps and keys. {len(TYPED)} known wagons: {entered}.")
    assert imported <= 34 and entered <= 10 * len(TYPED)


FOCUSED = "document.querySelector('[role=button]:focus')?.textContent ?? ''"


def reach(tablet, words):
    for _ in range(40):
        tablet.press("Tab")
        tablet.pause(0.1)
        if words in tablet.page.evaluate(FOCUSED):
            return tablet.press("Enter")
    raise AssertionError(f"Tab never reached {words}")


def test_a_keyboard_alone_forms_a_train(tablet):
    reach(tablet.open(), "Novi vlak")
    tablet.control("Teretni")
    reach(tablet, "Teretni")
    tablet.control("Brzina")
    reach(tablet, "Brzina")
    tablet.control("Sakrij")
    for key in ("9", "0", "Escape"):
        tablet.press(key)
    tablet.see("90 km/h")
    tablet.control("Dodaj vozila")


def reach_the_signature_with_no_pin(tablet):
    journeys.open_train(tablet, "DEMO 1")
    tablet.tap(re.compile("^Proba A$"))
    tablet.see(re.compile("Započni probu|Dodir započinje probu"))
    tablet.tap(re.compile(f"^(Započni probu|{journeys.STATION})$"))
    tablet.fill("Ime i prezime", "Demo radnik 9")
    tablet.tap("Pregledač vagona")
    tablet.tap("Uzmi upisano ime")
    journeys.moved_on(tablet, None)
    journeys.walk_until(tablet)
    journeys.open_signing(tablet)


def press_all(tablet, keys):
    for key in keys.split():
        tablet.press(key if key == "p" else f"Arrow{key}")


@pytest.fixture
def anyone_signs(office):
    with database.connected(office.data / "demo.sqlite") as db:
        standing.set_listed_only(db, False)


def test_a_keyboard_alone_draws_both_signatures(anyone_signs, offline):
    reach_the_signature_with_no_pin(offline)
    offline.press("Tab")
    offline.see("strelicama")
    press_all(offline, "Up Up Right Right Down p Right p Down Down Right")
    reach(offline, "Potpiši")

    offline.see("Potpisuje primatelj")
    offline.fill("Ime i prezime", "Demo rad 8")
    press_all(offline, "Left Left Left Left p")
    assert offline.page.evaluate("document.activeElement.value") == "Demo rpad 8"
    reach(offline, "Primio")
    offline.see("Potpišite se u polju")
    press_all(offline, "Down Right Up Right")
    offline.press("Enter")
    offline.see("Početni zaslon")
