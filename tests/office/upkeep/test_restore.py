"""A restore loses nothing that the machine still has, and names what it may have lost."""

import gzip
import hashlib
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from kocnik.catalogues.reference import Worker
from kocnik.log import acts
from kocnik.records.record import record_text
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik_app.office import clock, folder
from kocnik_app.office.access import tablets, tokens, users
from kocnik_app.office.intake import receiving
from kocnik_app.office.records import defects
from kocnik_app.office.reference import operator_rules, reference_data, rulebooks
from kocnik_app.office.storage import ledger
from kocnik_app.office.storage.database import connected, insert, rows, value
from kocnik_app.office.trains import statuses
from kocnik_app.office.upkeep import gaps, unfinished
from kocnik_app.office.upkeep.fates import FATES
from kocnik_app.office.upkeep.verify import tally, verify
from tests.office.support import Person, Tablet
from tests.support.days import Device
from tests.support.records import sample_record
from tests.support.trains import freight_train

RELEASES = Path(__file__).parents[2] / "releases"
DEFECTS = [("applied", 3, "no-apply", "isolated")]
PHOTO = b"a made-up photo"


def record(sequence, **fields):
    at = clock.moment(clock.now() - clock.HOUR + sequence)
    return sample_record(id=f"r{sequence}", sequence=sequence, at=at, **fields)


def contents(path):
    """Every row that a restore must keep."""
    with connected(path) as db:
        kept = (name for name, fate in FATES.items() if fate.way != "dropped")
        return {name: {tuple(row) for row in rows(db, f"SELECT * FROM {name}")} for name in kept}


def spoil(path, table, leaf=0):
    """Overwrites one of the table's pages."""
    with connected(path) as db:
        size = value(db, "PRAGMA page_size")
        root = value(db, "SELECT rootpage FROM sqlite_master WHERE name = ?", table)
    content = bytearray(path.read_bytes())
    page = content[(root - 1) * size : root * size]
    if page[0] == 5:  # An inner page, whose cells begin with their children's numbers.
        cell = int.from_bytes(page[12 + 2 * leaf : 14 + 2 * leaf])
        root = int.from_bytes(page[cell : cell + 4])
    content[(root - 1) * size : root * size] = b"\xff" * size
    path.write_bytes(content)


@pytest.fixture
def backup(tmp_path):
    return tmp_path / "backup.sqlite"


@pytest.fixture
def day(app, office, kocnik, backup):
    """A backup, and all that happens after it. Gives the tablet that is lost, and another."""
    with connected(office.database) as db:
        lost, other = Tablet(app, db), Tablet(app, db, "tablet-2")
        reference_data.put(db, "worker", "7", Worker(id="7", name="Ana", roles=("inspector",)))
        tokens.create(db, "test", "planning", "auditor")
        lost.push(record(1, sheet_id="first"))
        device = Device(lost.id, at=clock.moment(clock.now() - 2 * clock.HOUR))
        lost.sync(device.do(acts.Formed(train=freight_train(), station="Demo")).test())
        assert statuses.find(db, "train").stage == "may-leave"
        users.start_session(db, "auditor")
        assert kocnik("backup", backup)[0] == 0

        failed = record(2, sheet_id="train", outcome="failed")
        lost.push(failed, record(3, sheet_id="other", defects=DEFECTS), "torn")
        defects.report(db, "planning", "318000000001", "no-apply", "Demo")
        defects.mark_repaired(db, "test", "318000000001", "no-apply", "")
        sha256 = hashlib.sha256(PHOTO).hexdigest()
        insert(db, "photos", sha256=sha256, size=len(PHOTO), content=PHOTO)
        tablets.revoke(db, "test", tablets.find(db, lost.id))
        reference_data.delete(db, "worker", "7")
        users.update(db, "test", "dispatcher", "Gone", "dispatcher", False)
        tokens.revoke(db, "test", tokens.find(db, 1))
        rulebooks.choose(db, "test", "uputa-278", rulebooks.chosen(db).tables_sha256)
        other.pull("train")
    return lost, other


def assert_all_is_kept(office, lost):
    assert lost.post().status_code == 401
    with connected(office.database) as db:
        assert value(db, "SELECT count(*) FROM records") == 3
        assert statuses.find(db, "train").stage == "test-owed"
        assert len(reference_data.keys(db, "defect")) == 1
        assert reference_data.keys(db, "worker") == []
        assert not users.find(db, "dispatcher")["active"]
        assert value(db, "SELECT sha256 FROM tokens") is None
        assert value(db, "SELECT count(*) FROM sessions") == 0


