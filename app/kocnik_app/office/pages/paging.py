"""Long lists, a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from kocnik_app.office.pages.visit import Visit

T = TypeVar("T")
PAGE_ROWS = 50


@dataclass(frozen=True)
class Paged(Generic[T]):
    rows: Sequence[T]
    total: int
    previous: str | None
    following: str | None


def paged(visit: Visit, everything: Sequence[T]) -> Paged[T]:
    last = max((len(everything) - 1) // PAGE_ROWS + 1, 1)
    asked = visit.query("page")[:9]
    page = min(max(int(asked), 1), last) if asked.isdecimal() else 1
    return Paged(
        rows=everything[(page - 1) * PAGE_ROWS : page * PAGE_ROWS],
        total=len(everything),
        previous=visit.same_query(page=page - 1) if page > 1 else None,
        following=visit.same_query(page=page + 1) if page < last else None,
    )
