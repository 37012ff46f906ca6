"""Trains under an operator's rules. Wagons weigh 40 t, brake 40 t and measure 14 m on 4 axles."""

import random
from datetime import timedelta
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.braking.levers import wanted_levers
from kocnik.braking.margin import margin
from kocnik.braking.remedies import find_remedies
from kocnik.log.status import status
from kocnik.log.story import read_story
from kocnik.rulebooks import rules_file
from kocnik.rulebooks.operator_rules import limits
from kocnik.rulebooks.rulebook import load_rulebook
from tests.core.braking.random_trains import rulebooks, trains
from tests.core.braking.shorthand import train_of
from tests.support.days import DAWN, story_file
from tests.support.rules import HEAD, under

NO_HAND_BRAKES = '[warn]\nhand-brakes = "4.2"'
HEAVY = """[set]
freight_loco_g_above_mass = { value = 2000, clause = "6.0" }
loco_in_g = { above_t = 240, clause = "6.1" }
first_wagons_in_g = { above_t = 320, count = 3, clause = "6.2" }"""


def blocks(train, book):
    findings = check_train(train, book).findings
    return [(f.rule, f.vehicles, f.source) for f in findings if f.severity == "block"]


def test_skids_make_up_for_the_hand_brakes_that_are_missing():
    # 44 axles on 12 ‰ take one hand brake for 14: four. It has one, and each other is two axles.
    train = train_of("loco", "wagon holding_force_kn=21.5", "9 wagon hand_brake=false", gradient=12)
    result = check_train(train, under(NO_HAND_BRAKES))
    holding = result.holding
    assert (result.verdict, holding.hand_brakes_needed, holding.hand_brakes) == ("go", 4, (2,))
    assert (holding.skidded_axles, holding.force_kn) == (6, Decimal("21.5"))
    assert result.findings[0].message_en.startswith("Skids for 6 axles must ride")
    assert check_train(train, load_rulebook()).holding is None


def test_nothing_unknown_is_given_a_figure():
    lines = "loco", "wagon holding_force_kn=20", "wagon", "3 wagon hand_brake=false"
    steep = check_train(train_of(*lines, gradient=26, speed_kmh=40), under(NO_HAND_BRAKES))
    assert (steep.holding.skidded_axles, steep.holding.force_kn) == (None, None)
    assert any("the table does not say" in each.message_en for each in steep.findings)
    # With no route, 24 axles are counted for 25 ‰, at one hand brake for 6.
    no_route = check_train(
        train_of(*lines, sections=[], timetable_percent=50), under(NO_HAND_BRAKES)
    )
    assert (no_route.holding.route_known, no_route.holding.skidded_axles) == (False, 4)


def test_past_the_table_no_skids_stand_in_until_the_operator_gives_a_figure():
    steep = train_of("loco", "2 wagon", "4 wagon hand_brake=false", gradient=26, speed_kmh=40)
    assert {each[0] for each in blocks(steep, under(NO_HAND_BRAKES))} == {"hand-brakes"}
    steps = "[[4, 42], [6, 28], [8, 20], [10, 16], [12, 14], [14, 12], [16, 10], [20, 8], [25, 6]"
    further = f'\n[set]\naxles_per_hand_brake = {{ steps = {steps}, [30, 4]], clause = "4.3" }}'
    result = check_train(steep, under(NO_HAND_BRAKES + further))
    # 28 axles take seven hand brakes. Each of the five that it lacks is two axles.
    assert (result.verdict, result.holding.skidded_axles) == ("go", 10)


def test_a_warning_needs_no_remedy_no_margin_and_no_lever_moved():
    book = under('[warn]\nhand-brakes = "1"\nloco-position = "2"\ng-share = "3"')
    train = train_of("loco position=G", "3 g-wagon hand_brake=false", "2 wagon hand_brake=false")
    assert find_remedies(train, book) == [] and len(blocks(train, book.regulation)) > 2
    assert wanted_levers(train, book)[0].position == "G"
    assert wanted_levers(train, book.regulation)[0].position == "P"
    # Without one of three brakes in P, the wagon in G is one too many.
    mixed = train_of("loco", "g-wagon", "3 wagon")
    assert margin(mixed, book.regulation).needed_by_rule == (3, 4, 5)
    assert margin(mixed, book).needed_by_rule == (5,)


@pytest.mark.parametrize(
    ("wagons", "found"),
    [
        (6, []),
        (8, [("loco-position", (1,), "DC-7, 6.1")]),
        (9, [("loco-position", (1,), "DC-7, 6.1"), ("wagon-position", (2, 3, 4), "DC-7, 6.2")]),
    ],
)
def test_the_thresholds_of_a_heavy_train_are_of_its_hauled_mass(wagons, found):
    assert blocks(train_of("loco", f"{wagons} wagon"), under(HEAVY)) == found