def test_every_table_has_its_fate(db):
    tables = set(db.table_names()) - {"_sqlite_migrations"}
    assert tables == FATES.keys(), "Say in upkeep/fates.py what a restore does with a new table."
    for name, fate in FATES.items():
        if fate.way in ("added", "changed"):
            assert set(fate.key or db.table(name).pks) <= db.table(name).columns_dict.keys(), name


def test_all_since_the_backup_is_carried_and_no_cursor_notices(office, kocnik, backup, day):
    before = contents(office.database)
    with connected(office.database) as db:
        head = ledger.head(db)
    code, said = kocnik("restore", backup)
    assert (code, "newer than the backup: 3" in said, "may be missing" in said) == (0, True, False)
    after = contents(office.database)
    assert len(after.pop("audit") - before["audit"]) == 1
    for table in after.keys() - {"settings"}:
        assert after[table] == before[table], table
    assert_all_is_kept(office, day[0])
    page = day[1].pull_page()
    assert (page["reset"], page["changes"]) == (False, [])
    assert kocnik("verify", "--head", head, "--replay")[0] == 0


def test_an_altered_record_is_mended_and_the_later_ones_stay(office, kocnik, backup, day):
    with connected(office.database) as db:
        head = ledger.head(db)
        db.execute("UPDATE ledger SET text = 'altered' WHERE number = 1")
    kocnik("restore", backup)
    assert_all_is_kept(office, day[0])
    assert kocnik("verify", "--head", head)[0] == 0


@pytest.mark.parametrize("table", ["tablets", "log_entries", "trains", "versions", "reference"])
def test_a_damaged_file_gives_what_it_can_and_the_rest_is_named(office, kocnik, backup, day, table):
    spoil(office.database, table)
    assert f"(tables: {table})" in kocnik("restore", backup)[1]
    assert_all_is_kept(office, day[0])
    assert day[1].pull_page()["reset"]
    code, said = kocnik("verify")
    assert (code, "Entries checked: 4" in said, "may be missing" in said) == (1, True, True)


def test_the_records_beyond_a_broken_page_are_carried(office, kocnik, backup):
    kocnik("backup", backup)
    first = record(1)
    texts = [record_text(first.changed(id=f"r{n}", sequence=n)) for n in range(1, 13)]
    with connected(office.database) as db:
        receiving.receive(db, texts, ledger.Delivery("tablet-1"))
        head = ledger.head(db)
    spoil(office.database, "ledger", leaf=1)
    assert "ledger" in kocnik("restore", backup)[1]
    with connected(office.database) as db:
        assert [len(run) for run in tablets.held(db, "tablet-1")] == [2, 2]
        assert tablets.held(db, "tablet-1")[1][1] == 12
        gaps.settle(db, "test", 1)
    assert (kocnik("verify")[0], kocnik("verify", "--head", head)[0]) == (0, 1)


@pytest.mark.parametrize("left", [None, b"", b"no database" * 999])
def test_with_no_old_file_the_board_says_what_may_be_missing_until_it_is_dealt_with(
    app, office, kocnik, backup, day, set_clock, left
):
    office.database.unlink()
    if left is not None:
        office.database.write_bytes(left)
    assert "is gone" in kocnik("restore", backup)[1]
    set_clock(120)
    day[1].post()
    with connected(office.database) as db:
        auditor, administrator = Person(app, db, "auditor"), Person(app, db, "administrator")
    code, said = kocnik("verify")
    for shown in (said, auditor.read()):
        assert "may be missing" in shown
        assert "revoking tablets" in shown
        assert "(1): Name of tablet-1." in shown
    assert code == 1
    assert auditor.post("/restores/1").status_code == 403
    administrator.post("/restores/1").raise_for_status()
    assert "may be missing" not in auditor.read()
    assert "#1" in administrator.read("/audit")
    assert kocnik("verify")[0] == 0


def test_two_histories_that_parted_are_joined(office, kocnik, backup, day, tmp_path, set_clock):
    kocnik("backup", found_later := tmp_path / "later.sqlite")
    office.database.unlink()
    set_clock(60)
    kocnik("restore", backup)
    assert day[0].push(record(4, sheet_id="third")) == ["stored"]
    with connected(office.database) as db:
        users.update(db, "test", "auditor", "Gone", "auditor", False)
    assert "no continuation" in kocnik("restore", found_later)[1]
    assert day[0].post().status_code == 401
    with connected(office.database) as db:
        assert tablets.held(db, "tablet-1") == ((1, 4),)
        assert not any(users.find(db, login)["active"] for login in ("auditor", "dispatcher"))
    assert "Entries checked: 5" in kocnik("verify")[1]


