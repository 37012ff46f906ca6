from decimal import Decimal

import pytest

from kocnik.procedure.planning import other_procedures, procedure_for
from kocnik.procedure.sealing import result_of, wagon_lists
from tests.support.trains import (
    coach,
    freight_train,
    locomotive,
    passenger_train,
    train_of,
    unit_7123,
    wagon,
)
from tests.support.walking import Walk, plan_for

DMU = train_of(unit_7123(), kind="multiple-unit", speed_kmh=120, stopping_distance_m=1300)


def shortened(tests, *checked, train=None):
    return Walk(
        plan_for(train or freight_train(5), "shortened", tests=tuple(tests), checked=checked)
    )


def applied_at(done):
    return [target for step, target in done if step == "applied"]


def test_a_shortened_test_has_the_leak_test_and_only_its_vehicles():
    done = shortened("CD", 2, 6).finish()
    assert ("leak", None) in done
    assert {target for _, target in done} == {None, 2, 6}


def test_when_the_vehicle_of_test_d_is_isolated_the_new_last_brake_is_tested():
    walk = shortened("D", 6).until("applied", 6).defect("no-apply", "isolated")
    assert applied_at(walk.finish()) == [5]


def test_when_the_vehicle_of_test_c_is_isolated_the_next_one_is_tested():
    walk = shortened("C", 2).until("released", 2).defect("no-release", "isolated")
    assert applied_at(walk.finish()) == [3]


def test_releasing_all_by_hand_ends_a_shortened_test_and_calls_for_a():
    walk = shortened("D", 6).until("released", 6).defect("all-stuck", "mended")
    assert (walk.progress.outcome, walk.progress.forces_full_test) == ("failed", True)


def test_the_ep_lines_are_checked_in_a_shortened_test():
    assert ("ep-continuity", None) in shortened("D", 5, train=passenger_train(ep=True)).finish()


def test_a_test_without_a_consist_names_vehicles_by_their_test():
    walk = shortened("CD", train=train_of(kind="passenger"))
    walk.until("applied", "D").defect("no-apply", "isolated", note="61 78 2070 004-1")
    assert walk.at == ("applied", "D")
    walk.finish()
    assert walk.progress.outcome == "passed"
    assert [ref.number for ref in wagon_lists(walk.progress).isolated] == ["61 78 2070 004-1"]
    assert result_of(walk.progress) is None


def test_which_procedure():
    assert procedure_for(DMU, ["A"]) == "full-7123"
    assert procedure_for(DMU, ["C"]) == "shortened-7123"
    assert procedure_for(freight_train(), ["C", "D"]) == "shortened"
    assert procedure_for(train_of(locomotive(), kind="light-engine"), ["A"]) == "depot"
    assert "towing-7123" in other_procedures(train_of(locomotive(), unit_7123(role="dead")))


def test_the_7123s_shortened_test_allows_no_drop_in_ten_seconds():
    walk = Walk(plan_for(DMU, "shortened-7123")).until("leak").see("timed")
    assert walk.see("measured", values=[5, 4.99, 10]).progress.out_of_limits
    assert walk.defect("dmu-fault", "mended").at == ("dmu-conditions", None)


def test_only_the_7123s_full_test_has_the_second_channel():
    second = ("dmu-second-pressure", None)
    assert second in Walk(plan_for(DMU, "full-7123")).finish()
    assert second not in Walk(plan_for(DMU, "shortened-7123")).finish()


@pytest.mark.parametrize(
    ("defects", "tonnes"),
    [
        ([], 226),
        (["dmu-h-fault"], 205),
        (["dmu-mg-fault"], 184),
        (["dmu-h-fault", "dmu-mg-fault"], 163),
    ],
)
def test_a_7123_counts_the_brakes_that_its_test_leaves(defects, tonnes):
    walk = Walk(plan_for(DMU, "full-7123")).until("dmu-rapid")
    for defect in defects:
        walk.defect(defect, "reduced")
    assert result_of(walk.progress).actual_braked_t == tonnes


def test_towing_by_another_7123_needs_no_auxiliary_coupler():
    dead, coupler = unit_7123(role="dead", position="R"), ("tow-coupler", None)
    assert coupler in Walk(plan_for(train_of(locomotive(), dead), "towing-7123")).finish()
    assert coupler not in Walk(plan_for(train_of(unit_7123(), dead), "towing-7123")).finish()


def limits_at(step, procedure, vehicle, *choices):
    walk = Walk(plan_for(train_of(vehicle), procedure))
    while walk.at[0] != step:
        chosen = set(choices) & set(walk.progress.task.step.choices)
        if chosen:
            walk.see("chosen", choice=chosen.pop())
        else:
            walk.sound()
    limit = walk.progress.consist.limit(walk.progress.task)
    return limit.at_least, limit.at_most


WAGONS, COACHES, TRACTION = "periodic-wagons", "periodic-coaches", "periodic-traction"


@pytest.mark.parametrize(
    ("step", "procedure", "vehicle", "choices", "expected"),
    [
        ("piston-stroke", TRACTION, locomotive(), [], (100, 120)),
        ("piston-stroke", TRACTION, locomotive(series="2 132 100"), [], (60, 80)),
        ("piston-stroke", TRACTION, unit_7123(), [], (None, None)),
        ("piston-stroke", COACHES, coach(), [], (None, 140)),
        ("piston-stroke", COACHES, coach(position="P", braked_t={"P": 50}), [], (105, 115)),
        ("piston-stroke", WAGONS, wagon(), ["adjuster-drv"], (130, 140)),
        ("piston-stroke", WAGONS, wagon(axles=2, load_t=0), ["adjuster-drv"], (85, 105)),
        ("piston-stroke", WAGONS, wagon(load_t=0), ["adjuster-da"], (107, 113)),
        ("piston-stroke", WAGONS, wagon(), ["adjuster-other"], (None, 150)),
        ("block-thickness", COACHES, coach(), ["composite"], (Decimal("20.1"), None)),
        ("block-thickness", "depot", locomotive(), [], (20, None)),
        ("pad-thickness", TRACTION, unit_7123(friction="disc"), [], (Decimal("5.1"), None)),
        ("disc-grooves", COACHES, coach(), ["disc"], (None, Decimal("1.2"))),
        ("clearance", COACHES, coach(friction="disc"), [], (1, 2)),
        ("clearance", WAGONS, wagon(), [], (5, 10)),
        ("adjuster-reserve", WAGONS, wagon(), ["two-adjusters", "used-blocks"], (160, None)),
        ("adjuster-reserve", WAGONS, wagon(axles=2), ["new-blocks"], (190, None)),
        ("wheel-diameter", WAGONS, wagon(), ["point-c"], (860, 880)),
        ("leak", COACHES, coach(), [], (None, Decimal("0.1"))),
    ],
)
def test_limits_of_annexes_i_iv_and_v(step, procedure, vehicle, choices, expected):
    assert limits_at(step, procedure, vehicle, *choices) == expected


def test_an_inspection_whose_only_vehicle_goes_to_the_workshop_has_failed():
    walk = Walk(plan_for(train_of(locomotive()), TRACTION)).until("piston-stroke", 1)
    walk.see("measured", values=[121]).defect("workshop-fault", "set-out")
    assert walk.progress.outcome == "failed"
