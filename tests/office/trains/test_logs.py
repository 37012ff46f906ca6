"""Trains' logs in the office: their exchange, what records tell them, and the office's edits."""

import gzip
import json
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik.records.answer import Answer
from kocnik.records.record import record_text
from kocnik.trains.train import Vehicle
from kocnik.wire.handover import Handover
from kocnik.wire.protocol import RecordFile
from kocnik_app.office import clock, folder
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import database, ledger
from kocnik_app.office.trains import board, consists, log_exchange, statuses
from kocnik_app.office.upkeep.backup import back_up
from kocnik_app.office.upkeep.verify import verify
from tests.browser.support import pdf_text
from tests.office.support import Tablet, now, words
from tests.support.days import Device
from tests.support.records import sample_record, signed
from tests.support.trains import freight_train, locomotive, train_of, wagon, wagon_number
from tests.support.walking import Walk, plan_for

FIRST_RELEASE = Path(__file__).parents[2] / "releases" / "1.0.0"


def ago(**time):
    return now() - timedelta(**time)


def formed(train_id="train", train=None, at=None, **place):
    device = Device(log=Log(train_id), at=at or ago(hours=2))
    return device.do(acts.Formed(train=train or freight_train(), **place))


def record_of(train_id="train", logged=False, **options):
    options = {"means": "train-locomotive", "at": ago(hours=1)} | options
    record = sample_record(sheet_id=train_id, **options)
    return record.changed(answer=Answer(state="may-leave")) if logged else record


def forged(record):
    return record.changed(result=record.result.changed(actual_braked_t=999))


def test_each_side_gets_just_what_it_lacks(tablet):
    first = tablet.sync(formed())
    second = tablet.train("train").do(acts.Reported(event="doubt"))
    tablet.sync(second)
    first.test()
    answer = tablet.swap("train", first.log.heads, first.last)
    assert answer["entries"] == [second.last[0].text] and answer["listed"]
    assert answer["heads"] == sorted([first.last[0].id, second.last[0].id])
    assert tablet.pull("train") == {"train": {"heads": answer["heads"]}}
    assert tablet.swap("unknown") == {
        "train_id": "unknown",
        "heads": [],
        "entries": [],
        "listed": False,
        "unverified": [],
        "proofs": [],
        "skip": 0,
        "more": False,
    }


def test_junk_and_another_trains_entries_hold_up_nothing(tablet):
    own, other = formed(), formed("other")
    texts = ["{", other.last[0].text, own.last[0].text]
    part = {"train_id": "train", "heads": [], "entries": texts}
    answer = tablet.client.post("/api/logs", json={"trains": [part]}).json()
    assert answer["trains"][0]["heads"] == own.log.heads
    assert tablet.swap("other")["heads"] == []


def test_an_answer_too_large_leaves_trains_out_but_stores_them(tablet, monkeypatch):
    monkeypatch.setattr(log_exchange, "ANSWER_CHARACTERS", 10)
    parts = [
        {"train_id": name, "heads": [], "entries": [formed(name).last[0].text]} for name in "ab"
    ]
    answer = tablet.client.post("/api/logs", json={"trains": parts}).json()
    assert [part["train_id"] for part in answer["trains"]] == ["a"]
    assert list(tablet.pull("train")) == ["a", "b"]


def test_a_log_that_cannot_be_judged_stops_only_its_own_train(tablet, auditor, monkeypatch):
    tablet.sync(formed("sound").test())
    monkeypatch.setattr("kocnik.log.replay.Replay._tested", lambda *_: 1 / 0)
    tablet.sync(formed().test())
    assert "MAY NOT LEAVE" in auditor.read("/consists/train")
    assert "1 May leave 0 On a condition 1 May not leave" in auditor.read()


