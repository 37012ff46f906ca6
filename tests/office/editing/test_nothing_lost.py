"""No import, renaming or removal destroys what nobody meant to change."""

from datetime import timedelta
from unittest.mock import ANY

import pytest
from fastapi.testclient import TestClient

from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik_app.office.access import tokens
from kocnik_app.office.editing import kinds
from kocnik_app.office.reference import register
from kocnik_app.office.trains import consists, statuses
from tests.office.editing.test_editing import ROUTE, WORKER, prepare, prepared, preview
from tests.office.support import now, words
from tests.support.days import Device
from tests.support.trains import freight_train, train_of, wagon, wagon_number

ENTRY = {"train_number": "45001", "speed_kmh": "80", "route": ROUTE["name"]}


def imported(person, kind, table):
    page = preview(person, f"/data/{kind}/import", table.encode())
    assert person.submit(page, {"apply": "all"}).status_code == 200
    return words(page)


def formed(tablet, train_id, *later):
    train = freight_train(sections=[{"gradient_permille": 0, "to": "Old"}], number=train_id)
    device = Device(log=Log(train_id), at=now() - timedelta(hours=2))
    device.do(acts.Formed(train=train, station="Old", track="3")).test()
    return tablet.sync(device.do(*later) if later else device)


def test_a_timetable_without_a_column_keeps_percentage_and_route(dispatcher, tablet):
    dispatcher.fill("/data/route/item", ROUTE)
    dispatcher.fill("/data/timetable/item", ENTRY | {"timetable_percent": "65"})
    before = tablet.pull("timetable")["45001"]
    seen = imported(dispatcher, "timetable", "train_number;kind;speed_kmh\n45001;freight;70")
    assert "Speed (km/h): 80 → 70" in seen and "stay as they are" in seen
    assert tablet.pull("timetable")["45001"] == before | {"speed_kmh": 70}
    imported(dispatcher, "timetable", "train_number;kind;speed_kmh;route\n45001;freight;70;")
    assert "route" not in tablet.pull("timetable")["45001"]


def test_a_worker_keeps_stations_pin_and_dates(administrator, tablet):
    administrator.fill("/data/station/item", {"name": "Demo"})
    more = {"stations": "Demo", "pin": "1234", "last_days.driver": "2040-01-01"}
    administrator.fill("/data/worker/item", WORKER | more)
    before, ends = tablet.pull("worker")["w1"], tablet.pull("role-ends")
    page = preview(administrator, "/data/worker/import", b"id;name;roles\nw1;New;inspector,driver")
    assert page.text.count('class="badge good"') == 1 and "Demo Č → New" in words(page)
    administrator.submit(page, {"apply": "all"})
    assert tablet.pull("worker")["w1"] == before | {"name": "New"}
    assert tablet.pull("role-ends") == ends


def test_sections_keep_their_speeds_or_the_file_is_refused(dispatcher, tablet):
    dispatcher.fill("/data/route/item", ROUTE)
    head, row = "Relacija;Zaustavni put;Nagib\n", ROUTE["name"] + ";1000;{}\n"
    seen = imported(dispatcher, "route", head + row.format(-12.5) + row.format(6))
    assert "Row 2, Gradient (‰): 4 → 6" in seen
    assert tablet.pull("route")[ROUTE["name"]]["sections"] == [
        {"name": "Pad", "gradient_permille": -12.5},
        {"gradient_permille": 6, "speed_kmh": 60},
    ]
    refused = dispatcher.post("/data/route/import", file=(head + row.format(1)).encode())
    assert "this would be lost" in words(refused)


def test_a_mistake_in_a_section_is_named_by_the_files_row_alone(dispatcher):
    table = b"Relacija;Zaustavni put;Nagib\nA;1000;1\n;;steep\n;;2\nB;1000;1\n;;400"
    refused = words(dispatcher.post("/data/route/import", file=table))
    assert 'Row 3: Gradient (‰): "steep"' in refused and "Row 6: Gradient (‰)" in refused


def test_the_register_keeps_what_a_list_has_no_column_for(dispatcher, db, tablet):
    register.add(db, [wagon(1, max_speed_kmh=80, hand_brake=True)])
    before = tablet.pull("vehicle")[wagon_number(1)]
    imported(dispatcher, "vehicle", f"Broj vagona;Tara;Teret\n{wagon_number(1)};22;0")
    assert tablet.pull("vehicle")[wagon_number(1)] == before | {"tare_t": 22, "number": ANY}
    imported(
        dispatcher, "vehicle", f"Broj vagona;Tara;Teret;Ručna kočnica\n{wagon_number(1)};22;0;"
    )
    assert "hand_brake" not in tablet.pull("vehicle")[wagon_number(1)]


