import io
import os
import subprocess
import sys
from datetime import UTC, datetime

import pytest
from pypdf import PdfReader

from kocnik.braking.check import check_train
from kocnik.forms.pdf import composition_pdf, record_pdf
from kocnik.legacy.sheet import handover_of_record
from kocnik.records.record import Signature, VehicleRef, WagonLists, record_text
from kocnik.records.run import Tester as Person
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.train import Train
from tests.support.records import sample_record, signed
from tests.support.trains import freight_train, locomotive, train_of, wagon, wagon_number
from tests.support.walking import START, Walk, plan_for

STOP = "VLAK NE SMIJE KRENUTI"
GO = "Sastav i kočenje zadovoljavaju"


def pages_of(pdf):
    pages = PdfReader(io.BytesIO(pdf), strict=True).pages
    return [" ".join(page.extract_text().split()) for page in pages]


def words_of(pdf):
    return " ".join(pages_of(pdf))


def lacking(pdf, *expected):
    words = words_of(pdf)
    return [each for each in expected if each not in words]


@pytest.fixture(scope="module")
def shared_test():
    testers = [
        Person(name="Demo Čć Đđ Šš Žž", role="inspector", first=1, last=3),
        Person(name="Demo pregledač 2", role="inspector", first=4, last=6),
    ]
    walk = Walk(plan_for(freight_train(), means="special-device", testers=testers))
    walk.until("leak").see("timed").see("measured", values=[5, 4.85, 60])
    walk.until("applied", 2).see("swept", through=3).see("undo")
    walk.until("applied", 3).defect("no-apply", "isolated", note="rasporednik")
    walk.until("applied", 4).see("swept", through=6).finish()
    return signed(walk, "record-9", sequence=17, corrects="record-8", correction_reason="Kolosijek")


def test_the_tv54_has_every_field_of_annex_vii_on_one_page(shared_test):
    pdf = record_pdf(shared_test)
    assert "Primio (potpis)" in pages_of(pdf)[0]
    assert len(pages_of(record_pdf(sample_record()))) == 1
    assert not lacking(
        pdf,
        *("TV-54", "Jedinica TPV Demo TPV", "Kolodvor Demo Ranžirni", "Vlak broj 40101"),
        *("Dana 2. 3. 2026.", "Kolosijek 12", "PPK započeta u 22:40", "PPK završena u 22:"),
        "1. stabilnim uređajem 2. posebnim uređajem 3. posebnom lokomotivom",
        "Vagoni s isključenim kočnicama 31 78 5375 002-2",
        *("u višem stupnju nema", "«R+Mg» nema", "«tovareno» nema", "kočnu masu vlaka nema"),
        "Pregledač vagona (žig i potpis) Demo Čć Đđ Šš Žž",
        "Primio (potpis) Demo prometnik 1",
    )


def test_the_record_shows_how_the_test_was_made(shared_test):
    assert not lacking(
        record_pdf(shared_test),
        *("Demo Čć Đđ Šš Žž, vozila od 1. do 3.", "Demo pregledač 2, vozila od 4. do 6."),
        "pojedinačno: vozilo 2 «sve ispravno do ovdje»: vozila 4–6",
        "s 5 na 4,85 bara, mjereno tabletom 60 s 0,15 bar najviše 0,4 bar u granicama",
        "rasporednik Kočnica isključena DA",
        # 82 + 5 × 60 t, and 56 + 4 × 48 t without the isolated brake.
        *("Q+L 382 t", "SKM 248 t", GO),
        *(load_rulebook().ref.tables_sha256, "Zapis record-9 · redni broj 17"),
        "ISPRAVAK zapisa record-8 Kolosijek",
    )


def drawing_of(pdf):
    return PdfReader(io.BytesIO(pdf)).pages[0].get_contents().operations


def test_the_circle_moves_with_the_means():
    def circle_at(means):
        curves = [xs for xs, op in drawing_of(record_pdf(sample_record(means=means))) if op == b"c"]
        assert len(curves) == 4
        return curves[0][0]

    assert (
        circle_at("stationary-plant")
        < circle_at("special-device")
        < circle_at("special-locomotive")
    )


def test_both_signatures_are_drawn(shared_test):
    def segments(**fields):
        return [op for _, op in drawing_of(record_pdf(shared_test.changed(**fields)))].count(b"l")

    blank = Signature(name="Demo", at=START)
    unsigned = segments(signer=blank, receiver=blank)
    assert (segments(receiver=blank) - unsigned, segments(signer=blank) - unsigned) == (5, 4)


def test_the_same_record_gives_the_same_bytes_in_another_process(shared_test):
    program = """if True:
        import sys
        sys.modules["PIL"] = sys.modules["lxml"] = None  # The tablet has neither.
        from kocnik.forms.pdf import record_pdf
        from kocnik.record import Record
        sys.stdout.buffer.write(record_pdf(Record.model_validate_json(sys.stdin.buffer.read())))
    """
    elsewhere = subprocess.run(
        [sys.executable, "-c", program],
        input=record_text(shared_test).encode(),
        env=os.environ | {"TZ": "Asia/Tokyo", "PYTHONHASHSEED": "7", "LC_ALL": "C"},
        capture_output=True,
        check=True,
    )
    assert elsewhere.stdout == record_pdf(shared_test)
    assert b"FlateDecode" not in elsewhere.stdout


@pytest.mark.parametrize(
    ("outcome", "word"), [("failed", "NEUSPJEŠNA"), ("abandoned", "PREKINUTA")]
)
def test_a_test_that_did_not_pass_is_unmistakable(outcome, word):
    words = words_of(record_pdf(sample_record(outcome=outcome)))
    assert f"PROBA {word} – {STOP}" in words
    assert "NIJE ZA VOŽNJU" in words
    assert GO not in words and "nema" not in words


