"""What a status, a message or some words say of leave: a `Leave`, or None."""

import re
from functools import cache

from kocnik.base.texts import text
from kocnik.trains.vehicle_number import digits
from tests.drills.truth.judge import Leave


class _Any(int):
    """Stands for any value in a text, also where it chooses a plural."""

    def __format__(self, _):
        return "\0"


@cache
def pieces(key, language="hr", values=("speed", "planned", "section", "tests", "position")):
    """The words of a text, around its values."""
    names = {*values, "count", "number", "name", "series", "tonnes", "figure", "station"}
    return text(key, language, **dict.fromkeys(names, _Any(5))).replace("\u00a0", " ").split("\0")


def _pattern(key, language):
    return r"(\S+?)".join(map(re.escape, pieces(key, language)))


def _limits(conditions):
    speeds = [(each["section"], each["speed_kmh"]) for each in conditions if each["speed_kmh"]]
    whole = min((speed for section, speed in speeds if not section), default=None)
    return Leave(whole, tuple(each for each in speeds if each[0]))


def of_answer(answer):
    return _limits(map(vars, answer.conditions)) if answer.may_leave else None


def _with_figures(leave, numbers, result):
    stated = {"mass_t": float(result["total_mass_t"]), "braked_t": float(result["actual_braked_t"])}
    return leave._replace(numbers=tuple(map(digits, numbers)), **stated)


def of_status(status):
    leave = of_answer(status)
    numbers = (each.number for each in status.train.vehicles)
    return leave and _with_figures(leave, numbers, vars(status.result))


def of_json(train):
    status, numbers = train["status"], (each["number"] for each in train["train"]["vehicles"])
    if not status["may_leave"]:
        return None
    return _with_figures(_limits(status["conditions"]), numbers, status["result"])


def of_words(words, sections, language="hr", plain="status.headline.may-leave"):
    """A speed for "part of the line" that names no section is taken for all `sections`."""

    def found(key):
        return re.findall(_pattern(f"status.{key}", language), words)

    words = " ".join(words.split())
    for no in ("status.headline.may-not-leave", "papers.ready.no"):
        words = words.replace(text(no, language), "")
    leads = (plain, "status.headline.on-condition", "status.headline.next-station")
    if not any(text(key, language) in words for key in leads):
        return None
    named = [(name, int(speed)) for name, speed, _ in found("condition.section-slowed")]
    words = re.sub(_pattern("status.condition.section-slowed", language), "", words)
    whole = [*found("headline.speed"), *(speed for speed, _ in found("condition.slowed"))]
    somewhere = [
        (name, int(speed)) for speed in found("headline.section-speed") for name in sections
    ]
    return Leave(min(map(int, whole), default=None), tuple(named or somewhere))
