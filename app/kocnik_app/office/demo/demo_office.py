"""The made-up office of `kocnik serve --demo`."""

from pathlib import Path

from sqlite_utils import Database

from kocnik.base.resources import ASSETS
from kocnik.catalogues.reference import Route, Station, TimetableEntry, Worker
from kocnik.log.acts import Placed
from kocnik.records.run import WorkerRole
from kocnik.trains.train import Section
from kocnik.trains.trainfile import read_train
from kocnik_app.office import clock
from kocnik_app.office.access import credentials, users
from kocnik_app.office.access.tablets import DEMO_ACTOR
from kocnik_app.office.demo import demo_history, demo_operator, demo_timetable
from kocnik_app.office.reference import reference_data, register, rulebooks
from kocnik_app.office.storage.database import connected, writing
from kocnik_app.office.trains import consists

PASSWORD = "demo"
PIN = "1234"
USERS: dict[str, tuple[str, users.Role]] = {
    "admin": ("Demo administrator", "administrator"),
    "dispecer": ("Demo dispečer", "dispatcher"),
    "revizor": ("Demo revizor", "auditor"),
}
_STATIONS = ("Demo Ranžirni", "Demo Glavni", "Demo Luka")
_WORKERS: dict[str, WorkerRole] = {
    "Demo pregledač 1": "inspector",
    "Demo pregledač 2": "inspector",
    "Demo kondukter 1": "conductor",
    "Demo vlakovođa 1": "train-manager",
    "Demo strojovođa 1": "driver",
    "Demo prometnik 1": "station-dispatcher",
}
_ROUTES = {
    "Demo nizinska": (1000, {"Ranžirni – Polje": -3, "Polje – Most": 4, "Most – Glavni": -5}),
    "Demo brdska": (700, {"Ranžirni – Prijevoj": 12, "Prijevoj – Tunel": -16, "Tunel – Luka": -8}),
}
_TIMETABLE = (
    TimetableEntry(train_number="45001", speed_kmh=100, route="Demo nizinska"),
    TimetableEntry(train_number="45003", speed_kmh=60, route="Demo brdska"),
    TimetableEntry(train_number="7001", kind="passenger", speed_kmh=120, route="Demo nizinska"),
)


def _add_people(db: Database) -> None:
    for login, (name, role) in USERS.items():
        users.create(db, DEMO_ACTOR, login, name, role, PASSWORD)
    pin = credentials.hash_pin(PIN)
    for index, (name, duty) in enumerate(_WORKERS.items(), 1):
        worker = Worker(id=f"demo-{index}", name=name, roles=[duty], stations=_STATIONS, pin=pin)
        reference_data.put(db, "worker", worker.id, worker)


def _add_lines(db: Database) -> None:
    for name in _STATIONS:
        reference_data.put(db, "station", name, Station(name=name, unit="Demo pregled vagona"))
    for name, (distance, gradients) in _ROUTES.items():
        sections = [Section(name=part, gradient_permille=g) for part, g in gradients.items()]
        route = Route(name=name, stopping_distance_m=distance, sections=sections)
        reference_data.put(db, "route", name, route)
    for entry in _TIMETABLE:
        reference_data.put(db, "timetable", entry.train_number, entry)


def _add_trains(db: Database) -> None:
    quarter = 15 * clock.MINUTE
    for index, file in enumerate(sorted((ASSETS / "demo").glob("*.json"))):
        train, sheet_id = read_train(file.read_bytes()), f"demo-{file.stem}"
        departs_at = clock.moment((clock.now() // quarter + 8 + 3 * index) * quarter)
        place = Placed(track=str(3 + index), departs_at=departs_at)
        consists.save(db, DEMO_ACTOR, sheet_id, train, _STATIONS[0], place=place)
        register.add(db, train.vehicles)


def _add_operator(db: Database) -> None:
    rulebooks.save_rules(db, DEMO_ACTOR, demo_operator.rules())
    place = Placed(track="12", departs_at=clock.moment((clock.now() // clock.DAY + 2) * clock.DAY))
    train = demo_operator.container_train()
    consists.save(db, DEMO_ACTOR, "demo-containers", train, _STATIONS[0], place=place)


def fill(database: Path) -> None:
    """Only a new database is filled, so what was done in the demo is there at the next start."""
    with connected(database) as db, writing(db):
        if not users.all_users(db):
            _add_people(db)
            _add_lines(db)
            _add_operator(db)
            _add_trains(db)
            demo_history.add(db)
            demo_timetable.add(db)
