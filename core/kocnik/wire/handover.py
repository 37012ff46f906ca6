"""A consist and its last test as a code, for a link, a QR code or a file.

The code is `K1-` and then, in decimal digits: deflated JSON, the number that holds the vehicles
(see `packing`), and a CRC-32 of both. Digits are what a QR code stores with the least waste.
"""

import io
import json
import re
import zlib
from typing import Any

from pydantic import AwareDatetime, ValidationError

from kocnik.base.decoding import check_size, decode_text
from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Id, Model, Name
from kocnik.records.record import FullTest, LastTest
from kocnik.trains.train import Train
from kocnik.trains.trainfile import problems_of
from kocnik.wire.packing import unpack

MAX_BYTES = 200_000
MAX_UNPACKED_BYTES = 1_000_000
# Beyond this, 137 modules a side, one tablet's camera no longer reads another's screen with ease.
MAX_QR_VERSION = 30

_FRAGMENT = "#h="
K1_PREFIX = "K1-"
_ANY_VERSION = "K[1-9][0-9]?-"
_GROUP_BYTES, _GROUP_DIGITS = 7, 17
DATA_ERRORS = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    ArithmeticError,
    RecursionError,
    zlib.error,
)
_RAW_DEFLATE = -15
_CRC_BYTES = 4
_YEARS = range(2000, 2200)
# What deflate may refer back to. It is part of version 1: codes in use depend on every byte.
DICTIONARY = (
    b'"kind":"passenger",["traction","coach"],"R+Mg","braked_t.R":["braked_t.R red":["role":['
    b'"emergency_brake":["accelerator":["ep":["coach_type":["disc","no_high_stage":"no_mg":'
    b'"no_loaded":"not_counted":"timetable_percent":"events":["regime":"G","defects":['
    b'{"sheet_id":"","train":{"number":"","kind":"freight","speed_kmh":100,"stopping_distance_m":'
    b'1000,"sections":[{"name":"","gradient_permille":-}],"vehicles":{"count":,"plain":{"type":['
    b'"traction","wagon"],"series":["1 141 100","Eanos","Habbins","Sgnss","Zacns","Tadds"],'
    b'"axles":[4,2,6],"position":["G","P"],"hand_brake":[null,true],"dangerous_goods":[null,true],'
    b'"brake":[null,"isolated"],"max_speed_kmh":[null,100,120],"friction":[null,"cast-iron",'
    b'"composite"],"load_device.kind":[null,"manual","automatic","continuous"],'
    b'"load_device.lever":[null,"empty","loaded"]},"figures":{"number":["11 11 1111 111-1"],'
    b'"length_m":[11.1,11.11,11],"tare_t":[null,11.11,11.1,11],"load_t":[null,1.11,11.11,11.1,11],'
    b'"braked_t.G":[null,11],"braked_t.P":[null,11],"load_device.empty_t":[null,11],'
    b'"load_device.loaded_t":[null,11],"load_device.changeover_t":[null,11],'
    b'"load_device.max_t":[null,11]}}},"station":"","made_at":"20","full_test":{"record_id":"",'
    b'"at":"20","station":"","tester":"","lists":{"isolated":[{"position":,"number":"}]}},'
    b'"last_test":{"tests":["A"],"at":"20","outcome":"passed","station":"'
)


class Handover(Model):
    """A consist and what is known of its tests. `events` have happened since and are untested."""

    sheet_id: Id
    train: Train
    station: Name = ""
    made_at: AwareDatetime
    full_test: FullTest | None = None
    last_test: LastTest | None = None
    events: tuple[Name, ...] = ()


def link_to(code: str, app_url: str) -> str:
    return app_url.partition("#")[0] + _FRAGMENT + code