def test_after_a_restore_the_office_asks_for_what_it_lost(app, office, tablet, db, tmp_path):
    device = tablet.sync(formed())
    kept = device.log.heads
    assert back_up(office.database, tmp_path / "old.sqlite")[1] == []
    tablet.sync(device.test())
    app.state.office = replace(office, database=tmp_path / "old.sqlite")
    device.do(acts.Placed(track="4"))
    assert tablet.swap("train", device.log.heads, device.last)["heads"] == kept
    assert not tablet.train("train").status.may_leave
    assert tablet.swap("train", device.log.heads, device.log)["heads"] == device.log.heads
    assert tablet.train("train").status.may_leave


def test_an_altered_entry_is_found(tablet, db):
    tablet.sync(formed().test(outcome="failed"))
    db.execute("UPDATE log_entries SET text = replace(text, 'failed', 'passed')")
    assert [problem.key for problem in verify(db)[1]] == ["serve.verify.entry"]


def test_a_train_is_listed_for_two_days_and_a_plan_until_it_is_due(tablet, db, set_clock):
    tablet.sync(formed())
    in_five_days = acts.Placed(departs_at=now() + timedelta(days=5))
    consists.save(db, "test", "due-later", freight_train(), "", place=in_five_days)
    consists.save(db, "test", "any-time", freight_train(), "")
    set_clock(3 * clock.DAY)
    assert set(tablet.pull("train")) == {"due-later", "any-time"}
    assert not tablet.swap("train")["listed"]
    set_clock(8 * clock.DAY)
    assert set(tablet.pull("train")) == set(tablet.pull("prepared")) == {"any-time"}


def test_a_tablet_with_logs_gets_no_copies_and_each_change_has_its_time(tablet, db):
    consists.save(db, "test", "plan", freight_train(), "")
    tablet.sync(formed().test())
    changes = tablet.pull_page(logs=True)["changes"]
    assert {change["kind"] for change in changes} == {"tables", "policy", "signing", "train"}
    assert all(change["at"] for change in changes)


@pytest.mark.parametrize(
    ("act", "events"),
    [
        (acts.Placed(track="2"), None),
        (acts.Reported(event="driver-changed"), ["driver-changed"]),
        (acts.Started(procedure="full", tests=["A"]), ["doubt"]),
        (acts.Unreadable(), ["doubt"]),
    ],
)
def test_a_tablet_of_the_first_release_is_told_no_better_than_the_log(tablet, act, events):
    tablet.sync(formed().test().do(act, record="next"))
    assert tablet.pull("recent")["train"].get("events") == events


def test_a_tablet_of_the_first_release_gets_no_plan_with_proposed_figures(tablet, db):
    consists.save(db, "test", "plan", train_of(locomotive(), wagon(guessed=True)), "")
    assert (list(tablet.pull("train")), tablet.pull("prepared")) == (["plan"], {})


def test_a_consist_checks_page_has_what_was_found_and_gives_no_leave(tablet, auditor):
    walk = Walk(plan_for(freight_train(), "consist"), ago(hours=1))
    walk.amend("missing", 3).finish()
    tablet.push(signed(walk, sheet_id="train"))
    page = auditor.read("/records/run-1")
    assert "the brakes were NOT tested" in page and "TEST A OWED" in page
    assert "31 78 5375 002" in page.partition("Planned against found")[2].partition("Defects")[0]
    assert "Figures confirmed at the vehicle, one by one" in page


def test_leave_that_lapses_lapses_for_everyone_with_no_new_entry(tablet, auditor, set_clock):
    tablet.sync(formed(at=ago(minutes=10)).do(acts.Reported(event="cold-stand")).test())
    assert "1 May leave" in auditor.read() and "events" not in tablet.pull("recent")["train"]
    set_clock(clock.HOUR)
    assert tablet.pull("recent")["train"]["events"]
    assert "0 May leave" in auditor.read()


def test_a_record_of_the_first_release_makes_its_trains_log(tablet, auditor):
    tablet.push(record_of(), record_of("by-plant", sequence=2, means="stationary-plant"))
    assert tablet.train("train").status.may_leave
    assert tablet.train("by-plant").status.tests == ("C", "D")
    page = auditor.get("/records/tablet-1-2")
    assert "TEST C + D OWED" in words(page) and "At signing:" in words(page)
    assert "good" not in page.text and "may-leave" not in page.text


