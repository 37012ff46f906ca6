"""A take-over, a dispensation and the brake sheet's settings, by the pages and the API."""

from datetime import timedelta

import pytest

from kocnik.log.entries import OFFICE
from kocnik.log.waiving import dispensing
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik_app.office.storage import logs
from kocnik_app.office.trains import statuses
from tests.core.log.test_dispensations import TRAIN, WHY
from tests.office.support import Person, now
from tests.office.trains.test_dispatching import FLAT, client
from tests.support.days import Device, as_json

PATH = "/trains/t1/dispensations/hand-brakes"


@pytest.fixture
def system(app, db):
    system = client(app, db, "dispatcher")
    system.put("/trains/t1", json=as_json(TRAIN)).raise_for_status()
    return system


def rules(db):
    return {each.rule for each in statuses.judge(db, "t1").status.reasons}


def test_the_api_gives_and_withdraws_a_dispensation(system, app, db):
    safety = client(app, db, "safety-manager")
    assert safety.put("/trains/t1/dispensations/brake-short", json=WHY).status_code == 409
    assert safety.put(PATH, json=WHY | {"reason": " "}).status_code == 422
    assert safety.put(PATH, json=WHY, headers={"If-Match": '"old"'}).status_code == 409
    told = safety.put(PATH, json=WHY).json()
    assert [each["kind"] for each in told["status"]["conditions"]] == ["dispensation"]
    assert rules(db) == {"formed"} and safety.put(PATH, json=WHY).json()["log"] == told["log"]
    safety.delete(PATH).raise_for_status()
    assert rules(db) == {"formed", "hand-brakes"}


def test_a_tablet_that_writes_the_offices_name_waives_nothing(system, tablet, db):
    device = Device(OFFICE, logs.read(db, "t1"), now())
    ids = device.status.ids
    tablet.sync(device.do(dispensing(TRAIN, ids, load_rulebook(), "hand-brakes", **WHY)))
    assert device.last[0].id in logs.read(db, "t1") and "hand-brakes" in rules(db)


def test_an_administrator_gives_one_on_the_trains_page(system, app, db):
    assert "Give the dispensation" not in Person(app, db, "dispatcher").read("/consists/t1")
    person, version = Person(app, db, "administrator"), system.get("/trains/t1").headers["ETag"]
    form = WHY | {"finding": "hand-brakes"}
    person.post("/consists/t1/dispensation", form)
    assert "hand-brakes" in rules(db)
    person.post("/consists/t1/dispensation", form | {"version": version.strip('"')})
    assert rules(db) == {"formed"} and "Withdraw" in person.read("/consists/t1")
    person.post("/consists/t1/dispensation?withdraw=hand-brakes")
    assert "hand-brakes" in rules(db)


def test_a_take_over(system, app, db):
    said = {"from": "Demo Rail", "tested_at": (now() + timedelta(hours=1)).isoformat()}
    assert system.post("/trains/t1/take-over", json=said).status_code == 409
    said["tested_at"] = (now() - timedelta(hours=1)).isoformat()
    assert system.post("/trains/t1/take-over", json=said | {"from": " "}).status_code == 422
    assert system.post("/trains/t1/take-over", json=said).json()["status"]["tests"] == ["A"]
    person = Person(app, db, "dispatcher")
    person.fill("/consists/t1/take-over", {"operator": "Demo 2", "tested_at": "2020-01-11T01:00"})
    assert "Taken over from Demo 2" in person.read("/consists/t1")


def test_the_brake_sheets_settings_reach_the_tablets(system, tablet, app, db):
    system.put("/routes/A. – B [1]", json=FLAT).raise_for_status()
    person = Person(app, db, "dispatcher")
    line = "line_classes." + person.get("/brake-sheet").text.split('"line_classes.')[1][:13]
    assert person.fill("/brake-sheet", {"company_code": "12"}).status_code == 422
    person.fill("/brake-sheet", {"operator": "Demo Cargo", line: "D4"})
    assert tablet.pull("sheet") == {
        "office": {"operator": "Demo Cargo", "line_classes": {"A. – B [1]": "D4"}}
    }
