"""The open defects, and each vehicle's history with its repairs."""

from fastapi import APIRouter, Response

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import OpenDefect
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_number import digits
from kocnik_app.office.pages import subjects
from kocnik_app.office.pages.guard import guarded, showing
from kocnik_app.office.pages.paging import paged
from kocnik_app.office.pages.visit import Dispatcher, Reader, Visit, found
from kocnik_app.office.records import defects, search
from kocnik_app.office.records.search import Search
from kocnik_app.office.reference import keepers, reference_data
from kocnik_app.office.trains import statuses, vehicle_news

router = APIRouter()
_VEHICLES = 20
_LATEST = 10


@router.get("/defects")
def open_defects(visit: Reader) -> Response:
    wanted = digits(visit.query("q"))
    everything = reference_data.items(visit.db, "defect", OpenDefect).values()
    matching = [defect for defect in everything if wanted in defect.vehicle_number]
    matching.sort(key=lambda defect: defect.found_at, reverse=True)
    vehicles = search.vehicles_ending(visit.db, wanted, _VEHICLES + 1) if wanted else []
    return visit.page(
        "defects",
        defects=paged(visit, matching),
        vehicles=vehicles[:_VEHICLES],
        more_vehicles=len(vehicles) > _VEHICLES,
    )


@router.get("/vehicles/{number}")
@showing(subjects.DEFECTS)
def vehicle_history(visit: Reader, number: str) -> Response:
    return _vehicle_page(visit, found(digits(number) or None))


def _vehicle_page(visit: Visit, number: str, error: InputError | None = None) -> Response:
    statuses.renew_stale(visit.db)
    trains = vehicle_news.trains_with(visit.db, number, _LATEST + 1)
    return visit.page(
        "vehicle",
        error,
        keeper=keepers.of(visit.db, number),
        trains=list(map(statuses.listed_of, trains[:_LATEST])),
        more_trains=len(trains) > _LATEST,
        number=number,
        history=defects.history(visit.db, number),
        registered=reference_data.get(visit.db, "vehicle", number, Vehicle),
        records=search.find(visit.db, Search(vehicle=number), _LATEST),
    )


@router.post("/vehicles/{number}/keeper")
@guarded()
@showing(subjects.DEFECTS)
def save_keeper(visit: Dispatcher, number: str) -> Response:
    number = found(digits(number)[:80] or None)
    try:
        keepers.put(visit.db, visit.actor, number, visit.field("keeper"), visit.field("seen"))
    except InputError as error:
        return _vehicle_page(visit, number, error)
    return visit.go(visit.url(f"/vehicles/{number}"), "office.saved")


@router.post("/vehicles/{number}/repair")
@guarded(subjects.DEFECTS)
def mark_repaired(visit: Dispatcher, number: str) -> Response:
    note = visit.field("note")[:1000]
    defects.mark_repaired(visit.db, visit.actor, number, visit.field("defect"), note)
    return visit.go(visit.url(f"/vehicles/{number}"), "office.defects.marked")
