"""What is ambiguous is asked about, and what is wrong is refused with its place."""

import io
import zipfile

import pytest

from kocnik.base.errors import InputError
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.core.wagon_lists.samples import PLAIN_LIST, workbook

PLAIN = PLAIN_LIST.read_text(encoding="utf-8")
HEADINGS, *ROWS = PLAIN.splitlines()
WAGONS = read_wagon_list(PLAIN).vehicles


def lines(*rows):
    return "\n".join(rows)


def answered(content, words, answer):
    """The vehicles after the one question, which must hold these words, got this answer."""
    asked = read_wagon_list(content)
    [question] = asked.questions
    assert asked.vehicles == ()
    assert words in question.message("en")
    assert all(label("hr") and label("en") for label in question.options.values())
    return read_wagon_list(content, {question.id: answer}).vehicles


def test_kilograms_that_the_heading_does_not_name():
    content = "Broj vagona;Osovine;Tara;Teret\n317853751012;4;24000;0"
    [wagon] = answered(content, "Column C «Tara»: the heading gives no unit", "kg")
    assert wagon.tare_t == 24


def test_a_blank_load_is_not_taken_for_an_empty_wagon():
    content = PLAIN.replace("23.8,0,", "23.8,,")
    assert answered(content, "Row 3, column F «Teret (t)»", "empty") == WAGONS
    assert answered(content, "no load is given", "later")[1].load_t is None
    [note] = read_wagon_list(content, {"no-load": "later"}).notes
    assert "may not leave" in note.message("en")


@pytest.mark.parametrize(
    ("right", "slipped"),
    [("15.5", "155"), ("15.5", "1.55"), ("16.4", "164"), ("16.4", "1.64"), (",27,", ",270,")],
)
def test_a_figure_off_by_ten_is_queried(right, slipped):
    assert answered(PLAIN.replace(right, slipped), "is unlikely for 2 axles", "keep")


def test_tonnes_under_a_heading_in_kilograms_are_queried():
    assert len(read_wagon_list(PLAIN.replace("Tara (t)", "Tara (kg)")).questions) == 5


def test_no_may_mean_isolated_or_not_fitted():
    content = PLAIN.replace("isključena", "ne")
    assert answered(content, "Row 5, column G «Kočnica»: what does «ne»", "isolated") == WAGONS


def test_a_braked_mass_without_a_position():
    assert answered(PLAIN.replace(",P,", ",,"), "and 3 more vehicles", "P") == WAGONS


def test_a_remark_that_may_speak_of_an_isolated_brake():
    content = lines(f"{HEADINGS},Napomena", f"{ROWS[0]},ISKLJUČENA!")
    assert answered(content, "What state is the brake in?", "isolated")[0].brake == "isolated"


def test_a_strange_column_that_may_hold_what_is_lacking():
    assert answered(PLAIN.replace("Teret", "Masa"), "Column F «Masa (t)»", "load_t") == WAGONS


def test_a_strange_column_about_brakes():
    content = lines(f"{HEADINGS},Kvar kočnice", f"{ROWS[0]},da")
    assert answered(content, "Column J", "isolated")[0].brake == "isolated"


def test_two_columns_of_one_meaning():
    content = lines(f"{HEADINGS},Neto", f"{ROWS[0]},50")
    assert answered(content, "Several columns mean «Load»", "J")[0].load_t == 50


def test_a_list_without_headings():
    keys = ["axles", "length_m", "tare_t", "load_t", "brake", "braked_t", "hand_brake"]
    answers = {f"column-{letter}": key for letter, key in zip("CDEFGHI", keys, strict=True)}
    assert [question.id for question in read_wagon_list(lines(*ROWS)).questions] == list(answers)
    assert read_wagon_list(lines(*ROWS), answers).vehicles == WAGONS


def test_rows_sorted_by_another_column():
    content = lines(HEADINGS, *ROWS[::-1])
    assert answered(content, "out of order", "ordinals") == WAGONS
    assert answered(content, "out of order", "rows") == WAGONS[::-1]


def test_an_unnamed_total_that_disagrees_is_not_taken_for_a_wagon():
    assert answered(PLAIN + ",,20,81.78,107.5,168.55,,168,", "Row 7", "total") == WAGONS


