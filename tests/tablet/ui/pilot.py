"""The real screens on a real Flet session with no client, driven by what they say."""

import asyncio
import inspect
import re
from functools import partial
from types import SimpleNamespace
from typing import get_args

import flet as ft
import msgpack
from flet.controls.base_control import BaseControl
from flet.messaging.connection import Connection
from flet.messaging.protocol import configure_encode_object_for_msgpack
from flet.messaging.session import Session
from flet.pubsub.pubsub_hub import PubSubHub

from kocnik.base.texts import text
from kocnik.records.run import WorkerRole
from kocnik.wire.protocol import Change, Changes
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.consists.handing_over import log_to_give, signed_code
from kocnik_app.tablet.ui.app import App
from kocnik_app.tablet.ui.practice_app import practise
from tests.support.device import FakePage, fake_device, pass_key_on

ROLES = {text(f"common.role.{role}", "hr") for role in get_args(WorkerRole)}
SOUND = re.compile(r"(Ispravno|Obavljeno)( \d+/\d+)?")


class NoClient(Connection):
    def __init__(self):
        super().__init__()
        self.pubsubhub, self.loop = PubSubHub(), asyncio.get_running_loop()

    def send_message(self, message):
        # Flet notes what the client has while it packs a message.
        msgpack.packb(message.body, default=configure_encode_object_for_msgpack(BaseControl))


def within(control):
    yield control
    content = getattr(control, "content", None)
    for child in [*getattr(control, "controls", []), content]:
        if isinstance(child, ft.Control) and child.visible:
            yield from within(child)


def spoken(control):
    def own(each):
        if isinstance(each, ft.Text):
            return each.value
        return getattr(each, "semantics_label", None) or getattr(each, "label", None)

    return " ".join(filter(None, map(own, within(control)))).replace("\u00a0", " ")


