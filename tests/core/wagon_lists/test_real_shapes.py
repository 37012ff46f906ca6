"""Made-up lists in the shapes that railways' offices send, each with its right result."""

import json
import re
from pathlib import Path

import pytest

from kocnik.braking.check import check_train
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_number import digits
from kocnik.wagon_lists.wagon_list import read_wagon_list
from kocnik_app.cli import main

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


MORE_LISTS = LISTS.with_name("lists-2")
MORE_CASES = json.loads((MORE_LISTS / "expected.json").read_text(encoding="utf-8"))
ANSWERS = {"27-locomotive-under-total.xlsx": "engine=head"}


@pytest.mark.parametrize("case", MORE_CASES, ids=lambda case: case["file"])
def test_nothing_that_a_list_says_is_passed_over(case, capsys):
    command = ["import", str(MORE_LISTS / case["file"])]
    if case.get("must_ask") or case["file"] in ANSWERS:
        assert (case["may_ask"], main(command)) == (True, 2)
        asked = capsys.readouterr().err.splitlines()[0]
        assert all(re.search(name, asked, re.IGNORECASE) for name in case["question_names"])
    if not case.get("must_ask"):
        answer = case.get("answer") or ANSWERS.get(case["file"])
        assert main(command + ["--answer", answer] * bool(answer)) == 0
        printed = json.loads(capsys.readouterr().out)["vehicles"]
        for each, expected in zip(printed, case["vehicles"], strict=True):
            vehicle = Vehicle(**each).model_dump(mode="json") | {"number": digits(each["number"])}
            assert part_of(vehicle, expected) == expected
            assert vehicle["unknown"] == expected.get("unknown", [])
