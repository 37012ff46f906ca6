from decimal import Decimal

import pytest

from kocnik.base.errors import InputError
from kocnik.procedure.describe import describe_check
from kocnik.procedure.planning import check_plan
from kocnik.procedure.sealing import result_of, wagon_lists
from kocnik.records.run import Tester
from tests.support.trains import (
    coach,
    freight_train,
    locomotive,
    passenger_train,
    train_of,
    wagon,
)
from tests.support.walking import Walk, plan_for

MANUAL = {"kind": "manual", "empty_t": 22, "loaded_t": 50, "changeover_t": 45, "lever": "loaded"}


def walk_of(train=None, **plan):
    return Walk(plan_for(train or freight_train(3), **plan))


def each(step, *positions):
    return [(step, position) for position in positions]


def positions(refs):
    return [ref.position for ref in refs]


def test_the_order_of_u_27_and_the_locomotive_is_not_a_wagon():
    walk = walk_of()
    assert walk.finish() == [
        ("charge", None),
        *each("inspect", 2, 3, 4),
        *each("inspect-back", 4, 3, 2),
        ("leak", None),
        ("apply", None),
        *each("applied", 2, 3, 4),
        ("release", None),
        *each("released", 4, 3, 2),
    ]
    assert walk.progress.outcome == "passed"


def test_only_working_brakes_are_tried_and_a_dead_locomotive_is_hauled():
    dead = locomotive(role="dead")
    train = train_of(
        locomotive(), wagon(1, brake="none"), dead, wagon(2, brake="isolated"), wagon(3)
    )
    done = walk_of(train).finish()
    assert [at for step, at in done if step == "inspect"] == [2, 3, 4, 5]
    assert [at for step, at in done if step == "applied"] == [3, 5]
    assert [at for step, at in done if step == "released"] == [5, 4, 3]


@pytest.mark.parametrize(
    ("vehicle", "expected"),
    [
        (wagon(friction="cast-iron"), ["blocks-applied"]),
        (wagon(friction="composite"), ["composite-applied"]),
        (
            wagon(load_device=MANUAL | {"kind": "automatic", "lever": None}),
            ["any-applied", "changeover-pins"],
        ),
        (coach(friction="disc"), ["indicator-applied"]),
        (coach(friction="cast-iron"), ["blocks-applied", "high-stage"]),
        (coach(friction="cast-iron", position="P"), ["blocks-applied"]),
        (coach(friction="composite"), ["composite-applied", "low-stage-only"]),
    ],
)
def test_the_checks_fit_the_vehicle(vehicle, expected):
    assert walk_of(train_of(locomotive(), vehicle)).until("applied", 2).checks() == expected


@pytest.mark.parametrize(
    ("train", "after", "within"),
    [
        (freight_train(), "4.6", True),
        (freight_train(), "4.59", False),
        (passenger_train(), "4.7", True),
        (passenger_train(), "4.69", False),
    ],
)
def test_leak_limits_of_u_27_4(train, after, within):
    walk = walk_of(train).until("leak").see("measured", values=[5, Decimal(after)])
    assert walk.progress.readings[-1].within_limits is within
    assert walk.at == (("apply", None) if within else ("leak", None))


def test_a_failed_leak_test_must_be_mended_and_made_again():
    walk = walk_of().until("leak").see("measured", values=[5, 4.2])
    for kind, values in (("confirmed", []), ("measured", [5, 5])):
        with pytest.raises(InputError, match="defect first"):
            walk.see(kind, values=values)
    assert walk.defect("train-leaks", "mended").at == ("leak", None)
    assert walk.see("measured", values=[5, 4.9]).at == ("apply", None)


def test_a_leaking_vehicle_must_be_named():
    walk = walk_of().until("leak").see("measured", values=[5, 4.2])
    with pytest.raises(InputError, match="Choose the vehicle"):
        walk.defect("train-leaks", "set-out")
    assert len(walk.defect("train-leaks", "set-out", vehicle=3).progress.train.vehicles) == 3


@pytest.mark.parametrize(
    ("timed", "values", "cause"),
    [
        (True, [5, 5, 59], "not over yet"),
        (True, [5, 5], "does not belong"),
        (False, [0, 0], "not the working pressure"),
        (False, [5, 5.2], "rose"),
    ],
)
def test_readings_that_prove_nothing_are_refused(timed, values, cause):
    walk = walk_of().until("leak")
    if timed:
        walk.see("timed")
    with pytest.raises(InputError, match=cause):
        walk.see("measured", values=values)


def test_a_sweep_covers_one_walk_only():
    walk = walk_of().until("applied", 2)
    assert walk.see("swept", through=3).at == ("applied", 4)
    with pytest.raises(InputError):
        walk.see("swept", through=2)
    assert walk.see("swept", through=4).at == ("release", None)


def test_an_isolated_brake_leaves_skm_at_once_and_undo_brings_it_back():
    walk = walk_of().until("applied", 3).defect("no-apply", "isolated")
    assert walk.at == ("applied", 4)
    assert result_of(walk.progress).actual_braked_t == 56 + 2 * 48
    assert positions(wagon_lists(walk.progress).isolated) == [3]
    assert walk.see("undo").at == ("applied", 3)
    assert result_of(walk.progress).actual_braked_t == 56 + 3 * 48


def test_a_mended_brake_is_applied_again():
    walk = walk_of().until("applied", 3).defect("no-apply", "mended")
    assert walk.finish()[:3] == [("reapply", None), *each("applied", 3, 4)]


