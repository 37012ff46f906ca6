"""What each release stored opens whole. A folder here is never changed; a new format adds one."""

import gzip
import json
from pathlib import Path

import pytest

from kocnik_app.office import folder
from kocnik_app.office.access import keys
from kocnik_app.office.app import create_app
from kocnik_app.office.context import Office
from kocnik_app.office.intake import introductions, receiving
from kocnik_app.office.storage import database, ledger
from kocnik_app.office.upkeep.verify import verify
from tests.browser.support import pdf_text
from tests.office.support import Person, words
from tests.releases.make import connect, sign_with_pin
from tests.support.trains import wagon_number
from tests.tablet.ui.pilot import Pilot

RELEASES = sorted(each.parent for each in Path(__file__).parent.glob("*/office.sqlite.gz"))


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def stored(request, tmp_path):
    for packed in request.param.glob("*.gz"):
        (tmp_path / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    folder.prepare(tmp_path / "office.sqlite")
    return tmp_path


@pytest.fixture
def pilot(stored):
    pilot = Pilot(stored / "tablet.sqlite")
    yield pilot
    pilot.close()


def test_a_tablet_keeps_its_records_drafts_and_settings(pilot):
    assert "1 zapis čeka" in pilot.back().text and pilot.workspace.settings.theme == "night"
    rows = pilot.device.store.record_rows(9)
    assert [(row.train_number, row.tests, row.state) for row in rows] == [
        ("DEMO 2", ("A",), "waiting"),
        ("DEMO 1", ("D",), "sent"),
        ("DEMO 1", ("A",), "sent"),
    ]
    pilot.tap("Vlak DEMO 3", "Dovrši vozilo", "Slaže se s natpisima")
    assert pilot.train.vehicles[-1].load_t == 33
    assert "Teretni · 2 vagona" in pilot.back().tap("Vlak DEMO 9").text


def test_a_test_under_way_is_finished_and_reaches_the_office(pilot, stored):
    assert "Provjera zakočenosti" in pilot.text and "Vozilo 3 od 7" in pilot.text
    sign_with_pin(pilot.walk_to())
    connect(pilot, stored / "office.sqlite")
    pilot.do(pilot.device.sync.exchange)
    with database.connected(stored / "office.sqlite") as db:
        # The browser's key cannot be exported into a fixture, so this tablet has a new one.
        for key in keys.waiting(db):
            introductions.approve(db, "admin", key)
        held = database.rows(db, "SELECT sequence, outcome, recomputed FROM records")
        assert list(map(tuple, held)) == [(number, "passed", "same") for number in (1, 2, 3, 4)]
    assert pilot.device.store.waiting_count() == 0


def test_an_office_shows_what_it_held(stored):
    with database.connected(stored / "office.sqlite") as db:
        assert verify(db)[1] == []
        record = ledger.record(db, 1)
    admin = Person(create_app(Office(stored / "office.sqlite", stored)))
    assert "Overview" in words(admin.log_in("admin"))
    assert "Demo pregledač 1" in admin.read(f"/records/{record.id}")
    printed = pdf_text(admin.get(f"/records/{record.id}.pdf").content)
    assert "31 78 5375 002" in printed and (record.receiver or record.signer).name in printed
    assert "Demo popravak" in admin.read(f"/vehicles/{wagon_number(2)}")
    assert "a torn record" in admin.read("/aside/3")
    for kind, name in {
        "worker": "Demo pregledač 1",
        "route": "Demo pruga",
        "timetable": "451",
    }.items():
        assert name in admin.read(f"/data/{kind}")


def test_an_exported_file_of_records_is_imported(stored):
    exported = (stored / "records.json").read_bytes()
    with database.connected(stored / "office.sqlite") as db:
        receiving.import_file(db, "admin", exported)
        texts = [ledger.content(db, number).decode() for number in (1, 2, 4)]
    assert texts == json.loads(exported)["records"]


@pytest.mark.parametrize("packed", sorted(Path(__file__).parent.glob("*/code.txt.gz")))
def test_a_hand_over_code_is_read(packed):
    pilot = Pilot().scans(gzip.decompress(packed.read_bytes()).decode())
    assert (pilot.train.number, pilot.status.last_test.tests) == ("DEMO 1", ("D",))
    pilot.close()
