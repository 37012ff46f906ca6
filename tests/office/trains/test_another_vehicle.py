"""Another vehicle owes its test (U 28.2), by each way in which the office edits a train."""

import pytest
from fastapi.testclient import TestClient

from kocnik.log import acts
from kocnik.trains.consist_edits import replaced
from kocnik.wagon_lists.export import wagon_list_csv
from kocnik_app.office.access import tokens
from tests.support.days import as_json
from tests.support.trains import freight_train, wagon

TRAIN = replaced(freight_train(), 3, wagon(number="Eas 12"))
RENAMINGS = pytest.mark.parametrize(("number", "owes_b"), [("Gbs 12", True), ("EAS 12", False)])


@pytest.fixture
def tested(tablet):
    device = tablet.sync(tablet.train("t").do(acts.Formed(train=TRAIN)).test())
    assert device.status.may_leave
    return lambda: tablet.sync(device).status


def check(now, number, owes_b):
    assert now.train.vehicles[2].number == number
    assert ("B" in now.tests, 3 in now.check, now.may_leave) == (owes_b, owes_b, not owes_b)


@RENAMINGS
def test_in_the_form(tested, dispatcher, number, owes_b):
    dispatcher.fill("/consists/t/vehicles/3", {"number": number})
    check(tested(), number, owes_b)


def test_another_series_in_the_form_is_another_locomotive(tested, dispatcher):
    dispatcher.fill("/consists/t/vehicles/1", {"series": "1 141 200"})
    now = tested()
    assert now.train.vehicles[0].series == "1 141 200" and now.tests


@RENAMINGS
def test_in_an_imported_list(tested, dispatcher, number, owes_b):
    listed = wagon_list_csv(replaced(TRAIN, 3, wagon(number=number)))
    dispatcher.submit(dispatcher.post("/consists/t/import", file=listed), {"apply": "replace"})
    check(tested(), number, owes_b)


@RENAMINGS
def test_through_the_api(tested, app, db, number, owes_b):
    token = tokens.create(db, "test", "Planner", "dispatcher")
    system = TestClient(app, headers={"Authorization": f"Bearer {token}"})
    seen = {"If-Match": system.get("/api/v1/trains/t").headers["ETag"]}
    train = as_json(replaced(TRAIN, 3, wagon(number=number)))
    system.put("/api/v1/trains/t", json=train, headers=seen).raise_for_status()
    check(tested(), number, owes_b)
