"""Made-up lists in the shapes that railways' offices send, each with its right result."""

import json
from pathlib import Path

import pytest

from kocnik.braking.check import check_train
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.vehicle_number import digits
from kocnik.wagon_lists.wagon_list import read_wagon_list

LISTS = Path(__file__).with_name("lists")
CASES = json.loads((LISTS / "expected.json").read_text(encoding="utf-8"))


def part_of(vehicle, expected):
    """A load device's keys that are not set are not written in the cases."""
    device = vehicle["load_device"] or {}
    given = {key: value for key, value in device.items() if value is not None}
    return {key: (given or None) if key == "load_device" else vehicle[key] for key in expected}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_list_gives_its_vehicles_without_a_question(case):
    preview = read_wagon_list((LISTS / case["file"]).read_bytes())
    assert [question.message("en") for question in preview.questions] == []
    read = [
        vehicle.model_dump(mode="json") | {"number": digits(vehicle.number)}
        for vehicle in preview.vehicles
    ]
    for vehicle, expected in zip(read, case["vehicles"], strict=True):
        assert part_of(vehicle, expected) == expected
    for position, keys in case.get("absent", {}).items():
        assert not any(read[int(position) - 1][key] for key in keys)
    if "check" in case:
        result = check_train(preview.train, load_rulebook())
        assert {key: getattr(result, key) for key in case["check"]} == case["check"]
