"""What a remark says of the brake and the load, by `assets/wagon-list-remarks.toml`."""

import re
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from kocnik.wagon_lists.words import vocabulary

_UN_NUMBER = re.compile(r"\b(?:un|onu)(?: ?(?:br|broj|st|c|nr|no|n|szam|cislo))? ?[0-9]{4}\b")
# As on the orange plate: the hazard's number over the substance's.
_PLATE = re.compile(r"(?<![0-9/.])X?[2-9][0-9]{1,2} ?/ ?[0-3][0-9]{3}(?![0-9/.])")
_NUMBERS_OF_GOODS = re.compile(
    rf"{_PLATE.pattern}|(?i:\b(?:un|onu)[ .:-]*(?:(?:br|broj|št|č|nr|no|n|szám|číslo)[ .:]*)?)"
    r"[0-9]{4}\b(?:/X?[2-9][0-9]{1,2}\b)?"
)
_CLAUSE_END = re.compile(r"[,;!\n]|(?<=\w{6})\.\s(?=[A-ZČĆĐŠŽ])")
LONGEST = 600


class Meaning(NamedTuple):
    """`brake` is "unclear" where the remark may mean that the brake is out."""

    brake: Literal["out", "unclear"] | None = None
    no_hand_brake: bool = False
    dangerous: bool = False


def pattern_of(phrases: list[str]) -> re.Pattern[str]:
    longest_first = sorted(phrases, key=len, reverse=True)
    either = "|".join(re.escape(each).replace(r"\*", r"\w{0,30}") for each in longest_first)
    return re.compile(rf"(?<!\S)(?:{either or '(?!)'})(?!\S)")


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    groups = vocabulary.word_file("wagon-list-remarks")
    return {group: pattern_of(phrases) for group, phrases in groups.items()}


def clauses_of(remark: str) -> list[str]:
    return _CLAUSE_END.split(remark[:LONGEST])


def numbers_of_goods(written: str) -> list[str]:
    """The stretches that are an orange plate's numbers or a UN number. "30/2026" is a date."""
    found = _NUMBERS_OF_GOODS.finditer(written[:LONGEST])
    return [each[0] for each in found if not re.search("/ ?20[0-4][0-9]", each[0])]


def groups_and_rest(clause: str) -> tuple[set[str], str]:
    """The groups that are found, and the words that are in none."""
    left, found = " ".join(vocabulary.tokens(clause)), set()
    if _UN_NUMBER.search(left):
        found.add("danger")
    for group, pattern in _patterns().items():
        left, count = pattern.subn("|", left)
        if count:
            found.add(group)
    return found, left


def _groups(clause: str) -> set[str]:
    """With `unknown` if any other word is left."""
    found, left = groups_and_rest(clause)
    if {"negation", "fine"} <= found and not found & {"out", "faulty"}:
        found = found - {"negation", "fine"} | {"faulty"}
    return found | ({"unknown"} if re.search("[a-z]{3}", left) else set())


def _of_brake(groups: set[str]) -> Literal["out", "unclear"] | None:
    fails = groups & {"out", "faulty", "unbraked"}
    if groups & {"brake", "unbraked"}:
        if not fails:
            return None if "fine" in groups and "doubt" not in groups else "unclear"
        muddled = {"negation", "fine", "doubt", "hand_brake", "other_brake", "other_part"}
        return "unclear" if groups & muddled else "out"
    if groups & {"hand_brake", "other_part"}:
        return None
    alone = "unknown" not in groups
    return "unclear" if "out" in groups or (alone and (fails or "pipe" in groups)) else None


@lru_cache(maxsize=1024)
def meaning_of(remark: str) -> Meaning:
    clauses = [_groups(clause) for clause in clauses_of(remark)]
    said = {_of_brake(groups) for groups in clauses}
    mended = any(
        "fine" in groups and not groups & {"other_part", "hand_brake"} for groups in clauses
    )
    sure = "out" in said and not mended
    # Such as a bare "KI", which in a brake's own column would mean that it is out.
    terse = vocabulary.meaning("brake", remark) == "isolated"
    doubtful = any(said) or terse or len(remark) > LONGEST
    return Meaning(
        brake="out" if sure else "unclear" if doubtful else None,
        no_hand_brake=any(
            "hand_brake" in groups and groups & {"out", "faulty", "unbraked", "negation"}
            for groups in clauses
        ),
        dangerous=any("danger" in groups for groups in clauses) or bool(numbers_of_goods(remark)),
    )


def speaks_of_brakes(heading: str) -> bool:
    return bool(_groups(heading[:LONGEST]) & {"brake", "hand_brake", "unbraked", "out"})


def says_out(written: str) -> bool:
    """Of a cell in a column about the brake, which need not name it."""
    groups = _groups(written[:LONGEST])
    return _of_brake(groups | {"brake"}) == "out"


def says_harmless(written: str) -> bool:
    groups = _groups(written[:LONGEST])
    return "harmless" in groups and "danger" not in groups


def speaks_of_failure(written: str) -> bool:
    """Of the air brake's. A list's title and its totals name brakes too, and mean no harm."""
    groups = _groups(written[:LONGEST])
    fails = groups & {"out", "faulty"} or ("negation" in groups and meaning_of(written).brake)
    return "unbraked" in groups or bool("brake" in groups and fails)
