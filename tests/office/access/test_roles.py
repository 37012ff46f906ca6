"""The table of rights in docs/office.md, against every route of the app.

A new route fails here until it is listed under a right. A new right needs a row in the docs.
"""

import re
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from kocnik_app.office.access import tokens, users
from kocnik_app.office.editing.kinds import KINDS
from tests.office.support import Person, Tablet, routes_of

DOCS = Path(__file__).parents[3] / "docs" / "office.md"
TOKENS = {f"{role}'s token": role for role in tokens.ROLES}
CALLERS = ("stranger", *users.ROLES, "tablet", *TOKENS)

# "*" stands for each kind of list but the workers.
ROUTES = {
    "Open the login page, the set-up page and the app; check health; enrol with a code": """
        GET,POST /office/login
        GET /office/setup /office/setup/kocnik-ca.crt /office/static/{name}
        GET /api/health /api/demo
        POST /api/enrol
        GET,HEAD /openapi.json
    """,
    "Read and export records, defects, lists, consists, tablets and tables": """
        GET /office /office/
        GET /office/records /office/records.{extension} /office/records/{record_id}
        GET /office/records/{record_id}.pdf /office/records/{record_id}.json
        GET /office/photos/{sha256}.jpg
        GET,POST /office/records/{record_id}/consist.{extension}
        GET /office/check /office/aside /office/aside/{number}
        GET /office/aside/{number}.json /office/aside/{number}.pdf
        GET /office/brake-sheet
        GET /office/defects /office/vehicles/{number}
        GET /office/data/* /office/data/*.xlsx /office/data/*/item
        GET /office/data/worker /office/data/worker.xlsx /office/data/worker/item
        GET /office/own-lists/{name} /office/consists/{sheet_id}/papers/{name}.pdf
        GET,POST /office/consists/{sheet_id}/papers/ready.xml
        GET /office/consists /office/consists/{sheet_id}
        GET,POST /office/consists/{sheet_id}/consist.{extension}
        GET /office/tablets/{tablet_id}/signed
        GET /office/rules /office/rules/{sha256}.toml
        GET /office/tablets /office/rulebook /office/rulebook/tables/{sha256}.zip
    """,
    "Read the audit log": "GET /office/audit",
    "Read the monthly report; download incident files": """
        GET /office/report /office/report.csv /office/departures
        GET,POST /office/consists/{sheet_id}/incident /office/vehicles/{number}/incident
    """,
    "Review trains that left without leave": "POST /office/departures/{entry}",
    "Change one's own password; log out": """
        GET,POST /office/password
        POST /office/logout
    """,
    "Edit stations, routes, timetables, vehicles and consists": """
        POST /office/data/*/item /office/data/*/delete /office/data/*/put-back
        POST /office/consists/{sheet_id}/reopen /office/consists/{sheet_id}/put-back
        POST /office/vehicles/{number}/keeper
        GET,POST /office/data/*/import
        POST /office/own-lists/{name} /office/own-lists/{name}/delete
        POST /office/consists/{sheet_id} /office/consists/{sheet_id}/delete
        POST /office/consists/{sheet_id}/working /office/brake-sheet
        GET,POST /office/consists/{sheet_id}/take-over
        GET,POST /office/consists/{sheet_id}/train /office/consists/{sheet_id}/import
        GET,POST /office/consists/{sheet_id}/vehicles/{position}
    """,
    "Mark repairs; review and import records": """
        POST /office/vehicles/{number}/repair
        POST /office/records/{record_id}/review /office/aside/{number} /office/tablets/import
    """,
    "Manage workers and their PINs, tablets, the rulebook and its tables": """
        POST /office/data/worker/item /office/data/worker/delete /office/data/worker/put-back
        GET,POST /office/data/worker/import
        POST /office/tablets /office/tablets/codes/{sha256}/withdraw
        POST /office/tablets/{tablet_id}/code /office/tablets/{tablet_id}/revoke
        POST /office/data/worker/signing /office/tablets/{tablet_id}/keys/{key}/approve
        POST /office/rulebook /office/rulebook/tables
        POST /office/rules /office/rules/try /office/rules/import
    """,
    "Give and withdraw dispensations": "POST /office/consists/{sheet_id}/dispensation",
    "See and manage users and tokens": """
        GET,POST /office/users /office/users/{login} /office/tokens
        POST /office/users/{login}/password /office/tokens/{number}/revoke
        POST /office/restores/{number}
    """,
    "Send records, logs and photos; pull the tablets' data, with its PIN hashes": """
        POST /api/records /api/changes /api/logs /api/photos
        POST /api/photos/{sha256}
        GET /api/changes
    """,
    "Read trains, the feed, records, defects and the lists through `/api/v1`": """
        GET /api/v1/routes /api/v1/routes/{name:path} /api/v1/workers /api/v1/workers/{worker_id}
        GET /api/v1/timetable /api/v1/timetable/{number:path}
        GET /api/v1/trains /api/v1/trains/{train_id} /api/v1/feed
        GET /api/v1/trains/{train_id}/pe-54.pdf /api/v1/trains/{train_id}/taf.xml
        GET /api/v1/rules
        GET /api/v1/records /api/v1/records/{record_id} /api/v1/records/{record_id}/taf.xml
        GET /api/v1/records/{record_id}/record.json /api/v1/records/{record_id}/record.pdf
        GET /api/v1/vehicles /api/v1/vehicles/{number} /api/v1/defects
        GET /api/v1/vehicles/{number}/history
    """,
    "Save the operator's own rules through `/api/v1`": "PUT /api/v1/rules",
    "Write workers and their PINs through `/api/v1`": "PUT,DELETE /api/v1/workers/{worker_id}",
    "Give and withdraw dispensations through `/api/v1`": """
        PUT,DELETE /api/v1/trains/{train_id}/dispensations/{finding}
    """,
    "Write trains, routes, the timetable, vehicles and defects through `/api/v1`": """
        PUT,DELETE /api/v1/routes/{name:path} /api/v1/timetable/{number:path}
        POST /api/v1/trains/{train_id}/reach /api/v1/trains/{train_id}/arrive
        POST /api/v1/trains/{train_id}/next /api/v1/trains/{train_id}/disband
        PUT /api/v1/trains/{train_id}
        POST /api/v1/trains/{train_id}/cancel /api/v1/trains/{train_id}/take-over
        PUT,DELETE /api/v1/vehicles/{number} /api/v1/vehicles/{number}/defects/{defect}
    """,
}


