"""A new release arrives during a test, and its download goes wrong."""

from playwright.sync_api import expect

from kocnik.base.resources import ASSETS
from kocnik_build.bundle import build_site
from tests.browser import journeys
from tests.browser.gateway import Answer
from tests.browser.harness import START_TIMEOUT_S, long_run_only
from tests.browser.support import come_online, give_records, hashes_in, hurry_until, words

NEW_WORDS = "Novo izdanje radi"


def new_release():
    home = (ASSETS / "texts" / "home.toml").read_text(encoding="utf-8")
    texts = home.replace(words("home.offline-ready"), NEW_WORDS).encode()
    return build_site(overlay={"kocnik/_data/assets/texts/home.toml": texts})


def spoil_downloads(tablet, gateway, spoil):
    spoiled = []

    def meddle(request, pass_on):
        if "data.zip" not in request.path:
            return None if request.path == "api/records" else pass_on()
        spoiled.append(request.path)
        return spoil(pass_on())

    gateway.meddle = meddle
    hurry_until(tablet, lambda: len(spoiled) >= 2, "a download to fail and be tried again")


def cut_in_half(answer):
    answer.cut_at = len(answer.body) // 2
    return answer


@long_run_only
def test_an_update_waits_for_a_whole_download_and_a_quiet_moment(tablet, gateway, office):
    gateway.office = office
    tablet.open().see("Vlak DEMO 1")
    gateway.meddle = lambda request, pass_on: None if request.path == "api/records" else pass_on()
    tablet.tap("Vlak DEMO 2 ")
    tablet.see("Dodaj vozila")
    tablet.back()
    journeys.start_full_test(tablet)
    step = journeys.step_forward(tablet)

    gateway.site = new_release()
    spoil_downloads(tablet, gateway, cut_in_half)
    spoil_downloads(tablet, gateway, lambda answer: Answer(200, b"<html>Wi-Fi</html>"))
    assert journeys.moved_on(tablet.reopen(), None) == step
    tablet.back()
    tablet.see(words("home.offline-ready"))
    assert not tablet.shows(words("home.update-waits"))

    gateway.meddle = lambda request, pass_on: None if request.path == "api/records" else pass_on()
    hurry_until(tablet, lambda: tablet.shows(words("home.update-waits")), "the update")
    downloads = {path.partition("?")[0] for path, _ in gateway.served if "?v=" in path}
    assert {path for path in downloads if not path.startswith("addons/")} == {"app/python/data.zip"}

    # Neither hours without a touch nor a restart switches while the test is under way.
    gateway.go_offline()
    tablet.kill()
    tablet.launch().page.clock.install()
    assert journeys.moved_on(tablet.open(), None) == step
    tablet.page.clock.fast_forward("03:00:00")
    journeys.finish_and_sign(tablet)
    tablet.tap("Početni zaslon")
    tablet.see(words("home.update"))
    assert tablet.shows(words("home.offline-ready"))

    with tablet.page.expect_navigation():
        tablet.page.clock.fast_forward("03:00")
    tablet.started().see(NEW_WORDS)
    assert journeys.waiting_records(tablet) == 1
    tablet.see("Vlak DEMO 2 ")
    gateway.go_online()
    hurry_until(tablet, lambda: len(hashes_in(office)) == 1, "the record")


@long_run_only
def test_a_release_that_cannot_start_says_so_and_is_cured_by_the_next(tablet, gateway, tmp_path):
    give_records(tablet, tmp_path, 3)
    sound = gateway.site
    gateway.site = build_site(
        overlay={"kocnik/base/model.py": b"raise RuntimeError('broken release')"}
    )
    tablet.open().tap(words("home.update"))

    failed = tablet.page.locator("#failed")
    expect(failed).to_contain_text("broken release", timeout=START_TIMEOUT_S * 1000)
    expect(failed).to_be_visible()
    gateway.site = sound
    with tablet.page.expect_navigation():
        come_online(tablet)

    assert journeys.waiting_records(tablet.started()) == 3
    tablet.errors.clear()
