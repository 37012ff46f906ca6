"""The one place where the bytes of a user's file become text."""

import codecs
import re
import unicodedata

from kocnik.errors import InputError

# UTF-32 stands first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Windows, Unix and Excel's "CSV (MS-DOS)". The first wins a tie.
_CODE_PAGES = ("cp1250", "iso8859-2", "cp852")
_CROATIAN_LETTERS = "čćđšžČĆĐŠŽ"
_BINARY = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DOS_END_OF_FILE = "\x1a"


def decode_text(data: bytes) -> str:
    """Reads UTF-8, UTF-16 or UTF-32, marked or not, or else a Croatian code page."""
    encoding = _unicode_encoding(data)
    try:
        decoded = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _mostly_utf8(data):
            raise InputError.of("decoding.damaged", byte=error.start + 1) from None
        decoded = max((data.decode(page, "replace") for page in _CODE_PAGES), key=_croatian_letters)
    decoded = decoded.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE + "\x00")
    if control := _BINARY.search(decoded):
        line = decoded.count("\n", 0, control.start()) + 1
        raise InputError.of("decoding.not-text", line=line, code=f"U+{ord(control[0]):04X}")
    return unicodedata.normalize("NFC", decoded)


def check_size(size: int, limit: int) -> None:
    """Refuses a file by its length in bytes, before anything is parsed."""
    if size > limit:
        raise InputError.of("decoding.too-large", limit=limit // 1000)


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 of a Latin text has a zero in nearly every other byte.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _mostly_utf8(data: bytes) -> bool:
    """Read as a code page, such a file would have every accented letter garbled."""
    beyond_ascii = re.sub(r"[\x00-\x7f]+", "", data.decode("utf-8", "replace"))
    return 2 * beyond_ascii.count("\ufffd") < len(beyond_ascii)


def _croatian_letters(decoded: str) -> int:
    return sum(map(decoded.count, _CROATIAN_LETTERS))
