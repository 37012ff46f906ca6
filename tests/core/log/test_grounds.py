"""Leave rests on six grounds. Each case takes the evidence for one away, or brings it back."""

from datetime import timedelta

import pytest
from pydantic import BaseModel

from kocnik.log import acts
from kocnik.log.entries import Author
from kocnik.log.status import status
from kocnik.records.answer import GROUNDS
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.field_kinds import OfTrain, marks_of
from kocnik.wire.taf import is_ready
from tests.support.days import Device, hours, told
from tests.support.trains import freight_train, locomotive, train_of, wagon

TRAIN = freight_train()
A = (0, "test", {"tests": ["A"]})
PLATE = {"kind": "automatic", "empty_t": 24, "loaded_t": 48, "changeover_t": 40}


def put(hour, position=None, mistake=True, **values):
    return hour, "set", {"position": position, "values": values, "mistake": mistake}


def event(hour, name):
    return hour, "event", {"event": name}


def made(hour, letters, **keys):
    return hour, "test", {"tests": list(letters), **keys}


def failing(now):
    assert tuple(now.grounds) == GROUNDS
    found = [ground for ground, standing in now.grounds.items() if not standing.holds]
    assert now.may_leave == (not found)
    assert now.may_leave or {reason.ground for reason in now.reasons} <= {*found}
    return found


ADD = (2, "add", {"position": 3, "vehicles": [wagon(9)]})
FORGET = (1, "remove", {"positions": [3], "mistake": True})
LOOK, CONFIRM = (2, "look", {"positions": [3]}), (3, "confirm")
DAYS = {
    "a test A gives all six": ([], []),
    "taken off as a mistake": ([FORGET], ["vehicles"]),
    "which no shortened test shows": ([FORGET, made(2, "D")], ["vehicles"]),
    "but a confirm does": ([FORGET, CONFIRM], []),
    "turned as a mistake": ([(1, "reverse", {"mistake": True})], ["vehicles"]),
    "added as a mistake, and tried": ([(*ADD[:2], ADD[2] | {"mistake": True}), made(3, "B")], []),
    "reported, and not even test A enters it": (
        [event(1, "vehicles-added"), made(2, "A")],
        ["vehicles"],
    ),
    "reported, entered and tested": ([event(1, "vehicles-added"), ADD, made(3, "BD")], []),
    "reported, and something else entered": (
        [event(1, "vehicles-removed"), ADD, made(3, "BD")],
        ["vehicles"],
    ),
    "reported, and the list is right": ([event(1, "vehicles-removed"), made(2, "D"), CONFIRM], []),
    "a stronger brake": ([put(1, 3, braked_t={"P": 50})], ["figures"]),
    "seen": ([put(1, 3, braked_t={"P": 50}), LOOK], []),
    "seen at another wagon": ([put(1, 4, braked_t={"P": 50}), LOOK], ["figures"]),
    "seen too early": ([LOOK, put(3, 3, braked_t={"P": 50})], ["figures"]),
    "a confirm is no look": ([put(1, 3, braked_t={"P": 50}), CONFIRM], ["figures"]),
    "a new test A is": ([put(1, 3, braked_t={"P": 50}), made(2, "A")], []),
    "a weaker brake": ([put(1, 3, braked_t={"P": 47})], []),
    "a plate for a fixed mass": ([put(1, 3, braked_t={}, load_device=PLATE)], ["figures"]),
    "a heavier wagon": ([put(1, 3, tare_t=21)], []),
    "a lighter one": ([put(1, 3, tare_t=19)], ["figures"]),
    "a shorter one": ([put(1, 3, length_m=13)], ["figures"]),
    "a slower one": ([put(1, 3, max_speed_kmh=90)], []),
    "a faster one": ([put(1, 3, max_speed_kmh=120)], ["figures"]),
    "no hand brake after all": ([put(1, 3, hand_brake=False)], []),
    "a load": ([put(1, 3, load_t=10)], []),
    "a wagon not yet seen": ([ADD, put(2, 3, braked_t={"P": 50}), made(3, "BD")], []),
    "no speed": ([put(1, speed_kmh=None)], ["brakes", "journey"]),
    "a shunter's test": ([event(1, "doubt"), made(2, "A", by="shunter")], ["brakes", "people"]),
}


@pytest.mark.parametrize("name", DAYS)
def test_a_day(name):
    lines, grounds = DAYS[name]
    assert failing(told(TRAIN, A, *lines)) == grounds


