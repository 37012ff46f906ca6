"""A report made by train number reaches the train that has a consist."""

from datetime import timedelta

from kocnik.log import acts
from kocnik.log.by_number import news_by_number
from kocnik.log.entries import Log
from kocnik.trains.train import Train
from tests.support.days import Device, hours
from tests.support.trains import freight_train


def by_number(event, hour):
    twin = Device("driver", Log("twin"), hours(hour))
    met = acts.Formed(train=Train(kind="freight", number="40101"), under_way=True)
    return twin.do(met, acts.Reported(event=event))


def hears(device, twin):
    device.log = device.log.merged(news_by_number(device.log, device.status, twin.log, "office"))
    return device


def at(device, hour):
    device.at = hours(hour)
    return device


def test_a_test_a_made_in_the_cold_holds_for_an_hour():
    device = hears(at(Device.forming(freight_train()), 2).test(), by_number("cold-stand", 1.5))
    assert at(device, 2.9).status.may_leave
    assert at(device, 3.1).status.tests == ("A",)  # U 26.4


def test_the_cold_of_yesterdays_train_of_that_number_is_not_todays():
    device = hears(Device.forming(freight_train()).test(), by_number("cold-stand", -20))
    assert at(device, 2).status.may_leave


def test_a_doubt_reaches_a_train_whose_test_a_is_days_old():
    device = Device.forming(freight_train()).test()
    for hour in (20, 40, 60):
        at(device, hour).do(acts.Departed())
    assert at(device, 62).status.may_leave
    assert hears(device, by_number("doubt", 61)).status.tests == ("A",)


def test_a_doubt_dated_by_a_slow_clock_counts_at_its_true_time():
    device, twin = Device.forming(freight_train()).test(), by_number("doubt", -4)
    report = twin.last[-1]
    twin.do(acts.Redated(entries=[report.id], made_at=report.at + timedelta(hours=5)))
    assert hears(at(device, 2), twin).status.tests == ("A",)
