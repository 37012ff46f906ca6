"""What the third edition brought, beside the rule cases: whole trains, advice and old records."""

import json
from pathlib import Path

import pytest

from kocnik.braking.calculation.top_speed import top_speed
from kocnik.braking.check import check_train
from kocnik.braking.levers import wanted_levers
from kocnik.braking.remedies import find_remedies
from kocnik.catalogues.series import typical_types
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.train import Train, Vehicle
from tests.core.braking.shorthand import train_of

RULEBOOK, SECOND = load_rulebook(), load_rulebook(edition=2)
TRAINS = Path(__file__).parent / "trains"
EXPECTED = json.loads((TRAINS / "expected.json").read_text(encoding="utf-8"))


def train_named(name):
    return Train.model_validate_json((TRAINS / f"{name}.json").read_bytes())


@pytest.mark.parametrize("name", EXPECTED)
def test_train(name):
    result, expected = check_train(train_named(name), RULEBOOK), dict(EXPECTED[name])
    blocks = {each.rule for each in result.findings if each.severity == "block"}
    assert blocks >= set(expected.pop("blocks", ()))
    assert {key: getattr(result, key) for key in expected} == expected


@pytest.mark.parametrize("name", [name for name in EXPECTED if "verdict" in EXPECTED[name]])
def test_the_second_edition_let_these_go(name):
    result = check_train(train_named(name), SECOND)
    assert not {each.rule for each in result.findings} & {"too-fast", "too-many-units"}


def test_the_second_edition_counted_h_in_towing():
    assert check_train(train_named("7123-tows-another"), SECOND).actual_braked_t == 226 + 143


def test_the_catalogue_proposes_the_speeds_of_the_tables():
    for each in (each for each in typical_types() if each.max_speed_kmh):
        vehicle = Vehicle(type="traction", series=each.name + (each.units or "")[:3])
        assert top_speed(vehicle, RULEBOOK).speed_kmh == each.max_speed_kmh, each.key


def test_r_coaches_with_an_s_wagon_are_set_to_p():
    train = train_of("loco", "wagon speed_regime=S", "3 r-coach", kind="passenger")
    assert [each.position for each in wanted_levers(train, RULEBOOK)] == ["P"] * 5
    remedy = find_remedies(train, RULEBOOK)[0]
    assert [each.position for each in remedy.train.vehicles] == ["P"] * 5


def test_unmarked_wagons_are_slowed():
    [remedy] = find_remedies(train_named("unmarked-wagons-at-110"), RULEBOOK)
    assert remedy.train.speed_kmh == 100


@pytest.mark.parametrize(
    ("line", "place", "position"),
    [("loco", "en-route", "R"), ("loco position=none", "origin", "P"), ("loco", "origin", None)],
)
def test_the_lever_of_a_freight_locomotive_with_no_wagons(line, place, position):
    assert wanted_levers(train_of(line, place=place), RULEBOOK)[0].position == position
