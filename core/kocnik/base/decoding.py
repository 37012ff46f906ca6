"""The one place where the bytes of a user's file become text."""

import codecs
import re
import unicodedata
from itertools import pairwise

from kocnik.base.errors import InputError

# UTF-32 stands first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Windows, Unix and Excel's "CSV (MS-DOS)": Central European, Cyrillic, then Western. The first
# wins a tie.
_CODE_PAGES = ("cp1250", "iso8859-2", "cp852", "cp1251", "iso8859-5", "cp855", "cp1252", "cp850")
# The letters that each language adds to ASCII, and how much one of them speaks for a code page.
_ALPHABETS = (
    ("čćđšž", 4),
    ("áčďéěíňóřšťúůýž", 3),
    ("áéíóöőúüű", 3),
    ("äöüß", 3),
    ("àèéìòù", 3),
    ("áäčďéíľĺňóôšťúýž", 2),
    ("ąćęłńóśźż", 2),
)
_SERBIAN = frozenset("абвгдђежзијклљмнњопрстћуфхцчџш")
_PUNCTUATION = "„“”‘’‚«»–—…°§×€·•\xa0"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_WORDS_TO_JUDGE_BY = 1000
_BINARY = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DOS_END_OF_FILE = "\x1a"


def decode_text(data: bytes) -> str:
    """Reads UTF-8, UTF-16 or UTF-32, marked or not, or else the likeliest code page."""
    encoding = _unicode_encoding(data)
    try:
        decoded = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _mostly_utf8(data):
            raise InputError.of("decoding.damaged", byte=error.start + 1) from None
        decoded = data.decode(_code_page(data), "replace")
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


def _code_page(data: bytes) -> str:
    """The one in which the words look most like words."""
    words = dict.fromkeys(word[:40] for word in _WORD.findall(data) if not word.isascii())
    sample = b" ".join(list(words)[:_WORDS_TO_JUDGE_BY])

    def likelihood(page: str) -> int:
        return sum(map(_likeness, re.split(f"[ {_PUNCTUATION}]", sample.decode(page, "replace"))))

    return max(_CODE_PAGES, key=likelihood)


def _likeness(word: str) -> int:
    added = [letter for letter in word.lower() if not letter.isascii()]
    letters, only_added = set(added), len(added) == len(word)
    # No word has a capital after a small letter, or mixes two scripts.
    odd = 3 * sum(before.islower() and after.isupper() for before, after in pairwise(word))
    if only_added and letters <= _SERBIAN:
        return (4 if len(word) > 1 else 2) * len(added) - odd
    if only_added and all("\u0400" <= letter <= "\u045f" for letter in letters):
        return len(added) - odd
    if only_added and len(word) > 3:
        return -len(added)
    weights = [weight for alphabet, weight in _ALPHABETS if letters <= set(alphabet)]
    return max(weights, default=-3) * len(added) - odd
