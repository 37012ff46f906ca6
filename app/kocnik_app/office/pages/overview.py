"""The first page: the board of today's trains, today's tests, and whatever needs a person."""

from datetime import timedelta
from typing import Annotated

from fastapi import APIRouter, Path, Response

from kocnik_app.office import clock
from kocnik_app.office.access import tablets
from kocnik_app.office.intake import review
from kocnik_app.office.pages import chart
from kocnik_app.office.pages.guard import guarded
from kocnik_app.office.pages.paging import page_asked
from kocnik_app.office.pages.visit import Administrator, Reader
from kocnik_app.office.records import defects, search
from kocnik_app.office.records.search import Search
from kocnik_app.office.reference import reference_data
from kocnik_app.office.trains import board, facts, forming
from kocnik_app.office.upkeep import gaps

router = APIRouter()
_SHOWN = 8
_TROUBLE = ("failed", "no-go", "limited")
_TROUBLE_DAYS = 7


@router.get("/")
def overview(visit: Reader) -> Response:
    db, today = visit.db, clock.today()
    since = today - timedelta(days=_TROUBLE_DAYS - 1)
    troubled = {
        row["number"]: row
        for outcome in _TROUBLE
        for row in search.find(db, Search(outcome=outcome, since=since), _SHOWN)
    }
    all_tablets = tablets.all_tablets(db)
    forming.keep_up(db)
    return visit.page(
        "overview",
        board=board.today(db, visit.query("station"), visit.query("stage"), page=page_asked(visit)),
        restore_gaps=gaps.open_gaps(db),
        today=today,
        now=clock.now(),
        counts=search.counts_on(db, today),
        latest=search.find(db, Search(since=today, until=today), _SHOWN),
        troubled=sorted(troubled.values(), key=search.place, reverse=True)[:_SHOWN],
        without_leave=facts.count_unreviewed(db),
        set_aside=review.count_set_aside(db),
        flagged=review.count_flagged(db),
        forks=search.unreviewed_forks(db),
        silent=[tablet for tablet in all_tablets if tablet.silent],
        with_gaps=[tablet for tablet in all_tablets if tablet.gaps],
        clock_off=[tablet for tablet in all_tablets if tablet.clock_is_off],
        open_defects=len(reference_data.keys(db, "defect")),
        chart=chart.defect_chart(defects.found_since(db, clock.midnight(chart.first_monday()))),
    )


@router.post("/restores/{number}")
@guarded()
def settle_restore(visit: Administrator, number: Annotated[int, Path(ge=1, lt=2**62)]) -> Response:
    gaps.settle(visit.db, visit.actor, number)
    return visit.go(visit.url("/"), "office.saved")
