"""Several devices on one train, with wrong clocks and old copies."""

import json
from datetime import timedelta

import pytest

from kocnik.base.errors import InputError
from kocnik.legacy.first_release import entries_of_handover, entries_of_record
from kocnik.legacy.sheet import handover_of_record
from kocnik.log import acts
from kocnik.log.entries import Log, entry_text, read_entry
from kocnik.log.timeline import timeline
from tests.support.days import DAWN, Device, hours
from tests.support.records import sample_record
from tests.support.trains import freight_train, wagon

DOUBT = acts.Reported(event="doubt")


@pytest.fixture
def yard():
    return Device.forming(freight_train(5), "yard").test(record="a")


def test_an_old_copy_erases_no_failed_test(yard):
    old = yard.copy("old")
    assert yard.test("D", outcome="failed").hear(old).rules == ["failed"]


def test_a_test_settles_no_doubt_that_it_did_not_know_of_whatever_the_clocks_say(yard):
    slow = yard.copy("slow")
    slow.at -= timedelta(hours=5)
    assert yard.test().hear(slow.do(DOUBT)).rules == ["doubt"]
    assert yard.test().status.may_leave


def test_a_doubt_heard_of_in_the_middle_of_a_test_outlasts_it(yard):
    yard.do(acts.Started(procedure="full", tests=["A"]), record="b")
    assert yard.status.under_test and not yard.status.may_leave
    yard.hear(yard.copy("other").do(DOUBT)).test(record="b")
    assert yard.rules == ["doubt"]


def test_a_test_that_nobody_ended_gives_way_to_a_later_one(yard):
    yard.do(acts.Started(procedure="shortened", tests=["C"]), record="lost")
    assert yard.copy("other").test("C", record="c").status.may_leave


def test_two_changes_unaware_of_each_other_stop_the_train_until_it_is_confirmed(yard):
    office = yard.copy("office")
    office.do(acts.Changed(vehicle=office.vehicle(2), values={"load_t": 30}))
    yard.do(acts.Changed(vehicle=yard.vehicle(3), values={"load_t": 35}))
    unaware = yard.copy("unaware").do(acts.Confirmed())
    assert yard.hear(office, unaware).rules == ["clash"]
    assert yard.do(acts.Confirmed()).status.may_leave
    assert [each.load_t for each in yard.status.train.vehicles[1:3]] == [30, 35]


def test_a_wagon_taken_out_of_a_train_that_was_being_tested_elsewhere():
    office = Device.forming(freight_train(5), "office")
    tablet = office.copy("tablet").test()
    tablet.hear(office.do(acts.Removed(vehicles=[office.vehicle(6)])))
    assert (tablet.rules[0], tablet.status.tests) == ("clash", ("D",))


def test_a_lowered_speed_clashes_only_with_another_speed(yard):
    office = yard.copy("office").do(acts.Changed(values={"speed_kmh": 60}))
    quiet = yard.copy("quiet").do(acts.Changed(vehicle=yard.vehicle(3), values={"load_t": 35}))
    assert quiet.hear(office).status.may_leave and quiet.status.train.speed_kmh == 60
    assert yard.do(acts.Changed(values={"speed_kmh": 70})).hear(office).rules == ["clash"]


def test_taking_back_says_who_and_why_and_leaves_nothing_owed(yard):
    yard.do(acts.Removed(vehicles=[yard.vehicle(3)]))
    yard.do(acts.TakenBack(entries=[yard.last[0].id], why="krivi vagon"))
    assert yard.status.may_leave and len(yard.status.ids) == 6
    *_, removal, taking = timeline(yard.log, "en")
    assert removal.void and "krivi vagon" in taking.words and taking.entry.worker == "Demo yard"


def test_what_a_test_went_by_cannot_be_taken_back(yard):
    removal = yard.do(acts.Removed(vehicles=[yard.vehicle(3)])).last[0]
    tester = yard.copy("tester").test("D")
    yard.do(acts.TakenBack(entries=[removal.id])).hear(tester)
    assert yard.rules == ["clash"] and len(yard.status.ids) == 5


def test_a_failed_test_cannot_be_taken_back(yard):
    failed = yard.test("D", outcome="failed").last[0]
    assert yard.do(acts.TakenBack(entries=[failed.id])).rules == ["failed"]


