import pytest

from kocnik.trains.consist_edits import brake_restored, insert, move, put, remove, reverse
from tests.support.trains import wagon

ON, OFF = {"braked_t": {"P": 24}}, {"braked_t": {"P": 24}, "brake": "isolated"}


@pytest.mark.parametrize(
    ("operation", "arguments", "expected"),
    [
        (insert, (1, "x", "y"), "xyLabc"),
        (insert, (5, "x"), "Labcx"),
        (remove, (2,), "Lbc"),
        (put, (4, "x"), "Labx"),
        (put, (5, "x"), "Labcx"),
        (move, (2, 4), "Lbca"),
        (move, (4, 1), "cLab"),
        (reverse, ([2, 3, 4],), "Lcba"),
        (reverse, ([],), "Labc"),
        (reverse, (), "cbaL"),
    ],
)
def test_an_operation_gives_a_new_order_and_leaves_the_old(operation, arguments, expected):
    order = list("Labc")
    assert operation(order, *arguments) == list(expected)
    assert order == list("Labc")


@pytest.mark.parametrize(
    ("before", "now", "restored"),
    [
        ({"brake": "isolated"}, {}, True),
        ({"defects": ["no-loaded"]}, {}, True),
        ({"distributors": [ON, OFF]}, {"distributors": [OFF, ON]}, True),
        ({"distributors": [ON, OFF]}, {}, True),
        ({"distributors": [ON, ON]}, {}, False),
        ({"distributors": [ON, ON]}, {"distributors": [ON, OFF]}, False),
        ({"brake": "isolated"}, {"defects": ["self-releasing"]}, False),
        ({}, {"brake": "isolated"}, False),
        ({}, {"position": "G"}, False),
    ],
)
def test_a_brake_is_restored_when_more_of_it_counts(before, now, restored):
    assert brake_restored(wagon(**before), wagon(**now)) is restored
