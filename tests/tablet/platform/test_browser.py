import asyncio

import pytest

from kocnik.base.errors import InputError
from kocnik_app.tablet.platform.browser import Browser, Status
from tests.support.device import FakePage


def test_the_pages_events_reach_their_callbacks():
    page, heard = FakePage(), []
    browser = Browser(page)
    browser.on_status = lambda: heard.append(browser.status)
    browser.on_back = lambda: heard.append("back")
    browser.on_link = heard.append

    page.emit("status", {"offline_ready": True})
    page.emit("back", None)
    page.emit("link", "h=abc")

    assert heard == [Status(offline_ready=True), "back", "h=abc"]


def test_a_file_is_picked_cancelled_or_refused_by_name():
    page = FakePage()
    browser = Browser(page)
    assert asyncio.run(browser.pick_file(".csv", 2000)) is None

    page.file_to_pick = ("vlak.csv", b"x" * 2000)
    assert asyncio.run(browser.pick_file(".csv", 2000)) == page.file_to_pick
    with pytest.raises(InputError, match=r"vlak\.csv.*1 kB"):
        asyncio.run(browser.pick_file(".csv", 1999))
