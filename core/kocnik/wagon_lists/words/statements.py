"""What a remark states beyond a brake that is out, and whether every word of it is understood."""

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache

from kocnik.wagon_lists.words import remarks, vocabulary

# The damage labels of the wagon-use contract. U, unfit to run, is for a person to read.
_BRAKE_LABEL = "r1"
_HARMLESS_LABELS = {"k", "m", "i"}
_SHUNTING_LABELS = {"13", "15"}
_FLAGS = ("must_run_last", "occupied")
# Below this it is a speed for shunting; above the other, more than an unmarked wagon may run.
_SPEEDS, _USUAL_SPEED = range(20, 201), 100
_VEHICLE_NUMBER = re.compile(r"(?:[0-9][ .\-–]?){6,11}[0-9]")
_CONTAINER_NUMBER = re.compile(r"\b[A-Z]{3}[UJZ] ?[0-9]{6}[ -]?[0-9]\b")
_NAME = r"[^\W\d_]{3,}"
_CLASS = r"[1-9](?:\.[1-6])?A?(?![0-9]|[.,][0-9])"


@dataclass
class Statement:
    """`rest` is what is left for `remarks.meaning_of`, and `goods` for `hazards_in`."""

    rest: list[str] = field(default_factory=list)
    goods: list[str] = field(default_factory=list)
    defects: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    speeds: list[int] = field(default_factory=list)
    brake_out: bool = False
    set_out: bool = False
    understood: bool = True

    @property
    def matters(self) -> bool:
        stated = (self.goods, self.defects, self.flags, self.speeds, self.brake_out, self.set_out)
        return any(stated)


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    groups = vocabulary.word_file("wagon-list-statements")
    return {group: remarks.pattern_of(phrases) for group, phrases in groups.items()}


def _without(words: str, *groups: str) -> str:
    for group in groups:
        words = _patterns()[group].sub("|", words)
    return words


def _is_spent(words: str) -> bool:
    return not words.strip("|+ ")


def _is(group: str, word: str) -> bool:
    return bool(_patterns()[group].fullmatch(" ".join(vocabulary.tokens(word))))


@lru_cache(maxsize=1024)
def statement_of(remark: str) -> Statement:
    """A bare sign, such as a star, is not understood. The result is shared: do not change it."""
    stated = Statement(understood=len(remark) <= remarks.LONGEST and any(map(str.isalnum, remark)))
    for clause in remarks.clauses_of(remark):
        if not _take_labels(stated, clause):
            _read_clause(stated, clause)
    # "Set out, put back in Zagreb": a wagon goes only on a remark that says nothing else.
    stated.set_out = stated.set_out and stated.understood
    return stated


def _take_labels(stated: Statement, clause: str) -> bool:
    words = " ".join(vocabulary.tokens(re.sub(r"\b[Rr][ -]1\b", "R1", clause)))
    labels = set(_without(words, "label").split()) - {"|", "+"}
    if not labels or not labels <= {_BRAKE_LABEL, "u", *_HARMLESS_LABELS, *_SHUNTING_LABELS}:
        return False
    stated.brake_out |= _BRAKE_LABEL in labels
    stated.understood &= "u" not in labels and (
        "|" in _without(words, "label") or not labels & _SHUNTING_LABELS
    )
    return True


def _read_clause(stated: Statement, clause: str) -> None:
    written = _take_goods(stated, _VEHICLE_NUMBER.sub(" ", _CONTAINER_NUMBER.sub(" ", clause)))
    written = re.sub(r"(?i)\bv ?[=≤<]", "vmax ", _without_places(written))
    words = " ".join(vocabulary.tokens(re.sub(r"(?i)(?<=max)(?=\d)|(?<=\d)(?=km)", " ", written)))
    words = _take_speeds(stated, words)
    if not (_take_defect(stated, clause, words) or _take_place_in_train(stated, words)):
        stated.rest.append(clause)
        stated.understood &= _is_understood(words)


