"""A tablet among the trains of a whole railway, with a real office."""

import json
from asyncio import run
from datetime import UTC, datetime, timedelta

import pytest

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import Station
from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik_app.office import clock as office_clock
from kocnik_app.office.editing import kinds
from kocnik_app.office.intake import receiving
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import logs
from kocnik_app.office.trains import board, consists
from kocnik_app.tablet.services import archive, clock, rescue
from kocnik_app.tablet.services.consists import forming, reporting
from kocnik_app.tablet.services.consists.forgetting import forget_old_trains
from kocnik_app.tablet.services.consists.listing import follow_renamed_stations, own_stations
from kocnik_app.tablet.services.drafts import VehicleDraft
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.storage import outbox
from tests.drills.office import DrilledOffice
from tests.support.device import seal_records
from tests.support.linked_page import linked_device
from tests.support.trains import freight_train

PASSED = acts.Tested(procedure="full", tests=("A",), edition=3)


@pytest.fixture
def office(tmp_path):
    office = DrilledOffice(tmp_path / "office")
    yield office
    office.stop()


def plan(office, number, station, hours=1, **keys):
    at = datetime.now(UTC) + timedelta(hours=hours)
    train = freight_train().changed(number=number, **keys)
    formed = acts.Formed(train=train, station=station, departs_at=at)
    consists.enter(office.db, "test", Log(f"t{number}"), [formed])


def tell(office, train_id, *done):
    consists.enter(office.db, "test", logs.read(office.db, train_id), done)


class Tablet:
    def __init__(self, office, *stations):
        self.device, self.page = run(linked_device(office, "Demo"))
        self.store, self.workspace = self.device.store, Workspace(self.device.store)
        self.trains = self.workspace.trains
        self.at(*stations)

    def at(self, *stations):
        self.device.sync.stations = lambda: stations
        return self.sync()

    def sync(self):
        run(self.device.sync.exchange())
        assert self.device.sync.state == "idle"
        run(self.trains.renew_cards(100))
        return self

    @property
    def held(self):
        return {row.train_id for row in self.store.logs.listing("")}


def test_a_tablet_gets_the_trains_that_stand_or_call_at_its_stations(office):
    plan(office, "1", "Čakovec")
    plan(office, "2", "Rijeka")
    plan(office, "3", "Rijeka", sections=[{"to": "Čakovec", "gradient_permille": -5}])
    plan(office, "4", "")
    tablet = Tablet(office, "cakovec")
    assert tablet.held == {"t1", "t3", "t4"}
    plan(office, "5", "Čakovec")
    plan(office, "6", "Rijeka")
    assert tablet.sync().held == {"t1", "t3", "t4", "t5"}
    assert len(Tablet(office).held) == 6


def test_a_renamed_station_keeps_its_trains_on_tablets_and_on_the_board(office):
    def rename(old, new):
        item = kinds.TypedItem(new, Station(name=new), "")
        kinds.save(office.db, "test", kinds.KINDS["station"], item, old)

    rename("", "Old")
    tablet = Tablet(office, "Old")
    workspace, sync = tablet.workspace, tablet.device.sync
    run(workspace.change_settings(station="Old"))
    sync.stations = lambda: own_stations(workspace)
    sync.after_pull = lambda: follow_renamed_stations(workspace)
    rename("Old", "Between")
    rename("Between", "New")
    plan(office, "1", "New")
    plan(office, "2", "Rijeka")
    assert tablet.sync().held == {"t1"} and Workspace(tablet.store).settings.station == "New"
    plan(office, "3", "Old")
    assert tablet.sync().held == {"t1", "t3"}
    for name in ("Old", "New"):
        assert {each.card.number for each in board.today(office.db, name).trains} == {"1", "3"}
    rename("New", "Old")
    assert tablet.sync().held == {"t1", "t3"} and workspace.settings.station == "Old"


def test_a_round_with_no_news_exchanges_no_log(office):
    plan(office, "1", "Čakovec")
    tablet = Tablet(office, "Čakovec")
    tablet.page.paths.clear()
    assert "api/logs" not in tablet.sync().page.paths


def test_the_nearest_departure_is_fetched_first(office):
    for number, hours in (("1", 9), ("2", 1), ("3", 5)):
        plan(office, number, "Rijeka", hours)
    tablet = Tablet(office, "Split")
    tablet.device.sync.stations = lambda: ["Rijeka"]
    run(tablet.device.sync._pull())
    assert tablet.store.logs.unsettled() == ["t2", "t3", "t1"]


def test_at_another_station_it_follows_what_it_opened_and_keeps_no_stale_copy(office, monkeypatch):
    monkeypatch.setattr(reference_data, "PAGE_ITEMS", 1)
    for number, station in (("1", "Čakovec"), ("2", "Čakovec"), ("3", "Rijeka")):
        plan(office, number, station)
    tell(office, "t1", PASSED)
    tablet = Tablet(office, "Čakovec")
    run(tablet.trains.mark_seen("t1"))
    assert tablet.at("Rijeka").held == {"t1", "t3"} and tablet.trains.status("t1").may_leave
    tell(office, "t1", acts.Reported(event="doubt"))
    assert not tablet.sync().trains.status("t1").may_leave
    assert tablet.at().held == {"t1", "t2", "t3"}


