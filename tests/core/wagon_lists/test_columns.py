"""Headings that nobody knows: the user says what each column is, and is asked only once."""

import pytest

from kocnik.wagon_lists.column_map import ColumnMap, headings_key
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.core.wagon_lists.made_up import (
    HEADINGS,
    ROWS,
    WAGONS,
    but_second,
    read,
    table,
    with_hand_brakes_known,
)
from tests.core.wagon_lists.writers import WRITERS, as_csv

FINNISH = ["Järj.", "Vaunu", "Akselit", "Pituus", "Omapaino", "Kuorma", "Jarrulaji", "Jarrupaino"]
KEYS = ("axles", "length_m", "tare_t", "load_t", "brake", "braked_t")
ANSWERS = {f"column-{letter}": key for letter, key in zip("CDEFGH", KEYS, strict=True)}
LIST = as_csv([["Vaunuluettelo"], FINNISH, *ROWS])


@pytest.mark.parametrize("kind", WRITERS)
def test_each_column_is_shown_with_its_first_values_and_asked_about(kind):
    rows = [["Vaunuluettelo"], FINNISH, *ROWS]
    preview = read_wagon_list(WRITERS[kind](rows))
    assert [question.id for question in preview.questions] == list(ANSWERS)
    assert preview.questions[0].message("en") == (
        "Column C «Akselit»: what does this column hold? Its first values: «4», «4», «2»."
    )
    assert [column.heading for column in preview.columns] == FINNISH
    assert [bool(column.meaning) for column in preview.columns] == [True] * 2 + [False] * 6
    assert preview.columns[6].values == ("P", "P", "G")
    assert read(rows, WRITERS[kind], **ANSWERS) == WAGONS


def test_one_question_at_a_time_has_the_right_answer_among_at_most_seven():
    answers = {}
    while questions := read_wagon_list(LIST, answers).questions:
        question = questions[0]
        assert len(question.options) <= 7
        assert {ANSWERS[question.id], "ignore"} <= set(question.options)
        answers[question.id] = ANSWERS[question.id]
    assert answers == ANSWERS


def test_every_meaning_can_be_reached_seven_at_a_time():
    answers, offered = {}, []
    while "more" in (question := read_wagon_list(LIST, answers).questions[0]).options:
        offered += list(question.options)[:-1]
        answers[question.id] = "more"
    assert [*offered, *question.options] == list(question.every_option)
    preview = read_wagon_list(LIST, answers | {question.id: next(iter(question.options))})
    assert preview.columns[2].meaning is not None
    assert not any(each.id.startswith("column-C") for each in preview.questions)


def remembered(data=LIST, answers=ANSWERS, recall=None):
    [kept] = read_wagon_list(data, answers, recall).column_maps
    return {kept.key: ColumnMap.model_validate_json(kept.model_dump_json())}.get


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_answer_holds_for_the_next_list_with_those_headings(kind):
    later = WRITERS[kind]([[each.upper() for each in FINNISH], *ROWS[:2]])
    preview = read_wagon_list(later, recall=remembered())
    assert (preview.vehicles, preview.column_maps) == (WAGONS[:2], ())
    assert "read by an earlier answer" in preview.notes[0].message("en")


def test_the_same_headings_in_another_order_are_asked_about_anew():
    swapped = [[*row[:4], row[5], row[4], *row[6:]] for row in (FINNISH, *ROWS)]
    assert len(read_wagon_list(as_csv(swapped), recall=remembered()).questions) == len(ANSWERS)


def test_the_key_never_changes():
    # The first 32 digits of the SHA-256 of "brojvagona||tarat".
    assert headings_key(["Broj\nvagona", "", "TARA (t)", ""]) == "5c484340d023b639987ab48339a4b957"
    assert headings_key(["", ""]) is None


def test_a_remembered_answer_can_be_corrected():
    wrong = remembered(answers=ANSWERS | {"column-F": "ignore", "no-load": "later"})
    right = remembered(answers={"column-F": "load_t"}, recall=wrong)
    assert read_wagon_list(LIST, recall=right).vehicles == WAGONS


@pytest.mark.parametrize("kept", ["a-later-meaning", "tare_t"])
def test_a_remembered_answer_that_cannot_be_right_is_asked_again(kept):
    def recall(key):
        return ColumnMap(key=key, headings=FINNISH, answers=ANSWERS | {"column-G": kept})

    assert [each.id for each in read_wagon_list(LIST, recall=recall).questions] == ["column-G"]


def test_a_unit_is_remembered_too():
    data = as_csv([FINNISH, *([*row[:4], round(row[4] * 1000), *row[5:]] for row in ROWS)])
    recall = remembered(data, ANSWERS | {"unit-E": "kg"})
    assert read_wagon_list(data, recall=recall).vehicles == WAGONS


def test_a_column_that_was_understood_can_be_overruled():
    rows = table(Napomena=["", "da", "", ""])
    assert read(rows, **{"column-I": "hand_brake"}) == with_hand_brakes_known(
        but_second(hand_brake=True)
    )


def test_an_unknown_column_in_a_known_list_is_shown_at_the_wagon():
    unread = but_second(remark="Huomautus: ovi", unknown=["remark", "hand_brake"])
    assert read(table(Huomautus=["", "ovi", "", ""])) == unread


def test_a_list_with_neither_known_headings_nor_whole_numbers():
    rows = [FINNISH, *([row[0], row[1][6:], *row[2:]] for row in ROWS)]
    assert read(rows, **ANSWERS, **{"column-B": "number"})[0].number == "5377 610-0"


def test_text_copied_from_a_pdf():
    pasted = "\n".join(" ".join(map(str, row)) for row in (HEADINGS, *ROWS))
    assert read_wagon_list(pasted, ANSWERS).vehicles == WAGONS