def test_the_edit_tells_where_a_reported_change_was():
    assert told(TRAIN, A, event(1, "vehicles-added"), ADD).check == (3, 7)  # U 28.3


DEPART = (10, "depart")


@pytest.mark.parametrize(
    ("lines", "until"),
    [
        ([], 24),
        ([DEPART], 34),
        ([DEPART, (30, "depart")], 54),
        ([(25, "depart")], 24),
        ([(30, "confirm")], 54),
        ([event(5, "driver-changed"), made(6, "C")], 30),
        ([made(6, "C")], 24),
        ([made(6, "B", yard_only=True)], 24),
        ([put(5, timetable_percent=200), DEPART, put(11, timetable_percent=None)], 24),
        ([put(5, 3, braked_t={"P": 50}), DEPART, (11, "look", {"positions": [3]})], 24),
    ],
)
def test_leave_lapses_a_day_after_its_last_evidence(lines, until):
    if not lines or lines[-1][0] < until:
        assert told(TRAIN, A, *lines, now=until - 0.1).until == hours(until)
    lapsed = told(TRAIN, A, *lines, now=max([until, *(line[0] for line in lines)]))
    assert (failing(lapsed), lapsed.next_step) == (["time"], "renew")


def test_a_lapse_asks_nothing_before_a_test_that_is_owed_anyway():
    now = told(TRAIN, A, event(30, "driver-changed"))
    assert (now.state, now.next_step) == ("test-owed", "test")


def test_a_change_that_is_being_entered_stops_every_device_until_it_is_all_in():
    phone = Device.forming(TRAIN).test()
    phone.do(acts.Reported(event="vehicles-added", entering=True), acts.Entered())
    assert phone.status.unentered == ("vehicles-added",)
    phone.do(acts.Added(behind=phone.vehicle(2), vehicles=[wagon(9)])).test("BD")
    assert failing(Device("office", phone.log, phone.at).status) == ["vehicles"]
    assert phone.do(acts.Entered()).status.may_leave


def test_a_look_answers_only_for_what_it_knew_of():
    yard = Device.forming(TRAIN).test()
    office = yard.copy("office")
    office.do(acts.Changed(vehicle=yard.vehicle(3), values={"braked_t": {"P": 50}}))
    yard.at += timedelta(minutes=5)
    yard.do(acts.Looked(vehicles=[yard.vehicle(3)]))
    assert failing(yard.hear(office).status) == ["figures"]


def test_a_figure_raised_elsewhere_on_a_wagon_just_added_waits_for_a_look():
    yard = Device.forming(TRAIN).test()
    office = yard.do(acts.Added(behind=yard.vehicle(2), vehicles=[wagon(9)])).copy("office")
    office.do(acts.Changed(vehicle=yard.vehicle(3), values={"braked_t": {"P": 60}}))
    assert failing(yard.hear(office).test("BD").status) == ["figures"]


def test_a_load_needs_a_named_author():
    yard = Device.forming(TRAIN).test()
    named, yard.author = yard.author, Author("", "tablet")
    yard.do(acts.Changed(vehicle=yard.vehicle(3), values={"load_t": 5}))
    assert failing(yard.status) == ["figures"]
    yard.author = named
    assert yard.do(acts.Changed(vehicle=yard.vehicle(3), values={"load_t": 6})).status.may_leave


def test_a_test_from_a_fast_clock_counts_only_from_the_time_that_the_office_gives_it():
    yard = Device.forming(TRAIN)
    office = yard.copy("office")
    yard.at += timedelta(days=3)
    assert failing(office.hear(yard.test()).status) == ["time"]
    office.do(acts.Redated(entries=[yard.last[0].id], made_at=hours(0)))
    assert office.status.until == hours(24)


def test_a_device_that_doubts_its_own_clock_gives_no_leave():
    yard = Device.forming(TRAIN).test()
    now = status(yard.log, load_rulebook(), yard.at, clock_doubted=True)
    assert (failing(now), now.next_step) == (["time"], "check-clock")


def test_a_test_that_the_office_voids_for_its_signer_fails_on_people():
    yard = Device.forming(TRAIN).test(record="r1").do(acts.Doubted(why="worker"), record="r1")
    assert "people" in failing(yard.status) and yard.status.tests == ("A",)


