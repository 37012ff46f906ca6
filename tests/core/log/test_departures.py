"""Whether a train had leave when it left."""

from datetime import timedelta

from kocnik.log import acts
from kocnik.log.departures import departures
from kocnik.log.true_times import logged_by
from kocnik.rulebooks.rulebook import load_rulebook
from tests.support.days import Device, hours
from tests.support.trains import freight_train

LEFT = acts.Departed()


def formed():
    return Device.forming(freight_train())


def without_leave(device):
    return [each.without_leave for each in departures(device.log, lambda _: load_rulebook())]


def test_the_status_before_it_left_decides_and_nothing_after():
    assert without_leave(formed().test()) == []
    assert without_leave(formed().test().do(LEFT).do(acts.Reported(event="doubt"))) == [False]
    assert without_leave(formed().do(LEFT).test().do(LEFT)) == [True, False]


def test_leave_that_has_lapsed_is_none():
    device = formed().test()
    device.at += timedelta(hours=25)
    assert without_leave(device.do(LEFT)) == [True]


def test_a_departure_counts_once_and_also_if_only_its_arrival_is_logged():
    assert without_leave(formed().do(LEFT).do(LEFT).do(acts.Arrived())) == [True]
    assert without_leave(formed().do(acts.Arrived())) == [True]
    device = formed().do(LEFT)
    assert without_leave(device.do(acts.TakenBack(entries=[device.last[0].id]))) == []


def test_late_news_of_what_came_before_gives_or_takes_the_leave():
    driver = formed()
    inspector = driver.copy("inspector").test(record="r")
    driver.at = hours(1)
    assert without_leave(driver.do(LEFT)) == [True]
    assert without_leave(driver.hear(inspector)) == [False]
    assert without_leave(driver.do(acts.Doubted(), record="r")) == [True]


def test_the_log_of_a_past_moment_goes_by_true_times():
    device = formed()
    device.at = hours(9)
    tested = device.test().last[0]
    assert tested.id not in logged_by(device.log, hours(2))
    device.do(acts.Redated(entries=[tested.id], made_at=hours(1)))
    device.log = logged_by(device.log, hours(2))
    device.at = hours(2)
    assert device.status.until == hours(25)
