"""The check digits here were worked out by the rule: double every other digit from the first."""

import cmath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kocnik.camera.accepting import Watch
from kocnik.camera.groups import TextLine
from kocnik.trains.vehicle_number import check_digit, grouped
from tests.support.frames import frame, line

NUMBER, NEXT_IN_SERIES, OTHER = "317853751012", "317853751020", "317859501114"
STACKED = "31 RIV\n78 HR-HZC\n5375 101-2\nEanos\n2151"


def sightings(frames, listed=()):
    watch = Watch(listed)
    lines = (frame(each) if isinstance(each, str) else each for each in frames)
    return [watch.see([TextLine(**one) for one in each]) for each in lines]


def offered(seen, listed=()):
    first, second = sightings([seen, seen], listed)
    assert first is None
    return second and second.number


@pytest.mark.parametrize(
    "inscription",
    [
        STACKED,
        "31 78 5375 101-2",
        "31785375101-2",
        "31 78 5375 101 2",
        "3178 5375 101-2\nTEN HR-HZC Eanos",
        "31 RIV 78 HZ 5375 101-2",
        "HR-HZC 31 78 53-75 101-2 Bee",
        "31 78\n5375 101-2",
        "31\n78\n537 5 101 - 2",
        "31RIV\n78HR-HZC\n53751012",
        "31 R1V\n78 D-DB\n5375 1O1-2",
        "31 TEN\n781-MIR\n5375 101-2",
        "31 TEN\n78D\n5375\n101-2",
        "25 400 kg\n31 RIV\n78 HZ\n5375 101-2 4\n58,0 66,0",
    ],
)
def test_the_groups_are_joined_as_they_are_painted(inscription):
    assert offered(inscription) == NUMBER


@pytest.mark.parametrize("degrees", [-30, 0, 20])
def test_boxes_are_joined_by_their_places_at_any_slant(degrees):
    boxes = [line("101-2", 2, 7), line("HR-HZC", 1, 8), line("78", 1), line("5375", 2), line("31")]
    for box in boxes:
        box["angle"] = degrees * cmath.pi / 180
        turned = complex(box["x"], box["y"]) * cmath.rect(1, box["angle"])
        box["x"], box["y"] = turned.real, turned.imag
    assert offered(boxes) == NUMBER


@pytest.mark.parametrize(
    "seen",
    [
        "",
        "31 78 5375 101-3",
        "78 HR-HZC\n5375 101-2",
        # Each of the rest has the twelve digits of a right number.
        "3178 5375 1012",
        "Tel. +31 78 5375 1012",
        "31,7 85,3 75,1 01,2",
        "31.78.53 75.10.12",
        "31 78 5375 10-12",
        "317\n853\n751 01-2",
        "31 RIV\n78 HZ\n5375\n1012",
        "31\n\n\n78\n5375 101-2",
        [line("31", size=0.4), line("78", 1), line("5375 101-2", 2)],
        [line("31", column=30), line("78", 1), line("5375 101-2", 2)],
        [line("31 78 5375 101-2", unsure=(0, 7))],
    ],
)
def test_what_is_not_clearly_a_number_is_refused(seen):
    assert offered(seen) is None


def test_a_row_is_not_left_half_way_for_the_code_under_it():
    assert offered("31 RIV\n78 HZ\n5375 102-0\n101-2") == NEXT_IN_SERIES


def test_one_unsure_digit_is_vouched_for_by_the_check_digit():
    assert offered([line("31 78 5375 101-2", unsure=(7,))]) == NUMBER


def test_two_frames_must_agree_with_none_against():
    assert sightings([STACKED, "", STACKED])[-1].number == NUMBER
    assert sightings([STACKED, grouped(OTHER), STACKED]) == [None] * 3
    assert sightings([STACKED, *[""] * 10, STACKED])[-1] is None
    assert sightings([STACKED, *[grouped(OTHER)] * 6])[-1].number == OTHER


def test_two_numbers_in_view_give_neither():
    watch = Watch([NUMBER])
    lines = [TextLine(**each) for each in frame(f"{grouped(NUMBER)}\n\n\n{grouped(OTHER)}")]
    assert [watch.see(lines) for _ in range(3)] == [None] * 3
    assert watch.sees_several


@pytest.mark.parametrize(
    "inscription",
    [
        "31 78 5875 101-2",
        "31 78 537 101-2",
        "78 HZ\n5375 101-2",
        "81 78 5375 101",
        "3\n78\n5375 101-2",
    ],
)
def test_the_list_makes_up_for_a_digit_or_two(inscription):
    _, seen = sightings([inscription] * 2, [None, "1141-101", grouped(NUMBER), OTHER])
    assert (seen.number, seen.from_list) == (NUMBER, True)
    assert offered(inscription) is None


@pytest.mark.parametrize(
    ("inscription", "listed"),
    [
        ("31 78 5375 101-0", [NUMBER, NEXT_IN_SERIES]),
        ("31 78 5375 102-2", [NUMBER]),
        ([line("31 78 5375 101-0", unsure=(13,))], [NUMBER]),
        ("31 78 5375 102", [NUMBER]),
        ("31 78 5375 10", [NUMBER]),
        ("31 78 5375 103-0", [NUMBER]),
        ("82 70 5375 101-2", [NUMBER]),
        ("31 78 5375 101-3", ["317853751013"]),
    ],
)
def test_a_match_that_could_be_another_wagon_is_refused(inscription, listed):
    assert offered(inscription, listed) is None


def test_a_valid_number_is_never_bent_to_fit_the_list():
    assert offered("33 78 5375 101-0", [NUMBER]) == "337853751010"
    faint = [line("33 78 5375 101-0", unsure=(0, 1, 3))]
    assert offered(faint, [NUMBER]) is None
    assert sightings([faint, "78 5375 101-2", "78 5375 101-2"], [NUMBER]) == [None] * 3


@given(st.integers(10**10, 10**11 - 40), st.integers(0, 29), st.integers(0, 11), st.integers(-1, 9))
def test_a_wagon_missing_from_a_list_of_its_series_is_not_taken_for_another(first, missing, at, to):
    series = [f"{each}{check_digit(str(each))}" for each in range(first, first + 30)]
    painted = grouped(series.pop(missing))
    place = [index for index, sign in enumerate(painted) if sign.isdigit()][at]
    misread = painted[:place] + (str(to) if to >= 0 else "") + painted[place + 1 :]
    assert offered(misread, series) not in series


@given(st.lists(st.text("0123456789 -.,OI/", min_size=1, max_size=18), max_size=6))
def test_any_text_gives_a_valid_number_or_none(rows):
    number = offered("\n".join(rows), [NUMBER])
    assert number is None or check_digit(number[:11]) == int(number[11])
