"""Small requests that would take hundreds of times their size to parse."""

import json

import pytest

from kocnik.log.entries import MAX_ENTRIES
from kocnik_app.office.intake import receiving
from kocnik_app.office.storage import logs
from kocnik_app.office.storage.crowding import is_crowded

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
    assert not is_crowded(json.dumps(['{"a": [{}, {}]}\\'] * 3), containers=1, values=3)
    assert is_crowded(json.dumps(["\\", {}, {}]), containers=2)
    assert is_crowded(json.dumps([""] * 9), values=3)
