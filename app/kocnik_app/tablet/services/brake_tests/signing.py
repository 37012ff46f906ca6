"""The tester signs, then the receiver if the record needs one, and the record is sealed."""

import hmac
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import partial

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import PinHash
from kocnik.catalogues.standing import Bar
from kocnik.log.entries import Entry
from kocnik.procedure.progress import follow
from kocnik.procedure.sealing import make_record, needs_receiver
from kocnik.records.people import same_person
from kocnik.records.record import FullTest, Record, Signature
from kocnik.records.run import Run
from kocnik_app.tablet.device import Device
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.brake_tests.testers import bar_of, check_standing
from kocnik_app.tablet.services.consists.reporting import warn_trains_of_same_number
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.storage.store import StorageError

Strokes = Sequence[Sequence[tuple[int, int]]]

FREE_PIN_TRIES = 5
PIN_PAUSE = timedelta(minutes=1)
LEAST_POINTS = 4
RECEIVERS_OFFERED = 3
_RECEIVING_ROLES = {"station-dispatcher", "train-manager", "driver"}


def _check_drawn(strokes: Strokes) -> None:
    if sum(map(len, strokes)) < LEAST_POINTS:
        raise InputError.of("sign.signature-missing")


class Signing:
    """A worker whom the office gave a PIN signs with it, and may draw too; others must draw.

    `entries_of` gives what the record adds to its train's log, or refuses to have it sealed.
    """

    def __init__(
        self,
        workspace: Workspace,
        device: Device,
        run: Run,
        entries_of: Callable[[Record], list[Entry]],
        *,
        full_test: FullTest | None,
        remark: str,
        corrects: str | None = None,
        reason: str = "",
    ) -> None:
        self._workspace, self._device, self._entries_of = workspace, device, entries_of
        self.tester = run.plan.testers[0]
        rulebook = workspace.rulebook_of(run.plan.rulebook)
        progress = follow(run.plan, run.observations, rulebook)
        self.needs_receiver = needs_receiver(progress)
        self._testers = run.plan.testers
        # Bad news is taken from anyone.
        self._needs_standing = progress.outcome == "passed" or corrects is not None
        self._make = partial(
            make_record,
            run,
            rulebook,
            tablet_id=workspace.store.tablet_id,
            full_test=full_test,
            remark=remark,
            corrects=corrects,
            correction_reason=reason,
        )

    @property
    def _pin_hash(self) -> PinHash | None:
        worker = self._workspace.register.workers.get(self.tester.worker_id or "")
        return worker.pin if worker else None

    @property
    def bar(self) -> Bar | None:
        """Why he may not sign this. The office's list can change at any moment."""
        return bar_of(self._workspace, self.tester) if self._needs_standing else None

    def _check_standing(self) -> None:
        if self._needs_standing:
            check_standing(self._workspace, self.tester)

    @property
    def needs_pin(self) -> bool:
        return self._pin_hash is not None

    async def signer(self, pin: str, strokes: Strokes) -> Signature:
        self._check_standing()
        if expected := self._pin_hash:
            await self._check_pin(pin, expected)
        else:
            _check_drawn(strokes)
        return Signature.model_validate(
            self.tester.model_dump(include={"name", "role", "worker_id"})
            | {"at": clock.now(), "pin_checked": expected is not None, "strokes": strokes}
        )

    async def _check_pin(self, pin: str, expected: PinHash) -> None:
        workspace = self._workspace
        wrong, last = workspace.settings.wrong_pins, workspace.settings.last_wrong_pin_at
        if not pin:
            raise InputError.of("sign.pin-missing")
        if wrong >= FREE_PIN_TRIES and last and timedelta() <= clock.now() - last < PIN_PAUSE:
            raise InputError.of("sign.pin-paused")
        digest = await self._device.browser.pbkdf2(pin, expected.salt, expected.iterations)
        if not hmac.compare_digest(digest, expected.digest):
            await workspace.change_settings(wrong_pins=wrong + 1, last_wrong_pin_at=clock.now())
            raise InputError.of("sign.pin-wrong")
        if wrong:
            await workspace.change_settings(wrong_pins=0)

    def likely_receivers(self, typed: str) -> list[str]:
        """Those who received last, then the office's, whose name holds `typed`."""
        workers, wanted = self._workspace.register.workers.all(), typed.strip().casefold()
        listed = [worker.name for worker in workers if _RECEIVING_ROLES & set(worker.roles)]
        names = dict.fromkeys([*self._workspace.settings.receivers, *listed])
        own = {tester.name for tester in self._testers}
        fitting = [name for name in names if wanted in name.casefold() and name not in own]
        return fitting[:RECEIVERS_OFFERED]

    def receiver(self, name: str, strokes: Strokes) -> Signature:
        if not name.strip():
            raise InputError.of("sign.name-missing")
        _check_drawn(strokes)
        signed = Signature.model_validate({"name": name, "at": clock.now(), "strokes": strokes})
        if self._is_a_tester(signed):
            signed = signed.changed(worker_id=self._namesake(signed.name))
        if self._is_a_tester(signed):
            raise InputError.of("people.own-receiver")
        return signed

    def _is_a_tester(self, receiver: Signature) -> bool:
        return any(same_person(receiver, tester) for tester in self._testers)

    def _namesake(self, name: str) -> str | None:
        """Another listed worker, of just this name."""
        testers = {tester.worker_id for tester in self._testers}
        workers = self._workspace.register.workers.all()
        return next((w.id for w in workers if w.name == name and w.id not in testers), None)

    async def seal(self, signer: Signature, receiver: Signature | None) -> Record:
        self._check_standing()
        workspace = self._workspace
        names = dict.fromkeys(
            [*([receiver.name] if receiver else []), *workspace.settings.receivers]
        )

        def make(sequence: int) -> tuple[Record, list[Entry]]:
            record = self._make(sequence=sequence, signer=signer, receiver=receiver)
            entries = self._entries_of(record)
            if not any(entry.by_clock for entry in entries):
                answer = workspace.trains.status_with(record.sheet_id, entries).answer
                record = record.model_copy(update={"answer": answer})
            return record, entries

        record = await workspace.seal(make, receivers=tuple(names)[:RECEIVERS_OFFERED])
        if not record.train.vehicles:
            # The record is stored, and must be shown as such whatever comes of this.
            with suppress(StorageError):
                await warn_trains_of_same_number(workspace, record.sheet_id)
        self._device.sync.nudge()
        return record
