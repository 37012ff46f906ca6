"""A dispatcher's day: the timetable forms the trains, and they go from working to working."""

from datetime import UTC, datetime, timedelta

import pytest
from fastapi.testclient import TestClient

from kocnik.base.texts import local
from kocnik.catalogues.routes import laid_over
from kocnik.catalogues.timetable import WEEKDAYS, departure_on, train_id_on
from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik.trains.train import Train
from kocnik.wagon_lists.export import wagon_list_csv
from kocnik_app.office import clock
from kocnik_app.office.access import tokens
from kocnik_app.office.trains import board, consists, journeys, statuses
from tests.office.support import now as this_moment
from tests.office.support import words
from tests.support.days import Device, as_json
from tests.support.trains import freight_train
from tests.support.units import unit_6112

TRAIN = freight_train()
FLAT = {"stopping_distance_m": 1000, "sections": [{"gradient_permille": -8}]}
STEEP = {"stopping_distance_m": 700, "sections": [{"gradient_permille": -10}]}
LINE = {
    "stopping_distance_m": 1000,
    "from_station": "A",
    "sections": [{"to": "B", "gradient_permille": 2}, {"to": "C", "gradient_permille": -3}],
}


def client(app, db, role):
    headers = {"Authorization": f"Bearer {tokens.create(db, 'test', 'Planner', role)}"}
    return TestClient(app, base_url="http://testserver/api/v1", headers=headers)


@pytest.fixture
def system(app, db):
    system = client(app, db, "dispatcher")
    for name, route in {"Flat": FLAT, "Steep": STEEP, "A – C": LINE}.items():
        system.put(f"/routes/{name}", json=route).raise_for_status()
    return system


def enter(system, number="451", **keys):
    """It leaves daily, in about an hour. Gives the id of its next train."""
    at = local(clock.moment(clock.now() + clock.HOUR))
    daily = {"days": WEEKDAYS, "departs": f"{at:%H:%M}", "from_station": "A", "route": "Flat"}
    system.put(f"/timetable/{number}", json={"speed_kmh": 80} | daily | keys).raise_for_status()
    return train_id_on(number, at.date())


def got(system, train_id):
    return system.get(f"/trains/{train_id}").raise_for_status().json()


def events(system):
    return [each["event"] for each in system.get("/feed").json()["events"]]


def passed(system, tablet, train=TRAIN, train_id="t", **query):
    query = {"route": "A – C", "station": "A"} | query
    system.put(f"/trains/{train_id}", json=as_json(train), params=query).raise_for_status()
    device = tablet.sync(tablet.train(train_id).test())
    assert got(system, train_id)["state"] == "may-leave"
    return device


def test_another_route_brings_its_own_stopping_distance(system, dispatcher):
    loco = as_json(TRAIN)["vehicles"][0] | {"series": "1 141 100"}
    wagon = {"type": "wagon", "axles": 4, "length_m": 14, "tare_t": 20, "load_t": 40}
    wagon |= {"position": "P", "braked_t": {"P": 33}}
    train = {"number": "1", "kind": "freight", "speed_kmh": 80, "vehicles": [loco, *[wagon] * 3]}
    system.put("/trains/t", json=train, params={"route": "Flat"}).raise_for_status()
    dispatcher.fill("/consists/t/train", {"route": "Steep"}).raise_for_status()
    now = got(system, "t")
    assert (now["train"]["route"], now["train"]["stopping_distance_m"]) == ("Steep", 700)
    assert now["status"]["result"]["verdict"] == "no-go"
    assert all(each in dispatcher.read("/consists/t") for each in ("61", "160", "155", "Steep"))


def test_a_picked_route_and_a_new_number_leave_nothing_over(system, dispatcher):
    train_id = enter(system, stopping_distance_m=1000, timetable_percent=40)
    dispatcher.fill(f"/consists/{train_id}/train", {"route": "Steep"})
    train = got(system, train_id)["train"]
    assert (train["stopping_distance_m"], train.get("timetable_percent")) == (700, None)
    dispatcher.fill(f"/consists/{train_id}/train", {"number": "9"})
    assert got(system, train_id)["train"] == {"number": "9", "kind": "freight"}


