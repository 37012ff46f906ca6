"""The photos that records name. They come after their records, a piece at a time.

A photo is complete once it has its whole `size`, which it is given only if it is the one named.
"""

import hashlib
from collections.abc import Iterable

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.base.jpeg import read_jpeg
from kocnik.records.record import Record
from kocnik.wire.protocol import MAX_PHOTO_BYTES, PhotoHeld, PhotosHeld
from kocnik_app.office.storage.database import one, value, writing


def expect(db: Database, number: int, record: Record) -> None:
    named = [(photo.sha256, number) for photo in record.photos]
    db.conn.executemany("INSERT OR IGNORE INTO named_photos VALUES (?, ?)", named)


def is_named(db: Database, sha256: str) -> bool:
    return bool(value(db, "SELECT 1 FROM named_photos WHERE sha256 = ?", sha256))


def _held(db: Database, sha256: str) -> PhotoHeld:
    query = "SELECT length(content), size FROM photos WHERE sha256 = ?"
    length, size = one(db, query, sha256) or (0, None)
    return PhotoHeld(held=length, complete=length == size)


def held(db: Database, hashes: Iterable[str]) -> PhotosHeld:
    found = {sha256: _held(db, sha256) for sha256 in hashes}
    return PhotosHeld(
        held={sha256: each.held for sha256, each in found.items()},
        complete=tuple(sha256 for sha256, each in found.items() if each.complete),
    )


def _fault(sha256: str, size: int, content: bytes) -> str | None:
    if size > MAX_PHOTO_BYTES:
        return "too-large"
    if len(content) < size:
        return None
    if len(content) > size or hashlib.sha256(content).hexdigest() != sha256:
        return "other-hash"
    return None if read_jpeg(content) else "no-jpeg"


def append(db: Database, sha256: str, offset: int, size: int, chunk: bytes) -> PhotoHeld:
    """A chunk that does not begin where the last one ended is ignored: the answer says where."""
    with writing(db):
        if (before := _held(db, sha256)).complete:
            return before
        query = "SELECT content FROM photos WHERE sha256 = ? AND size = ?"
        content: bytes = value(db, query, sha256, size) or b""
        content += chunk if offset == len(content) else b""
        db.execute("DELETE FROM photos WHERE sha256 = ?", [sha256])
        if not (fault := _fault(sha256, size, content)):
            db.execute("INSERT INTO photos VALUES (?, ?, ?)", [sha256, size, content])
            return PhotoHeld(held=len(content), complete=len(content) == size)
    raise InputError.of(f"office-trains.photo.{fault}", limit=MAX_PHOTO_BYTES)


def image(db: Database, sha256: str) -> bytes | None:
    query = "SELECT content FROM photos WHERE sha256 = ? AND length(content) = size"
    content: bytes | None = value(db, query, sha256)
    return content


def of_record(db: Database, record: Record) -> dict[str, bytes]:
    """Those that have arrived whole, by their hashes."""
    images = {photo.sha256: image(db, photo.sha256) for photo in record.photos}
    return {sha256: content for sha256, content in images.items() if content}
