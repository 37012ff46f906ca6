"""The Caddyfile of docs/deployment.md, on loopback and with Caddy's own issuer."""

import os
import re
import shutil
import ssl
import subprocess
from contextlib import suppress
from pathlib import Path

import httpx
import pytest

from kocnik.records.record import record_text
from tests.browser.harness import free_port, long_run_only, wait_until
from tests.office.support import PASSWORD, now, served
from tests.support.records import sample_record

DOCS = Path(__file__).parents[3] / "docs" / "deployment.md"
NAME = "kocnik.test"
ON_LOOPBACK = """{{
    admin off
    local_certs
    skip_install_trust
    default_bind 127.0.0.1
    http_port {http}
    https_port {https}
}}
"""


class AsIfInDns(httpx.HTTPTransport):
    def handle_request(self, request):
        url, extensions = request.url.copy_with(host="127.0.0.1"), {"sni_hostname": NAME}
        moved = httpx.Request(
            request.method,
            url,
            headers=request.headers,
            stream=request.stream,
            extensions=extensions,
        )
        return super().handle_request(moved)


@pytest.fixture
def through_caddy(tmp_path):
    with served(tmp_path) as (url, log):
        recipe = re.search(r"```caddyfile\n(.*?)```", DOCS.read_text("utf-8"), re.S)[1]
        recipe = recipe.replace("kocnik.example.com", NAME)
        recipe = recipe.replace(":8000", f":{httpx.URL(url).port}")
        port = free_port()
        (tmp_path / "Caddyfile").write_text(
            ON_LOOPBACK.format(http=free_port(), https=port) + recipe
        )
        root = tmp_path / "caddy" / "pki" / "authorities" / "local" / "root.crt"
        own = dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path))
        caddy = subprocess.Popen(
            ["caddy", "run"], cwd=tmp_path, env=own | {"PATH": os.environ["PATH"]}
        )

        def connected():
            with suppress(OSError, httpx.TransportError):
                transport = AsIfInDns(verify=ssl.create_default_context(cafile=root))
                client = httpx.Client(base_url=f"https://{NAME}:{port}", transport=transport)
                return client.get("/api/health").is_success and client

        try:
            yield wait_until(connected, "Caddy"), log
        finally:
            caddy.terminate()
            caddy.wait()


@long_run_only
@pytest.mark.skipif(not shutil.which("caddy"), reason="needs Caddy")
def test_the_recipe_serves_the_office_and_a_tablet(through_caddy):
    client, log = through_caddy

    def post(path, **values):
        form = client.get("/office/password", follow_redirects=True).text
        csrf = re.search(r'name="csrf" value="(\w+)"', form)[1]
        return client.post(f"/office{path}", data={"csrf": csrf, **values})

    password = re.search(r"One-time password: (\S+)", log.read_text())[1]
    assert "Secure" in post("/login", login="admin", password=password).headers["Set-Cookie"]
    post("/password", current=password, new=PASSWORD, again=PASSWORD)
    page = post("/tablets", name="Yard").text
    app, code = re.search(r'href="([^"]+)/#enrol=([\w-]+)', page).groups()
    assert app == client.base_url
    token = client.post("/api/enrol", json={"code": code, "tablet_id": "tablet-1"}).json()["token"]
    records = [record_text(sample_record())]
    answer = client.post(
        "/api/records",
        json={"sent_at": now().isoformat(), "records": records},
        headers={"Authorization": f"Bearer {token}", "X-Forwarded-For": "192.0.2.7"},
    )
    assert answer.json()["receipts"][0]["status"] == "stored"
    assert "192.0.2.7" not in log.read_text()
