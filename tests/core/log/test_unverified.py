"""What cannot be verified can stop a train, but lets it go only once someone has confirmed it."""

import pytest

from kocnik.legacy.first_release import entries_of_handover, handover_of_status
from kocnik.log import acts
from kocnik.log.entries import Log, make_entry, vouched_for
from kocnik.log.timeline import timeline
from tests.support.days import Device, hours
from tests.support.trains import freight_train


def hears_unverified(device, other):
    device.log = device.log.merged(entry.marked(unverified=True) for entry in other.log)
    device.at = max(device.at, other.at)
    return device


@pytest.fixture
def giver():
    return Device.forming(freight_train(3)).test()


@pytest.fixture
def receiver(giver):
    return hears_unverified(Device("receiver"), giver)


def full_test(device):
    device.do(acts.Started(procedure="full", tests=("A",)), record="own")
    return device.test(record="own")


def test_an_unverified_pass_waits_for_the_paper(giver, receiver):
    assert giver.status.may_leave and receiver.status.next_step == "compare"
    assert receiver.status.headline("en") == "NOT CLEARED TO LEAVE"
    assert {line.note for line in timeline(receiver.log, "en")} == {"Origin not verified."}
    assert not receiver.do(acts.Confirmed()).status.may_leave
    assert receiver.do(acts.Compared()).status.may_leave


def test_a_confirmation_covers_only_what_it_knew_and_must_be_verified_itself(giver, receiver):
    assert not hears_unverified(Device("third"), receiver.do(acts.Compared())).status.may_leave
    giver.do(acts.Changed(values={"speed_kmh": 60}))
    assert hears_unverified(receiver, giver).status.unverified == (giver.last[0].id,)


def test_a_verified_copy_wins_in_either_order(giver, receiver):
    assert hears_unverified(giver.copy("third"), giver).status.may_leave
    assert receiver.hear(giver).status.may_leave


def test_an_unverified_failure_stops_the_train_and_stays_after_confirming(giver):
    hears_unverified(giver, giver.copy("other").test(outcome="failed"))
    assert giver.status.tests == giver.do(acts.Compared()).status.tests == ("A",)


def test_an_unverified_taking_back_frees_no_train(giver):
    reported = giver.do(acts.Reported(event="doubt")).last[0]
    hears_unverified(giver, giver.copy("other").do(acts.TakenBack(entries=[reported.id])))
    assert giver.rules == ["unverified"]


@pytest.mark.parametrize("confirm", [lambda device: device.do(acts.Compared()), full_test])
def test_an_early_date_does_not_slip_an_entry_under_a_confirmation(giver, confirm):
    copy = entries_of_handover(handover_of_status(giver.status, giver.at))
    receiver = confirm(Device("receiver", Log("train", copy), giver.at))
    undoing = acts.TakenBack(entries=[receiver.do(acts.Reported(event="doubt")).last[0].id])
    early = make_entry("train", undoing, hours(-1), giver.author).marked(unverified=True)
    receiver.log = receiver.log.merged([early])
    assert receiver.status.unverified == (early.id,)


def test_a_shortened_test_confirms_nothing_and_a_full_test_all(receiver):
    receiver.do(acts.Reported(event="driver-changed"))
    assert receiver.status.next_step == "compare" and receiver.test("C").rules == ["unverified"]
    assert receiver.do(acts.Reported(event="doubt")).status.next_step == "test"
    assert full_test(receiver).status.may_leave


def test_a_full_test_does_not_confirm_what_came_while_it_was_under_way():
    own = Device.forming(freight_train(3))
    own.do(acts.Started(procedure="full", tests=("A",)), record="own")
    hears_unverified(own, own.copy("other").do(acts.Changed(values={"speed_kmh": 60})))
    assert own.status.next_step == "compare" and own.test(record="own").rules == ["unverified"]


def test_a_full_test_does_not_confirm_an_inspection(giver):
    giver.do(acts.Tested(procedure="depot", outcome="failed"))
    hears_unverified(giver, giver.copy("other").do(acts.Tested(procedure="depot", by="driver")))
    assert full_test(giver).rules == ["unverified"]


def test_vehicles_take_the_mark_into_another_train(receiver):
    carried, train = receiver.status.carried([1, 2, 3, 4]), receiver.status.train
    split = Device(log=Log("rear"), at=receiver.at).do(acts.Formed(train=train, split_off=carried))
    assert split.status.next_step == "compare"


def test_a_tablet_of_the_first_release_is_told_of_no_unverified_pass(receiver):
    copy = handover_of_status(receiver.status, receiver.at)
    assert (copy.full_test, copy.last_test) == (None, None)


def test_the_office_vouches_for_nothing_behind_what_it_has_not_verified():
    parents = {"a": [], "b": ["a"], "c": ["b"]}
    assert vouched_for(parents, ["c"], ["b"]) == {"c"}
