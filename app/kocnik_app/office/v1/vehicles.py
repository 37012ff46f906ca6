"""The vehicle register, and the defects of each vehicle."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field, ValidationError

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import OpenDefect
from kocnik.procedure.definitions import procedure_table
from kocnik.trains.train import Loss, Vehicle
from kocnik.trains.trainfile import problems_of
from kocnik.trains.vehicle_number import digits
from kocnik_app.office import clock
from kocnik_app.office.context import Db
from kocnik_app.office.editing import kinds
from kocnik_app.office.records import defects, search
from kocnik_app.office.records.search import Search
from kocnik_app.office.reference import reference_data, register
from kocnik_app.office.storage.database import writing
from kocnik_app.office.trains import statuses, vehicle_news
from kocnik_app.office.v1.common import (
    Body,
    Fault,
    Limit,
    RefusedError,
    a_body,
    found,
    page_of,
    refusals,
)
from kocnik_app.office.v1.systems import DispatchingSystem, ReadingSystem
from kocnik_app.office.v1.versions import IfMatch, etag, unchanged

router = APIRouter()
_VEHICLES = kinds.KINDS["vehicle"]
_DEFECTS = sorted(procedure_table("defects"))
Number = Annotated[str, Path(pattern="^[0-9]{1,80}$", description="Its digits only.")]
DefectId = Annotated[str, Path(json_schema_extra={"enum": [*_DEFECTS]})]


class Vehicles(BaseModel):
    vehicles: list[Vehicle]
    cursor: str | None = Field(description="Of the next page, if there is one.")


class Defects(BaseModel):
    defects: list[OpenDefect]
    cursor: str | None = Field(description="Of the next page, if there is one.")


class TrainOfVehicle(BaseModel):
    id: str
    number: str
    stage: statuses.Stage
    station: str
    departs_at: datetime | None
    active_at: datetime


class TestOfVehicle(BaseModel):
    record: str
    train_number: str
    station: str
    ended_at: datetime
    procedure: str
    outcome: str


class DefectOfVehicle(BaseModel):
    defect: str
    costs: Loss | None = Field(description="What counts in no train while it is open.")
    open: bool
    found_at: datetime
    station: str
    train_id: str | None
    record: str | None = Field(description="Of the test that found it.")
    reporter: str | None = Field(description="Who reported it outside a test.")
    closed_at: datetime | None
    closed_by: str | None
    note: str | None
    closing_record: str | None = Field(description="Of a test that found the brake working.")


class VehicleHistory(BaseModel):
    """Each list has the latest first."""

    trains: list[TrainOfVehicle]
    tests: list[TestOfVehicle]
    defects: list[DefectOfVehicle]


def _registered(db: Db, number: str) -> dict[str, Any]:
    vehicle = found(reference_data.get(db, "vehicle", number, Vehicle), "number")
    return vehicle.model_dump(mode="json", exclude_defaults=True)


@router.get("/vehicles", response_model=Vehicles)
def list_vehicles(_system: ReadingSystem, db: Db, cursor: str = "", limit: Limit = 100) -> Response:
    """The register, in the order of the numbers."""
    keys, following = page_of(reference_data.keys(db, "vehicle"), cursor, limit)
    held = filter(None, (reference_data.get(db, "vehicle", key, Vehicle) for key in keys))
    vehicles = [each.model_dump(mode="json", exclude_defaults=True) for each in held]
    return JSONResponse({"vehicles": vehicles, "cursor": following})


@router.get("/vehicles/{number}", response_model=Vehicle, responses=refusals(404))
def get_vehicle(_system: ReadingSystem, db: Db, number: Number) -> Response:
    vehicle = found(reference_data.get(db, "vehicle", number, Vehicle), "number")
    return JSONResponse(_registered(db, number), headers=etag(vehicle))


@router.put(
    "/vehicles/{number}",
    response_model=Vehicle,
    responses=refusals(403, 412, 413),
    openapi_extra=a_body("Vehicle"),
)
def put_vehicle(
    system: DispatchingSystem, db: Db, number: Number, body: Body, if_match: IfMatch = None
) -> Response:
    """Keeps what is painted on it. What belongs to one journey, such as its load, is dropped."""
    try:
        vehicle = Vehicle.model_validate_json(body, strict=True)
    except ValidationError as error:
        raise InputError(*problems_of(error)) from None
    if vehicle.number and digits(vehicle.number) != number:
        raise RefusedError(422, Fault(field="number", message="It is not the one in the path."))
    if vehicle.guessed:
        raise RefusedError(422, Fault(field="guessed", message="The register takes no guesses."))
    built = register.as_built(vehicle.changed(number=vehicle.number or number))
    with unchanged(db, _VEHICLES, number, if_match):
        if built != reference_data.get(db, "vehicle", number, Vehicle):
            kinds.save(db, system.actor, _VEHICLES, kinds.TypedItem(number, built), number)
    return JSONResponse(built.model_dump(mode="json", exclude_defaults=True), headers=etag(built))


@router.delete("/vehicles/{number}", status_code=204, responses=refusals(403, 404, 412))
def delete_vehicle(
    system: DispatchingSystem, db: Db, number: Number, if_match: IfMatch = None
) -> None:
    with writing(db):
        _registered(db, number)
        with unchanged(db, _VEHICLES, number, if_match):
            kinds.delete(db, system.actor, _VEHICLES, number)


def _defect_of_vehicle(row: dict[str, Any]) -> DefectOfVehicle:
    return DefectOfVehicle(
        **{key: row[key] for key in ("defect", "station", "train_id", "reporter", "note")},
        costs=row["fault"] and row["fault"].loss,
        open=row["is_open"],
        found_at=clock.moment(row["found_at"]),
        record=row["id"],
        closed_at=row["repaired_at"] and clock.moment(row["repaired_at"]),
        closed_by=row["actor"],
        closing_record=row["tested_by"],
    )


@router.get("/vehicles/{number}/history")
def vehicle_history(
    _system: ReadingSystem, db: Db, number: Number, limit: Limit = 100
) -> VehicleHistory:
    """Its latest trains and tests, and all its defects with their repairs."""
    statuses.renew_stale(db)
    trains = map(statuses.listed_of, vehicle_news.trains_with(db, number, limit))
    of_card = {"number", "station", "departs_at", "active_at"}
    of_test = ("train_number", "station", "procedure", "outcome")
    return VehicleHistory(
        trains=[
            TrainOfVehicle(id=e.card.train_id, stage=e.stage, **e.card.model_dump(include=of_card))
            for e in trains
        ],
        tests=[
            TestOfVehicle(
                record=row["id"],
                ended_at=clock.moment(row["ended_at"]),
                **{key: row[key] for key in of_test},
            )
            for row in search.find(db, Search(vehicle=number), limit)
        ],
        defects=list(map(_defect_of_vehicle, defects.history(db, number))),
    )


@router.get("/defects")
def list_defects(
    _system: ReadingSystem,
    db: Db,
    vehicle: Annotated[str, Query(pattern="^[0-9]{0,80}$")] = "",
    cursor: str = "",
    limit: Limit = 100,
) -> Defects:
    """The open defects: of one vehicle, or of all."""
    keys, following = page_of(
        reference_data.keys(db, "defect", vehicle and f"{vehicle}:"), cursor, limit
    )
    held = (reference_data.get(db, "defect", key, OpenDefect) for key in keys)
    return Defects(defects=list(filter(None, held)), cursor=following)


def _known(defect: str) -> str:
    if defect not in _DEFECTS:
        raise RefusedError(422, Fault(field="defect", message=f"One of: {', '.join(_DEFECTS)}."))
    return defect


@router.put("/vehicles/{number}/defects/{defect}", responses=refusals(403))
def report_defect(
    system: DispatchingSystem,
    db: Db,
    number: Number,
    defect: DefectId,
    station: Annotated[str, Query(max_length=80)] = "",
) -> OpenDefect:
    """What it costs then counts in no train. A defect that is open already stays as it is."""
    return defects.report(db, system.actor, number, _known(defect), station)


@router.delete("/vehicles/{number}/defects/{defect}", status_code=204, responses=refusals(403, 404))
def repair_defect(
    system: DispatchingSystem,
    db: Db,
    number: Number,
    defect: DefectId,
    note: Annotated[str, Query(max_length=1000)] = "",
) -> None:
    """Marks it as repaired. It stays in the vehicle's history."""
    found(reference_data.get(db, "defect", f"{number}:{defect}", OpenDefect), "defect")
    defects.mark_repaired(db, system.actor, number, defect, note)
