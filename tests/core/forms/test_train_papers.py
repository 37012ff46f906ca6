"""The international brake sheet, the SE-4 and the Train Ready message."""

from xml.etree import ElementTree

import pytest

from kocnik.base.errors import InputError
from kocnik.braking.brake_sheet import brake_sheet
from kocnik.braking.check import check_train
from kocnik.forms.train_papers import TRAIN_PAPERS, can_be_made, paper_name, paper_pdf
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.wire.taf import Parties, write_ready
from tests.core.braking.shorthand import train_of
from tests.core.forms.test_pdf import lacking, pages_of, words_of
from tests.core.wire.test_taf import SCHEMAS
from tests.support.days import DAWN, told
from tests.support.trains import freight_train

A = (0, "test", {"tests": ["A"]})
PARTIES = Parties(sender="9901", recipient="9902")
READY = told(freight_train(), A)
ON_THE_LINE = freight_train(place="open-line")
NOT_READY = {
    "untested": told(freight_train(), (0, "set", {"values": {"speed_kmh": 75}})),
    "changed": told(freight_train(), A, (1, "remove", {"positions": [3]})),
    "failed": told(freight_train(), (0, "test", {"tests": ["A"], "outcome": "failed"})),
    "underbraked": told(freight_train(timetable_percent=120), A),
    "incomplete": told(freight_train(speed_kmh=None), A),
}


def sheet_of(*lines, **keys):
    train = train_of(*lines, **keys)
    return brake_sheet(train, check_train(train, load_rulebook()))


def message(status):
    written = write_ready(status.train, status, PARTIES, DAWN)
    return {each.tag.split("}")[1]: each.text for each in ElementTree.fromstring(written).iter()}


def test_the_deductions_fall_on_the_hauled_vehicles():
    # Above 65 km/h, G in a P train counts 0.8 (U 56): 8 × 40 + 2 × 32. The dead one brakes 56 t.
    working, hauled, whole = sheet_of("loco", "dead", "2 g-wagon", "8 wagon", "isolated").sums
    assert (working.count, working.length_m, working.braked_t, working.gross_t) == (1, 16, 56, 82)
    assert (hauled.count, hauled.length_m, hauled.gross_t) == (12, 16 + 11 * 14, 82 + 11 * 40)
    assert (hauled.braked_t, whole.braked_t) == (56 + 384, 56 + 56 + 384)


def test_each_section_has_its_ends_and_what_it_lacks():
    sections = [
        {"name": "Ivanić-Grad – Demo B", "gradient_permille": 0},
        {"name": "Demo B", "gradient_permille": -1, "speed_kmh": 20},
    ]
    # 456 t brake 482 t: 94.6 %, rounded down.
    first, second = sheet_of("loco", "10 wagon", sections=sections, timetable_percent=100).stretches
    assert (first.start, first.end, second.start, second.end) == (
        "Ivanić-Grad",
        "Demo B",
        "Demo B",
        "",
    )
    assert (first.present, first.required, first.missing) == (94, 100, 6)
    assert second.speed_kmh == 20


def test_a_speed_that_the_tables_forbid_has_no_percentage():
    (stretch,) = sheet_of("loco", "5 wagon", regime="G", speed_kmh=160).stretches
    assert (stretch.required, stretch.missing) == (None, None)


def test_the_share_of_cast_iron_is_blank_unless_every_counted_brake_is_known():
    wagons = (
        "wagon friction=cast-iron",
        "2 wagon friction=composite",
        "isolated",
        "wagon friction=disc",
    )
    assert sheet_of("loco", *wagons).cast_iron_percent is None
    # 40 t of 216 t.
    assert sheet_of("loco friction=disc", *wagons).cast_iron_percent == 19