def documented():
    """Each right, with the callers who have it."""
    table = DOCS.read_text("utf-8").partition("| Right | Who has it |\n|---|---|\n")[2]
    rows = re.findall(r"^\| (.+) \| (.+) \|$", table.partition("\n\n")[0], re.M)
    return {
        right: set(CALLERS if who == "Anyone" else who.lower().split(", ")) for right, who in rows
    }


def for_each(route, mark, kinds):
    return {route.replace(mark, f"/data/{kind}") for kind in kinds}


def classed():
    """Each route, with its right."""
    return [
        (route, right)
        for right, lines in ROUTES.items()
        for methods, *paths in map(str.split, lines.strip().splitlines())
        for method in methods.split(",")
        for path in paths
        for route in sorted(for_each(f"{method} {path}", "/data/*", set(KINDS) - {"worker"}))
    ]


def test_the_docs_have_these_rights_and_these_callers():
    assert list(documented()) == list(ROUTES)
    assert set().union(*documented().values()) == set(CALLERS)


def test_every_route_is_listed_under_one_right(app):
    served = {each for route in routes_of(app) for each in for_each(route, "/data/{name}", KINDS)}
    listed = [route for route, _ in classed()]
    assert served - set(listed) == set(), "list these in ROUTES"
    assert sorted(listed) == sorted(served)


def client_of(caller, app, db):
    """With the CSRF token that its forms need."""
    person = Person(app, db, caller if caller in users.ROLES else None)
    if caller == "tablet":
        person.client.headers["Authorization"] = Tablet(app, db).client.headers["Authorization"]
    elif caller in TOKENS:
        token = tokens.create(db, "test", "Planner", TOKENS[caller])
        person.client.headers["Authorization"] = f"Bearer {token}"
    return person.client, person.csrf()


def is_admitted(client: TestClient, route, csrf):
    """Nothing of the name asked for exists, so one who is admitted may well get a 404 or 422."""
    method, path = re.sub(r"\{[\w:]+\}", "9", route).split()
    form = {"csrf": csrf} if method == "POST" and path.startswith("/office") else None
    answer = client.request(method, path, data=form, follow_redirects=False)
    assert answer.status_code < 500 and answer.status_code not in (405, 429), route
    sent_to_log_in = answer.headers.get("Location", "").startswith("/office/login")
    logged_out = "kocnik_notice" in answer.cookies
    return answer.status_code not in (401, 403) and (logged_out or not sent_to_log_in)


@pytest.mark.parametrize("caller", CALLERS)
def test_a_caller_is_admitted_just_where_the_docs_say(caller, app, db):
    client, csrf = client_of(caller, app, db)
    rights = documented()
    logout_last = sorted(classed(), key=lambda each: each[0].endswith("/logout"))
    allowed = {route for route, right in logout_last if caller in rights[right]}
    assert {route for route, _ in logout_last if is_admitted(client, route, csrf)} == allowed


@pytest.mark.parametrize("role", users.ROLES)
def test_the_menu_offers_the_audit_log_and_nothing_that_is_refused(role, app, db):
    person = Person(app, db, role)
    menu = re.search(r"<nav.*</nav>", person.get("/audit").text, re.S)[0]
    links = re.findall(r'href="([^"]+)"', menu)
    assert "/office/audit" in links
    assert {person.client.get(link).status_code for link in links} == {200}
