"""The API under /api/v1, as a planning system uses it."""

import hashlib
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from kocnik.log import acts
from kocnik.trains.train import Train
from kocnik.wagon_lists.export import wagon_list_csv
from kocnik_app.office import clock
from kocnik_app.office.access import tokens
from kocnik_app.office.storage import database
from kocnik_app.office.upkeep.backup import back_up
from tests.browser.support import pdf_text
from tests.office.support import now, served
from tests.support.days import as_json
from tests.support.records import sample_record
from tests.support.trains import freight_train, wagon, wagon_number

DOCS = Path(__file__).parents[3] / "docs" / "other-systems.md"
TAF = {"sender": "2178", "recipient": "0078", "origin": 1, "destination": 2}
TRAIN = freight_train()
LONGER = TRAIN.changed(vehicles=[*TRAIN.vehicles, wagon(70)])


@pytest.fixture
def system(app, db):
    token = tokens.create(db, "test", "Planner", "dispatcher")
    headers = {"Authorization": f"Bearer {token}"}
    return TestClient(app, base_url="http://testserver/api/v1", headers=headers)


def plan(system, train=TRAIN, headers=None, **query):
    return system.put("/trains/t", json=as_json(train), params=query, headers=headers)


def fields(answer, status=422):
    assert answer.status_code == status
    return [error["field"] for error in answer.json()["errors"]]


def isolate_and_test(tablet):
    device = tablet.train("t")
    device.do(acts.Changed(vehicle=device.vehicle(3), values={"brake": "isolated"}))
    return tablet.sync(device.do(acts.Placed(station="Yard", track="9")).test())


def test_a_plan_reaches_the_tablets_and_its_status_comes_back(system, tablet, auditor):
    place = {"station": "Yard", "track": "4", "departs_at": f"{now():%Y-%m-%dT%H:%M:%SZ}"}
    first, again = plan(system, **place), plan(system, **place)
    assert (first.status_code, again.status_code, again.json()) == (201, 200, first.json())
    assert (first.json()["state"], first.json()["status"]["tests"]) == ("planned", ["A"])
    assert list(tablet.pull("train")) == list(tablet.pull("prepared")) == ["t"]
    device = tablet.sync(tablet.train("t").test())
    train = system.get("/trains/t").json()
    assert Train.model_validate(train["train"]) == TRAIN
    assert train["status"] == device.status.as_json("en") and train["status"]["may_leave"]
    assert [line["act"]["do"] for line in train["log"]] == ["formed", "tested"]
    (row,) = system.get("/trains", params={"state": "may-leave"}).json()["trains"]
    assert row.items() >= place.items()
    assert plan(system, LONGER).json()["status"]["tests"] == ["B", "D"]
    assert "B + D" in pdf_text(system.get("/trains/t/pe-54.pdf").content)
    assert auditor.read("/audit").count("token#1 Planner Saved") == 2


def test_a_plan_never_undoes_what_the_yard_found(system, tablet):
    plan(system, track="4")
    isolate_and_test(tablet)
    before = system.get("/trains/t").json()
    assert plan(system, track="4").json() == before
    slower = plan(system, TRAIN.changed(speed_kmh=60), track="4").json()
    assert slower["train"] == before["train"] | {"speed_kmh": 60}
    assert (slower["track"], slower["state"]) == ("9", "may-leave")
    longer = plan(system, LONGER.changed(speed_kmh=60)).json()
    assert longer["train"]["vehicles"][2]["brake"] == "isolated"
    assert longer["status"]["next_step"] == "confirm-consist"


def test_a_system_that_has_seen_the_train_edits_it_as_it_stands(system, tablet):
    stale = plan(system).headers["ETag"]
    standing = isolate_and_test(tablet).status.train
    longer = standing.changed(vehicles=[*standing.vehicles, wagon(70)])
    assert fields(plan(system, longer, {"If-Match": stale}), 412) == ["If-Match"]
    answer = plan(system, longer, {"If-Match": system.get("/trains/t").headers["ETag"]}).json()
    assert (answer["state"], answer["train"]) == ("test-owed", as_json(longer))


