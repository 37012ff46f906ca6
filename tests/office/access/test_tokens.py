"""The tokens of other systems. test_roles.py shows that they open no page and no tablet's route."""

import gzip
import re
from pathlib import Path

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient

from kocnik_app.cli import main
from kocnik_app.office import clock, folder
from kocnik_app.office.access import tokens
from kocnik_app.office.storage import database
from kocnik_app.office.v1.systems import DispatchingSystem, ReadingSystem
from tests.office.support import words

RELEASED = Path(__file__).parents[2] / "releases" / "1.0.0" / "office.sqlite.gz"


@pytest.fixture
def ask(office):
    app = FastAPI()
    app.state.office = office

    @app.get("/")
    def read(system: ReadingSystem):
        return system.actor

    @app.put("/")
    def write(system: DispatchingSystem):
        return system.actor

    def ask(token, method="GET"):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return TestClient(app).request(method, "/", headers=headers)

    return ask


def made_by_command(data, capsys, name="Planner", role="auditor"):
    assert main(["token", name, "--role", role, "--data", str(data)]) == 0
    return capsys.readouterr().out.split()[-1]


def test_the_command_prints_a_working_token_last_while_the_office_runs(ask, office, db, capsys):
    data = office.database.parent
    with folder.claimed(office.database):
        reader, writer = (
            made_by_command(data, capsys, role=role) for role in ("auditor", "dispatcher")
        )
    assert [ask(reader).json(), ask(writer).json()] == ["token#1 Planner", "token#2 Planner"]
    assert [ask(token, "PUT").status_code for token in (reader, writer)] == [403, 200]
    stored = b"".join(file.read_bytes() for file in data.iterdir())
    assert reader.encode() not in stored and writer.encode() not in stored


def test_the_command_works_on_data_of_the_last_release(tmp_path, capsys):
    (tmp_path / "office.sqlite").write_bytes(gzip.decompress(RELEASED.read_bytes()))
    token = made_by_command(tmp_path, capsys)
    with database.connected(tmp_path / "office.sqlite") as db:
        assert tokens.use(db, token, "").name == "Planner"


def test_a_token_is_made_listed_and_revoked_on_the_page_and_all_is_audited(ask, administrator):
    page = administrator.post("/tokens", {"name": " <b>Plan\n A ", "role": "dispatcher"})
    token = re.search(r"kocnik_[\w-]{43}", page.text)[0]
    assert [ask(token).status_code for _ in range(2)] == [200, 200]
    listed = administrator.get("/tokens")
    assert "<b>Plan A token#1 Dispatcher" in words(listed)
    assert token not in listed.text and "<b>" not in listed.text
    for _ in range(2):
        assert "is revoked" in words(administrator.post("/tokens/1/revoke"))
    assert ask(token).status_code == 401
    log = administrator.read("/audit", q="token#1")
    for entry in ("Made a token", "First use of a token", "Revoked a token"):
        assert log.count(entry) == 1
    assert administrator.post("/tokens/2/revoke").status_code == 404


@pytest.mark.parametrize(
    ("name", "role", "message"),
    [
        (" ", "auditor", "1 to 80"),
        ("x" * 81, "auditor", "1 to 80"),
        ("a\x1b[2J", "auditor", "visible"),
        ("Planner", "administrator", "auditor or dispatcher"),
    ],
)
def test_a_bad_name_or_role_makes_no_token(administrator, db, name, role, message):
    assert message in words(administrator.post("/tokens", {"name": name, "role": role}))
    assert tokens.all_tokens(db) == []


def test_no_other_secret_serves_as_a_token(ask, tablet, administrator):
    of_tablet = tablet.client.headers["Authorization"].split()[1]
    for secret in ("", "guess", of_tablet, administrator.client.cookies["kocnik_session"]):
        answer = ask(secret)
        assert (answer.status_code, answer.headers["WWW-Authenticate"]) == (401, "Bearer")


def test_each_token_has_a_rate_limit_that_wrong_ones_do_not_use_up(ask, office, db):
    office.limits.system.count = office.limits.bad_tokens.count = 2
    first, second = (tokens.create(db, "test", "Planner", "auditor") for _ in range(2))
    assert [ask("guess").status_code for _ in range(3)] == [401, 401, 429]
    assert [ask(token).status_code for token in (first, first, second)] == [200] * 3
    assert 0 < int(ask(first).headers["Retry-After"]) <= 60


def test_the_list_tells_when_a_token_was_last_used(ask, db, set_clock):
    token = tokens.create(db, "test", "Planner", "auditor")
    assert tokens.all_tokens(db)[0]["last_used_at"] is None
    ask(token)
    first = tokens.all_tokens(db)[0]["last_used_at"]
    set_clock(clock.DAY)
    ask(token)
    assert tokens.all_tokens(db)[0]["last_used_at"] >= first + clock.DAY
