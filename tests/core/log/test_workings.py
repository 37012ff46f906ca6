"""A train lives past its first departure, and its vehicles past its number."""

import pytest

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.by_number import news_by_number
from kocnik.log.entries import Log
from kocnik.log.next_working import id_after, late_news, next_working
from kocnik.rulebooks.rulebook import load_rulebook
from tests.support.days import Device, hours, told
from tests.support.trains import freight_train, wagon

SECTIONS = [
    {"to": "Demo Gora", "gradient_permille": -8},
    {"to": "Demo Luka", "gradient_permille": 0},
]
TRAIN = freight_train(sections=SECTIONS)
BACK = freight_train(number="40102", sections=[{"gradient_permille": -3}])
ROUTE = BACK.model_dump(
    mode="json", include={"number", "speed_kmh", "stopping_distance_m", "sections"}
)
A, DEPART, ARRIVE = (0, "test", {"tests": ["A"]}), (1, "depart"), (3, "arrive")
NEXT = (4, "next", {"values": ROUTE, "loads": "same"})


def put(hour, position=None, **values):
    return hour, "set", {"position": position, "values": values}


def reach(hour, station="Demo Gora"):
    return hour, "reach", {"station": station}


def rules(now):
    return [reason.rule for reason in now.reasons]


def test_the_place_follows_the_log():
    on_the_line = A, DEPART, put(1.5, place="open-line")
    days = [
        (A,),
        (A, DEPART),
        on_the_line,
        (*on_the_line, (1.6, "depart")),
        (*on_the_line, reach(2)),
    ]
    places = [told(TRAIN, *day).train.place for day in days]
    assert places == ["origin", "en-route", "open-line", "open-line", "en-route"]


def test_a_station_leaves_its_sections_behind_and_the_last_is_the_arrival():
    now = told(TRAIN, A, DEPART, reach(2, "demo  gora"))
    assert ([each.to for each in now.train.sections], now.until) == (["Demo Luka"], hours(26))
    arrived = told(TRAIN, A, DEPART, reach(2, "Demo Luka"))
    assert arrived.has_ended and not arrived.may_leave and arrived.headline("en") == "ARRIVED"


def test_a_station_that_is_not_ahead_is_refused_by_name():
    with pytest.raises(InputError, match=r"Demo Gora.*Demo Luka"):
        told(TRAIN, A, DEPART, reach(2), reach(3))


def test_leave_to_the_next_station_ends_there():
    failed = put(1.5, place="open-line", speed_kmh=20), put(1.5, 1, brake="isolated")
    steep = TRAIN.changed(sections=[SECTIONS[0] | {"gradient_permille": -12}, SECTIONS[1]])
    assert told(steep, A, DEPART, *failed).may_leave  # U 43.2
    assert rules(told(steep, A, DEPART, *failed, reach(2))) == ["station-reached"]


@pytest.mark.parametrize(
    ("before", "owed", "stops"),
    [
        ([], (), []),
        ([(2, "event", {"event": "doubt"})], ("A",), ["doubt"]),
        ([put(2, 3, brake="isolated"), put(2, 3, brake="on")], ("B",), ["brake-restored"]),
        ([put(2, 3, braked_t={"P": 50})], (), ["unseen"]),
        ([(2, "remove", {"positions": [3], "mistake": True})], (), ["list-corrected"]),
    ],
)
def test_a_next_working_sheds_nothing_that_was_owed(before, owed, stops):
    now = told(TRAIN, A, DEPART, *before, ARRIVE, NEXT)
    assert (now.tests, rules(now), now.train.place) == (owed, stops, "origin")


def test_its_test_a_counts_for_a_day():
    assert told(TRAIN, A, DEPART, ARRIVE, (24, *NEXT[1:])).tests == ("A",)  # U 28.8


def test_its_loads_are_given_in_the_new_order():
    given = {"values": ROUTE, "reverse": True, "loads": [0, 1, 2, 3, 4]}
    now = told(TRAIN, A, DEPART, ARRIVE, (4, "next", given))
    assert [each.load_t for each in now.train.vehicles[1:]] == [0, 1, 2, 3, 4]
    assert now.train.vehicles[1].number == wagon(5).number and now.grounds["figures"].holds
    with pytest.raises(InputError, match=r"log\[4\].loads"):
        told(TRAIN, A, DEPART, ARRIVE, (4, "next", {"loads": [1]}))