def test_the_sheet_is_in_three_languages_and_leaves_the_unknown_blank():
    front, wagons = pages_of(paper_pdf("brake-sheet", READY, DAWN))
    assert "SMIJE KRENUTI Darf abfahren / May leave" in front
    assert "Holding force (kN) 21 Ručna kočna masa" in front
    assert "Hand-brake mass (t) 22 Kočna masa nakon odbitaka" in front
    assert "Gross mass (t) 82 300 382" in front and " 82000 " in front
    assert "Wagenliste / Wagon list" in wagons and "31 78 5375 005-5" in wagons
    assert " 0 " not in wagons


def test_every_page_of_a_forbidden_trains_sheet_says_so():
    pages = pages_of(paper_pdf("brake-sheet", told(freight_train(70), A), DAWN))
    assert len(pages) > 2 and all("Der Zug darf nicht abfahren" in page for page in pages)
    assert "80 km/h" not in pages[0].partition("Posebnosti")[0]


def test_a_train_that_may_leave_is_ready():
    assert not lacking(paper_pdf("se-4", READY, DAWN), "SE-4", "VLAK JE SPREMAN", "40101")
    said = message(READY)
    assert (said["MessageType"], said["TrainReady"]) == ("3006", "1")
    assert "TrainNotReadyDescription" not in said


@pytest.mark.parametrize("why", NOT_READY)
def test_no_paper_says_ready_unless_the_status_does(why):
    status = NOT_READY[why]
    words = words_of(paper_pdf("se-4", status, DAWN))
    assert "VLAK NIJE SPREMAN" in words and "VLAK JE SPREMAN" not in words
    said = message(status)
    assert said["TrainReady"] == "0"
    assert status.reasons[0].message in said["TrainNotReadyDescription"]


def test_a_condition_is_printed_and_is_not_sent_as_ready():
    status = told(ON_THE_LINE, A, (1, "remove", {"positions": [6]}), (2, "running-check"))
    assert status.may_leave and message(status)["TrainReady"] == "0"
    for paper in ("se-4", "brake-sheet"):
        assert "SMIJE SAMO DO PRVOG KOLODVORA" in words_of(paper_pdf(paper, status, DAWN))


def test_only_the_se_4_can_be_made_while_figures_are_missing():
    status = NOT_READY["incomplete"]
    assert [paper for paper in TRAIN_PAPERS if can_be_made(paper, status)] == ["se-4"]
    with pytest.raises(InputError, match="speed"):
        paper_pdf("brake-sheet", status, DAWN)


def test_a_papers_name_is_plain():
    status = told(freight_train(number="../Đ 1"), A)
    assert paper_name("pe-54", status, DAWN) == "Pe-54_SE-2_D-1_2027-01-11_0600.pdf"


def test_the_message_needs_a_train_number():
    with pytest.raises(InputError, match="train number"):
        message(told(freight_train(number=""), A))


@pytest.mark.skipif(not SCHEMAS.is_dir(), reason="the TAF TSI schemas are not here")
def test_the_message_is_valid_against_the_schema():
    import xmlschema

    schema = xmlschema.XMLSchema(SCHEMAS / "taf_cat_complete.xsd", allow="local")
    for status in (READY, *NOT_READY.values(), told(freight_train(70, speed_kmh=140), A)):
        written = write_ready(status.train, status, PARTIES, DAWN).decode()
        assert [error.reason for error in schema.iter_errors(written)] == []


@pytest.mark.parametrize("paper", TRAIN_PAPERS)
def test_dangerous_goods_are_printed_with_their_numbers(paper):
    train = freight_train()
    goods = [{"hazard_number": "33", "un_number": "1203", "rid_class": "3"}]
    vehicles = [*train.vehicles[:2], train.vehicles[2].changed(hazards=goods), *train.vehicles[3:]]
    words = words_of(paper_pdf(paper, told(train.changed(vehicles=vehicles), A), DAWN, "hr"))
    # The Pe-54 has them in the wagon's own row.
    assert ("33/1203" if paper == "pe-54" else "3. 33/1203 (3)") in words
