"""Logins, CSRF and the audit log."""

import re

import pytest

from kocnik.base.errors import InputError
from kocnik_app.office import clock, folder
from kocnik_app.office.access import users
from kocnik_app.office.context import Office
from kocnik_app.office.storage import database
from tests.office.support import PASSWORD, Person, routes_of, words


def one_time_password(page):
    return re.search(r'class="code">([\w-]+)<', page.text)[1]


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer guess"}])
def test_no_data_is_served_without_a_token(app, administrator, headers):
    push = {"sent_at": "2026-01-01T00:00:00Z"}
    assert administrator.client.get("/api/changes", headers=headers).status_code == 401
    assert administrator.client.post("/api/records", json=push, headers=headers).status_code == 401


def test_no_form_is_taken_without_its_csrf_token(app, administrator, auditor):
    forms = [route for route in routes_of(app) if route.startswith("POST /office")]
    stolen = {"csrf": auditor.csrf()}
    assert len(forms) > 15
    for path in (re.sub(r"\{\w+\}", "1", route.split()[1]) for route in forms):
        answer = administrator.client.post(path, data=stolen)
        assert (answer.status_code, "out of date" in answer.text) == (403, True), path


def test_a_form_from_another_site_is_refused_even_with_the_token(administrator):
    administrator.client.headers["Sec-Fetch-Site"] = "cross-site"
    assert administrator.post("/tablets", {"name": "x"}).status_code == 403


def test_the_first_administrator_has_a_one_time_password_and_must_replace_it(app, tmp_path):
    path = tmp_path / "first.sqlite"
    folder.prepare(path)
    app.state.office = Office(path, tmp_path)
    with database.connected(path) as db:
        missed, password = users.first_password(db), users.first_password(db)
        person = Person(app)
        assert person.log_in("admin", missed).status_code == 422
        person.log_in("Admin ", password)
        assert person.get("/records").url.path == "/office/password"
        change = {"current": password, "new": "short", "again": "short"}
        assert "at least 10 characters" in words(person.post("/password", change))
        person.post("/password", change | {"new": PASSWORD, "again": PASSWORD})
        assert person.get("/users").url.path == "/office/users"
        assert users.first_password(db) is None
    assert PASSWORD.encode() not in path.read_bytes()


def test_logging_in_gives_a_new_guarded_cookie_and_returns_to_the_page_wanted(app):
    person = Person(app, base_url="https://testserver")
    form = person.get("/records", train="40101")
    before = person.client.cookies["kocnik_session"]
    values = {"login": "auditor", "password": PASSWORD, "csrf": person.csrf()}
    page = person.client.post(form.url, data=values)
    assert page.url == "https://testserver/office/records?train=40101"
    assert person.client.cookies["kocnik_session"] != before
    cookie = page.history[0].headers["Set-Cookie"]
    assert all(part in cookie for part in ("HttpOnly", "Secure", "SameSite=lax", "Path=/office"))
    assert page.headers["Cache-Control"] == "no-store"


def test_logging_in_never_leads_to_another_site(app):
    person = Person(app)
    page = person.post(
        "/login?next=//elsewhere.invalid/", {"login": "auditor", "password": PASSWORD}
    )
    assert page.url == "http://testserver/office"


def test_after_five_wrong_passwords_even_the_right_one_waits(app, administrator):
    person = Person(app)
    assert [person.log_in("auditor", "wrong").status_code for _ in range(5)] == [422] * 5
    refusal = person.log_in("auditor")
    assert (refusal.status_code, "Try again in 15 min" in words(refusal)) == (429, True)
    assert Person(app, client=("127.0.0.2", 1)).log_in("auditor").url.path == "/office"
    assert administrator.read("/audit").count("Login failed") == 5


def test_a_session_ends_by_logout_by_time_and_by_disabling(app, db, administrator, set_clock):
    leaving, waiting, disabled = (
        Person(app, db, name) for name in ("auditor", "auditor", "dispatcher")
    )
    leaving.post("/logout")
    administrator.post("/users/dispatcher", {"name": "Gone", "role": "dispatcher"})
    assert [p.get().url.path for p in (leaving, disabled, waiting)] == ["/office/login"] * 2 + [
        "/office"
    ]
    assert disabled.log_in("dispatcher").status_code == 422
    set_clock(12 * clock.HOUR + 1)
    assert waiting.get().url.path == "/office/login"


def test_a_new_user_gets_a_one_time_password_and_a_reset_ends_his_sessions(app, administrator):
    values = {"login": "Žana", "name": "Demo Ž", "role": "dispatcher"}
    password = one_time_password(administrator.post("/users", values))
    assert "already exists" in words(administrator.post("/users", values))
    person = Person(app)
    assert person.log_in("žana", password).url.path == "/office/password"
    assert one_time_password(administrator.post("/users/žana/password")) != password
    assert person.get().url.path == "/office/login"


def test_the_last_administrator_stays(db):
    for role, active in (("auditor", True), ("administrator", False)):
        with pytest.raises(InputError, match="must remain"):
            users.update(db, "test", "administrator", "Last", role, active)
    assert tuple(users.find(db, "administrator")[key] for key in ("role", "active")) == (
        "administrator",
        1,
    )
