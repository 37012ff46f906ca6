import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES, has_text
from kocnik.braking.check import check_train, vehicle_problems
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains import vehicle_number
from kocnik.trains.train import (
    Changeover,
    ContinuousDevice,
    LoadRow,
    LoadTable,
    Section,
    Train,
    Vehicle,
)
from kocnik.trains.trainfile import read_train
from tests.core.braking.shorthand import train_file, train_of

RULEBOOK = load_rulebook()
SOUND = json.dumps(train_file("loco", "wagon", number="Čakovec 1"), ensure_ascii=False, indent=1)


def refusal(content):
    text = content if isinstance(content, str) else json.dumps(content)
    with pytest.raises(InputError) as caught:
        check_train(read_train(text.encode()), RULEBOOK)
    assert caught.value.message("hr") != caught.value.message("en")
    return caught.value.message("en")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1250"])
def test_a_file_reads_the_same_however_it_was_saved(encoding):
    assert read_train(SOUND.replace("\n", "\r\n").encode(encoding)) == read_train(SOUND.encode())


@pytest.mark.parametrize(
    ("vehicle", "message"),
    [
        (
            "wagon tare_t=24000",
            "tare_t: 24000 t is impossible (at most 500 t). Masses are in tonnes",
        ),
        ("wagon tare_t=0.024", "tare_t: 0.024 t is too little"),
        ("wagon load_t=-1", "load_t: must be at least 0, but is -1"),
        ("wagon tare_t=23,5", 'tare_t: "23,5" is not a number'),
        ("wagon tare_t=NaN", "tare_t: "),
        ("wagon axles=0", "axles: must be at least 1"),
        ("wagon axles=2.5", 'axles: "2.5" is not a whole number'),
        ("wagon axles=true", 'axles: "true" is not a valid value'),
        ("wagon axles=none", "axles: this is missing"),
        ("wagon length_m=1574", "length_m: must be at most 300"),
        ("wagon hand_brak=true", 'hand_brak: unknown key; is "hand_brake" meant?'),
        ("wagon colour=red", "colour: unknown key"),
        ("wagon hand_brake=da", 'hand_brake: "da" is neither true nor false'),
        ("wagon brake=off", "brake: must be one of: on, isolated, none"),
        ("wagon role=dead", "role: only a traction unit"),
        ("wagon position=none", "position: this is missing"),
        ("wagon position=R", "braked_t: the braked mass for position R is missing"),
        ("wagon braked_t.X=40", "braked_t.X: must be one of: G, P, R"),
        ("wagon braked_t.P=0", "braked_t: a brake that is on cannot count 0 t"),
        ("wagon braked_t.P=400", "braked_t: a braked mass of 400 t is impossible"),
        ("lever-wagon load_device.lever=none", "load_device: say where the lever stands"),
        ("lever-wagon load_device.empty=3", "load_device.empty: unknown key"),
        ("lever-wagon load_device.empty_t=50", "load_device: the empty value is above"),
        ("lever-wagon load_device.kind=none", "load_device: kind is missing"),
        ("automatic-wagon load_device.lever=empty", "load_device: an automatic changeover has no"),
        ("van tare_t=24", "load_device: the gross mass of 24 t is under"),
        ("coach load_t=none", "load_t: a coach in service needs its net mass"),
        ("coach coach_type=royal", "coach_type: must be one of: first,"),
        ("coach braked_t=none", "braked_t: the braked mass for position P is missing"),
        ("loco series='1 141'", 'series: annex XV has no series "1 141"'),
        ("loco series='2 132' position=G", "braked_t: the braked mass for position G is missing"),
        ("loco uncoupled=true", "uncoupled: only a banker"),
    ],
)
def test_a_bad_vehicle_is_named_with_its_field(vehicle, message):
    assert f"Vehicle 2, {message}" in refusal(train_file("loco", vehicle, kind="passenger"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "The file is empty."),
        (SOUND.replace('"axles": 4', '"axles": 1e999999999'), "Vehicle 1, axles"),
        ("[]", "not a train file"),
        ("[" * 100_000, "not a train file"),
        ('{"speed_kmh": ' + "9" * 5000 + "}", "not a train file"),
        ('{\n "kind": freight}', "line 2, column 10, near: freight}"),
        ('{\n "kind": "freight"', "line 2, column 19: the text breaks off"),
        (
            SOUND.replace('"tare_t": 20', '"tare_t": 2, "tare_t": 20'),
            "Vehicle 2, tare_t: this key is given twice",
        ),
        (" " * 2_000_001, "2000"),
        (train_file("loco", "500 wagon"), "Vehicle 501, vehicles: the train has 501 vehicles"),
        (train_file(), "vehicles: the train has no vehicles"),
        (train_file("loco", speed=80), 'speed: unknown key; is "speed_kmh" meant?'),
        (train_file("loco", speed_kmh=0), "speed_kmh: must be at least 1"),
        (train_file("loco", speed_kmh=None), "speed_kmh: this is missing"),
        (train_file("loco", sections=[]), "give the timetable's percentage or the line sections"),
        (train_file("loco", stopping_distance_m=None), "stopping_distance_m: this is missing"),
        (
            train_file("loco", sections=[{"name": "A"}]),
            "sections[1].gradient_permille: this is missing",
        ),
        (
            train_file("other-loco", kind="multiple-unit"),
            "Vehicle 1, load_t: a multiple unit needs",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_is_refused_with_its_cause(content, message):
    assert message in refusal(content)


def test_500_vehicles_are_checked():
    train = read_train(json.dumps(train_file("loco", "499 wagon")).encode())
    assert check_train(train, RULEBOOK).axles == 2000


def test_every_missing_figure_is_told_at_once():
    train = train_of("loco")
    problems = vehicle_problems(Vehicle(type="coach"), train.changed(kind="passenger"), RULEBOOK)
    assert [each.field_name for each in problems] == [
        "axles",
        "length_m",
        "tare_t",
        "load_t",
        "position",
    ]


_junk = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=4), inner, max_size=2)
    ),
    max_leaves=4,
)


