"""The headings and values that wagon lists use, from `assets/wagon-list.toml`."""

import re
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

from kocnik.base.texts import LANGUAGES, Language
from kocnik.wagon_lists.words.spelling import latin as latin
from kocnik.wagon_lists.words.spelling import plain as plain
from kocnik.wagon_lists.words.spelling import tokens as tokens
from kocnik.wagon_lists.words.word_files import word_file as word_file

BRAKED = "braked_t"

# Each unit's measure, and its size in the unit that the train file uses.
UNITS = {
    "t": ("t", Decimal(1)),
    "kg": ("t", Decimal("0.001")),
    "m": ("m", Decimal(1)),
    "dm": ("m", Decimal("0.1")),
    "cm": ("m", Decimal("0.01")),
    "mm": ("m", Decimal("0.001")),
    "km/h": ("km/h", Decimal(1)),
}
_UNIT_NAMES = {
    "t": r"t|ton(?:a|e|ah|ama|s|n|nes?|nen|na|naban|nellate)?|tun(?:y|ach)?|tonach",
    "kg": r"kgs?|kilogram(?:a|i|ih|ima|m|mi|s)?",
    "m": r"m|metr(?:i|ih|ima|y|ech|es?)|metara?|meter(?:s|n|ben)?",
    "dm": r"dm",
    "cm": r"cm|centimet(?:ara|ri|rima|res|ers)",
    "mm": r"mm|milimet(?:ara|ri|rima)|millimet(?:res|ers)",
    "km/h": r"kmh|kph",
}
_FILLERS = {"u", "v", "in", "kom", "pcs", "ks", "stk", "db"}
_CHOICE_HINT = re.compile(
    r"\((?:g/p(?:/r)?|p/g)\)|\b(?:da/ne|d/n|yes/no|y/n|ja/nein|j/n|ano/ne|igen/nem|si/no|tak/nie|da/nu)\b"
)


@lru_cache(maxsize=1024)
def folded(written: str) -> str:
    """What is left of a word once its spelling no longer matters."""
    return "".join(tokens(written)).replace("dj", "d")


def measure_of(key: str) -> str | None:
    """The unit in which the train file holds this column, if it has one."""
    return {"t": "t", "m": "m", "kmh": "km/h"}.get(key.partition(":")[0].rpartition("_")[2])


@lru_cache(maxsize=1024)
def unit_named(token: str) -> str | None:
    return next((unit for unit, names in _UNIT_NAMES.items() if re.fullmatch(names, token)), None)


def _vocabulary() -> dict[str, Any]:
    return word_file("wagon-list")


def _spellings(group: str) -> dict[str, list[str]]:
    words = _vocabulary()["words"]
    spellings: dict[str, list[str]] = (
        words["position"] | words["red"] if group == "marking" else words[group]
    )
    return spellings


def values_of(group: str) -> list[str]:
    return list(_spellings(group))


@cache
def _meanings(group: str) -> dict[str, str]:
    return {
        folded(word): value
        for value, words in _spellings(group).items()
        for word in (value, *words)
    }


def meaning(group: str, written: str) -> str | None:
    return _meanings(group).get(folded(written[:200]))


def word_for(group: str, value: str, language: Language) -> str:
    return _spellings(group)[value][LANGUAGES.index(language)]


def split_heading(heading: str) -> tuple[str, str | None]:
    """A heading's folded name, and the unit that it gives."""
    words, unit = heading_words(heading)
    return folded("".join(words)), unit


@lru_cache(maxsize=1024)
def heading_words(heading: str) -> tuple[tuple[str, ...], str | None]:
    name, unit = [], None
    written = re.sub(r"\bv\.? ?max\b", "vmax", latin(heading[:100]))
    for token in tokens(_CHOICE_HINT.sub("", written)):
        if named := unit_named(token):
            unit = named
        elif token not in _FILLERS:
            name.append(token)
    return tuple(name), unit


@cache
def _column_keys() -> dict[str, str]:
    """The column of one marking's braked mass has a key such as `braked_t:R red`."""
    columns = _vocabulary()["columns"]
    keys = {split_heading(name)[0]: key for key in columns for name in (key, *columns[key])}
    braked_names = [name for name, key in keys.items() if key == BRAKED]
    for spelling, marking in _meanings("marking").items():
        for name in braked_names:
            keys[name + spelling] = keys[spelling + name] = f"{BRAKED}:{marking}"
    return keys


def column_key(name: str) -> str | None:
    return _column_keys().get(name)


def column_keys() -> list[str]:
    return list(_vocabulary()["columns"])


def column_name(key: str, language: Language) -> str:
    base, _, marking = key.partition(":")
    name: str = _vocabulary()["columns"][base][LANGUAGES.index(language)]
    return f"{name} {word_for('marking', marking, language)}" if marking else name
