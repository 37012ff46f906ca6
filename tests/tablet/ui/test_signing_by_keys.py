"""A signature drawn with the arrow keys."""

import pytest

from kocnik.catalogues.reference import Worker
from tests.support.trains import freight_train
from tests.tablet.ui.test_testing import PIN

LEFT, RIGHT, UP, DOWN = (f"Arrow {way}" for way in ("Left", "Right", "Up", "Down"))
CORNER = RIGHT, RIGHT, UP
DRAWN = ((100, 200), (150, 200), (200, 200), (200, 150))


@pytest.fixture
def signing(pilot):
    pilot.open_train(freight_train(1)).tap("Proba A").begin()
    return pilot.walk_to().fill_heading().to_signing()


def strokes(pilot):
    return tuple(map(tuple, pilot.app.screen.pad.strokes))


def test_both_sign_with_the_arrows_and_p_lifts_the_pen(signing):
    signing.press("Tab", *CORNER, "P", RIGHT, "P", DOWN).tap("Potpiši")
    signing.fill("Ime i prezime", "Demo radnik 2").press(*CORNER).tap("Primio")
    assert signing.record.signer.strokes == (DRAWN, ((250, 150), (250, 200)))
    assert signing.record.receiver.strokes == (DRAWN,)


def test_the_arrows_are_offered_only_once_a_keyboard_is_in_use(signing):
    assert "strelicama" not in signing.press(*CORNER).text and strokes(signing) == ()
    assert "strelicama" in signing.press("Tab").text


def test_the_pen_stops_at_the_edge_and_signs_nothing_there(signing):
    signing.press("Tab", *[LEFT] * 6)
    assert strokes(signing) == (((100, 200), (50, 200), (0, 200)),)
    assert "Potpišite se u polju" in signing.tap("Potpiši").text


def test_keys_do_not_go_on_from_a_fingers_stroke(signing):
    signing.press("Tab").draw_signature().press(*CORNER)
    assert strokes(signing)[1:] == (DRAWN,)
    assert strokes(signing.tap("Obriši potpis").press(*CORNER)) == (DRAWN,)


def test_keys_in_the_receivers_name_leave_the_pen_alone(signing):
    signing.press("Tab", *CORNER).tap("Potpiši")
    signing.do(signing.field("Ime i prezime").on_focus)
    assert strokes(signing.press(LEFT, DOWN, "P")) == ()
    signing.do(signing.field("Ime i prezime").on_blur)
    assert strokes(signing.press(*CORNER)) == (DRAWN,)


def test_a_field_keeps_the_keys_through_the_first_tab_until_it_is_left(signing):
    signing.draw_signature().tap("Potpiši")
    signing.do(signing.field("Ime i prezime").on_focus)
    assert strokes(signing.press("Tab", *CORNER)) == ()
    signing.do(signing.field("Ime i prezime").on_blur)
    assert strokes(signing.press(*CORNER)) == (DRAWN,)


def test_digits_go_to_the_pin_and_arrows_to_the_pen(pilot):
    worker = Worker(id="w1", name="Demo pregledač 1", roles=["inspector"], pin=PIN)
    pilot.from_office("worker", "w1", worker)
    pilot.open_train(freight_train(1)).tap("Proba A", "Vučnim vozilom").begin(worker.name)
    pilot.tap(worker.name).walk_to().press("Tab", "2", "4", *CORNER, "6", "8").tap("Potpiši")
    assert pilot.record.signer.pin_checked and pilot.record.signer.strokes == (DRAWN,)
