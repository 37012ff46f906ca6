"""The screen is drawn again between a finger's coming down and its lifting."""

from dataclasses import replace
from functools import partial

import pytest

from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.ui.screen import Screen
from tests.support.trains import freight_train


def arrives(pilot, number):
    train = freight_train(3).model_copy(update={"number": number})
    train_id = pilot.do(lambda: forming.form(pilot.workspace, train))
    pilot.do(pilot.workspace.trains.renew_cards)
    pilot.do(pilot.device.sync.on_change)
    return train_id


def browser_says(pilot, **status):
    browser = pilot.device.browser
    browser.status = replace(browser.status, **status)
    pilot.do(browser.on_status)


def in_view(pilot):
    return getattr(pilot.app.screen, "train_id", None)


def test_a_tap_opens_its_own_train_after_another_took_its_place(pilot):
    meant = arrives(pilot, "45002")
    lift = pilot.finger_down("Vlak 45002")
    arrives(pilot, "45001")
    assert pilot.text.index("Vlak 45001") < pilot.text.index("Vlak 45002")
    lift()
    assert in_view(pilot) == meant


def test_a_tap_opens_its_train_after_the_search_field_came_above_it(pilot):
    meant, *_ = (arrives(pilot, f"4500{index}") for index in range(7))
    lift = pilot.finger_down("Vlak 45000")
    assert "Traži po broju" not in pilot.text
    arrives(pilot, "45009")
    assert "Traži po broju" in pilot.text
    lift()
    assert in_view(pilot) == meant


def test_a_tap_on_an_offer_that_is_gone_does_not_take_the_next_offer(pilot):
    taken = []
    pilot.device.browser.apply_update = lambda: taken.append("update")
    browser_says(pilot, can_install=True)
    lift = pilot.finger_down(pilot.app.screen.t("home.install"))
    browser_says(pilot, can_install=False, update_waiting=True)
    lift()
    assert taken == []
    pilot.finger_down(pilot.app.screen.t("home.update"))()
    assert taken == ["update"]


class Names(Screen):
    def __init__(self, shell, layout, action):
        super().__init__(shell)
        self.names, self.warned, self.taken = "BC", False, []
        self._layout, self._action = layout, action

    def title(self):
        return "Names"

    def body(self):
        ui = self.ui
        buttons = [ui.button(f"<{name}>", self._action(self, name)) for name in self.names]
        return [*[ui.banner("warn", "News")] * self.warned, *self._layout(ui, buttons)]

    def take(self, name):
        self.taken.append(name)


@pytest.mark.parametrize(
    "action",
    [
        lambda screen, name: partial(screen.take, name),
        lambda screen, name: lambda: screen.take(name),
    ],
    ids=["partial", "closure"],
)
@pytest.mark.parametrize(
    "layout",
    [
        lambda ui, buttons: buttons,
        lambda ui, buttons: [ui.card(*buttons)],
        lambda ui, buttons: [ui.row(ui.text("-"), each) for each in buttons],
    ],
    ids=["list", "card", "rows"],
)
def test_on_any_screen_a_tap_goes_to_its_own_button_or_to_none(pilot, layout, action):
    screen = Names(pilot.app, layout, action)
    pilot.do(lambda: pilot.app.perform(partial(pilot.app.open, screen)))
    for names, warned in [("ABC", 0), ("CBA", 0), ("CAB", 1), ("B", 1), ("DB", 0), ("DE", 0)]:
        lift = pilot.finger_down("<B>")
        screen.names, screen.warned, screen.taken = names, warned, []
        pilot.do(pilot.app.draw)
        lift()
        assert screen.taken == (["B"] if "B" in names else []), names