class Pilot:
    def __init__(self, database=":memory:", size=(800, 1280)):
        self._runner = asyncio.Runner()
        self._clock = self.taps = 0
        self.web_page = FakePage()
        self._runner.run(self._start(database, size))

    async def _start(self, database, size):
        self.device = await fake_device(self.web_page, database)
        self.device.browser.monotonic = lambda: self._clock
        self._connection = NoClient()
        self._session = Session(self._connection)
        self._session.apply_page_patch({"width": size[0], "height": size[1]})
        self._connection.send_message(SimpleNamespace(body=self._session.get_page_patch()))
        self.app = App(self._session.page, self.device, practise)
        self.workspace = self.app.workspace
        await self.app.prepare()
        self.app.begin()

    def close(self):
        self._runner.close()
        self.device.store.close()

    def do(self, action):
        async def run():
            if inspect.isawaitable(result := action()):
                result = await result
            await asyncio.sleep(0)
            return result

        result = self._runner.run(run())
        assert self.app.notice is None or "Error(" not in self.app.notice[1], self.app.notice
        assert all(self.buttons), "A button has no spoken label"
        return result

    def resize(self, width, height, text_scale=1):
        self._session.apply_page_patch({"width": width, "height": height})
        self.do(lambda: self.web_page.emit("status", {"text_scale": text_scale}))
        self.do(self.app.draw)
        return self

    def wait(self, seconds):
        self._clock += seconds
        self.do(self.app.tick)

    @property
    def _root(self):
        return self._session.page.controls[0]

    def _all(self, kind):
        """Of containers, only those that are buttons."""
        found = [each for each in within(self._root) if isinstance(each, kind)]
        return [each for each in found if kind is not ft.Container or each.on_click]

    @property
    def text(self):
        return spoken(self._root)

    @property
    def buttons(self):
        return list(map(spoken, self._all(ft.Container)))

    def _named(self, kind, name):
        named = [(spoken(each), each) for each in self._all(kind)]
        found = [each for said, each in named if said == name]
        found = found or [each for said, each in named if name in said]
        assert found, f"No {name!r} in: {self.text}"
        return found[0]

    @property
    def says_may_leave(self):
        return "SMIJE KRENUTI" in self.text.replace("NE SMIJE KRENUTI", "")

    def button(self, name):
        return [each for each in self._all(ft.Container) if spoken(each) == name][-1]

    def tap(self, *names, pause_s=1):
        for name in names:
            self._clock += pause_s
            self.taps += 1
            self.do(self._named(ft.Container, name).on_click)
        return self

    def finger_down(self, name):
        """Gives what lifts it. Like the client, that names the control by its id alone."""
        control_id = self._named(ft.Container, name)._i
        self._clock += 1
        return lambda: self.do(partial(self._session.dispatch_event, control_id, "click", None))

    def type(self, keys, pause_s=0.5):
        """The pause comes before the first key. The others follow at once."""
        self._clock += pause_s
        for key in keys:
            self.taps += 1
            # The keypad is last on the screen, and a badge may show the same figure.
            self.do(self.button(key).on_click)
        return self

    def press(self, *keys):
        """On a real keyboard, by Flet's names."""
        for key in keys:
            self.do(partial(self._session.page.on_keyboard_event, SimpleNamespace(key=key)))
        return self

    def field(self, label):
        return self._named(ft.TextField, label)

    def fill(self, label, value):
        self.taps += 1 + len(value)
        event = SimpleNamespace(control=SimpleNamespace(value=value))
        self.do(lambda: self.field(label).on_change(event))
        return self

    def value(self, label):
        return self.field(label).value

    def back(self):
        self.do(lambda: self.web_page.emit("back", None))
        return self

    def draw_signature(self):
        self.taps += 1
        finger = self._all(ft.GestureDetector)[0]
        for index in range(6):
            event = SimpleNamespace(local_position=ft.Offset(40 * index, 30 + 20 * (index % 2)))
            self.do(lambda: (finger.on_pan_update if index else finger.on_pan_start)(event))  # noqa: B023
        return self

    def from_office(self, kind, key, model):
        async def pull():
            change = Change(kind=kind, key=key, data=model and model.model_dump(mode="json"))
            async with self.device.store.saving():
                self.device.store.apply_changes(Changes(changes=[change], cursor="1", more=False))
            self.device.sync.on_change()

        self.do(pull)

    def open_train(self, train):
        return self.show(self.do(lambda: forming.form(self.workspace, train)))

    def show(self, train_id):
        self.do(lambda: self.app.perform(lambda: self.app.show_train(train_id)))
        return self

    @property
    def train_id(self):
        """Of the train in view, or else of the one last worked on."""
        shown = (getattr(each, "train_id", None) for each in self.app.stack[::-1])
        return (
            next(filter(None, shown), None) or self.workspace.store.logs.listing("", 1)[0].train_id
        )

    @property
    def status(self):
        return self.workspace.trains.status(self.train_id)

    @property
    def train(self):
        return self.status.train

    @property
    def record(self):
        store = self.device.store
        return store.record(store.record_rows(1)[0].id)

    def begin(self, name="Demo radnik 1", role=None):
        """From the screen that names the test."""
        if any(each.label == "Kolodvor" for each in self._all(ft.TextField)):
            self.fill("Kolodvor", "Demo Ranžirni")
        self.tap("Započni probu" if "Započni probu" in self.buttons else "Demo Ranžirni")
        if "Uzmi upisano ime" in self.buttons:
            first = next(each for each in self.buttons if each in ROLES)
            self.fill("Ime i prezime", name).tap(role or first, "Uzmi upisano ime")
        return self

    def turn_pages(self):
        """To the last page of the card, or of the wagons of a sweep."""
        while (pager := getattr(self.app.screen, "pager", None)) and not pager.is_last:
            page = f"{pager.number}/{pager.count}"
            if not any(each.endswith(page) for each in self.buttons):
                break
            self.tap(page)
        return self

    def step(self):
        """Finds the card in view sound, on all its pages."""
        self.turn_pages()._confirm_page()

    def _confirm_page(self):
        if "0,1 bar" in self.buttons:
            self.tap("0,1 bar")
        elif "Vrijeme je mjerio strojovođa" in self.buttons:
            self.tap("Vrijeme je mjerio strojovođa").type("5").tap("Upiši")
        else:
            self.tap(next(filter(SOUND.fullmatch, self.buttons), "Obavljeno"))

    def walk_to(self, words="Na potpis"):
        for _ in range(900):
            if words in self.text or (words == "Na potpis" and "Potpiši" in self.buttons):
                return self
            self._confirm_page()
        raise AssertionError(f"Never reached {words}")

    def to_signing(self):
        """A shortened test that found nothing goes there by itself."""
        return self if "Potpiši" in self.buttons else self.tap("Na potpis")

    def fill_heading(self):
        for label, value in (("Kolosijek", "12"), ("Jedinica", "Demo TPV")):
            if any(
                each.label.startswith(label) and not each.value for each in self._all(ft.TextField)
            ):
                self.fill(label, value)
        return self

    def sign(self):
        self.fill_heading().to_signing().draw_signature().tap("Potpiši")
        if "Primio" in self.buttons:
            self.fill("Ime i prezime", "Demo radnik 2").draw_signature().tap("Primio")
        return self

    def code(self, train_id=None, give=log_to_give):
        log = give(self.workspace, train_id or self.train_id)
        return self.do(lambda: signed_code(self.device.keyring, log))

    def knows(self, other):
        """Has its key, as if both were enrolled."""
        self.do(lambda: pass_key_on(other.device, self.device))
        return self

    def scans(self, code):
        self.do(lambda: self.web_page.emit("link", f"h={code}"))
        return self.tap("Preuzmi")

    def pass_test_a(self, train):
        """With the train's own locomotive, so that nothing is owed afterwards."""
        self.open_train(train).tap("Proba A", "Vučnim vozilom").begin()
        return self.walk_to().sign().tap("Početni zaslon")