def test_a_message_and_a_list_plan_a_train_and_keep_what_they_do_not_tell(system):
    plan(system, TRAIN.changed(crewed=True))
    message = system.get("/trains/t/taf.xml", params=TAF).content
    copy = system.put("/trains/copy", content=message).json()
    assert (copy["number"], len(copy["train"]["vehicles"])) == (TRAIN.number, len(TRAIN.vehicles))
    assert system.put("/trains/copy", content=message).json()["log"] == copy["log"]
    assert "NE SMIJE KRENUTI" in pdf_text(system.get("/trains/copy/pe-54.pdf").content)
    assert system.put("/trains/t", content=message).json()["train"]["crewed"]
    unclear = wagon_list_csv(LONGER).decode().replace("uključena", "možda")
    (question,) = system.put("/trains/t", content=unclear).json()["errors"]
    assert "on" in question["options"]
    answer = {"answer": f"{question['field']}:on"}
    listed = system.put("/trains/t", content=unclear, params=answer).json()["train"]
    assert len(listed["vehicles"]) == len(LONGER.vehicles)
    assert listed["sections"] == as_json(TRAIN)["sections"]


def test_errors_name_the_field(system):
    heavy = as_json(TRAIN)
    heavy["vehicles"][1]["tare_t"] = 22_000
    assert fields(system.put("/trains/t", json=heavy)) == ["vehicles[2].tare_t"]
    assert fields(system.put("/trains/t", content=b"")) == ["body"]
    for name, wrong in {"departs_at": "9999-01-01T00:00:00Z", "route": "x", "kind": "x"}.items():
        assert fields(plan(system, **{name: wrong})) == [name]
    assert fields(system.get("/trains/t"), 404) == ["train_id"]
    assert fields(system.get("/records", params={"since": "0"})) == ["since"]
    assert system.patch("/trains/t").headers["Allow"] == "GET, PUT"
    assert fields(system.put("/vehicles/1", json={"type": "wagon", "axles": 0})) == ["axles"]
    assert fields(system.put("/vehicles/1", content=b"{")) == ["body"]
    assert fields(system.put("/vehicles/1", json=as_json(wagon(2)))) == ["number"]
    assert fields(system.put("/vehicles/1/defects/rust")) == ["defect"]
    assert fields(system.get("/feed", headers={"Authorization": ""}), 401) == ["Authorization"]


def test_a_misspelt_parameter_is_refused_and_changes_nothing(system):
    answer = system.get("/trains", params={"staton": "Yard", "state": "planned"})
    assert fields(answer) == ["staton"] and "takes: lang, state, station." in answer.text
    assert fields(plan(system, trak="4", train_id="t")) == ["trak", "train_id"]
    assert fields(system.get("/trains/t"), 404) == ["train_id"]
    assert fields(system.get("/trains/t/taf.xml", params=TAF | {"orign": 1})) == ["orign"]
    assert system.get("/feed?x=1", headers={"Authorization": ""}).status_code == 401


def test_every_route_takes_a_language(system):
    plan(system)
    assert system.get("/vehicles", params={"lang": "hr"}).status_code == 200
    assert system.get("/trains/t/taf.xml", params=TAF | {"lang": "hr"}).status_code == 200


def test_the_tablets_routes_still_ignore_an_unknown_parameter(app):
    assert TestClient(app).get("/api/health?unknown=1").status_code == 200


def test_the_feed_misses_nothing(app, office, system, tablet, set_clock, tmp_path):
    def read(cursor):
        events, more = [], True
        while more:
            page = system.get("/feed", params={"cursor": cursor, "limit": 2}).json()
            events += [each["event"] for each in page["events"]]
            cursor, more = page["cursor"], page["more"]
        return events, cursor

    plan(system)
    device = tablet.train("t").test(outcome="failed", record="r")
    tablet.sync(device.do(acts.Reported(event="cold-stand")).test())
    events, cursor = read("")
    assert events == ["failed", "ready"] and read(cursor) == ([], cursor)
    back_up(office.database, tmp_path / "old.sqlite")
    set_clock(2 * clock.HOUR)
    assert read(cursor)[0] == ["held"]
    device.at = clock.moment(clock.now())
    tablet.sync(device.test())
    tablet.sync(device.do(acts.Departed()))
    assert system.post("/trains/t/cancel").json()["state"] == "closed"
    events, cursor = read(cursor)
    assert events == ["held", "ready", "departed", "closed"]
    assert plan(system).json()["state"] == "departed"
    app.state.office = replace(office, database=tmp_path / "old.sqlite")
    page = system.get("/feed", params={"cursor": cursor}).json()
    assert page["reset"] and page["events"][0]["record"] == "r"