def test_a_logged_pass_waits_for_its_log(tablet, auditor):
    device = tablet.sync(formed())
    tablet.push(record_of(logged=True))
    assert "has not reached the train's log" in auditor.read("/records/tablet-1-1")
    tablet.sync(device.test(record="tablet-1-1"))
    assert len(device.log) == 2
    assert "MAY LEAVE" in auditor.read("/records/tablet-1-1")


@pytest.mark.parametrize("logged", [False, True])
@pytest.mark.parametrize("spoil", [lambda r: r, forged, lambda r: r.changed(tablet_id="other")])
def test_a_failed_test_stops_its_train_whatever_the_office_makes_of_it(tablet, logged, spoil):
    tablet.sync(formed().test())
    tablet.push(spoil(record_of(logged=logged, outcome="failed")))
    assert "failed" in tablet.train("train").rules
    assert tablet.pull("recent")["train"]["last_test"]["outcome"] == "failed"


@pytest.mark.parametrize("log_first", [False, True])
def test_a_pass_that_is_not_confirmed_settles_nothing(tablet, office, log_first):
    device = formed().test(record="tablet-1-1")
    if log_first:
        tablet.sync(device)
    for _ in range(2):
        tablet.push(forged(record_of(logged=True)))
        folder.prepare(office.database)
    assert tablet.sync(device).status.tests == ("A",)
    assert [type(entry.act) for entry in device.log].count(acts.Doubted) == 1


def test_a_doubted_record_brings_no_test_a_along(tablet):
    full_test = record_of().full_test
    tablet.push(forged(record_of(procedure="shortened", full_test=full_test)))
    assert tablet.train("train").status.full_test is None


def test_a_correction_reaches_the_train(tablet):
    wrong = record_of()
    plan = wrong.plan.changed(means="stationary-plant")
    right = wrong.changed(id="right", sequence=2, corrects=wrong.id, plan=plan, form="tv-54")
    right = right.changed(full_test=wrong.full_test.changed(record_id="right"))
    tablet.push(wrong, right)
    assert tablet.train("train").status.tests == ("C", "D")


def test_an_unsigned_file_brings_its_logs_but_no_pass(dispatcher):
    device = formed().test(record="tablet-1-1").do(acts.Reported(event="driver-changed"))
    file = RecordFile(
        kocnik_records=1,
        tablet_id="tablet-1",
        exported_at=now(),
        records=[record_text(record_of(logged=True))],
        entries=["torn", *(entry.text for entry in device.log)],
    )
    dispatcher.post("/tablets/import", file=file.model_dump_json())
    page = dispatcher.read("/consists/train")
    assert "TEST A OWED" in page and page.count("Origin not verified") == len(device.log)


def test_the_first_releases_office_opens_with_its_trains(tmp_path):
    path = tmp_path / "office.sqlite"
    path.write_bytes(gzip.decompress((FIRST_RELEASE / "office.sqlite.gz").read_bytes()))
    with database.connected(path) as db:
        prepared = reference_data.items(db, "prepared", Handover)
    folder.prepare(path)
    with database.connected(path) as db:
        assert prepared and set(board.planned_ids(db)) == set(prepared)
        for train_id, consist in prepared.items():
            assert consists.find(db, train_id).train == consist.train
        last = ledger.record(db, 2)
        status = statuses.judge(db, last.sheet_id).status
        assert (status.train, status.last_test.tests) == (last.train, last.plan.tests)
        assert status.full_test.record_id == ledger.record(db, 1).id
        assert verify(db)[1] == []


def test_a_record_is_replayed_under_its_own_edition(tablet, auditor):
    """The first edition did not warn of a wagon number of four digits."""
    train = train_of(locomotive(), wagon(number="1234"), wagon(2))
    earlier = json.loads(gzip.decompress((FIRST_RELEASE / "records.json.gz").read_bytes()))
    first_rules = json.loads(earlier["records"][0])["plan"]["rulebook"]
    tablet.push(sample_record(train, plan={"rulebook": first_rules}))
    tablet.push(sample_record(train, sequence=2))
    page = auditor.read("/records/tablet-1-1")
    assert "Agrees" in page and "Made under earlier rules; today's give" in page
    assert "earlier rules" not in auditor.read("/records/tablet-1-2")


