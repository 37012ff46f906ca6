"""What stands beside the verdict on a paper: conditions, the lapse, and what is not known."""

import pytest

from kocnik.base.errors import InputError
from kocnik.forms.pdf import record_pdf
from kocnik.forms.train_papers import TRAIN_PAPERS, paper_pdf
from kocnik.forms.wording import journey_log_entry
from kocnik.trains.unknown import with_unknown
from kocnik.wire.taf import Header, write_composition
from tests.core.forms.test_pdf import lacking, pages_of, words_of
from tests.core.forms.test_train_papers import message
from tests.support.days import DAWN, Device, slowed_on_a_section
from tests.support.records import sample_record
from tests.support.trains import freight_train, locomotive, train_of, two_section_train, wagon

HEADER = Header(sender="9901", recipient="9902", origin=1, destination=2)
SLOWED = slowed_on_a_section(Device.forming(two_section_train())).test().status
UNVERIFIED = "ime nije provjereno"


@pytest.mark.parametrize("paper", TRAIN_PAPERS)
def test_a_lowered_section_heads_every_page(paper):
    pages = [each.upper() for each in pages_of(paper_pdf(paper, SLOWED, DAWN))]
    assert all("SMIJE UZ UVJET" in each and "NA DIJELU PRUGE 95 KM/H" in each for each in pages)
    assert "95–100 KM/H" in pages[0] and "DIONICA DEMO B – C: NAJVIŠE 95" in pages[0]
    for plain in ("SMIJE KRENUTI", "VLAK JE SPREMAN", "NIJE ZA VOŽNJU"):
        assert plain not in " ".join(pages)


def test_a_lowered_section_goes_into_both_messages():
    ready = message(SLOWED)
    assert (
        ready["TrainReady"] == "0" and "Demo B – C: najviše 95" in ready["TrainNotReadyDescription"]
    )
    written = write_composition(SLOWED.train, SLOWED.result, HEADER, DAWN, SLOWED)
    assert b"<TrainMaxSpeed>95<" in written


def test_a_record_and_its_journey_log_entry_carry_the_condition():
    record = sample_record(SLOWED.train, means="train-locomotive").changed(answer=SLOWED.answer)
    assert journey_log_entry(record)[1] == "SMIJE UZ UVJET: NA DIJELU PRUGE 95 km/h"
    assert all("SMIJE UZ UVJET" in each for each in pages_of(record_pdf(record)))


@pytest.mark.parametrize("paper", TRAIN_PAPERS)
@pytest.mark.parametrize("pin_checked", [True, False])
def test_leave_says_until_when_and_whether_the_name_was_verified(paper, pin_checked):
    status = Device.forming(freight_train()).test(pin_checked=pin_checked).status
    words = words_of(paper_pdf(paper, status, DAWN))
    # Tested at 06:02 on the 11th, Croatian time.
    assert "Do 12. 1. 2027. 06:02" in words
    assert (UNVERIFIED in words) != pin_checked


def test_a_record_marks_each_name_that_no_pin_confirmed():
    record = sample_record(means="train-locomotive", receiver=None)
    assert UNVERIFIED in words_of(record_pdf(record))
    by_pin = record.changed(signer=record.signer.changed(pin_checked=True))
    assert UNVERIFIED not in words_of(record_pdf(by_pin))


def test_no_paper_states_an_unknown_load_or_a_sum_that_rests_on_it():
    blank = with_unknown(wagon(2, tare_t=23), "load_t")
    status = Device.forming(train_of(locomotive(), wagon(1), blank)).status
    report = words_of(paper_pdf("pe-54", status, DAWN))
    assert "4 14,0 23 – – – P" in report and " 0 t" not in report and " 0 %" not in report
    sheet = words_of(paper_pdf("brake-sheet", status, DAWN))
    # The locomotive's 82 t are known; the sums of the wagons and of the train are not.
    assert "(t) 82 16 " in sheet and "142" not in sheet and "ne uračunava" not in sheet.lower()
    with pytest.raises(InputError) as raised:
        write_composition(status.train, status.result, HEADER, DAWN)
    assert [(each.vehicle, each.field_name) for each in raised.value.problems] == [(3, "load_t")]


def test_a_superseded_record_says_so_on_every_page_and_gives_no_pass():
    record = sample_record(freight_train(30))
    pdf = record_pdf(record, superseded_by="later-1")
    assert all("ZAMIJENJEN ISPRAVKOM" in each for each in pages_of(pdf))
    assert lacking(pdf, "zapis later-1", "Prije polaska") == ["Prije polaska"]