def test_a_heavy_train_is_mended_by_its_levers_and_is_exempt_from_the_share_of_g():
    book, train = under(HEAVY), train_of("loco", "9 wagon")
    assert [each.position for each in wanted_levers(train, book)] == [*"GGGGPPPPPP"]
    (remedy,) = find_remedies(train, book)
    assert remedy.cost == (0, 0, 0, 4) and blocks(remedy.train, book) == []
    assert check_train(remedy.train, book).actual_braked_t == 48 + 3 * 32 + 6 * 40
    assert "g-share" in [rule for rule, *_ in blocks(remedy.train, book.regulation)]


def test_the_first_wagons_get_no_advice_while_the_mass_is_open():
    train = train_of("loco", "4 wagon", "wagon tare_t=none")
    assert [each.position for each in wanted_levers(train, under(HEAVY))][1:5] == [*[None] * 3, "P"]


@pytest.mark.parametrize("regime", "PG")
@pytest.mark.parametrize(("wagons", "goes"), [(50, True), (51, False)])
def test_no_train_outruns_its_length_factor(regime, wagons, goes):
    train = train_of("loco position=G", f"{wagons} wagon position={regime}", regime=regime)
    found = blocks(train.changed(speed_kmh=60), under('[warn]\ntoo-long = "3"'))
    assert [rule for rule, *_ in found] == ([] if goes else ["too-long"])


def test_a_shortfall_cites_the_operators_factor_only_where_it_counts():
    book = under('[set]\ng_factor = { value = 0.5, clause = "2" }')
    for wagon, source in (("g-wagon", "U 56.12; DC-7, 2"), ("wagon", "U 56.12")):
        train = train_of("loco", wagon, "3 wagon", timetable_percent=150)
        assert blocks(train, book) == [("brake-short", (), source)]


@cache
def _settings_that_are_read(name):
    """Every figure at many values, kinder ones too, less those that the reader refuses."""
    book, read = load_rulebook(name), {}
    for key in book.figure_names:
        entry = book.entry(key)
        for times in map(Decimal, ("0", "0.5", "0.9", "1.1", "2", "10")):

            def scaled(value, times=times):
                if isinstance(value, bool):
                    return times > 1
                return int(value * times) if value > 2 else value * times

            shapes = [{"value": scaled(entry.get("value", 0))}]
            if steps := entry.get("steps"):
                shapes = [
                    {"steps": [[bound, scaled(value)] for bound, value in steps]},
                    {"steps": [[scaled(bound), value] for bound, value in steps]},
                ]
            for setting in ({**shape, "clause": "1"} for shape in shapes):
                if not rules_file.faults(HEAD | {"set": {key: setting}}, book):
                    read.setdefault(key, []).append(setting)
    read["loco_in_g"] = [{"above_t": 100, "clause": "1"}]
    read["first_wagons_in_g"] = [{"above_t": 100, "count": 2, "clause": "1"}]
    return read


@st.composite
def overlaid(draw):
    book, chance = draw(rulebooks), random.Random(draw(st.integers(0, 9999)))
    share = draw(st.sampled_from([0.1, 0.5, 1]))
    read = _settings_that_are_read(book.name)
    document = HEAD | {
        "warn": {key: "1" for key in limits.MAY_WARN if chance.random() < 0.8},
        "set": {key: chance.choice(each) for key, each in read.items() if chance.random() < share},
    }
    return book.with_rules(rules_file.rules_of(document, book))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(trains(), overlaid())
def test_no_rules_add_a_tonne_or_lift_a_finding_that_may_not_warn(train, book):
    try:
        plain = check_train(train, book.regulation)
    except InputError:
        return
    own = check_train(train, book)
    assert own.required_braked_t == plain.required_braked_t
    assert own.actual_braked_t <= plain.actual_braked_t
    firm = {rule for rule, *_ in blocks(train, book.regulation) if rule not in limits.MAY_WARN}
    assert firm <= {rule for rule, *_ in blocks(train, book)}


@settings(max_examples=40, derandomize=True, deadline=None)
@given(overlaid(), st.integers(0, 30))
def test_no_rules_lift_a_test_that_is_owed_or_lengthen_leave(book, hours):
    train, passed = train_of("loco", "5 wagon"), (0, "test", {"tests": ["A"]})
    for day in ([], [passed], [passed, (0.5, "remove", {"positions": [3]})]):
        log, at = (
            read_story(story_file(train, *day, now=1)).log(),
            DAWN + timedelta(hours=hours + 1),
        )
        plain, own = (status(log, each, at) for each in (book.regulation, book))
        assert own.tests == plain.tests and own.may_leave <= plain.may_leave
