"""The health route is "ok" only while a record could be stored."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient

from kocnik.base.errors import InputError
from kocnik_app.office import clock, folder
from kocnik_app.office.storage import database, health


@pytest.fixture
def ask(app, monkeypatch):
    monkeypatch.setattr(health, "LOCK_SECONDS", 0.01)
    monkeypatch.setattr(clock, "now", lambda: 1_800_000_000)

    def ask():
        answer = TestClient(app).get("/api/health")
        return answer.status_code, answer.text

    assert ask() == (200, '{"status":"ok"}')
    return ask


def test_asking_again_at_once_writes_nothing(ask, db):
    before = database.value(db, "PRAGMA data_version")
    assert ask()[0] == 200
    assert database.value(db, "PRAGMA data_version") == before


def test_a_file_that_is_read_only(ask, office):
    # The header's way to say so, since permissions do not bind root.
    with office.database.open("r+b") as file:
        file.seek(18)
        file.write(b"\x03")
    code, said = ask()
    assert (code, "readonly" in said) == (503, True)


def test_a_full_disk(ask, office, monkeypatch):
    full = shutil.disk_usage(office.database.parent)._replace(free=4096)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
    code, said = ask()
    assert (code, "disk" in said) == (503, True)


def test_a_lock_that_another_program_or_request_holds(ask, db):
    db.execute("BEGIN IMMEDIATE")
    assert ask() == (503, '{"detail":"The office cannot store anything: database is locked."}')
    db.conn.rollback()
    with database.writing(db), ThreadPoolExecutor() as other:
        assert other.submit(ask).result()[0] == 503
    assert ask()[0] == 200


def test_an_old_sqlite_is_named(office, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    with pytest.raises(InputError, match=r"needs SQLite 3\.35 or later.* has 3\.34\.1"):
        folder.prepare(office.database)
