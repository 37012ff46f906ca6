"""The tablet app's files, a path prefix, HTTPS, the command itself, and the API's description."""

import gzip
import json
import os
import re
import shutil
import ssl
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import httpx
import pytest
from fastapi.testclient import TestClient

from kocnik_app.cli import main
from kocnik_app.office.access import tokens
from kocnik_app.office.app import create_app
from kocnik_app.office.storage import database
from tests.browser.harness import LONG_RUN
from tests.office.support import Person, served

OPENAPI = Path(__file__).parents[2] / "docs" / "openapi.json"


def test_the_smallest_twin_that_the_browser_takes_is_served(app, office):
    (office.site / "a.wasm").write_bytes(b"plain")
    (office.site / "a.wasm.gz").write_bytes(gzip.compress(b"plain"))
    (office.site / "a.wasm.br").write_bytes(b"br")
    for accepted, coding in (("gzip, br", "br"), ("gzip, br;q=0", "gzip"), ("identity", None)):
        headers = TestClient(app).head("/a.wasm?v=1", headers={"Accept-Encoding": accepted}).headers
        assert (headers.get("Content-Encoding"), headers["Content-Type"]) == (
            coding,
            "application/wasm",
        )
        assert headers["Vary"] == "Accept-Encoding"


def test_an_update_of_the_same_size_and_date_is_not_hidden(app, office):
    client, file = TestClient(app), office.site / "sw.js"

    def release(content):
        (office.site / "new").write_text(content)
        os.utime(office.site / "new", (0, 0))
        (office.site / "new").replace(file)

    release("one")
    first = client.get("/sw.js")
    assert first.headers["Cache-Control"] == "no-cache"
    cached = {"If-None-Match": first.headers["ETag"]}
    assert client.get("/sw.js", headers=cached).status_code == 304
    release("two")
    assert client.get("/sw.js", headers=cached).text == "two"


@pytest.mark.parametrize(
    "path", ["/%2e%2e/data/office.sqlite", "/a%00", "/" + "a" * 500, "/api/none"], ids=len
)
def test_nothing_but_the_sites_own_files_is_served(app, path):
    assert TestClient(app).get(path).status_code == 404


def test_everything_works_under_a_path_prefix_stripped_by_the_proxy_or_not(office, db):
    app = create_app(replace(office, prefix="/rail/kocnik"))
    client = TestClient(app)
    assert client.get("/rail/kocnik").url.path == "/rail/kocnik/"
    for prefix in ("/rail/kocnik", ""):
        assert "tablet app" in client.get(f"{prefix}/").text
        assert client.get(f"{prefix}/api/health").json() == {"status": "ok"}
        assert client.get(f"{prefix}/office/static/office.css").is_success
        assert client.get(f"{prefix}/office/users").url.path == "/rail/kocnik/office/login"
    person = Person(app, root="/rail/kocnik/office")
    links = re.findall(r'(?:href|src|action)="([^"]*)"', person.log_in("administrator").text)
    assert {link.startswith("/rail/kocnik/") for link in links} == {True}
    assert "http://testserver/rail/kocnik/#enrol=" in person.post("/tablets", {"name": "Yard"}).text


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_a_real_office_starts_over_https_with_a_one_time_password(tmp_path):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert]
    subprocess.run(["openssl", *request.split(), *names], check=True, capture_output=True)
    with served(tmp_path, "--cert", cert, "--key", key, "--prefix", "kocnik/") as (url, log):
        assert re.fullmatch(r"https://127\.0\.0\.1:\d+/kocnik/", url)
        trusting = ssl.create_default_context(cafile=cert)
        with httpx.Client(base_url=url, verify=trusting, trust_env=False, timeout=30) as client:
            assert client.get("api/demo").status_code == 404
            csrf = re.search(r'name="csrf" value="(\w+)"', client.get("office/login").text)[1]
            password = re.search(r"One-time password: (\S+)", log.read_text())[1]
            values = {"csrf": csrf, "login": "admin", "password": password}
            answer = client.post(
                "office/login", data=values, headers={"X-Forwarded-For": "192.0.2.7"}
            )
            assert (answer.status_code, "Secure" in answer.headers["Set-Cookie"]) == (303, True)
        assert "192.0.2.7 - POST '/kocnik/office/login' 303" in log.read_text()
        assert log.read_text().count(password) == 1


def test_a_certificate_that_cannot_be_loaded_is_told_at_once(tmp_path, capsys):
    options = ["serve", "--data", str(tmp_path), "--cert", str(tmp_path / "none"), "--lang", "en"]
    assert main(options) == 2
    assert "cannot be loaded" in capsys.readouterr().err


def test_the_description_in_the_docs_is_current(app):
    """To renew it, run this test with KOCNIK_UPDATE=1."""
    described = TestClient(app).get("/openapi.json").json()
    if os.environ.get("KOCNIK_UPDATE"):
        OPENAPI.write_text(json.dumps(described, indent=2, ensure_ascii=False) + "\n", "utf-8")
    assert json.loads(OPENAPI.read_text("utf-8")) == described


def fuzz(folder, url, token, *options):
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{url}openapi.json"]
    options += ("--seed", "278", "--header", f"Authorization: Bearer {token}")
    env = os.environ | {"NO_PROXY": "127.0.0.1"}
    run = subprocess.run([*command, *options], cwd=folder, env=env, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


# Ids that the demo holds, so that more than 404s are compared with the description.
# A file of the right shape may still be refused, and its reader takes "4" for 4.
FUZZING = """
[checks]
enabled = true

[parameters]
"path.record_id" = "demo-48097"

[[operations]]
include-operation-id = ["get_train", "train_pdf", "train_taf"]
parameters = { "path.train_id" = "demo-48097" }

[[operations]]
include-operation-id = [
    "put_train", "put_vehicle", "put_route", "put_timetable_entry", "put_worker", "next_working",
    "take_over", "dispense"
]
checks.positive_data_acceptance.enabled = false
checks.negative_data_rejection.enabled = false

# A made-up If-Match names no version.
[[operations]]
include-operation-id = [
    "delete_route", "delete_timetable_entry", "delete_worker", "delete_vehicle", "cancel_train"
]
checks.positive_data_acceptance.expected-statuses = ["2xx", "403", "404", "409", "412", "429"]
"""


def test_the_apis_keep_to_their_description(tmp_path):
    examples = os.environ.get("KOCNIK_EXAMPLES", "30" if LONG_RUN else "5")
    options = "--max-examples", examples, *(() if LONG_RUN else ("--phases", "fuzzing"))
    (tmp_path / "schemathesis.toml").write_text(FUZZING)
    with served(tmp_path, "--demo") as (url, _), httpx.Client(base_url=url, trust_env=False) as api:
        code = api.get("api/demo", timeout=30).json()["code"]
        token = api.post("api/enrol", json={"code": code, "tablet_id": "fuzzed"}).json()["token"]
        fuzz(tmp_path, url, token, "--include-tag", "Tablets", *options)
        with database.connected(tmp_path / "data" / "demo.sqlite") as db:
            token = tokens.create(db, "test", "Fuzzer", "dispatcher")
        fuzz(tmp_path, url, token, "--include-tag", "Other systems", *options)