def test_an_office_edit_reaches_a_tested_train(tablet, dispatcher):
    tablet.sync(formed().test())
    place = {"speed_kmh": "60", "track": "7", "departs_at": "2027-07-01T06:45"}
    dispatcher.fill("/consists/train/train", place)
    dispatcher.fill("/consists/train/vehicles/2", {"load_t": "39"})
    device = tablet.train("train")
    status = device.status
    assert (status.may_leave, status.train.speed_kmh, status.place.track) == (True, 60, "7")
    assert status.place.departs_at.isoformat() == "2027-07-01T06:45:00+02:00"
    assert {(e.worker, e.device) for e in device.log} > {("dispatcher", "office")}
    page = dispatcher.fill("/consists/train/vehicles/2", {"number": wagon_number(77)})
    assert "TEST B + D OWED" in words(page)
    assert "B + D" in pdf_text(dispatcher.get("/consists/train/consist.pdf").content)
    assert "not a date and time" in words(
        dispatcher.fill("/consists/train/train", {"departs_at": "9999-01-01T00:00"})
    )
    dispatcher.post("/consists/train/delete")
    assert tablet.train("train").rules[0] == "cancelled" and tablet.pull("recent") == {}
    assert "The train was cancelled" in dispatcher.read("/consists/train")


def test_the_board_has_todays_trains_by_station_and_departure(app, db, tablet, auditor):
    def at(minutes):
        return now() + timedelta(minutes=minutes)

    def train(name, station, minutes, **keys):
        consist = freight_train().changed(number=name, **keys)
        return formed(name, consist, station=station, departs_at=at(minutes))

    for name, minutes in (("plan", 90), ("next-week", 7 * 24 * 60)):
        place = acts.Placed(departs_at=at(minutes))
        consists.save(db, "test", name, freight_train(), "Zagreb", place=place)
    for device in (
        train("gone", "Zagreb", -30).test().do(acts.Departed()),
        train("ready", "Zagreb", 20).test(),
        train("testing", "Čakovec", 50).do(acts.Started(procedure="full"), record="r"),
        train("owing", "Čakovec", 40).test(means="stationary-plant"),
        train("no-engine", "Rijeka", 10, vehicles=[wagon()]).test(),
        train("cancelled", "Rijeka", 10).do(acts.Closed()),
    ):
        tablet.sync(device)
    assert [(each.card.train_id, each.stage) for each in board.today(db).trains] == [
        ("owing", "test-owed"),
        ("testing", "under-test"),
        ("no-engine", "may-not-leave"),
        ("gone", "departed"),
        ("ready", "may-leave"),
        ("plan", "planned"),
    ]
    assert board.today(db, limit=4).left_out == 2
    page = auditor.get(station="Zagreb", stage="may-leave")
    assert page.text.count('href="/office/consists/') == 1 and "/consists/ready" in page.text
    assert 'http-equiv="refresh"' in page.text


def test_figures_confirmed_at_the_wagon_reach_the_register_unless_it_has_newer(app, db, set_clock):
    def tare():
        return reference_data.get(db, "vehicle", wagon_number(1), Vehicle).tare_t

    def seen(sequence, tare_t, hours_ago):
        train = train_of(locomotive(), wagon(1, tare_t=tare_t))
        return sample_record(train, sequence=sequence, at=ago(hours=hours_ago))

    tablet, record = Tablet(app, db), seen(1, 21, 5)
    tablet.push(record, seen(2, 22, 6), forged(seen(3, 23, 4)))
    assert tare() == 21
    (change,) = (each for each in tablet.pull_page()["changes"] if each["key"] == wagon_number(1))
    assert change["at"] == f"{record.ended_at:%Y-%m-%dT%H:%M:%SZ}"
    reference_data.put(db, "vehicle", wagon_number(1), wagon(1, tare_t=24))
    tablet.push(seen(4, 25, 3))
    assert tare() == 24
