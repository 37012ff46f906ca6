"""Stores what this release writes, for later releases to open: python -m tests.releases.make NAME

All of the data is made up.
"""

import gzip
import io
import sys
import tempfile
from pathlib import Path

from fastapi.testclient import TestClient
from PIL import Image

from kocnik.catalogues.reference import Route, Station, TimetableEntry, Worker
from kocnik_app.office import clock, folder
from kocnik_app.office.access import credentials, tablets, users
from kocnik_app.office.app import create_app
from kocnik_app.office.context import Office
from kocnik_app.office.intake import receiving
from kocnik_app.office.records import defects
from kocnik_app.office.reference import reference_data, register
from kocnik_app.office.storage import database
from kocnik_app.office.storage.ledger import Delivery
from kocnik_app.office.trains import consists
from tests.office.support import PASSWORD
from tests.support.trains import freight_train, wagon, wagon_number
from tests.tablet.ui.pilot import Pilot

PIN = "2468"
INSPECTOR = "Demo pregledač 1"


def connect(pilot, office_database):
    client = TestClient(create_app(Office(office_database, office_database.parent)))

    def request(path, headers, body):
        answer = client.request("POST" if body else "GET", path, headers=headers, content=body)
        return answer.status_code, answer.content

    pilot.web_page.office = request


def enrol(pilot, office_database):
    folder.prepare(office_database)
    connect(pilot, office_database)
    with database.connected(office_database) as db:
        code = tablets.issue_code(db, "admin", "Demo tablet")
    pilot.do(lambda: pilot.device.sync.enrol(code))


def sign_with_pin(pilot):
    pilot.fill_heading().to_signing().type(PIN).tap("Potpiši")
    if "Primio" in pilot.buttons:
        pilot.fill("Ime i prezime", "Demo prometnik 1").draw_signature().tap("Primio")
    return pilot.tap("Početni zaslon")


def _fill_office(db):
    users.create(db, "system", "admin", "Demo administrator", "administrator", PASSWORD)
    worker = Worker(id="w1", name=INSPECTOR, roles=["inspector"], pin=credentials.hash_pin(PIN))
    route = Route(name="Demo pruga", stopping_distance_m=700, sections=[{"gradient_permille": -6}])
    with database.writing(db):
        for kind, key, item in (
            ("worker", worker.id, worker),
            ("station", "Demo Ranžirni", Station(name="Demo Ranžirni")),
            ("route", route.name, route),
            (
                "timetable",
                "451",
                TimetableEntry(train_number="451", speed_kmh=80, route=route.name),
            ),
        ):
            reference_data.put(db, kind, key, item)
        register.add(db, [wagon(77)])
    consists.save(db, "admin", "prepared", freight_train(2).changed(number="DEMO 9"), "")


def _begin(pilot, number, means="Stabilnim"):
    pilot.open_train(freight_train(6).changed(number=number)).tap("Proba A", means)
    pilot.tap("Započni probu" if "Započni probu" in pilot.buttons else "Demo Ranžirni")
    return pilot.tap(INSPECTOR) if "Uzmi upisano ime" in pilot.buttons else pilot


def _work(pilot):
    """Two records sent, one waiting, a wagon half entered and a test under way."""
    _begin(pilot, "DEMO 1", "Vučnim").walk_to("Provjera zakočenosti").tap("Ispravno")
    Image.new("RGB", (64, 48), "gray").save(photo := io.BytesIO(), "JPEG")
    pilot.web_page.camera.takes_photo(photo.getvalue())
    sign_with_pin(pilot.tap("Kvar", "Ne koči", "Fotografiraj", "Kočnica isključena").walk_to())
    pilot.tap("Vlak DEMO 1", "5375 006", "Ukloni iz vlaka", "Vlak se promijenio", "Proba D").begin()
    sign_with_pin(pilot.walk_to())
    pilot.do(pilot.device.sync.exchange)
    sign_with_pin(_begin(pilot, "DEMO 2").walk_to())
    pilot.open_train(freight_train(1).changed(number="DEMO 3"))
    pilot.tap("Dodaj vozila", "Novi vagon", "Cisterna").type("33").back().back()
    pilot.tap("Noćni izgled")
    _begin(pilot, "DEMO 4").walk_to("Provjera zakočenosti").tap("Ispravno")


def make(target):
    target.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        office, tablet = Path(scratch) / "office.sqlite", Path(scratch) / "tablet.sqlite"
        folder.prepare(office)
        pilot = Pilot(tablet)
        connect(pilot, office)
        with database.connected(office) as db:
            _fill_office(db)
            pilot.do(
                lambda: pilot.device.sync.enrol(tablets.issue_code(db, "admin", "Demo tablet"))
            )
            pilot.do(pilot.device.sync.exchange)
            _work(pilot)
            receiving.receive(db, ["a torn record"], Delivery(pilot.device.store.tablet_id))
            defects.mark_repaired(db, "admin", wagon_number(2), "no-apply", "Demo popravak")
        exported = pilot.device.store.export_records(clock.moment(clock.now()))
        code = pilot.tap("Natrag", "Natrag", "Vlak DEMO 1").code()
        pilot.close()
        files = {each.name: each.read_bytes() for each in (office, tablet)}
        for name, content in (
            files | {"records.json": exported, "code.txt": code.encode()}
        ).items():
            (target / f"{name}.gz").write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    make(Path(__file__).with_name(sys.argv[1]))
