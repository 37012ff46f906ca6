"""The tester signs, then the receiver, and the record is sealed."""

import hmac
from datetime import timedelta
from functools import partial

import flet as ft

from kocnik.errors import InputError
from kocnik.procedure.progress import follow
from kocnik.procedure.sealing import make_record, needs_receiver
from kocnik.record import SIGNATURE_HEIGHT, SIGNATURE_WIDTH, FullTest, Signature
from kocnik.reference import PinHash, Worker
from kocnik.run import Run
from kocnik_app.tablet.ui.desk import now
from kocnik_app.tablet.ui.parts.keypad import ERASE, keypad, keypad_key, typed_display
from kocnik_app.tablet.ui.records.record import RecordScreen
from kocnik_app.tablet.ui.screen import Controls, RegionName, Screen
from kocnik_app.tablet.ui.testing.signature_pad import SignaturePad

FREE_PIN_TRIES = 5
PIN_PAUSE = timedelta(minutes=1)
LONGEST_PIN = 12
RECEIVERS_OFFERED = 3


class _PadScreen(Screen):
    """The pad draws on itself, so the body is left alone while only keys are pressed."""

    scrolls = False
    compares_drawings = False

    def __init__(self, parent: Screen) -> None:
        super().__init__(parent.app)
        self.pad = SignaturePad()

    def _pad_control(self, height_taken: int) -> ft.Control:
        app = self.app
        free = max(90, app.height - (200 if app.side_by_side else height_taken))
        return self.pad.control(
            self.ui,
            min(app.body_width, free * SIGNATURE_WIDTH / SIGNATURE_HEIGHT),
            self.t("sign.pad"),
        )

    def _clear(self) -> None:
        self.pad = SignaturePad()

    def tools(self) -> Controls:
        return [self.ui.icon_button(self.t("sign.clear"), ft.Icons.DELETE, self._clear)]

    def stamp(self, region: RegionName) -> object:
        return self.pad if region == "body" else None


class SigningScreen(_PadScreen):
    """A worker whom the office gave a PIN signs with it, and may draw too; others must draw."""

    def __init__(
        self,
        parent: Screen,
        run: Run,
        *,
        full_test: FullTest | None,
        remark: str,
        corrects: str | None = None,
        reason: str = "",
    ) -> None:
        super().__init__(parent)
        self._parent, self._tester = parent, run.plan.testers[0]
        rulebook = self.desk.rulebook_of(run.plan.rulebook)
        self._two_sign = needs_receiver(follow(run.plan, run.observations, rulebook))
        self._make = partial(
            make_record,
            run,
            rulebook,
            tablet_id=self.desk.store.tablet_id,
            full_test=full_test,
            remark=remark,
            corrects=corrects,
            correction_reason=reason,
        )
        worker = self.desk.store.reference("worker", Worker).get(self._tester.worker_id or "")
        self._pin_hash = worker.pin if worker else None
        self._pin = ""

    def title(self) -> str:
        return self.t("sign.signs", name=self._tester.name)

    def body(self) -> Controls:
        hint = self.ui.note(self.t("sign.hint-pin" if self._pin_hash else "sign.hint"))
        taken = (500 if self.ui.compact else 640) if self._pin_hash else 260
        return [hint, self._pad_control(taken)]

    def _press(self, key: str) -> None:
        self._pin = self._pin[:-1] if key == ERASE else (self._pin + key.strip(","))[:LONGEST_PIN]

    def takes_keys(self) -> bool:
        return self._pin_hash is not None

    async def key(self, name: str) -> None:
        if key := keypad_key(name):
            self._press(key)

    def display(self) -> Controls:
        return [typed_display(self, "PIN", "•" * len(self._pin) or "–")] if self._pin_hash else []

    def stamp(self, region: RegionName) -> object:
        return self.pad if region in ("body", "thumb") else None

    def thumb(self) -> Controls:
        sign = self.ui.main_button(self.t("sign.sign"), self._sign, ft.Icons.CHECK)
        return [keypad(self, self._press), sign] if self._pin_hash else [sign]

    async def _check_pin(self, expected: PinHash) -> None:
        desk, pin, self._pin = self.desk, self._pin, ""
        wrong, last = desk.settings.wrong_pins, desk.settings.last_wrong_pin_at
        if not pin:
            raise InputError.of("sign.pin-missing")
        if wrong >= FREE_PIN_TRIES and last and timedelta() <= now() - last < PIN_PAUSE:
            raise InputError.of("sign.pin-paused")
        digest = await self.app.device.browser.pbkdf2(pin, expected.salt, expected.iterations)
        if not hmac.compare_digest(digest, expected.digest):
            await desk.change_settings(wrong_pins=wrong + 1, last_wrong_pin_at=now())
            raise InputError.of("sign.pin-wrong")
        if wrong:
            await desk.change_settings(wrong_pins=0)

    async def _sign(self) -> None:
        if self._pin_hash:
            await self._check_pin(self._pin_hash)
        elif not self.pad.signed:
            raise InputError.of("sign.signature-missing")
        if self.app.screen is not self:
            return
        signer = Signature.model_validate(
            self._tester.model_dump(include={"name", "role", "worker_id"})
            | {"at": now(), "pin_checked": self._pin_hash is not None, "strokes": self.pad.strokes}
        )
        if self._two_sign:
            self.app.open(ReceiverScreen(self, signer))
        else:
            await self.seal(signer, None)

    async def seal(self, signer: Signature, receiver: Signature | None) -> None:
        app = self.app
        names = dict.fromkeys(
            [*([receiver.name] if receiver else []), *self.desk.settings.receivers]
        )
        record = await self.desk.seal(
            lambda sequence: self._make(sequence=sequence, signer=signer, receiver=receiver),
            tuple(names)[:RECEIVERS_OFFERED],
        )
        app.device.sync.nudge()
        app.close_to(self._parent)
        app.swap(RecordScreen(app, record.id))


class ReceiverScreen(_PadScreen):
    def __init__(self, signing: SigningScreen, signer: Signature) -> None:
        super().__init__(signing)
        self._signing, self._signer, self._name = signing, signer, ""

    def title(self) -> str:
        return self.t("sign.receiver")

    def body(self) -> Controls:
        return [self.ui.note(self.t("sign.hint")), self._pad_control(500)]

    def _likely_names(self) -> list[str]:
        workers = self.desk.store.reference("worker", Worker).all()
        typed = self._name.strip().casefold()
        takers = [
            w.name
            for w in workers
            if {"station-dispatcher", "train-manager", "driver"} & set(w.roles)
        ]
        names = dict.fromkeys([*self.desk.settings.receivers, *takers])
        return [name for name in names if typed in name.casefold() and name != self._signer.name][
            :RECEIVERS_OFFERED
        ]

    def display(self) -> Controls:
        ui, set_name = self.ui, partial(setattr, self, "_name")
        offers = [ui.button(name, partial(set_name, name)) for name in self._likely_names()]
        # One control for all offers, so that the field keeps its place and its focus.
        listed = ui.column(*ui.grid(offers, 1 if self.app.side_by_side else len(offers) or 1))
        return [listed, ui.field(self.t("ui.full-name"), self._name, set_name)]

    async def _sign(self) -> None:
        if not self._name.strip():
            raise InputError.of("sign.name-missing")
        if not self.pad.signed:
            raise InputError.of("sign.signature-missing")
        receiver = Signature.model_validate(
            {"name": self._name, "at": now(), "strokes": self.pad.strokes}
        )
        await self._signing.seal(self._signer, receiver)

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("sign.receive"), self._sign, ft.Icons.CHECK)]
