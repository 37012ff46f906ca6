"""A pass of release 1.0.0 is placed by its tablet's clock. A wrong clock must hide nothing."""

from datetime import timedelta

import pytest

from kocnik.log import acts
from kocnik_app.office import clock
from tests.office.support import Tablet, now
from tests.office.trains.test_logs import ago, formed, record_of

AFTER_A_DOUBT = {"events": ["doubt"]}


def test_a_failure_is_not_hidden_by_a_clock_that_was_set_back(tablet):
    tablet.push(
        record_of(at=ago(hours=1)), record_of(at=ago(hours=3), sequence=2, outcome="failed")
    )
    assert "failed" in tablet.train("train").rules


def test_a_failure_is_not_hidden_by_another_tablets_slow_clock(app, db, tablet):
    tablet.push(record_of(at=ago(hours=1)))
    failure = record_of(at=ago(hours=5, minutes=20), tablet_id="slow", outcome="failed")
    Tablet(app, db, "slow").push(failure, sent_at=ago(hours=5))
    assert "failed" in tablet.train("train").rules


def test_a_pass_that_is_dated_ahead_of_its_arrival_settles_nothing(tablet):
    tablet.push(record_of(at=now() + timedelta(hours=2)))
    assert tablet.train("train").status.tests == ("A",)


@pytest.mark.parametrize("heard_in_time", [True, False])
@pytest.mark.parametrize("failed", [True, False])
def test_a_pass_answers_only_what_the_office_had_heard_when_it_began(
    tablet, set_clock, heard_in_time, failed
):
    device = formed(at=ago(hours=4)).test()
    device.test(outcome="failed") if failed else device.do(acts.Reported(event="doubt"))
    set_clock(-2 * clock.HOUR if heard_in_time else -clock.MINUTE)
    tablet.sync(device)
    set_clock(0)
    tablet.push(record_of(at=ago(hours=1), plan=AFTER_A_DOUBT))
    assert tablet.train("train").status.may_leave == heard_in_time
