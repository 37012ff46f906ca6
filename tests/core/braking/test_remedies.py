from itertools import combinations

import pytest
from hypothesis import given

from kocnik.base.texts import LANGUAGES
from kocnik.braking.check import check_train
from kocnik.braking.remedies import find_remedies
from kocnik.rulebooks.rulebook import load_rulebook
from tests.core.braking.random_trains import rulebooks, trains
from tests.core.braking.shorthand import train_of

RULEBOOK = load_rulebook()


def offered(*vehicles, **keys):
    remedies = find_remedies(train_of(*vehicles, **keys), RULEBOOK)
    assert all(check_train(remedy.train, RULEBOOK).verdict == "go" for remedy in remedies)
    return [remedy.describe("en") for remedy in remedies]


def test_a_go_train_needs_none():
    assert offered("loco", "wagon") == []


def test_levers_alone_are_all_that_is_offered_where_they_do():
    assert offered("loco position=G", "3 lever-wagon load_device.lever=empty") == [
        ["Set vehicle 1 to P.", 'Set the lever to "loaded" on vehicles 2–4.']
    ]


def test_a_wagon_that_may_stay_in_g_is_left_there():
    assert offered("loco position=G", "g-wagon", "3 wagon") == [["Set vehicle 1 to P."]]


def test_a_late_g_wagon_is_set_to_p_rather_than_moved():
    assert offered("loco", "3 wagon", "g-wagon") == [["Set vehicle 5 to P."]]


@pytest.mark.parametrize("why_not", ["braked_t.P=none", "no_gp_changeover=true"])
def test_a_wagon_that_cannot_go_to_p_is_moved_or_set_out(why_not):
    assert offered("loco", "3 wagon", f"g-wagon {why_not}") == [
        ["Move vehicle 5 behind vehicle 1."],
        ["Set out vehicle 5."],
    ]


def test_a_move_that_breaks_another_rule_is_followed_by_one_that_mends_it():
    vehicles = "loco", "isolated", "2 wagon", "piped", "wagon", "piped"
    remedies = find_remedies(train_of(*vehicles, speed_kmh=60), RULEBOOK)
    assert remedies[0].cost.set_out == 0


def test_speed_is_lowered_only_on_the_section_that_needs_it():
    # 43 %: enough for 80 km/h on the level (32 %), and on 12 ‰ for 75 km/h (43 %), not 80 (48 %).
    sections = [{"gradient_permille": 0}, {"name": "Fall", "gradient_permille": -12}]
    assert offered("loco", "3 wagon load_t=60 braked_t.P=28", sections=sections)[0] == [
        "Section Fall: run at 75 km/h at most."
    ]


def test_a_lower_speed_takes_the_locomotive_to_g_as_well():
    [remedy] = offered("loco", "12 wagon max_speed_kmh=90", speed_kmh=100)
    assert remedy == ["Set vehicle 1 to G.", "Run at 90 km/h at most."]


def test_without_sections_no_lower_speed_lifts_the_timetables_figure():
    assert offered("loco", "isolated", "wagon", sections=[], timetable_percent=70) == [
        ["Set out vehicle 2."]
    ]


def test_with_sections_the_tables_take_over_below_the_trains_speed():
    [slower, _] = find_remedies(
        train_of("loco", "isolated", "wagon", timetable_percent=70), RULEBOOK
    )
    assert (slower.train.speed_kmh, slower.train.timetable_percent) == (75, None)


def test_the_heaviest_burden_goes_first():
    vehicles = "loco", "wagon", "isolated", "wagon", "isolated load_t=60", "wagon"
    assert offered(*vehicles, sections=[], timetable_percent=70) == [["Set out vehicle 5."]]


def test_one_long_wagon_goes_rather_than_several_short_ones():
    assert offered("loco", "4 wagon length_m=150", "wagon length_m=200", "wagon")[0] == [
        "Set out vehicle 6."
    ]


def test_setting_out_and_a_lower_speed_combine():
    assert offered(
        "loco", "3 wagon", "wagon pipe_broken=true", speed_kmh=130, stopping_distance_m=700
    ) == [["Set out vehicle 5.", "Run at 100 km/h at most."]]


def test_an_accelerator_is_switched_on_only_where_a_red_value_shows_one():
    assert offered("loco", "red-coach accelerator=false", "r-coach", kind="passenger") == [
        ["Switch the accelerator on, if it is sound, on vehicle 2."]
    ]
    assert offered("loco", "r-coach accelerator=false", "r-coach", kind="passenger") == [
        ["Set out vehicle 2."]
    ]


def test_a_track_machine_is_isolated():
    assert offered("loco", "wagon track_machine=true", "wagon") == [
        ["Isolate the automatic brake of vehicle 2."]
    ]


