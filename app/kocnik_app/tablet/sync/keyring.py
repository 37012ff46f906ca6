"""Signing with the tablet's key, and checking other tablets' signatures.

Things are signed as they leave, so no tap waits for it. What cannot be signed leaves unsigned.
"""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Literal

from kocnik.records.record import content_hash
from kocnik.wire.proofs import LogProof, Proof, TabletKey, key_id, record_statement
from kocnik.wire.protocol import OwnKey, RecordFile
from kocnik_app.tablet.platform.browser import Browser
from kocnik_app.tablet.storage.store import Store

Checked = Literal["verified", "unsigned", "unknown-key", "bad-signature"]

AT_ONCE = 100
TIMEOUT_S = 5

log = logging.getLogger(__name__)


class Keyring:
    def __init__(self, store: Store, browser: Browser) -> None:
        self._store, self._browser = store, browser

    async def _signed(self, statements: Sequence[str]) -> tuple[str, list[str]] | None:
        try:
            async with asyncio.timeout(TIMEOUT_S):
                return await self._browser.sign(self._store.tablet_id, statements)
        except Exception as error:
            log.warning("Cannot sign: %r", error)
            return None

    async def own_key(self) -> OwnKey | None:
        """None while it cannot sign."""
        signed = await self._signed(["kocnik trial"])
        return signed and OwnKey(public=signed[0], first_sequence=self._store.first_signed)

    async def _proofs(self, statements: Sequence[str]) -> list[Proof | None]:
        proofs: list[Proof | None] = []
        for start in range(0, len(statements), AT_ONCE):
            if not (signed := await self._signed(statements[start : start + AT_ONCE])):
                break
            proofs += [Proof(key=key_id(signed[0]), signature=each) for each in signed[1]]
        return proofs + [None] * (len(statements) - len(proofs))

    async def sign_records(
        self, texts: Mapping[int, str], can_sign: bool = True
    ) -> dict[int, Proof | None]:
        """By sequence number. Those of 1.0.0 are left out, and stay unsigned."""
        own = [sequence for sequence in texts if sequence >= self._store.first_signed]
        if not can_sign:
            return dict.fromkeys(own)
        statements = [record_statement(content_hash(texts[sequence])) for sequence in own]
        return dict(zip(own, await self._proofs(statements), strict=True))

    async def sign_logs(self, logs: Sequence[Mapping[str, bool]]) -> list[LogProof | None]:
        """Each log is given as whether each of its entries, by id, is unverified."""
        blanks = list(map(LogProof.to_sign, logs))
        proofs = await self._proofs([blank.statement for blank in blanks])
        return [
            blank.model_copy(update=vars(proof)) if proof else None
            for blank, proof in zip(blanks, proofs, strict=True)
        ]

    async def check(self, proof: LogProof | None) -> Checked:
        """Against the keys that the office has passed on, and the tablet's own."""
        if proof is None:
            return "unsigned"
        key = self._store.reference("key", TabletKey).get(proof.key) or await self.own_key()
        if key is None or key_id(key.public) != proof.key:
            return "unknown-key"
        holds = await self._browser.verify(key.public, proof.signature, proof.statement)
        return "verified" if holds else "bad-signature"

    async def export_records(self, at: datetime) -> bytes:
        """As `Store.export_records`, with signatures."""
        store = self._store
        return await self.export_some(at, store.outbox.sequences(), store.logs.own_trains())

    async def export_some(
        self, at: datetime, sequences: Sequence[int], train_ids: Sequence[str]
    ) -> bytes:
        store = self._store
        texts = {sequence: store.outbox.text(sequence) for sequence in sequences}
        entries = [text for name in train_ids for text in store.logs.texts(name).values()]
        log_proofs = await self.sign_logs(list(map(store.logs.marks, train_ids)))
        proofs = await self.sign_records(texts)
        file = RecordFile(
            kocnik_records=1,
            tablet_id=store.tablet_id,
            exported_at=at,
            records=tuple(texts.values()),
            entries=tuple(entries),
            proofs=tuple(map(proofs.get, texts)),
            log_proofs=tuple(filter(None, log_proofs)),
        )
        return file.model_dump_json().encode()
