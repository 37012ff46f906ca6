"""The monthly report, trains that left without leave, the audit log and the records' export."""

import csv
import io
from datetime import UTC, datetime, timedelta

from kocnik.log import acts
from kocnik.records.answer import Answer
from kocnik.records.check_code import short_code
from kocnik.records.record import content_hash, record_text
from kocnik.rulebooks.operator_rules.rules import OperatorRules, Setting
from kocnik_app.office import clock
from kocnik_app.office.access import users
from kocnik_app.office.records import defects
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.safety import monthly
from kocnik_app.office.storage.database import insert
from kocnik_app.office.trains import by_own_rules, facts, statuses
from tests.office.editing.test_editing import WORKER
from tests.office.support import words
from tests.office.trains.test_by_own_rules import TRAIN, WHY
from tests.office.trains.test_logs import ago, formed, record_of
from tests.support.trains import freight_train

LEFT = acts.Departed()
TITLE = "Trains that left without leave"


def table(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_a_train_that_left_without_leave_needs_attention_until_reviewed(
    tablet, administrator, db, set_clock
):
    tablet.sync(formed("good", at=ago(minutes=3)).test().do(LEFT))
    device = tablet.sync(formed(at=ago(minutes=2)).do(LEFT))
    path = f"/departures/{device.last[0].id}"
    assert f"1 {TITLE}" in administrator.read()
    set_clock(5 * clock.DAY)
    assert facts.count_unreviewed(db) == 1
    set_clock(0)
    assert "Enter what was found" in words(administrator.post(path, {"note": " "}))
    administrator.post(path, {"note": "=1+1 <b>"})
    assert "was not saved: other" in words(administrator.post(path, {"note": "other"}))
    tablet.sync(device.do(acts.Arrived()))
    assert TITLE not in administrator.read()
    page = administrator.get("/report")
    assert "2 Departures logged 1 Left without leave" in words(page) and "<b>" not in page.text
    (row,) = (each for each in table(administrator.get("/report.csv")) if each["Part"] == TITLE)
    assert row["Review"] == "administrator: =1+1 <b>"


def test_a_departure_is_judged_by_the_rules_of_its_time(tablet, db):
    device = formed(at=ago(hours=6)).test()
    device.at += timedelta(hours=3)
    tablet.sync(device.do(LEFT))
    shorter = {"leave_valid_hours": Setting(value=2, clause="1")}
    rulebooks.save_rules(db, "test", OperatorRules(operator="Demo", document="D", set=shorter))
    statuses.renew(db, "train")
    assert facts.count_unreviewed(db) == 0


def test_a_months_figures(tablet, dispatcher, db, monkeypatch):
    # Midnight in Croatia is at 23:00 UTC, so the first is of February and the last of March.
    times = [datetime(2025, *each, tzinfo=UTC) for each in ((1, 31, 23), (2, 9), (2, 28, 23))]
    found = [("applied", position, "no-apply", "isolated") for position in (3, 4)]
    first = record_of("a", at=times[0], defects=found)
    tablet.push(
        first,
        record_of("a", at=times[0], defects=found, sequence=2, corrects=first.id),
        record_of("b", at=times[1], outcome="failed", sequence=3),
        record_of("c", at=times[2], sequence=4),
    )
    vehicle = next(row["vehicle"] for row in defects.found_since(db, 0))
    dispatcher.post(f"/vehicles/{vehicle}/keeper", {"keeper": "=Demo Wagons"})
    stale = dispatcher.post(f"/vehicles/{vehicle}/keeper", {"keeper": "Other"})
    assert "meanwhile changed the keeper to “=Demo Wagons”" in words(stale)
    with monkeypatch.context() as patch:
        patch.setattr(clock, "now", lambda: int(first.ended_at.timestamp()) + 2 * clock.DAY)
        defects.mark_repaired(db, "test", vehicle, "no-apply", "")
    db.execute("UPDATE records SET pin_checked = NULL WHERE number = 2")
    monkeypatch.setattr("kocnik.log.replay.Replay.__init__", None)
    report = monthly.report(db, times[1].date().replace(day=1))
    counted = [report.totals[name] for name in ("tests", "failed", "unverified", "defects")]
    assert counted == [2, 1, 2, 2] and len(report.days) == 28
    assert report.by_kind == [("no-apply", 2)]
    assert report.by_keeper == [("", 1), ("=Demo Wagons", 1)]
    assert {name for name, count in report.repairs.items() if count} == {"three-days", "open"}
    assert report.median_repair_s == 2 * clock.DAY
    assert "Unknown 1 =Demo Wagons 1" in dispatcher.read("/report", month="2025-02")
    items = {row["Item"] for row in table(dispatcher.get("/report.csv", month="2025-02"))}
    assert "'=Demo Wagons" in items
    assert "is not a month" in words(dispatcher.get("/report.csv", month="2025-13"))


def test_a_test_that_finds_a_brake_working_ends_its_time_to_repair(db):
    defects.report(db, "test", "123", "no-apply", "")
    (found,) = defects.history(db, "123")
    row = [found["fault"].id, "train", "r", found["found_at"] + 60, "Demo"]
    db.execute("INSERT INTO found_working VALUES (?, ?, ?, ?, ?)", row)
    assert monthly.report(db, clock.today().replace(day=1)).median_repair_s == 60


def test_a_dispensation_is_reported_and_audited(tablet, auditor, db):
    tablet.sync(formed(train=TRAIN))
    by_own_rules.dispense(db, "administrator", "train", "hand-brakes", **WHY)
    page = auditor.read("/report")
    assert "1 Dispensations" in page and WHY["reason"] in page
    assert f"Gave a dispensation to train {TRAIN.number}" in auditor.read("/audit")


def test_the_audit_log_names_people_and_changes_but_no_pin(administrator, tablet, db):
    administrator.fill("/data/worker/item", WORKER | {"name": "Demo Old", "pin": "904217"})
    administrator.fill("/data/worker/item", {"name": "Demo New", "pin": "904218"}, key="w1")
    secret = tablet.pull("worker")["w1"]["pin"]
    administrator.post("/data/worker/delete?key=w1")
    users.update(db, "administrator", "auditor", "Test auditor", "dispatcher", True)
    tablet.sync(formed(train=freight_train().changed(number="45003"), track="4"))
    administrator.fill("/consists/train/train", {"track": "7", "speed_kmh": "60"})
    page = administrator.read("/audit")
    for sentence in (
        "Test administrator (administrator) Saved the worker Demo New (w1), with a new PIN.",
        "Demo Old → Demo New",
        "Deleted the worker Demo New (w1).",
        "Auditor → Dispatcher",
        "Saved train 45003.",
        "60 km/h (was 80 km/h)",
        "track 7 (was: track 4)",
    ):
        assert sentence in page
    assert "Spremljen je radnik Demo Old (w1)" in administrator.read("/audit", lang="hr", q="old")
    stored = str(list(map(tuple, db.execute("SELECT subject, name, details FROM audit"))))
    assert not any(each in stored for each in ("90421", secret["digest"], secret["salt"]))


def test_audit_rows_of_earlier_releases_are_sentences_too(administrator, db):
    administrator.fill("/data/worker/item", WORKER | {"name": "Demo One"})
    told = {
        ("data-deleted", "prepared 45003"): "Cancelled train 45003.",
        ("data-saved", "worker w1"): "Saved the worker Demo One (w1).",
        ("data-imported", "station (2): A, B"): "Items: 2 (A, B).",
        ("defect-repaired", "1: {x}"): "Marked a repair of vehicle 1: {x}.",
        ("record-reviewed", "#7 fine"): "record no. 7. fine",
        ("of-a-later-release", "<b>"): "of-a-later-release: <b>",
    }
    db.execute("DELETE FROM audit")
    for action, subject in told:
        insert(db, "audit", at=0, actor="auditor", action=action, subject=subject)
    page = administrator.read("/audit")
    assert [each for each in told.values() if each not in page] == []
    assert page.count("Test auditor (auditor)") == len(told)
    assert "Otkazan je vlak 45003." in administrator.read("/audit", lang="hr")


def test_a_pass_after_which_the_train_may_not_leave_is_no_plain_success(tablet, auditor):
    small = {"train": freight_train(2)}
    by_plant = record_of("a", means="stationary-plant", **small)
    owing = record_of("b", means="stationary-plant", sequence=2, **small)
    owing = owing.changed(answer=Answer(state="test-owed", tests=("C", "D")))
    free, silent = (record_of(f"c{n}", n == 3, sequence=n, **small) for n in (3, 4))
    tablet.push(by_plant, owing, free, silent)
    found = table(auditor.get("/records.csv"))
    by_code = {row["Check code"]: list(row.values())[-4:-1] for row in found}
    cells = [
        by_code[short_code(content_hash(record_text(each)))]
        for each in (by_plant, owing, free, silent)
    ]
    assert [each[0] for each in cells] == ["no", "no", "yes", "Not recorded"]
    assert cells[0][1] == "THE TRAIN MAY NOT LEAVE YET" and "C + D" in cells[0][2]
    assert cells[1][2] == "C + D"
    assert list(found[0]).index("Conditions at signing") == 20
