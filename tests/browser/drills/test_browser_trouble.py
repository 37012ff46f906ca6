"""Two tabs, full storage, a jumping clock, storage that may be cleared, and plain HTTP."""

import copy

import pytest
from playwright.sync_api import expect

from kocnik.legacy.k1_code import handover_link
from kocnik.legacy.sheet import handover_of_record
from tests.browser import journeys
from tests.browser.harness import PLAIN_HOST, STEP_TIMEOUT_S, long_run_only
from tests.browser.support import hashes_in, hurry_until, words
from tests.support.records import sample_record

ODD_LANGUAGE = """Object.defineProperties(Navigator.prototype, {
    language: { get: () => "en-US@posix" }, languages: { get: () => ["en-US@posix", "C"] },
})"""


def loading_page_says(page, key):
    expect(page.get_by_text(words(f"boot.{key}"))).to_be_visible(timeout=STEP_TIMEOUT_S * 1000)


def a_second_tab_passes_its_link_on_and_takes_over_only_when_asked(first):
    second = copy.copy(first)
    step = journeys.step_forward(first)
    second.page = first.context.new_page()

    second.page.goto(handover_link(handover_of_record(sample_record()), first.url))
    loading_page_says(second.page, "elsewhere.link")
    assert second.page.workers == []
    first.page.bring_to_front()
    first.see("40101")

    second.page.bring_to_front()
    second.page.get_by_role("button", name=words("boot.elsewhere.take-over")).click()
    assert journeys.moved_on(second.started(), None) == step
    journeys.step_forward(second)
    loading_page_says(first.page, "elsewhere.title")
    assert first.page.workers == []
    first.page.close()
    first.page = second.page


def with_full_storage_nothing_pretends_to_be_saved(tablet, gateway):
    not_saved = words("ui.not-saved")
    gateway.go_offline()
    devtools = tablet.context.new_cdp_session(tablet.page)
    origin = {"origin": tablet.page.evaluate("location.origin")}
    devtools.send("Storage.overrideQuotaForOrigin", origin | {"quotaSize": 1})

    # The browser grants room a piece at a time, and takes back what is unused when a file closes.
    step = journeys.moved_on(tablet.open(), None)
    while not tablet.shows(not_saved):
        step = journeys.current_step(tablet)
        tablet.tap("Ispravno")
        tablet.wait_until(
            lambda step=step: tablet.shows(not_saved) or journeys.current_step(tablet) != step,
            "an answer to the tap",
        )
    assert journeys.current_step(tablet) == step

    devtools.send("Storage.overrideQuotaForOrigin", origin)
    following = journeys.step_forward(tablet)
    tablet.kill()
    assert journeys.moved_on(tablet.open(), None) == following


def a_clock_that_jumps_loses_nothing_and_is_reported(tablet, office):
    tablet.jump_clock(+30 * 3600)
    journeys.step_forward(tablet)
    tablet.jump_clock(-78 * 3600)
    journeys.finish_and_sign(tablet)
    tablet.tap("Početni zaslon")

    hurry_until(tablet, lambda: len(hashes_in(office)) == 1, "the record")
    tablet.wait_until(
        lambda: any(tablet.shows(words("home.clock-off", minutes=m)) for m in (2879, 2880)),
        "a warning about the clock",
    )


@long_run_only
def test_one_brake_test_comes_through_three_troubles(tablet, gateway, office):
    gateway.office = office
    journeys.start_full_test(tablet.open())
    journeys.step_forward(tablet)
    a_second_tab_passes_its_link_on_and_takes_over_only_when_asked(tablet)
    with_full_storage_nothing_pretends_to_be_saved(tablet, gateway)
    gateway.go_online()
    a_clock_that_jumps_loses_nothing_and_is_reported(tablet, office)


@pytest.mark.parametrize("granted", [False, pytest.param(True, marks=long_run_only)])
def test_an_odd_language_starts_and_storage_that_may_be_cleared_is_named(tablet, granted):
    answer = str(granted).lower()
    tablet.launch().page.add_init_script(f"navigator.storage.persist = async () => {answer}")
    tablet.page.add_init_script(ODD_LANGUAGE)
    tablet.open().see(words("home.offline-ready"))
    warnings = (tablet.shows(words(f"home.{key}")) for key in ("not-persistent", "install-why"))
    assert any(warnings) != granted


def test_plain_http_is_explained(tablet):
    tablet.url = tablet.url.replace("127.0.0.1", PLAIN_HOST)
    tablet.launch().page.goto(tablet.url)
    loading_page_says(tablet.page, "insecure.why")
