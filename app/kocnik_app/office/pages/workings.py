"""What a dispatcher does with a train's working, from the train's page."""

from collections.abc import Callable

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik.catalogues.timetable import usual_consist
from kocnik_app.office.editing import kinds
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.consists import consist_page
from kocnik_app.office.pages.guard import guarded
from kocnik_app.office.pages.visit import Dispatcher, Visit, found
from kocnik_app.office.trains import journeys, statuses, workings

router = APIRouter(prefix="/consists")


def _reach(visit: Visit, train_id: str) -> None:
    workings.reach(visit.db, visit.actor, train_id, visit.field("station")[:80])


def _arrive(visit: Visit, train_id: str) -> None:
    workings.arrive(visit.db, visit.actor, train_id)


def _disband(visit: Visit, train_id: str) -> None:
    workings.disband(visit.db, visit.actor, train_id)


def _next(visit: Visit, train_id: str) -> str:
    if visit.field("into") and visit.field("number"):
        raise InputError.of("timetable.no-next")
    onward = workings.Onward(
        into=visit.field("into"),
        number=visit.field("number")[:80],
        same_loads=visit.field("loads") == "same",
        reverse=bool(visit.field("reverse")),
    )
    return workings.go_on(visit.db, visit.actor, train_id, onward)


def _keep_consist(visit: Visit, train_id: str) -> None:
    train = found(statuses.judge(visit.db, train_id)).status.train
    entry = found(journeys.entry_named(visit.db, train.timetable))
    item = kinds.TypedItem(train.timetable, entry.changed(consist=usual_consist(train.vehicles)))
    kinds.save(visit.db, visit.actor, kinds.KINDS["timetable"], item, item.key)


_STEPS: dict[str, Callable[[Visit, str], str | None]] = {
    "reach": _reach,
    "arrive": _arrive,
    "disband": _disband,
    "next": _next,
    "usual-consist": _keep_consist,
}


@router.post("/{sheet_id}/working")
@guarded(subjects.TRAIN)
def take_step(visit: Dispatcher, sheet_id: str) -> Response:
    found(statuses.find(visit.db, sheet_id))
    try:
        shown = found(_STEPS.get(visit.query("step")))(visit, sheet_id) or sheet_id
    except InputError as error:
        visit.path = f"/consists/{sheet_id}"
        return consist_page(visit, sheet_id, error)
    return visit.go(visit.url(f"/consists/{shown}"), "office.data.saved")
