"""The drill that knows the truth, short. docs/drills.md has the commands for its long runs."""

import ast
from pathlib import Path

import pytest

from tests.browser.harness import long_run_only
from tests.drills.truth import judge
from tests.drills.truth.faults import FAULTS
from tests.drills.truth.run import find, play
from tests.drills.truth.shift import Shift

IN_THE_SHORT_RUN = ("copied-load", "twin", "condition")


@pytest.mark.parametrize("name", ["world", "judge"])
def test_the_truth_owes_nothing_to_the_product(name):
    nodes = list(ast.walk(ast.parse(Path(__file__).with_name(f"{name}.py").read_text())))
    imported = [each.module for each in nodes if isinstance(each, ast.ImportFrom)]
    imported += [a.name for each in nodes if isinstance(each, ast.Import) for a in each.names]
    assert imported and not [each for each in imported if each.startswith(("kocnik", "tests"))]


def test_the_judge_reads_the_table_as_the_article_says():
    # Annexes X and XI: a fall, the next steeper row and higher speed, and a rise (P 62.3-4).
    asked = [(700, -10, 80), (700, -9, 77), (1000, 15, 80), (700, 20, 50)]
    assert [judge.required_percent(*each) for each in asked] == [61, 61, 32, 17]


@pytest.mark.parametrize(
    ("level", "seed", "departures"), [("log", 1, 100), ("services", 2, 50), ("screens", 3, 6)]
)
def test_no_may_leave_is_false(level, seed, departures):
    counts = play(Shift(seed), level, departures).counts
    assert counts["departures"] == departures <= counts['"may leave" judged']
    assert counts["next working"] and counts["test A passed"]


def test_an_honest_day_has_no_needless_stop():
    watch = play(Shift(1, honest=True), "services", 25)
    assert watch.counts["departures"] and not watch.needless


@pytest.mark.parametrize(
    "name",
    [pytest.param(e, marks=() if e in IN_THE_SHORT_RUN else long_run_only) for e in FAULTS],
)
def test_a_fault_that_is_put_back_is_found(name):
    assert find(FAULTS[name], range(1, 41))
