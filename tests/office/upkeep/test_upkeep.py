"""`kocnik verify`, `backup`, `restore` and `password`, and keeping the demo apart."""

import shutil
import threading

import pytest

from kocnik.base.errors import InputError
from kocnik.records.record import content_hash, record_text
from kocnik_app.office import folder
from kocnik_app.office.access import users
from kocnik_app.office.intake import receiving
from kocnik_app.office.storage import database, ledger
from kocnik_app.office.storage.ledger import Delivery
from tests.support.records import sample_record

DEFECTS = [("applied", 3, "no-apply", "isolated")]


@pytest.fixture(scope="module")
def texts():
    record = sample_record(defects=DEFECTS)
    return [record_text(record.changed(id=f"r{n}", sequence=n)) for n in range(1, 41)]


@pytest.fixture
def filled(db, texts):
    receiving.receive(db, [*texts[:2], "torn", texts[2]], Delivery("tablet-1"))
    return db


@pytest.mark.parametrize(
    ("tampering", "message"),
    [
        (
            "UPDATE ledger SET text = replace(text, 'passed', 'failed') WHERE number = 2",
            "Entry 2 (record r2): the text was altered",
        ),
        (
            "UPDATE ledger SET text = 'whole' WHERE number = 3",
            "Entry 3 (record ?): the text was altered",
        ),
        ("UPDATE ledger SET received_at = 5 WHERE number = 2", "Entry 2: it does not follow"),
        (
            "DELETE FROM ledger WHERE number = 1; DELETE FROM records WHERE number = 1",
            "Entries 1 to 1 were removed",
        ),
        (
            "DELETE FROM ledger WHERE number = 4; DELETE FROM records WHERE number = 4",
            "the last entry is 3, and 4 is expected",
        ),
        ("DELETE FROM ledger; DELETE FROM records", "the last entry is 0"),
        (
            "DELETE FROM ledger WHERE number = 2",
            "Entry 2 (record r2): it is listed, but its text is gone",
        ),
        ("DELETE FROM records WHERE number = 2", "Entry 2: it was removed from the lists"),
        ("DELETE FROM set_aside", "Entry 3: it was removed from the lists"),
        (
            "UPDATE records SET outcome = 'failed' WHERE number = 1",
            "(record r1): the search columns",
        ),
        (
            "DELETE FROM terms WHERE number = 4 AND field = 'vehicle'",
            "(record r3): the search columns",
        ),
        ("UPDATE terms SET ended_at = 1 WHERE number = 2", "(record r2): the search columns"),
        ("DELETE FROM defects WHERE number = 1", "(record r1): the search columns"),
        (
            "UPDATE reference SET data = replace(data, '1000', '999') WHERE kind = 'tables'",
            "The table set",
        ),
        ("DROP TABLE terms", "The database is damaged"),
    ],
)
def test_verify_finds(kocnik, filled, tampering, message):
    assert kocnik("verify")[0] == 0
    filled.conn.executescript(tampering)
    code, output = kocnik("verify")
    assert (code, message in output) == (1, True), output


def test_verify_finds_a_text_altered_together_with_its_hash(kocnik, filled, texts):
    altered = texts[2].replace('"track":"12"', '"track":"13"')
    filled.execute(
        "UPDATE ledger SET text = ?, sha256 = ? WHERE number = 4", [altered, content_hash(altered)]
    )
    assert "Entry 4: it does not follow" in kocnik("verify")[1]


def test_a_head_noted_elsewhere_finds_a_chain_cut_with_its_head_mended(kocnik, filled, texts):
    head = kocnik("verify")[1].split()[-1]
    receiving.receive(filled, [texts[3]], Delivery("tablet-1"))
    assert kocnik("verify", "--head", head)[0] == 0
    filled.conn.executescript(
        """DELETE FROM ledger WHERE number > 3; DELETE FROM records WHERE number > 3;
        UPDATE settings SET value = (SELECT '3:' || chain FROM ledger WHERE number = 3)
        WHERE name = 'head'"""
    )
    assert kocnik("verify", "--head", head)[0] == 1


