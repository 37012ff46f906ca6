"""Another vehicle owes its test (U 28.2), however the change is entered."""

import pytest

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.log.edits import edits_between, matched
from kocnik.log.story import read_story
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.consist_edits import replaced
from kocnik.trains.identity import identity, is_another, same_number
from tests.support.days import Device, story_file, told
from tests.support.trains import freight_train, locomotive, wagon

TRAIN = replaced(freight_train(), 3, wagon(number="Eas 12"))
TESTED = (0, "test", {"tests": ["A"]})
RENAMINGS = pytest.mark.parametrize(("number", "owes_b"), [("Gbs 12", True), ("EAS-12", False)])


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("Eas 12", "Gbs 12", False),
        ("Eas 12", "12", False),
        ("Eas 12", "eas-12", True),
        ("1141-101", "1 141 101", True),
        ("31 78 5375 101-2", "Eas 317853751012", True),
        ("Eas 12", None, False),
    ],
)
def test_every_comparison_gives_one_answer(one, other, same):
    one, other = wagon(number=one), wagon(number=other)
    assert (identity(one) == identity(other)) is same
    assert same_number(one, other) is same
    assert is_another(one, other) is not same


def test_without_a_number_a_vehicle_is_known_by_its_build():
    plain = wagon(number=None)
    assert identity(plain) == identity(plain.changed(load_t=0, brake="isolated"))
    assert identity(plain) != identity(plain.changed(tare_t=21))
    assert not same_number(plain, plain)
    assert not is_another(plain, wagon())
    assert is_another(locomotive(), locomotive(series="1 142 000"))


@RENAMINGS
def test_a_new_list(number, owes_b):
    device = Device.forming(TRAIN).test()
    listed = replaced(TRAIN, 3, wagon(number=number))
    now = device.do(*edits_between(TRAIN, device.status.ids, listed)).status
    assert ("B" in now.tests, now.may_leave) == (owes_b, not owes_b)


@RENAMINGS
@pytest.mark.parametrize("mistake", [False, True])
def test_in_a_story(number, owes_b, mistake):
    renamed = {"position": 3, "values": {"number": number}, "mistake": mistake}
    now, owed = told(TRAIN, TESTED, (1, "set", renamed)), owes_b and not mistake
    assert ("B" in now.tests, 3 in now.check, now.may_leave) == (owed, owed, not owes_b)
    assert now.train == replaced(TRAIN, 3, wagon(number=number))


def test_a_story_names_the_set_that_brought_a_bad_vehicle():
    bad = {"position": 3, "values": {"number": "Gbs 12", "tare_t": None}}
    story = read_story(story_file(TRAIN, TESTED, (1, "set", bad)))
    now = Device(log=story.log(), at=story.now).status
    with pytest.raises(InputError) as refusal:
        check_train(now.train, load_rulebook())
    [problem] = story.placed(refusal.value.problems, now.ids).problems
    assert problem.field_name == "log[2].values.tare_t"


def test_a_locomotive_of_another_series_is_another_in_a_list_too():
    train = freight_train()
    before = replaced(train, 1, train.vehicles[0].changed(number="141-007"))
    now = replaced(train, 1, before.vehicles[0].changed(series="1 142 000"))
    assert matched(before, list("abcdef"), now) == [None, *"bcdef"]
