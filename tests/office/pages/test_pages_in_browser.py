"""The office pages in real Chromium, on the demo's data."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from tests.browser.harness import CHROMIUM_FLAGS, THRIFTY_SCALE, Office, chromium_path

WAGON_LIST = """Broj vagona\tOsovine\tDuljina (m)\tTara (t)\tTeret (t)\tPoložaj\tKočna masa (t)
31 78 5375 001-4\t4\t14\t20,5\t40\tP\t48
"""


def open_page(page, name):
    page.get_by_role("navigation").get_by_role("link", name=name, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def log_in(page):
    page.get_by_label("Korisničko ime").fill("admin")
    page.get_by_label("Lozinka").fill("demo")
    page.keyboard.press("Enter")
    expect(page.get_by_role("img", name="Neispravnosti po tjednima")).to_be_visible()


def find_a_record(page):
    open_page(page, "Zapisi")
    page.get_by_label("Vlak").fill("48001")
    press(page, "Traži")
    expect(page.locator("tbody tr")).to_have_count(1)
    page.locator("tbody tr").click()
    expect(page.get_by_role("heading", name="Vlak 48001")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    assert download.value.suggested_filename == "vlak-48001.xlsx"


def mark_a_repair(page):
    open_page(page, "Neispravnosti")
    page.locator("tbody tr").first.click()
    page.get_by_label("Što je učinjeno").first.fill("Zamijenjen rasporednik")
    page.get_by_role("button", name="Označi kao popravljeno").first.click()
    expect(page.get_by_text("admin · Zamijenjen rasporednik").first).to_be_visible()


def prepare_a_consist(page):
    open_page(page, "Pripremljeni sastavi")
    page.get_by_role("link", name="Novi sastav").click()
    page.get_by_label("Broj vlaka").fill("45001")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Uvezi popis vagona").click()
    page.get_by_label("Ili zalijepite").fill(WAGON_LIST)
    press(page, "Pročitaj")
    press(page, "Potvrdi uvoz")
    page.get_by_role("row").get_by_role("link", name="Uredi").click()
    expect(page.get_by_label(re.compile("^Najveća kočna masa"))).to_be_hidden()
    page.get_by_label("Vrsta mjenjača").select_option(label="kontinuirani")
    page.get_by_label(re.compile("^Najveća kočna masa")).fill("58")
    press(page, "Spremi")
    expect(page.get_by_role("row", name=re.compile("20,5 40 60,5 58"))).to_be_visible()


def enrol_and_revoke(page):
    open_page(page, "Tableti")
    page.get_by_label("Naziv tableta").fill("Kolosijek 5")
    press(page, "Izradi kod za upis")
    expect(page.get_by_role("img", name="QR kod za upis")).to_be_visible()
    open_page(page, "Tableti")
    page.get_by_role("row", name="Demo Luka 1").get_by_role("button", name="Opozovi").click()
    page.get_by_role("dialog").get_by_role("button", name="Opozovi").click()
    expect(page.get_by_role("heading", name="Potpisano na tabletu Demo Luka 1")).to_be_visible()
    open_page(page, "Tableti")
    expect(page.get_by_role("row", name="Demo Luka 1")).to_contain_text("Opozvan")


def every_page_fits_a_tablet_in_english(page):
    open_page(page, "Pregled")
    page.get_by_role("link", name="English").click()
    page.set_viewport_size({"width": 768, "height": 1024})
    for name in page.get_by_role("navigation").get_by_role("link").all_inner_texts():
        open_page(page, name)
        expect(page.locator("nav [aria-current]")).to_have_text(name)
        assert page.evaluate("document.documentElement.scrollWidth") <= 768, name
    expect(page.get_by_role("heading", name="Audit log")).to_be_visible()


def test_a_day_in_the_office(tmp_path):
    office, errors, hosts = Office(tmp_path), [], set()
    try:
        office.start()
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(
                executable_path=chromium_path(), args=[*CHROMIUM_FLAGS, "--disable-gpu"]
            )
            page = browser.new_page(locale="hr-HR", device_scale_factor=THRIFTY_SCALE)
            page.on("console", lambda message: errors.append(message.text))
            page.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
            page.goto(f"{office.url}office")
            log_in(page)
            find_a_record(page)
            mark_a_repair(page)
            prepare_a_consist(page)
            enrol_and_revoke(page)
            every_page_fits_a_tablet_in_english(page)
    finally:
        office.kill()
    assert errors == []
    assert hosts == {urlsplit(office.url).netloc}
