from hypothesis import given
from hypothesis import strategies as st

from kocnik.braking.check import check_train
from kocnik.braking.levers import wanted_levers
from kocnik.trains.consist_edits import inserted
from kocnik.trains.train import Train
from kocnik.trains.trainfile import read_train
from kocnik.trains.vehicle_edits import with_cock
from tests.core.braking.random_trains import rulebooks, trains
from tests.core.braking.shorthand import train_of

BY_SPEED = {"brake-short", "outside-table", "too-fast"}
BY_SOUND_BRAKES = {"brake-short", "last-vehicle", "unbraked-run", "unbraked-share", "steep-tail"}
TWINS = ["twin", "lever-twin", "continuous-twin"]


def blocks(result):
    return {finding.rule for finding in result.findings if finding.severity == "block"}


def with_vehicle(train, index, **fields):
    vehicles = list(train.vehicles)
    index %= len(vehicles)
    vehicles[index] = vehicles[index].changed(**fields)
    return train.changed(vehicles=vehicles)


@given(trains(), rulebooks, st.integers(0, 20))
def test_isolating_a_brake_never_raises_skm(train, rulebook, index):
    before = check_train(train, rulebook)
    after = check_train(with_vehicle(train, index, brake="isolated"), rulebook)
    assert after.actual_braked_t <= before.actual_braked_t
    assert after.total_mass_t == before.total_mass_t


@given(trains(), rulebooks, st.integers(0, 20), st.sampled_from(TWINS), st.sampled_from([1, 2]))
def test_one_distributor_isolated_counts_between_none_and_both(train, rulebook, at, twin, which):
    sound = train_of(twin).vehicles[0]
    variants = sound, with_cock(sound, "isolated", which), with_cock(sound, "isolated")
    both, one, none = (check_train(inserted(train, at + 2, each), rulebook) for each in variants)
    assert both.actual_braked_t >= one.actual_braked_t >= none.actual_braked_t
    assert blocks(both) & BY_SOUND_BRAKES <= blocks(one) & BY_SOUND_BRAKES <= blocks(none)


@given(trains(), rulebooks, st.integers(0, 32), st.integers(1, 10), st.sampled_from([1, -1]))
def test_a_steeper_line_never_lowers_the_percentage(train, rulebook, gradient, more, sign):
    milder, steeper = (
        check_train(train.changed(sections=[{"gradient_permille": sign * each}]), rulebook)
        for each in (gradient, gradient + more)
    )
    assert (steeper.required_percent or 999) >= (milder.required_percent or 999)


@given(trains(), rulebooks)
def test_the_permitted_speed_is_the_highest_with_enough_brakes(train, rulebook):
    def will_do(speed):
        timetable = train.timetable_percent if speed == train.speed_kmh else None
        slower = train.changed(speed_kmh=speed, timetable_percent=timetable)
        return not BY_SPEED & {finding.rule for finding in check_train(slower, rulebook).findings}

    speeds = [train.speed_kmh, *(each for each in range(160, 15, -5) if each < train.speed_kmh)]
    assert check_train(train, rulebook).permitted_speed_kmh == next(filter(will_do, speeds), None)


@given(trains(), rulebooks)
def test_a_go_has_enough_brakes_and_survives_its_own_file(train, rulebook):
    result = check_train(train, rulebook)
    if result.verdict == "go":
        assert result.actual_braked_t * 100 >= result.total_mass_t * result.required_percent
        assert result.permitted_speed_kmh == train.speed_kmh
    assert check_train(read_train(train.model_dump_json().encode()), rulebook) == result


@given(trains(), rulebooks, st.data())
def test_lever_advice_bears_any_unknown_figure(train, rulebook, data):
    unknown = st.sets(
        st.sampled_from(["axles", "length_m", "tare_t", "load_t", "position", "series"])
    )
    vehicles = [vehicle.changed(**dict.fromkeys(data.draw(unknown))) for vehicle in train.vehicles]
    draft = Train(kind=train.kind, vehicles=vehicles)
    assert len(wanted_levers(draft, rulebook)) == len(vehicles)
