"""The tester signs, then the receiver, and the record is sealed."""

from functools import partial
from typing import NamedTuple, cast

import flet as ft

from kocnik.base.errors import InputError
from kocnik.log.timeline import EntryLine
from kocnik.records.record import SIGNATURE_HEIGHT, SIGNATURE_WIDTH, Signature
from kocnik_app.tablet.services.brake_tests.signing import Signing
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.brake_tests.signature_pad import PEN_KEYS, SignaturePad
from kocnik_app.tablet.ui.kit import Kit
from kocnik_app.tablet.ui.parts.keypad import ERASE, keypad, keypad_key, typed_display
from kocnik_app.tablet.ui.parts.log_lines import lines_card
from kocnik_app.tablet.ui.screen import Controls, RegionName, Screen

LONGEST_PIN = 12
_LOWEST_PAD = 90


class _Outlook(NamedTuple):
    """What signing would lead to, or else what stands in its way."""

    headline: str = ""
    barred: str = ""
    news: list[EntryLine] | None = None


class _PadScreen(Screen):
    """A finger draws on the pad itself, so the body is left alone unless keys move the pen."""

    scrolls = False
    follows_sync = True
    compares_drawings = False

    def __init__(self, parent: Screen) -> None:
        super().__init__(parent.shell)
        self.pad = SignaturePad()

    def _free_height(self, taken: int) -> int:
        return self.shell.height - (200 if self.shell.side_by_side else taken)

    def _pad_control(self, height_taken: int) -> ft.Control:
        shell, free = self.shell, max(_LOWEST_PAD, self._free_height(height_taken))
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
        return (self.pad, self.pad.pen, self.watched()) if region == "body" else None


