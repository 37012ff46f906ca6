"""Words as they are compared: without case, accents or script."""

import re
import unicodedata

_ACCENTS = re.compile("[\u0300-\u036f]")
_LATIN = str.maketrans(
    dict(zip("абвгдђежзијклмнопрстћуфхцчш", "abvgddezzijklmnoprstcufhccs", strict=True))
    | {"љ": "lj", "њ": "nj", "џ": "dz"}
)


def plain(written: str) -> str:
    """Lower case and without accents."""
    return (
        _ACCENTS.sub("", unicodedata.normalize("NFKD", written).casefold())
        .replace("đ", "d")
        .replace("ł", "l")
    )


def latin(written: str) -> str:
    """Plain, and with Serbian Cyrillic in Latin letters."""
    return plain(written).translate(_LATIN)


def tokens(written: str) -> list[str]:
    return re.findall(r"[^\W_]+|[+#?✓✔]", latin(written).replace("km/h", "kmh"))
