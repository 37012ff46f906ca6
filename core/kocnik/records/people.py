"""Whether two names on a record are one person, however they were typed."""

import re
import unicodedata
from itertools import permutations
from typing import Protocol

# In a shorter word, a letter more makes another name.
_LONG_WORD = 6
_MOST_WORDS = 4


class Named(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def worker_id(self) -> str | None: ...


def _words(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", name.casefold().replace("đ", "d").replace("dj", "d"))
    letters = "".join(each for each in plain if not unicodedata.combining(each))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"([^\W\d])\1+", r"\1", letters))


def _is_a_slip(one: str, other: str) -> bool:
    """An initial, two letters swapped, or one left out. Not the last: Ivana is not Ivan."""
    short, long = sorted((one, other), key=len)
    if long.isdigit():
        return False
    places = range(len(long) - 1)
    return (
        short == long[0]
        or any(short == long[:at] + long[at + 1] + long[at] + long[at + 2 :] for at in places)
        or (len(long) >= _LONG_WORD and any(short == long[:at] + long[at + 1 :] for at in places))
    )


def same_name(one: str, other: str) -> bool:
    """Case, accents, punctuation, the order of the words and a slip in one of them aside."""
    ours, theirs = _words(one), _words(other)
    if "".join(ours) == "".join(theirs) or sorted(ours) == sorted(theirs):
        return bool(ours) or one == other
    if len(ours) != len(theirs) or not 1 < len(ours) <= _MOST_WORDS:
        return False
    unlike = (
        [pair for pair in zip(ours, order, strict=True) if pair[0] != pair[1]]
        for order in permutations(theirs)
    )
    return any(len(pairs) == 1 and _is_a_slip(*pairs[0]) for pairs in unlike)


def same_person(one: Named, other: Named) -> bool:
    """Two listed workers may be namesakes."""
    if one.worker_id and other.worker_id:
        return one.worker_id == other.worker_id
    return same_name(one.name, other.name)
