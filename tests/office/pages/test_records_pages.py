"""Searching, a record's page, the overview and the exports."""

import csv
import io
import re
import zipfile
from datetime import UTC, datetime, timedelta

import pytest
from openpyxl import load_workbook

from kocnik.forms.pdf import record_pdf
from kocnik.records.record import Signature
from kocnik.records.run import Tester as Inspector
from kocnik.trains.trainfile import read_train
from kocnik_app.office import clock
from kocnik_app.office.pages import chart
from kocnik_app.office.records import exports
from tests.office.support import words
from tests.support.records import sample_record
from tests.support.trains import freight_train, locomotive, train_of, wagon, wagon_number

HOSTILE = "=1+1 <img src=x> \"';"


def found(person, **query):
    return re.findall(r'href="/office/records/([\w-]+)"', person.get("/records", **query).text)


@pytest.fixture(scope="module")
def archive():
    """Each record's test ends some ten minutes after it starts."""
    at = datetime(2026, 7, 1, 21, 0, tzinfo=UTC)
    other = {
        "station": "Demo Čvorište",
        "testers": [Inspector(name="Demo Đuro 2", role="inspector")],
    }
    weak = train_of(locomotive(), *(wagon(n, braked_t={"P": 20}) for n in (7, 8)), speed_kmh=100)
    return [
        sample_record(id="evening", at=at),
        sample_record(
            freight_train(2, number="55"),
            id="past-midnight",
            sequence=2,
            at=at + timedelta(hours=1),
            plan=other,
            outcome="failed",
        ),
        sample_record(weak, id="weak", sequence=3, at=at + timedelta(days=2), plan=other),
    ]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({}, ["weak", "past-midnight", "evening"]),
        ({"until": "2026-07-01"}, ["evening"]),
        ({"since": "2026-07-02", "until": "2026-07-02"}, ["past-midnight"]),
        ({"train": " 55 "}, ["past-midnight"]),
        ({"train": "5"}, []),
        ({"station": "cvoriste"}, ["weak", "past-midnight"]),
        ({"worker": "DURO demo"}, ["weak", "past-midnight"]),
        ({"worker": "prometnik"}, ["weak", "past-midnight", "evening"]),
        ({"worker": "demo"}, ["weak", "past-midnight", "evening"]),
        ({"vehicle": f"31 78 5375 002-{wagon_number(2)[-1]}"}, ["past-midnight", "evening"]),
        ({"vehicle": wagon_number(5)[-4:]}, ["evening"]),
        ({"vehicle": "no digits"}, []),
        ({"outcome": "failed"}, ["past-midnight"]),
        ({"outcome": "limited"}, ["weak"]),
        ({"outcome": "no-go"}, ["weak"]),
        ({"outcome": "passed", "station": "Demo Čvorište", "train": "40101"}, ["weak"]),
        ({"station": "%"}, []),
        ({"worker": "' OR 1=1 --"}, []),
    ],
)
def test_search(tablet, auditor, archive, query, expected):
    tablet.push(*archive)
    assert found(auditor, **query) == expected


@pytest.mark.parametrize("query", [{}, {"station": "ranz"}, {"worker": "demo"}])
def test_pages_of_a_search_lose_and_repeat_nothing(tablet, auditor, archive, monkeypatch, query):
    monkeypatch.setattr("kocnik_app.office.pages.records.PAGE_ROWS", 3)
    tablet.push(*(archive[0].changed(id=f"r{n}", sequence=n) for n in range(1, 9)))
    seen, before = [], [""]
    while before:
        page = auditor.get("/records", **query, before=before[0]).text
        seen += re.findall(r'href="/office/records/(r\d)"', page)
        before = re.findall(r"before=([\d.]+)\">Older", page)
    assert seen == [f"r{n}" for n in range(8, 0, -1)]


def test_a_bad_date_is_told(auditor):
    assert '"31.2." is not a date' in words(auditor.get("/records", since="31.2."))
    assert auditor.get("/records.csv", until="9999-12-31").status_code == 422


def test_a_records_page_shows_consist_calculation_timeline_and_corrections(tablet, auditor):
    first = sample_record(sheet_id="train", defects=[("applied", 3, "no-apply", "isolated")])
    second = sample_record(
        sheet_id="train", sequence=2, corrects=first.id, correction_reason="wrong wagon"
    )
    tablet.push(first, second)
    page = auditor.read(f"/records/{first.id}")
    # 82 t of locomotive and five wagons of 60 t.
    assert "Train mass Q+L 382 t" in page
    assert "Wagons with isolated brakes: Vehicle 3 (31 78 5375 002" in page
    assert f"{len(first.observations)} steps 22:40:20" in page
    assert "This record was corrected later" in page
    assert "Reason: wrong wagon Open the earlier record" in auditor.read(f"/records/{second.id}")
    assert "Masa vlaka Q+L 382 t" in auditor.read(f"/records/{first.id}", lang="hr")


