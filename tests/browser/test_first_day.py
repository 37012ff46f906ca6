"""A tablet that trusts nothing is set up under a name of the office's, and then works offline.

Chromium checks certificates as it always does. On Linux, it trusts those of its user's NSS store.
"""

import hashlib
import io
import re
import shutil
import subprocess
from contextlib import closing, contextmanager
from functools import partial

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import sync_playwright

from kocnik_app.office import first_day, folder
from kocnik_app.office.demo import demo_office
from kocnik_app.office.storage.database import connected
from kocnik_build.bundle import build_site
from tests.browser import journeys
from tests.browser.harness import PLAIN_HOST as NAME
from tests.browser.harness import Tablet, free_port, long_run_only
from tests.browser.support import hurry_until, words
from tests.office.support import PASSWORD, served


def office_without_records(data):
    """A real office, in which no tablet enrols by itself, with the demo's workers and trains."""
    data.mkdir()
    folder.prepare(data / "office.sqlite")
    with connected(data / "office.sqlite") as db:
        for add in (demo_office._add_people, demo_office._add_lines, demo_office._add_trains):
            add(db)


def trust(home, certificate):
    store = home / ".pki" / "nssdb"
    store.mkdir(parents=True, exist_ok=True)
    options = ["-d", f"sql:{store}", "-A", "-n", "office", "-t", "C,,", "-i", certificate]
    subprocess.run(["certutil", *options], check=True)


@contextmanager
def device(home, url, **options):
    """A browser whose user has this home folder."""
    (home / ".pki" / "nssdb").mkdir(parents=True, exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(home))
        playwright = sync_playwright().start()
    try:
        with closing(Tablet(playwright, home / "profile", url, **options)) as browser:
            yield browser.launch()
    finally:
        playwright.stop()


def scan(page, name):
    picture = page.get_by_role("img", name=name).screenshot()
    return zxingcpp.read_barcode(Image.open(io.BytesIO(picture))).text


def log_in(page, url, log):
    password = re.search(r"One-time password: (\S+)", log.read_text())[1]
    page.goto(f"{url}office")
    page.get_by_label("Korisničko ime").fill("admin")
    page.get_by_label("Lozinka").fill(password)
    page.keyboard.press("Enter")
    for name, typed in (("current", password), ("new", PASSWORD), ("again", PASSWORD)):
        page.locator(f"[name={name}]").fill(typed)
    page.keyboard.press("Enter")


def on_the_offices_screen(page):
    """The two QR codes and the fingerprint."""
    page.get_by_role("link", name="Upiši tablet").click()
    page.get_by_label("Naziv tableta").fill("Kolosijek 5")
    page.keyboard.press("Enter")
    enrol = scan(page, "QR kod za upis")
    fingerprint = bytes.fromhex(page.locator(".fingerprint").inner_text())
    return scan(page, "QR kod za pripremu"), enrol, fingerprint


def install(tablet):
    tablet.page.get_by_role("link", name="Otisci su isti, nastavi").click()
    with tablet.context.expect_page() as opened:
        tablet.page.get_by_role("link", name="Otvori Kočnik").click()
    tablet.page = opened.value
    tablet.started().see(words("home.offline-ready"))
    devtools = tablet.context.new_cdp_session(tablet.page)
    assert devtools.send("Page.getInstallabilityErrors")["installabilityErrors"] == []


@long_run_only
@pytest.mark.skipif(not shutil.which("certutil"), reason="needs certutil, of libnss3-tools")
def test_a_tablet_trusts_installs_enrols_and_works_offline(tmp_path):
    build_site()
    office_without_records(tmp_path / "data")
    options = ("--https", NAME, "--host", "127.0.0.1", "--port", str(free_port()))
    office = partial(served, tmp_path, *options, with_app=True)

    with office() as (url, log):
        trust(tmp_path / "desk", tmp_path / "data" / "ca.pem")
        with device(tmp_path / "desk", url, scale=1) as workspace:
            log_in(workspace.page, url, log)
            setup, enrol, fingerprint = on_the_offices_screen(workspace.page)

        with device(tmp_path / "tablet", url) as tablet:
            with pytest.raises(PlaywrightError, match="ERR_CERT_AUTHORITY_INVALID"):
                tablet.context.new_page().goto(url)
            tablet.page.goto(setup)
            name, certificate = tablet.download(tablet.page.get_by_text("Preuzmi certifikat").click)
        assert hashlib.sha256(certificate).digest() == fingerprint
        (tmp_path / name).write_bytes(certificate)
        trust(tmp_path / "tablet", tmp_path / name)

        with device(tmp_path / "tablet", url) as tablet:
            tablet.page.goto(setup)
            install(tablet)
            tablet.open(enrol.partition("#")[2]).see(words("settings.enrolled", name="Kolosijek 5"))
            hurry_until(tablet, lambda: tablet.shows("Vlak DEMO 1"), "the office's trains")
            assert enrol.startswith(f"{url}#") and tablet.errors == []

    with device(tmp_path / "tablet", url) as tablet:
        journeys.start_full_test(tablet.open())
        journeys.finish_and_sign(tablet)
        tablet.see(words("archive.state.waiting"))
        # A new start brings a new certificate, under the same authority.
        with office():
            hurry_until(tablet, lambda: tablet.shows(words("archive.state.sent")), "the receipt")
        assert (tablet.errors, tablet.foreign_requests) == ([], [])
    with connected(tmp_path / "data" / "office.sqlite") as db:
        assert first_day.steps(db, reachable=True) == []
