"""The list of planned trains, and the search among all trains."""

import re

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik_app.office.pages.paging import PAGE_ROWS, day_asked, paged
from kocnik_app.office.pages.visit import Reader, Visit
from kocnik_app.office.reference import reference_data
from kocnik_app.office.trains import board, forming, statuses, train_search
from kocnik_app.office.trains.train_search import TrainSearch

router = APIRouter(prefix="/consists")


def _found(visit: Visit, asked: TrainSearch) -> tuple[list[str], dict[str, object]]:
    place = re.fullmatch(r"(-?[0-9]{1,15})\.(.+)", visit.query("before"))
    before = (int(place[1]), place[2]) if place else None
    found = train_search.find(visit.db, asked, PAGE_ROWS + 1, before)
    last = found[PAGE_ROWS - 1] if found[PAGE_ROWS:] else None
    return [train_id for _, train_id in found[:PAGE_ROWS]], {
        "older": last and visit.same_query(before=f"{last[0]}.{last[1]}"),
        "newest": before and visit.same_query(before=None),
    }


def _shown(visit: Visit) -> tuple[list[str], dict[str, object]]:
    words = visit.query("train")[:80], visit.query("station")[:80]
    asked = TrainSearch(*words, day_asked(visit, "since"), day_asked(visit, "until"))
    if asked != TrainSearch():
        return _found(visit, asked)
    page = paged(visit, board.planned_ids(visit.db))
    return list(page.rows), {"page": page}


@router.get("")
def list_consists(visit: Reader) -> Response:
    forming.keep_up(visit.db)
    try:
        (train_ids, paging), error = _shown(visit), None
    except InputError as bad_search:
        train_ids, paging, error = [], {}, bad_search
    return visit.page(
        "consists",
        error,
        listed=list(filter(None, (statuses.find(visit.db, each) for each in train_ids))),
        stations=reference_data.keys(visit.db, "station"),
        **dict.fromkeys(("page", "older", "newest")) | paging,
    )
