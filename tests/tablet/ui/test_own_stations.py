"""What the screens say of other stations' trains, and of what the office does not have."""

import json

from kocnik.catalogues.reference import Station
from kocnik_app.tablet.storage import outbox
from tests.support.device import seal_records


def test_the_home_screen_names_its_stations_and_offers_any_other_train(pilot):
    sync = pilot.device.sync
    assert sync.stations() == []
    pilot.do(lambda: pilot.workspace.change_settings(station="Split", stations=["Knin"]))
    assert sync.stations() == ["Split", "Knin"]
    sync._connection = sync._connection.changed(token="demo", stations=["Knin", "Split"])
    pilot.do(pilot.app.draw)
    assert "vlakove kolodvora: Knin, Split" in pilot.text
    pilot.fill("Traži po broju vlaka", "41").tap("Potraži vlak 41 u uredu")
    assert "Ured se ne javlja" in pilot.app.notice[1]


def test_its_stations_follow_a_renaming_unless_the_name_is_in_use_again(pilot):
    pilot.do(lambda: pilot.workspace.change_settings(station="Old", stations=["Knin", "Old"]))
    pilot.from_office("former-station", "Old", Station(name="New"))
    pilot.from_office("former-station", "Knin", Station(name="Knin Teretni"))
    pilot.from_office("station", "Knin", Station(name="Knin"))
    pilot.do(pilot.device.sync.after_pull)
    assert (pilot.workspace.settings.station, pilot.workspace.settings.stations) == (
        "New",
        ("Knin", "New"),
    )


def test_he_is_told_of_a_record_that_no_office_takes(pilot, monkeypatch):
    seal_records(pilot.device.store, 1)
    monkeypatch.setattr(outbox, "MAX_RECORD_BYTES", 100)
    assert pilot.device.store.outbox.newest_waiting(1) == {}
    pilot.do(pilot.app.draw)
    assert "prevelik je za ured" in pilot.text


def test_he_saves_what_the_office_has_not_confirmed(pilot):
    seal_records(pilot.device.store, 2)
    pilot.tap("Postavke", "Spremi zapise u datoteku", "Spremi datoteku 1 od 1")
    [data] = pilot.web_page.downloads.values()
    assert len(json.loads(data)["records"]) == 2
