"""What a heading means, put together from its words by `assets/wagon-list-headings.toml`."""

import re
from functools import cache, lru_cache
from itertools import groupby

from kocnik.wagon_lists.words import vocabulary
from kocnik.wagon_lists.words.vocabulary import BRAKED

Terms = frozenset[str]

_SHORTEST_STEM = 3
_SHORTEST_ABBREVIATION = 4
_TELLING_STEM = 6
_LONGEST_WORD = 40
_UNIT_TERMS = {"t": "mass", "m": "length", "km/h": "speed"}
_MARKING = re.compile(r"\b(?:[pr](?: \+ (?:mg|e|h))+|r ?mg|r rot|[gpr])\b")
_BY_POSITION = (BRAKED, "empty_t", "loaded_t")


@cache
def _stems() -> dict[str, Terms]:
    terms = vocabulary.word_file("wagon-list-headings")["terms"]
    return {word: frozenset(names.split()) for names in terms for word in terms[names].split()}


@cache
def _by_start() -> dict[str, list[str]]:
    grouped = groupby(sorted(_stems()), key=lambda stem: stem[:_SHORTEST_ABBREVIATION])
    return {start: list(stems) for start, stems in grouped}


@cache
def _endings() -> tuple[str, ...]:
    return ("", *vocabulary.word_file("wagon-list-headings")["endings"].split())


@cache
def _rules() -> list[tuple[str, Terms, Terms]]:
    """Each column's key, with the terms that it needs and those that it allows."""
    rules = []
    for key, patterns in vocabulary.word_file("wagon-list-headings")["columns"].items():
        for pattern in patterns:
            needed, _, optional = pattern.rstrip("]").partition("[")
            rules.append(
                (key, frozenset(needed.split()), frozenset(f"{needed} {optional}".split()))
            )
    return rules


@lru_cache(maxsize=4096)
def _compound(word: str) -> Terms | None:
    """The longest stem first, and one stem before several."""
    stems = _stems()
    cuts = [cut for cut in range(len(word), _SHORTEST_STEM - 1, -1) if word[:cut] in stems]
    for cut in cuts:
        if word[cut:] in _endings():
            return stems[word[:cut]]
    for cut in cuts:
        for ending in _endings():
            if word.startswith(ending, cut) and (rest := _compound(word[cut + len(ending) :])):
                return stems[word[:cut]] | rest
    return None


@lru_cache(maxsize=4096)
def _word_terms(word: str) -> Terms | None:
    stems = _stems()
    if word in stems or word.isdigit() or word in "+?":
        return stems.get(word, frozenset())
    if len(word) > _LONGEST_WORD:
        return None
    if (terms := _compound(word)) is not None or len(word) < _SHORTEST_ABBREVIATION:
        return terms
    # A long word for danger may begin any compound.
    if any(
        stems.get(word[:cut]) == frozenset({"danger"}) for cut in range(_TELLING_STEM, len(word))
    ):
        return frozenset({"danger"})
    meant = {
        stems[stem]
        for stem in _by_start().get(word[:_SHORTEST_ABBREVIATION], ())
        if stem.startswith(word)
    }
    return meant.pop() if len(meant) == 1 else None


def terms_of(heading: str) -> Terms:
    """Those of the words that are known."""
    words = vocabulary.heading_words(heading)[0]
    return frozenset(term for word in words for term in _word_terms(word) or ())


def knows_every_word(heading: str) -> bool:
    return all(_word_terms(word) is not None for word in vocabulary.heading_words(heading)[0])


def _ruled(terms: Terms) -> str | None:
    return next((key for key, needed, allowed in _rules() if needed <= terms <= allowed), None)


def _by_terms(heading: str) -> str | None:
    words, unit = vocabulary.heading_words(heading)
    spaced = " ".join(words)
    markings = {vocabulary.meaning("marking", each) for each in _MARKING.findall(spaced)}
    known = [_word_terms(word) for word in _MARKING.sub("", spaced).split()]
    terms = frozenset(term for each in known for term in each or ())
    if key := _by_one_term(terms):
        return key
    if None in known or None in markings or (not terms and re.search("[0-9]", spaced)):
        return None
    measure = {_UNIT_TERMS[vocabulary.UNITS[unit][0]]} if unit and terms else set()
    key = _ruled(terms | measure) or _ruled(terms)
    return _with_markings(key, terms, markings) if markings else key


def _by_one_term(terms: frozenset[str]) -> str | None:
    """These decide even among words that we do not know."""
    if "danger" in terms and "brake" not in terms:
        return "label" if "remark" in terms else "dangerous_goods"
    if "label" in terms and not terms & {"mass", "other"}:
        return "label"
    if "remark" in terms:
        return "remark"
    if "other" in terms and not terms & {"brake", "mass", "off"}:
        return "unused"
    return None


def _with_markings(key: str | None, terms: frozenset[str], markings: set[str | None]) -> str | None:
    """One marking, such as "P", tells whose braked mass it is; several list the positions."""
    of_brake = key in (*_BY_POSITION, "brake", "position")
    if len(markings) == 1 and (of_brake or not terms):
        return f"{key if key in _BY_POSITION else BRAKED}:{markings.pop()}"
    if key is None and terms <= {"changeover", "lever", "brake", "position"}:
        return "position"
    return key if of_brake else None


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str | None:
    """The key of the column, or None. `unused` is a column that is known to be of no use."""
    name, unit = vocabulary.split_heading(heading)
    spelt = vocabulary.column_key(name)
    if spelt and (not unit or vocabulary.measure_of(spelt)):
        return spelt
    return _by_terms(heading) or spelt or _by_agreeing_parts(heading) or _in_one_language(heading)


def _by_agreeing_parts(heading: str) -> str | None:
    """A heading in several languages. One part alone may be half of a heading that was wrapped."""
    parts = re.split(r"[\n|]|/(?!h\b)| [-–] ", heading[:200])
    keys = [key for part in parts if len(parts) > 1 and (key := heading_key(part.strip()))]
    alike = {"position" if key == "brake" and "position" in keys else key for key in keys}
    return alike.pop() if len(keys) > 1 and len(alike) == 1 else None


def _in_one_language(heading: str) -> str | None:
    """A heading may repeat itself after a stroke, in a language that we lack."""
    first, *others = re.split(r"\s/\s", heading[:200], maxsplit=1)
    if not others or not (key := heading_key(first) or heading_key(others[0])):
        return None
    other = others[0] if heading_key(first) else first
    return key if not terms_of(other) or heading_key(other) == key else None