def sealed(source: bytes, number: int, prefix: str, dictionary: bytes) -> str:
    packer = zlib.compressobj(9, wbits=_RAW_DEFLATE, zdict=dictionary)
    data = packer.compress(source) + packer.flush()
    data += number.to_bytes((number.bit_length() + 7) // 8, "little")
    data += bytes(-(len(data) + _CRC_BYTES) % _GROUP_BYTES)
    data += zlib.crc32(data).to_bytes(_CRC_BYTES)
    groups = (data[at : at + _GROUP_BYTES] for at in range(0, len(data), _GROUP_BYTES))
    return prefix + "".join(str(int.from_bytes(group)).zfill(_GROUP_DIGITS) for group in groups)


def opened(code: str, prefix: str, dictionary: bytes) -> tuple[bytes, int]:
    digits = code.removeprefix(prefix)
    groups = (digits[at : at + _GROUP_DIGITS] for at in range(0, len(digits), _GROUP_DIGITS))
    data = b"".join(int(group).to_bytes(_GROUP_BYTES) for group in groups)
    data, crc = data[:-_CRC_BYTES], data[-_CRC_BYTES:]
    if len(digits) % _GROUP_DIGITS or zlib.crc32(data).to_bytes(_CRC_BYTES) != crc:
        raise ValueError("wrong checksum")
    unpacker = zlib.decompressobj(_RAW_DEFLATE, zdict=dictionary)
    source = unpacker.decompress(data, MAX_UNPACKED_BYTES)
    if not unpacker.eof:
        raise ValueError("cut short, or larger than any train")
    return source, int.from_bytes(unpacker.unused_data, "little")


def is_handover(data: str | bytes) -> bool:
    """Whether this begins like a code or a link of any version, and so is no wagon list."""
    # Dropping the zero bytes reads ASCII out of UTF-16 too.
    head = (
        data if isinstance(data, str) else data[:800].replace(b"\0", b"").decode("ascii", "ignore")
    )
    return (
        re.search(rf"(?i)(^\s*|{_FRAGMENT}){_ANY_VERSION}[0-9]{{{_GROUP_DIGITS}}}", head[:400])
        is not None
    )


def code_in(data: str | bytes) -> str:
    """Takes a link, its fragment, a bare code or a hand-over file."""
    check_size(len(data), MAX_BYTES)
    written = data if isinstance(data, str) else decode_text(data)
    # Mail and chat programs break long lines.
    return "".join(written.rpartition("#")[2].split()).upper().removeprefix("H=")


def read_handover(data: str | bytes) -> Handover:
    """Reads a code of version 1. `log_code.read_offer` reads every version."""
    code = code_in(data)
    if not code.startswith(K1_PREFIX):
        is_newer = re.match(_ANY_VERSION, code)
        raise InputError.of("handover.newer" if is_newer else "handover.not-a-code")
    try:
        source, number = opened(code, K1_PREFIX, DICTIONARY)
        document = json.loads(source)
        document["train"]["vehicles"] = unpack(document["train"]["vehicles"], number)
    except DATA_ERRORS:
        raise InputError.of("handover.damaged") from None
    return _validated(document)


def _validated(document: object) -> Handover:
    try:
        handover = Handover.model_validate(document)
    except ValidationError as error:
        raise InputError(Problem("handover.invalid"), *problems_of(error)) from None
    times = [handover.made_at]
    times += [handover.full_test.at] if handover.full_test else []
    times += [handover.last_test.at] if handover.last_test else []
    if any(at.year not in _YEARS for at in times):
        raise InputError.of("handover.bad-time")
    return handover


def qr_png(text: str) -> bytes:
    """Raises InputError where the code would be too dense to read from a screen."""
    import segno

    # In a segment of their own, the digits are stored in the QR code's numeric mode.
    parts = re.fullmatch(f"(.*{_FRAGMENT}{_ANY_VERSION})([0-9]+)", text)
    segments: Any = list(parts.groups()) if parts else text
    try:
        symbol = segno.make_qr(segments, error="L")
    except segno.DataOverflowError:
        symbol = None
    if symbol is None or int(symbol.version) > MAX_QR_VERSION:
        raise InputError.of("handover.too-large-for-qr")
    file = io.BytesIO()
    symbol.save(file, kind="png", scale=8)
    return file.getvalue()