def test_records_are_searched_in_pages_and_fetched(system, tablet):
    honest = sample_record()
    forged = sample_record(sequence=2).changed(result=honest.result.changed(actual_braked_t=999))
    tablet.push(honest, forged, sample_record(sequence=3, outcome="failed"))
    first = system.get("/records", params={"outcome": "passed", "limit": 1}).json()
    query = {"outcome": "passed", "limit": 1, "cursor": first["cursor"]}
    second = system.get("/records", params=query).json()
    found = [(each["id"], each["differences"]) for each in first["records"] + second["records"]]
    assert found == [(forged.id, ["result"]), (honest.id, [])] and second["cursor"] is None
    whole = system.get(f"/records/{honest.id}").json()
    assert whole["record"] == as_json(honest)
    text = system.get(f"/records/{honest.id}/record.json").content
    assert hashlib.sha256(text).hexdigest() == whole["sha256"]
    assert "Demo pregledač 1" in pdf_text(system.get(f"/records/{honest.id}/record.pdf").content)
    assert "Izračun se razlikuje" in pdf_text(
        system.get(f"/records/{forged.id}/record.pdf").content
    )
    assert wagon_number(1) in system.get(f"/records/{honest.id}/taf.xml", params=TAF).text
    assert fields(system.get(f"/records/{forged.id}/taf.xml", params=TAF), 409) == ["result"]


def test_vehicles_and_defects_reach_the_tablets(system, tablet, auditor):
    one, two = wagon_number(1), wagon_number(2)
    for number, serial in ((one, 1), (two, 2)):
        assert "load_t" not in system.put(f"/vehicles/{number}", json=as_json(wagon(serial))).json()
    page = system.get("/vehicles", params={"limit": 1}).json()
    assert system.get("/vehicles", params={"cursor": page["cursor"]}).json() == {
        "vehicles": [tablet.pull("vehicle")[two]],
        "cursor": None,
    }
    system.delete(f"/vehicles/{one}")
    assert list(tablet.pull("vehicle")) == [two]
    tablet.push(sample_record(defects=[("applied", 3, "no-apply", "isolated")]))
    for _ in range(2):
        system.put(f"/vehicles/{two}/defects/air-leak").raise_for_status()
    assert list(tablet.pull("defect")) == [f"{two}:no-apply", f"{two}:air-leak"]
    assert len(system.get("/defects", params={"vehicle": two}).json()["defects"]) == 2
    for defect in ("air-leak", "no-apply"):
        system.delete(f"/vehicles/{two}/defects/{defect}", params={"note": "mended"})
    assert tablet.pull("defect") == {}
    assert auditor.read(f"/vehicles/{two}").count("token#1 Planner · mended") == 2


def test_the_script_in_the_docs_runs(tmp_path):
    script = re.search(r"```python\n(.*?)```", DOCS.read_text("utf-8"), re.S)[1]
    with served(tmp_path, "--demo") as (url, _):
        with database.connected(tmp_path / "data" / "demo.sqlite") as db:
            token = tokens.create(db, "test", "Planning", "dispatcher")
        env = os.environ | {"KOCNIK_URL": url, "KOCNIK_TOKEN": token, "NO_PROXY": "127.0.0.1"}
        printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=env)
    lines = printed.decode().splitlines()
    assert lines[:2] == ["Open: ['no-apply']", "May leave: False Tests owed: ['A']"]
    events = {f"Event: {each}" for each in ("48089 departed", "48091 failed", "48097 ready")}
    assert {"Demo Luka 45001 planned", *events} <= set(lines)
    assert "45001" in pdf_text((tmp_path / "pe-54.pdf").read_bytes())
    assert "48091" in pdf_text((tmp_path / "failed.pdf").read_bytes())
