"""A real office and a real browser, driven as a user would drive them: by what is on the screen."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from functools import reduce
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import pytest
from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import Locator
from playwright.sync_api import TimeoutError as PlaywrightTimeout

from kocnik_app.tablet.ui.bounce import BOUNCE_S

START_TIMEOUT_S = 120
STEP_TIMEOUT_S = 20
# Any sooner, the app would take a tap for the bounce of the one before.
BETWEEN_TAPS_S = BOUNCE_S + 0.1
LONG_RUN = os.environ.get("KOCNIK_DRILLS") == "long"
long_run_only = pytest.mark.skipif(not LONG_RUN, reason="set KOCNIK_DRILLS=long")
TEN_INCH = (800, 1280)
# Tests spare the processor: the same layout in fewer pixels, and no optimising compiler.
THRIFTY_SCALE = 0.4
THRIFTY_FLAGS = ("--js-flags=--no-wasm-tier-up --no-wasm-dynamic-tiering",)
# Browsers trust 127.0.0.1 as they do HTTPS; under this name the same server is plain HTTP.
PLAIN_HOST = "kocnik.test"
LOOPBACK_ONLY = f"MAP {PLAIN_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
# This list replaces Playwright's. It adds the address bar's pages, which cost seconds a launch.
UNUSED_FEATURES = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,"
    "PreloadTopChromeWebUI,HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,PaintHolding,MediaRouter,"
    "DestroyProfileOnBrowserClose,OptimizationHints,NetworkTimeServiceQuerying,PreconnectToSearch,"
    "AvoidUnnecessaryBeforeUnloadCheckSync,LensOverlay,AimEnabled"
)
CHROMIUM_FLAGS = (
    "--disable-quic",
    f"--host-resolver-rules={LOOPBACK_ONLY}",
    f"--disable-features={UNUSED_FEATURES}",
)
CONTROLS = ("button", "checkbox", "radio", "switch", "tab", "menuitem", "link")
SCREEN_WORDS = """() => {
    const screen = document.querySelector("flt-semantics-host");
    const labels = [...screen.querySelectorAll("[aria-label]")].map((node) => node.ariaLabel);
    return screen.textContent + labels.join();
}"""
ANSWER_S = 2


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome")
    found = os.environ.get("KOCNIK_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    assert found, "Install Chromium, or name it in KOCNIK_CHROMIUM"
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_until(condition, what, timeout_s=STEP_TIMEOUT_S, sleep=time.sleep):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Waited {timeout_s} s in vain for {what}"
        sleep(0.05)
    return result


class Office:
    """`kocnik serve --demo`. It keeps its port and its data when it is started again."""

    def __init__(self, folder, command=None):
        self.command = command or Path(sys.executable).with_name("kocnik")
        self.data = folder / "office"
        self.log = folder / "office.log"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        self._process = None

    def start(self):
        arguments = ["serve", "--demo", "--port", str(self.port), "--data", self.data]
        with self.log.open("a") as log:
            self._process = subprocess.Popen(
                [self.command, *arguments], stdout=log, stderr=log, cwd=self.log.parent
            )
        wait_until(self._answers, "the office", timeout_s=600)
        return self

    def _answers(self):
        assert self._process.poll() is None, self.log.read_text()
        with suppress(httpx.TransportError):
            return httpx.get(f"{self.url}release.json", trust_env=False).is_success

    def stop(self):
        self._end(signal.SIGTERM)

    def kill(self):
        self._end(signal.SIGKILL)

    def _end(self, how):
        if self._process:
            self._process.send_signal(how)
            self._process.wait()
            self._process = None


class Tablet:
    """Chromium with a profile that outlives it.

    A name is a string or a compiled pattern. A whole match is preferred to a part of a text.
    """

    def __init__(
        self, playwright, profile, url, size=TEN_INCH, flags=THRIFTY_FLAGS, scale=THRIFTY_SCALE
    ):
        self._playwright = playwright
        self._flags, self._scale = flags, scale
        self.profile = profile
        self.url = url
        self.size = size
        self.context = self.page = None
        self.taps = self.keys = 0
        self.foreign_requests = []
        self.errors = []

    def launch(self):
        """Starts the browser on a blank page."""
        self.context = self._playwright.chromium.launch_persistent_context(
            self.profile,
            executable_path=chromium_path(),
            args=[*CHROMIUM_FLAGS, *self._flags],
            viewport={"width": self.size[0], "height": self.size[1]},
            device_scale_factor=self._scale,
            locale="hr-HR",
            timezone_id="Europe/Zagreb",
        )
        self.context.set_default_timeout(STEP_TIMEOUT_S * 1000)
        self.context.on("request", self._note_request)
        self.context.on("weberror", lambda event: self.errors.append(str(event.error)))
        self.context.on("console", self._note_console)
        self.page = self.context.pages[0]
        self.pid = next(each["id"] for each in self.processes() if each["type"] == "browser")
        return self

    def processes(self):
        session = self.context.browser.new_browser_cdp_session()
        return session.send("SystemInfo.getProcessInfo")["processInfo"]

    def _note_request(self, request):
        address = urlsplit(request.url)
        if address.netloc and address.netloc != urlsplit(self.url).netloc:
            self.foreign_requests.append(request.url)

    def _note_console(self, message):
        # The browser logs every failed request, and being offline is no error.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            self.errors.append(message.text)

    def open(self, fragment=""):
        """Opens the app, installing it the first time, and waits for its first screen."""
        if not self.context:
            self.launch()
        self.page.goto(f"{self.url}#{fragment}" if fragment else self.url, wait_until="commit")
        return self.started()

    def started(self):
        ended = self.page.locator("#boot[hidden], #failed:not([hidden])").first
        ended.wait_for(state="attached", timeout=START_TIMEOUT_S * 1000)
        assert self.page.locator("#boot").is_hidden(), self.page.locator("#failed pre").inner_text()
        # Flutter describes its canvas in the DOM only once a screen reader asks for it.
        self.page.evaluate("document.querySelector('flt-semantics-placeholder')?.click()")
        self.page.locator("flt-semantics").first.wait_for(state="attached")
        return self

    def close(self):
        if self.context:
            with suppress(PlaywrightError):
                self.context.close()
        self.context = self.page = None

    def kill(self):
        """No process of the browser gets the chance to write anything more."""
        with suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        self.close()

    def reopen(self):
        self.close()
        return self.open()

    def resize(self, width, height):
        self.size = (width, height)
        self.page.set_viewport_size({"width": width, "height": height})

    def jump_clock(self, seconds):
        """Python's clock, as when it is set, or when the tablet wakes from sleep."""
        (worker,) = self.page.workers
        shift = "ms => { const now = Date.now; Date.now = () => now() + ms }"
        worker.evaluate(shift, seconds * 1000)

    def pause(self, seconds):
        self.page.wait_for_timeout(seconds * 1000)

    def wait_until(self, condition, what, timeout_s=STEP_TIMEOUT_S):
        return wait_until(condition, what, timeout_s, self.pause)

    def _find(self, locate, name, timeout_s=STEP_TIMEOUT_S):
        try:
            locate(name, False).first.wait_for(state="attached", timeout=timeout_s * 1000)
        except PlaywrightTimeout:
            problem = f"No {name!r} on the screen:\n{self.text()}\n" + "\n".join(self.errors)
            raise AssertionError(problem) from None
        whole = locate(name, True)
        return (whole if whole.count() else locate(name, False)).first

    def _controls(self, name, exact):
        first, *others = (self.page.get_by_role(role, name=name, exact=exact) for role in CONTROLS)
        return reduce(Locator.or_, others, first)

    def _texts(self, name, exact):
        screen = self.page.locator("flt-semantics-host")
        return screen.get_by_text(name, exact=exact).or_(screen.get_by_label(name, exact=exact))

    def _fields(self, name, exact):
        return self.page.get_by_role("textbox", name=name, exact=exact)

    def control(self, name):
        return self._find(self._controls, name)

    def tap(self, name):
        """Gives the screen a moment to answer, so that the next tap does not hit the old one."""
        control = self.control(name)
        self.pause(BETWEEN_TAPS_S)
        before, deadline = self.page.evaluate(SCREEN_WORDS), time.monotonic() + ANSWER_S
        control.click()
        self.taps += 1
        # The tap may reload the page.
        with suppress(PlaywrightError):
            while self.page.evaluate(SCREEN_WORDS) == before and time.monotonic() < deadline:
                self.pause(0.03)

    def fill(self, label, text):
        field = self._find(self._fields, label)
        field.click()
        self.taps += 1
        # Flutter takes over the field a frame after the focus, and would drop earlier keys.
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done, 80)))")
        self.page.keyboard.press("ControlOrMeta+A")
        self.page.keyboard.insert_text(text) if text else self.page.keyboard.press("Delete")
        self.keys += len(text)

    def press(self, key):
        if key == "Enter":
            self.pause(BETWEEN_TAPS_S)
        self.page.keyboard.press(key)
        self.keys += 1

    def back(self):
        self.page.evaluate("history.back()")

    def see(self, text, timeout_s=STEP_TIMEOUT_S):
        return self._find(self._texts, text, timeout_s)

    def shows(self, text):
        return self._texts(text, False).count() > 0

    def gone(self, text):
        self._texts(text, False).first.wait_for(state="detached")

    def screen_words(self):
        return self.page.evaluate(SCREEN_WORDS)

    def text(self):
        """The screen as a screen reader gets it."""
        return self.page.locator("body").aria_snapshot()

    def screenshot(self, path):
        self.page.screenshot(path=path)

    def download(self, action):
        """The name and the bytes of the file that `action()` makes the app save."""
        with self.page.expect_download(timeout=START_TIMEOUT_S * 1000) as download:
            action()
        return download.value.suggested_filename, download.value.path().read_bytes()

    def choose_file(self, action, path):
        with self.page.expect_file_chooser() as chooser:
            action()
        chooser.value.set_files(path)