def test_two_sheets_with_lists():
    sheets = [[line.split(",") for line in (HEADINGS, row)] for row in ROWS[:2]]
    assert answered(workbook(*sheets), "Several sheets", "2") == WAGONS[1:2]


def test_a_changeover_of_unknown_kind():
    content = "Vagon;Kočnica;Prazno;Tovareno;Prekretna masa\n317853751012;P;24;58;48"
    assert answered(content, "what kind", "automatic")[0].load_device.kind == "automatic"


def test_an_answer_that_is_not_on_offer():
    with pytest.raises(InputError, match="The answers are: ordinals, rows"):
        read_wagon_list(lines(HEADINGS, *ROWS[::-1]), {"order": "sideways"})


def repacked(change):
    """A sound workbook after `change` has had its parts, by name."""
    sound = workbook([line.split(",") for line in PLAIN.splitlines()])
    with zipfile.ZipFile(io.BytesIO(sound)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        for name, content in change(parts).items():
            target.writestr(name, content)
    return file.getvalue()


SHEET = "xl/worksheets/sheet1.xml"
ENTITIES = b'<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;&b;">]>'
BOMB = repacked(lambda parts: parts | {SHEET: parts[SHEET] + b" " * 11_000_000})
BOMB_SIZE = zipfile.ZipFile(io.BytesIO(BOMB)).getinfo(SHEET).file_size.to_bytes(4, "little")
REFUSED = {
    "Row 3, column E «Tara (t)»: «23.8.1» is not a number": PLAIN.replace("23.8", "23.8.1"),
    "Row 3, column E «Tara (t)»: «23.8 m» is not a number": PLAIN.replace("23.8", "23.8 m"),
    "Row 3, column E «Tara (t)»: ": PLAIN.replace("23.8", "23800"),
    "Row 4, column F «Teret (t)»: ": PLAIN.replace("12.3", "-12.3"),
    "Row 4, column C «Osovine»: «2.5» is not a whole": PLAIN.replace("-9,2,", "-9,2.5,"),
    "Row 2: there are 10 cells but 9 headings": PLAIN.replace("15.74", "15,74"),
    "Row 3: a quotation mark is not closed": PLAIN.replace("24,ne", '24,"ne'),
    "shortened the vehicle number": PLAIN.replace("31 78 5375 101-2", "3.17854E+11"),
    "the unit m does not fit": PLAIN.replace("Tara (t)", "Tara (m)"),
    "90 t disagrees with tare and load (80 t)": lines(f"{HEADINGS},Bruto", f"{ROWS[0]},90"),
    "«G» contradicts": lines(f"{HEADINGS},Položaj", f"{ROWS[0]},G"),
    "needs both braked masses": "Vagon;Kočnica;Prekretna masa\n317853751012;P;48",
    "The list is empty": " \n",
    "no vehicles": HEADINGS,
    "No row of headings": "Dobar dan,\nšaljem popis.",
    "old (.xls)": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "the limit is 2000 kB": b"x" * 2_000_001,
    "more than 500 vehicles": lines(HEADINGS, *[ROWS[0]] * 501),
    "more than 2000 rows": lines(HEADINGS, *[ROWS[0]] * 5000),
    "more than 100 columns": lines(HEADINGS, ROWS[0] + ",x" * 100),
    "more than 20 sheets": workbook(*[[["a"]]] * 21),
    "too large when unpacked": BOMB,
    # The same archive, claiming to be small.
    "not a sound XLSX": BOMB.replace(BOMB_SIZE, (999).to_bytes(4, "little")),
    "Save it again as XLSX": repacked(lambda _: {"content.xml": b"<document/>"}),
    "DOCTYPE": repacked(lambda parts: parts | {SHEET: ENTITIES + parts[SHEET]}),
    "entities": ENTITIES + b"<TrainCompositionMessage>&c;</TrainCompositionMessage>",
}


@pytest.mark.parametrize("words", REFUSED)
def test_bad_input_is_refused_with_its_cause(words):
    with pytest.raises(InputError) as refusal:
        read_wagon_list(REFUSED[words])
    assert words in refusal.value.message("en")
    assert refusal.value.message("hr") != refusal.value.message("en")


def test_a_sheet_that_misstates_its_size_is_read_whole():
    shrunk = repacked(lambda parts: parts | {SHEET: parts[SHEET].replace(b"A1:I6", b"A1:B2")})
    assert read_wagon_list(shrunk).vehicles == WAGONS