class SigningScreen(_PadScreen):
    """The sealed record takes the place of `parent`. A correction has no `walker`."""

    def __init__(self, parent: Screen, signing: Signing, walker: Walker | None = None) -> None:
        super().__init__(parent)
        self._parent, self.signing, self._walker, self._pin = parent, signing, walker, ""
        self._outlook, self._sealing = _Outlook(), False
        self._draws = False

    def title(self) -> str:
        return self.t("sign.signs", name=self.signing.tester.name)

    def watched(self) -> _Outlook:
        # While it is sealed, the record's own entries would look like news.
        if not self._sealing:
            self._outlook = self._outlook_now()
        return self._outlook

    def _outlook_now(self) -> _Outlook:
        walker = self._walker
        if walker and walker.has_news:
            return _Outlook(news=walker.news(self.language))
        if bar := self.signing.bar:
            return _Outlook(barred=self.t(f"people.bar.{bar}", name=self.signing.tester.name))
        return _Outlook(walker.status.headline(self.language) if walker else "")

    async def _end_as_abandoned(self) -> None:
        assert self._walker
        await self._walker.see("abandoned", note=self._outlook.barred)
        self.shell.close_to(self._parent)

    def hindrance(self) -> Controls:
        """Why nobody can sign now, if so."""
        ui, outlook = self.ui, self.watched()
        if outlook.news is not None:
            latest = lines_card(self, self.t("walk.news"), outlook.news[-1:])
            return [ui.banner("stop", self.t("walk.news-first")), latest]
        detail = self.t("people.give-up-detail") if self._walker else ""
        return [ui.banner("stop", outlook.barred, detail)] if outlook.barred else []

    @property
    def is_hindered(self) -> bool:
        outlook = self.watched()
        return outlook.news is not None or bool(outlook.barred)

    def way_out(self) -> Controls:
        if self._outlook.news is not None:
            looking = partial(self.shell.close_to, self._parent)
            return [self.ui.main_button(self.t("sign.see-news"), looking)]
        end = self.ui.main_button(self.t("people.give-up"), self._end_as_abandoned)
        return [end] if self._walker else []

    def promise(self) -> Controls:
        headline = self.watched().headline
        after = f"{self.t('walk.after-signing')} {headline}"
        return [self.ui.text(after, "small", bold=True)] if headline else []

    @property
    def _taken_with_keypad(self) -> int:
        return 560 if self.ui.compact else 670

    @property
    def _takes_turns(self) -> bool:
        """The window is too low for both, so he calls up the pad in place of the keypad."""
        return self.signing.needs_pin and self._free_height(self._taken_with_keypad) < _LOWEST_PAD

    @property
    def _shows_pad(self) -> bool:
        return not self.is_hindered and (self._draws or not self._takes_turns)

    def body(self) -> Controls:
        if self.is_hindered:
            return self.hindrance()
        if not self._shows_pad:
            return self.promise()
        if self.takes_keys():
            hint, taken = "sign.hint-pin", self._taken_with_keypad
        else:
            hint, taken = "sign.hint", 290
        return [*self.promise(), self._hint(hint), self._pad_control(taken)]

    def tools(self) -> Controls:
        ui, t = self.ui, self.t
        if self.is_hindered:
            return []
        remark = ui.icon_button(t("walk.remark"), ft.Icons.EDIT_NOTE, self.shell.back)
        draw = ui.icon_button(t("sign.draw"), ft.Icons.DRAW, partial(setattr, self, "_draws", True))
        return [
            *([remark] if self._walker else []),
            *(super().tools() if self._shows_pad else [draw]),
        ]

    def _moves_the_pen(self, key: str) -> bool:
        return super()._moves_the_pen(key) and self._shows_pad

    def _press(self, key: str) -> None:
        self._pin = self._pin[:-1] if key == ERASE else (self._pin + key.strip(","))[:LONGEST_PIN]

    def takes_keys(self) -> bool:
        gives_way = self._draws and self._takes_turns
        return self.signing.needs_pin and not (gives_way or self.is_hindered)

    async def key(self, name: str) -> None:
        if key := keypad_key(name):
            self._press(key)
        else:
            await super().key(name)

    def display(self) -> Controls:
        shown = "•" * len(self._pin) or "–"
        return [typed_display(self, "PIN", shown)] if self.takes_keys() else []

    def stamp(self, region: RegionName) -> object:
        if region not in ("body", "thumb"):
            return None
        return super().stamp("body"), self.takes_keys(), self._shows_pad

    def thumb(self) -> Controls:
        ui, t = self.ui, self.t
        if self.is_hindered:
            return self.way_out()
        sign = ui.main_button(t("sign.sign"), self._sign, ft.Icons.CHECK)
        if self.takes_keys():
            return [keypad(self), sign]
        to_pin = ui.main_button(t("sign.to-pin"), partial(setattr, self, "_draws", False))
        return [to_pin if self.signing.needs_pin else sign]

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
        self._sealing = True
        try:
            record = await self.signing.seal(signer, receiver)
        except InputError:
            # News of the train came in while he signed. It is shown on the screen before.
            self.shell.close_to(self._parent)
            raise
        finally:
            self._sealing = False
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

    def watched(self) -> object:
        return self._parent.watched()

    def body(self) -> Controls:
        return self._parent.hindrance() or [self._hint("sign.hint"), self._pad_control(500)]

    def _moves_the_pen(self, key: str) -> bool:
        return self._typing_under is not self.ui and super()._moves_the_pen(key)

    def display(self) -> Controls:
        if self._parent.is_hindered:
            return []
        ui, set_name = self.ui, partial(setattr, self, "_name")
        names = self._parent.signing.likely_receivers(self._name)
        offers = [ui.button(name, partial(set_name, name)) for name in names]
        # Three rows would leave a phone no room for the pad.
        abreast = max(min(2, len(names)), ui.columns_for(names, "body", len(names)))
        # One control for all offers, so that the field keeps its place and its focus.
        listed = ui.column(*ui.grid(offers, 1 if self.shell.side_by_side else abreast))
        field = cast("ft.TextField", ui.field(self.t("ui.full-name"), self._name, set_name))
        field.on_focus = lambda: setattr(self, "_typing_under", ui)
        field.on_blur = lambda: setattr(self, "_typing_under", None)
        return [listed, field]

    async def _sign(self) -> None:
        receiver = self._parent.signing.receiver(self._name, self.pad.strokes)
        await self._parent.seal(self._signer, receiver)

    def thumb(self) -> Controls:
        if self._parent.is_hindered:
            return self._parent.way_out()
        return [self.ui.main_button(self.t("sign.receive"), self._sign, ft.Icons.CHECK)]