def test_a_stuck_brake_is_tried_again_and_then_must_be_isolated():
    walk = walk_of().until("released", 3).defect("no-release", "mended")
    assert [walk.at, walk.sound().at, walk.sound().at] == [
        ("released", 2),
        ("apply", None),
        ("applied", 3),
    ]
    walk.until("released", 3)
    with pytest.raises(InputError):
        walk.defect("no-release", "mended")
    assert walk.defect("no-release", "isolated").checks() == ["isolated-released"]
    assert walk.progress.defects[-1].label


def test_several_stuck_brakes_put_the_last_vehicle_into_the_repeat():
    walk = walk_of(freight_train(4)).until("released", 3)
    walk.defect("no-release", "mended").defect("no-release", "mended")
    assert [at for step, at in walk.finish() if step == "applied"] == [2, 3, 5]


def test_releasing_every_brake_by_hand_starts_test_a_again():
    walk = walk_of().until("released", 4)
    for _ in range(3):
        walk.defect("no-release", "mended")
    assert walk.at == ("charge", None)


def test_setting_out_after_the_leak_test_calls_for_the_leak_test_and_c_and_d():
    walk = walk_of(freight_train(4)).until("applied", 3).defect("damage", "set-out")
    assert walk.finish()[-7:] == [
        ("leak", None),
        ("apply", None),
        *each("applied", 4, 5),
        ("release", None),
        *each("released", 5, 4),
    ]


def test_setting_out_before_the_leak_test_needs_no_repeat():
    walk = walk_of().until("inspect", 3).defect("pipe-defect", "set-out")
    assert [step for step, _ in walk.finish()].count("leak") == 1


def test_a_reset_lever_counts():
    wrong = wagon(braked_t={}, load_device=MANUAL | {"lever": "empty"})
    walk = walk_of(train_of(locomotive(), wrong))
    assert result_of(walk.progress).verdict == "no-go"
    walk.until("inspect", 2).defect("lever-wrong", "mended")
    assert (result_of(walk.progress).verdict, result_of(walk.progress).actual_braked_t) == (
        "go",
        106,
    )


def test_all_five_lists_of_annex_vii():
    train = passenger_train(
        coach(1),
        coach(2, friction="cast-iron"),
        coach(3, position="R+Mg", friction="disc"),
        wagon(4, braked_t={}, load_device=MANUAL),
        coach(5),
    )
    walk = walk_of(train)
    walk.until("applied", 2).defect("no-apply", "isolated")
    walk.defect("no-high-stage", "reduced")
    walk.until("applied", 5).defect("no-loaded", "reduced")
    walk.until("applied", 6).defect("self-releasing", "not-counted")
    walk.until("mg", 4).defect("no-mg", "reduced")
    assert {name: positions(refs) for name, refs in wagon_lists(walk.progress)} == {
        "isolated": [2],
        "no_high_stage": [3],
        "no_mg": [4],
        "no_loaded": [5],
        "not_counted": [6],
    }


def test_ep_and_mg_are_tested_between_apply_and_release():
    train = passenger_train(coach(1, position="R+Mg"), coach(2), ep=True, brake_override=True)
    done = walk_of(train).finish()
    start = done.index(("applied", 3)) + 1
    assert done[start : start + 4] == [
        ("ep-circuit", None),
        ("mg-ready", None),
        ("mg", 2),
        ("release", None),
    ]


def test_a_failed_ep_circuit_takes_ep_off_the_train():
    walk = walk_of(passenger_train(ep=True)).until("ep-circuit").defect("ep-fault", "reduced")
    assert not walk.progress.train.ep


def worded(walk):
    progress = walk.progress
    checks = progress.consist.checks(progress.task)
    return " ".join(describe_check(c, progress.task, progress.consist, "hr") for c in checks)


def test_figures_that_depend_on_the_train():
    unit = locomotive(series="7 221 000")
    assert "4 bara" in worded(walk_of(train_of(unit, kind="multiple-unit")).until("apply"))
    assert "4,5 bara" in worded(walk_of().until("apply"))
    assert "20 mm" in worded(walk_of(passenger_train(), international=True).until("inspect", 2))
    assert "10 mm" in worded(walk_of(passenger_train()).until("inspect", 2))
    assert "winter-both-sides" in walk_of(winter=True).until("released", 4).checks()


FRONT = Tester(name="Demo 1", role="inspector", first=1, last=3)
REAR = Tester(name="Demo 2", role="inspector", first=4, last=6)


def test_two_inspectors_each_confirm_their_own_part():
    walk = walk_of(freight_train(5), testers=[FRONT, REAR]).until("inspect", 2)
    assert walk.progress.sweepable() == [2, 3]
    walk.see("swept", through=3).sound()
    assert [seen.worker for seen in walk.observations[-2:]] == ["Demo 1", "Demo 2"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"testers": [Tester(name="Demo", role="conductor")]}, "may not make"),
        (
            {"testers": [Tester(name="Demo", role="train-manager")], "means": "stationary-plant"},
            "may not make",
        ),
        ({"testers": [FRONT, REAR.changed(first=5)]}, "cover the whole train"),
        ({"station": ""}, "station"),
    ],
)
def test_plans_that_u_25_forbids(fields, cause):
    with pytest.raises(InputError, match=cause):
        check_plan(plan_for(freight_train(5), **fields))
