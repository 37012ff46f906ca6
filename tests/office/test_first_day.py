"""From an empty office to its first record: the set-up page, HTTPS and the checklist."""

import hashlib
import html
import re
import socket
import ssl
from dataclasses import replace

import httpx
import pytest
from fastapi.testclient import TestClient

from kocnik.catalogues.reference import Station, Worker
from kocnik_app.office.access import credentials
from kocnik_app.office.https.authority import Authority
from kocnik_app.office.https.plain import only_setup_in_the_open
from kocnik_app.office.https.renewal import OwnHttps
from kocnik_app.office.reference import reference_data, rulebooks
from tests.office.support import Person, Tablet, now, routes_of, served, words
from tests.support.records import sample_record

NAMES = ("localhost", "kocnik.test", "192.0.2.20")


@pytest.fixture
def authority(app, office):
    authority = Authority.new(NAMES, now())
    app.state.office = replace(office, https=OwnHttps(authority, NAMES, office.site))
    return authority


@pytest.fixture
def in_the_open(app, authority):
    guarded = only_setup_in_the_open(app, NAMES, "")
    return TestClient(guarded, "http://kocnik.test:8000", follow_redirects=False)


def logged_in(app, address):
    person = Person(app, base_url=address)
    person.log_in("administrator")
    return person


def test_a_device_that_trusts_nothing_gets_from_plain_http_to_https(tmp_path):
    options = ("--https", "kocnik.test", "127.0.0.1", "--host", "127.0.0.1", "--prefix", "k")
    with served(tmp_path, *options) as (url, log):
        port = int(re.fullmatch(r"https://kocnik\.test:(\d+)/k/", url)[1])
        assert f"first open http://kocnik.test:{port}/k/office/setup" in log.read_text()
        here = ("127.0.0.1", port)
        # One caller who says nothing, and one who leaves at once, hold up nobody.
        with socket.create_connection(here), httpx.Client(trust_env=False, timeout=30) as plain:
            socket.create_connection(here).close()
            page = plain.get(f"http://127.0.0.1:{port}/k/", follow_redirects=True)
            link = re.search(r'href="([^"]+\.crt)"', page.text)[1]
            certificate = plain.get(page.url.join(link)).content
            with pytest.raises(httpx.ConnectError, match="CERTIFICATE_VERIFY_FAILED"):
                plain.get(f"https://127.0.0.1:{port}/k/")
        assert hashlib.sha256(certificate).digest().hex(":").upper() in log.read_text()
        assert ssl.PEM_cert_to_DER_cert((tmp_path / "data" / "ca.pem").read_text()) == certificate
        trusting = ssl.create_default_context(cadata=certificate)
        client = httpx.Client(verify=trusting, trust_env=False, timeout=30)
        login = f"https://127.0.0.1:{port}/k/office/login"
        by_name = {"headers": {"Connection": "close"}, "extensions": {"sni_hostname": NAMES[1]}}
        assert "Secure" in client.get(login, **by_name).headers["Set-Cookie"]
        assert client.get(login).status_code == 200
    # Its idle connection did not hold up the office's end.
    client.close()
    assert "ERROR" not in log.read_text()


def test_plain_http_reaches_nothing_but_the_set_up_page(app, in_the_open):
    answers = {
        route: in_the_open.request(*route.replace("{name}", "office.css").split())
        for route in routes_of(app)
    }
    assert {route for route, answer in answers.items() if answer.status_code not in (307, 403)} == {
        "GET /office/setup",
        "GET /office/setup/kocnik-ca.crt",
        "GET /office/static/{name}",
    }
    assert not any("Set-Cookie" in answer.headers for answer in answers.values())
    assert answers["POST /office/login"].status_code == 403
    assert in_the_open.get("/api/changes", headers={"Authorization": "Bearer x"}).status_code == 403


@pytest.mark.parametrize(
    ("host", "there"),
    [
        ("192.0.2.20:8000", "192.0.2.20:8000"),
        ("elsewhere.invalid:8000", "kocnik.test:8000"),
        ("kocnik.test:443", "kocnik.test"),
        ("kocnik.test:99999", "kocnik.test:8000"),
    ],
)
def test_a_page_asked_for_in_the_open_is_sent_to_one_of_the_offices_names(in_the_open, host, there):
    answer = in_the_open.get("/office/records?train=1", headers={"Host": host})
    assert answer.headers["Location"] == f"https://{there}/office/records?train=1"


@pytest.mark.parametrize(
    ("agent", "told"),
    [
        ("Mozilla/5.0 (Linux; Android 10; K)", "Trusted credentials"),
        ("Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7)", "Certificate Trust Settings"),
        ("Mozilla/5.0 (Windows NT 10.0; Win64; x64)", "certutil -hashfile"),
    ],
)
def test_each_device_is_told_its_own_way_and_no_fingerprint(in_the_open, authority, agent, told):
    page = in_the_open.get("/office/setup?lang=en", headers={"User-Agent": agent})
    assert told in words(page)
    assert authority.fingerprint[:11] not in page.text.replace(" ", ":")
    assert 'href="https://kocnik.test:8000/office/setup?device=' in page.text


@pytest.mark.parametrize(
    ("opened_at", "name"), [("localhost", "kocnik.test"), ("192.0.2.20", "192.0.2.20")]
)
def test_the_office_shows_the_fingerprint_and_sends_the_code_only_over_https(
    app, authority, opened_at, name
):
    page = logged_in(app, f"https://{opened_at}:8000").post("/tablets", {"name": "Yard"})
    assert authority.fingerprint.replace(":", " ") in words(page)
    setup, enrol = re.findall(r'href="(http[^"]+)"', html.unescape(page.text))
    assert setup == f"http://{name}:8000/office/setup"
    assert enrol.startswith(f"https://{name}:8000/#enrol=")


def test_behind_a_proxy_there_is_nothing_to_trust(app):
    stranger = Person(app, base_url="https://kocnik.test")
    page = stranger.read("/setup", device="ipad")
    assert "1 Install the app" in page and "certificate" not in page
    assert stranger.get("/setup/kocnik-ca.crt").status_code == 404


def next_step(person):
    step = re.search(r'aria-current="step".*?<strong>(.*?)</strong>', person.get().text, re.S)
    return step and step[1]


def test_the_checklist_leads_from_an_empty_office_to_its_first_record(app, db, dispatcher):
    for address in ("http://kocnik.test", "https://127.0.0.1"):
        assert next_step(logged_in(app, address)) == "Give the office an HTTPS address"
    assert next_step(dispatcher) is None
    admin = logged_in(app, "https://kocnik.test")
    assert next_step(admin) == "Confirm the rulebook"
    chosen = rulebooks.chosen(db)
    admin.post("/rulebook", {"name": chosen.name, "tables": chosen.tables_sha256})
    assert next_step(admin) == "Enter a station"
    reference_data.put(db, "station", "Demo", Station(name="Demo"))
    worker = Worker(id="1", name="Demo", roles=["inspector"])
    reference_data.put(db, "worker", "1", worker)
    assert next_step(admin) == "Enter a worker and his PIN"
    reference_data.put(db, "worker", "1", worker.changed(pin=credentials.hash_pin("1234")))
    assert next_step(admin) == "Set up and enrol a tablet"
    tablet = Tablet(app, db)
    assert tablet.push("torn") == ["set-aside"]
    assert next_step(admin) == "Receive the first record"
    assert "5 of 6 done" in admin.read()
    tablet.push(sample_record())
    assert "First day" not in admin.read()
