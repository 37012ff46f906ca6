"""Conditions, grounds and superseded records, on the pages and for other systems."""

import pytest

from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik.records.check_code import short_code
from kocnik.records.record import content_hash, record_text
from kocnik_app.office.records import defects
from kocnik_app.office.trains import statuses
from tests.browser.support import pdf_text
from tests.office.trains.test_logs import ago, formed, record_of
from tests.office.v1.test_other_systems import TAF, system  # noqa: F401
from tests.support.days import Device, slowed_on_a_section
from tests.support.records import signed
from tests.support.trains import freight_train, two_section_train, wagon_number
from tests.support.walking import Walk, plan_for

AT = ago(hours=1)
ISOLATED = [("applied", 3, "no-apply", "isolated")]


def events(system):  # noqa: F811
    return [each["event"] for each in system.get("/feed").json()["events"]]


def correction(sequence, corrects):
    return record_of(at=AT, defects=ISOLATED, sequence=sequence, corrects=corrects)


def test_a_condition_is_never_plainly_green_or_ready(tablet, auditor, system):  # noqa: F811
    device = tablet.sync(formed(train=two_section_train()).test())
    tablet.sync(slowed_on_a_section(device))
    page = auditor.get("/consists/train").text
    assert "status conditional" in page and "status may-leave" not in page and "95–100" in page
    assert "0 May leave 1 On a condition" in auditor.read()
    train = system.get("/trains/train").json()
    assert (train["state"], train["status"]["conditional"]) == ("conditional", True)
    assert "95 km/h" in train["status"]["headline"] and len(train["status"]["grounds"]) == 6
    assert "<TrainMaxSpeed>95<" in system.get("/trains/train/taf.xml", params=TAF).text
    tablet.sync(device.do(acts.Changed(values={"speed_kmh": 90}, slowed=True)))
    tablet.sync(device.do(acts.Reported(event="doubt")))
    assert events(system) == ["ready", "held", "conditional", "conditional", "held"]


def test_a_missing_ground_says_who_must_supply_it(tablet, auditor):
    tablet.sync(formed(at=ago(hours=30)).test())
    page = auditor.read("/consists/train")
    assert "Known Vehicles" in page and "name not verified" in page
    assert "Missing Time" in page and "A worker at the train must test or confirm" in page


def test_leave_that_lapses_under_way_is_no_alarm_and_not_green(tablet, auditor, system):  # noqa: F811
    tablet.sync(formed(at=ago(hours=30)).test().do(acts.Departed()))
    assert "status departed" in auditor.get("/consists/train").text
    status = system.get("/trains/train").json()["status"]
    assert (status["may_leave"], status["lapsed_under_way"]) == (False, True)
    assert events(system) == ["departed"]


def test_a_superseded_record_is_marked_wherever_it_shows(tablet, auditor, system):  # noqa: F811
    first = correction(1, None)
    tablet.push(first, correction(2, first.id))
    code = short_code(content_hash(record_text(first)))
    for page in (auditor.read(f"/records/{first.id}"), auditor.read("/check", code=code)):
        assert "SUPERSEDED" in page
    assert "ZAMIJENJEN" in pdf_text(system.get(f"/records/{first.id}/record.pdf").content)
    assert "ZAMIJENJEN" not in pdf_text(auditor.get("/records/tablet-1-2.pdf").content)
    assert system.get(f"/records/{first.id}").json()["superseded_by"] == "tablet-1-2"
    assert system.get(f"/records/{first.id}/taf.xml", params=TAF).status_code == 409


def test_two_corrections_of_one_record_are_flagged_until_reviewed(tablet, dispatcher):
    tablet.push(correction(1, None), correction(2, "tablet-1-1"))
    assert "Rival" not in dispatcher.read()
    tablet.push(correction(3, "tablet-1-1"))
    assert "2 Rival corrections" in dispatcher.read()
    for sequence in (2, 3):
        assert "Rival correction." in dispatcher.read(f"/records/tablet-1-{sequence}")
        dispatcher.post(f"/records/tablet-1-{sequence}/review", {"note": "Demo"})
    assert "Rival corrections" not in dispatcher.read()


def test_a_correction_does_not_reopen_a_repaired_defect(tablet, db):
    tablet.push(correction(1, None))
    defects.mark_repaired(db, "demo", wagon_number(2), "no-apply", "Zamijenjen rasporednik")
    tablet.push(correction(2, "tablet-1-1"), correction(3, "tablet-1-2"))
    assert [row["is_open"] for row in defects.history(db, wagon_number(2))] == [0]
    assert tablet.pull("defect") == {}
    tablet.push(record_of(defects=ISOLATED, sequence=4))
    assert len(tablet.pull("defect")) == 1


def test_after_a_swap_the_steps_name_the_wagon_that_stood_there(tablet, auditor):
    walk = Walk(plan_for(freight_train()), AT).until("inspect", 2).amend("moved", 3, to=2)
    walk.until("applied", 2).defect("no-apply", "isolated").finish()
    tablet.push(signed(walk))
    steps = auditor.read("/records/run-1")
    assert "2 (31 78 5375 002" in steps and "2 (31 78 5375 001" not in steps


def test_the_register_asks_about_an_unlikely_braked_mass(dispatcher, tablet):
    typed = {"type": "wagon", "number": wagon_number(1), "axles": "4", "tare_t": "20"}
    typed |= {"length_m": "14", "position": "P", "braked_t.P": "97"}
    asked = dispatcher.fill("/data/vehicle/item", typed)
    assert 'name="as_painted"' in asked.text and not tablet.pull("vehicle")
    dispatcher.submit(asked, {"as_painted": "on"})
    assert list(tablet.pull("vehicle")) == [wagon_number(1)]


@pytest.mark.parametrize("heard_in_time", [True, False])
@pytest.mark.parametrize(("minutes_ago", "owed"), [(70, []), (45, ["A"])])
def test_a_doubt_by_number_outlives_a_test_a_that_was_under_way(
    tablet, db, minutes_ago, owed, heard_in_time
):
    yard = formed(at=ago(minutes=60)).do(acts.Started(procedure="full", tests=["A"]), record="a")
    met = acts.Formed(train=yard.status.train.changed(vehicles=()), under_way=True)
    phone = Device("phone", Log("twin"), ago(minutes=minutes_ago))
    tablet.sync(phone.do(met, acts.Reported(event="doubt")))
    if heard_in_time:
        assert ("doubt" in tablet.sync(yard).status.events) == bool(owed)
    yard.at = ago(minutes=20)
    tablet.sync(yard.test(record="a"))
    assert list(statuses.judge(db, "train").status.tests) == owed
