"""Every folder of tests/core/log/leave/: stories through `status`, and trains through `check`.

A key that an answer leaves out is free.
"""

import json
from datetime import datetime
from pathlib import Path

import pytest

from kocnik_app.cli import main

LEAVE = Path(__file__).parents[1] / "core" / "log" / "leave"
CASES = [
    pytest.param(answers.parent / f"{name}.json", answer, id=f"{answers.parent.name}/{name}")
    for answers in sorted(LEAVE.glob("*/expected.json"))
    for name, answer in json.loads(answers.read_text(encoding="utf-8")).items()
]


def check_story(printed, answer):
    grounds = printed["grounds"]
    assert len(grounds) == 6
    assert printed["may_leave"] == all(each["holds"] for each in grounds.values())
    assert {*answer.pop("check", ())} <= {*printed["check"]}
    if answer.get("until"):
        until = datetime.fromisoformat(answer.pop("until"))
        assert datetime.fromisoformat(printed["until"]) == until
    if "ground" in answer:
        assert not grounds[answer.pop("ground")]["holds"]
    if "conditions" in answer:
        kinds, wanted = {each["kind"] for each in printed["conditions"]}, answer.pop("conditions")
        assert kinds >= {*wanted} if wanted else not kinds


def check_train(printed, answer):
    blocks = {each["rule"] for each in printed["findings"] if each["severity"] == "block"}
    assert {*answer.pop("blocks", ())} <= blocks
    if cited := answer.pop("cites", None):
        assert any(cited in each["source"] for each in printed["findings"])


@pytest.mark.parametrize(("file", "expected"), CASES)
def test_case(file, expected, capsys):
    answer, is_story = dict(expected), "train" in json.loads(file.read_text(encoding="utf-8"))
    rules = ["--rules", str(file.parent / answer.pop("rules"))] if "rules" in answer else []
    code = main(["status" if is_story else "check", str(file), "--json", *rules])
    out, err = capsys.readouterr()
    if answer.pop("refused", False):
        assert code == 2 and answer.pop("names", "") in err
        return
    assert code != 2, err
    printed = json.loads(out)
    assert code == (0 if printed.get("may_leave", printed.get("verdict") == "go") else 1)
    (check_story if is_story else check_train)(printed, answer)
    assert {key: printed[key] for key in answer} == answer


def test_no_case_lacks_its_answer():
    files = {file for file in LEAVE.glob("*/*.json") if file.name != "expected.json"}
    assert files == {case.values[0] for case in CASES}
