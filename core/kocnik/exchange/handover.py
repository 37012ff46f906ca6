"""A consist and its last test as a code, for a link, a QR code or a file.

The code is `K1` and then, in base 32, deflated JSON followed by its CRC-32. The JSON holds the
vehicles by column, which puts like beside like and so packs far smaller.
"""

import base64
import io
import json
import re
import zlib
from typing import Any

from pydantic import ValidationError

from kocnik.decoding import check_size, decode_text
from kocnik.errors import InputError, Problem
from kocnik.reference import Handover
from kocnik.train import MAX_VEHICLES
from kocnik.trainfile import problems_of

VERSION = 1
MAX_BYTES = 1_000_000
MAX_UNPACKED_BYTES = 4_000_000
# Beyond this, 137 modules a side, one tablet's camera no longer reads another's screen with ease.
MAX_QR_VERSION = 30

_FRAGMENT = "#h="
_RAW_DEFLATE = -15
_CRC_BYTES = 4
_YEARS = range(2000, 2200)
# What deflate may refer back to. It is part of version 1: codes in use depend on every byte.
_DICTIONARY = (
    b'"passenger","coach","R+Mg","braked_t.R":["braked_t.R red":["emergency_brake":["accelerator":['
    b'"no_high_stage":"no_mg":"no_loaded":"not_counted":"timetable_percent":"max_speed_kmh":['
    b'"events":["regime":"G","defects":["dangerous_goods":["automatic","continuous","isolated",'
    b'{"sheet_id":"","train":{"number":"","kind":"freight","speed_kmh":100,"stopping_distance_m":'
    b'1000,"sections":[{"name":"","gradient_permille":-}],"vehicles":{"type":["traction","wagon",'
    b'"number":["series":["axles":[4,"length_m":["tare_t":["load_t":["position":["P","brake":['
    b'"braked_t.G":["braked_t.P":["hand_brake":[true,null,"load_device.kind":["manual",'
    b'"load_device.empty_t":["load_device.loaded_t":["load_device.changeover_t":['
    b'"load_device.lever":["empty","loaded","load_device.max_t":[]}},"station":"","made_at":"20",'
    b'"full_test":{"record_id":"","at":"20","station":"","tester":"","lists":{"isolated":[{'
    b'"position":,"number":"}]}},"last_test":{"tests":["A"],"at":"20","outcome":"passed",'
)


def handover_link(handover: Handover, app_url: str) -> str:
    """The code stands in the fragment, which a browser never sends to a server."""
    return app_url.partition("#")[0] + _FRAGMENT + _code(handover)


def handover_file(handover: Handover) -> bytes:
    return f"{_code(handover)}\n".encode()


def _code(handover: Handover) -> str:
    document = handover.model_dump(mode="json", exclude_defaults=True)
    document["train"]["vehicles"] = _by_column(document["train"].get("vehicles", []))
    packer = zlib.compressobj(9, wbits=_RAW_DEFLATE, zdict=_DICTIONARY)
    source = json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    packed = packer.compress(source.encode()) + packer.flush()
    checked = packed + zlib.crc32(packed).to_bytes(_CRC_BYTES)
    return f"K{VERSION}{base64.b32encode(checked).decode().rstrip('=')}"


def _by_column(vehicles: list[dict[str, Any]]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {"type": [None] * len(vehicles)}
    for index, vehicle in enumerate(vehicles):
        for key, value in vehicle.items():
            parts = value.items() if isinstance(value, dict) else [("", value)]
            for part, item in parts:
                name = f"{key}.{part}" if part else key
                columns.setdefault(name, [None] * len(vehicles))[index] = item
    return columns


def _by_vehicle(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    if len(columns["type"]) > MAX_VEHICLES:
        raise ValueError("too many vehicles")
    vehicles: list[dict[str, Any]] = [{} for _ in columns["type"]]
    for name, values in columns.items():
        key, _, part = name.partition(".")
        for vehicle, value in zip(vehicles, values, strict=True):
            if value is not None and part:
                vehicle.setdefault(key, {})[part] = value
            elif value is not None:
                vehicle[key] = value
    return vehicles


def read_handover(data: str | bytes) -> Handover:
    """Takes a link, its fragment, a bare code or a hand-over file."""
    check_size(len(data), MAX_BYTES)
    written = data if isinstance(data, str) else decode_text(data)
    # Mail and chat programs break long lines.
    code = "".join(written.rpartition("#")[2].split()).upper().removeprefix("H=")
    if not re.match("K[1-9]", code):
        raise InputError.of("handover.not-a-code")
    if code[1] != str(VERSION):
        raise InputError.of("handover.newer")
    try:
        document = json.loads(_unpacked(code[2:]))
        document["train"]["vehicles"] = _by_vehicle(document["train"]["vehicles"])
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, zlib.error):
        raise InputError.of("handover.damaged") from None
    return _validated(document)


def _unpacked(letters: str) -> bytes:
    checked = base64.b32decode(letters + "=" * (-len(letters) % 8))
    packed, crc = checked[:-_CRC_BYTES], checked[-_CRC_BYTES:]
    if zlib.crc32(packed).to_bytes(_CRC_BYTES) != crc:
        raise ValueError("wrong checksum")
    unpacker = zlib.decompressobj(_RAW_DEFLATE, zdict=_DICTIONARY)
    source = unpacker.decompress(packed, MAX_UNPACKED_BYTES)
    if not unpacker.eof:
        raise ValueError("cut short, or larger than any train")
    return source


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

    # The code's letters fit the QR code's alphanumeric mode, which is a third smaller.
    address, fragment, code = text.partition(_FRAGMENT)
    segments: Any = [address + fragment, code] if code else text
    try:
        symbol = segno.make_qr(segments, error="L")
    except segno.DataOverflowError:
        symbol = None
    if symbol is None or int(symbol.version) > MAX_QR_VERSION:
        raise InputError.of("handover.too-large-for-qr")
    file = io.BytesIO()
    symbol.save(file, kind="png", scale=8)
    return file.getvalue()
