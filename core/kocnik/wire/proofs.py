"""What a tablet signs with its key. The core only says what; WebCrypto and the office do the sums.

Keys are ECDSA P-256, used with SHA-256. Both a key (its uncompressed point) and a signature
(r and s, 32 bytes each) are written in base64.
"""

import hashlib
from collections.abc import Mapping
from typing import Annotated

from pydantic import Field, StringConstraints

from kocnik.base.model import Id, Model
from kocnik.log.entries import MAX_CARRIED_ENTRIES

PublicKey = Annotated[str, StringConstraints(pattern=r"^B[0-9A-Za-z+/]{86}=$")]
# A spoilt signature must fail its check, and not make its record unreadable.
_Unchecked = Annotated[str, StringConstraints(max_length=200)]
_KEY_ID_LENGTH = 16


class TabletKey(Model):
    """The reference kind `key`, by its `key_id`."""

    tablet_id: Id
    public: PublicKey


class Proof(Model):
    """`key` is the id of the key that made the signature."""

    key: _Unchecked
    signature: _Unchecked


class LogProof(Proof):
    """A tablet's word that it made these `entries` or found them verified, but not the others.

    It counts only where every entry of both lists is present, so none can be left out.
    """

    entries: tuple[Id, ...] = Field(max_length=MAX_CARRIED_ENTRIES, fail_fast=True)
    unverified: tuple[Id, ...] = Field(default=(), max_length=MAX_CARRIED_ENTRIES, fail_fast=True)

    @classmethod
    def to_sign(cls, marks: Mapping[str, bool]) -> "LogProof":
        """`marks` say whether each entry, by its id, is unverified."""
        return cls(
            key="",
            signature="",
            entries=tuple(sorted(name for name in marks if not marks[name])),
            unverified=tuple(sorted(name for name in marks if marks[name])),
        )

    @property
    def statement(self) -> str:
        lists = (" ".join(sorted(names)) for names in (self.entries, self.unverified))
        return "\n".join(["kocnik log", *lists])


def record_statement(sha256: str) -> str:
    return f"kocnik record\n{sha256}"


def key_statement(public: str) -> str:
    return f"kocnik key\n{public}"


def key_id(public: str) -> str:
    return hashlib.sha256(public.encode()).hexdigest()[:_KEY_ID_LENGTH]