def test_a_missing_entry_is_a_doubt(yard):
    missing = yard.do(DOUBT).last[0]
    yard.do(acts.Departed())
    yard.log = Log("train", [entry for entry in yard.log if entry is not missing])
    assert yard.rules == ["gap"] and yard.test().status.may_leave


def test_an_act_of_a_later_release_is_kept_and_stops_the_train(yard):
    written = json.loads(yard.copy("later").do(DOUBT).last[0].text) | {"act": {"do": "flown"}}
    yard.log = yard.log.merged([read_entry(entry_text(written))])
    assert yard.status.next_step == "update"


def test_a_pass_that_the_office_doubts_settles_nothing(yard):
    assert yard.do(acts.Doubted(), record="a").status.tests == ("A",)


def test_a_corrected_means_brings_the_tests_that_follow_from_it(yard):
    correction = acts.Corrected(
        corrects="a", means="stationary-plant", track="9", numbers=[(2, "317853759990")]
    )
    status = yard.do(correction, record="a2").status
    assert status.tests == ("C", "D") and status.place.track == "9"
    assert status.train.vehicles[1].number == "317853759990"


def test_a_paper_test_a_leaves_a_shortened_test_owed():
    conductor = Device.forming(freight_train(5))
    conductor.do(acts.Added(behind=conductor.vehicle(2), vehicles=[wagon(9)]))
    conductor.do(acts.EarlierTest(made_at=conductor.at - timedelta(hours=24)))
    assert conductor.status.tests == ("A",)
    conductor.do(acts.EarlierTest(made_at=conductor.at - timedelta(hours=3)))
    assert conductor.status.tests == ("C",)
    assert conductor.test("C", by="conductor").status.may_leave


def test_without_a_consist_nothing_says_that_a_train_may_leave():
    met = acts.Formed(train=freight_train(0).changed(vehicles=()), under_way=True)
    conductor = Device().do(met, acts.Reported(event="driver-changed"))
    assert (conductor.status.state, conductor.status.tests) == ("test-owed", ("C",))
    assert conductor.test("C", by="conductor").rules == ["no-consist"]
    assert conductor.do(acts.Added(vehicles=freight_train(2).vehicles)).status.tests == ("A",)


@pytest.mark.parametrize(
    "text", ["", "[]", '{"train":"t"}', '{"train":"t","at":"0001-01-01T00:00Z"}']
)
def test_junk_is_no_entry(text):
    with pytest.raises(InputError, match="not an entry"):
        read_entry(text)


def test_a_doubted_record_that_is_told_twice_counts_once_and_brings_no_test_a():
    full_test = sample_record(at=DAWN, id="a").full_test
    record = sample_record(procedure="shortened", sheet_id="train", at=DAWN, full_test=full_test)
    by_office, by_tablet = map(entries_of_record, (record.changed(full_test=None), record))
    office = Device("office", Log("train", by_office)).do(acts.Doubted(), record=record.id)
    office.log = office.log.merged(by_tablet)
    tests = [line for line in timeline(office.log, "en") if isinstance(line.entry.act, acts.Tested)]
    assert (len(tests), office.status.full_test, office.status.tests) == (1, None, ("A",))


def test_a_doubted_test_a_does_not_come_back_in_a_copy():
    record = sample_record(sheet_id="train", at=DAWN, means="train-locomotive")
    office = Device("office", Log("train", entries_of_record(record)), record.ended_at)
    office.do(acts.Doubted(), record=record.id)
    office.do(acts.Copied(train=record.train, full_test=record.full_test))
    assert office.status.tests == ("A",)


def test_following_a_copy_from_a_fast_clock_is_not_knowing_of_a_later_failure(yard):
    passed = sample_record(sheet_id="train", at=hours(26), means="train-locomotive")
    yard.log = yard.log.merged(entries_of_handover(handover_of_record(passed)))
    yard.test()
    failed = sample_record(sheet_id="train", at=hours(2), id="later", outcome="failed")
    yard.log = yard.log.merged(entries_of_record(failed))
    assert "failed" in yard.rules


def test_a_failure_that_a_code_told_of_stays_answered_when_its_record_arrives():
    failed = sample_record(sheet_id="train", at=DAWN, outcome="failed")
    log = Log("train", entries_of_handover(handover_of_record(failed).changed(made_at=hours(1))))
    next_shift = Device(log=log, at=hours(2)).test()
    next_shift.log = next_shift.log.merged(entries_of_record(failed))
    assert next_shift.status.may_leave