def test_a_failed_test_never_shows_a_green_verdict(tablet, auditor):
    tablet.push(sample_record(outcome="failed"))
    page = auditor.get("/records/tablet-1-1")
    assert "note good" not in page.text
    assert "The test did not pass" in words(page)


def test_the_pdf_is_the_one_that_the_tablet_makes_singly_and_in_bulk(
    tablet, auditor, archive, monkeypatch
):
    tablet.push(*archive)
    pdf = record_pdf(archive[0])
    assert auditor.get("/records/evening.pdf").content == pdf
    bulk = zipfile.ZipFile(io.BytesIO(auditor.get("/records.zip", until="2026-07-02").content))
    assert [bulk.read(name) == pdf for name in bulk.namelist()] == [False, True]
    monkeypatch.setattr(exports, "MAX_PDFS", 2)
    assert "at most 2 records" in words(auditor.get("/records.zip"))


def test_users_text_stays_text_in_pages_headers_and_spreadsheets(tablet, auditor):
    signer = Signature(name=HOSTILE, at=datetime.now(UTC))
    tablet.push(
        sample_record(freight_train(number=HOSTILE), plan={"station": HOSTILE}, signer=signer)
    )
    for path in ("/records", "/records/tablet-1-1"):
        assert "<img src=x" not in auditor.get(path, train=HOSTILE).text
        assert HOSTILE in auditor.read(path)
    disposition = auditor.get("/records/tablet-1-1/consist.csv").headers["Content-Disposition"]
    assert re.fullmatch(r'attachment; filename="[\w.-]+"', disposition)
    table = auditor.get("/records.csv", lang="hr").content.decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(table), delimiter=";")
    assert (row["Vlak"], row["Q+L (t)"], row["Ishod"]) == (f"'{HOSTILE}", "382", "Uspješna")
    _, cells = load_workbook(io.BytesIO(auditor.get("/records.xlsx").content)).active.rows
    assert (cells[1].value, cells[1].data_type, cells[7].value) == (HOSTILE, "s", 382)


def test_a_record_without_a_consist_has_no_figures_rather_than_zeros(tablet, auditor):
    tablet.push(sample_record(train_of(), procedure="shortened"))
    assert "The consist was not known" in auditor.read("/records/tablet-1-1")
    (row,) = csv.DictReader(io.StringIO(auditor.get("/records.csv").content.decode("utf-8-sig")))
    assert (row["Q+L (t)"], row["SKM (t)"], row["Verdict on the consist"]) == ("", "", "")


def test_a_records_consist_downloads_in_every_form(tablet, auditor, archive):
    tablet.push(archive[0])
    path = "/records/evening/consist"
    assert read_train(auditor.get(f"{path}.json").content) == archive[0].train
    assert auditor.get(f"{path}.pdf").content.startswith(b"%PDF")
    assert auditor.get(f"{path}.xlsx").content.startswith(b"PK")
    assert "Undertaking's code: " in words(auditor.fill(f"{path}.xml"))
    codes = {"sender": "0001", "recipient": "0002", "origin": "1", "destination": "2"}
    assert b"TrainCompositionMessage" in auditor.fill(f"{path}.xml", codes).content


def test_the_overview_counts_the_local_day_and_charts_defects_by_week(
    tablet, auditor, archive, monkeypatch
):
    noon = int(datetime(2026, 7, 2, 10, 0, tzinfo=UTC).timestamp())
    monkeypatch.setattr(clock, "now", lambda: noon)
    defects = [("applied", 3, "no-apply", "isolated"), ("applied", 4, "no-apply", "isolated")]
    last_week = sample_record(sequence=9, at=datetime(2026, 6, 28, 12, tzinfo=UTC), defects=defects)
    tablet.push(*archive[:2], last_week)
    page = auditor.read()
    assert "1 Tests today 1 Failed today 0 No-go today" in page
    assert "2 Open defects of vehicles" in page
    assert "Not mended at the test: 2, Mended at the test: 0 2 06-22" in page


@pytest.mark.parametrize(
    ("highest", "scale"), [(0, [0, 1]), (7, [0, 2, 4, 6, 8]), (130, [0, 50, 100, 150])]
)
def test_the_charts_scale_is_round_and_reaches_the_highest_week(highest, scale):
    found_now = [{"found_at": clock.now(), "outcome": "mended", "defect": "x"}] * highest
    assert list(chart.defect_chart(found_now).scale) == scale


def test_a_train_slowed_before_its_test_counts_as_speed_limited(tablet, auditor):
    tablet.push(sample_record(plan={"slowed_from_kmh": 100}))
    assert "Slowed, up to 80 km/h" in auditor.read("/records", outcome="limited")
