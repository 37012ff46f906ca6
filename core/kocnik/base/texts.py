"""Croatian and English wording, and figures and times as each language writes them.

The key `home.title` is the entry `title` of `assets/texts/home.toml`. An entry has `hr` and `en`.
Where it is a list, the value `count` picks the plural form: three in Croatian, two in English.
"""

import tomllib
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from functools import cache
from typing import Any, Literal
from zoneinfo import ZoneInfo

from kocnik.base.resources import ASSETS

Language = Literal["hr", "en"]
LANGUAGES: tuple[Language, ...] = ("hr", "en")
LOCAL_ZONE = "Europe/Zagreb"


@cache
def _topic(name: str) -> dict[str, Any]:
    return tomllib.loads((ASSETS / "texts" / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def _entry(key: str) -> dict[str, Any]:
    topic, *path = key.split(".")
    entry = _topic(topic)
    for part in path:
        entry = entry[part]
    return entry


def has_text(key: str) -> bool:
    try:
        return "hr" in _entry(key)
    except KeyError:
        return False


def _plural_form(count: int, language: Language) -> int:
    if language == "en":
        return int(count != 1)
    if 11 <= count % 100 <= 14:
        return 2
    return {1: 0, 2: 1, 3: 1, 4: 1}.get(count % 10, 2)


def text(key: str, language: Language, /, **values: object) -> str:
    template: str | list[str] = _entry(key)[language]
    if isinstance(template, list):
        template = template[_plural_form(int(str(values["count"])), language)]
    return template.format_map({name: _shown(value, language) for name, value in values.items()})


def _shown(value: object, language: Language) -> object:
    if isinstance(value, Decimal):
        return number(value, language)
    if isinstance(value, datetime):
        return date_and_time(value, language)
    return value


def number(value: Decimal | int, language: Language) -> str:
    """No thousands separator, so that a figure can never be read as a decimal."""
    digits = format(Decimal(value).normalize(), "f")
    return digits.replace(".", ",") if language == "hr" else digits


def local(moment: datetime) -> datetime:
    return moment.astimezone(ZoneInfo(LOCAL_ZONE))


def date(moment: datetime, language: Language) -> str:
    day = local(moment)
    return f"{day.day}. {day.month}. {day.year}." if language == "hr" else f"{day:%Y-%m-%d}"


def moments_at(on_the_clock: datetime) -> tuple[datetime, ...]:
    """When Croatian clocks show this, earlier first: twice in an hour of October, and never in one
    of March. Its own zone is ignored. Each has a fixed offset, so that they compare as they should.
    """
    first, second = (on_the_clock.replace(tzinfo=ZoneInfo(LOCAL_ZONE), fold=n) for n in (0, 1))
    offsets = [each.utcoffset() or timedelta() for each in (first, second)]
    if offsets[0] < offsets[1]:
        return ()
    return tuple(first.replace(tzinfo=timezone(each)) for each in dict.fromkeys(offsets))


def zone_mark(moment: datetime) -> str:
    """Follows a time in the hour that the clocks repeat: " CEST" the first time, then " CET"."""
    shown = local(moment)
    return f" {shown.tzname()}" if len(moments_at(shown)) > 1 else ""


def time_of_day(moment: datetime) -> str:
    return f"{local(moment):%H:%M}{zone_mark(moment)}"


def date_and_time(moment: datetime, language: Language) -> str:
    return f"{date(moment, language)} {time_of_day(moment)}"
