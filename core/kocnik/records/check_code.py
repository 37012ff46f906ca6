"""The code on a record's PDF: the beginning of its text's hash, by which the office finds it."""

import re

_PREFIX = "KOCNIK:"
_SHORT, _GROUP = 12, 4
# The most that the second smallest QR code holds.
_IN_QR = 30


def short_code(sha256: str) -> str:
    return "-".join(sha256[at : at + _GROUP] for at in range(0, _SHORT, _GROUP)).upper()


def qr_text(sha256: str) -> str:
    return _PREFIX + sha256[:_IN_QR].upper()


def hash_begun_by(typed: str) -> str | None:
    """Takes a short code, a QR code's text or a whole hash. O, I and L are misread digits."""
    # A scanner set to another keyboard layout types another sign for the colon.
    code = re.sub(r"^\s*KOCNIK.|[\W_]", "", typed[:200].upper())
    code = code.translate(str.maketrans("OIL", "011")).lower()
    return code if re.fullmatch(f"[0-9a-f]{{{_SHORT},64}}", code) else None
