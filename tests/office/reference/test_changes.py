"""What goes down to the tablets."""

import io
import zipfile
from dataclasses import replace
from datetime import timedelta

import pytest

from kocnik.catalogues.reference import Station
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.rulebooks.tables import builtin_tables, tables_hash
from kocnik.trains.train import Vehicle
from kocnik_app.office import clock, folder
from kocnik_app.office.reference import reference_data, register, rulebooks
from kocnik_app.office.storage import database
from kocnik_app.office.upkeep.backup import back_up
from tests.office.support import Tablet, now, words
from tests.support.records import sample_record
from tests.support.trains import wagon, wagon_number

NO_APPLY = [("applied", 3, "no-apply", "isolated")]
WAGON = wagon_number(2)


def add_stations(db, *names, unit=""):
    for name in names:
        reference_data.put(db, "station", name, Station(name=name, unit=unit))


def changed(page):
    return [(change["key"], change["data"]) for change in page["changes"]]


def test_only_what_changed_comes_down(tablet, db):
    add_stations(db, "A", "B", "C")
    assert list(tablet.pull("station")) == ["A", "B", "C"]
    add_stations(db, "A")
    assert changed(tablet.pull_page()) == []
    add_stations(db, "B", unit="new")
    reference_data.delete(db, "station", "C")
    page = tablet.pull_page()
    assert changed(page) == [("B", {"name": "B", "unit": "new"}), ("C", None)]
    assert not page["reset"]


def test_a_new_tablet_gets_pages_without_old_deletions_and_misses_no_new_one(
    tablet, db, monkeypatch
):
    monkeypatch.setattr(reference_data, "PAGE_ITEMS", 3)
    add_stations(db, *"ABCDEFG")
    reference_data.delete(db, "station", "G")
    assert tablet.pull_page()["more"]
    reference_data.delete(db, "station", "A")
    assert list(tablet.pull("station")) == list("BCDEF")
    assert ("station", "G") not in tablet.data


@pytest.mark.parametrize("changes_since", [0, 2, 10])
def test_a_restore_is_noticed_whatever_changed_since(
    app, office, tablet, db, tmp_path, changes_since
):
    add_stations(db, "kept")
    back_up(office.database, tmp_path / "old.sqlite")
    add_stations(db, "lost 1", "lost 2")
    tablet.push(sample_record())
    tablet.pull("station")
    app.state.office = replace(office, database=tmp_path / "old.sqlite")
    later = [f"later {n}" for n in range(changes_since)]
    with database.connected(tmp_path / "old.sqlite") as restored:
        add_stations(restored, *later)
    assert tablet.held() == []
    assert tablet.pull_page()["reset"]
    assert list(tablet.pull("station")) == ["kept", *later]


def test_a_restore_in_the_middle_of_a_long_pull_is_noticed(
    app, office, tablet, db, tmp_path, monkeypatch
):
    monkeypatch.setattr(reference_data, "PAGE_ITEMS", 3)
    add_stations(db, *"ABCD")
    back_up(office.database, tmp_path / "old.sqlite")
    add_stations(db, "A", unit="moves to a later page")
    tablet.pull_page()
    app.state.office = replace(office, database=tmp_path / "old.sqlite")
    assert list(tablet.pull("station")) == list("ABCD")


def test_an_open_defect_warns_the_tablets_until_it_is_repaired(tablet, dispatcher):
    tablet.push(*(sample_record(sequence=n, defects=NO_APPLY) for n in (1, 2)))
    (warning,) = tablet.pull("defect").values()
    assert (warning["vehicle_number"], warning["defect"]) == (WAGON, "no-apply")
    assert "31 78 5375 002" in dispatcher.read("/defects", q=WAGON[-4:])
    page = dispatcher.post(f"/vehicles/{WAGON}/repair", {"defect": "no-apply", "note": "new valve"})
    assert words(page).count("dispatcher · new valve") == 2
    assert tablet.pull("defect") == {}
    tablet.push(sample_record(sequence=3, defects=NO_APPLY))
    assert list(tablet.pull("defect")) == [f"{WAGON}:no-apply"]


def test_a_defect_mended_at_the_test_is_history_but_no_warning(tablet, auditor):
    tablet.push(sample_record(defects=[("applied", 3, "no-apply", "mended")]))
    assert tablet.pull("defect") == {}
    assert "Repaired" in auditor.read(f"/vehicles/{WAGON}")


