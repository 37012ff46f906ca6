import tomllib
from pathlib import Path

import pytest

from kocnik.base.resources import ASSETS
from kocnik.base.texts import LANGUAGES
from kocnik.braking.check import check_train
from kocnik.braking.working import FIGURES, explain, explain_vehicle
from kocnik.rulebooks import tables
from kocnik.rulebooks.rulebook import RULEBOOKS, load_rulebook
from tests.core.braking.shorthand import train_of

KEYS = {
    "rulebook",
    "train",
    "vehicles",
    "blocks",
    "warns",
    "silent",
    "on",
    "result",
    "skm",
    "permitted",
}
SHORT = {"skm": "actual_braked_t", "permitted": "permitted_speed_kmh"}
CASES = [
    pytest.param(case, rulebook, id=f"{path.stem}: {name} ({rulebook})")
    for path in sorted((Path(__file__).parent / "cases").glob("*.toml"))
    for name, case in tomllib.loads(path.read_text(encoding="utf-8")).items()
    for rulebook in RULEBOOKS
    if case.get("rulebook", rulebook) == rulebook
]


def train_in(case):
    return train_of(*case["vehicles"], **case.get("train", {}))


@pytest.mark.parametrize(("case", "rulebook"), CASES)
def test_case(case, rulebook):
    assert set(case) <= KEYS
    result = check_train(train_in(case), load_rulebook(rulebook))

    blocks, warns = case.get("blocks", []), case.get("warns", [])
    found = {
        kind: {f.rule for f in result.findings if f.severity == kind}
        for kind in ("block", "warning")
    }
    assert found["block"] == set(blocks)
    assert result.verdict == ("no-go" if blocks else "go")
    assert found["warning"] >= set(warns)
    assert not found["warning"] & set(case.get("silent", []))
    if "on" in case:
        rule = (blocks or warns)[0]
        assert (
            sorted({at for f in result.findings if f.rule == rule for at in f.vehicles})
            == case["on"]
        )
    figures = case.get("result", {}) | {SHORT[key]: case[key] for key in SHORT if key in case}
    actual = result.model_dump(mode="json")
    assert {key: "none" if actual[key] is None else actual[key] for key in figures} == figures


def test_the_cases_reach_every_finding_and_every_line_of_working():
    """Each text is thereby shown to format, and to have an article."""
    rules, bases = set(), set()
    for case, name in (param.values for param in CASES):
        train, rulebook = train_in(case), load_rulebook(name)
        rules |= {finding.rule for finding in check_train(train, rulebook).findings}
        for language in LANGUAGES:
            lines = [
                line for figure in FIGURES for line in explain(train, rulebook, figure, language)
            ]
            lines += explain_vehicle(train, rulebook, len(train.vehicles), language)
            assert all(line.source and "None" not in line.text for line in lines)
            bases |= {line.source for line in lines}
    assert rules == set(tomllib.loads((ASSETS / "texts/findings.toml").read_text(encoding="utf-8")))
    articles = tomllib.loads(tables.builtin_tables()[tables.UPUTA])["articles"]
    assert {article for key, article in articles.items() if key.startswith("basis")} <= bases
