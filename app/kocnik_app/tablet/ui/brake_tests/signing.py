"""The tester signs, then the receiver, and the record is sealed."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import cast

import flet as ft

from kocnik.base.errors import InputError
from kocnik.records.answer import Answer
from kocnik.records.record import SIGNATURE_HEIGHT, SIGNATURE_WIDTH, Signature
from kocnik_app.tablet.services.brake_tests.signing import Signing
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.brake_tests.signature_pad import PEN_KEYS, SignaturePad
from kocnik_app.tablet.ui.kit import Kit
from kocnik_app.tablet.ui.parts.keypad import ERASE, keypad, keypad_key, typed_display
from kocnik_app.tablet.ui.screen import Controls, RegionName, Screen

LONGEST_PIN = 12


class _PadScreen(Screen):
    """A finger draws on the pad itself, so the body is left alone unless keys move the pen."""

    scrolls = False
    compares_drawings = False

    def __init__(self, parent: Screen) -> None:
        super().__init__(parent.shell)
        self.pad = SignaturePad()

    def _pad_control(self, height_taken: int) -> ft.Control:
        shell = self.shell
        free = max(90, shell.height - (200 if shell.side_by_side else height_taken))
        return self.pad.control(
            self.ui,
            min(shell.body_width, free * SIGNATURE_WIDTH / SIGNATURE_HEIGHT),
            self.t("sign.pad"),
        )

    def _hint(self, key: str) -> ft.Control:
        return self.ui.note(self.t(f"{key}-keys" if self.ui.keyboard else key))

    def _moves_the_pen(self, key: str) -> bool:
        return self.ui.keyboard and key in PEN_KEYS

    def wants_key(self, name: str) -> bool:
        return self._moves_the_pen(name) or super().wants_key(name)

    async def key(self, name: str) -> None:
        if self._moves_the_pen(name):
            self.pad.press(name)

    def _clear(self) -> None:
        self.pad = SignaturePad()

    def tools(self) -> Controls:
        return [self.ui.icon_button(self.t("sign.clear"), ft.Icons.DELETE, self._clear)]

    def stamp(self, region: RegionName) -> object:
        return (self.pad, self.pad.pen) if region == "body" else None


class SigningScreen(_PadScreen):
    """The sealed record takes the place of `parent`. `after` is the train's status by then.

    `give_up` ends the test as abandoned, with a note, if its tester may no longer sign a pass.
    """

    def __init__(
        self,
        parent: Screen,
        signing: Signing,
        after: Answer | None = None,
        give_up: Callable[..., Awaitable[None]] | None = None,
    ) -> None:
        super().__init__(parent)
        self._parent, self.signing, self._pin = parent, signing, ""
        self._after, self._give_up = after, give_up

    def title(self) -> str:
        return self.t("sign.signs", name=self.signing.tester.name)

    @property
    def _barred(self) -> str:
        bar = self.signing.bar
        return self.t(f"people.bar.{bar}", name=self.signing.tester.name) if bar else ""

    async def _end_as_abandoned(self) -> None:
        assert self._give_up
        await self._give_up(note=self._barred)
        self.shell.close()

    def body(self) -> Controls:
        if barred := self._barred:
            detail = self.t("people.give-up-detail") if self._give_up else ""
            return [self.ui.banner("stop", barred, detail)]
        hint = self._hint("sign.hint-pin" if self.signing.needs_pin else "sign.hint")
        taken = (500 if self.ui.compact else 640) if self.signing.needs_pin else 260
        if self._after is None:
            return [hint, self._pad_control(taken)]
        after = f"{self.t('walk.after-signing')} {self._after.headline(self.language)}"
        return [self.ui.text(after, "small", bold=True), hint, self._pad_control(taken + 30)]

    def tools(self) -> Controls:
        remark = self.ui.icon_button(self.t("walk.remark"), ft.Icons.EDIT_NOTE, self.shell.back)
        return [*([remark] if self._after else []), *super().tools()]

    def _press(self, key: str) -> None:
        self._pin = self._pin[:-1] if key == ERASE else (self._pin + key.strip(","))[:LONGEST_PIN]

    def takes_keys(self) -> bool:
        return self.signing.needs_pin

    async def key(self, name: str) -> None:
        if key := keypad_key(name):
            self._press(key)
        else:
            await super().key(name)

    def display(self) -> Controls:
        return (
            [typed_display(self, "PIN", "•" * len(self._pin) or "–")]
            if self.signing.needs_pin and not self._barred
            else []
        )

    def stamp(self, region: RegionName) -> object:
        if self._barred:
            return None
        return self.pad if region == "thumb" else super().stamp(region)

    def thumb(self) -> Controls:
        if self._barred:
            end = self.ui.main_button(self.t("people.give-up"), self._end_as_abandoned)
            return [end] if self._give_up else []
        sign = self.ui.main_button(self.t("sign.sign"), self._sign, ft.Icons.CHECK)
        return [keypad(self), sign] if self.signing.needs_pin else [sign]

    async def _sign(self) -> None:
        pin, self._pin = self._pin, ""
        signer = await self.signing.signer(pin, self.pad.strokes)
        if self.shell.screen is not self:
            return
        if self.signing.needs_receiver:
            self.shell.open(ReceiverScreen(self, signer))
        else:
            await self.seal(signer, None)

    async def seal(self, signer: Signature, receiver: Signature | None) -> None:
        try:
            record = await self.signing.seal(signer, receiver)
        except InputError:
            # News of the train came in while he signed. It is shown on the screen before.
            self.shell.close_to(self._parent)
            raise
        self.shell.close_to(self._parent)
        self.shell.swap(places.Record(record.id))


class ReceiverScreen(_PadScreen):
    def __init__(self, parent: SigningScreen, signer: Signature) -> None:
        super().__init__(parent)
        self._parent, self._signer, self._name = parent, signer, ""
        # A new kit means a new frame, whose field lacks the focus though no blur has said so.
        self._typing_under: Kit | None = None

    def title(self) -> str:
        return self.t("sign.receiver")

    def body(self) -> Controls:
        return [self._hint("sign.hint"), self._pad_control(500)]

    def _moves_the_pen(self, key: str) -> bool:
        return self._typing_under is not self.ui and super()._moves_the_pen(key)

    def display(self) -> Controls:
        ui, set_name = self.ui, partial(setattr, self, "_name")
        names = self._parent.signing.likely_receivers(self._name)
        offers = [ui.button(name, partial(set_name, name)) for name in names]
        # One control for all offers, so that the field keeps its place and its focus.
        listed = ui.column(*ui.grid(offers, 1 if self.shell.side_by_side else len(offers) or 1))
        field = cast("ft.TextField", ui.field(self.t("ui.full-name"), self._name, set_name))
        field.on_focus = lambda: setattr(self, "_typing_under", ui)
        field.on_blur = lambda: setattr(self, "_typing_under", None)
        return [listed, field]

    async def _sign(self) -> None:
        receiver = self._parent.signing.receiver(self._name, self.pad.strokes)
        await self._parent.seal(self._signer, receiver)

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("sign.receive"), self._sign, ft.Icons.CHECK)]
