"""Corrections in the log, and leave that lapses under way."""

from datetime import timedelta

import pytest

from kocnik.log import acts
from tests.support.days import Device
from tests.support.trains import freight_train


def corrected(device, record, corrects, means):
    return device.do(acts.Corrected(corrects=corrects, means=means), record=record)


def passed(means="train-locomotive"):
    return Device.forming(freight_train()).test(record="first", means=means)


def test_a_second_correction_of_one_record_clashes_and_undoes_nothing():
    device = corrected(passed(), "second", "first", "stationary-plant")
    corrected(device, "third", "first", "train-locomotive")
    assert device.status.tests == ("C", "D") and "clash" in device.rules
    assert device.do(acts.Confirmed()).test("CD").status.may_leave


def test_a_chain_does_not_clash_and_lifts_no_test():
    device = corrected(passed("stationary-plant"), "second", "first", "train-locomotive")
    corrected(device, "third", "second", "train-locomotive")
    assert (device.status.state, device.status.tests) == ("test-owed", ("C", "D"))


@pytest.mark.parametrize(("stood_h", "in_time"), [(1, True), (25, False)])
def test_only_a_train_that_left_with_leave_lapses_under_way(stood_h, in_time):
    device = passed()
    device.at += timedelta(hours=stood_h)
    device.do(acts.Departed()).at += timedelta(hours=25)
    assert (device.status.may_leave, device.status.lapsed_under_way) == (False, in_time)
