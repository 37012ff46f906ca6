"""What a user said of a list's columns, kept for the next list with the same headings."""

import hashlib
import unicodedata
from collections.abc import Sequence
from itertools import dropwhile

from kocnik.base.model import Model, Name


class ColumnMap(Model):
    """`headings` are from column A on. `answers` are by question, such as `column-C`."""

    key: Name
    headings: tuple[Name, ...]
    answers: dict[Name, Name]


def headings_key(headings: Sequence[str]) -> str | None:
    """The same for the same headings in the same places, however they are cased or wrapped.

    It is stored, so it must never depend on the vocabulary. None where there are no headings.
    """
    cased = (unicodedata.normalize("NFKC", heading).casefold() for heading in headings)
    names = ["".join(filter(str.isalnum, heading)) for heading in cased]
    names = list(dropwhile(lambda name: not name, reversed(names)))[::-1]
    return hashlib.sha256("|".join(names).encode()).hexdigest()[:32] if names else None
