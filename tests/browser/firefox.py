"""Debian's Firefox ESR as a tablet, with as much of `Tablet` as the journeys use.

Playwright drives only a Firefox of its own build, or a newer one. This speaks WebDriver BiDi.
"""

import json
import re
import shutil
import subprocess
import time
from contextlib import ExitStack, suppress
from itertools import count
from types import SimpleNamespace

from websockets.sync.client import connect

from kocnik_app.tablet.ui.bounce import BOUNCE_S
from tests.browser.harness import (
    ANSWER_S,
    SCREEN_WORDS,
    START_TIMEOUT_S,
    STEP_TIMEOUT_S,
    TEN_INCH,
    free_port,
    wait_until,
)

FIREFOX = shutil.which("firefox-esr")
# Flutter's description of the screen: each node with its words, and whether it can be tapped.
NODES = """[...document.querySelectorAll("flt-semantics-host *")].map((node) => ({
    words: (node.ariaLabel ?? node.textContent).replace(/\\s+/g, " ").trim(),
    kind: node.matches("input, textarea") ? "field" : node.role === "button" ? "control" : "text",
    box: node.getBoundingClientRect(),
}))"""
STARTED = """document.querySelector("#boot[hidden], #failed:not([hidden]) pre")?.outerHTML"""


class ScriptError(Exception):
    pass


class Firefox:
    def __init__(self, folder, url):
        self.url, self.errors, self.taps = url, [], 0
        self._profile, self.downloads = folder / "profile", folder / "downloads"
        self._ids, self._process, self._closing = count(1), None, ExitStack()
        mouse = SimpleNamespace(click=self._click, move=self._move, down=self._down, up=self._up)
        self.page = SimpleNamespace(mouse=mouse, evaluate=self.evaluate, locator=self._locator)

    def _launch(self):
        preferences = {
            "browser.download.folderList": 2,
            "browser.download.dir": str(self.downloads),
            "browser.download.open_pdf_attachments_inline": False,
            "pdfjs.disabled": True,
            # Its own calls home go nowhere. Loopback needs no look-up.
            "network.dns.disabled": True,
        }
        for folder in (self._profile, self.downloads):
            folder.mkdir(exist_ok=True)
        lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in preferences.items())
        (self._profile / "user.js").write_text("".join(lines))
        port, quiet = free_port(), subprocess.DEVNULL
        options = ["--headless", "--profile", self._profile, f"--remote-debugging-port={port}"]
        self._process = subprocess.Popen([FIREFOX, *options], stdout=quiet, stderr=quiet)

        def connected():
            with suppress(OSError):
                socket = connect(f"ws://127.0.0.1:{port}/session", proxy=None, ping_interval=None)
                return self._closing.enter_context(socket)

        self._socket = wait_until(connected, "Firefox", START_TIMEOUT_S)
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self._tab = self._send("browsingContext.getTree")["contexts"][0]["context"]
        size = {"width": TEN_INCH[0], "height": TEN_INCH[1]}
        self._send("browsingContext.setViewport", context=self._tab, viewport=size)

    def _send(self, method, **params):
        number = next(self._ids)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv(START_TIMEOUT_S))).get("id") != number:
            if message.get("params", {}).get("level") == "error":
                self.errors.append(message["params"]["text"])
        if message["type"] == "error":
            raise ScriptError(message["message"])
        return message["result"]

    def evaluate(self, expression):
        source = f"(async () => JSON.stringify((await ({expression})) ?? null))()"
        target = {"context": self._tab}
        answer = self._send("script.evaluate", expression=source, target=target, awaitPromise=True)
        if answer["type"] == "exception":
            raise ScriptError(answer["exceptionDetails"]["text"])
        return json.loads(answer["result"]["value"])

    def open(self):
        self._launch()
        self._send("browsingContext.navigate", context=self._tab, url=self.url, wait="none")

        def started():
            # The install reloads the page.
            with suppress(ScriptError):
                return self.evaluate(STARTED)

        ended = wait_until(started, "the start", 2 * START_TIMEOUT_S)
        assert not ended.startswith("<pre"), ended
        self.evaluate("document.querySelector('flt-semantics-placeholder').click()")
        return self

    def close(self):
        if self._process:
            with suppress(Exception):
                self._send("browser.close")
            self._closing.close()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(STEP_TIMEOUT_S)
            self._process.kill()
            self._process = None

    def reopen(self):
        self.close()
        return self.open()

    pause = staticmethod(time.sleep)
    wait_until = staticmethod(wait_until)

    def _locator(self, selector):
        source = f"document.querySelector({json.dumps(selector)}).textContent"
        return SimpleNamespace(text_content=lambda: self.evaluate(source))

    def _matching(self, name, kind=None):
        """The one with the fewest words, which is a whole match if there is one."""
        pattern = re.compile(re.escape(name.strip()), re.I) if isinstance(name, str) else name
        nodes = [each for each in self.evaluate(NODES) if kind in (None, each["kind"])]
        found = [each for each in nodes if pattern.search(each["words"])]
        return min(found, key=lambda each: len(each["words"]), default=None)

    def _find(self, name, kind=None):
        try:
            node = wait_until(lambda: self._matching(name, kind), repr(name), 3 * STEP_TIMEOUT_S)
        except AssertionError as error:
            raise AssertionError(f"{error}: {self._words()} {self.errors}") from None
        return SimpleNamespace(bounding_box=lambda: node["box"], text_content=lambda: node["words"])

    def _words(self):
        return self.evaluate(f"({SCREEN_WORDS})()")

    def see(self, text):
        return self._find(text)

    def shows(self, text):
        return self._matching(text) is not None

    def control(self, name):
        return self._find(name, "control")

    def _press(self, found):
        box = found.bounding_box()
        self._click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def tap(self, name):
        self.control(name)
        self.pause(BOUNCE_S)
        control, before = self.control(name), self._words()
        self._press(control)
        with suppress(AssertionError):
            wait_until(lambda: self._words() != before, "an answer", ANSWER_S)

    def fill(self, label, text):
        """An empty field."""
        self._press(self._find(label, "field"))
        self.pause(0.5)
        keys = [{"type": way, "value": key} for key in text for way in ("keyDown", "keyUp")]
        self._act("key", keys)
        self.pause(0.5)

    def _act(self, source, actions):
        sources = [{"type": source, "id": source, "actions": actions}]
        self._send("input.performActions", context=self._tab, actions=sources)

    def _move(self, x, y, steps=1):
        self._act("pointer", [{"type": "pointerMove", "x": round(x), "y": round(y)}])

    def _down(self):
        self._act("pointer", [{"type": "pointerDown", "button": 0}])

    def _up(self):
        self._act("pointer", [{"type": "pointerUp", "button": 0}])

    def _click(self, x, y):
        self._move(x, y)
        press = [{"type": way, "button": 0} for way in ("pointerDown", "pointerUp")]
        self._act("pointer", press)
