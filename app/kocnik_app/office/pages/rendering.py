"""The templates, and how figures, times and names are written in them."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from typing import Any

import segno
from jinja2 import Environment, PackageLoader, StrictUndefined

from kocnik.base import texts
from kocnik.base.texts import Language
from kocnik.procedure import describe
from kocnik.records import stated_figures
from kocnik.trains import naming
from kocnik.trains.vehicle_notes import unusual_notes
from kocnik.trains.vehicle_number import digits, painted
from kocnik.wagon_lists.words.vocabulary import word_for
from kocnik_app.office import clock
from kocnik_app.office.editing.forms import MAX_ROWS, repeated_moments

MISSING = "–"


def named(key: str, fallback: str, language: Language) -> str:
    """For ids that come from records: one that this release does not know is shown as it is."""
    try:
        return texts.text(key, language)
    except (KeyError, TypeError, ValueError):
        return fallback


def procedure_name(procedure: str, tests: str, language: Language) -> str:
    return texts.text(f"common.procedure.{procedure}", language, tests=tests)


def duration(seconds: int, language: Language) -> str:
    """Roughly, in the largest unit that gives at least two."""
    for unit, size in (("days", clock.DAY), ("hours", clock.HOUR)):
        if abs(seconds) >= 2 * size:
            return texts.text(f"office.time.{unit}", language, count=abs(seconds) // size)
    return texts.text("office.time.minutes", language, count=round(abs(seconds) / clock.MINUTE))


def _moment(value: int | datetime) -> datetime:
    return value if isinstance(value, datetime) else clock.moment(value)


def _short_time(moment: datetime, language: Language) -> str:
    """Without the date, if that is today's."""
    is_today = texts.local(moment).date() == clock.today()
    return texts.time_of_day(moment) if is_today else texts.date_and_time(moment, language)


def _or_missing(write: Callable[[Any], str]) -> Callable[[Any], str]:
    return lambda value: MISSING if value is None or value == "" else write(value)


@cache
def environment(language: Language) -> Environment:
    def figure(value: Decimal | int | None, unit: str = "") -> str:
        return MISSING if value is None else f"{texts.number(value, language)}\xa0{unit}".strip()

    pages = Environment(
        loader=PackageLoader("kocnik_app.office"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    pages.globals.update(
        language=language,
        max_rows=MAX_ROWS,
        repeated_moments=repeated_moments,
        qr_code=lambda link: segno.make(link, error="m").svg_data_uri(scale=6, light="#fff"),
        unusual_notes=unusual_notes,
        stated=stated_figures.stated,
        permitted_speeds=stated_figures.permitted_speeds,
        t=lambda key, /, **values: texts.text(key, language, **values),
        word=partial(word_for, language=language),
        named=partial(named, language=language),
        procedure_name=partial(procedure_name, language=language),
    )
    pages.filters.update(
        figure=figure,
        shown=_or_missing(str),
        when=_or_missing(lambda value: texts.date_and_time(_moment(value), language)),
        day=lambda value: texts.date(_moment(value), language),
        clock=lambda value: (
            f"{texts.local(_moment(value)):%H:%M:%S}{texts.zone_mark(_moment(value))}"
        ),
        short_time=_or_missing(lambda value: _short_time(_moment(value), language)),
        duration=partial(duration, language=language),
        defect=partial(describe.defect_name, language=language),
        defect_outcome=partial(describe.outcome_name, language=language),
        found_defect=partial(describe.describe_defect, language=language),
        reading=partial(describe.describe_reading, language=language),
        vehicle_ref=partial(describe.describe_vehicle, language=language),
        positions=lambda refs: naming.named(
            tuple(r.position for r in refs if r.position), language
        ),
        digits=digits,
        painted=painted,
    )
    return pages
