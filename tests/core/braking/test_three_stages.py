"""A changeover with three stages: 22 t, 38 t from 36 t gross, and 56 t from 58 t (made up)."""

import pytest

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.braking.levers import wanted_levers
from kocnik.braking.remedies import find_remedies
from kocnik.braking.working import explain_vehicle
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.stricter import wants_a_look
from kocnik.wagon_lists.export import wagon_list_csv
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.support.trains import locomotive, train_of, wagon

RULEBOOK = load_rulebook()
PLATE = {"kind": "manual", "empty_t": 22, "loaded_t": 56, "changeover_t": 58}
MIDDLE = {"partial_t": 38, "partial_changeover_t": 36}


def train(gross=40, lever="partial", defects=(), **plate):
    device = PLATE | MIDDLE | {"lever": lever} | plate
    fields = {"braked_t": {}, "load_t": gross - 20, "load_device": device, "defects": defects}
    return train_of(locomotive(), wagon(number="31 78 5375 001-4", **fields))


@pytest.mark.parametrize(
    ("gross", "lever", "tonnes", "wanted"),
    [
        (35, "empty", 22, "empty"),
        (35, "partial", 22, "empty"),
        (36, "empty", 22, "partial"),
        (36, "partial", 38, "partial"),
        (57, "loaded", 38, "partial"),
        (58, "partial", 38, "loaded"),
        (58, "loaded", 56, "loaded"),
    ],
)
def test_the_lower_of_mass_and_lever_counts(gross, lever, tonnes, wanted):
    result = check_train(train(gross, lever), RULEBOOK)
    assert result.vehicle_braked_t[1] == tonnes
    assert ("load-lever" in [each.rule for each in result.findings]) == (lever != wanted)
    assert wanted_levers(train(gross, lever), RULEBOOK)[1].load_lever == wanted
    assert f"{tonnes}" in str(explain_vehicle(train(gross, lever), RULEBOOK, 2, "en"))


def test_an_automatic_one_follows_the_mass_unless_it_has_failed():
    trains = [train(40, None, defects, kind="automatic") for defects in ([], ["no-loaded"])]
    assert [check_train(each, RULEBOOK).vehicle_braked_t[1] for each in trains] == [38, 22]


def test_the_remedy_names_the_middle_stage():
    [words] = find_remedies(train(40, "empty"), RULEBOOK)[0].describe("en")
    assert "partly loaded" in words


@pytest.mark.parametrize(
    "plate",
    [
        {"partial_t": None},
        {"partial_changeover_t": None},
        dict.fromkeys(MIDDLE),
        {"partial_t": 60},
        {"partial_changeover_t": 58},
        {"g_empty_t": 20, "g_loaded_t": 50},
        {"g_partial_t": 30},
    ],
)
def test_a_half_given_or_swapped_stage_is_refused(plate):
    with pytest.raises(InputError):
        check_train(train(**plate), RULEBOOK)


@pytest.mark.parametrize(
    ("plate", "wanted"),
    [({"partial_t": 37}, False), ({"partial_t": 39}, True), ({"partial_changeover_t": 35}, True)],
)
def test_only_a_lower_middle_stage_needs_no_look(plate, wanted):
    assert wants_a_look(train().vehicles[1], train(**plate).vehicles[1]) == wanted


@pytest.mark.parametrize("language", ["hr", "en"])
def test_a_wagon_list_keeps_it(language):
    listed = train(g_empty_t=20, g_loaded_t=50, g_partial_t=30, g_partial_changeover_t=37)
    assert read_wagon_list(wagon_list_csv(listed, language)).vehicles == listed.vehicles