@pytest.mark.parametrize("order", [1, -1])
def test_a_correction_replaces_the_defects_of_its_original(tablet, order):
    wrong = sample_record(defects=NO_APPLY)
    right = sample_record(
        sequence=2, corrects=wrong.id, defects=[("applied", 4, "no-apply", "isolated")]
    )
    tablet.push(*[wrong, right][::order])
    assert list(tablet.pull("defect")) == [f"{wagon_number(3)}:no-apply"]


def test_a_train_comes_down_as_its_latest_test_left_it_for_two_days(app, db, tablet, set_clock):
    passed = sample_record(sheet_id="train", at=now() - timedelta(hours=3))
    failed = sample_record(
        sheet_id="train", at=now() - timedelta(hours=1), sequence=3, outcome="failed"
    )
    conductor = Tablet(app, db, "conductor")
    tablet.push(passed, sample_record(sequence=4, at=now() - timedelta(days=3)))
    assert conductor.pull("recent")["train"]["full_test"]["record_id"] == passed.id
    tablet.push(failed)
    tablet.push(sample_record(sheet_id="train", at=now() - timedelta(hours=2), sequence=2))
    (train,) = conductor.pull("recent").values()
    assert (train["last_test"]["outcome"], train.get("full_test")) == ("failed", None)
    set_clock(2 * clock.DAY)
    assert conductor.pull("recent") == {}


def newer_tables():
    tables = builtin_tables()
    header, first, *rest = tables["brake_percentages.csv"].splitlines(keepends=True)
    *cell, percent = first.strip().split(",")
    edited = f"{','.join(cell)},{int(percent) - 1}\n"
    return tables | {"brake_percentages.csv": "".join([header, edited, *rest])}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, table in files.items():
            archive.writestr(name, table)
    return content.getvalue()


def test_newer_tables_are_validated_chosen_and_sent_down_and_old_records_keep_theirs(
    tablet, administrator, office
):
    broken = zipped({"brake_percentages.csv": "nothing,useful\n"})
    assert administrator.post("/rulebook/tables", file=broken).status_code == 422
    newer = tables_hash(newer_tables())
    page = administrator.post("/rulebook/tables", {"label": "2027"}, zipped(newer_tables()))
    assert "Differs from the set in use in: brake_percentages.csv" in words(page)
    # A released tablet would refuse any other key, even an empty one.
    built_in = {"name": "pravilnik", "tables_sha256": load_rulebook().ref.tables_sha256}
    assert tablet.pull("policy")["office"]["rulebook"] == built_in
    administrator.post("/rulebook", {"name": "uputa-278", "tables": newer})
    folder.prepare(office.database)
    assert tablet.pull("policy")["office"]["rulebook"] == {
        "name": "uputa-278",
        "tables_sha256": newer,
    }
    assert tablet.pull("tables")[newer]["files"] == newer_tables()
    tablet.push(sample_record())
    assert "Agrees" in administrator.read("/records/tablet-1-1")


def test_a_record_with_unknown_tables_is_recomputed_once_they_are_added(tablet, administrator):
    ref = load_rulebook("pravilnik", newer_tables()).ref
    assert tablet.push(sample_record(plan={"rulebook": ref})) == ["stored"]
    assert "Unknown tables" in administrator.read("/records/tablet-1-1")
    administrator.post("/rulebook/tables", file=zipped(newer_tables()))
    assert "Agrees" in administrator.read("/records/tablet-1-1")


def test_a_new_release_moves_on_to_its_own_tables_and_keeps_the_old(
    tablet, office, auditor, monkeypatch
):
    old = tables_hash(builtin_tables())
    monkeypatch.setattr(rulebooks, "builtin_tables", newer_tables)
    folder.prepare(office.database)
    assert tablet.pull("policy")["office"]["rulebook"]["tables_sha256"] == tables_hash(
        newer_tables()
    )
    tablet.push(sample_record())
    assert "Agrees" in auditor.read("/records/tablet-1-1")
    archive = zipfile.ZipFile(io.BytesIO(auditor.get(f"/rulebook/tables/{old}.zip").content))
    assert {name: archive.read(name).decode() for name in archive.namelist()} == builtin_tables()


def test_a_wagon_seen_again_as_it_was_is_no_news_but_holds_against_an_older_reading(db):
    now = clock.now()
    register.add(db, [wagon()], now - 300)
    version = reference_data.newest_version(db)
    register.add(db, [wagon()], now - 100)
    register.add(db, [wagon(tare_t=21)], now - 200)
    assert reference_data.newest_version(db) == version
    assert reference_data.get(db, "vehicle", wagon().number, Vehicle).tare_t == 20