def test_every_lever_of_a_wagon_with_two_distributors_is_set():
    wagon = "lever-twin distributors.2.load_device.lever=empty distributors.1.position=G"
    assert offered("loco", wagon) == [
        ["Set every position lever of vehicle 2 to P.", 'Set every lever to "loaded" on vehicle 2.']
    ]


def test_the_load_lever_follows_the_changeover_mass_of_the_new_position():
    wagon = "g-plate-wagon load_device.g_changeover_t=50 load_device.lever=empty"
    assert offered("loco", "3 wagon", wagon) == [
        ["Set vehicle 5 to P.", 'Set the lever to "loaded" on vehicle 5.']
    ]


def test_a_last_wagon_with_a_distributor_isolated_is_moved_and_not_switched_on():
    assert offered("loco", "2 wagon", "twin distributors.2.brake=isolated") == [
        ["Move vehicle 4 behind vehicle 1."],
        ["Set out vehicle 4."],
    ]


def test_a_wagon_that_must_run_last_is_moved_there():
    vehicles = "loco", "wagon", "isolated must_run_last=true hand_brake=false", "2 wagon"
    assert offered(*vehicles, crewed=True)[0] == ["Move vehicle 3 behind vehicle 5."]
    assert offered(*vehicles) == [["Set out vehicle 3."]]


def test_a_wrong_pipe_link_is_changed():
    assert offered("loco", "2 bolster bolster.link=direct") == [
        ["Join the brake pipes of vehicles 2, 3 anew: two intermediate pieces."]
    ]


def test_a_pair_of_bolster_wagons_is_never_parted():
    # Vehicles 3 and 4 are alike, but lie under two loads.
    assert offered("loco", "3 bolster", "bolster pipe_broken=true") == [["Set out vehicles 4, 5."]]
    assert offered("loco", "bolster pipe_broken=true", "3 bolster") == [["Set out vehicles 2, 3."]]
    assert offered("loco", "wagon", "bolster", "bolster brake=isolated") == [
        ["Move vehicle 2 behind vehicle 4."],
        ["Set out vehicles 3, 4."],
    ]


def test_a_g_train_may_become_a_p_train():
    assert offered("loco", "2 g-wagon", regime="G", speed_kmh=100) == [
        ["Brake the train in P.", "Set vehicles 2, 3 to P."]
    ]


@pytest.mark.parametrize(
    ("vehicles", "keys"),
    [
        (["loco brake=isolated", "4 wagon"], {}),
        (["loco", "4 wagon hand_brake=false"], {}),
        (["loco", "2 isolated"], {}),
        (["loco", "2 wagon number=1"], {}),
        (["loco", "wagon", "bolster"], {}),
        (["loco", "2 wagon"], {"gradient": -31}),
        (["loco", "2 wagon", "isolated"], {"place": "open-line"}),
    ],
)
def test_where_nothing_honest_helps_nothing_is_offered(vehicles, keys):
    assert offered(*vehicles, **keys) == []


def numbered(train):
    return train.changed(
        vehicles=[each.changed(number=f"V{at}") for at, each in enumerate(train.vehicles)]
    )


def untouchable(vehicle):
    levers = {"position": True, "load_device": {"lever"}}
    return vehicle.model_dump(
        exclude=levers | {"accelerator": True, "distributors": {"__all__": levers}}
    )


@given(trains().map(numbered), rulebooks)
def test_every_remedy_is_a_go_and_pretends_nothing(train, rulebook):
    before = {vehicle.number: untouchable(vehicle) for vehicle in train.vehicles}
    remedies = find_remedies(train, rulebook)
    assert [remedy.cost for remedy in remedies] == sorted(remedy.cost for remedy in remedies)
    for remedy in remedies:
        after = remedy.train
        assert check_train(after, rulebook).verdict == "go"
        assert all(untouchable(vehicle) == before[vehicle.number] for vehicle in after.vehicles)
        assert [each.gradient_permille for each in after.sections] == [
            each.gradient_permille for each in train.sections
        ]
        assert (
            after.timetable_percent == train.timetable_percent or after.speed_kmh < train.speed_kmh
        )
        assert (after.kind, after.place, after.crewed) == (train.kind, train.place, train.crewed)
        assert all(remedy.describe(language) for language in LANGUAGES)


@given(trains(most=6), rulebooks)
def test_no_smaller_choice_of_wagons_to_set_out_would_do(train, rulebook):
    train = train.changed(place="origin")
    head, *hauled = train.vehicles
    legal = (
        len(hauled) - size
        for size in range(len(hauled), 0, -1)
        for kept in combinations(hauled, size)
        if check_train(train.changed(vehicles=[head, *kept]), rulebook).verdict == "go"
    )
    if fewest := next(legal, 0):
        at_speed = [each for each in find_remedies(train, rulebook) if not each.cost.lost_kmh]
        assert min(remedy.cost.set_out for remedy in at_speed) <= fewest
