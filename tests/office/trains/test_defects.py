"""A defect, whoever found it, reaches every train that lists its vehicle."""

from datetime import timedelta

import pytest
from fastapi.testclient import TestClient

from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik_app.office.access import tokens
from kocnik_app.office.records import defects
from kocnik_app.office.trains import statuses
from tests.office.support import now
from tests.support.days import Device
from tests.support.records import sample_record, signed
from tests.support.trains import freight_train, locomotive, train_of, wagon, wagon_number
from tests.support.walking import Walk, plan_for

WAGON = wagon_number(2)
NO_APPLY = [("applied", 3, "no-apply", "isolated")]


@pytest.fixture
def system(app, db):
    headers = {"Authorization": f"Bearer {tokens.create(db, 'test', 'Workshop', 'dispatcher')}"}
    return TestClient(app, base_url="http://testserver/api/v1", headers=headers)


def formed(tablet, train_id):
    device = Device(log=Log(train_id), at=now() - timedelta(hours=2))
    return tablet.sync(device.do(acts.Formed(train=freight_train())).test())


def counts(db, train_id):
    return statuses.judge(db, train_id).status.result.vehicle_braked_t[2] > 0


def test_the_workshops_report_reaches_trains_planned_and_later(db, tablet, system, dispatcher):
    formed(tablet, "planned")
    system.put(f"/vehicles/{WAGON}/defects/no-apply")
    formed(tablet, "later")
    assert not counts(db, "planned") and not counts(db, "later")
    assert "open brake defect" in dispatcher.read("/consists/planned")
    assert "counts in no train" in dispatcher.read(f"/vehicles/{WAGON}")
    system.delete(f"/vehicles/{WAGON}/defects/no-apply")
    assert counts(db, "planned") and "B" in statuses.judge(db, "planned").status.tests
    assert [each["closed"] for each in tablet.pull("brake-defect").values()] == [True]
    system.put(f"/vehicles/{WAGON}/defects/no-apply")
    assert not counts(db, "planned")


def test_one_that_is_only_noted_costs_nothing(db, tablet, system):
    formed(tablet, "planned")
    system.put(f"/vehicles/{WAGON}/defects/load-indicator")
    assert statuses.judge(db, "planned").status.may_leave and counts(db, "planned")
    assert list(tablet.pull("defect")) == [f"{WAGON}:load-indicator"]


def test_a_brake_isolated_on_the_road_is_not_reopened_after_its_repair(db, tablet, system):
    road = formed(tablet, "road")
    formed(tablet, "next")
    isolated = acts.Changed(vehicle=road.vehicle(3), values={"brake": "isolated"})
    tablet.sync(road.do(acts.Departed(), isolated))
    assert not counts(db, "next")
    assert system.delete(f"/vehicles/{WAGON}/defects/isolated-in-service").status_code == 204
    tablet.sync(road.do(acts.Reported(event="doubt")))
    assert counts(db, "next") and tablet.pull("defect") == {}
    history = system.get(f"/vehicles/{WAGON}/history").json()
    assert {each["id"] for each in history["trains"]} == {"road", "next"}
    [told] = history["defects"]
    assert (told["train_id"], told["costs"], told["open"]) == ("road", "brake", False)


def test_a_test_closes_it_everywhere_and_no_correction_reopens_it(db, tablet, system, auditor):
    found = sample_record(defects=NO_APPLY)
    tablet.push(found)
    formed(tablet, "other")
    here = formed(tablet, "here")
    [fault] = here.status.train.vehicles[2].open_defects
    tablet.sync(here.do(acts.Repaired(defects=[fault.id]), record="r").test(record="r"))
    tablet.push(sample_record(sequence=2, corrects=found.id, defects=NO_APPLY))
    assert statuses.judge(db, "here").status.may_leave and counts(db, "here")
    assert counts(db, "other") and "B" in statuses.judge(db, "other").status.tests
    assert "Found working" in auditor.read(f"/vehicles/{WAGON}")
    history = system.get(f"/vehicles/{WAGON}/history").json()
    assert (history["defects"][0]["closing_record"], len(history["tests"])) == ("r", 2)


def test_a_defect_that_an_earlier_release_left_open_counts_after_the_update(db, tablet):
    defects.report(db, "Workshop", WAGON, "no-apply", "")
    db.executescript("DELETE FROM brake_defects; UPDATE reported_defects SET fault = NULL")
    formed(tablet, "planned")
    statuses.catch_up(db)
    assert not counts(db, "planned")


def test_one_distributor_isolated_in_a_test_costs_only_its_share(db, tablet):
    halves = [{"braked_t": {"P": 20}}, {"braked_t": {"P": 25}}]
    train = train_of(
        locomotive(), wagon(1), wagon(2, braked_t={}, load_device=None, distributors=halves)
    )
    walk = Walk(plan_for(train))
    walk.until("applied", 3).defect("no-apply", "isolated", distributor=2).finish()
    tablet.push(signed(walk))
    tablet.sync(Device(log=Log("next"), at=now()).do(acts.Formed(train=train)))
    assert statuses.judge(db, "next").status.result.vehicle_braked_t[2] == 20
