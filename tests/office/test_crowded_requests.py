"""Small requests that would take hundreds of times their size to parse."""

import json

import pytest
from fastapi.testclient import TestClient

from kocnik.log.entries import MAX_ENTRIES
from kocnik.records.record import record_text
from kocnik.trains.train import MAX_VEHICLES
from kocnik_app.office.access import limits, tokens
from kocnik_app.office.intake import receiving
from kocnik_app.office.storage import logs
from kocnik_app.office.storage.crowding import IN_A_RECORD, IN_AN_ENTRY, Most, is_crowded
from tests.support.records import sample_record
from tests.support.trains import freight_train

CROWD = [{}] * 300_000


@pytest.mark.parametrize("route", ["logs", "records", "changes", "photos", "enrol"])
def test_a_crowd_of_objects_is_refused_unparsed(tablet, route):
    body = {"trains": [{"train_id": "t", "heads": [], "entries": CROWD}]}
    assert tablet.client.post(f"/api/{route}", json=body).status_code == 413


def test_only_the_first_fault_of_a_list_is_looked_for(tablet):
    body = {"trains": [{"train_id": "t", "heads": [], "entries": [0] * 5000}]}
    answer = tablet.client.post("/api/logs", json=body)
    assert answer.status_code == 422 and answer.json()["detail"].count("entries") == 1


def test_more_entries_than_a_tablet_ever_sends_are_refused(tablet):
    part = {"train_id": "t", "heads": [], "entries": ["{}"] * MAX_ENTRIES}
    assert tablet.client.post("/api/logs", json={"trains": [part] * 3}).status_code == 413


def test_a_crowded_text_is_kept_but_never_parsed(tablet, monkeypatch):
    text = json.dumps({"observations": CROWD}, separators=",:")
    monkeypatch.setattr(receiving, "Record", None)
    monkeypatch.setattr(logs, "_entry", None)
    assert tablet.push(text) == ["set-aside"]
    assert list(logs.readable([text])) == []


def test_what_stands_in_strings_is_no_crowd():
    assert not is_crowded(json.dumps(['{"a": [{}, {}]}\\'] * 3), Most(1, 0, 3))
    assert is_crowded(json.dumps(["\\", {}, {}]), Most(2, 9, 9))
    assert is_crowded(json.dumps([""] * 9), Most(9, 9, 3))
    assert is_crowded(json.dumps({"a": 1, "b": 2}), Most(9, 1, 9))


def test_the_longest_train_has_room_to_spare():
    record = sample_record(freight_train(MAX_VEHICLES - 1))
    assert not is_crowded(record_text(record), Most(*(each // 2 for each in IN_A_RECORD)))
    assert not is_crowded(record.train.model_dump_json(), Most(*(e // 2 for e in IN_AN_ENTRY)))


@pytest.mark.parametrize("path", ["trains/t", "vehicles/1", "routes/r", "timetable/1"])
def test_another_system_sends_no_crowd_either(app, db, path):
    token = tokens.create(db, "test", "Demo", "dispatcher")
    headers = {"Authorization": f"Bearer {token}"}
    assert TestClient(app).put(f"/api/v1/{path}", json=CROWD, headers=headers).status_code == 413


def test_a_form_of_nothing_but_escapes_is_refused_undecoded(app, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ESCAPES", 5)
    assert TestClient(app).post("/office/login", data={"login": "ččč"}).status_code == 413
