import pytest

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train, wanted_figures
from kocnik.braking.margin import margin
from kocnik.braking.remedies import find_remedies
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.train import Train
from kocnik.trains.trainfile import train_of

BOOK = load_rulebook()
LOCO = {"type": "traction", "series": "1141 100", "axles": 4, "length_m": 15.5, "position": "P"}
WAGON = {"type": "wagon", "axles": 4, "length_m": 14, "tare_t": 22, "position": "P"}
WAGON |= {"braked_t": {"P": 24}, "hand_brake": True}
ASKED, WITHOUT = {"unknown": ["hand_brake"]}, {"hand_brake": False}


def data(*wagons):
    return {
        **{"kind": "freight", "speed_kmh": 80, "stopping_distance_m": 1000},
        "sections": [{"gradient_permille": -3}],
        "vehicles": [LOCO, *(WAGON | each for each in wagons)],
    }


def train(*wagons):
    return Train.model_validate(data(*wagons))


def blocks(*wagons):
    findings = check_train(train(*wagons), BOOK).findings
    return [(each.rule, each.vehicles) for each in findings if each.severity == "block"]


@pytest.mark.parametrize("absent", [False, True])
@pytest.mark.parametrize("key", ["axles", "length_m", "tare_t", "load_t", "braked_t", "position"])
def test_a_stated_figure_blocks_alone_and_no_total_is_given(key, absent):
    lacking = {"unknown": [key]} | ({key: {} if key == "braked_t" else None} if absent else {})
    assert blocks({}, lacking, {}) == [("unknown-figure", (3,))]
    whole = train({}, lacking, {})
    result = check_train(whole, BOOK)
    assert (result.has_totals, result.required_braked_t) == (False, None)
    assert find_remedies(whole, BOOK) == []
    assert margin(whole, BOOK).tonnes is None


def test_a_load_left_out_is_none_and_a_remark_blocks():
    assert blocks({}, {}) == []
    assert blocks({}, {"remark": "oprez", "unknown": ["remark"]}) == [("unknown-figure", (3,))]


def test_hand_brakes_are_asked_until_two_in_five_and_both_ends_have_one():
    assert blocks({}, ASKED, ASKED, ASKED, {}) == []
    assert blocks({}, {}, ASKED, ASKED, ASKED) == [("unknown-figure", (6,))]
    assert wanted_figures(train({}, ASKED, *[WITHOUT] * 3, {}), BOOK) == {3: ["hand_brake"]}


def test_where_yes_to_all_would_fail_the_ordinary_finding_stands():
    assert blocks(WITHOUT, ASKED, ASKED, ASKED) == [("hand-brakes", (2,))]


def test_dangerous_goods_matter_only_in_an_unbraked_last_wagon():
    doubt = {"unknown": ["dangerous_goods"]}
    assert blocks({}, {}, doubt) == []
    crewed = train({}, {}, doubt | {"brake": "isolated"}).changed(crewed=True)
    assert wanted_figures(crewed, BOOK) == {4: ["dangerous_goods"]}


def test_a_wrong_key_is_bad_input():
    with pytest.raises(InputError, match="load_t"):
        train_of(data({"unknown": ["load"]}))
