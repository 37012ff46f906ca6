import pytest

from kocnik.braking.check import check_train
from kocnik.braking.conditions import after_failures
from kocnik.rulebooks.rulebook import load_rulebook
from tests.core.braking.shorthand import train_of

RULEBOOK = load_rulebook()
FAILED_LOCO = ("loco brake=isolated", "5 wagon")
DOUBLE_HEADED = ("2 loco", "5 wagon")
BROKEN_PIPE = ("loco", "4 wagon", "wagon pipe_broken=true")
ON_THE_LINE = {"place": "open-line"}
VALVE = {"lead_valve_failed": True, "speed_kmh": 60}


@pytest.mark.parametrize(
    ("vehicles", "keys", "source", "expected"),
    [
        (FAILED_LOCO, ON_THE_LINE | {"speed_kmh": 50, "gradient": -10}, "U 43.2", [50]),
        (FAILED_LOCO, {"place": "en-route", "speed_kmh": 40}, "U 43.2", [40]),
        (FAILED_LOCO, ON_THE_LINE | {"speed_kmh": 20, "gradient": 11}, "U 43.2", [20, "next"]),
        (DOUBLE_HEADED, ON_THE_LINE | VALVE, "U 40.4", [60, "next"]),
        (DOUBLE_HEADED, {"place": "en-route"} | VALVE, "U 40.4", [60]),
        (BROKEN_PIPE, ON_THE_LINE, "U 48.6", ["next"]),
        (("loco", "4 wagon", "isolated"), ON_THE_LINE, "U 43.9", ["next"]),
        (("loco", "4 wagon", "isolated"), ON_THE_LINE | {"crewed": True}, None, []),
        (("loco", "isolated", "4 wagon"), {"place": "en-route"}, None, []),
    ],
)
def test_what_a_failure_leaves(vehicles, keys, source, expected):
    train = train_of(*vehicles, **keys)
    assert check_train(train, RULEBOOK).verdict == "go"
    assert [
        (each.kind, each.speed_kmh, each.source) for each in after_failures(train, RULEBOOK)
    ] == [
        ("next-station", None, source) if each == "next" else ("speed", each, source)
        for each in expected
    ]


def test_a_broken_pipe_names_its_speed():
    [condition] = after_failures(train_of(*BROKEN_PIPE, speed_kmh=70, **ON_THE_LINE), RULEBOOK)
    assert "70 km/h" in condition.message
