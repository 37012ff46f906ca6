"""Margin, lever advice, the working, and speeds by section."""

import pytest

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.braking.levers import wanted_levers
from kocnik.braking.margin import margin
from kocnik.braking.working import explain, explain_vehicle
from kocnik.rulebooks.rulebook import load_rulebook
from tests.core.braking.shorthand import train_of

RULEBOOK = load_rulebook()


def test_the_margin_names_the_brakes_that_the_train_cannot_spare():
    # 202 t at 70 % need 142 t. SKM is 56 + 60 + 30 + 30 = 176 t.
    train = train_of("loco", "wagon braked_t.P=60", "2 wagon braked_t.P=30", timetable_percent=70)
    found = margin(train, RULEBOOK)
    assert (found.tonnes, found.critical, found.needed_by_rule) == (34, (2,), (4,))
    assert not found.survives_any_loss
    assert "vehicle 2" in found.describe("en")[1]


def test_a_well_braked_train_survives_any_loss():
    assert margin(train_of("loco", "5 wagon"), RULEBOOK).survives_any_loss


def test_a_light_engine_cannot_spare_its_own_brake():
    assert margin(train_of("loco position=R", kind="light-engine"), RULEBOOK).critical == (1,)


def test_outside_the_table_there_is_no_margin():
    found = margin(train_of("loco", "wagon", gradient=-40), RULEBOOK)
    assert (found.tonnes, found.survives_any_loss) == (None, False)


def test_levers_of_a_heavy_freight_train():
    train = train_of(
        "loco", "lever-wagon load_device.lever=none", "lever-wagon load_t=0", "isolated",
        "wagon no_gp_changeover=true", "8 g-wagon",
    )  # fmt: skip
    assert wanted_levers(train, RULEBOOK)[:6] == [
        ("G", None), ("P", "loaded"), ("P", "empty"), (None, None), (None, None), ("P", None),
    ]  # fmt: skip


def test_levers_of_a_fast_passenger_train():
    train = train_of(
        "loco", "mg-coach position=none", "r-coach position=P", kind="passenger", speed_kmh=140
    )
    assert [levers.position for levers in wanted_levers(train, RULEBOOK)] == ["R", "R+Mg", "R"]


def test_no_lever_is_advised_from_an_unknown_mass():
    train = train_of("loco", "lever-wagon tare_t=none")
    assert wanted_levers(train, RULEBOOK) == [(None, None), ("P", None)]


NEW = "loco position=none axles=none length_m=none"
UNKNOWN = "other-loco position=none braked_t=none tare_t=none"


@pytest.mark.parametrize(
    ("vehicles", "keys", "position"),
    [
        ([NEW], {}, "P"),
        ([NEW], {"speed_kmh": None}, "P"),  # Up to 500 t at any speed (U 52.6).
        ([NEW, "11 wagon axles=none"], {}, "G"),
        ([NEW, "11 wagon", "wagon tare_t=none"], {}, "G"),
        ([NEW, "11 wagon"], {"speed_kmh": None}, None),
        (["loco", "11 wagon", "wagon tare_t=none"], {}, "G"),
        (["loco position=G", "wagon tare_t=none"], {"speed_kmh": 110}, "P"),
        ([NEW, "wagon tare_t=none"], {}, "P"),
        ([f"{NEW} series='2 132'", "12 wagon"], {}, "P"),  # It has no other.
        ([f"{NEW} role=banker"], {"speed_kmh": None}, "P"),
        ([f"{NEW} role=dead"], {"regime": "G", "speed_kmh": None}, "G"),
        ([NEW, "coach load_t=none"], {"kind": "passenger", "speed_kmh": 120}, "R"),
        ([NEW], {"kind": "passenger"}, "P"),
        ([NEW], {"kind": "passenger", "speed_kmh": None}, None),
        ([f"{NEW} series='2 041'"], {"kind": "passenger", "speed_kmh": 120}, "P"),
        ([UNKNOWN], {"kind": "passenger", "speed_kmh": 140}, "R"),
        ([UNKNOWN, "13 wagon"], {}, "G"),
        ([NEW, "21 coach tare_t=none"], {"kind": "empty-coaches"}, "G"),
        ([NEW], {"kind": "light-engine", "speed_kmh": None}, "R"),
        (["unit position=none axles=none"], {"kind": "multiple-unit", "speed_kmh": None}, "R"),
    ],
)
def test_a_locomotives_lever_is_advised_as_far_as_can_be_told(vehicles, keys, position):
    assert wanted_levers(train_of(*vehicles, **keys), RULEBOOK)[0].position == position


def test_the_first_edition_advises_no_locomotive_in_an_incomplete_train():
    assert wanted_levers(train_of(NEW), RULEBOOK.under(1)) == [(None, None)]


def test_the_load_lever_is_advised_for_the_position_that_is_advised():
    wagon = "g-plate-wagon load_device.g_changeover_t=50"
    assert wanted_levers(train_of(wagon), RULEBOOK) == [("P", "loaded")]
    assert wanted_levers(train_of(f"{wagon} position=P", regime="G"), RULEBOOK) == [("G", "empty")]


@pytest.mark.parametrize(("percent", "critical"), [(50, ()), (60, (2,))])
def test_the_margin_loses_one_distributor_at_a_time(percent, critical):
    # 212 t need 106 t or 128 t. SKM is 56 + 50 + 25 + 40 = 171 t; without the 50 t, 121 t.
    train = train_of("loco", "twin", "wagon", timetable_percent=percent)
    assert margin(train, RULEBOOK).critical == critical


def test_the_working_shows_each_distributor():
    train = train_of("continuous-twin distributors.2.brake=isolated")
    assert [line.text for line in explain_vehicle(train, RULEBOOK, 1, "en")[1:]] == [
        "Vehicle 1: 20 t, the sum of its distributors",
        "Vehicle 1, distributor 1: 20 t, only its share of the tare, "
        "since the load may lie on the part that does not brake",
        "Vehicle 1, distributor 2: 0 t, its brake is isolated",
    ]


def test_each_section_has_its_own_permitted_speed():
    # 43 %, as in the tables for 1000 m: level 32 % at 80 km/h; 12 ‰ 43 % at 75 km/h.
    sections = [
        {"gradient_permille": 0},
        {"gradient_permille": -12},
        {"gradient_permille": -12, "speed_kmh": 52},
        {"gradient_permille": -35},
    ]
    result = check_train(
        train_of("loco", "3 wagon load_t=60 braked_t.P=28", sections=sections), RULEBOOK
    )
    assert [each.permitted_speed_kmh for each in result.sections] == [80, 75, 52, None]
    assert result.permitted_speed_kmh is None


def test_the_working_of_skm_shows_each_factor_with_its_article():
    train = train_of("loco", "g-wagon length_m=130", "3 wagon length_m=130")
    assert explain(train, RULEBOOK, "actual_braked_t", "hr")[2:5] == [
        ("Od toga u položaju G, pri brzini većoj od 65 km/h: 40 × 0,8 = 32 t", "U 56.5"),
        ("Vlak je dug 536 m: 152 × 0,95 = 144,4 t", "P 63.2"),
        ("SKM = 56 + 144,4 = 200,4 t; zaokruženo naniže 200 t", "P 61"),
    ]


def test_a_vehicle_is_explained_while_others_are_incomplete():
    train = train_of("loco", "lever-wagon", "wagon tare_t=none")
    assert "48 t, loaded" in explain_vehicle(train, RULEBOOK, 2, "en")[1].text
    with pytest.raises(InputError, match="Vehicle 3, tare_t"):
        explain_vehicle(train, RULEBOOK, 3, "en")