def test_the_office_forms_each_day_once_and_raises_no_alarm(system, tablet, auditor, set_clock):
    empty, usual = enter(system), enter(system, "453", consist=as_json(TRAIN)["vehicles"])
    assert [got(system, each)["state"] for each in (empty, usual)] == ["planned"] * 2
    assert got(system, usual)["train"]["vehicles"][-1]["unknown"] == ["load_t"]
    assert events(system) == []
    assert all(f"Waits for its {each}" in auditor.read() for each in ("vehicles", "loads"))
    system.post(f"/trains/{empty}/cancel")
    set_clock(clock.HOUR / 2)
    assert {*tablet.pull("train")} == {empty, usual}
    assert got(system, empty)["state"] == "closed" and len(got(system, usual)["log"]) == 1
    set_clock(clock.DAY)
    assert len({*tablet.pull("train")} - {empty, usual}) == 2


def test_a_units_usual_consist_keeps_its_passengers_mass(system):
    now = got(system, enter(system, kind="multiple-unit", consist=[as_json(unit_6112())]))
    assert (now["state"], now["status"]["result"]["total_mass_t"]) == ("planned", 139 + 30)


def test_a_removed_entry_withdraws_its_train_until_it_is_back(system):
    train_id = enter(system)
    assert system.delete("/routes/Flat").status_code == 409
    assert system.delete("/timetable/451").status_code == 204
    assert got(system, train_id)["state"] == "closed"
    enter(system, speed_kmh=60)
    now = got(system, train_id)
    assert (now["state"], now["train"]["speed_kmh"]) == ("planned", 60)


def test_a_correction_reaches_what_has_not_left_and_spares_an_override(system, tablet, dispatcher):
    plain, slow = enter(system), enter(system, "453")
    dispatcher.fill(f"/consists/{slow}/train", {"speed_kmh": "50"})
    tablet.sync(passed(system, tablet, route="Flat").do(acts.Departed()))
    system.put("/routes/Flat", json=STEEP)
    enter(system, speed_kmh=90, from_station="B"), enter(system, "453", speed_kmh=90)
    trains = [got(system, each)["train"] for each in (plain, slow, "t")]
    assert [each["sections"][0]["gradient_permille"] for each in trains] == [-10, -10, -8]
    assert [(each["speed_kmh"], each["stopping_distance_m"]) for each in trains[:2]] == [
        *((90, 700), (50, 700))
    ]
    assert got(system, plain)["station"] == "B"
    assert "figures differ" in dispatcher.read(f"/consists/{slow}")
    assert "figures differ" not in dispatcher.read(f"/consists/{plain}")


@pytest.mark.parametrize("is_picked_later", [False, True])
def test_a_correction_reaches_a_train_that_was_planned_offline(system, tablet, db, is_picked_later):
    old = laid_over(TRAIN, route=journeys.route_named(db, "Flat"))
    device = Device(at=this_moment()).do(acts.Formed(train=TRAIN if is_picked_later else old))
    if is_picked_later:
        device.do(acts.Changed(values={"route": "Flat", "sections": FLAT["sections"]}))
    device.do(acts.Changed(values={"speed_kmh": 75}))
    system.put("/routes/Flat", json=LINE), system.put("/routes/Flat", json=STEEP)
    train = tablet.sync(device).status.train
    assert (train.stopping_distance_m, train.sections[0].gradient_permille) == (700, -10)
    assert train.speed_kmh == 75
    # What he sets after he has heard of it is his own, even if it is the old figure.
    device.do(acts.Changed(values={"stopping_distance_m": 1000}))
    assert tablet.sync(device).status.train.stopping_distance_m == 1000


def test_and_one_of_the_timetable_that_both_have_formed(system, tablet, db):
    earlier = this_moment() - timedelta(minutes=10)
    train_id = enter(system)
    day = local(clock.moment(clock.now() + clock.HOUR)).date()
    formed = departure_on(journeys.entry_named(db, "451"), day).formed(
        journeys.route_named(db, "Flat")
    )
    enter(system, speed_kmh=90, route="Steep")
    now = tablet.sync(Device(log=Log(train_id), at=earlier).do(formed)).status
    assert (now.train.route, now.train.speed_kmh) == ("Steep", 90)
    assert now.train.stopping_distance_m == 700 and not now.clashing


