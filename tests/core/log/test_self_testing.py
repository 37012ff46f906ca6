"""A series that the operator names is tested by its driver, daily, and only under those rules."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from kocnik.log.entries import Log
from kocnik.log.status import status
from kocnik.log.story import read_story
from kocnik.procedure.planning import procedure_for
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.vehicle_edits import with_cock
from tests.support.trains import coach, locomotive, train_of, unit_7123, wagon
from tests.support.units import commuter_train, self_testing_rulebook, unit_6112

RULES, START = self_testing_rulebook(), datetime(2026, 3, 2, 5, tzinfo=UTC)
BY_DRIVER = {"do": "test", "tests": ["A"], "by": "driver"}


def after(*lines, train=None, told_under=RULES, judged_under=RULES, hours=1):
    log = [{"at": (START + timedelta(minutes=at)).isoformat(), **e} for at, e in enumerate(lines)]
    written = (train or commuter_train()).model_dump(mode="json", exclude_defaults=True)
    story = read_story(json.dumps({"train": written, "log": log}), told_under)
    return status(
        Log(story.entries[0].train_id, story.entries), judged_under, START + timedelta(hours=hours)
    )


def test_the_driver_clears_it_only_under_the_operators_rules():
    assert after().procedure == "full-self"
    assert after(BY_DRIVER).may_leave
    assert after(BY_DRIVER, judged_under=load_rulebook()).tests == ("A",)
    assert after(BY_DRIVER, told_under=load_rulebook()).tests == ("A",)


def test_nobody_else_makes_the_drivers_test():
    assert after(BY_DRIVER | {"by": "inspector", "procedure": "full-self"}).tests == ("A",)


def test_an_inspectors_walk_still_counts():
    assert after({"do": "test", "tests": ["A"]}).may_leave


def test_test_a_is_owed_every_day():
    assert after(BY_DRIVER, hours=23).tests == ()
    assert after(BY_DRIVER, hours=24).events == ("day-of-unit",)


@pytest.mark.parametrize(
    "other", [coach(), unit_7123(), unit_6112(role="dead"), unit_6112(series="6 111")]
)
def test_a_mixed_train_is_walked(other):
    train = commuter_train(unit_6112(), other)
    assert procedure_for(train, ["A"], ["6 112", "6 111", "7 123"]) == "full"


def test_a_locomotives_bogie_that_is_restored_owes_a_test():
    bogies = [{"braked_t": {"P": 30}}] * 2
    engine = locomotive(distributors=bogies, bogie_speeds=[{"braking": 1, "speed_kmh": 80}])
    train = train_of(with_cock(engine, "isolated", 1), wagon(1), wagon(2))
    tested = {"do": "test", "tests": ["A"]}
    assert after(tested, train=train).may_leave
    restored = {"do": "set", "position": 1, "values": {"distributors": bogies}}
    assert after(tested, restored, train=train).tests == ("C",)