def test_a_renamed_station_takes_everything_along_and_moves_no_train(administrator, db, tablet):
    administrator.fill("/data/station/item", {"name": "Old"})
    administrator.fill("/data/worker/item", WORKER | {"stations": "Old"})
    administrator.fill("/data/route/item", ROUTE | {"from_station": "Old", "sections[1].to": "Old"})
    daily = {"departs": "12:00", "days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]}
    administrator.fill("/data/timetable/item", ENTRY | daily | {"from_station": "Old"})
    formed(tablet, "tested")
    formed(tablet, "gone", acts.Departed())
    assert "Saved" in words(administrator.fill("/data/station/item", {"name": "New"}, key="Old"))
    for kind in ("station", "worker", "route", "timetable"):
        assert "New" in (held := str(tablet.pull(kind))) and "Old" not in held
    tested, gone = (tablet.train(each).status for each in ("tested", "gone"))
    assert (tested.place.station, tested.place.track, tested.may_leave) == ("New", "3", True)
    assert gone.departed_at and gone.train.sections[0].to == tested.train.sections[0].to == "New"
    assert [row["id"] for row in db["trains"].rows if row["station"] != "New"] == ["gone"]


def test_a_renaming_undoes_nothing_that_a_tablet_had_yet_to_send(administrator, db, tablet):
    administrator.fill("/data/station/item", {"name": "Old"})
    unsent = acts.Departed(), acts.Placed(station="Far"), acts.Placed(station="Old", track="9")
    devices = [formed(tablet, f"t{n}").do(act) for n, act in enumerate(unsent)]
    administrator.fill("/data/station/item", {"name": "New"}, key="Old")
    gone, moved, shunted = (tablet.sync(each).status for each in devices)
    assert gone.departed_at and moved.place == acts.Placed(station="Far")
    assert shunted.place == acts.Placed(station="New", track="9")
    assert "Deleted the station" not in administrator.read("/audit")


def test_what_is_put_back_names_a_renamed_station_as_it_is_now(administrator, db, tablet):
    administrator.fill("/data/station/item", {"name": "Old"})
    administrator.fill("/data/worker/item", WORKER | {"stations": "Old"})
    administrator.post("/data/worker/delete?key=w1")
    administrator.fill("/data/station/item", {"name": "New"}, key="Old")
    kinds.put_back(db, "administrator", kinds.KINDS["worker"], "w1")
    assert tablet.pull("worker")["w1"]["stations"] == ["New"]


def test_a_removal_is_undone_and_the_train_owes_nothing(dispatcher, db, tablet):
    before, path = formed(tablet, "sheet").status.train, "/consists/sheet"
    page = dispatcher.get(path)
    for _ in range(2):
        page = dispatcher.press(page, path, {"action": "remove:2"})
    for _ in range(2):
        assert "Removed from the train" in words(page)
        page = dispatcher.press(page, "/put-back")
    assert prepared(db) == before and statuses.judge(db, "sheet").status.may_leave
    assert "Undo the removal" not in words(page)


@pytest.mark.parametrize("since", ["time", "a tablet"])
def test_a_removal_that_may_have_been_carried_out_stays(dispatcher, db, tablet, set_clock, since):
    path = prepare(db, train_of(wagon(1), wagon(2)))
    dispatcher.press(dispatcher.get(path), path, {"action": "remove:2"})
    if since == "time":
        set_clock(consists.UNDO_SECONDS + 5)
    else:
        tablet.sync(tablet.train("sheet").do(acts.Confirmed()))
    assert "no longer be undone" in words(dispatcher.post(f"{path}/put-back"))
    assert len(prepared(db).vehicles) == 1


def test_a_cancelled_train_is_reopened_and_a_disbanded_one_is_not(dispatcher, db, tablet):
    formed(tablet, "sheet")
    dispatcher.press(dispatcher.press(dispatcher.get("/consists/sheet"), "/delete"), "/reopen")
    assert tablet.train("sheet").status.may_leave
    formed(tablet, "parted", acts.Closed(), acts.Closed(why="disbanded"))
    assert "is not cancelled" in words(dispatcher.post("/consists/parted/reopen"))


def test_a_deleted_worker_is_put_back_with_his_pin(administrator, tablet):
    administrator.fill("/data/worker/item", WORKER | {"pin": "1234"})
    before = tablet.pull("worker")
    administrator.post("/data/worker/delete?key=w1")
    page = administrator.get("/data/worker")
    assert "Recently removed (1) Demo Č" in words(page)
    assert "Recently removed" not in words(administrator.press(page, "/put-back", {"key": "w1"}))
    assert tablet.pull("worker") == before


@pytest.mark.parametrize(
    ("path", "body", "key"),
    [("/timetable/1", {}, "speed_kmh"), ("/vehicles/1", {"type": "wagon"}, "max_speed_kmh")],
)
def test_a_system_may_name_the_version_that_it_read(app, db, path, body, key):
    headers = {"Authorization": f"Bearer {tokens.create(db, 'test', 'Planner', 'dispatcher')}"}
    system = TestClient(app, base_url="http://testserver/api/v1", headers=headers)
    system.put(path, json=body | {key: 80})
    read = {"If-Match": system.get(path).headers["ETag"]}
    written = system.put(path, json=body | {key: 70}, headers=read)
    assert system.put(path, json=body | {key: 60}, headers=read).status_code == 412
    assert system.delete(path, headers=read).status_code == 412
    assert system.get(path).json()[key] == 70
    assert system.delete(path, headers={"If-Match": written.headers["ETag"]}).status_code == 204
    prepare(db, freight_train())
    assert system.post("/trains/sheet/cancel", headers=read).status_code == 412