def test_a_form_sent_twice_makes_one_train_of_its_entrys_kind(system, dispatcher, db):
    system.put("/timetable/7", json={"kind": "passenger", "speed_kmh": 120})
    page = dispatcher.get("/consists/new/train")
    first, second = (dispatcher.submit(page, {"number": "7"}) for _ in range(2))
    (train_id,) = board.planned_ids(db)
    assert first.url == second.url and got(system, train_id)["kind"] == "passenger"
    assert "already planned" not in words(second)
    assert "already planned" in words(dispatcher.fill("/consists/new/train", {"number": "7"}))


def test_a_train_from_a_list_is_asked_for_its_station_and_time(system, dispatcher, db):
    dispatcher.fill("/data/station/item", {"name": "A"})
    page = dispatcher.post("/consists/new/import", file=wagon_list_csv(TRAIN, "en"))
    assert 'name="station"' in page.text and 'name="departs_at"' in page.text
    typed = {"number": "5", "kind": "freight", "station": "A", "departs_at": "2027-01-11T07:45"}
    dispatcher.submit(page, typed | {"apply": "create"})
    (train_id,) = board.planned_ids(db)
    card = statuses.find(db, train_id).card
    assert (card.station, card.departs_at) == ("A", datetime(2027, 1, 11, 6, 45, tzinfo=UTC))


def test_one_button_gives_the_way_back(system, dispatcher):
    assert "back-of=" in dispatcher.get("/data/route/item", key="A – C").text
    dispatcher.fill("/data/route/item", **{"back-of": "A – C"})
    assert system.get("/routes/C – A").json()["sections"] == [
        *({"to": "B", "gradient_permille": 3}, {"to": "A", "gradient_permille": -2})
    ]
    assert "no starting station" in words(dispatcher.get("/data/route/item", **{"back-of": "Flat"}))


def test_the_form_of_an_entry_keeps_its_consist(system, dispatcher):
    enter(system, consist=as_json(TRAIN)["vehicles"])
    before = system.get("/timetable/451").json()
    dispatcher.fill("/data/timetable/item", {"arrives": "6:05"}, key="451")
    assert system.get("/timetable/451").json() == before | {"arrives": "06:05"}


def test_two_like_wagons_that_change_places_owe_a_test(system, tablet, dispatcher, db):
    alike = [TRAIN.vehicles[0], *[TRAIN.vehicles[1].changed(number=None)] * 4]
    passed(system, tablet, TRAIN.changed(vehicles=alike))
    asked = {"action": "up:5", "seen": consists.order_stamp(statuses.judge(db, "t"))}
    for _ in range(2):
        dispatcher.post("/consists/t", asked)
    now = got(system, "t")
    assert [line["act"]["do"] for line in now["log"]] == ["formed", "tested", "moved"]
    assert not now["status"]["may_leave"]


def test_a_shuttle_arrives_and_goes_on_into_the_timetables_train(system, tablet, set_clock):
    passed(system, tablet)
    back = enter(system, "452", from_station="C")
    assert system.post("/trains/t/reach", params={"station": "X"}).status_code == 409
    assert system.post("/trains/t/reach", params={"station": "C"}).json()["state"] == "arrived"
    asked = {"number": "452", "loads": "same"}
    first, again = (system.post("/trains/t/next", params=asked).json() for _ in range(2))
    assert first == again and first["id"] == back and first["train"]["route"] == "Flat"
    assert len(first["train"]["vehicles"]) == len(TRAIN.vehicles)
    assert "A" not in first["status"]["tests"]
    assert {*events(system)} == {"ready", "arrived", "ended"}
    set_clock(4 * clock.HOUR)
    assert "t" not in tablet.pull("train") and back in tablet.pull("train")


def test_late_news_stops_every_later_working(system, tablet):
    offline = passed(system, tablet)
    later = "t"
    for number in ("2", "3"):
        later = system.post(f"/trains/{later}/next", params={"number": number}).json()["id"]
    assert "A" not in got(system, later)["status"]["tests"]
    tablet.sync(offline.do(acts.Reported(event="doubt")))
    assert got(system, later)["status"]["tests"] == ["A"]


