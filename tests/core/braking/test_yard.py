"""Securing (U 57) and shunting (U 60, 63, 64)."""

import pytest

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES
from kocnik.braking.securing import secure, secure_train
from kocnik.braking.shunting import fly_shunt, shunt
from kocnik.rulebooks.rulebook import load_rulebook
from tests.core.braking.shorthand import train_of

RULEBOOK = load_rulebook()
AXLES_PER_HAND_BRAKE = {4: 42, 6: 28, 8: 20, 10: 16, 12: 14, 14: 12, 16: 10, 20: 8, 25: 6}


def described(answer):
    assert all(answer.describe(language) for language in LANGUAGES)
    return answer


@pytest.mark.parametrize(
    ("axles", "gradient", "minutes", "coaches", "hand_brakes"),
    [
        (100, "2.5", 30, False, 0),
        (100, "2,5", 31, False, 2),
        (100, 0, 31, True, 2),
        (100, "2.6", 1, False, 3),
        (100, "-4.1", 1, False, 4),
        (43, 4, 1, True, 4),
        (6, "25.1", 1, False, None),
    ],
)
def test_securing(axles, gradient, minutes, coaches, hand_brakes):
    assert described(secure(axles, gradient, minutes, coaches, RULEBOOK)).hand_brakes == hand_brakes


@pytest.mark.parametrize(("gradient", "axles"), AXLES_PER_HAND_BRAKE.items())
def test_each_row_of_the_securing_table(gradient, axles):
    assert [
        secure(each, gradient, 1, False, RULEBOOK).hand_brakes for each in (axles, axles + 1)
    ] == [1, 2]


def test_the_heaviest_wagons_hold_the_train():
    train = train_of(
        "loco", "wagon", "wagon load_t=50", "wagon load_t=60 hand_brake=false", "wagon load_t=30"
    )
    answer = described(secure_train(train, 10, 5, RULEBOOK))
    assert (answer.hand_brakes, answer.vehicles, answer.missing) == (2, (3, 5), 0)


def test_skids_or_chocks_stand_in_for_missing_hand_brakes():
    answer = secure_train(train_of("wagon", "5 wagon hand_brake=false"), 25, 5, RULEBOOK)
    assert (answer.hand_brakes, answer.vehicles, answer.missing) == (4, (1,), 3)
    assert "skids under 6 axles, or use chocks: 3" in answer.describe("en")[2]


def test_a_long_stay_on_the_level_takes_the_first_and_the_last_hand_brake():
    train = train_of("loco", "wagon hand_brake=false", "3 wagon")
    assert secure_train(train, 0, 31, RULEBOOK).vehicles == (3, 5)
    assert secure_train(train, 0, 30, RULEBOOK).vehicles == ()


def test_wagons_without_air_brakes_need_hand_brakes_at_once():
    assert secure_train(train_of("3 isolated"), 0, 5, RULEBOOK).vehicles == (1, 3)


def test_unknown_axles_are_asked_for():
    with pytest.raises(InputError, match="Vehicle 2, axles"):
        secure_train(train_of("wagon", "wagon axles=none"), 5, 5, RULEBOOK)


@pytest.mark.parametrize(
    ("series", "axles", "gradient", "speed", "heavy", "direct", "hand_brakes"),
    [
        ("2 132 100", 40, 10, 30, False, 5, 4),  # Example 5 of annex XIV.
        ("2 132 100", 40, 10, 15, False, 9, 2),  # Under 20 km/h counts as 20, so 13 %.
        ("2 132 100", 40, 9, 26, False, 5, 4),
        ("2 132 100", 40, -10, 30, True, 3, 4),  # 5.48 less 30 % is 3.84.
        ("2 132 100", 5, 10, 30, False, 5, 0),
        ("2 132 100", 6, 10, 30, False, 5, 1),
        ("2 132 100", 41, 10, 30, False, 5, None),
        ("2 132 100", 6, 10, 60, False, 0, None),
        ("1 061 000", 40, 0, 20, False, 40, 0),
    ],
)
def test_shunting(series, axles, gradient, speed, heavy, direct, hand_brakes):
    answer = described(shunt(series, axles, gradient, speed, heavy, RULEBOOK))
    assert (answer.direct_axles, answer.hand_brakes) == (direct, hand_brakes)
    assert answer.air_brake_required == (hand_brakes is None)


def test_above_20_per_mille_the_air_brake_is_required():
    assert not shunt("2 132", 2, 20, 20, False, RULEBOOK).air_brake_required
    assert described(shunt("2 132", 2, "20.1", 20, False, RULEBOOK)).air_brake_required


def test_wagons_for_the_hump_are_not_piped_however_many():
    assert shunt("2 132 100", 65, 10, 30, False, RULEBOOK, hump=True).hand_brakes == 6


def test_wagons_for_the_hump_are_not_piped_however_steep():
    answer = described(shunt("2 132 100", 20, 25, 15, False, RULEBOOK, hump=True))
    assert (answer.method, answer.hand_brakes, answer.air_brake_required) == ("hump", None, False)


@pytest.mark.parametrize(
    ("axles", "hand_brakes", "skid"), [(12, 1, True), (13, 2, False), (25, 3, False)]
)
def test_fly_shunting(axles, hand_brakes, skid):
    answer = described(fly_shunt(axles, RULEBOOK))
    assert (answer.hand_brakes, answer.skid_will_do) == (hand_brakes, skid)


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        (("7 121 000", 4, 0, 20), "series"),
        (("2 132", 0, 0, 20), "axles"),
        (("2 132", 4, "steep", 20), "gradient"),
        (("2 132", 4, "nan", 20), "gradient"),
        (("2 132", 4, 0, -5), "speed"),
    ],
)
def test_impossible_figures_are_refused(arguments, field):
    with pytest.raises(InputError, match=f"^{field}: "):
        shunt(*arguments, False, RULEBOOK)
