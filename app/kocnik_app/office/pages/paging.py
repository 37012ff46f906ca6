"""Long lists, a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Generic, TypeVar

from kocnik.base.errors import InputError
from kocnik_app.office.pages.visit import Visit

T = TypeVar("T")
PAGE_ROWS = 50


@dataclass(frozen=True)
class Paged(Generic[T]):
    rows: Sequence[T]
    total: int
    previous: str | None
    following: str | None


def page_asked(visit: Visit) -> int:
    asked = visit.query("page")[:9]
    return max(int(asked), 1) if asked.isdecimal() else 1


def day_asked(visit: Visit, name: str) -> date | None:
    typed = visit.query(name)
    try:
        day = date.fromisoformat(typed) if typed else None
    except ValueError:
        day = date.min
    if day and not 1970 <= day.year < 3000:
        raise InputError.of("office.records.bad-date", typed=typed[:40])
    return day


def paged(visit: Visit, everything: Sequence[T]) -> Paged[T]:
    last = max((len(everything) - 1) // PAGE_ROWS + 1, 1)
    page = min(page_asked(visit), last)
    return Paged(
        rows=everything[(page - 1) * PAGE_ROWS : page * PAGE_ROWS],
        total=len(everything),
        previous=visit.same_query(page=page - 1) if page > 1 else None,
        following=visit.same_query(page=page + 1) if page < last else None,
    )