def test_a_passed_test_of_a_no_go_train_is_unmistakable():
    words = words_of(record_pdf(sample_record(freight_train(timetable_percent=120))))
    assert STOP in words and "ZABRANA" in words
    assert GO not in words and "uspješna" not in words


def test_a_shortened_test_without_a_consist_vouches_for_no_calculation(shared_test):
    record = sample_record(
        Train(number="2101", kind="passenger"),
        procedure="shortened",
        full_test=shared_test.full_test,
    )
    words = words_of(record_pdf(record))
    assert "SPK C obavljena" in words and "nisu izračunani" in words
    assert "Potpuna proba kočnica obavljena u kolodvoru Demo Ranžirni" in words
    assert GO not in words and "SKM" not in words and "TV-54" not in words


def test_a_yard_test_says_that_it_needs_no_entry():
    pdf = record_pdf(sample_record(procedure="shortened", plan={"yard_only": True}))
    assert "Ne upisuje se u putni list" in words_of(pdf)


def test_the_depot_check_is_an_entry_for_the_handover_book():
    train = train_of(locomotive(number="1141-101"), kind="light-engine")
    pdf = record_pdf(sample_record(train, procedure="depot"))
    assert not lacking(pdf, "Upis u primopredajnu knjigu", "Vozila 1141-101", "najmanje 20 mm")


def test_an_inspection_report_sets_readings_against_limits():
    record = sample_record(freight_train(1), procedure="periodic-wagons")
    long_stroke = {"value": 210, "at_least": 100, "at_most": 150, "within_limits": False}
    readings = [record.readings[0].changed(unit="mm", **long_stroke), *record.readings[1:]]
    pdf = record_pdf(record.changed(readings=readings))
    assert not lacking(pdf, "Periodična provjera", "210 mm od 100 do 150 mm IZVAN GRANICA")


def test_a_test_past_midnight_shows_both_dates():
    record = sample_record(at=datetime(2026, 7, 1, 21, 59, tzinfo=UTC))
    assert not lacking(record_pdf(record), "Dana 1. 7. 2026.", "u 23:59", "završena u 2. 7. 2026.")


def test_long_lists_long_names_and_strange_letters_break_nothing():
    record = sample_record(outcome="failed")
    refs = [VehicleRef(position=at, number=wagon_number(at)) for at in range(1, 501)]
    strange = "历 😀 {nb} (a\\b) \x00\u202e e\u0301"
    pages = pages_of(
        record_pdf(
            record.changed(
                id="x" * 64,
                tablet_id="y" * 64,
                lists=WagonLists(isolated=refs),
                plan=record.plan.changed(station="W" * 80, track=strange),
                signer=Signature(name="Ž" * 80, at=START, strokes=[[], [(0, 0)]]),
                remark="red\n" * 200,
            )
        )
    )
    words = " ".join(pages)
    assert words.count("31 78 5375 ") == 500
    assert (words.count("W"), words.count(" red")) == (80, 200 + len(pages))
    assert "? ? {nb} (a\\b) é" in words
    assert all(STOP in page and f"/ {len(pages)}" in page for page in pages)


def test_the_forms_can_be_had_in_english(shared_test):
    assert not lacking(record_pdf(shared_test, "en"), "Brake test passed", "0.15 bar")


def report_of(train, record=None, **options):
    rulebook, known = load_rulebook(), handover_of_record(record or sample_record())
    tests = {"full_test": known.full_test, "last_test": known.last_test} | options
    result = check_train(train, rulebook)
    return composition_pdf(train, result, rulebook.ref, station="Demo Luka", at=START, **tests)


def test_the_pe54_counts_no_locomotive_as_a_wagon_and_no_isolated_brake():
    wagons = [wagon(1), wagon(2, brake="isolated"), wagon(3, load_t=None, braked_t={"P": 20})]
    train = train_of(locomotive(), *wagons, locomotive(role="banker", number="1141-102"))
    assert not lacking(
        report_of(train),
        *("Pe-54", "SE-2", "Vlak broj 40101", "Potpuna proba kočnica A Demo Ranžirni", GO),
        *("Vučenih vozila 3", "Posljednje vučeno vozilo 31 78 5375 003-0"),
        "31 78 5375 002-2 4 14,0 20 40 60 0 isključena",
        "31 78 5375 003-0 4 14,0 20 – 20 20 P",
        *("Vučena, Q (3) 12 42,0 140 68", "Ukupno, Q+L (5) 20 73,0 304 180"),
    )


def test_the_pe54_of_a_light_engine_shows_no_speed_of_zero():
    train = train_of(
        locomotive(position="R"), kind="light-engine", sections=(), timetable_percent=50
    )
    assert not lacking(report_of(train), "Brzina vlaka 80 km/h", "Brzina prema kočenju –")


@pytest.mark.parametrize(
    ("options", "stop"),
    [
        ({"record": sample_record(outcome="failed")}, "PROBA NEUSPJEŠNA"),
        ({"test_due": True}, "POTREBNA JE PROBA"),
        ({"full_test": None, "last_test": None}, "POTREBNA JE PROBA"),
    ],
    ids=["failed", "changed since", "untested"],
)
def test_the_pe54_of_a_train_without_a_valid_test_says_so_on_every_page(options, stop):
    pages = pages_of(report_of(freight_train(35), **options))
    assert len(pages) == 2
    assert all(stop in page and "Duljina (m)" in page and GO not in page for page in pages)
