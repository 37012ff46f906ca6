"""A gloved tap often lands twice."""

import asyncio

import pytest

from tests.support.trains import freight_train

SOON_S = 0.1


@pytest.fixture
def walking(pilot):
    return pilot.open_train(freight_train(3)).tap("Proba A", "Vučnim vozilom").begin()


def lands_again(pilot, *names):
    """On each of these in turn, and nothing comes of it."""
    before = pilot.app.screen, pilot.text, len(pilot.workspace.trains.log(pilot.train_id))
    for name in names:
        pilot.tap(name, pause_s=0.01)
    assert (pilot.app.screen, pilot.text, len(pilot.workspace.trains.log(pilot.train_id))) == before


def test_undo_takes_back_one_step_and_names_it(walking):
    walking.tap("Obavljeno", "Ispravno", "Ispravno", "Poništi")
    lands_again(walking, "Poništi")
    assert walking.app.screen.walker.card.task.vehicle == 3
    assert walking.app.notice[1].startswith("Poništeno: Vozilo 3")


def test_undo_at_the_train_names_the_edit(pilot):
    pilot.open_train(freight_train(1)).tap("Dodaj vozila", "Kao prethodni").type("7")
    pilot.tap("Potvrdi", "Poništi")
    assert len(pilot.train.vehicles) == 2
    assert pilot.app.notice[1].startswith("Poništeno: Doda")


def test_the_end_of_a_sweep_confirms_nothing_more(walking):
    lands_again(walking.tap("Obavljeno", "Sve ispravno do", "Do kraja"), *walking.buttons)


def test_no_button_of_the_screen_that_a_tap_opens_takes_its_bounce(pilot):
    pilot.pass_test_a(freight_train(1)).tap("Vlak ")
    assert pilot.says_may_leave
    lands_again(pilot, *pilot.buttons)
    assert pilot.status.departed_at is None


def test_a_keypad_that_comes_under_the_finger_types_nothing_yet_digits_repeat(pilot):
    pilot.open_train(freight_train(1)).tap("Dodaj vozila").type("9", pause_s=SOON_S)
    assert "Broj vozila –" in pilot.text
    assert "Broj vozila 33" in pilot.type("33").text


def test_another_button_that_stood_there_is_taken_at_once(pilot):
    pilot.tap("Postavke", "Noć")
    assert pilot.workspace.settings.theme == "night"
    pilot.tap("English", pause_s=SOON_S)
    assert pilot.workspace.settings.language == "en"


def test_a_bounce_that_waits_behind_a_slow_answer_is_one_too(walking):
    walking.tap("Obavljeno").wait(1)
    assert walking.app.screen.walker.card.task.vehicle == 2
    sound = walking.button("Ispravno").on_click

    async def on_a_slow_tablet():
        async with walking.device.store.saving():
            first = asyncio.create_task(sound())
            await asyncio.sleep(0)
            walking._clock += 1
            second = asyncio.create_task(sound())
            await asyncio.sleep(0)
        await asyncio.gather(first, second)
        await sound()

    walking.do(on_a_slow_tablet)
    assert walking.app.screen.walker.card.task.vehicle == 3
