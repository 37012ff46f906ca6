"""What the cards of a test ask besides the brakes' working, and what a plan must have."""

import pytest

from kocnik.base.errors import InputError
from kocnik.procedure.doubts import counts_for_more
from kocnik.procedure.planning import check_plan
from tests.support.trains import freight_train, passenger_train, wagon
from tests.support.walking import Walk, plan_for

FREIGHT = freight_train(3)
WAGONS = FREIGHT.changed(vehicles=FREIGHT.vehicles[1:])


def asked(step, train=FREIGHT, procedure="full", **fields):
    vehicle = 2 if step.startswith("inspect") else None
    progress = Walk(plan_for(train, procedure, **fields)).until(step, vehicle).progress
    return {check.id for check in progress.consist.checks(progress.task)}


def test_u_27_3_hand_brakes_secure_the_train_until_its_locomotive_does():
    assert "off-unless-securing" in asked("inspect")
    by_plant = asked("release", WAGONS, means="stationary-plant")
    assert "securing-stays" in by_plant and "securing-off" not in by_plant
    assert "securing-off" in asked("release")
    shortened = {"procedure": "shortened", "tests": ("C",), "checked": (2,)}
    assert "securing-off" in asked("release", events=("plant",), **shortened)
    assert "securing-off" not in asked("release", events=("driver-changed",), **shortened)


def test_u_45_the_driver_is_asked_and_told():
    assert "drivers-report" in asked("charge") and "tell-result" in asked("release")


def test_u_46_5_a_the_cocks():
    assert "cocks-sound" in asked("inspect-back")


def test_u_47_5_seals_where_there_are_passengers():
    assert "seals" in asked("charge", passenger_train()) and "seals" not in asked("charge")


def test_annex_i_4_1_wagons_are_charged_to_5_bar_and_no_higher():
    walk = Walk(plan_for(FREIGHT, "periodic-wagons")).until("leak")
    with pytest.raises(InputError) as refused:
        walk.see("measured", values=["5.1", "5.0"])
    assert refused.value.problems[0].key == "procedure.not-charged"
    assert walk.see("measured", values=["5.0", "4.9"]).progress.task.step.id != "leak"


def test_u_26_1_a_test_with_the_locomotive_needs_one():
    with pytest.raises(InputError) as refused:
        check_plan(plan_for(WAGONS))
    assert refused.value.problems[0].key == "due.no-locomotive"
    check_plan(plan_for(WAGONS, means="special-locomotive"))
    check_plan(plan_for(WAGONS, "periodic-wagons"))


def test_u_28_2_a_wagon_entered_whole_in_a_test_is_tried_again():
    halved = wagon(distributors=[{}, {"brake": "isolated"}])
    assert counts_for_more(halved, wagon())
    assert not counts_for_more(halved, wagon(), entered_whole=False)