@given(st.sampled_from([*Vehicle.model_fields, *Train.model_fields]), _junk)
def test_any_value_gives_a_result_or_a_message(key, value):
    document = train_file("loco", "lever-wagon")
    (document if key in Train.model_fields else document["vehicles"][1])[key] = value
    try:
        assert check_train(read_train(json.dumps(document).encode()), RULEBOOK).verdict
    except InputError as error:
        assert all(
            key in error.message(language) or "Vehicle" in error.message("en")
            for language in LANGUAGES
        )


def test_every_key_has_a_name_for_people():
    models = (Train, Section, Vehicle, Changeover, ContinuousDevice, LoadTable, LoadRow)
    assert all(has_text(f"fields.{key}") for model in models for key in model.model_fields)


@pytest.mark.parametrize(
    ("typed", "grouped", "ok"),
    [
        ("317853751012", "31 78 5375 101-2", True),
        ("21-78-2460-015-9", "21 78 2460 015-9", True),
        ("317853751013", "31 78 5375 101-3", False),
        ("31785", "31 78 5", None),
        ("TMD 25", "TMD 25", None),
        (None, "", None),
    ],
)
def test_vehicle_numbers(typed, grouped, ok):
    assert (vehicle_number.grouped(typed), vehicle_number.check_digit_ok(typed)) == (grouped, ok)


def test_null_is_as_good_as_leaving_a_key_out():
    def with_nulls(model, **given):
        return dict.fromkeys(model.model_fields) | given

    device = with_nulls(Changeover, kind="automatic", empty_t=24, loaded_t=58, changeover_t=48)
    vehicles = [
        with_nulls(Vehicle, type="wagon", load_device=device),
        {"type": "coach", "braked_t": {"G": None, "P": 42}},
    ]
    sections = [with_nulls(Section, gradient_permille=5)]
    document = with_nulls(Train, kind="freight", vehicles=vehicles, sections=sections)
    assert read_train(json.dumps(document).encode()) == Train(
        kind="freight",
        sections=[Section(gradient_permille=5)],
        vehicles=[
            Vehicle(type="wagon", load_device=device),
            Vehicle(type="coach", braked_t={"P": 42}),
        ],
    )


@pytest.mark.parametrize(("key", "words"), [("kind", "is missing"), ("spead", "unknown key")])
def test_null_does_not_excuse_a_needed_or_an_unknown_key(key, words):
    with pytest.raises(InputError, match=words):
        read_train(json.dumps({"kind": "freight", key: None}).encode())