def test_a_number_that_an_earlier_release_changed_on_the_way_puts_the_route_in_doubt():
    yard = Device.forming(TRAIN).test().do(acts.Departed(), acts.Changed(values={"number": "7"}))
    assert yard.rules == ["route-in-doubt"] and yard.status.train.speed_kmh == 80
    assert yard.do(acts.Changed(values={"speed_kmh": 70})).status.may_leave


def going_on(earlier, later=None, name="conductor"):
    later = later or Device(name, Log(id_after(earlier.log.train_id)), earlier.at)
    entries = next_working(
        earlier.log,
        earlier.status,
        later.log,
        earlier.at,
        later.author,
        journey=BACK,
        same_loads=True,
    )
    for each in (earlier, later):
        each.log = each.log.merged(e for e in entries if e.train_id == each.log.train_id)
    return later


@pytest.fixture
def arrived():
    return Device.forming(TRAIN).test(record="r1").do(acts.Departed(), acts.Arrived())


def test_the_vehicles_take_the_place_of_a_plans_usual_consist(arrived):
    plan = Device("office", Log("plan")).do(acts.Formed(train=freight_train(2, number="40104")))
    now = going_on(arrived, plan).status
    assert (now.may_leave, now.train.number, now.train.vehicles) == (True, "40104", TRAIN.vehicles)
    assert not arrived.do(acts.Confirmed()).status.may_leave and arrived.status.has_ended


def test_a_doubt_on_the_plan_stands(arrived):
    plan = Device("office", Log("plan")).do(acts.Formed(train=BACK), acts.Reported(event="doubt"))
    assert going_on(arrived, plan).status.tests == ("A",)


def test_two_who_continue_one_train_make_one(arrived):
    other = going_on(arrived.copy("other"), name="other")
    now = going_on(arrived).hear(other).status
    assert now.may_leave and now.train.vehicles == TRAIN.vehicles


@pytest.mark.parametrize(
    ("news", "record", "stops"),
    [
        (lambda _: acts.Reported(event="doubt"), None, ["late-news"]),
        (lambda _: acts.Doubted(), "r1", ["late-news"]),
        (lambda _: acts.Reported(event="driver-changed"), None, ["driver-changed"]),
        (
            lambda at: acts.Changed(vehicle=at(6), values={"brake": "isolated"}),
            None,
            ["last-vehicle"],
        ),
        (lambda at: acts.Removed(vehicles=[at(3)]), None, ["unentered", "vehicles-removed"]),
        (lambda at: acts.Looked(vehicles=[at(3)]), None, []),
        (lambda _: acts.Closed(why="continued", into="another"), None, ["unentered"]),
        (lambda _: acts.Closed(why="disbanded"), None, ["unentered"]),
        (lambda _: acts.Closed(why="cancelled"), None, []),
    ],
)
def test_what_the_earlier_log_hears_afterwards_reaches_the_later(arrived, news, record, stops):
    office = arrived.copy("office")
    later = going_on(arrived)
    office.do(news(office.vehicle), record=record).hear(arrived)
    later.log = later.log.merged(late_news(office.log, later.log, load_rulebook()))
    assert later.rules == stops and late_news(office.log, later.log, load_rulebook()) == []


def test_a_log_is_as_small_after_many_workings_as_after_two(arrived):
    sizes, unit = [], arrived
    for _ in range(20):
        unit = going_on(unit).test().do(acts.Departed(), acts.Arrived())
        sizes.append(sum(len(entry.text) for entry in unit.log))
    assert sizes[-1] <= 1.05 * sizes[1]


def test_a_report_by_number_reaches_a_train_that_has_stood_for_days():
    yard = Device.forming(TRAIN).test()
    twin = Device("conductor", Log("twin"), hours(72)).do(acts.Reported(event="doubt"))
    yard.log = yard.log.merged(news_by_number(yard.log, yard.status, twin.log, "conductor"))
    yard.at = twin.at
    assert yard.do(acts.Confirmed()).status.tests == ("A",)  # U 26.4
