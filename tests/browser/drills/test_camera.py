"""The reader through a cut download and an update, and each kind of view, by camera_app.py."""

import subprocess
from pathlib import Path

import pytest

from kocnik_build.bundle import build_site
from tests.browser.fake_camera import DENSE_LINK, FakeLens
from tests.browser.gateway import Answer, Gateway
from tests.browser.harness import START_TIMEOUT_S, Tablet, long_run_only
from tests.browser.support import come_online, hurry_until
from tests.support.reader import models_folder

pytestmark = long_run_only


def camera_site(**more):
    app = Path(__file__).with_name("camera_app.py").read_bytes()
    return build_site(overlay={"kocnik_app/tablet/ui/launch.py": app, **more})


@pytest.fixture
def lens(tmp_path):
    return FakeLens(tmp_path)


@pytest.fixture
def gateway(office):
    """The probe app comes from a folder, and the reader from the real office."""
    gateway = Gateway(camera_site(), office)
    from_folder = gateway.pass_on

    def pass_on(request):
        if not request.path.startswith("addons/reader/"):
            return from_folder(request)
        gateway.served.append((request.path, 0))
        return gateway._ask_office(request)

    gateway.pass_on = pass_on
    yield gateway
    gateway.close()


@pytest.fixture
def tablet(playwright, gateway, lens, tmp_path):
    flags = (*lens.flags, "--use-fake-ui-for-media-stream")
    tablet = Tablet(playwright, tmp_path / "profile", gateway.url, flags=flags)
    yield tablet
    tablet.close()
    assert tablet.errors == [] and tablet.foreign_requests == []


def in_view(tablet, words):
    tablet.page.locator("#camera").get_by_text(words).wait_for(timeout=START_TIMEOUT_S * 1000)


def test_a_wagon_is_read_and_a_code_scanned_offline(tablet, gateway, office, lens):
    tablet.open().see("reader absent, scanner ready")
    tablet.tap("read_number")
    in_view(tablet, "Na tabletu nema čitača brojeva")
    tablet.press("Enter")
    tablet.see("FOR_KEYPAD")

    install = [office.command, "reader", "--data", office.data, "--models", models_folder()]
    subprocess.run(install, check=True)
    portal = Answer(200, b"<html>Wi-Fi</html>")
    gateway.meddle = lambda request, pass_on: portal if "recognition" in request.path else pass_on()
    hurry_until(tablet, lambda: tablet.shows("reader interrupted"), "the download to fail")
    gateway.go_online()
    hurry_until(tablet, lambda: tablet.shows("reader ready"), "the reader")

    # An update of the app leaves the reader alone.
    gateway.site = camera_site(**{"kocnik/added.py": b"ADDED = 1"})
    gateway.served.clear()
    update = "import('./app/updates.js').then((u) => (u.setQuiet(true), u.applyUpdate()))"
    come_online(tablet)
    tablet.wait_until(lambda: any("core.zip" in path for path, _ in gateway.served), "the update")
    tablet.pause(2)
    with tablet.page.expect_navigation():
        tablet.page.evaluate(f"void {update}")
    tablet.started().see("reader ready")
    tablet.pause(4)
    assert not [path for path, _ in gateway.served if "addons" in path and "?v=" in path]

    office.stop()
    gateway.go_offline()
    tablet.close()
    tablet.launch().page.clock.install()
    tablet.open().see("reader ready")
    assert len(tablet.page.workers) == 1

    lens.show_wagon("317853751012")
    tablet.tap("read_number")
    in_view(tablet, "Ovo je vagon 4: 2 nedostaju")
    in_view(tablet, "31 78 5375 101-2")
    tablet.pause(0.4)
    tablet.tap("To je taj broj")
    tablet.see("31 78 5375 101-2 at 4")

    # By keyboard, and with the system's back button, which closes the view and no screen.
    lens.show_wagon("317853751020")
    tablet.tap("read_number")
    in_view(tablet, "Nije na popisu")
    lens.show_wagon("317853752044")
    tablet.press("Tab")
    tablet.press("Enter")
    in_view(tablet, "31 78 5375 204-4")
    tablet.back()
    tablet.see("BACK")
    assert tablet.page.locator("#camera").count() == 0
    tablet.back()
    tablet.see("the screen went back")

    lens.show_code(DENSE_LINK)
    tablet.tap("scan_code")
    tablet.see(f"scanned {DENSE_LINK}")

    tablet.tap("take_photo")
    tablet.page.wait_for_function("() => document.querySelector('#camera video')?.videoWidth")
    tablet.tap("Snimi")
    _, jpeg = tablet.download(lambda: tablet.tap("Zadrži"))
    assert jpeg.startswith(b"\xff\xd8") and 10_000 < len(jpeg) <= 300_000

    assert len(tablet.page.workers) > 1
    tablet.page.clock.fast_forward("02:00")
    tablet.wait_until(lambda: len(tablet.page.workers) == 1, "the workers to be freed")