def test_a_lowered_speed_is_a_condition_and_stands_in_the_headline():
    yard = Device.forming(TRAIN).test()
    slower = [{"name": "pad", "gradient_permille": -8, "speed_kmh": 75}]
    now = yard.do(acts.Changed(values={"sections": slower}, slowed=True)).status
    assert [(each.kind, each.speed_kmh, each.section) for each in now.conditions] == [
        ("speed", 75, "pad")
    ]
    assert now.is_conditional and "75 km/h" in now.headline("hr") and not is_ready(now)
    back = [{"name": "pad", "gradient_permille": -8}]
    assert not yard.do(acts.Changed(values={"sections": back})).status.is_conditional


def test_a_speed_lowered_by_hand_is_a_condition_only_if_the_brakes_need_it():
    slowed = put(2, mistake=False, speed_kmh=50)
    assert told(TRAIN, A, slowed).conditions == ()
    out = [put(1, position, mistake=False, brake="isolated") for position in (2, 4)]
    weak = train_of(locomotive(), *(wagon(n, braked_t={"P": 30}) for n in range(1, 6)))
    assert [each.speed_kmh for each in told(weak, A, *out, slowed).conditions] == [50]


def test_a_failed_locomotive_goes_slowly_on_a_gentle_line():
    failed = (
        put(2, mistake=False, place="open-line", speed_kmh=50),
        put(2, 1, False, brake="isolated"),
    )
    now = told(TRAIN, A, (1, "depart"), *failed)
    kinds = {(each.kind, each.speed_kmh, each.source) for each in now.conditions}
    assert now.may_leave and ("speed", 50, "U 43.2") in kinds
    # Up to 10 ‰ it goes on to wherever an assisting locomotive takes over.
    assert {each.kind for each in now.conditions} == {"speed"}


def test_a_new_input_to_the_verdict_must_name_its_ground():
    class Unsaid(BaseModel):
        wind: int = 0

    with pytest.raises(TypeError, match="wind"):
        marks_of(Unsaid, OfTrain)


def test_a_figure_raised_elsewhere_during_the_first_test_waits_for_a_look():
    tablet = Device.forming(TRAIN)
    office = tablet.copy("office")
    office.do(acts.Changed(vehicle=office.vehicle(2), values={"braked_t": {"P": 78}}))
    tablet.do(acts.Placed(track="4")).test().hear(office).do(acts.Confirmed())
    assert (tablet.rules, tablet.status.reasons[0].vehicles) == (["unseen"], (2,))
    assert tablet.do(acts.Looked(vehicles=[tablet.vehicle(2)])).status.may_leave


def test_a_run_round_with_no_known_test_a_tells_of_the_24_hours():
    met = acts.Formed(train=TRAIN.changed(vehicles=()), under_way=True)
    turned = acts.Reported(event="direction-changed")
    now = Device().do(met, turned).status
    assert now.tests == ("C", "D") and "24 hours or more" in now.reasons[0].message_en
    assert "24" not in Device.forming(TRAIN).test().do(acts.Reversed()).status.reasons[0].message


def test_a_locomotive_that_waits_for_its_wagons_is_no_alarm_until_it_is_tested():
    yard = Device.forming(freight_train(0))
    assert (yard.status.state, yard.status.tests) == ("test-owed", ("A",))
    assert yard.test().status.state == "may-not-leave"


@pytest.mark.parametrize(("on_the_line", "kinds"), [((), []), ((5,), ["next-station"])])
def test_only_a_brake_lost_on_the_line_stops_at_the_next_station(on_the_line, kinds):
    def isolate(position):
        return day.do(acts.Changed(vehicle=day.vehicle(position), values={"brake": "isolated"}))

    day = Device.forming(freight_train(10, crewed=False, speed_kmh=60))
    isolate(3).test().do(acts.Departed())
    for position in on_the_line:
        isolate(position)
    now = day.do(acts.Changed(values={"place": "open-line"})).status
    assert [each.kind for each in now.conditions] == kinds and (kinds or now.may_leave)


def test_a_lowered_speed_is_still_a_condition_on_another_route():
    tablet = Device.forming(TRAIN).test().do(acts.Changed(values={"speed_kmh": 75}, slowed=True))
    tablet.do(acts.Changed(values={"sections": [{"name": "Demo", "gradient_permille": -10}]}))
    assert [each.speed_kmh for each in tablet.status.conditions] == [75]