def _take_goods(stated: Statement, written: str) -> str:
    def take_class(found: re.Match[str]) -> str:
        named = _is("class", found[1]) or _is("label", found[1])
        goods.extend([found[2]] * named)
        return " " if named else found[0]

    goods = remarks.numbers_of_goods(written)
    for each in goods:
        written = written.replace(each, " ")
    written = re.sub(rf"([^\W\d_]+)[.: ]*({_CLASS})", take_class, written)
    if goods and (bare := re.match(rf"[\s(/]*({_CLASS})", written)):
        goods.append(bare[1])
        written = written[bare.end() :]
    stated.goods += goods
    return written


def _without_places(written: str) -> str:
    """A name of up to two capitalised words after "in" or "at", unless they are words we know."""
    words = written.split()
    for at, word in enumerate(words):
        for name in range(at + 1, min(at + 3, len(words))) if _is("at", word) else ():
            is_name = words[name][0].isupper() and re.fullmatch(rf"{_NAME}[.)]?", words[name])
            if not is_name or remarks.groups_and_rest(words[name])[0] or _states(words[name]):
                break
            words[at] = words[name] = "|"
    return " ".join(words)


def _states(word: str) -> bool:
    return any(_is(group, word) for group in ("set_out", "speed", "self-releasing", *_FLAGS))


def _take_speeds(stated: Statement, words: str) -> str:
    marked = _without(_patterns()["speed"].sub("§", words), "filler")
    figures = r"((?:\b[0-9]{1,3}\b ?){1,2})"
    limit = re.compile(
        rf"§(?: [|§]){{0,4}} {figures}(?!\d| ?(?:t|kg|m)\b)(?:kmh?\b(?: h\b)?)?|{figures}km ?h\b"
    )
    speeds = [int(n) for each in limit.findall(marked) for n in " ".join(each).split()]
    if not speeds or any(speed not in _SPEEDS for speed in speeds):
        return words
    rest = limit.sub(lambda found: re.sub(r"[0-9]|\bkm ?h?\b", "", found[0]), marked).replace(
        "§", "|"
    )
    if min(speeds) > _USUAL_SPEED and not _is_spent(_without(rest, "filler")):
        return words
    stated.speeds += speeds
    return rest


def _take_defect(stated: Statement, clause: str, words: str) -> bool:
    if named := vocabulary.meaning("defects", clause):
        stated.defects.append(named)
        return True
    for defect in vocabulary.values_of("defects"):
        if (rest := _without(words, defect)) != words:
            groups, left = remarks.groups_and_rest(rest)
            if groups <= {"brake"}:
                stated.defects.append(defect)
                stated.understood &= _is_spent(_without(left, "filler"))
                return True
    return False


def _take_place_in_train(stated: Statement, words: str) -> bool:
    for group in ("set_out", *_FLAGS):
        rest = _without(words, group)
        if rest != words and not remarks.groups_and_rest(rest)[0]:
            stated.understood &= _is_spent(_without(rest, "filler"))
            stated.set_out |= group == "set_out"
            stated.flags += [group] if group in _FLAGS else []
            return True
    return False


def _is_understood(words: str) -> bool:
    if _patterns()["reference"].search(words):
        words = _without(re.sub(r"\b[0-9]+\b", "|", words), "reference")
    groups, left = remarks.groups_and_rest(_without(words, "plain"))
    names_part = groups & {"other_part", "hand_brake"}
    left = _without(left, "label", "filler", *(["damaged"] if names_part else []))
    # Of what is broken or missing, we must know what it is.
    vague = groups & {"faulty", "out"} and not (names_part or groups & {"brake", "unbraked"})
    denies = (
        "negation" in groups and _without(words, "plain", "filler") != words and len(groups) == 1
    )
    return _is_spent(left) and not (vague or denies or groups & {"doubt", "other_brake"})
