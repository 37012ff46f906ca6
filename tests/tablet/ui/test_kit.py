"""Layouts that must hold on a narrow screen and under a keyboard."""

import flet as ft

from tests.tablet.ui.pilot import Pilot, spoken


def test_choices_stand_abreast_only_where_their_words_fit():
    phone = Pilot(size=(320, 568))

    def rows(*labels):
        return len(phone.app.kit.choice("", dict(enumerate(labels)), None, print))

    assert (rows("G", "P", "R"), rows("Ručni", "Kontinuirani")) == (1, 2)
    phone.close()


def test_what_scrolls_is_one_group_for_the_tab_key(pilot):
    assert not pilot.tap("Postavke")._all(ft.RadioGroup)
    (group,) = pilot.press("Tab")._all(ft.RadioGroup)
    assert "English" in spoken(group) and "Natrag" not in spoken(group)
    assert pilot.back()._all(ft.RadioGroup)
