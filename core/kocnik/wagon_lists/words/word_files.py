"""The word files, with what each language's file in `assets/wagon-list-words/` adds to them."""

import re
import tomllib
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from kocnik.base.resources import ASSETS
from kocnik.wagon_lists.preview import excerpt, refusal
from kocnik.wagon_lists.words.spelling import tokens

_WHOLE, _HEADINGS = "wagon-list", "wagon-list-headings"
_REMARKS, _STATEMENTS = "wagon-list-remarks", "wagon-list-statements"


@cache
def word_file(name: str) -> dict[str, Any]:
    return _shipped()[name]


@cache
def _shipped() -> dict[str, dict[str, Any]]:
    return read_word_files(ASSETS / "wagon-list-words")


def read_word_files(languages: Path) -> dict[str, dict[str, Any]]:
    names = (_WHOLE, _HEADINGS, _REMARKS, _STATEMENTS)
    files = {name: _parsed(ASSETS / f"{name}.toml") for name in names}
    whole, headings = files[_WHOLE], files[_HEADINGS]
    sections: dict[str, tuple[dict[str, Any], Callable[[str], str]]] = {
        "endings": (headings, _spelt),
        "terms": (headings["terms"], _spelt),
        "columns": (whole["columns"], str),
        "words": (whole["words"], str),
        "remarks": (files[_REMARKS], _spelt),
        "statements": (files[_STATEMENTS], _spelt),
    }
    for path in sorted(languages.glob("*.toml")):
        for name, added in _parsed(path).items():
            _check_name(name, sections, path, name)
            known, spell = sections[name]
            _add(known, {name: added} if name == "endings" else added, spell, path, name)
        _check_terms(headings["terms"], path)
    return files


def _parsed(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise refusal("words.not-utf-8", file=path.name) from None
    except tomllib.TOMLDecodeError as error:
        raise refusal("words.malformed", file=path.name, reason=error) from None


def _spelt(phrase: str) -> str:
    """As a list's words are compared, so that a file may write them with their accents."""
    return " ".join(
        "*".join(" ".join(tokens(p)) for p in word.split("*")) for word in phrase.split()
    )


def _check_name(name: str, known: Mapping[str, object], path: Path, key: str) -> None:
    if name not in known:
        raise refusal("words.bad-name", file=path.name, key=excerpt(key), known=", ".join(known))


def _add(
    known: dict[str, Any], added: object, spell: Callable[[str], str], path: Path, section: str
) -> None:
    if not isinstance(added, dict):
        raise refusal("words.not-a-section", file=path.name, key=section)
    for name, words in added.items():
        key = f"{section}.{name}"
        _check_name(name, known, path, key)
        if isinstance(known[name], dict):
            _add(known[name], words, spell, path, key)
        elif not (isinstance(words, list) and all(map(_is_word, words))):
            raise refusal("words.not-words", file=path.name, key=key)
        elif isinstance(known[name], str):
            known[name] = " ".join((known[name], *map(spell, words)))
        else:
            known[name] = [*known[name], *map(spell, words)]


def _is_word(word: object) -> bool:
    """A bare star would match every remark."""
    return isinstance(word, str) and re.search(r"[^\W_]", word) is not None


def _check_terms(terms: Mapping[str, str], path: Path) -> None:
    first: dict[str, str] = {}
    for term, words in terms.items():
        for word in words.split():
            if first.setdefault(word, term) != term:
                raise refusal("words.twice", file=path.name, word=word, one=first[word], other=term)