def test_a_part_of_a_head_is_bad_input_and_no_cut_chain(kocnik, filled):
    head = kocnik("verify")[1].split()[-1]
    count, link = head.split(":")
    for part in (link, f":{link}", count, f"{count}:", head[:-1]):
        code, output = kocnik("verify", "--head", part)
        assert (code, "is not a head" in output, "cut short" in output) == (2, True, False), part


def test_every_head_that_the_first_release_took_is_still_taken(kocnik, filled):
    head = kocnik("verify")[1].split()[-1]
    for given in ("", "0", "0:", f"0{head}", f" {head}"):
        assert kocnik("verify", "--head", given)[0] == 0, given


def test_a_backup_made_during_writes_is_whole_and_restores(kocnik, office, db, texts, tmp_path):
    def keep_writing():
        for text in texts[1:]:
            receiving.receive(db, [text], Delivery("tablet-1"))

    receiving.receive(db, texts[:1], Delivery("tablet-1"))
    writer = threading.Thread(target=keep_writing)
    writer.start()
    code, _ = kocnik("backup", tmp_path / "live.sqlite")
    writer.join()
    assert code == 0
    assert kocnik("restore", tmp_path / "live.sqlite", data=tmp_path / "new")[0] == 0
    with database.connected(tmp_path / "new" / "office.sqlite") as restored:
        count = int(ledger.head(restored).partition(":")[0])
        assert (
            [ledger.content(restored, n + 1).decode() for n in range(count)] == texts[:count] != []
        )


def test_a_restore_waits_for_the_server_and_keeps_what_it_replaces(kocnik, office, texts, tmp_path):
    backups = tmp_path / "backups"
    backups.mkdir()
    kocnik("backup", backups)
    (backup,) = backups.iterdir()
    assert "never overwrites" in kocnik("backup", backup)[1]
    with database.connected(office.database) as db:
        receiving.receive(db, texts[:2], Delivery("tablet-1"))
    with folder.claimed(office.database):
        assert "Stop it first" in kocnik("restore", backup)[1]
    assert kocnik("restore", backup)[0] == 0
    (replaced,) = office.database.parent.glob("replaced-*")
    assert "Entries checked: 2" in kocnik("verify")[1]
    assert "Entries checked: 2" in kocnik("verify", data=replaced)[1]


def test_a_backup_that_is_not_sound_is_not_restored_unless_forced(kocnik, filled, tmp_path):
    filled.execute("DELETE FROM ledger WHERE number = 4")
    backup, junk, new = tmp_path / "bad.sqlite", tmp_path / "junk", tmp_path / "new"
    assert kocnik("backup", backup)[0] == 1
    for content in (b"", b"not a database" * 100, backup.read_bytes()[:20_000]):
        junk.write_bytes(content)
        assert kocnik("restore", junk, data=new)[0] == 2
    assert kocnik("restore", backup, data=new)[0] == 2
    assert list(new.iterdir()) == []
    assert kocnik("restore", backup, "--force", data=new)[0] == 0


def test_demo_data_never_becomes_a_real_office(kocnik, office, tmp_path):
    demo = tmp_path / "demo" / "demo.sqlite"
    demo.parent.mkdir()
    folder.prepare(demo, demo=True)
    kocnik("backup", tmp_path / "of-demo.sqlite", data=demo.parent)
    assert "demo.sqlite" in kocnik("restore", tmp_path / "of-demo.sqlite")[1]
    with pytest.raises(InputError, match="cannot be a real office"):
        folder.prepare(shutil.copy(demo, tmp_path / "office.sqlite"))
    with pytest.raises(InputError, match="cannot run with --demo"):
        folder.prepare(office.database, demo=True)


def test_a_database_of_a_newer_release_is_left_alone(office, db):
    database.insert(
        db, "_sqlite_migrations", migration_set="office", name="later", applied_at="2030-01-01"
    )
    with pytest.raises(InputError, match="newer release"):
        folder.prepare(office.database)


def test_a_lost_password_is_replaced_from_the_command_line(kocnik, db):
    password = kocnik("password", "administrator")[1].split()[-1]
    assert users.password_is_right(db, "administrator", password)
    assert kocnik("password", "nobody") == (2, "There is no user nobody.\n")


def test_a_wrong_folder_is_told_and_not_created(kocnik, tmp_path):
    assert "There is no office data" in kocnik("verify", data=tmp_path / "typo")[1]
    assert not (tmp_path / "typo").exists()
