"""Reading a file of records, without unpacking a text that is far too large to be one."""

import json
import re

from kocnik.base.errors import InputError
from kocnik.wire.protocol import MAX_RECORD_BYTES, RecordFile
from kocnik_app.office.storage.crowding import IN_A_FILE, is_crowded

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
# Escaping a record for the file makes it at most this much longer.
_LONGEST_STRING = 3 * MAX_RECORD_BYTES


def _shortened(data: bytes) -> bytes:
    """Each huge string gives way to one that is just over the limit."""
    if len(data) <= _LONGEST_STRING or not json.detect_encoding(data).startswith("utf-8"):
        return data
    pieces, start = list[bytes](), 0
    for string in _STRING.finditer(data):
        if string.end() - string.start() > _LONGEST_STRING:
            pieces += [data[start : string.start()], b'"%s"' % (b"x" * (MAX_RECORD_BYTES + 1))]
            start = string.end()
    return b"".join([*pieces, data[start:]])


def read(data: bytes) -> RecordFile:
    if is_crowded(data, IN_A_FILE):
        raise InputError.of("office.import.not-a-record-file")
    try:
        # Not through `decode_text`, which tidies letters: the texts must stay exactly as sealed.
        return RecordFile.model_validate(json.loads(_shortened(data)))
    except (ValueError, RecursionError):
        raise InputError.of("office.import.not-a-record-file") from None