def test_an_older_file_undoes_nothing_of_a_newer_backup(office, kocnik, backup, day, tmp_path):
    kocnik("backup", newer := tmp_path / "newer.sqlite")
    shutil.copy(backup, office.database)
    kocnik("restore", newer)
    assert_all_is_kept(office, day[0])


def test_an_office_that_was_started_empty_gives_neither_users_nor_rules(
    kocnik, backup, day, tmp_path
):
    (new := tmp_path / "new").mkdir()
    folder.prepare(new / "office.sqlite")
    with connected(new / "office.sqlite") as db:
        users.first_password(db)
    assert "may be missing" in kocnik("restore", backup, data=new)[1]
    was, now = contents(backup), contents(new / "office.sqlite")
    assert (now["users"], now["reference"]) == (was["users"], was["reference"])


def test_a_restore_that_was_killed_after_moving_the_file_loses_nothing(office, kocnik, backup, day):
    folder.move_aside([office.database], "replaced")
    kocnik("restore", backup)
    assert_all_is_kept(office, day[0])


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0"])
def test_a_released_backup_restores_over_a_file_of_its_release(kocnik, backup, tmp_path, release):
    backup.write_bytes(gzip.decompress((RELEASES / release / "office.sqlite.gz").read_bytes()))
    (data := tmp_path / "old").mkdir()
    with connected(backup) as db:
        path, head = folder.database_path(data, demo=folder.is_demo(db)), ledger.head(db)
    with connected(shutil.copy(backup, path)) as db:
        db.execute("UPDATE tablets SET token_sha256 = NULL, revoked_at = ?", [2**32])
    assert kocnik("restore", backup, data=data)[0] == 0
    assert kocnik("verify", "--head", head, data=data)[0] == 0
    with connected(path) as db:
        assert {tablet.state for tablet in tablets.all_tablets(db)} == {"revoked"}


@pytest.mark.parametrize(("sent", "left"), [(signal.SIGTERM, 0), (signal.SIGKILL, 1)])
def test_a_killed_backup_leaves_no_hidden_copy(office, kocnik, tmp_path, sent, left):
    (backups := tmp_path / "backups").mkdir()
    script = f"""import os, kocnik_app.cli, kocnik_app.office.upkeep.backup as backup
backup.verify = lambda *_, **__: os.kill(os.getpid(), {int(sent)})
kocnik_app.cli.main()"""
    arguments = ["backup", backups, "--data", office.database.parent]
    assert subprocess.run([sys.executable, "-c", script, *arguments], check=False).returncode
    assert [each.name[:17] for each in backups.iterdir()] == ["kocnik-unfinished"] * left
    (backups / ".kocnik-of-1-1").mkdir()
    (backups / ".kocnik-of-1-1" / "copy.sqlite").touch()
    with unfinished.empty_file(backups) as of_a_running_one:
        kocnik("backup", backups)
        assert of_a_running_one.exists()
    assert [each.suffix for each in backups.iterdir()] == [".sqlite"]


def test_signatures_keys_and_photos_are_carried_also_into_an_empty_backup(office, kocnik, backup):
    kocnik("backup", backup)
    released = gzip.decompress((RELEASES / "1.1.0" / "office.sqlite.gz").read_bytes())
    office.database.write_bytes(released)
    with connected(office.database) as db:
        head, signed = ledger.head(db), tally(db)
        counts = {name: db.table(name).count for name in ("photos", "tablet_keys", "log_proofs")}
    assert signed["signed"]
    kocnik("restore", backup)
    with connected(office.database) as db:
        assert (verify(db), tally(db)) == ((head, []), signed)
        assert {name: db.table(name).count for name in counts} == counts


def test_the_write_ahead_log_of_a_killed_office_is_read(office, kocnik, backup, day, tmp_path):
    (data := tmp_path / "killed").mkdir()
    with connected(office.database) as db:
        operator_rules.append(db, rules := OperatorRules(operator="Demo", document="Demo 2"))
        for suffix in ("", "-wal"):
            shutil.copy(f"{office.database}{suffix}", data)
    assert "may be missing" not in kocnik("restore", backup, data=data)[1]
    with connected(data / "office.sqlite") as db:
        assert operator_rules.in_force(db) == rules


def test_a_file_that_is_cut_short_still_gives_its_revocations(office, kocnik, backup, day):
    office.database.write_bytes(office.database.read_bytes()[:-8192])
    assert "could not be carried over whole" in kocnik("restore", backup)[1]
    assert day[0].post().status_code == 401
