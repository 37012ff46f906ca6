import pytest

from kocnik.camera.placing import place_of

LISTED = ["1141-101", None, "31 78 5375 204-4", "317859501114", "31 78 5375 101-2"]


@pytest.mark.parametrize(
    ("expected", "walk", "sentence"),
    [
        (4, "to-rear", "This is wagon 4"),
        (None, "to-rear", "This is wagon 4"),
        (3, "to-rear", "This is wagon 4: 1 is missing or out of order"),
        (2, "to-rear", "This is wagon 4: 2 are missing or out of order"),
        (5, "to-rear", "This is wagon 4: already passed, or out of order"),
        (5, "to-front", "This is wagon 4: 1 is missing or out of order"),
        (2, "to-front", "This is wagon 4: already passed, or out of order"),
    ],
)
def test_the_walks_sentence(expected, walk, sentence):
    place = place_of("31 78 5950 111-4", LISTED, expected, walk)
    assert place.sentence("en") == sentence
    assert place.as_listed == (expected in (4, None))


@pytest.mark.parametrize("number", ["317853751020", ""])
def test_a_number_off_the_list_has_no_position(number):
    place = place_of(number, LISTED, 2)
    assert (place.position, place.as_listed, place.sentence("hr")) == (
        None,
        False,
        "Nije na popisu",
    )


def test_a_number_listed_twice_is_taken_where_it_is_due():
    assert place_of("317853751012", [LISTED[4], *LISTED], 6).as_listed