def test_a_new_number_after_a_departure_is_a_next_working(system, tablet, dispatcher):
    tablet.sync(passed(system, tablet).do(acts.Departed()))
    assert system.put("/trains/t", json=as_json(TRAIN.changed(number="2"))).status_code == 409
    page = dispatcher.fill("/consists/t/train", {"number": "2"})
    later = Train.model_validate(got(system, page.url.path.rpartition("/")[2])["train"])
    assert (later.number, later.speed_kmh, later.sections) == ("2", None, ())
    assert later.vehicles == TRAIN.vehicles and got(system, "t")["state"] == "ended"


def test_a_planned_train_inherits_a_test_and_keeps_its_own_loads(system, tablet, dispatcher):
    vehicles = [TRAIN.vehicles[0].changed(number="1 141 101"), *TRAIN.vehicles[1:]]
    passed(system, tablet, TRAIN.changed(vehicles=vehicles))
    lighter = [*vehicles[:-1], TRAIN.vehicles[-1].changed(load_t=1)]
    system.put("/trains/u", json=as_json(TRAIN.changed(number="2", vehicles=lighter)))
    assert f"Inherit the test of train {TRAIN.number}" in dispatcher.read("/consists/u")
    dispatcher.post("/consists/t/working?step=next", {"into": "u", "loads": "same"})
    now = got(system, "u")
    assert "A" not in now["status"]["tests"] and now["train"]["vehicles"][-1]["load_t"] == 1
    assert system.post("/trains/u/disband").json()["state"] == "ended"


def test_a_full_log_refuses_all_but_bad_news(system, tablet, dispatcher, monkeypatch):
    device = passed(system, tablet)
    monkeypatch.setattr(consists, "MAX_ENTRIES", 2)
    assert dispatcher.fill("/consists/t/train", {"track": "9"}).status_code >= 400
    page = dispatcher.fill("/consists/t/vehicles/3", {"brake": "isolated"})
    assert page.is_success, words(page)
    assert got(system, "t")["train"]["vehicles"][2]["brake"] == "isolated"
    tablet.sync(device.do(acts.Reported(event="doubt")))
    assert got(system, "t")["status"]["tests"] == ["A"]
    assert system.post("/trains/t/cancel").json()["state"] == "closed"


def test_an_abandoned_test_leaves_no_nameless_train(system, tablet):
    device = Device("t", Log("x"), this_moment())
    device.do(acts.Formed(train=Train(kind="freight"), under_way=True))
    tablet.sync(device.do(acts.Started(procedure="full"), record="r"))
    assert list(tablet.pull("train")) == ["x"]
    tablet.sync(device.do(acts.Tested(procedure="full", outcome="abandoned"), record="r"))
    assert tablet.pull("train") == {} and system.get("/trains").json()["trains"] == []


def test_only_personnel_writes_workers_and_no_pin_comes_out(system, tablet, app, db):
    personnel, worker = client(app, db, "personnel"), {"name": "Demo", "roles": ["inspector"]}
    assert system.put("/workers/w1", json=worker).status_code == 403
    personnel.put("/workers/w1", json=worker | {"pin": "4321"}).raise_for_status()
    told = personnel.put("/workers/w1", json=worker | {"name": "Demo 2"}).json()
    assert told == {"id": "w1", "name": "Demo 2", "roles": ["inspector"], "has_pin": True}
    assert system.get("/workers").json() == {"workers": [told], "cursor": None}
    assert personnel.delete("/workers/w1").status_code == 204
    assert system.get("/workers/w1").status_code == 404


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ([], "body"),
        ({"speed_kmh": 80, "train_number": "2"}, "train_number"),
        ({"speed_kmh": 80, "route": "None such"}, "route"),
        ({"speed_kmh": 80, "days": ["mon"]}, "departs"),
        ({"speed_kmh": 80, "days": ["mon"], "departs": "25:00"}, "departs"),
    ],
)
def test_a_bad_entry_is_refused_by_its_field(system, body, field):
    answer = system.put("/timetable/1", json=body)
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (422, field)


def test_a_tablet_of_the_first_release_is_sent_no_key_that_it_would_refuse(system, tablet):
    system.put("/trains/t", json=as_json(TRAIN), params={"route": "A – C"})
    train = tablet.pull("prepared")["t"]["train"]
    assert "route" not in train
    assert train["sections"] == [{"gradient_permille": 2}, {"gradient_permille": -3}]
