"""A tablet and a person, as the office sees them."""

import html
import re
import subprocess
import sys
from contextlib import contextmanager
from datetime import UTC, datetime
from html.parser import HTMLParser

from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from kocnik.log.entries import Log, read_entry
from kocnik.records.record import record_text
from kocnik_app.office.access import tablets, users
from kocnik_app.office.pages.visit import SESSION_COOKIE
from tests.browser.harness import wait_until
from tests.support.days import Device

PASSWORD = "a long password"
# Building the tablet app can take a minute, and has tests of its own.
_WITHOUT_THE_TABLET_APP = """
import pathlib, tempfile, kocnik_app.cli, kocnik_build.bundle
kocnik_build.bundle.build_site = lambda: pathlib.Path(tempfile.mkdtemp(dir=".")).resolve()
kocnik_app.cli.main()
"""
_WHOLE = "import kocnik_app.cli; kocnik_app.cli.main()"


def words(response):
    """What a person reads on the page."""
    main = response.text.partition("<main>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", main)).split())


def routes_of(app):
    """Every one, as "GET /path". A mount or a websocket has no method, and stands as "ANY"."""
    return {
        f"{method} {route.path}"
        for route in iter_route_contexts(app.routes)
        for method in route.methods or ["ANY"]
    }


def now():
    return datetime.now(UTC)


@contextmanager
def served(folder, *options, with_app=False, kill=False):
    """A real `kocnik serve` on a free port. Gives its address and its log."""
    log = folder / "serve.log"
    arguments = ["serve", "--port", "0", "--data", folder / "data", "--lang", "en", *options]

    def address():
        assert process.poll() is None, log.read_text()
        return re.search(r"Tablet app: (\S+)\n", log.read_text())

    with log.open("w") as output:
        command = [
            sys.executable,
            "-c",
            _WHOLE if with_app else _WITHOUT_THE_TABLET_APP,
            *arguments,
        ]
        process = subprocess.Popen(command, stdout=output, stderr=output, cwd=folder)
        try:
            yield wait_until(address, "the office", timeout_s=120)[1], log
        finally:
            (process.kill if kill else process.terminate)()
            process.wait()


class Tablet:
    def __init__(self, app, db, tablet_id="tablet-1"):
        self.id, self.client = tablet_id, TestClient(app)
        self.data, self.cursor = {}, ""
        self.enrol(tablets.issue_code(db, "admin", f"Name of {tablet_id}")).raise_for_status()

    def enrol(self, code):
        answer = self.client.post("/api/enrol", json={"code": code, "tablet_id": self.id})
        if answer.is_success:
            self.client.headers["Authorization"] = f"Bearer {answer.json()['token']}"
        return answer

    def post(self, *records, sent_at=None):
        texts = [each if isinstance(each, str) else record_text(each) for each in records]
        push = {"sent_at": (sent_at or now()).isoformat(), "records": texts}
        return self.client.post("/api/records", json=push)

    def push(self, *records, sent_at=None):
        answer = self.post(*records, sent_at=sent_at).raise_for_status().json()
        return [receipt["status"] for receipt in answer["receipts"]]

    def held(self):
        return self.post().json()["held"]

    def swap(self, train_id, heads=(), entries=()):
        part = {"train_id": train_id, "heads": heads, "entries": [each.text for each in entries]}
        answer = self.client.post("/api/logs", json={"trains": [part]})
        return answer.raise_for_status().json()["trains"][0]

    def sync(self, device):
        """Leaves a `days.Device` and the office with the same log."""
        answer = self.swap(device.log.train_id, device.log.heads, device.log)
        device.log = device.log.merged(map(read_entry, answer["entries"]))
        return device

    def train(self, train_id):
        """As a tablet that has never seen it gets it."""
        return self.sync(Device(self.id, Log(train_id), now()))

    def pull_page(self, **query):
        answer = self.client.get("/api/changes", params={"cursor": self.cursor, **query})
        page = answer.raise_for_status().json()
        self.cursor = page["cursor"]
        if page["reset"]:
            self.data = {}
        self.data |= {(change["kind"], change["key"]): change["data"] for change in page["changes"]}
        return page

    def pull(self, kind):
        """Catches up, and gives all that it then holds of this kind."""
        while self.pull_page()["more"]:
            pass
        return {key: data for (its, key), data in self.data.items() if its == kind and data}


class _Inputs(HTMLParser):
    """What a browser would send of the page's main form, untouched."""

    def __init__(self, page):
        super().__init__()
        self.values, self._select, self._in_form = {}, None, False
        self.feed(page)

    def handle_starttag(self, tag, pairs):
        given = dict(pairs)
        if tag == "form":
            self._in_form = given.get("class") == "groups"
        if not self._in_form:
            return
        if tag == "select":
            self._select = given["name"]
        elif tag == "option" and ("selected" in given or self._select not in self.values):
            self.values[self._select] = given.get("value", "")
        elif tag == "input" and given.get("type") not in ("checkbox", "radio"):
            self.values[given["name"]] = given.get("value", "")
        elif tag == "input" and "checked" in given:
            self.values.setdefault(given["name"], []).append(given["value"])


class Person:
    """Reads the pages in English. With no `login`, he is a stranger."""

    def __init__(self, app, db=None, login=None, root="/office", **client):
        self.client, self.root = TestClient(app, **client), root
        self.client.cookies["kocnik_language"] = "en"
        if login:
            token = users.start_session(db, login)
            self.client.cookies.set(SESSION_COOKIE, token, "testserver.local", root)

    def get(self, path="", **query):
        return self.client.get(self.root + path, params=query or None)

    def read(self, path="", **query):
        return words(self.get(path, **query).raise_for_status())

    def csrf(self):
        return re.search(r'name="csrf" value="(\w+)"', self.get("/password").text)[1]

    def post(self, path, values=None, file=None):
        files = {"file": ("file.dat", file)} if file is not None else None
        values = {"csrf": self.csrf(), **(values or {})}
        return self.client.post(self.root + path, data=values, files=files)

    def submit(self, page, values=None):
        """Sends the form of a page that he has open, with these inputs changed."""
        return self.client.post(page.url, data=_Inputs(page.text).values | (values or {}))

    def fill(self, path, values=None, **query):
        return self.submit(self.get(path, **query).raise_for_status(), values)

    def press(self, page, action, values=None):
        """Sends the form of a page that he has open whose address ends so, with these inputs."""
        forms = re.findall(r'<form method="post" action="([^"]*)"(.*?)</form>', page.text, re.S)
        url, inside = next(each for each in forms if html.unescape(each[0]).endswith(action))
        hidden = _Inputs('<form class="groups">' + inside.partition(">")[2]).values
        return self.client.post(html.unescape(url), data=hidden | (values or {}))

    def log_in(self, login, password=PASSWORD):
        return self.post("/login", {"login": login, "password": password})