def test_a_train_that_moves_on_is_still_told_of(office):
    plan(office, "1", "Čakovec")
    tablet = Tablet(office, "Čakovec")
    tell(office, "t1", acts.Placed(station="Rijeka"))
    assert tablet.sync().trains.status("t1").place.station == "Rijeka"


def test_any_other_train_comes_by_its_number_and_is_followed(office):
    plan(office, "41", "Rijeka")
    tell(office, "t41", PASSED)
    tablet = Tablet(office, "Split")
    assert not run(tablet.device.sync.ask_for("4")) and not tablet.sync().held
    assert run(tablet.device.sync.ask_for("041")) and tablet.trains.status("t41").may_leave
    tell(office, "t41", acts.Reported(event="doubt"))
    assert not tablet.sync().trains.status("t41").may_leave
    tablet.page._bytes_per_s = 0.001
    with pytest.raises(InputError, match="does not answer"):
        run(tablet.device.sync.ask_for("42"))


@pytest.mark.parametrize("act", [acts.Reported(event="doubt"), PASSED.changed(outcome="failed")])
def test_bad_news_by_number_reaches_a_train_of_another_station(office, act):
    plan(office, "41", "Rijeka")
    tell(office, "t41", PASSED)
    there, here = Tablet(office, "Rijeka"), Tablet(office, "Split")
    bare = acts.Formed(train=freight_train().changed(number="41", vehicles=[]), station="Split")
    run(here.trains.do("bare", bare, act))
    run(here.trains.renew_cards())
    assert there.trains.status("t41").may_leave
    assert "t41" in here.sync().held and not office.view("t41")[1].may_leave
    assert not there.sync().trains.status("t41").may_leave


def test_old_trains_are_forgotten_but_never_what_only_the_tablet_has(office, monkeypatch):
    def after(days):
        at = datetime.now(UTC) + timedelta(days=days)
        monkeypatch.setattr(clock, "own", lambda: at)
        monkeypatch.setattr(office_clock, "now", lambda: int(at.timestamp()))
        tablet.device.sync.now = lambda: at
        tablet.sync()

    tablet = Tablet(office, "Split")
    names = "ended", "idle", "unsent", "draft", "walked", "shown"
    ids = {name: run(forming.form(tablet.workspace, freight_train(2))) for name in names}
    run(tablet.trains.do(ids["ended"], acts.Closed()))
    run(tablet.workspace.drafts.put_vehicle(ids["draft"], VehicleDraft(position=1, fields={})))
    tablet.workspace.runs[ids["walked"]] = object()
    tablet.sync()

    def kept():
        run(forget_old_trains(tablet.workspace, [ids["shown"]]))
        return {name for name in names if tablet.trains.has(ids[name])}

    after(6)
    assert kept() == {*names}
    after(8)
    assert kept() == {*names} - {"ended"}
    after(15)
    run(reporting.report(tablet.workspace, ids["unsent"], "doubt"))
    assert kept() == {*names} - {"ended", "idle"}
    assert len(logs.read(office.db, ids["idle"])) == 1


def test_a_record_too_large_is_told_of_and_holds_up_nothing(office, monkeypatch):
    tablet = Tablet(office)
    [large], [small] = seal_records(tablet.store, 1, wagons=20), seal_records(tablet.store, 1)
    monkeypatch.setattr(outbox, "MAX_RECORD_BYTES", tablet.store.outbox.size(small.sequence))
    assert tablet.sync().store.outbox.waiting() == [large.sequence]
    assert [row.id for row in archive.too_large(tablet.device)] == [large.id]
    tablet.page.paths.clear()
    assert tablet.sync().page.paths.count("api/records") == 1
    assert tablet.store.outbox.newest_waiting(9) == {}


def test_the_rescue_files_are_small_and_hold_only_what_the_office_lacks(office, monkeypatch):
    tablet = Tablet(office)
    seal_records(tablet.store, 2)
    run(forming.form(tablet.workspace, freight_train(2)))
    assert rescue.rescue_parts(tablet.sync().device) == []
    seal_records(tablet.store, 3)
    train_id = run(forming.form(tablet.workspace, freight_train(2)))
    monkeypatch.setattr(rescue, "FILE_BYTES", 2 * tablet.store.outbox.size(3))
    parts = rescue.rescue_parts(tablet.device)
    assert [(p.sequences, p.train_ids) for p in parts] == [([3, 4], []), ([5], [train_id])]
    files = dict(run(rescue.rescue_file(tablet.device, p, n)) for n, p in enumerate(parts))
    arrivals = [a for data in files.values() for a in receiving.import_file(office.db, "x", data)]
    assert [each.is_new for each in arrivals] == [True] * 3 and office.view(train_id)
    assert all(all(json.loads(data)["proofs"]) for data in files.values())
    whole = rescue.rescue_parts(tablet.device, everything=True)
    assert [n for part in whole for n in part.sequences] == [1, 2, 3, 4, 5]
